"""Fast, verified solvers for the Korteweg–de Vries equation and its relatives.

    u_t + a u_x + ε u u_x + β u_xxx = 0

>>> import numpy as np, kdv
>>> x = np.linspace(-30, 30, 1024, endpoint=False)
>>> solution = kdv.solve(3 / np.cosh(x / 2) ** 2, x, until=2.0, tolerance=1e-8)
>>> solution.u.shape
(2, 1024)

`solve` makes one run and `solve_many` thousands. `Problem` lists the keywords that choose the
domain, `Equation` those of the terms, and `Problem.solve` those of the frames and the method.
`exact` has solutions in closed form, `scattering` finds the solitons in a profile, and `Stability`
analyses the published `schemes`.
"""

from . import _exit, _fork, exact, scattering, schemes
from ._batch import Batch, solve_many
from ._equation import Equation
from ._errors import BlowUpError, Diagnostic, Error, InputError, ToleranceError, UnstableStepError
from ._native import VERSION as _VERSION
from ._problem import Problem, solve
from ._setting import Layer
from ._solution import Solution, load
from ._stability import Stability

__version__: str = _VERSION

_exit.install()
_fork.install()

__all__ = [
    "Batch",
    "BlowUpError",
    "Diagnostic",
    "Equation",
    "Error",
    "InputError",
    "Layer",
    "Problem",
    "Solution",
    "Stability",
    "ToleranceError",
    "UnstableStepError",
    "exact",
    "load",
    "scattering",
    "schemes",
    "solve",
    "solve_many",
]
