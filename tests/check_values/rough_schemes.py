"""The errors of the schemes of Wu and Zhao, Li and Wu, and Maierhofer and Schratz.

The formulas are for u_t + u_xxx = u u_x with zero mean. S is the linear flow over a step, and D
the antiderivative. Each product is computed on its own, as it is written.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from check import Check
from fourier import Circle, Modes, Values, integrate, sech, steady_flow
from numpy.fft import irfft, rfft

POINTS = 256


def product(*factors: Modes) -> Modes:
    """Without its mean and its Nyquist mode. On twice the points not even a cube aliases."""
    values = math.prod(irfft(u, 2 * POINTS, norm="forward") for u in factors)
    return trimmed(rfft(np.asarray(values), norm="forward"))


def trimmed(modes: Modes) -> Modes:
    kept = modes[..., : POINTS // 2 + 1].copy()
    kept[..., 0] = kept[..., -1] = 0
    return kept


def modes_of(u: Values) -> Modes:
    return trimmed(rfft(u, norm="forward"))


def mean_square(u: Modes) -> float:
    return float(2 * np.sum(np.abs(u) ** 2))


class Steps:
    """One step of each scheme."""

    def __init__(self, circle: Circle, tau: float) -> None:
        self.tau = tau
        self.s: Modes = np.exp(tau * circle.airy)
        self.d = circle.antiderivative

    def quadratic(self, u: Modes) -> Modes:
        """The part of Duhamel's formula that is quadratic in u, which is exact."""
        w = self.d * u
        return (product(self.s * w, self.s * w) - self.s * product(w, w)) / 6

    def shared(self, u: Modes) -> Modes:
        """The terms that Wu and Zhao, and Li and Wu, have in common."""
        s, d, f = self.s, self.d, self.quadratic(u)
        w, b = d * u, s * d * u
        cubes = product(b, b, b) - s * product(w, w, w)
        return s * u + f + product(b, d * f) / 3 - d * cubes / 54

    def wu_zhao_1(self, u: Modes) -> Modes:
        resonant = mean_square(u) * u / 6 - product(u, u, u) / 18
        return self.shared(u) + self.tau * self.s * self.d * resonant

    def wu_zhao_2(self, u: Modes) -> Modes:
        moved = self.s * u
        cubes = self.s * product(u, u, u) - product(moved, moved, moved)
        return self.wu_zhao_1(u) + self.tau / 36 * self.d * cubes

    def li_wu(self, u: Modes) -> Modes:
        s, d, tau = self.s, self.d, self.tau
        w, f = d * u, d * d * self.quadratic(u)
        averaged = d * d * (product(f, s * w) - s * product(f / s, w)) / (27 * tau)
        return self.shared(u) + tau / 9 * mean_square(u) * s * w - averaged

    def midpoint(self, u: Modes) -> Modes:
        new = self.s * u
        for _ in range(100):
            old, new = new, self.s * u + self.quadratic((u + new / self.s) / 2)
            if np.abs(new - old).max() < 1e-15:
                return new
        raise RuntimeError("the midpoint rule's iteration does not converge")


Scheme = Callable[[Steps, Modes], Modes]

SCHEMES: list[Scheme] = [Steps.wu_zhao_1, Steps.wu_zhao_2, Steps.li_wu, Steps.midpoint]


def solve(scheme: Scheme, circle: Circle, u: Modes, end: float, tau: float) -> Modes:
    steps = Steps(circle, tau)
    for _ in range(round(end / tau)):
        u = scheme(steps, u)
    return u


def soliton_errors() -> Iterator[float]:
    """The L² error of 3 sech²(x/2) under u_t + u u_x + u_xxx = 0, at t = 2."""
    circle, end = Circle(60, POINTS), 2
    datum, exact = (3 * sech((circle.x - t) / 2) ** 2 for t in (0, end))
    # The formulas hold for mean - u, in a frame that moves at the speed of the mean.
    drift = np.exp(-1j * circle.k * datum.mean() * end)
    for scheme in SCHEMES:
        for tau in (0.02, 0.01, 0.005):
            u = -drift * solve(scheme, circle, -modes_of(datum), end, tau)
            yield math.sqrt(circle.length * mean_square(u - modes_of(exact)))


def sobolev_errors() -> Iterator[float]:
    """The relative error at t = 1/2, from the sum of k^(-s - 1/2) cos(kx + k²)/2 over k < 64."""
    circle, end = Circle(2 * np.pi, POINTS), 0.5
    k = np.arange(1, 64)
    data = np.zeros((2, POINTS // 2 + 1), dtype=np.complex128)
    data[:, k] = [k ** (-s - 0.5) * np.exp(1j * k**2) / 4 for s in (0.5, 2)]

    def rate(_: float, u: Modes) -> Modes:
        square = irfft(u, 3 * POINTS // 2, norm="forward") ** 2
        return np.asarray(0.5j * circle.k * trimmed(rfft(square, norm="forward")))

    # The fastest interaction of two waves of the datum turns by 3 radians in a step.
    references = integrate(data, steady_flow(circle.airy), rate, end, 250_000)
    for datum, reference in zip(data, references, strict=True):
        for scheme in SCHEMES:
            error = solve(scheme, circle, datum, end, 6.25e-4) - reference
            yield math.sqrt(mean_square(error) / mean_square(datum))


FILES = ["tests/suite/rough_schemes.rs"]

CHECKS = [
    Check(
        soliton_errors,
        "2.463097e-2 1.207520e-2 5.982670e-3 2.179910e-3 5.435849e-4 1.356759e-4 "
        "2.040763e-3 5.095792e-4 1.272759e-4 1.601752e-3 4.016100e-4 1.004766e-4",
        FILES,
        quick=True,
    ),
    Check(
        sobolev_errors, "3.9e-6 3.0e-6 8.9e-5 1.1e-4 3.6e-7 9.8e-9 7.6e-8 6.0e-7", FILES
    ),
]
