"""Gets other threads out of the compiled module before the interpreter exits.

Python ends a daemon thread by unwinding its stack, which aborts the process if Rust is on it.
"""

import atexit
import functools
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

from . import _native

# A run stops within a tenth of a second. A user's function may never return, so this is the limit.
_MOST_SECONDS = 5.0
_POLL_SECONDS = 0.01

# The thread of each call that is under way, and the one that is exiting.
_callers: dict[object, int] = {}
_exiting: int | None = None


def install() -> None:
    """Keep track of the calls into the compiled module, and end them at exit."""
    for name in _native.__all__:
        if callable(function := getattr(_native, name)):
            setattr(_native, name, _tracked(function))
    atexit.register(_end_calls)


def _tracked(function: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(function)
    def tracked(*arguments: Any) -> Any:
        call, thread = object(), threading.get_ident()
        try:
            _callers[call] = thread
            if _exiting not in (None, thread):
                raise SystemExit  # It ends a thread in silence.
            return function(*arguments)
        finally:
            _callers.pop(call, None)

    return tracked


def _end_calls() -> None:
    global _exiting
    _exiting, deadline = threading.get_ident(), time.monotonic() + _MOST_SECONDS
    # A forked process still lists the calls of threads that it does not have.
    others = sys._current_frames().keys() - {_exiting}
    while others.intersection(_callers.copy().values()) and time.monotonic() < deadline:
        _native.stop_all_calls()
        time.sleep(_POLL_SECONDS)
