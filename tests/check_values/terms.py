"""A soliton under rotation, and one in a medium that changes in time."""

import numpy as np
from check import Check
from fourier import Circle, Modes, integrate, sech, steady_flow
from numpy.fft import irfft, rfft

CIRCLE = Circle(96, 768)
SOLITON = 3 * sech(CIRCLE.x / 2) ** 2
PLACES = [-12, 0, 6]
STEP = 1e-3


def rotation() -> list[float]:
    """(u_t + u u_x + u_xxx)_x = 0.05 u at t = 10, from the soliton less its mean."""

    def rate(_: float, modes: Modes) -> Modes:
        return np.asarray(-0.5j * CIRCLE.k * rfft(irfft(modes) ** 2))

    flow = steady_flow(CIRCLE.airy + 0.05 * CIRCLE.antiderivative)
    modes = integrate(rfft(SOLITON - 0.125), flow, rate, 10, round(10 / STEP))
    return CIRCLE.values_at(modes, PLACES)


def shoaling() -> list[float]:
    """u_t + (1 - 0.1 t) u u_x + 0.2 u² u_x + (1 - 0.04 t) u_xxx = 0 at t = 15."""

    def flow(t: float, span: float) -> Modes:
        mean_dispersion = 1 - 0.04 * (t + span / 2)
        return np.asarray(np.exp(span * mean_dispersion * CIRCLE.airy))

    def rate(t: float, modes: Modes) -> Modes:
        u = irfft(modes)
        flux = u**2 * ((1 - 0.1 * t) / 2 + 0.2 * u / 3)
        return np.asarray(-1j * CIRCLE.k * rfft(flux))

    modes = integrate(rfft(SOLITON), flow, rate, 15, round(15 / STEP))
    return CIRCLE.values_at(modes, PLACES)


FILES = ["tests/suite/terms/mod.rs"]

CHECKS = [
    Check(rotation, "1.183835619 -0.601205437 0.457982936", FILES, quick=True),
    Check(shoaling, "-0.12222762 0.10957098 0.71964528", FILES, quick=True),
]
