"""Fourier collocation, and the classical Runge-Kutta method with an integrating factor.

kdv's accurate schemes step in another way, by exponential time differencing.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.fft import irfft
from numpy.typing import NDArray

Values = NDArray[np.float64]
Modes = NDArray[np.complex128]

Flow = Callable[[float, float], Modes]
"""The factor by which the linear terms multiply each mode, from a time and for a span."""

Rate = Callable[[float, Modes], Modes]
"""The rate of change of the modes from all other terms, at a time."""


@dataclass(frozen=True)
class Circle:
    """An even number of nodes on the periodic interval [-length/2, length/2)."""

    length: float
    points: int

    @cached_property
    def x(self) -> Values:
        return (np.arange(self.points) / self.points - 0.5) * self.length

    @cached_property
    def k(self) -> Values:
        """The wavenumbers for odd derivatives, in which the Nyquist mode has none."""
        return np.append(np.arange(self.points // 2) * (2 * np.pi / self.length), 0.0)

    @cached_property
    def airy(self) -> Modes:
        """The symbol of u_t = -u_xxx."""
        return np.asarray(1j * self.k**3)

    @cached_property
    def antiderivative(self) -> Modes:
        """The factor 1/ik, and 0 where k is."""
        return np.concatenate([[0], 1 / (1j * self.k[1:-1]), [0]])

    def values_at(self, modes: Modes, places: Iterable[float]) -> list[float]:
        """The values at these places, each of which must be a node."""
        u = irfft(modes)
        return [u[np.abs(self.x - place) < 1e-9].item() for place in places]


def sech(x: Values) -> Values:
    """Written so that it cannot overflow."""
    decay = np.exp(-np.abs(x))
    return np.asarray(2 * decay / (1 + decay**2))


def steady_flow(symbol: Modes) -> Flow:
    """The flow of u_t = symbol u."""
    over = cache(lambda span: np.exp(span * symbol))
    return lambda _, span: over(span)


def integrate(modes: Modes, flow: Flow, rate: Rate, end: float, steps: int) -> Modes:
    """The modes at the end, from t = 0."""
    tau, v = end / steps, modes
    for step in range(steps):
        t, middle = step * tau, (step + 0.5) * tau
        first, second = flow(t, tau / 2), flow(middle, tau / 2)
        v, a = first * v, first * rate(t, v)
        b = rate(middle, v + tau / 2 * a)
        c = rate(middle, v + tau / 2 * b)
        d = rate(t + tau, second * (v + tau * c))
        v = second * (v + tau / 6 * (a + 2 * (b + c))) + tau / 6 * d
    return v
