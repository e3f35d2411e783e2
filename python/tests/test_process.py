"""Nothing aborts the interpreter or hangs a child: not short memory, not a fork, and not the exit."""

import os
import re
import subprocess
import sys
import textwrap

import pytest
from support import CHECKOUT

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it forks, or limits memory")


def run(program, folder):
    """What a program prints. It must end well, and say nothing on standard error."""
    command = [sys.executable, "-c", textwrap.dedent(program)]
    # glibc then gives freed memory back, so that a limit leaves a known amount.
    env = os.environ | {"MALLOC_MMAP_THRESHOLD_": "131072", "MALLOC_ARENA_MAX": "1"}
    ended = subprocess.run(
        command, capture_output=True, text=True, timeout=120, cwd=folder, env=env, check=False
    )
    assert (ended.returncode, ended.stderr) == (0, "")
    return ended.stdout.splitlines()


LIMIT = """
        import dataclasses, resource, warnings, numpy as np, kdv
        from matplotlib.figure import Figure

        warnings.simplefilter("ignore", kdv.Diagnostic)

        def spare(mebibytes):
            used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (used + (mebibytes << 20), -1))
"""


@linux_only
def test_files_and_pictures_need_no_copy_of_the_frames(tmp_path):
    program = """
        x = np.linspace(-30, 30, 1024, endpoint=False)
        run = kdv.solve(3 / np.cosh(x / 2) ** 2, x, 0.1)
        run = dataclasses.replace(run, t=np.arange(6000.0), u=np.tile(run.u, (3000, 1)))  # 47 MiB
        ax = Figure().subplots()
        spare(40)
        run.save("run.npz")
        run.animate("run.gif", seconds=0.1)
        print(len(run.invariants().mass), len(run.plot("profiles", ax).lines))
    """
    assert run(LIMIT + program, tmp_path) == ["6000 5"]


@linux_only
def test_work_for_which_there_is_no_memory_is_refused(tmp_path):
    program = """
        x = np.linspace(-30, 30, 2**18, endpoint=False)  # 2 MiB
        u, few = 3 / np.cosh(x / 2) ** 2, np.linspace(-30, 30, 256)
        problem, fixed = kdv.Problem(u, x), {"scheme": "Etdrk4", "step": 1e-9}
        result = problem.solve(1e-9, scheme="LawsonRusanov", frames=20)
        noisy = kdv.Problem(u + np.random.default_rng(1).normal(0, 1e-3, len(x)), x)
        line = kdv.Problem(u[::1024], few, domain="line", layer=kdv.Layer(pads=(1e5, 1e5)))
        found, many = kdv.scattering.on_line(u[::1024], few), np.ones(2**20)
        for mebibytes, call in [
            (4, lambda: kdv.Problem(u, x)),
            (4, result.invariants),
            (16, lambda: kdv.scattering.on_line(u, x)),
            (40, lambda: problem.solve(1e-9, **fixed)),
            (40, lambda: kdv.solve_many([u], x, 1e-9, workers=1, **fixed)),
            (40, lambda: result.plot("waterfall", Figure().subplots())),
            (40, lambda: found.radiation(many)),
            (40, lambda: kdv.Stability("EulerBox", 1).modes(many, 0.1)),
            (40, lambda: line.solve(1e-9, **fixed)),
            (64, lambda: noisy.solve(1e-12, tolerance=1e-4)),
        ]:
            spare(mebibytes)
            try:
                call()
            except kdv.InputError as error:
                print(error)
    """
    said = run(LIMIT + program, tmp_path)
    assert len(said) == 10 and all(line.startswith("there is no memory for") for line in said)


def test_daemon_threads_end_before_the_interpreter_does(tmp_path):
    program = """
        import atexit, threading, numpy as np

        @atexit.register  # It runs after kdv's own.
        def last():
            for thread in threads:
                thread.join()
            print(kdv.solve_many([0 * x], x, 1, forcing=lambda x, t: 1, endpoint=False).ok)

        import kdv

        x, large = (np.linspace(0, 2 * np.pi, n, endpoint=False) for n in (64, 2**15))

        def start(work):
            is_running = threading.Event()
            options = {"scheme": "Etdrk4", "step": 1e-6, "forcing": lambda *_: is_running.set() or 0}
            thread = threading.Thread(target=work, args=[options], daemon=True)
            thread.start()
            is_running.wait()
            return thread

        def short_runs(options):
            while True:
                kdv.solve(np.sin, x, 1e-6, **options)

        threads = [
            start(lambda options: kdv.solve(np.sin, large, 1e3, **options)),
            start(lambda options: kdv.solve_many([np.sin(x)] * 2, x, 1e3, **options)),
            start(short_runs),
        ]
    """
    assert run(program, tmp_path) == ["[ True]"]


@linux_only
def test_a_child_solves_whatever_another_thread_was_doing(tmp_path):
    program = """
        import os, signal, threading, warnings, numpy as np, kdv

        warnings.simplefilter("ignore", DeprecationWarning)  # Python 3.12 has one for this.
        x = np.linspace(0, 2 * np.pi, 64, endpoint=False)

        def work():
            kdv.solve_many([np.sin(x)] * 8, x, 1e-3, tolerance=1e-3)[0].invariants()
            kdv.solve(0 * x, x, 1e-3, domain="interval", left=0, right=0)

        def keep_working():
            while True:
                work()

        threading.Thread(target=keep_working, daemon=True).start()
        for _ in range(20):
            if (child := os.fork()) == 0:
                signal.alarm(60)
                work()
                os._exit(0)
            assert os.waitpid(child, 0)[1] == 0
        print(kdv._fork._are_filled)
    """
    assert run(program, tmp_path) == ["True"]


def test_every_lock_that_a_fork_can_inherit_is_known():
    # `kdv._fork.fill_tables` must reach each of these. Any other lock must be one that is not waited
    # for, like those of the plan cache.
    filled = {"POINTS", "RADAU", "TABLES"}
    paths = [*CHECKOUT.glob("crates/*/src/**/*.rs"), *CHECKOUT.glob("python/src/*.rs")]
    code = "".join(path.read_text(encoding="utf-8") for path in paths)
    assert set(re.findall(r"static (\w+):[^=]*(?:Lock|Mutex|Once)", code)) <= filled
