"""Masks, paths, keywords, and functions that cannot take the solver's points."""

import collections
import inspect
import math
import re

import numpy as np
import pytest
from support import CIRCLE, X, soliton

import kdv

WAVE = np.sin(CIRCLE)
MASKED = np.ma.array(WAVE, mask=CIRCLE == 0)


class Variable:
    """Like a variable of netCDF4, it is no array but turns into a masked one."""

    def __init__(self, values):
        self.values = values

    def __array__(self, dtype=None, copy=None):
        return self.values


@pytest.mark.parametrize("hidden", [MASKED, Variable(MASKED), list(MASKED)])
@pytest.mark.parametrize(
    "call",
    [
        lambda u: kdv.solve(u, CIRCLE, 1),
        lambda u: kdv.solve(WAVE, u, 1),
        lambda u: kdv.solve(lambda x: u, CIRCLE, 1),
        lambda u: kdv.solve(WAVE, CIRCLE, 1, symbol=lambda k: u),
        lambda u: kdv.solve(WAVE, CIRCLE, 1, domain="interval", left=(CIRCLE, u), right=0),
        lambda u: kdv.solve_many([WAVE, u], CIRCLE, 1),
        lambda u: kdv.solve_many(collections.deque([u]), CIRCLE, 1),
        lambda u: kdv.scattering.on_circle(u, CIRCLE),
        lambda u: kdv.exact.Soliton(1)([[u]]),
    ],
)
def test_a_masked_value_is_never_used(call, hidden):
    with pytest.raises(kdv.InputError, match="masked"):
        call(hidden)


def test_nor_is_a_masked_number_but_an_empty_mask_is_harmless():
    for options in {"frames": np.ma.array(3, mask=True)}, {"viscosity": np.ma.masked}:
        with pytest.raises(kdv.InputError, match="masked"):
            kdv.solve(WAVE, CIRCLE, 1, **options)
    whole = np.ma.array(WAVE, mask=False)
    assert (kdv.solve_many([whole, Variable(whole)], CIRCLE, 0.1).u[:, 0] == WAVE).all()


def test_a_batch_is_solved_from_the_data_as_they_were():
    data = np.tile(WAVE, (3, 1))

    def forcing(x, t):
        data[:] = 0
        return 1

    assert (kdv.solve_many(data, CIRCLE, 0.01, forcing=forcing, workers=1).u[:, 0] == WAVE).all()


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, str(tmp_path / "home"))
    solution = kdv.solve(WAVE, CIRCLE, 0.1)
    solution.save("~/run.npz")
    kdv.load("~/run.npz").animate("~/run.gif")
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["home", "run.gif", "run.npz"]


@pytest.mark.parametrize("function", [kdv.solve, kdv.solve_many, kdv.Problem, kdv.Stability])
def test_a_signature_names_the_keywords_and_no_types(function):
    text = str(inspect.signature(function))
    assert "nonlinearity=1.0" in text and ":" not in text and "**" not in text


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: kdv.Problem(WAVE, CIRCLE, tolerance=1e-3), ".solve(tolerance=...)"),
        (lambda: kdv.Problem(WAVE, CIRCLE, rtol=1e-3), ".solve(tolerance=...)"),
        (lambda: kdv.Problem(WAVE, CIRCLE).solve(1, viscosity=1), "Problem(u0, x, viscosity=...)"),
        (lambda: kdv.solve(WAVE, CIRCLE, t_span=(0, 1)), "until=, and any start but 0 as start="),
        (lambda: kdv.solve(WAVE, CIRCLE, t_eval=[1]), "did you mean frames?"),
        (lambda: kdv.solve_many([WAVE], CIRCLE, 1, times=[1]), "did you mean frames?"),
        (lambda: kdv.solve(WAVE, CIRCLE, 1, atol=1e-3), "tolerance? It is relative"),
        (lambda: kdv.solve(math.sin, CIRCLE, 1), "u0 is called with an array"),
        (lambda: kdv.solve(WAVE, CIRCLE, 1, forcing=lambda x, t: math.sin(x)), "np.vectorize"),
    ],
)
def test_a_mistaken_keyword_or_function_gets_advice(call, words):
    with pytest.raises(TypeError, match=re.escape(words)):
        call()


def interpolant(x, t=0):
    """Like SciPy's interp1d, it refuses to extrapolate."""
    if x.min() < X[0] or x.max() > X[-1]:
        raise ValueError("out of range")
    return soliton(x)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"viscosity": -1}, "to symbol="),
        ({"u0": lambda x: 1 if x > 0 else 0}, "np.where"),
        (
            {"u0": interpolant, "domain": "line"},
            r"u0 fails outside.*out of range.*thousand windows",
        ),
        ({"forcing": interpolant, "domain": "line"}, "forcing fails outside.*thousand windows"),
        ({"steady_forcing": interpolant}, "make the function periodic"),
    ],
)
def test_a_refusal_names_its_cause(options, words):
    with pytest.raises(kdv.InputError, match=words):
        kdv.solve(**{"u0": soliton, "x": X, "until": 1} | options)


def test_a_function_that_fails_everywhere_is_not_blamed_on_the_window():
    with pytest.raises(ValueError, match=r"^invalid literal"):
        kdv.solve(soliton, X, 1, domain="line", forcing=lambda x, t: int("one"))
