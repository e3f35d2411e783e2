"""Going on from a result: as it is, copied, pickled or saved."""

import copy
import pickle
import re

import numpy as np
import pytest
from support import CIRCLE, soliton

import kdv

WINDOW = np.linspace(-20, 20, 161)
PADDLE = {"domain": "interval", "left": lambda t: 0.1 * np.sin(t - 1) ** 4, "right": 0}


def pickled(result):
    return pickle.loads(pickle.dumps(result))


@pytest.mark.parametrize(
    ("u0", "x", "options"),
    [
        (np.sin, CIRCLE, {"forcing": lambda x, t: np.cos(x - t)}),
        (0 * WINDOW, WINDOW, PADDLE),
        # This soliton is outside the window until the last part of the run.
        (lambda x: soliton(x + 30), WINDOW, {"domain": "line", "advection": 5}),
        (soliton(2 * WINDOW), WINDOW, {"domain": "line", "in_time": {"nonlinearity": np.cos}}),
    ],
)
def test_a_run_in_parts_is_the_whole_run(u0, x, options):
    whole = kdv.solve(u0, x, 4, start=1, tolerance=1e-5, **options)
    part = kdv.solve(u0, x, 1.5, start=1, tolerance=1e-5, **options)
    for until in 2, 4:
        problem = copy.copy(part).continuation()
        before, part = part, problem.solve(until, tolerance=1e-5)
        assert (part.t[0], problem.domain) == (before.t[-1], whole.domain)
        assert np.array_equal(part.u[0], before.u[-1]) and np.array_equal(part.x, whole.x)
    assert abs(part.u[-1] - whole.u[-1]).max() < 1e-4 * abs(whole.u).max()


def test_a_continuation_keeps_its_start_through_a_batch_a_file_and_a_pickle(tmp_path):
    member = kdv.solve_many([np.sin(CIRCLE)], CIRCLE, 1)[0]
    member.save(tmp_path / "run.npz")
    expected = member.continuation().solve(2, start=1)
    for result in pickled(member), kdv.load(tmp_path / "run.npz", last=True):
        problem = pickled(result.continuation())
        assert np.array_equal(problem.solve(2).u, expected.u)
    with pytest.raises(kdv.InputError, match=r"continues a run from t = 1\.0"):
        problem.solve(2, start=0)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"domain": "line"}, 'domain="line", equation=run.equation)'),
        (PADDLE, 'domain="interval", equation=run.equation, left=..., right=...)'),
        ({"endpoint": True, "in_time": {"dispersion": lambda t: 1}}, "in_time=...)"),
    ],
)
def test_what_was_not_kept_is_asked_for(tmp_path, options, words):
    run = kdv.solve(lambda x: soliton(2 * x), WINDOW, 1.01, start=1, tolerance=1e-3, **options)
    run.save(tmp_path / "run.npz")
    for result in pickled(run), kdv.load(tmp_path / "run.npz"):
        with pytest.raises(kdv.InputError, match=re.escape(words)):
            result.continuation()


def test_a_saved_dispersion_relation_serves_its_own_grid(tmp_path):
    run = kdv.solve(np.sin, CIRCLE, 0.1, equation=kdv.Equation.benjamin_ono())
    run.save(tmp_path / "run.npz")
    problem = kdv.load(tmp_path / "run.npz").continuation()
    more = problem.solve(0.2, scheme="Etdrk4", step=1e-3)
    assert abs(more.u - run.continuation().solve(0.2).u).max() < 1e-5
    with pytest.raises(kdv.InputError, match=r"only at the wavenumbers.*benjamin_ono"):
        problem.solve(5, tolerance=1e-12)


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, pickled])
def test_a_result_with_lambdas_is_saved_alike_after_any_copy(tmp_path, duplicate):
    terms = {"dispersion_relation": lambda k: -(k**2), "forcing": lambda x, t: 1}
    batch = kdv.solve_many([np.sin(CIRCLE)], CIRCLE, 0.1, **terms)
    batch[0].save(tmp_path / "first.csv")
    for twin in duplicate(batch)[0], duplicate(batch[0]):
        twin.save(tmp_path / "twin.csv")
        assert (tmp_path / "twin.csv").read_text() == (tmp_path / "first.csv").read_text()
        assert np.array_equal(twin.invariants(), batch[0].invariants())
        assert (twin.equation == batch[0].equation) == (duplicate is not pickled)
