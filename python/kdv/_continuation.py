"""The setting in which a run goes on from its last frame."""

from dataclasses import replace

from ._arguments import Array
from ._errors import InputError
from ._functions import Lost, Named
from ._setting import Setting


def continued(setting: Setting, is_saved: bool, t: Array, u: Array) -> Setting:
    """The setting for what follows the frames `u` of a run, which may have come from a file."""
    if setting.domain != "line":
        setting = replace(setting, datum=None)
    lost = _lost(setting)
    if setting.domain == "line" and (is_saved or "u0" in lost):
        raise InputError(
            "the run is on the whole line, but only its window was kept, so all that was outside "
            "is lost; solve again from the first datum, or take the solution to be level outside, "
            f"with {_recipe(setting, [name for name in lost if name != 'u0'])}"
        )
    if setting.domain == "interval" and is_saved:
        lost += ["left", "right"]
    if lost:
        raise InputError(
            f"a file or a pickle has not kept the run's {', '.join(lost)}; give what is missing "
            f"again, as in {_recipe(setting, lost)}"
        )
    if setting.domain != "line":
        return setting
    # As in the library, the line is solved from its first datum again, so that no wave is lost.
    first, (origin, _) = setting.past or (u[0].copy(), (float(t[0]), 0.0))
    return replace(setting, past=(first, (origin, float(t[-1]))))


def _lost(setting: Setting) -> list[str]:
    """The keywords of the functions that are gone."""
    parts: list[object] = [function for *_, function in setting.functions()]
    parts += [setting.datum, setting.boundary, *(part for end in setting.ends for part in end)]
    return [p.keyword for p in parts if isinstance(p, Named) and isinstance(p.function, Lost)]


def _recipe(setting: Setting, lost: list[str]) -> str:
    """The call that goes on from `run`, with a place for each `lost` function."""
    keywords = [name.partition("[")[0] for name in lost]
    if setting.ends:
        keywords += ["left", "right"]
        sides = zip(("left_slope", "right_slope"), setting.ends, strict=True)
        keywords += [keyword for keyword, (_, slope) in sides if slope is not None]
    if setting.boundary:
        keywords.append("boundary")
    again = "".join(f", {keyword}=..." for keyword in dict.fromkeys(keywords))
    return (
        f'kdv.solve(run.u[-1], run.x, until, start=run.t[-1], domain="{setting.domain}", '
        f"equation=run.equation{again})"
    )
