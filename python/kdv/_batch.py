"""Many runs of one equation, on all cores."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Array, count, real_array
from ._errors import Diagnostic, Error, InputError, diagnostics, raise_with, warn
from ._keywords import takes
from ._nodes import describe
from ._optional import optional_module
from ._pickling import Copyable, picklable_setting
from ._progress import Progress
from ._run import Options, Run, run_of
from ._setting import Setting, setting_of
from ._solution import Solution, solution_of

if TYPE_CHECKING:
    import xarray

# No machine has more cores, and so many threads take long to start.
_MOST_WORKERS = 4096


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Batch(Copyable):
    """The runs of `solve_many`. `batch[i]` is the `Solution` of a member, or raises its error.

    Attributes
    ----------
    x, t, u
        The nodes, the times, and the values as `u[member, frame, node]`. Those of a member that
        failed are NaN.
    ok
        Whether each member was solved, so that `u[ok]` holds only results.
    error_estimate
        That of each member, or NaN where there is none.
    errors
        The exception of each member that failed, by its index, with its frames so far.
    diagnostics
        The warnings of each member that has any, by its index.
    """

    x: Array
    t: Array
    u: Array
    ok: NDArray[np.bool_]
    error_estimate: Array
    errors: Mapping[int, Error]
    diagnostics: Mapping[int, tuple[Diagnostic, ...]]
    _setting: Setting
    _facts: Mapping[int, dict[str, Any]]

    def to_xarray(self) -> xarray.Dataset:
        """u, ok and error_estimate over member, t and x, without a copy. It needs xarray."""
        variables = {
            "u": (("member", "t", "x"), self.u),
            "ok": ("member", self.ok),
            "error_estimate": ("member", self.error_estimate),
        }
        attributes = {"equation": str(self._setting.equation), "domain": self._setting.domain}
        dataset: xarray.Dataset = optional_module("xarray").Dataset(
            variables, {"t": self.t, "x": self.x}, attributes
        )
        return dataset

    def __len__(self) -> int:
        return len(self.u)

    def __getitem__(self, member: int) -> Solution:
        member = range(len(self))[operator.index(member)]
        if member in self.errors:
            raise self.errors[member]
        return solution_of((self.t, self.u[member], self._facts[member]), self.x, self._setting)

    def __repr__(self) -> str:
        lines = [
            f"kdv.Batch of {self._setting.equation}",
            describe(self._setting.domain, self._setting.grid),
            f"{len(self)} members with {len(self.t)} frames from t = {self.t[0]:g} to {self.t[-1]:g}",
        ]
        if not np.isnan(self.error_estimate).all():
            lines.append(f"largest estimated relative error: {np.nanmax(self.error_estimate):.1e}")
        return "\n  ".join(lines + [f"warning: {sign}" for sign in self._summary()])

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_setting": picklable_setting(self._setting)}

    def _summary(self) -> tuple[Diagnostic, ...]:
        """One warning for all the failures, and one for each kind of diagnostic."""
        found: dict[str, list[tuple[int, Exception]]] = {"Failed": list(self.errors.items())}
        for member, signs in self.diagnostics.items():
            for sign in signs:
                found.setdefault(sign.kind, []).append((member, sign))
        summary = []
        for kind, members in found.items():
            if members:
                what = "failed, and are NaN in u" if kind == "Failed" else "have this sign"
                first, example = members[0]
                share = f"{len(members)} of {len(self)} members {what}"
                summary.append((kind, f"{share}; in member {first}, {example}"))
        return diagnostics(summary)


@takes(Options)
def solve_many(
    u0: ArrayLike, x: ArrayLike, until: float, *, workers: int = -1, **options: Unpack[Options]
) -> Batch:
    """Solve from each row of `u0`, on all cores or on this many `workers`.

    It takes the keywords of `solve`, and each member gets the bits that `solve` would give it.
    `memory_limit` is for all members together, and `progress` counts those that are done.

    A member that fails is reported by a warning and in `Batch.errors`, and the rest go on. Ctrl-C,
    or an exception in one of your functions, stops them all, and has the `Batch` so far as its
    attribute `solution`. Python functions hold the GIL, so members take turns in them.

    >>> import numpy as np
    >>> x = np.linspace(0, 2 * np.pi, 64, endpoint=False)
    >>> batch = solve_many(np.outer([0.5, 1, 2], np.sin(x)), x, until=1, frames=10)
    >>> batch.u.shape
    (3, 11, 64)
    """
    # Each member is read as it starts, by when another thread may have changed the caller's array.
    data, run = real_array("u0", u0, 2).copy(), run_of(until, options)
    if not len(data) or workers != -1 and not 0 < count("workers", workers) <= _MOST_WORKERS:
        raise InputError(
            f"there are {len(data)} rows and {workers} workers; give at least one row, and from 1 "
            f"to {_MOST_WORKERS} workers or -1 for all cores"
        )
    setting, nodes = setting_of(real_array("x", x, 1), data, None, options)
    u = _room(len(data), _native.frame_count(run, setting.grid), len(nodes.x), run)
    threads = max(workers, 0)  # To the thread pool, 0 means all cores.
    with Progress(options.get("progress")) as report:
        t, members, interruption = _native.solve_many(
            setting, nodes.values(data), run, report, bool(options.get("denoise")), threads, u
        )
    batch = _batch(members, nodes.x, np.array(t), u, setting)
    if interruption is not None:
        raise_with(interruption, batch)
    # What refuses all members in the same words is a mistake in the call.
    errors = batch.errors.values()
    is_refused = len(errors) == len(batch) and all(isinstance(e, InputError) for e in errors)
    if is_refused and len(set(map(str, errors))) == 1:
        raise setting.explain(batch.errors[0])
    warn(batch._summary())
    return batch


def _room(members: int, frames: int, points: int, run: Run) -> Array:
    size = 8 * members * frames * points
    if size > run.memory_limit:
        raise InputError(
            f"{members} members with {frames} frames of {points} points take {size / 2**30:.3g} "
            f"GiB, over the limit of {run.memory_limit / 2**30:.3g} GiB; solve fewer at a time, "
            "ask for fewer frames, or raise memory_limit="
        )
    return np.empty((members, frames, points))


def _batch(members: list[_native._Member], x: Array, t: Array, u: Array, setting: Setting) -> Batch:
    facts, errors, not_begun = {}, {}, Error("the call was interrupted before this member")
    ok, estimates = np.ones(len(u), dtype=bool), np.full(len(u), np.nan)
    for index, member in enumerate(members):
        if isinstance(member, dict):
            facts[index], estimates[index] = member, member["error_estimate"]
        else:
            errors[index], record = member or (not_begun, None)
            errors[index].solution = solution_of(record, x, setting) if record else None
            ok[index], u[index] = False, np.nan
    signs = {
        i: diagnostics(said["diagnostics"]) for i, said in facts.items() if said["diagnostics"]
    }
    return Batch(
        x=x,
        t=t,
        u=u,
        ok=ok,
        error_estimate=estimates,
        errors=errors,
        diagnostics=signs,
        _setting=setting,
        _facts=facts,
    )
