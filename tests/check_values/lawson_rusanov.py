"""The run of Ostermann and Su's Figure 1(a) that amplifies the rounding of 64 bits."""

import numpy as np
from check import Check
from numpy.fft import irfft, rfft

RUSANOV, RESOLUTION, LENGTH, END = 2, 160, 60, 2


def error_in_80_bits() -> list[float]:
    """The L² error of scheme (2.4) on the soliton, with h = 1/160 and τ = h/2."""
    one = np.longdouble(1)
    if (
        np.finfo(np.longdouble).nmant < 63
        or rfft(np.full(2, one)).dtype != np.clongdouble
    ):
        raise RuntimeError("this needs NumPy 2, and a long double of at least 80 bits")
    points, h = LENGTH * RESOLUTION, one / RESOLUTION
    tau, x = h / RUSANOV, (np.arange(points) - points // 2) * h
    # np.pi has only 64 bits. The Nyquist mode has no odd derivative.
    k = np.append(np.arange(points // 2), 0) * (8 * np.arctan(one) / LENGTH)
    airy = np.exp(1j * tau * k**3)
    u = 3 / np.cosh(x / 2) ** 2
    for _ in range(END * RUSANOV * RESOLUTION):
        left, right = np.roll(u, 1), np.roll(u, -1)
        flux = (right**2 - left**2) / (4 * h)
        viscosity = RUSANOV * (right - 2 * u + left) / (2 * h)
        u = irfft(airy * rfft(u + tau * (viscosity - flux)))
    exact = 3 / np.cosh((x - END) / 2) ** 2
    return [float(np.sqrt(h * np.sum((u - exact) ** 2)))]


CHECKS = [Check(error_in_80_bits, "0.00996872", ["examples/papers/ostermann_su.rs"])]
