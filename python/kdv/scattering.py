"""Which solitons are in this wave? The scattering transform, or nonlinear Fourier transform.

A profile u is the potential in −ψ″ − (εu/6β)ψ = Eψ, whose spectrum the equation leaves unchanged.

>>> import numpy as np, kdv
>>> x = np.linspace(-20, 20, 512)
>>> found = kdv.scattering.on_line(36 / np.cosh(x) ** 2, x)
>>> [round(soliton.height, 6) for soliton in found.solitons]
[48.0, 12.0]
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Array, count, number, real_array
from ._equation import Equation, Terms, equation_of
from ._errors import Diagnostic, diagnostics, warn
from ._keywords import takes
from ._nodes import Grid, place
from ._optional import draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["Bands", "BoundState", "Radiation", "Scattering", "Split", "on_circle", "on_line"]


@dataclass(frozen=True)
class _Profile:
    equation: Equation
    grid: Grid
    u: Array
    modes: int | None = None


@dataclass(frozen=True, kw_only=True)
class BoundState:
    """One soliton. Once it is alone, it is `height` sech² κ(x − X − Vt).

    κ is its `wavenumber` and V its `speed`. X is its `final_position` as t → ∞ and its
    `past_position` as t → −∞, with all shifts from collisions. The two errors are estimates.
    """

    wavenumber: float
    height: float
    speed: float
    final_position: float
    past_position: float
    log_norming_constant: float
    wavenumber_error: float
    position_error: float


class Split(NamedTuple):
    """How much of an invariant is in the solitons, and how much in the radiation."""

    total: float
    solitons: float
    radiation: float


class Radiation(NamedTuple):
    """The coefficients R and T at some wavenumbers, and an estimate of their largest error."""

    reflection: NDArray[np.complex128]
    transmission: NDArray[np.complex128]
    error_estimate: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Scattering:
    """The scattering data on the line. It prints as a table.

    Attributes
    ----------
    solitons
        The solitons, tallest first.
    mass, momentum, energy
        How each invariant is divided.
    error_estimate
        The largest error of a wavenumber, relative to the largest wavenumber.
    diagnostics
        What there is to doubt, which has also been issued as warnings.
    """

    solitons: tuple[BoundState, ...]
    mass: Split
    momentum: Split
    energy: Split
    error_estimate: float
    diagnostics: tuple[Diagnostic, ...]
    _table: str
    _profile: _Profile

    def radiation(self, wavenumbers: ArrayLike) -> Radiation:
        """R and T at these `wavenumbers`, none of which is 0. A wave 2k of u reflects at k."""
        k = real_array("wavenumbers", wavenumbers, 1)
        return Radiation(*_native.radiation(self._profile, k))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the profile and its solitons on matplotlib's axes, and return them."""
        return draw(_native.solitons_figure(self._profile), ax)

    def __repr__(self) -> str:
        return self._table


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Bands:
    """The spectrum of a periodic profile. It prints as a table.

    Attributes
    ----------
    edges
        The energies E₀ < E₁ ≤ E₂ < … at which the Floquet discriminant is ±1.
    moduli, amplitudes
        Those of each mode. A modulus is near 0 for a cosine, and near 1 for a soliton.
    soliton_heights, reference_level
        Osborne's solitons, tallest first, and the level that they ride on.
    error_estimate
        The largest error in an edge.
    diagnostics
        What there is to doubt, which has also been issued as warnings.
    """

    edges: Array
    moduli: Array
    amplitudes: Array
    soliton_heights: Array
    reference_level: float
    error_estimate: float
    diagnostics: tuple[Diagnostic, ...]
    _table: str
    _profile: _Profile

    def discriminant(self, energies: ArrayLike) -> Array:
        """The Floquet discriminant at these `energies`. Deep in a gap it can overflow to ±inf."""
        return _native.discriminant(self._profile, real_array("energies", energies, 1))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the discriminant and the band edges on matplotlib's axes, and return them."""
        return draw(_native.bands_figure(self._profile), ax)

    def __repr__(self) -> str:
        return self._table


@takes(Terms)
def on_line(u: ArrayLike, x: ArrayLike, **terms: Unpack[Terms]) -> Scattering:
    """The solitons and the radiation of the values `u` at `x`, which are taken as 0 outside.

    The `terms` choose the equation as in `solve`. It must be KdV, with any a, ε and β.
    """
    values = real_array("u", u, 1)
    nodes = place(real_array("x", x, 1), values, False, None)
    profile = _Profile(equation_of(terms), nodes.grid, nodes.values(values).copy())
    found = _native.solitons(profile)
    mass, momentum, energy = (Split(*parts) for parts in found["splits"])
    result = Scattering(
        solitons=tuple(BoundState(**soliton) for soliton in found["solitons"]),
        mass=mass,
        momentum=momentum,
        energy=energy,
        error_estimate=found["error_estimate"],
        diagnostics=diagnostics(found["diagnostics"]),
        _table=found["table"],
        _profile=profile,
    )
    warn(result.diagnostics)
    return result


@takes(Terms)
def on_circle(
    u: ArrayLike,
    x: ArrayLike,
    *,
    modes: int | None = None,
    threshold: float = 0.99,
    endpoint: bool | None = None,
    **terms: Unpack[Terms],
) -> Bands:
    """The band spectrum of the periodic values `u` at `x`.

    Unless you give the number of `modes`, it takes all that can be solitons and those that u has
    above 1e-6. The leading ones with a modulus of at least `threshold` count as solitons.
    `endpoint` and the `terms` are as in `solve`.
    """
    values = real_array("u", u, 1)
    nodes = place(real_array("x", x, 1), values, True, endpoint)
    modes = None if modes is None else count("modes", modes)
    profile = _Profile(equation_of(terms), nodes.grid, nodes.values(values).copy(), modes)
    found = _native.bands(profile, number("threshold", threshold))
    result = Bands(
        edges=np.array(found["edges"]),
        moduli=np.array(found["moduli"]),
        amplitudes=np.array(found["amplitudes"]),
        soliton_heights=np.array(found["soliton_heights"]),
        reference_level=found["reference_level"],
        error_estimate=found["error_estimate"],
        diagnostics=diagnostics(found["diagnostics"]),
        _table=found["table"],
        _profile=profile,
    )
    warn(result.diagnostics)
    return result
