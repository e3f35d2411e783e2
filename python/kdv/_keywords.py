"""The keywords that a function takes through `**`: in its signature, and when one is wrong."""

import difflib
import functools
import inspect
from collections.abc import Callable, Collection
from inspect import Parameter
from typing import Any, TypeVar, cast

from ._equation import KDV
from ._run import DEFAULT_MEMORY_LIMIT, RunOptions
from ._setting import ProblemOptions

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Every other keyword has the default None.
_DEFAULTS = vars(KDV) | {
    "allow_unstable": False,
    "denoise": False,
    "domain": "periodic",
    "equation": KDV,
    "frames": 1,
    "memory_limit": DEFAULT_MEMORY_LIMIT,
    "scheme": "Auto",
}

# What SciPy, MATLAB and the papers call some of the keywords.
_OTHER_NAMES = {
    "atol": "tolerance",
    "beta": "dispersion",
    "dt": "step",
    "epsilon": "nonlinearity",
    "max_step": "step",
    "method": "scheme",
    "nu": "viscosity",
    "rtol": "tolerance",
    "t_end": "until",
    "t_eval": "frames",
    "t_span": "until",
    "t0": "start",
    "times": "frames",
    "tol": "tolerance",
    "tspan": "until",
    "y0": "u0",
}

# What to say where a change of name is not enough.
_DIFFERENCES = {
    "atol": "It is relative to the largest norm among the frames, and there is no absolute one.",
    "t_span": "Give the end as until=, and any start but 0 as start=.",
    "tspan": "Give the end as until=, and any start but 0 as start=.",
}


def takes(options: type) -> Callable[[_Function], _Function]:
    """Make a function show its `options` in `help`, and refuse any other keyword with advice."""

    def decorate(function: _Function) -> _Function:
        # The annotations are for type checkers. Spelt out, they would fill a screen.
        named = [
            parameter.replace(annotation=Parameter.empty)
            for parameter in inspect.signature(function).parameters.values()
            if parameter.kind is not Parameter.VAR_KEYWORD
        ]
        keywords = [
            Parameter(name, Parameter.KEYWORD_ONLY, default=_DEFAULTS.get(name))
            for name in options.__annotations__
        ]
        signature = inspect.Signature(named + keywords)
        known = signature.parameters.keys() - {"self"}

        @functools.wraps(function)
        def checked(*arguments: Any, **given: Any) -> Any:
            for name in given:
                if name not in known:
                    raise TypeError(_refusal(name, known))
            return function(*arguments, **given)

        vars(checked)["__signature__"] = signature
        return cast(_Function, checked)

    return decorate


def _refusal(name: str, known: Collection[str]) -> str:
    meant = _OTHER_NAMES.get(name, name)
    is_of_run = meant == "until" or meant in RunOptions.__annotations__
    if meant not in known and "domain" in known and is_of_run:
        remedy = f"it belongs to the run, as in Problem(u0, x).solve({meant}=...)"
    elif meant not in known and "until" in known and meant in ProblemOptions.__annotations__:
        remedy = f"it belongs to the problem, as in Problem(u0, x, {meant}=...)"
    elif near := difflib.get_close_matches(meant, known, n=1, cutoff=0.7):
        remedy = f"did you mean {near[0]}? {_DIFFERENCES.get(name, '')}".rstrip()
    else:
        remedy = f"use {', '.join(sorted(known))}"
    return f"there is no keyword {name}; {remedy}"
