"""u_t + 6 u u_x + u_xxx = f on the whole line, by a very wide circle and no absorbing layer."""

import math

import numpy as np
from check import Check
from fourier import Circle, Modes, Values, integrate, sech, steady_flow
from numpy.fft import fft, fftfreq, ifft, irfft, rfft

# 50 times the tests' window. Only waves with k > 9 come round by t = 8.
WIDE = Circle(2000, 16_000)

STEP = 1e-3


def solve(datum: Values, end: float, forcing: Values | None = None) -> Modes:
    push = 0 if forcing is None else rfft(forcing)
    slope = -3j * WIDE.k

    def rate(_: float, modes: Modes) -> Modes:
        return np.asarray(slope * rfft(irfft(modes) ** 2) + push)

    flow = steady_flow(WIDE.airy)
    return integrate(rfft(datum), flow, rate, end, round(end / STEP))


def well() -> list[float]:
    return WIDE.values_at(solve(-np.exp(-(WIDE.x**2) / 2), 4), [-15, -5, 0])


def bore() -> list[float]:
    x = WIDE.x
    # The level returns to 0 far behind, too gently to send out waves.
    datum = (np.tanh((x + 700) / 15) - np.tanh(x / 1.5)) / 4
    return WIDE.values_at(solve(datum, 8), [-10, 0, 10])


def sill() -> list[float]:
    forcing = sech(WIDE.x) ** 2 * np.tanh(WIDE.x) / 2
    return WIDE.values_at(solve(np.zeros(WIDE.points), 8, forcing), [-10, 0, 5])


def soliton_depth() -> list[float]:
    """-2 times the lowest eigenvalue of -d²/dx² + (erf x - 1)/2 - 5 sech(x - 1)."""
    # The eigenfunction is below 1e-11 at the ends, so it does not feel the jump there.
    circle = Circle(36, 400)
    erf = np.array([math.erf(x) for x in circle.x])
    potential = (erf - 1) / 2 - 5 * sech(circle.x - 1)
    k = 2 * np.pi * fftfreq(circle.points, circle.length / circle.points)
    kinetic = ifft(k**2 * fft(np.eye(circle.points))).real
    return [-2 * np.linalg.eigvalsh(kinetic + np.diag(potential))[0]]


ON_THE_LINE = "tests/suite/line/accuracy.rs"
BOTH = [ON_THE_LINE, "tests/suite/between_ends/accuracy.rs"]

CHECKS = [
    Check(well, "-0.102755747 -0.258370751 -0.096851478", BOTH),
    Check(bore, "0.49721790 0.55635252 0.64644330", BOTH),
    Check(sill, "0.0660934 0.1476554 0.1027389", BOTH),
    Check(soliton_depth, "7.70909", [ON_THE_LINE], quick=True),
]
