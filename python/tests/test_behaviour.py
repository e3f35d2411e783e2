"""Errors, warnings, signals, threads and pickles."""

import multiprocessing
import pickle
import re
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from support import CHECKOUT, CIRCLE, X, soliton

import kdv

RUST_NAME = re.compile(r"::|\w\(\)|\b(with|vary)_\w+")
WALLS = {"domain": "interval", "left": 0, "right": 0}
TIDE = np.arange(0, 1e5 + 1, 0.5)
ENDLESS = {"scheme": "Etdrk4", "step": 1e-3, "until": 1e6}


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ({"u0": soliton(X) + 0j}, TypeError, "u0 holds complex"),
        ({"u0": ["1"] * 512}, TypeError, "u0 holds"),
        ({"u0": [[1, 2], [3]]}, ValueError, "ragged"),
        ({"u0": np.ones((2, 512))}, ValueError, "solve_many"),
        ({"u0": np.ma.masked_less(soliton(X), 1e-3)}, ValueError, "masked"),
        ({"u0": np.where(X == 0, np.nan, 1)}, ValueError, "index 256 has NaN"),
        ({"u0": np.ones(500)}, ValueError, "512 values and u has 500"),
        ({"u0": [], "x": []}, ValueError, "at least 3"),
        ({"x": X**3}, ValueError, "not evenly spaced"),
        ({"until": -1}, ValueError, "end time -1"),
        ({"until": (0, 2)}, TypeError, "until is (0, 2)"),
        ({"tolerance": 0}, ValueError, "tolerance is 0"),
        ({"tolerance": "1e-8"}, TypeError, "tolerance is '1e-8'"),
        ({"rtol": 1e-8}, TypeError, "did you mean tolerance?"),
        ({"viscocity": 1}, TypeError, "did you mean viscosity?"),
        ({"frames": -1}, ValueError, "frames is -1"),
        ({"frames": 0.5}, TypeError, "whole number"),
        ({"frames": [0.5, 0.2]}, ValueError, "increasing"),
        ({"frames": 10**9}, ValueError, "memory_limit="),
        ({"scheme": "Etdrk4"}, ValueError, "give one with step="),
        ({"scheme": "RK45"}, ValueError, "choose from Auto, Etdrk4"),
        ({"scheme": "SpectralElements"}, ValueError, "SpectralElements(modes)"),
        ({"scheme": "Etdrk4", "tolerance": 1e-8}, ValueError, "cannot keep to tolerance="),
        ({"scheme": "EulerBox", "viscosity": 1}, ValueError, 'use scheme="Auto"'),
        ({"dispersion": np.cos}, TypeError, 'in_time={"dispersion"'),
        ({"in_time": {"beta": np.cos}}, ValueError, "'beta'"),
        ({"in_space": {"dispersion": lambda x: 2}}, ValueError, 'domain="interval"'),
        ({"forcing": 3}, TypeError, "forcing is 3"),
        ({"forcing": lambda x, t: np.sin(X)}, ValueError, "forcing gave the shape (512,)"),
        ({"forcing": lambda x, t: None}, TypeError, "the value of forcing"),
        ({"forcing": lambda x, t: np.sqrt(x)}, ValueError, "forcing is NaN"),
        ({"symbol": lambda k: np.sqrt(1 - k)}, ValueError, "give symbol="),
        ({"domain": "circle"}, ValueError, "'periodic', 'line', 'interval'"),
        ({"domain": "interval"}, ValueError, "left= and right="),
        ({"left": 0}, ValueError, 'left= is for domain="interval"'),
        ({**WALLS, "left_slope": 1}, ValueError, "remove left_slope="),
        ({**WALLS, "left": "wall"}, ValueError, "'open'"),
        ({"domain": "line", "rotation": 1}, ValueError, 'domain="periodic"'),
    ],
)
def test_bad_input_is_refused_in_pythons_words(options, kind, words):
    with pytest.raises(kind, match=re.escape(words)) as caught:
        kdv.solve(**{"u0": soliton(X), "x": X, "until": 1} | options)
    assert not RUST_NAME.search(str(caught.value))


def test_no_message_that_python_can_meet_keeps_a_rust_name():
    # These are for what the package never does: continue a run, read a profile, or step by hand.
    unmet = re.compile(
        "cannot store|only its window|continues a run|Step::state|Problem::stepper|pads beside|"
        "is not periodic; use Grid|has no ends|no boundary value|logarithmic|Coefficient::|"
        r"(domain|column|header|size_limit)\(\)|open it with|"
        # The package has its own words for these faults of a file.
        r"right_end\(\)|load_last\(\)|Profile::read"
    )
    messages = []
    for path in CHECKOUT.glob("crates/*/src/**/*.rs"):
        code = path.read_text(encoding="utf-8").split("#[cfg(test)]\nmod tests {")[0]
        code = re.sub(r"(?m)^\s*//.*$|'\"'", "", code)
        strings = re.findall(r'"((?:[^"\\]|\\.)*)"', code, re.DOTALL)
        messages += [re.sub(r"\\\n\s*", "", string) for string in strings if " " in string]
    assert len(messages) > 200
    assert [m for m in messages if RUST_NAME.search(m) and not unmet.search(m)] == []


def test_a_solution_shows_the_parts_of_its_estimate_and_its_work():
    solution = kdv.solve(soliton(X), X, 1, tolerance=1e-6)
    parts = list(solution.error_parts.values())
    assert {"steps", "rounding"} <= solution.error_parts.keys() and parts == sorted(parts)[::-1]
    assert sum(parts) == pytest.approx(solution.error_estimate) and 0 < solution.work < 2e9
    fixed = kdv.solve(soliton(X), X, 0.01, scheme="Etdrk4", step=1e-3)
    assert fixed.error_parts is None and fixed.work is None


def blow_up():
    x = np.linspace(0, 2, 200, endpoint=False)
    options = {"dispersion": 0.022**2, "scheme": "ZabuskyKruskal", "step": 1e-4, "frames": 100}
    kdv.solve(np.cos(np.pi * x), x, 10, **options)


def test_errors_keep_their_numbers_and_frames_through_a_pickle():
    def caught(kind, run):
        with pytest.raises(kind) as failure:
            run()
        copy = pickle.loads(pickle.dumps(failure.value))
        assert type(copy) is kind and str(copy) == str(failure.value)
        return copy

    error = caught(kdv.BlowUpError, blow_up)
    assert 5 < error.solution.t[-1] < error.time < 6 and error.solution.stopped_early
    assert np.isfinite(error.solution.u).all()

    problem = kdv.Problem(np.sin, CIRCLE, forcing=lambda x, t: np.cos(x - t))
    error = caught(kdv.ToleranceError, lambda: problem.solve(9, tolerance=1e-10, work_budget=6e6))
    assert error.obstacle == "WorkBudget" and "work_budget=" in str(error)
    assert error.solution.error_estimate == error.reached > 1e-10
    assert problem.solve(9, tolerance=1e-10, work_budget=error.budget_needed).t[-1] == 9

    scheme = kdv.schemes.LawsonRusanov(4)
    error = caught(kdv.UnstableStepError, lambda: kdv.solve(soliton, X, 1, scheme=scheme, step=1))
    assert (error.step, error.limit) == (1, 80 / 512 / 4) and "allow_unstable=True" in str(error)


class Mine(Exception):
    pass


@pytest.mark.parametrize(
    "options",
    [
        lambda f: {"forcing": f},
        lambda f: {"steady_forcing": f},
        lambda f: {"symbol": f},
        lambda f: {"dispersion_relation": f},
        lambda f: {"in_time": {"dispersion": f}},
        lambda f: {"in_space": {"nonlinearity": f}},
        lambda f: {"forcing": f, "domain": "line"},
        lambda f: {**WALLS, "left": f},
        lambda f: {**WALLS, "right_slope": f},
        lambda f: {"domain": "interval", "boundary": f},
    ],
)
def test_an_exception_in_a_function_comes_back_as_itself(options):
    mine, calls = Mine("no"), []

    def failing(*_):
        calls.append(1)
        raise mine

    with pytest.raises(Mine) as caught:
        kdv.solve(soliton, X, 1, **options(failing))
    assert caught.value is mine and len(calls) == 1 and caught.traceback[-1].name == "failing"


def test_it_has_the_frames_before_it():
    def forcing(x, t):
        return 0 * x if t < 0.55 else 1 / 0

    with pytest.raises(ZeroDivisionError) as caught:
        kdv.solve(soliton, X, 1, frames=10, forcing=forcing, scheme="Etdrk4", step=0.01)
    assert caught.value.solution.t[-1] == 0.5
    assert abs(caught.value.solution.u[-1] - soliton(X, 0.5)).max() < 1e-6


def test_diagnostics_are_warnings_at_the_callers_line():
    with pytest.warns(kdv.Diagnostic) as caught:
        solution = kdv.solve(soliton, X, 2, scheme="Etdrk4", step=2)
    assert [w.message for w in caught] == list(solution.diagnostics)
    assert {w.filename for w in caught} == {__file__} and "warning: " in repr(solution)
    kinds = [sign.kind for sign in pickle.loads(pickle.dumps(solution)).diagnostics]
    assert "InvariantDrift" in kinds


@pytest.mark.parametrize(
    "options",
    [
        ENDLESS,
        {"until": 1e7, "work_budget": 1e15},
        {"until": 1e4, "work_budget": 1e15, "domain": "line"},
        {"until": 1e5, "work_budget": 1e15, **WALLS, "left": (TIDE, np.sin(TIDE) ** 3)},
    ],
)
def test_ctrl_c_stops_a_run_while_another_thread_runs(options):
    # The timer needs the GIL, so the run would never end if it held that.
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        kdv.solve(lambda x: soliton(x) + soliton(2 * x), X, **options)
    assert options is not ENDLESS or caught.value.solution.stopped_early


def test_progress_is_reported_and_can_end_the_run(capsys):
    fractions = []

    def report(fraction):
        fractions.append(fraction)
        if len(fractions) == 2:
            raise Mine

    with pytest.raises(Mine):
        kdv.solve(soliton, X, progress=report, **ENDLESS)
    assert 0 < fractions[0] < fractions[1] < 1

    def slow(x, t):
        time.sleep(0.01)
        return 0

    kdv.solve(soliton, X, 0.1, frames=10, scheme="Etdrk4", step=0.01, forcing=slow, progress=True)
    bar = capsys.readouterr().err
    assert re.search(r"\rkdv \[#+ *\] +\d+%", bar) and bar.endswith(" \r")


def test_problems_and_solutions_pickle():
    wave = kdv.exact.Soliton(0.5)
    for problem in [
        kdv.Problem(
            soliton(X), X, equation=kdv.Equation.whitham(), in_time={"nonlinearity": np.cos}
        ),
        kdv.Problem(wave, X, domain="line", equation=kdv.Equation(viscosity=0.1)),
        kdv.Problem(wave, X, domain="interval", boundary=wave),
        kdv.Problem(wave, X, equation=kdv.Equation.benjamin_ono()),
    ]:
        solution = pickle.loads(pickle.dumps(problem)).solve(0.1)
        copy = pickle.loads(pickle.dumps(solution))
        assert np.array_equal(copy.u, problem.solve(0.1).u) and repr(copy) == repr(solution)


def test_a_pickled_solution_asks_for_the_lambda_that_it_left_behind():
    terms = {"in_time": {"dispersion": lambda t: 1, "nonlinearity": np.cos}}
    copy = pickle.loads(pickle.dumps(kdv.solve(soliton, X, 0.1, **terms)))
    assert copy.equation.in_time["nonlinearity"] is np.cos
    with pytest.raises(kdv.InputError, match=re.escape('give in_time["dispersion"] again')):
        kdv.solve(copy.u[-1], copy.x, 1, equation=copy.equation)


def threaded_work():
    x = np.linspace(-40, 40, 2**15, endpoint=False)
    large = kdv.solve(soliton, x, 0.01, scheme="Etdrk4", step=0.001)
    return large.u.sum(), kdv.solve_many([soliton(X)] * 4, X, 1).u.sum()


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
def test_a_forked_process_does_not_wait_for_threads_that_it_lacks():
    expected = threaded_work()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(threaded_work).get(timeout=120) == expected


def test_only_numpy_is_needed():
    program = """if True:
        import sys
        sys.modules.update(xarray=None, matplotlib=None)
        import kdv
        solution = kdv.solve([0, 0, 0, 0], [0, 1, 2, 3], 1, endpoint=False)
        for method in solution.to_xarray, solution.plot:
            try:
                method()
            except ImportError as error:
                print(error)
    """
    said = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert "pip install xarray" in said and "pip install matplotlib" in said
