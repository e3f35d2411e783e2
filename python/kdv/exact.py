"""Solutions in closed form.

Each is a function `wave(x, t=0)` whose arguments broadcast, so it can stand for `u0` or `boundary`.

>>> import numpy as np, kdv
>>> wave = kdv.exact.Soliton(0.5)
>>> x = np.linspace(-40, 40, 512, endpoint=False)
>>> solution = kdv.solve(wave, x, until=2, tolerance=1e-9)
>>> bool(abs(solution.u - wave(x, solution.t[:, None])).max() < 1e-8)
True
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Array, count, number, pair, real_array
from ._equation import KDV, Equation, equation_of
from ._errors import InputError

__all__ = ["CnoidalWave", "LinearWave", "MultiSoliton", "Soliton"]


@dataclass(frozen=True)
class _Wave:
    _kind: ClassVar[str]
    equation: Equation = field(default=KDV, kw_only=True)

    def __post_init__(self) -> None:
        equation_of({"equation": self.equation})
        for name in (f.name for f in fields(self) if f.type == "float"):
            vars(self)[name] = number(name, getattr(self, name))
        _native.exact_properties(self)

    def __call__(self, x: ArrayLike, t: ArrayLike = 0.0) -> Array:
        """u(x, t)."""
        points = np.broadcast_arrays(real_array("x", x), real_array("t", t))
        for name, values in zip("xt", points, strict=True):
            if not np.isfinite(values).all():
                raise InputError(
                    f"{name} has {values[~np.isfinite(values)][0]}; give finite values"
                )
        # These are copies, since they are read without the GIL.
        return _native.exact_values(self, *(p.flatten() for p in points)).reshape(points[0].shape)

    def _property(self, name: str) -> float:
        return dict(_native.exact_properties(self))[name]


@dataclass(frozen=True)
class Soliton(_Wave):
    """(12βκ²/ε) sech²(κ(x − x₀ − Vt)) on the whole line, for this `wavenumber` κ and `position`."""

    _kind = "Soliton"
    wavenumber: float
    position: float = 0.0

    @property
    def height(self) -> float:
        """The value at the crest, which is negative when β and ε differ in sign."""
        return self._property("height")

    @property
    def speed(self) -> float:
        """V = a + 4βκ²."""
        return self._property("speed")


@dataclass(frozen=True)
class MultiSoliton(_Wave):
    """From 1 to 1000 `solitons` that pass through one another, each as a pair (κ, x₀).

    While a soliton is the leftmost, its crest is at x₀ + Vt.
    """

    _kind = "MultiSoliton"
    solitons: Sequence[tuple[float, float]]

    def __post_init__(self) -> None:
        vars(self)["solitons"] = tuple(pair("a soliton", soliton) for soliton in self.solitons)
        super().__post_init__()

    @staticmethod
    def gas(
        size: int,
        wavenumbers: tuple[float, float],
        centres: tuple[float, float],
        *,
        seed: int,
        equation: Equation = KDV,
    ) -> MultiSoliton:
        """This many solitons, with wavenumbers and centres drawn evenly from two intervals.

        A `seed` gives the same gas in every release, and the same as in Rust.
        """
        intervals = pair("wavenumbers", wavenumbers), pair("centres", centres)
        drawn = _native.soliton_gas(equation, count("size", size), *intervals, count("seed", seed))
        return MultiSoliton(drawn, equation=equation)


@dataclass(frozen=True)
class CnoidalWave(_Wave):
    """The travelling wave with this elliptic `parameter` 0 < m < 1 and this `period` in x.

    It has a crest at `position` when t = 0, and its troughs at the level `trough`.
    """

    _kind = "CnoidalWave"
    parameter: float
    period: float
    position: float = 0.0
    trough: float = 0.0

    @property
    def speed(self) -> float:
        """The speed of the crests."""
        return self._property("speed")


@dataclass(frozen=True)
class LinearWave(_Wave):
    """sin kx at t = 0, under a linear `equation`, which by default is u_t + u_xxx = 0."""

    _kind = "LinearWave"
    wavenumber: float
    equation: Equation = field(default=Equation(nonlinearity=0), kw_only=True)
