"""Keeps a forked process from inheriting a lock that another thread holds.

The library, PyO3 and rayon each fill some tables on first use, under a lock. A child that is forked
just then would wait for ever. So the first fork beside other threads has them all filled before.
"""

import contextlib
import os
import sys

import numpy as np

from . import _native, scattering
from ._batch import solve_many
from ._errors import Error
from ._problem import solve
from ._solution import load
from ._stability import Stability
from .exact import Soliton

_are_filled = False


def install() -> None:
    """Prepare for forks, on a system that has them."""
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(before=_before_fork)


def _before_fork() -> None:
    global _are_filled
    if not _are_filled and len(sys._current_frames()) > 1:
        fill_tables()
        _are_filled = True


def fill_tables() -> None:
    """Make a small call of each kind that has such a table."""
    x = np.linspace(-24, 24, 128)
    wave = Soliton(0.5)(x)
    run = solve(0 * x, x, 1e-3, endpoint=False, forcing=lambda x, t: 1, symbol=lambda k: 0)
    _native.figure(run, "profiles")
    solve_many([0 * x] * 2, x, 1e-3, domain="line", workers=2)
    solve(wave, x, 1e-3, tolerance=1e-2, domain="interval", boundary=lambda x, t: 0)
    solve(0 * x, x, 1e-3, domain="interval", left=([0, 1], [0, 0]), right=lambda t: 0)
    scattering.on_line(wave, x).radiation([1])
    scattering.on_circle(0 * x, x, modes=1, endpoint=False)
    Stability("ZabuskyKruskal", 1).modes([1], 0.1)
    with contextlib.suppress(Error):
        load(os.devnull)
