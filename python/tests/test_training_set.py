"""The Dask example, on a cluster of two processes on the loopback address."""

import os
import signal
from concurrent import futures
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest
import training_set
import xarray
from dask.distributed import Client, LocalCluster
from training_set import SOLVED, Recipe, build, create, missing

RECIPE = Recipe(members=43, chunk=4, points=128, frames=3, until=0.3)


@dataclass(frozen=True)
class Fatal(Recipe):
    """A recipe whose worker is killed the first time that it has solved member 20."""

    def solve(self, members):
        batch, mark = super().solve(members), Path(os.environ["KDV_TEST_MARK"])
        if 20 in members and not mark.exists():
            mark.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return batch


@pytest.fixture
def client(tmp_path):
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            local_directory=tmp_path,
            env={"KDV_TEST_MARK": str(tmp_path / "killed")},
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="it needs SIGKILL")
def test_a_killed_worker_and_a_restart_leave_the_serial_result(tmp_path, client):
    store, recipe = str(tmp_path / "runs.zarr"), Fatal(**vars(RECIPE))
    workers = set(client.run(os.getpid).values())
    assert len(list(build(store, recipe, client))) == 11
    assert int((tmp_path / "killed").read_text()) in workers

    # One chunk was cut off before its status was written, and another was never begun.
    chunks = Path(store) / "u/c"
    (chunks / "2/0/0").write_bytes(b"cut off")
    for lost in "status/c/2", "status/c/10", "u/c/10/0/0":
        (Path(store) / lost).unlink()
    kept = (chunks / "3/0/0").stat().st_mtime_ns
    assert set(build(store, recipe, client)) == {range(8, 12), range(40, 43)}
    assert not list(missing(store, recipe)) and (chunks / "3/0/0").stat().st_mtime_ns == kept

    serial, stored = RECIPE.solve(range(43)), xarray.open_zarr(store, consolidated=False)
    for name in "u", "x", "t", "error_estimate":
        assert np.array_equal(stored[name], getattr(serial, name)), name
    assert (stored.status == SOLVED).all()
    with pytest.raises(ValueError, match="another store"):
        list(build(store, replace(recipe, seed=1), client))


def test_a_store_with_no_result_takes_another_recipe(tmp_path):
    store = str(tmp_path / "runs.zarr")
    create(store, replace(RECIPE, points=12, tolerance=-1))
    create(store, RECIPE)
    assert xarray.open_zarr(store, consolidated=False).u.shape == (43, 4, 128)


def test_workers_that_join_later_get_tasks(tmp_path, monkeypatch):
    class Growing:
        """A cluster that gains a thread whenever it is asked, and ends its tasks once it has 4."""

        def __init__(self):
            self.threads, self.tasks = 0, []

        def nthreads(self):
            self.threads += 1
            for task in self.tasks if self.threads > 4 else []:
                task.set_result(range(0))
            return {"worker": min(self.threads, 4)}

        def submit(self, *_, pure):
            self.tasks.append(futures.Future())
            return self.tasks[-1]

    monkeypatch.setattr(training_set, "wait", lambda *_, **__: None)
    cluster = Growing()
    next(build(str(tmp_path / "runs.zarr"), RECIPE, cluster))
    assert len(cluster.tasks) == 8
