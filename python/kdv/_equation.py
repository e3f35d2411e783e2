"""The equation."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any, TypedDict

from numpy.typing import ArrayLike

from . import _native
from ._arguments import Array, number, one_of
from ._errors import InputError
from ._functions import Frequency, Named, OfArray, OfTime, Symbol

_COEFFICIENTS = (
    "advection",
    "nonlinearity",
    "dispersion",
    "cubic",
    "fifth_order",
    "viscosity",
    "damping",
    "rotation",
)
_FUNCTIONS = {
    "dispersion_relation": Frequency,
    "symbol": Symbol,
    "forcing": OfArray,
    "steady_forcing": OfArray,
}
_FACTORS: dict[str, type[OfTime | OfArray]] = {"in_time": OfTime, "in_space": OfArray}


@dataclass(frozen=True, kw_only=True, repr=False)
class Equation:
    """An equation of the Korteweg–de Vries family. The default is u_t + u u_x + u_xxx = 0.

        u_t + a u_x + ε u u_x + γ u² u_x + β u_xxx + δ u_xxxxx + iω(−i∂ₓ)u + σu
            = ν u_xx + r ∂ₓ⁻¹u + Λ(−i∂ₓ)u + f(x, t)

    Whatever takes `equation=` also takes these keywords, which then change that equation.

    A function of x or k is called with a whole array of points, which are the solver's own, and
    t is a float. It must give the same value whenever it is asked.

    Parameters
    ----------
    advection, nonlinearity, dispersion, cubic, fifth_order, viscosity, damping, rotation
        a, ε, β, γ, δ, ν, σ and r.
    dispersion_relation
        ω(k) for k > 0. It adds to the other terms; to replace β u_xxx, give `dispersion=0` too.
    symbol
        The complex Λ(k) for k ≥ 0, under which exp(ikx) evolves as exp(ikx + Λt).
    forcing, steady_forcing
        f(x, t), or else f(x), which is sampled only once for each grid.
    in_time, in_space
        Factors on the coefficients, by name. Those in x stand outside the derivatives.

    >>> print(Equation(nonlinearity=6, in_time={"dispersion": lambda t: 1 - 0.04 * t}))
    u_t + 6 u u_x + β(t) u_xxx = 0
    """

    advection: float = 0.0
    nonlinearity: float = 1.0
    dispersion: float = 1.0
    cubic: float = 0.0
    fifth_order: float = 0.0
    viscosity: float = 0.0
    damping: float = 0.0
    rotation: float = 0.0
    dispersion_relation: Callable[[Array], ArrayLike] | None = None
    symbol: Callable[[Array], ArrayLike] | None = None
    forcing: Callable[[Array, float], ArrayLike] | None = None
    steady_forcing: Callable[[Array], ArrayLike] | None = None
    in_time: Mapping[str, Callable[[float], float]] = field(default_factory=dict, hash=False)
    in_space: Mapping[str, Callable[[Array], ArrayLike]] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        own = vars(self)
        for name in _COEFFICIENTS:
            if callable(own[name]):
                raise TypeError(
                    f"{name} is a function; give a number, and a factor on it as "
                    f'in_time={{"{name}": function}} or in_space={{"{name}": function}}'
                )
            own[name] = number(name, own[name])
        for kind in _FACTORS:
            if not isinstance(own[kind], Mapping):
                raise TypeError(f"{kind} is {own[kind]!r}; give a dict such as {{'damping': f}}")
            own[kind] = dict(own[kind])
            for name in own[kind]:
                one_of(f"a key of {kind}", name, _COEFFICIENTS)
        if self.forcing is not None and self.steady_forcing is not None:
            raise InputError("both forcing and steady_forcing are given; add them up in forcing")
        self._functions()

    @staticmethod
    def fractional(exponent: float) -> Equation:
        """u_t + u u_x − |∂ₓ|ᵅ u_x = 0, with ω(k) = −k|k|ᵅ. An `exponent` of 2 is KdV."""
        relation = partial(_native.fractional_frequencies, number("exponent", exponent))
        return Equation(dispersion=0, dispersion_relation=relation)

    @staticmethod
    def benjamin_ono() -> Equation:
        """u_t + u u_x − H u_xx = 0, with ω(k) = −k|k|."""
        return Equation.fractional(1)

    @staticmethod
    def whitham() -> Equation:
        """u_t + u u_x with the dispersion of water waves, ω(k) = (k tanh k)^½."""
        return Equation(dispersion=0, dispersion_relation=_native.whitham_frequencies)

    def __str__(self) -> str:
        return _native.describe(self)

    def __repr__(self) -> str:
        changed = (f.name for f in fields(self) if getattr(self, f.name) != getattr(KDV, f.name))
        return f"Equation({', '.join(f'{name}={getattr(self, name)!r}' for name in changed)})"

    def _functions(self) -> list[tuple[str, str, Named]]:
        """The kind of each function, the coefficient of a factor, and what Rust is to call."""
        own = vars(self)
        functions: list[tuple[str, str, Named]] = [
            (kind, "", wrap(kind, own[kind]))
            for kind, wrap in _FUNCTIONS.items()
            if own[kind] is not None
        ]
        for kind, wrap_factor in _FACTORS.items():
            for name, factor in own[kind].items():
                functions.append((kind, name, wrap_factor(keyword_of(kind, name), factor)))
        return functions


KDV = Equation()


class Terms(TypedDict, total=False):
    """The keywords that choose an equation."""

    equation: Equation
    advection: float
    nonlinearity: float
    dispersion: float
    cubic: float
    fifth_order: float
    viscosity: float
    damping: float
    rotation: float
    dispersion_relation: Callable[[Array], ArrayLike] | None
    symbol: Callable[[Array], ArrayLike] | None
    forcing: Callable[[Array, float], ArrayLike] | None
    steady_forcing: Callable[[Array], ArrayLike] | None
    in_time: Mapping[str, Callable[[float], float]]
    in_space: Mapping[str, Callable[[Array], ArrayLike]]


def equation_of(terms: Mapping[str, Any]) -> Equation:
    """The equation that some `Terms` choose."""
    changes = dict(terms)
    base = changes.pop("equation", KDV)
    if not isinstance(base, Equation):
        raise TypeError(f"equation is {base!r}; give a kdv.Equation")
    for kind in _FACTORS:
        if isinstance(changes.get(kind), Mapping):
            changes[kind] = {**getattr(base, kind), **changes[kind]}
    return replace(base, **changes) if changes else base


def with_functions(equation: Equation, functions: Mapping[tuple[str, str], Any]) -> Equation:
    """An `equation` with other `functions`, each under its kind and its coefficient."""
    terms: dict[str, Any] = {"equation": equation, "in_time": {}, "in_space": {}}
    for (kind, name), function in functions.items():
        terms[kind] = {**terms[kind], name: function} if name else function
    return equation_of(terms)


def keyword_of(kind: str, name: str) -> str:
    """How a user would write the function of this `kind`, on the coefficient of this `name`."""
    return f'{kind}["{name}"]' if name else kind
