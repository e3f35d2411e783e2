"""What a long or hopeless run says, and what its functions are charged."""

import io
import re
import sys

import numpy as np
import pytest

import kdv
from kdv import _progress

X = np.linspace(-30, 30, 256, endpoint=False)
SOLITON = 3 / np.cosh(X / 2) ** 2
NOISY = SOLITON + 0.03 * np.random.default_rng(0).standard_normal(256)


class Enough(BaseException):
    pass


class Terminal(io.StringIO):
    """Ends the run once it has shown the time that is left."""

    def isatty(self):
        return True

    def write(self, text):
        super().write(text)
        if "left" in text:
            raise Enough


class Notebook(Terminal):
    __module__ = "ipykernel.iostream"

    def isatty(self):
        return False


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(_progress, "_PATIENCE", 0.0)


@pytest.mark.parametrize("stream", [Terminal, Notebook])
def test_a_long_run_shows_the_time_left_and_a_quick_tolerance(impatient, monkeypatch, stream):
    monkeypatch.setattr(sys, "stderr", stream())
    with pytest.raises(Enough):
        kdv.solve(NOISY, X, 30, tolerance=1e-8, work_budget=1e12)
    said = sys.stderr.getvalue()
    assert re.search(r"kdv \[#* *\] +\d+% after \d+ s, about \d+ \w+ left", said)
    quick = float(re.search(r"rough.*tolerance=(\S+) would be quick", said)[1])
    with pytest.warns(kdv.Diagnostic):
        assert kdv.solve(NOISY, X, 30, tolerance=quick, progress=False).work < 2e8


def test_smooth_data_get_no_advice(impatient, monkeypatch):
    monkeypatch.setattr(sys, "stderr", Terminal())
    with pytest.raises(Enough):
        kdv.solve(2 * SOLITON, X, 1e5, work_budget=1e15)
    assert "rough" not in sys.stderr.getvalue()


@pytest.mark.parametrize(
    ("stream", "progress", "patience"),
    [(Terminal, False, 0.0), (io.StringIO, None, 0.0), (Terminal, None, 1e3)],
)
def test_a_run_is_silent_if_told_to_be_or_unwatched_or_short(
    monkeypatch, stream, progress, patience
):
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setattr(_progress, "_PATIENCE", patience)
    with _progress.Progress(progress) as report:
        if report is not None:
            report(0.5, 0.5, 1e-3)
    assert not sys.stderr.getvalue()


@pytest.mark.parametrize("budget", [1e4, 1e6, 1e7])
def test_the_budget_caps_the_calls_of_a_function(budget):
    calls = []

    def forcing(x, t):
        calls.append(t)
        return 0.1 * (abs(x) < 1) * np.cos(t)

    with pytest.raises(kdv.ToleranceError):
        kdv.solve(SOLITON, X, 1, forcing=forcing, work_budget=budget)
    assert len(calls) <= budget / 1000 + 20


def test_a_forcing_that_draws_new_numbers_is_refused_at_once():
    random = np.random.default_rng(0)
    with pytest.raises(kdv.ToleranceError, match="other values when it is called again") as caught:
        kdv.solve(SOLITON, X, 1, forcing=lambda x, t: 0.01 * random.standard_normal(len(x)))
    assert caught.value.obstacle == "RandomInput"


@pytest.mark.filterwarnings("ignore::kdv.Diagnostic")
def test_a_diagnostic_that_cannot_read_a_table_does_not_lose_the_run():
    x, step = np.arange(128) / 128, 0.0025
    kicks = 0.1 * np.random.default_rng(0).standard_normal(201)
    table = np.outer(kicks, np.sin(np.pi * x))
    forcings = (
        lambda z, t: table[int(t / step)],
        lambda z, t: kicks[int(t / step)] * np.sin(np.pi * z),
    )
    options = {"nonlinearity": -6, "dispersion": 0.1, "scheme": "Etdrk4", "step": step}
    runs = [kdv.solve(np.sin(2 * np.pi * x), x, 0.5, forcing=f, **options) for f in forcings]
    assert np.array_equal(runs[0].u, runs[1].u)


def test_a_solution_on_an_interval_prints_the_slope_that_was_assumed():
    x = np.linspace(0, 1, 21)
    solution = kdv.solve(0 * x, x, 0.1, domain="interval", left=0, right=0)
    assert "right end: u = 0, and u_x = 0, since no slope was given" in repr(solution)
