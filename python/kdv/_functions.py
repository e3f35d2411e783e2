"""A user's functions as the compiled module calls them, and stand-ins for those that are gone."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import Array, any_array, number, real_array
from ._errors import InputError
from ._nodes import Grid

# How NumPy refuses an array to `math.sin`, and to `if x > 0`.
_NEEDS_A_SCALAR = ("converted to Python scalars", "truth value of an array")


@dataclass(frozen=True)
class Named:
    keyword: str
    function: Callable[..., Any]

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise TypeError(f"{self.keyword} is {self.function!r}; give a function")

    def pickles(self) -> bool:
        """Whether the function can be pickled, as a lambda cannot."""
        try:
            pickle.dumps(self.function)
        except (pickle.PicklingError, AttributeError, TypeError):
            return False
        return True

    def picklable(self) -> Self:
        """Itself, or else the place of its function."""
        return self if self.pickles() else replace(self, function=Lost(self.keyword))


class OfTime(Named):
    """A function that takes a float and gives one."""

    def __call__(self, t: float) -> float:
        return number(f"the value of {self.keyword}", self.function(t))


@dataclass(frozen=True)
class Window:
    """The first and the last of the user's points, in this kind of `domain`."""

    domain: str
    first: float
    last: float

    def reason(self) -> str:
        """Why a function of x is read outside, and what to do about it."""
        if self.domain == "line":
            return (
                "on the whole line a function is read up to a thousand windows away, to find where "
                "it levels off; make it constant out there, as numpy.interp is, or as interp1d is "
                "with bounds_error=False and fill_value=(left, right)"
            )
        if self.domain == "periodic":
            return (
                "the solver's own points fill the whole period; make the function periodic, as "
                "numpy.interp is with period="
            )
        return "the solver reads it at and beyond the ends; extend it, as numpy.interp does"


@dataclass(frozen=True)
class OfArray(Named):
    """A function that takes an array, and perhaps a time, and gives a value for each point."""

    window: Window | None = None

    def __call__(self, x: Array, *t: float) -> NDArray[Any]:
        shape = x.shape
        # The line is searched far out, where cosh overflows. The solver checks what it uses.
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            values = self._converted(self._call(x, *t))
        if values.ndim == 0:
            return np.full(shape, values)
        if values.shape != shape:
            raise InputError(
                f"{self.keyword} gave the shape {values.shape} for {shape[0]} points; give one "
                "value for each point that it is called with, since the solver chooses its own"
            )
        return np.ascontiguousarray(values)

    def _call(self, x: Array, *t: float) -> Any:
        """The function's value. Its exception stays itself, unless the points are to blame."""
        try:
            return self.function(x, *t)
        except (TypeError, ValueError) as error:
            if any(words in str(error) for words in _NEEDS_A_SCALAR):
                raise (TypeError if isinstance(error, TypeError) else InputError)(
                    f"{self.keyword} is called with an array of points, and takes only a number; "
                    "write it with NumPy, as np.sin for math.sin and np.where for if, or wrap it "
                    "in np.vectorize"
                ) from error
            if type(error) is ValueError and self.window and self._works_inside(self.window, x, t):
                raise InputError(
                    f"{self.keyword} fails outside your points, which run from "
                    f"{self.window.first:g} to {self.window.last:g} ({error}); "
                    + self.window.reason()
                ) from error
            raise

    def _works_inside(self, window: Window, x: Array, t: tuple[float, ...]) -> bool:
        """Whether some of `x` is outside the `window`, and the function works once it is not."""
        is_inside = (window.first <= x) & (x <= window.last)
        if is_inside.all():
            return False
        try:
            self.function(np.where(is_inside, x, (window.first + window.last) / 2), *t)
        except ValueError:
            return False
        return True

    def _converted(self, values: ArrayLike) -> NDArray[Any]:
        return real_array(f"the value of {self.keyword}", values)


class Frequency(OfArray):
    """A real function of the wavenumber. Like a symbol, it is handed over as complex."""

    def _converted(self, values: ArrayLike) -> NDArray[Any]:
        return super()._converted(values).astype(np.complex128)


class Symbol(OfArray):
    """A complex function of the wavenumber."""

    def _converted(self, values: ArrayLike) -> NDArray[Any]:
        return any_array(f"the value of {self.keyword}", values).astype(
            np.complex128, casting="same_kind"
        )


@dataclass(frozen=True)
class Lost:
    """The place of a function that a file or a pickle could not hold."""

    keyword: str

    def __call__(self, *_: object) -> NoReturn:
        raise InputError(f"the saved run had a function that is lost; give {self.keyword} again")


@dataclass(frozen=True)
class Table:
    """A saved dispersion relation: its values at the modes from 1 up, and NaN elsewhere."""

    first_wavenumber: float
    frequencies: tuple[float, ...]

    @classmethod
    def on(cls, grid: Grid, frequencies: Array) -> Self:
        """The table of these `frequencies` at the modes of a `grid`."""
        return cls(2 * np.pi / (grid[1] - grid[0]), tuple(frequencies.tolist()))

    def __call__(self, k: Array) -> Array:
        mode = k / self.first_wavenumber
        nearest = np.rint(mode).clip(1, len(self.frequencies)).astype(int)
        return np.where(abs(mode - nearest) < 1e-6, np.take(self.frequencies, nearest - 1), np.nan)

    def explain(self, error: BaseException) -> BaseException:
        """The `error` of a run, or a better one if it blames the values that the table lacks."""
        if not isinstance(error, InputError) or "dispersion_relation=" not in str(error):
            return error
        return InputError(
            "the saved run has its dispersion relation only at the wavenumbers of its own grid, "
            "and this run needs others; give it again, as in equation=kdv.Equation.benjamin_ono() "
            'or dispersion_relation=, or stay on that grid with scheme="Etdrk4" and step='
        )

    def __repr__(self) -> str:
        return f"<{len(self.frequencies)} saved frequencies>"
