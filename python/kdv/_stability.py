"""Von Neumann's analysis of the published schemes."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, schemes
from ._arguments import Array, number, real_array
from ._equation import Terms, equation_of
from ._errors import InputError
from ._keywords import takes
from ._optional import draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WITH_VISCOSITY = (schemes.LawsonRusanov, schemes.ThetaRusanov)
_EXPLICIT = (schemes.ZabuskyKruskal, schemes.EulerBox, schemes.WangWangHu)


class Modes(NamedTuple):
    """What one step does to each mode exp(iwj), beside what the equation does.

    `factor` is the root ξ that approximates the equation, and `growth` the larger modulus among
    the roots. A mode is unstable if that exceeds 1.
    """

    factor: NDArray[np.complex128]
    exact_factor: NDArray[np.complex128]
    growth: Array
    phase_velocity: Array
    exact_phase_velocity: Array
    group_velocity: Array
    exact_group_velocity: Array


class Stability:
    """How a `scheme` treats small waves on a constant `background`, on a grid of this `spacing`.

    The `terms` choose the equation as in `solve`. The exponential integrators have no analysis,
    because they treat a constant background exactly.

    >>> analysis = Stability("ZabuskyKruskal", spacing=0.1)
    >>> round(analysis.largest_step, 6)
    0.000385

    Attributes
    ----------
    largest_step
        The step up to which no mode of a periodic grid grows: 0 if there is none, or inf.
    """

    @takes(Terms)
    def __init__(
        self,
        scheme: schemes.Scheme | str,
        spacing: float,
        *,
        background: float = 0.0,
        **terms: Unpack[Terms],
    ) -> None:
        self.scheme = schemes._chosen(scheme)
        has_coefficient = (
            isinstance(self.scheme, _WITH_VISCOSITY) and self.scheme.rusanov is not None
        )
        if not has_coefficient and not isinstance(self.scheme, _EXPLICIT):
            raise InputError(
                f"{scheme!r} has no analysis; give ZabuskyKruskal, EulerBox, WangWangHu, or "
                "LawsonRusanov or ThetaRusanov with rusanov="
            )
        self.equation = equation_of(terms)
        self.spacing = number("spacing", spacing)
        self.background = number("background", background)
        self.largest_step = _native.largest_stable_step(self)

    def modes(self, angles: ArrayLike, step: float) -> Modes:
        """The factors and velocities for one `step`, at the `angles` w = kh from −π to π."""
        w = real_array("angles", angles, 1)
        modes = _native.modes(self, w, number("step", step))
        return Modes._make(np.array([mode[name] for mode in modes]) for name in Modes._fields)

    def plot(self, largest_step: float | None = None, ax: Axes | None = None) -> Axes:
        """Draw the growth over w and the step on matplotlib's axes, and return them.

        The steps go up to `largest_step`, which by default is twice the stable one.
        """
        top = 2 * self.largest_step if largest_step is None else largest_step
        return draw(_native.stability_figure(self, number("largest_step", top)), ax)

    def __repr__(self) -> str:
        return (
            f"<kdv.Stability of {self.scheme} for {self.equation} about u = {self.background:g} "
            f"with h = {self.spacing:g}: stable up to a step of {self.largest_step:.6g}>"
        )
