"""Builds a training set of KdV runs in a Zarr store, on one machine or many.

    pip install "dask[distributed]>=2025.10" "zarr>=3.1.3"
    python training_set.py runs.zarr --members 10000
    python training_set.py /shared/runs.zarr --scheduler tcp://HOST:8786

Each task solves one chunk of members and writes it itself, so no process holds more than a few
chunks. Started again, it computes only the chunks that are missing. On a cluster, every worker needs
kdv and must see the store. `xarray.open_zarr(store, consolidated=False)` opens the result.
"""

import argparse
import contextlib
import itertools
import os
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import zarr
from dask.distributed import Client, Future, wait
from numpy.typing import NDArray

import kdv

MISSING, SOLVED, FAILED = 0, 1, 2

# How often to look for workers that have joined, if no task ends sooner.
POLL_SECONDS = 1


@dataclass(frozen=True)
class Recipe:
    """All that decides the numbers in a store."""

    members: int = 1000
    chunk: int = 50
    points: int = 256
    frames: int = 20
    until: float = 1.0
    dispersion: float = 0.01
    tolerance: float = 1e-6
    seed: int = 0

    @property
    def x(self) -> NDArray[np.float64]:
        """The nodes."""
        return np.linspace(0, 2 * np.pi, self.points, endpoint=False, dtype=np.float64)

    def datum(self, member: int) -> NDArray[np.float64]:
        """Four random waves, which depend on nothing but the seed and the member."""
        random, k = np.random.default_rng([self.seed, member]), np.arange(1, 5)[:, None]
        heights, phases = random.normal(0, 0.5 / k), random.uniform(0, 2 * np.pi, k.shape)
        return np.asarray((heights * np.cos(k * self.x + phases)).sum(axis=0))

    def solve(self, members: range) -> kdv.Batch:
        """Solve on one thread, since Dask runs a task on each core."""
        return kdv.solve_many(
            [self.datum(member) for member in members],
            self.x,
            self.until,
            frames=self.frames,
            dispersion=self.dispersion,
            tolerance=self.tolerance,
            endpoint=False,
            workers=1,
        )


def create(store: str, recipe: Recipe) -> None:
    """Lay out a store, or check that one with results in it has the same `recipe`."""
    group = zarr.open_group(store, mode="a")
    if group.attrs.get("recipe", asdict(recipe)) != asdict(recipe):
        if "status" in group and np.any(zarr.open_array(store, path="status")[:] == SOLVED):
            raise ValueError(f"{store} holds {group.attrs['recipe']}; give that, or another store")
        # The old recipe gave nothing, and was probably mistyped.
        for name in {"x", "t", "u", "error_estimate", "status"} & set(group):
            del group[name]
    group.attrs["recipe"] = asdict(recipe)
    sizes = {"member": recipe.members, "t": recipe.frames + 1, "x": recipe.points}
    chunks = sizes | {"member": recipe.chunk}

    def array(name: str, *dimensions: str, fill: float = np.nan) -> Any:
        return group.require_array(
            name,
            shape=tuple(sizes[dimension] for dimension in dimensions),
            chunks=tuple(chunks[dimension] for dimension in dimensions),
            dtype=type(fill),
            fill_value=fill,
            dimension_names=dimensions,
        )

    array("x", "x")[:] = recipe.x
    array("t", "t")[:] = recipe.until * np.arange(sizes["t"]) / recipe.frames
    array("u", "member", "t", "x")
    array("error_estimate", "member")
    array("status", "member", fill=MISSING)


def missing(store: str, recipe: Recipe) -> Iterator[range]:
    """The members of each chunk that has not been written whole."""
    status = zarr.open_array(store, path="status", mode="r")
    for first in range(0, recipe.members, recipe.chunk):
        if status[first] == MISSING:
            yield range(first, min(first + recipe.chunk, recipe.members))


def fill(store: str, recipe: Recipe, members: range) -> range:
    """Solve one chunk and write it. To do so twice is harmless."""
    batch = recipe.solve(members)
    status = np.where(batch.ok, SOLVED, FAILED)
    # The status goes last, so a worker that dies on the way leaves the chunk missing.
    for name, values in (
        ("u", batch.u),
        ("error_estimate", batch.error_estimate),
        ("status", status),
    ):
        zarr.open_array(store, path=name, mode="r+")[members.start : members.stop] = values
    return members


def build(store: str, recipe: Recipe, client: Client) -> Iterator[range]:
    """Compute what the store lacks, and yield each chunk as it is done."""
    create(store, recipe)
    chunks = missing(store, recipe)
    running: set[Future[range]] = set()
    while True:
        # Only two tasks for each thread exist at a time, however large the set is.
        room = 2 * max(1, sum(client.nthreads().values())) - len(running)
        for members in itertools.islice(chunks, max(0, room)):
            running.add(client.submit(fill, store, recipe, members, pure=False))
        if not running:
            return
        with contextlib.suppress(TimeoutError):
            wait(running, timeout=POLL_SECONDS, return_when="FIRST_COMPLETED")
        for task in [task for task in running if task.done()]:
            running.remove(task)
            yield task.result()


def main() -> None:
    """Read the command line, and build the set."""
    parser = argparse.ArgumentParser(description="Builds a training set of KdV runs.")
    parser.add_argument("store", help="the Zarr store to make or to complete")
    parser.add_argument("--scheduler", help="that of a running cluster; by default, a local one")
    for name, default in asdict(Recipe()).items():
        parser.add_argument(f"--{name}", type=type(default), default=default)
    options = vars(parser.parse_args())
    store, scheduler = options.pop("store"), options.pop("scheduler")
    if "://" not in store:  # The workers have a working folder of their own.
        store = os.path.abspath(os.path.expanduser(store))
    recipe, done = Recipe(**options), 0
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with Client(scheduler) if scheduler else Client(**local) as client:
        for members in build(store, recipe, client):
            done += len(members)
            print(f"wrote members {members.start} to {members.stop - 1}", flush=True)
    failed = np.sum(zarr.open_array(store, path="status", mode="r")[:] == FAILED)
    print(f"computed {done} of {recipe.members} members; {failed} in the store have failed")


if __name__ == "__main__":
    main()
