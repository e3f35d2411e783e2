"""A progress bar that works in a terminal and in a notebook."""

import math
import sys
import threading
import time
from collections.abc import Callable
from typing import TypeAlias

Choice: TypeAlias = bool | Callable[[float], object] | None

# It takes the fraction of the present pass, the share of the whole call, and a quick tolerance.
Report: TypeAlias = Callable[[float, float, float | None], object]

_WIDTH = 20

# The seconds after which a bar is shown unasked.
_PATIENCE = 2.0


class Progress:
    """A context that gives what `progress=` asks for: a bar, the user's function, or None."""

    def __init__(self, progress: Choice) -> None:
        self._progress = progress
        self._start = time.monotonic()
        self._shown = 0
        self._has_advised = False

    def __enter__(self) -> Report | None:
        if callable(progress := self._progress):
            return lambda fraction, _share, _tolerance: progress(fraction)
        return self._show if progress or progress is None else None

    def __exit__(self, *_: object) -> None:
        self._write("")

    def _show(self, _fraction: float, share: float, quick_tolerance: float | None) -> None:
        spent = time.monotonic() - self._start
        if self._progress is None and not (spent >= _PATIENCE and _is_watched()):
            return
        if quick_tolerance is not None and spent >= _PATIENCE and not self._has_advised:
            self._has_advised = True
            advice = f"tolerance={_rounded_up(quick_tolerance):.0e} would be quick"
            self._write(f"kdv: the data are rough, which makes this run slow; {advice}\n")
        left = f", about {_duration(spent * (1 - share) / share)} left" if share > 0 else ""
        bar = "#" * round(_WIDTH * share)
        self._write(f"kdv [{bar:{_WIDTH}}] {share:4.0%} after {_duration(spent)}{left}")

    def _write(self, text: str) -> None:
        """Write over the bar. Text that ends its line stays."""
        if text or self._shown:
            line = text.removesuffix("\n")
            end = "\n" if text != line else "" if text else "\r"
            print("\r" + line.ljust(self._shown), end=end, file=sys.stderr, flush=True)
            self._shown = 0 if end else len(line)


def _is_watched() -> bool:
    """Whether someone sees standard error, and no other worker is likely to draw on it."""
    processes = sys.modules.get("multiprocessing")
    is_child = processes is not None and processes.parent_process() is not None
    if is_child or threading.current_thread() is not threading.main_thread():
        return False
    is_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return is_notebook or bool(getattr(sys.stderr, "isatty", bool)())


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.3g} h"


def _rounded_up(value: float) -> float:
    """The least number of one digit that is not below `value`."""
    unit: float = 10.0 ** math.floor(math.log10(value))
    return math.ceil(value / unit - 1e-9) * unit
