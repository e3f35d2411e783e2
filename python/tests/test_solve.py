"""Results, against formulas that are written out here."""

import tracemalloc
import warnings

import numpy as np
import pytest
from support import CIRCLE, X, error, soliton

import kdv
from kdv import schemes


def test_a_soliton_is_within_its_estimate_and_its_tolerance():
    solution = kdv.solve(soliton(X), X, until=2.0, tolerance=1e-8, frames=4)
    assert solution.u.shape == (5, 512) and solution.u.dtype == np.float64
    assert solution.t.tolist() == [0, 0.5, 1, 1.5, 2] and np.array_equal(solution.x, X)
    assert error(solution, soliton) < max(solution.error_estimate, 1e-13) < 1e-8
    for part in "u_t + u u_x + u_xxx = 0", "512 points on [-40, 40)", "5 frames", "estimated":
        assert part in repr(solution)
    mass, momentum, energy = solution.invariants()
    assert np.allclose([mass, momentum, energy], [[12], [12], [-7.2]], rtol=1e-8)


def test_frames_at_chosen_times_from_a_later_start():
    solution = kdv.solve(soliton(X, 1), X, until=3, start=1, frames=[1.25, 2.5])
    assert solution.t.tolist() == [1, 1.25, 2.5, 3] and error(solution, soliton) < 1e-6


@pytest.mark.parametrize(
    "convert",
    [
        list,
        tuple,
        lambda a: np.repeat(a, 3)[::3],
        lambda a: a[::-1].copy()[::-1],
        lambda a: a.astype(">f8"),
        lambda a: a.astype(np.longdouble),
        lambda a: np.frombuffer(b"\0" + a.tobytes(), offset=1),
        np.ma.masked_invalid,
    ],
)
def test_any_layout_gives_the_same_bits(convert):
    expected = kdv.solve(soliton(X), X, 1)
    assert np.array_equal(kdv.solve(convert(soliton(X)), convert(X), 1).u, expected.u)


@pytest.mark.parametrize("points", [300, 1024])
def test_float32_gets_the_exact_grid_and_the_tolerance(points):
    x = np.linspace(-30, 30, points, endpoint=False)
    solution = kdv.solve(soliton(x).astype("f4"), x.astype("f4"), 2, tolerance=1e-8)
    assert abs(solution.x - x).max() < 1e-13 and error(solution, soliton) < 1e-7


def test_the_frames_are_not_copied():
    tracemalloc.start()  # It sees what NumPy allocates, and not what Rust does.
    solution = kdv.solve(soliton(X), X, 1, frames=2000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < solution.u.nbytes / 20 and not solution.u.flags.owndata
    assert solution.u.flags.writeable and np.shares_memory(solution.to_xarray().values, solution.u)


@pytest.mark.parametrize(
    ("datum", "right"), [(np.sin, 2 * np.pi), (np.cos, 2 * np.pi), (lambda x: soliton(x - 40), 80)]
)
@pytest.mark.parametrize("rows", [256, 257, 300])
def test_linspace_with_its_endpoint_is_the_same_problem_and_says_so(datum, right, rows):
    x = np.linspace(0, right, rows)
    with pytest.warns(kdv.Diagnostic, match="right end.*endpoint=True") as caught:
        solution = kdv.solve(datum(x), x, 0.5)
    assert caught[0].filename == __file__
    assert np.array_equal(solution.u, kdv.solve(datum(x[:-1]), x[:-1], 0.5).u)
    assert np.array_equal(solution.u, kdv.solve(datum(x), x, 0.5, endpoint=True).u)


def test_an_endpoint_that_cannot_be_told_is_asked_for():
    x = np.linspace(0.37, 17.1234567, 64)
    with pytest.raises(kdv.InputError, match="endpoint=False or endpoint=True"):
        kdv.solve(np.ones(64), x, 1)
    assert len(kdv.solve(np.ones(64), x, 1, endpoint=False).x) == 64


@pytest.mark.parametrize("domain", ["periodic", "line"])
def test_a_decreasing_x_is_reversed_with_a_warning(domain):
    with pytest.warns(kdv.Diagnostic, match="reversed"):
        solution = kdv.solve(soliton(X, 1)[::-1], X[::-1], 2, start=1, domain=domain)
    assert solution.x[0] == -40 and error(solution, soliton) < 1e-6


@pytest.mark.parametrize(
    ("terms", "rate"),
    [
        ({"advection": 2, "dispersion": 0.5}, -6j + 13.5j),
        ({"fifth_order": 0.1, "viscosity": 0.2, "damping": 0.3}, 27j - 24.3j - 1.8 - 0.3),
        ({"rotation": 2}, 27j - 2j / 3),
        ({"dispersion_relation": lambda k: k**2}, 27j - 9j),
        ({"symbol": lambda k: 1j * k - 0.1 * k**2}, 27j + 3j - 0.9),
        ({"equation": kdv.Equation.benjamin_ono()}, 9j),
        ({"equation": kdv.Equation.fractional(0.5)}, 3j * 3**0.5),
        ({"equation": kdv.Equation.whitham()}, -1j * (3 * np.tanh(3)) ** 0.5),
        ({"in_time": {"dispersion": lambda t: 1 + t}}, 27j * 1.5),
        ({"damping": 1, "in_space": {"damping": lambda x: 2}}, 27j - 2),
    ],
)
def test_each_linear_term_turns_a_wave_as_it_should(terms, rate):
    solution = kdv.solve(np.cos(3 * CIRCLE), CIRCLE, 1, tolerance=1e-9, nonlinearity=0, **terms)
    assert abs(solution.u[-1] - np.exp(3j * CIRCLE + rate).real).max() < 1e-8


def test_the_cubic_term_carries_its_soliton():
    def exact(x, t):
        return 6**0.5 / np.cosh(x - t)

    assert error(kdv.solve(exact(X, 0), X, 1, nonlinearity=0, cubic=1), exact) < 1e-6


def test_functions_are_called_with_whole_arrays():
    sizes = {"forcing": [], "steady_forcing": [], "symbol": [], "u0": []}

    def counted(name, function):
        def call(x, *t):
            sizes[name].append(x.size)
            return function(x, *t)

        return call

    # u = sin(x − t) and u = sin x solve the forced equations.
    forcing = counted("forcing", lambda x, t: (np.sin(x - t) - 2) * np.cos(x - t))
    solution = kdv.solve(np.sin, CIRCLE, 1, forcing=forcing)
    assert error(solution, lambda x, t: np.sin(x - t)) < 1e-6
    steady = counted("steady_forcing", lambda x: (np.sin(x) - 1) * np.cos(x))
    solution = kdv.solve(np.sin, CIRCLE, 1, steady_forcing=steady)
    assert error(solution, lambda x, t: np.sin(x + 0 * t)) < 1e-6
    kdv.solve(soliton, X, 1, symbol=counted("symbol", lambda k: -1e-3 * k**2))
    kdv.solve(counted("u0", soliton), X, 1, domain="line")
    # Only the probes between the samples of a scan come a few at a time.
    for name in "forcing", "steady_forcing", "u0":
        assert min(sizes[name]) > 1 and np.median(sizes[name]) >= 64
    # A symbol is also probed at single points far beyond the grid, for growth without bound.
    assert sizes["symbol"][0] == 257 and len(sizes["symbol"]) < 100


def test_a_soliton_leaves_a_window_on_the_line():
    x = np.linspace(-10, 10, 201)
    solution = kdv.solve(soliton, x, 30, frames=6, domain="line", tolerance=1e-8)
    assert np.allclose(solution.x, x, rtol=0, atol=1e-14) and error(solution, soliton) < 1e-8
    layer = kdv.Layer(pads=(30, 40), width=40, strength=10)
    solution = kdv.solve(soliton, x, 5, domain="line", scheme="Etdrk4", step=0.005, layer=layer)
    assert error(solution, soliton) < 1e-7


def test_each_kind_of_end_lets_a_soliton_through():
    x, times = np.linspace(-4, 6, 101), np.linspace(0, 3, 301)
    exact_right = {
        "right": lambda t: soliton(6, t),
        "right_slope": lambda t: -soliton(6, t) * np.tanh((6 - t) / 2),
    }
    for ends in [
        {"boundary": soliton},
        {"left": lambda t: soliton(-4, t), **exact_right},
        {"left": (times, soliton(-4, times)), **exact_right},
    ]:
        assert error(kdv.solve(soliton, x, 3, domain="interval", **ends), soliton) < 1e-6
    x = np.linspace(-40, 40, 401)
    solution = kdv.solve(soliton(x), x, 45, frames=9, domain="interval", left=0, right="open")
    assert error(solution, soliton) < 1e-6


def test_a_boundary_is_read_once_a_step():
    calls, x = [], np.linspace(-4, 6, 101)
    options = {"domain": "interval", "scheme": "EulerBox", "step": 1e-4}
    solution = kdv.solve(
        soliton, x, 0.1, boundary=lambda *a: calls.append(1) or soliton(*a), **options
    )
    assert error(solution, soliton) < 1e-3 and len(calls) < 2 * solution.steps


@pytest.mark.parametrize(
    ("scheme", "name", "bound"),
    [
        ("etdrk4", "Etdrk4", 1e-10),
        (schemes.Etdrk4(dealiased=True), "dealiased", 1e-8),
        (schemes.ExponentialAdams(4, comoving=True), "order 4, comoving", 1e-10),
        (schemes.ExponentialAdams(undamped=True), "undamped", 1e-10),
        (schemes.LawsonRusanov(4), "LawsonRusanov(c = 4)", 0.05),
        ("lawson-rusanov", "from the data", 0.1),
        (schemes.ThetaRusanov(0.5, 4), "θ = 0.5, c = 4", 0.05),
        (schemes.ThetaRusanov, "running", 0.05),
        (schemes.LaxFriedrichs(), "Lax", 0.7),
        (schemes.HofmanovaSchratz(1), "HofmanovaSchratz(order 1)", 1e-3),
        ("HofmanovaSchratz", "HofmanovaSchratz(order 2)", 1e-6),
        (schemes.WuZhao(1), "WuZhao(order 1)", 1e-3),
        ("wu_zhao", "WuZhao(order 2)", 1e-6),
        ("LiWu", "LiWu", 1e-6),
        ("MaierhoferSchratz", "MaierhoferSchratz", 1e-6),
        (schemes.ZabuskyKruskal(second_order_start=True), "ZabuskyKruskal(", 1e-3),
        ("EulerBox", "EulerBox", 2e-3),
        ("WangWangHu", "WangWangHu", 2e-3),
    ],
)
def test_every_scheme_follows_a_soliton(scheme, name, bound):
    with warnings.catch_warnings(action="ignore", category=kdv.Diagnostic):
        solution = kdv.solve(soliton, X, 0.2, scheme=scheme, step=5e-4)
    assert name in solution.scheme and solution.error_estimate is None and solution.steps == 400
    assert error(solution, soliton) < bound


def test_spectral_elements_run_on_an_interval():
    scheme, x = schemes.SpectralElements(64), np.linspace(-4, 6, 101)
    solution = kdv.solve(
        soliton, x, 1, domain="interval", boundary=soliton, scheme=scheme, step=0.02
    )
    assert error(solution, soliton) < 1e-8


def test_denoising_removes_most_of_the_noise():
    noisy = soliton(X) + 1e-3 * np.random.default_rng(1).normal(size=X.size)
    problem = kdv.Problem(noisy, X, denoise=True)
    assert np.std(problem.u0 - soliton(X)) < 6e-4
    solution = kdv.solve(noisy, X, 0.1, denoise=True)
    assert np.array_equal(solution.u[0], problem.u0) and "denoising" in repr(solution)


def test_a_problem_keeps_its_own_copy():
    u0 = soliton(X)
    problem = kdv.Problem(u0, X, nonlinearity=1)
    u0[:] = problem.u0[:] = problem.solve(1).x[:] = 0
    assert error(problem.solve(1), soliton) < 1e-6 and "512 points" in repr(problem)
