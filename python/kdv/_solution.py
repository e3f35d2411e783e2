"""The frames of a run, and what is made from them."""

from __future__ import annotations

import os
import pickle
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import _native
from ._arguments import Array, number, one_of
from ._equation import Equation, keyword_of, with_functions
from ._errors import Diagnostic, InputError, diagnostics
from ._functions import Lost, Table
from ._nodes import Grid, describe
from ._optional import draw, optional_module

if TYPE_CHECKING:
    import xarray
    from matplotlib.axes import Axes

_PICTURES = ("profiles", "space_time", "waterfall", "spectrum", "drift")


class Invariants(NamedTuple):
    """∫u, ½∫u² and ∫(½βu_x² − εu³/6) with the share of any extra terms, at each frame."""

    mass: Array
    momentum: Array
    energy: Array


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Solution:
    """The frames of a run. It prints as a short report.

    It always pickles: a function of its equation that does not, such as a lambda, is left behind.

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
    _grid: Grid

    def invariants(self) -> Invariants:
        """The mass, the momentum and the energy of each frame."""
        return Invariants(*np.array(_native.invariants(self)).T)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save as .npz or .csv, to the last bit, for `kdv.load`, NumPy or the Rust library.

        A failure leaves an older file of that name whole.
        """
        _native.save(self, path)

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
        "waterfall"; "spectrum"; and "drift", for the change of the invariants.
        """
        one_of("kind", kind, _PICTURES)
        return draw(_native.figure(self, kind), ax)

    def animate(
        self, path: str | os.PathLike[str], *, seconds: float = 6.0, title: str | None = None
    ) -> None:
        """Save a looping GIF that lasts `seconds`. It looks best with 150 frames or more."""
        path = Path(path)
        if path.suffix.lower() != ".gif":
            raise InputError(f"an animation cannot be saved as {path}; end the name in .gif")
        film = _native.animation(self, number("seconds", seconds), title)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(film)

    def __repr__(self) -> str:
        method = f"{self.scheme}: {self.steps} steps"
        lines = [
            f"kdv.Solution of {self.equation}",
            describe(self.domain, self._grid),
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
        return vars(self) | {"equation": picklable(self.equation)}


def solution_of(
    record: _native._Record,
    x: Array,
    equation: Equation,
    domain: str,
    grid: Grid,
    notes: tuple[str, ...] = (),
) -> Solution:
    """The solution for what the compiled module returns."""
    t, u, facts = record
    parts = dict(facts["error_parts"]) or None
    facts = facts | {"diagnostics": diagnostics(facts["diagnostics"]), "error_parts": parts}
    return Solution(
        x=x, t=t, u=u, equation=equation, domain=domain, notes=notes, _grid=grid, **facts
    )


def load(path: str | os.PathLike[str], *, last: bool = False) -> Solution:
    """Load what `Solution.save` or the Rust library wrote, or with `last` only its last frame.

    A file cannot hold functions. To go on from it, give them again beside `equation=`.
    """
    loaded = _native.load(path, bool(last))
    saved, grid = loaded["equation"], loaded["grid"]
    functions: dict[tuple[str, str], object] = {
        key: Lost(keyword_of(*key)) for key in saved["lost"]
    }
    if saved["relation"]:
        first, frequencies = saved["relation"]
        functions["dispersion_relation", ""] = Table(first, tuple(frequencies))
    equation = with_functions(Equation(**saved["coefficients"]), functions)
    domain = "line" if loaded["is_on_line"] else "periodic" if grid[3] else "interval"
    return solution_of(loaded["record"], loaded["x"], equation, domain, grid)


def picklable(equation: Equation) -> Equation:
    """An `equation` without those of its functions that do not pickle."""
    lost = {}
    for kind, name, function in equation._functions():
        try:
            pickle.dumps(function)
        except (pickle.PicklingError, AttributeError, TypeError):
            lost[kind, name] = Lost(keyword_of(kind, name))
    return with_functions(equation, lost) if lost else equation
