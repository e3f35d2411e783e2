"""The frames of a run, and what is made from them."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import _native
from ._arguments import Array, file_path, number, one_of, real_array
from ._continuation import continued
from ._equation import Equation, keyword_of, with_functions
from ._errors import Diagnostic, diagnostics, warn
from ._functions import Lost, Table
from ._nodes import Grid, describe
from ._optional import draw, optional_module
from ._pickling import Copyable, picklable_setting
from ._setting import Setting

if TYPE_CHECKING:
    import xarray
    from matplotlib.axes import Axes

    from ._problem import Problem

_PICTURES = ("profiles", "space_time", "waterfall", "spectrum", "drift")


class Invariants(NamedTuple):
    """∫u, ½∫u² and ∫(½βu_x² − εu³/6) with the share of any extra terms, at each frame."""

    mass: Array
    momentum: Array
    energy: Array


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Solution(Copyable):
    """The frames of a run. It prints as a short report.

    It always pickles: a function of its equation that does not, such as a lambda, is left behind
    as it is in a file.

    Attributes
    ----------
    x, t, u
        The nodes, the times, and the values as `u[frame, node]`. The first frame is the datum.
    error_estimate
        The estimated L² error of the worst frame, relative to the largest norm among the frames.
        It is None for a fixed-step scheme.
    error_parts
        The parts that add up to that estimate, by their source and largest first.
    work
        What Auto spent, in the unit of `work_budget`. A file keeps neither this nor the parts.
    diagnostics
        The signs that something is wrong, which have also been issued as warnings.
    notes
        What was guessed about x, and what denoising removed.
    equation, domain
        What was solved.
    scheme, integrator, steps
        The method, the scheme that Auto chose, and how many steps the run took.
    stopped_early
        Whether the frames end before the final time.
    """

    x: Array
    t: Array
    u: Array
    error_estimate: float | None
    diagnostics: tuple[Diagnostic, ...]
    notes: tuple[str, ...]
    equation: Equation
    domain: str
    scheme: str
    integrator: str | None
    steps: int
    stopped_early: bool
    error_parts: dict[str, float] | None = None
    work: float | None = None
    _setting: Setting
    _is_saved: bool = False
    _end_conditions: str | None = None

    def continuation(self) -> Problem:
        """The problem that starts from the last frame, at its time, with the same domain and ends.

        On the line nothing outside the window is lost, because the new run begins again from the
        first datum, unseen. Waves that have left through an open end are forgotten.

        A file holds no functions, no ends, and nothing outside a window. If the run needs one of
        these, an `InputError` spells out the call that goes on from it.

        >>> import numpy as np, kdv
        >>> x = np.linspace(0, 2 * np.pi, 64, endpoint=False)
        >>> kdv.solve(np.sin(x), x, until=1).continuation().solve(until=3).t
        array([1., 3.])
        """
        from ._problem import Problem  # That module imports this one.

        t, u = self._frames
        setting = continued(replace(self._setting, equation=self.equation), self._is_saved, t, u)
        return Problem._continuing(setting, self.x.copy(), u[-1].copy(), float(t[-1]))

    def invariants(self) -> Invariants:
        """The mass, the momentum and the energy of each frame."""
        return Invariants(*_native.invariants(self))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save as .npz or .csv, to the last bit, for `kdv.load`, NumPy or the Rust library.

        A failure or Ctrl-C leaves an older file of that name whole.
        """
        _native.save(self, file_path(path))

    def to_xarray(self) -> xarray.DataArray:
        """u over the coordinates t and x, without a copy. It needs xarray."""
        attributes = {"equation": str(self.equation), "domain": self.domain, "scheme": self.scheme}
        estimate = {} if self.error_estimate is None else {"error_estimate": self.error_estimate}
        array: xarray.DataArray = optional_module("xarray").DataArray(
            self.u, {"t": self.t, "x": self.x}, ("t", "x"), name="u", attrs=attributes | estimate
        )
        return array

    def plot(self, kind: str = "profiles", ax: Axes | None = None) -> Axes:
        """Draw on matplotlib's axes `ax`, or on new ones, and return them.

        The kinds are "profiles", for up to five frames; "space_time", for u as colours;
        "waterfall"; "spectrum"; and "drift", for the change of the invariants. Each shows only
        stored frames, so "space_time" is white where there is none near. It wants a hundred.
        """
        one_of("kind", kind, _PICTURES)
        drawing = _native.figure(self, kind)
        if kind == "space_time" and np.isnan(drawing["heat_map"][-1]).any():
            message = (
                f"the run has {len(self.t)} frames, and the picture is white where none is near; "
                "solve with frames=200 to fill it"
            )
            warn(diagnostics([("FewFrames", message)]))
        return draw(drawing, ax)

    def animate(
        self, path: str | os.PathLike[str], *, seconds: float = 6.0, title: str | None = None
    ) -> None:
        """Save a looping GIF that lasts `seconds`. It looks best with 150 frames or more.

        A failure or Ctrl-C leaves an older file of that name whole.
        """
        missing = _native.animation(self, file_path(path), number("seconds", seconds), title)
        if missing:
            message = (
                f"the GIF's font, DejaVu Sans, lacks {missing!r}, so the title has boxes in their "
                "place; give a title without them"
            )
            warn(diagnostics([("MissingGlyphs", message)]))

    @property
    def _grid(self) -> Grid:
        return self._setting.grid

    @property
    def _frames(self) -> tuple[Array, Array]:
        """t and u for the compiled module, which reads them where they lie."""
        return np.ascontiguousarray(real_array("t", self.t, 1)), real_array("u", self.u, 2)

    def __repr__(self) -> str:
        method = f"{self.scheme}: {self.steps} steps"
        lines = [
            f"kdv.Solution of {self.equation}",
            describe(self.domain, self._grid),
            *filter(None, [self._end_conditions]),
            f"{len(self.t)} frames from t = {self.t[0]:g} to {self.t[-1]:g}"
            + (", stopped early" if self.stopped_early else ""),
            f"{method} of {self.integrator}" if self.integrator else method,
        ]
        if self.error_estimate is not None:
            lines.append(f"estimated relative error: {self.error_estimate:.1e}")
        lines += [f"note: {note}" for note in self.notes]
        lines += [f"warning: {sign}" for sign in self.diagnostics]
        return "\n  ".join(lines)

    def __getstate__(self) -> dict[str, Any]:
        setting = picklable_setting(replace(self._setting, equation=self.equation))
        return vars(self) | {"equation": setting.equation, "_setting": setting}


def solution_of(
    record: _native._Record,
    x: Array,
    setting: Setting,
    notes: tuple[str, ...] = (),
    is_saved: bool = False,
) -> Solution:
    """The solution for what the compiled module returns."""
    t, u, facts = record
    parts = dict(facts["error_parts"]) or None
    facts = facts | {"diagnostics": diagnostics(facts["diagnostics"]), "error_parts": parts}
    return Solution(
        x=x,
        t=t,
        u=u,
        equation=setting.equation,
        domain=setting.domain,
        notes=notes,
        _setting=setting,
        _is_saved=is_saved,
        **facts,
    )


def load(path: str | os.PathLike[str], *, last: bool = False) -> Solution:
    """Load what `Solution.save` or the Rust library wrote, or with `last` only its last frame.

    `Solution.continuation` goes on from it, or names what the file could not hold.
    """
    equation, grid, x, is_on_line, record = _native.load(file_path(path), bool(last))
    coefficients, lost, frequencies = equation
    functions: dict[tuple[str, str], object] = {key: Lost(keyword_of(*key)) for key in lost}
    if frequencies is not None:
        functions["dispersion_relation", ""] = Table.on(grid, frequencies)
    domain = "line" if is_on_line else "periodic" if grid[3] else "interval"
    setting = Setting(with_functions(Equation(**coefficients), functions), domain, grid)
    return solution_of(record, x, setting, is_saved=True)
