"""All of a problem but its values: the equation, the domain and its ends."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from ._arguments import Array, number, one_of, optional_number, pair, real_array
from ._equation import Equation, Terms, equation_of
from ._errors import InputError
from ._functions import Named, OfArray, OfTime, Table, Window
from ._nodes import Grid, Nodes, place

Signal: TypeAlias = float | Callable[[float], float]
End: TypeAlias = Signal | tuple[ArrayLike, ArrayLike] | Literal["open"]

_ENDS = ("left", "right", "left_slope", "right_slope")
_DOMAIN_OF = {
    "endpoint": "periodic",
    "layer": "line",
    "boundary": "interval",
    **dict.fromkeys(_ENDS, "interval"),
}


@dataclass(frozen=True, kw_only=True)
class Layer:
    """The absorbing layer in which a fixed-step scheme ends the whole line.

    What you leave out is sized to disturb the window by about 1e-8. Auto chooses its own layer.

    Parameters
    ----------
    pads
        The undamped lengths to the left and the right of the window. Solitons must stay in them.
    width
        The length of the layer, both ends together.
    strength
        The largest rate of damping. Keep it below 1/step for Etdrk4, and 0.3/step for Adams.
    """

    pads: tuple[float, float] | None = None
    width: float | None = None
    strength: float | None = None

    def __post_init__(self) -> None:
        vars(self).update(
            pads=None if self.pads is None else pair("pads", self.pads),
            width=optional_number("width", self.width),
            strength=optional_number("strength", self.strength),
        )


class ProblemOptions(Terms, total=False):
    """The keywords of a `Problem`."""

    domain: Literal["periodic", "line", "interval"]
    endpoint: bool | None
    denoise: bool
    layer: Layer | None
    left: End | None
    right: End | None
    left_slope: Signal | None
    right_slope: Signal | None
    boundary: Callable[[Array, float], ArrayLike] | None


_DEFAULT_LAYER = Layer()


@dataclass(frozen=True)
class Setting:
    """What the compiled module reads."""

    equation: Equation
    domain: str
    grid: Grid
    layer: Layer = _DEFAULT_LAYER
    ends: tuple[tuple[object, object], ...] = ()
    boundary: OfArray | None = None
    datum: OfArray | None = None
    past: tuple[Array, tuple[float, float]] | None = None
    """In a continuation on the line, the first datum, and its time and that of the last frame."""

    def functions(self) -> list[tuple[str, str, Named]]:
        """Those of the equation, of which the ones of x know the user's points."""
        window = _window(self.domain, self.grid)
        return [
            (
                kind,
                name,
                replace(function, window=window) if type(function) is OfArray else function,
            )
            for kind, name, function in self.equation._functions()
        ]

    def explain(self, error: BaseException) -> BaseException:
        """The `error` of a run, or a better one if a saved function is at fault."""
        relation = self.equation.dispersion_relation
        return relation.explain(error) if isinstance(relation, Table) else error


def _window(domain: str, grid: Grid) -> Window:
    left, right, points, is_periodic = grid
    return Window(domain, left, right - (right - left) / points if is_periodic else right)


def setting_of(
    x: Array, u: Array, datum: OfArray | None, options: Mapping[str, Any]
) -> tuple[Setting, Nodes]:
    """The setting that some `ProblemOptions` choose, and the nodes that `x` and `u` have in it."""
    terms = {name: value for name, value in options.items() if name in Terms.__annotations__}
    equation, domain = equation_of(terms), options.get("domain", "periodic")
    one_of("domain", domain, ("periodic", "line", "interval"))
    given = {name: options[name] for name in _DOMAIN_OF if options.get(name) is not None}
    for name in given:
        if _DOMAIN_OF[name] != domain:
            raise InputError(
                f'{name}= is for domain="{_DOMAIN_OF[name]}", and the domain is "{domain}"; '
                "change that, or leave it out"
            )
    layer = given.get("layer", _DEFAULT_LAYER)
    if not isinstance(layer, Layer):
        raise TypeError(f"layer is {layer!r}; give a kdv.Layer")
    ends = _ends(given) if domain == "interval" else ()
    boundary = OfArray("boundary", given["boundary"]) if "boundary" in given else None
    nodes = place(x, u, domain == "periodic", given.get("endpoint"))
    if datum:
        datum = None if domain == "periodic" else replace(datum, window=_window(domain, nodes.grid))
    return Setting(equation, domain, nodes.grid, layer, ends, boundary, datum), nodes


def _ends(given: Mapping[str, Any]) -> tuple[tuple[object, object], ...]:
    """The level and the slope at each end, unless a function gives them all."""
    if "boundary" in given and not given.keys() & set(_ENDS):
        return ()
    if "boundary" in given or not given.keys() >= {"left", "right"}:
        raise InputError(
            "an interval takes either left= and right=, such as 0 for a wall, or boundary= alone"
        )
    return tuple(
        (_level(side, given[side]), _signal(f"{side}_slope", given.get(f"{side}_slope")))
        for side in ("left", "right")
    )


def _level(name: str, end: object) -> object:
    if isinstance(end, str):
        one_of(name, end, ("open",))
        return end
    if isinstance(end, tuple | list):
        if len(end) != 2:
            raise InputError(f"{name} has {len(end)} parts; give a record as (times, levels)")
        return tuple(real_array(f"each part of {name}", part, 1).copy() for part in end)
    return _signal(name, end)


def _signal(name: str, signal: Any) -> object:
    if signal is None:
        return None
    return OfTime(name, signal) if callable(signal) else number(name, signal)
