"""All of a call but its problem: the times, the frames and the method."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, count, number, optional_number, real_array
from ._errors import InputError
from ._progress import Choice
from ._setting import ProblemOptions
from .schemes import Scheme, _chosen

DEFAULT_TOLERANCE = 1e-6
DEFAULT_MEMORY_LIMIT = 4 * 2**30

# Times that differ by this share differ by rounding.
_SAME_TIME = 1e-12


class RunOptions(TypedDict, total=False):
    """The keywords of `Problem.solve`."""

    tolerance: float | None
    frames: int | ArrayLike
    start: float | None
    scheme: Scheme | str
    step: float | None
    allow_unstable: bool
    work_budget: float | None
    memory_limit: float
    progress: Choice


class Options(ProblemOptions, RunOptions, total=False):
    """The keywords of `solve`."""


@dataclass(slots=True)
class Run:
    """What the compiled module reads."""

    start: float
    until: float
    frame_count: int
    frame_times: Array | None
    tolerance: float
    work_budget: float | None
    scheme: Scheme | None
    step: float | None
    allow_unstable: bool
    memory_limit: float


def run_of(until: float, options: Mapping[str, Any], settled: float | None = None) -> Run:
    """The run that some `RunOptions` choose. A continuation has `settled` its start."""
    option = options.get
    scheme, frames, tolerance = _chosen(option("scheme")), option("frames", 1), option("tolerance")
    for name in ("tolerance", "work_budget"):
        if scheme is not None and option(name) is not None:
            raise InputError(
                f"{type(scheme).__name__} takes fixed steps and cannot keep to {name}=; leave "
                f"out either scheme= or {name}="
            )
    are_times = not isinstance(frames, int) and np.ndim(frames) > 0
    return Run(
        start=_start(optional_number("start", option("start")), settled),
        until=number("until", until),
        frame_count=1 if are_times else count("frames", frames),
        frame_times=real_array("frames", frames, 1).copy() if are_times else None,
        tolerance=DEFAULT_TOLERANCE if tolerance is None else number("tolerance", tolerance),
        work_budget=optional_number("work_budget", option("work_budget")),
        scheme=scheme,
        step=optional_number("step", option("step")),
        allow_unstable=bool(option("allow_unstable")),
        memory_limit=number("memory_limit", option("memory_limit", float(DEFAULT_MEMORY_LIMIT))),
    )


def _start(given: float | None, settled: float | None) -> float:
    if settled is None:
        return 0.0 if given is None else given
    if given is not None and not math.isclose(given, settled, rel_tol=_SAME_TIME):
        raise InputError(
            f"start is {given!r}, but this problem continues a run from t = {settled!r}; leave "
            "start= out, or give its u0 and x to a new kdv.Problem"
        )
    return settled
