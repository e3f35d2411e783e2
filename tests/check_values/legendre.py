"""u_t + a u_x + ε u u_x + β u_xxx = 0 on an interval, for β > 0.

In space it is Shen's Legendre dual Petrov-Galerkin method, with one polynomial for the whole
interval. In time it is the implicit-explicit Euler method, extrapolated to order 4. kdv uses
discontinuous elements and Radau steps.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from fourier import Values
from numpy.polynomial.legendre import legder, leggauss, legvander

# The Euler steps in a step, and the weights that cancel the first three orders of their error.
EXTRAPOLATION = {1: -1 / 6, 2: 4, 3: -27 / 2, 4: 32 / 3}


@dataclass(frozen=True)
class Problem:
    """u is given at both ends, and u_x is 0 at the right."""

    left: float
    right: float
    datum: Callable[[Values], Values]
    advection: float = 0
    nonlinearity: float = 1
    dispersion: float = 1
    left_value: Callable[[float], float] = lambda _: 0
    right_value: float = 0


def basis(size: int, sign: int) -> Values:
    """Columns of Legendre coefficients of polynomials that vanish at y = ±1.

    So does their slope at y = sign. The trial functions have the sign 1, and the test functions -1.
    """
    k = np.arange(size)
    q = sign * (2 * k + 3) / (2 * k + 5)
    columns = np.zeros((size + 3, size))
    columns[k, k], columns[k + 1, k], columns[k + 2, k], columns[k + 3, k] = (
        1,
        -q,
        -1,
        q,
    )
    return columns


def lift(y: Values) -> Values:
    """The quadratic that is 1 at the left, and 0 and level at the right."""
    return np.asarray((1 - y) ** 2 / 4)


class Galerkin:
    """The equations for c, where u = right value + (left value - right value) lift + trial c."""

    def __init__(self, problem: Problem, size: int) -> None:
        self.problem, self.size = problem, size
        self.half = (problem.right - problem.left) / 2
        # Enough nodes to integrate u² against a test function exactly.
        self.y, weights = leggauss(3 * (size + 3) // 2)
        legendre = legvander(self.y, size + 2)
        self.trial = legendre @ basis(size, 1)
        self.test = (legendre @ basis(size, -1)).T * weights
        slopes = legendre[:, :-1] @ legder(basis(size, -1))
        self.test_slope = slopes.T * weights / self.half
        self.mass = self.test @ self.trial
        self.lift = lift(self.y)
        self.lift_mass = self.test @ self.lift
        # Between these two bases the third derivative is diagonal.
        third = 2 * (2 * np.arange(size) + 3) ** 2 / self.half**3
        self.stiffness = problem.dispersion * third

    def carrier(self, t: float, lifted: Values) -> Values:
        """The part of u that has the values at the ends, where the lift has these values."""
        right = self.problem.right_value
        return right + (self.problem.left_value(t) - right) * lifted

    def start(self) -> Values:
        datum = self.problem.datum(self.problem.left + self.half * (self.y + 1))
        moments = self.test @ (datum - self.carrier(0, self.lift))
        return np.asarray(np.linalg.solve(self.mass, moments))

    def euler(self, h: float) -> Callable[[float, Values], Values]:
        """A step of h, implicit in the dispersion alone."""
        problem = self.problem
        inverse = np.linalg.inv(self.mass + h * np.diag(self.stiffness))

        def step(t: float, c: Values) -> Values:
            u = self.trial @ c + self.carrier(t, self.lift)
            flux = u * (problem.advection + problem.nonlinearity / 2 * u)
            rate = self.test_slope @ flux - self.stiffness * c
            rise = problem.left_value(t + h) - problem.left_value(t)
            return np.asarray(c + inverse @ (h * rate - rise * self.lift_mass))

        return step

    def solve(self, end: float, steps: int, places: list[float]) -> Values:
        """u at these places at the end, from t = 0."""
        tau, c = end / steps, self.start()
        eulers = {count: self.euler(tau / count) for count in EXTRAPOLATION}
        for step in range(steps):
            change = np.zeros(self.size)
            for count, weight in EXTRAPOLATION.items():
                state = c
                for substep in range(count):
                    state = eulers[count]((step + substep / count) * tau, state)
                change += weight * (state - c)
            c = c + change
        y = (np.array(places) - self.problem.left) / self.half - 1
        inner = legvander(y, self.size + 2) @ basis(self.size, 1) @ c
        return np.asarray(inner + self.carrier(end, lift(y)))
