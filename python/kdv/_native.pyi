from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arguments import Array
from ._equation import Equation
from ._errors import Error
from ._nodes import Grid
from ._progress import Report
from ._run import Run
from ._setting import Setting
from ._solution import Solution
from ._stability import Stability
from .exact import _Wave
from .scattering import _Profile

__all__ = [
    "VERSION",
    "animation",
    "bands",
    "bands_figure",
    "check",
    "describe",
    "discriminant",
    "exact_properties",
    "exact_values",
    "figure",
    "fractional_frequencies",
    "frame_count",
    "invariants",
    "largest_stable_step",
    "load",
    "modes",
    "place",
    "radiation",
    "save",
    "soliton_gas",
    "solitons",
    "solitons_figure",
    "solve",
    "solve_many",
    "stability_figure",
    "stop_all_calls",
    "whitham_frequencies",
]

_Fields: TypeAlias = dict[str, Any]
_Record: TypeAlias = tuple[Array, Array, _Fields]
_Member: TypeAlias = _Fields | tuple[Error, _Record | None] | None
_Saved: TypeAlias = tuple[_Fields, list[tuple[str, str]], Array | None]
_Report: TypeAlias = Report | None
_Pair: TypeAlias = tuple[float, float]
_Complex: TypeAlias = NDArray[np.complex128]

VERSION: str

def describe(equation: Equation) -> str: ...
def fractional_frequencies(exponent: float, k: Array) -> Array: ...
def whitham_frequencies(k: Array) -> Array: ...
def place(
    x: Array, u: Array, is_periodic: bool, endpoint: bool | None
) -> tuple[Grid, Array, list[str]]: ...
def check(setting: Setting, u0: Array, denoise: bool) -> tuple[Array, str] | None: ...
def frame_count(run: Run, grid: Grid) -> int: ...
def solve(
    setting: Setting, u0: Array, run: Run, report: _Report
) -> tuple[_Record | None, BaseException | None]: ...
def solve_many(
    setting: Setting,
    data: Array,
    run: Run,
    report: _Report,
    denoise: bool,
    workers: int,
    out: Array,
) -> tuple[list[float], list[_Member], BaseException | None]: ...
def save(solution: Solution, path: str) -> None: ...
def load(path: str, last: bool) -> tuple[_Saved, Grid, Array, bool, _Record]: ...
def invariants(solution: Solution) -> Array: ...
def figure(solution: Solution, kind: str) -> _Fields: ...
def animation(solution: Solution, path: str, seconds: float, title: str | None) -> str: ...
def exact_properties(wave: _Wave) -> list[tuple[str, float]]: ...
def exact_values(wave: _Wave, x: Array, t: Array) -> Array: ...
def soliton_gas(
    equation: Equation, count: int, wavenumbers: _Pair, centres: _Pair, seed: int
) -> list[_Pair]: ...
def solitons(profile: _Profile) -> _Fields: ...
def radiation(profile: _Profile, wavenumbers: Array) -> tuple[_Complex, _Complex, float]: ...
def solitons_figure(profile: _Profile) -> _Fields: ...
def bands(profile: _Profile, threshold: float) -> _Fields: ...
def discriminant(profile: _Profile, energies: Array) -> Array: ...
def bands_figure(profile: _Profile) -> _Fields: ...
def largest_stable_step(analysis: Stability) -> float: ...
def modes(analysis: Stability, angles: Array, step: float) -> list[_Fields]: ...
def stability_figure(analysis: Stability, largest_step: float) -> _Fields: ...
def stop_all_calls() -> None: ...
