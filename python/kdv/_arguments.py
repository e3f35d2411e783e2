"""Checks of the types of arguments. The library checks their values."""

import operator
import os
from collections.abc import Collection, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Array: TypeAlias = NDArray[np.float64]

_PLAIN_NUMBERS = {bool, int, float, complex, np.float32, np.float64}


def any_array(name: str, value: object) -> NDArray[Any]:
    """`value` as an array, unless a mask hides some of it."""
    if type(value) is np.ndarray:
        return value
    parts = _unmasked(name, value)
    try:
        return np.asarray(parts)
    except ValueError as error:
        raise InputError(f"{name} is ragged; give an array of numbers") from error


def _unmasked(name: str, value: object) -> object:
    """Look for masks where `numpy.asarray` drops them: in lists, and in variables of a file."""
    if hasattr(value, "__array__"):
        array = np.asanyarray(value)
        if np.ma.is_masked(array):
            raise InputError(f"{name} has masked values; fill them in")
        return array
    if not isinstance(value, Sequence) or isinstance(value, str | bytes | memoryview):
        return value
    is_plain = set(map(type, value)) <= _PLAIN_NUMBERS
    return value if is_plain else [_unmasked(name, part) for part in value]


def real_array(name: str, value: object, dimensions: int | None = None) -> Array:
    """`value` as an array of float64, which is a copy only if it has to be."""
    array = any_array(name, value)
    if array.dtype.kind not in "fiub":
        raise TypeError(f"{name} holds {array.dtype} values; give real numbers")
    if dimensions is not None and array.ndim != dimensions:
        raise InputError(f"{name} has the shape {array.shape}; give a {dimensions}-D array")
    is_ready = array.dtype == np.float64 and array.flags.aligned
    return array if is_ready else array.astype(np.float64)


def number(name: str, value: object) -> float:
    """`value` as a float."""
    if isinstance(value, float):
        return float(value)
    is_real = not isinstance(value, str | bytes | complex | np.complexfloating)
    if is_real and hasattr(value, "__float__") and np.ndim(value) == 0:  # type: ignore[arg-type]
        _unmasked(name, value)
        return float(value)
    raise TypeError(f"{name} is {value!r}; give a real number")


def optional_number(name: str, value: object) -> float | None:
    """`value` as a float, or None."""
    return None if value is None else number(name, value)


def count(name: str, value: Any) -> int:
    """`value` as a whole number from 0 up."""
    try:
        whole = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} is {value!r}; give a whole number") from None
    _unmasked(name, value)
    if not 0 <= whole < 2**64:
        raise InputError(f"{name} is {whole}; give a whole number from 0 to 2**64 - 1")
    return whole


def pair(name: str, value: object) -> tuple[float, float]:
    """`value` as two floats."""
    array = real_array(name, value)
    if array.shape != (2,):
        raise InputError(f"{name} is {value!r}; give two numbers")
    return float(array[0]), float(array[1])


def one_of(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse any `value` but the `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} is {value!r}; choose from {', '.join(map(repr, choices))}")


def file_path(path: str | os.PathLike[str]) -> str:
    """A `path` with any leading `~` expanded."""
    return os.path.expanduser(os.fsdecode(path))
