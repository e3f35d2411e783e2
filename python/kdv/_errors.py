"""Exceptions and warnings."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable
from typing import Any, NoReturn


class Error(Exception):
    """The base of kdv's exceptions. The message names the value, the limit and a remedy."""

    solution: Any = None
    """The `Solution` or `Batch` that was computed before the error, or None."""


class InputError(Error, ValueError):
    """An argument, or the contents of a file, cannot be used."""


class UnstableStepError(InputError):
    """The `step` is beyond the scheme's stability `limit`."""

    step: float
    limit: float


class BlowUpError(Error, ArithmeticError):
    """A scheme's values stopped being finite, or grew a million times, by this `time`."""

    time: float


class ToleranceError(Error, RuntimeError):
    """The tolerance cannot be met. `solution` is a best effort within the work budget."""

    obstacle: str
    """What stands in the way, such as "RoughData", "Rounding" or "WorkBudget"."""
    reached: float | None
    """The error estimate of `solution`, unless that stopped early. Any tolerance from there up is met."""
    budget_needed: float | None
    """A `work_budget` that should meet the tolerance, if the budget is what prevents it."""
    breakdown_time: float | None
    """When the solution itself ends in a shock or a cusp, if it does."""


class Diagnostic(UserWarning):
    """A sign that a result may not be the one that was meant."""

    kind: str
    """Its name, such as "NotPeriodic" or "UnderResolved"."""


# Tracebacks and warnings then show the names that users write.
for _kind in (Error, InputError, UnstableStepError, BlowUpError, ToleranceError, Diagnostic):
    _kind.__module__ = "kdv"


def from_rust(kind: type[Error], message: str, **fields: object) -> Error:
    """The exception for an error of the library. The compiled module calls this."""
    error = kind(message)
    vars(error).update(fields)
    return error


def diagnostics(signs: Iterable[tuple[str, str]]) -> tuple[Diagnostic, ...]:
    """A warning for each kind and message."""
    made = []
    for kind, message in signs:
        made.append(Diagnostic(message))
        made[-1].kind = kind
    return tuple(made)


def warn(signs: Iterable[Diagnostic]) -> None:
    """Issue each warning at the line that called into this package."""
    for sign in signs:
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(sign, stacklevel=level)


def raise_with(error: BaseException, solution: object) -> NoReturn:
    """Raise an exception with what was computed before it, as its attribute `solution`."""
    if solution is not None:
        vars(error)["solution"] = solution
    try:
        raise error
    finally:
        del error  # Its traceback holds this frame, and the cycle would keep the frames alive.
