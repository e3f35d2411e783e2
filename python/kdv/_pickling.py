"""What a result takes along in a pickle, which cannot hold every function."""

import copy
from dataclasses import replace
from typing import Any, Self

import numpy as np

from ._equation import Equation, with_functions
from ._functions import Frequency, Lost, Named, Table
from ._nodes import Grid
from ._setting import Setting


class Copyable:
    """A copy keeps all functions, though `__getstate__` leaves some out."""

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        twin = memo[id(self)] = object.__new__(type(self))
        vars(twin).update(copy.deepcopy(vars(self), memo))
        return twin


def picklable_setting(setting: Setting) -> Setting:
    """A `setting` without those of its functions that do not pickle."""

    def kept(part: Any) -> Any:
        return part.picklable() if isinstance(part, Named) else part

    return replace(
        setting,
        equation=_picklable_equation(setting.equation, setting.grid),
        ends=tuple((kept(level), kept(slope)) for level, slope in setting.ends),
        boundary=kept(setting.boundary),
        datum=kept(setting.datum),
    )


def _picklable_equation(equation: Equation, grid: Grid) -> Equation:
    """An `equation` in which each function that does not pickle is left as a file leaves it."""
    stand_ins = {
        (kind, name): _table(function, grid)
        if isinstance(function, Frequency)
        else Lost(function.keyword)
        for kind, name, function in equation._functions()
        if not function.pickles()
    }
    return with_functions(equation, stand_ins) if stand_ins else equation


def _table(relation: Frequency, grid: Grid) -> Table | Lost:
    left, right, points, _ = grid
    k = 2 * np.pi * np.arange(1, points // 2 + 1) / (right - left)
    try:
        return Table.on(grid, relation(k).real)
    except Exception:  # noqa: BLE001 - The frames must pickle, whatever the function does.
        return Lost(relation.keyword)
