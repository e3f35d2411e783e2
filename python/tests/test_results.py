"""Files, pictures, exact solutions, scattering and stability."""

import os
import pickle
import signal
import threading
import time
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image
from support import CHECKOUT, CIRCLE, X, error, soliton

import kdv


@pytest.fixture(scope="module")
def solution():
    return kdv.solve(soliton, X, 10, frames=10)


@pytest.mark.parametrize("suffix", ["npz", "csv"])
@pytest.mark.parametrize(
    "options",
    [
        {"equation": kdv.Equation.benjamin_ono(), "viscosity": 0.1},
        {"domain": "line", "damping": 0.1, "in_time": {"damping": np.cos}},
        {"domain": "interval", "left": 0, "right": 0},
    ],
)
def test_a_saved_run_comes_back_whole(tmp_path, suffix, options):
    solution, path = kdv.solve(soliton, X, 0.5, frames=2, **options), tmp_path / f"a/run.{suffix}"
    solution.save(path)
    kdv.load(path).save(path)
    copy = kdv.load(str(path))
    assert all(np.array_equal(getattr(copy, a), getattr(solution, a)) for a in "xtu")
    assert (str(copy.equation), copy.domain) == (str(solution.equation), solution.domain)
    assert (copy.steps, copy.error_estimate) == (solution.steps, solution.error_estimate)
    assert np.array_equal(copy.invariants(), solution.invariants())
    assert np.array_equal(kdv.load(path, last=True).u, solution.u[-1:])


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("suffix", ["npz", "csv", "kdv"])
def test_the_files_of_each_release_open(version, suffix):
    path = CHECKOUT / f"tests/data/version_{version}.{suffix}"
    assert np.array_equal(kdv.load(path).u, np.load(path.with_suffix(".npz"))["u"])


def test_a_loaded_run_goes_on_once_its_function_is_given_again(tmp_path):
    def forcing(x, t):
        return (np.sin(x - t) - 2) * np.cos(x - t)

    kdv.solve(np.sin, CIRCLE, 1, forcing=forcing).save(tmp_path / "run.npz")
    saved = kdv.load(tmp_path / "run.npz")
    more = {"u0": saved.u[-1], "x": saved.x, "start": 1, "until": 2, "equation": saved.equation}
    with pytest.raises(kdv.InputError, match="give forcing again"):
        kdv.solve(**more)
    assert error(kdv.solve(**more, forcing=forcing), lambda x, t: np.sin(x - t)) < 2e-6


def test_bad_files_raise_what_python_would(tmp_path, solution):
    with pytest.raises(FileNotFoundError, match=r"missing\.npz"):
        kdv.load(tmp_path / "missing.npz")
    np.savez(tmp_path / "other.npz", u=X)
    with pytest.raises(kdv.InputError, match="not a saved solution"):
        kdv.load(tmp_path / "other.npz")
    with pytest.raises(kdv.InputError, match=r"\.npz or \.csv"):
        solution.save(tmp_path / "run.mat")


def test_xarray_has_the_coordinates(solution):
    array = solution.to_xarray()
    assert array.sel(t=5.0).idxmax("x") == 5 and array.error_estimate == solution.error_estimate


@pytest.mark.parametrize("kind", ["profiles", "space_time", "waterfall", "spectrum", "drift"])
def test_a_plot_goes_on_the_given_axes(tmp_path, solution, kind):
    ax = Figure().subplots()
    assert solution.plot(kind, ax=ax) is ax and ax.get_xlabel() and ax.get_ylabel()
    assert ax.lines or ax.images
    assert kind != "profiles" or np.array_equal(ax.lines[-1].get_ydata(), solution.u[-1])
    ax.figure.savefig(tmp_path / "plot.png")


def test_space_time_shows_only_stored_frames_and_says_if_they_are_few(solution):
    def rows(run):
        return run.plot("space_time", Figure().subplots()).images[0].get_array()

    assert {row.tobytes() for row in rows(solution)} == {frame.tobytes() for frame in solution.u}
    with pytest.warns(kdv.Diagnostic, match="has 2 frames"):
        few = rows(replace(solution, t=solution.t[::10], u=solution.u[::10]))
    assert few.mask[30:-30].all() and np.array_equal(few[[0, -1]], solution.u[::10])


def test_titles_stay_over_their_own_axes(solution):
    long = replace(solution, equation=kdv.Equation(viscosity=0.1, cubic=0.2, fifth_order=0.3))
    axes = Figure(figsize=(9, 3)).subplots(1, 3)
    titles = [long.plot(ax=ax).title.get_window_extent() for ax in axes]
    assert titles[0].x1 < titles[1].x0 and titles[1].x1 < titles[2].x0


def test_a_glyph_that_the_font_lacks_is_named(tmp_path, solution):
    with pytest.warns(kdv.Diagnostic, match="lacks '孤波'"):
        solution.animate(tmp_path / "run.gif", seconds=0.1, title="孤波 at β = 1, ∂ₓu")


@pytest.mark.parametrize("name", ["run.csv", "run.npz"])
def test_ctrl_c_stops_a_save_and_leaves_the_old_file(tmp_path, solution, name):
    def relation(k):
        # The header asks for it, so the signal comes once the new file is begun.
        signal.raise_signal(signal.SIGINT)
        return k

    path = tmp_path / name
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        replace(solution, equation=kdv.Equation(dispersion_relation=relation)).save(path)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="it needs a named pipe")
def test_ctrl_c_does_not_wait_for_the_last_frame(tmp_path, solution):
    path, sizes = tmp_path / "run.csv", []
    os.mkfifo(path)

    def read():
        with path.open("rb") as pipe:
            pipe.read(1)
            signal.raise_signal(signal.SIGINT)
            time.sleep(0.2)  # The writer waits for the pipe, and is then due to look for signals.
            sizes.append(pipe.read().count(b"\n"))

    reader = threading.Thread(target=read)
    reader.start()
    with pytest.raises(KeyboardInterrupt):
        replace(solution, t=np.arange(1100.0), u=np.tile(solution.u, (100, 1))).save(path)
    reader.join()
    assert sizes[0] < 100 * len(X)


def test_an_animation_has_every_frame(tmp_path, solution):
    solution.animate(tmp_path / "new/run.gif", seconds=2, title="A soliton")
    with Image.open(tmp_path / "new/run.gif") as film:
        assert (film.n_frames, film.info["loop"]) == (11, 0)
    with pytest.raises(kdv.InputError, match=r"\.gif"):
        solution.animate(tmp_path / "run.mp4")


def test_exact_solutions_match_their_formulas_and_the_solver():
    wave, t = kdv.exact.Soliton(0.5), np.array([[0], [2.5]])
    assert np.allclose(wave(X, t), soliton(X, t)) and (wave.height, wave.speed) == (3, 1)
    assert np.allclose(kdv.exact.LinearWave(2)(X, t), np.sin(2 * X + 8 * t))
    equation = kdv.Equation(nonlinearity=6, advection=0.5)
    for exact, x in [
        (kdv.exact.MultiSoliton([(1, -9), (0.6, -3)], equation=equation), X),
        (kdv.exact.MultiSoliton.gas(3, (0.6, 1), (-9, 0), seed=1, equation=equation), X),
        (kdv.exact.CnoidalWave(0.9, 2 * np.pi, position=1, trough=-0.2, equation=equation), CIRCLE),
    ]:
        assert pickle.loads(pickle.dumps(exact)) == exact
        assert error(kdv.solve(exact, x, 2, equation=equation), exact) < 1e-6
    with pytest.raises(kdv.InputError, match="wavenumber"):
        kdv.exact.Soliton(-1)
    with pytest.raises(kdv.InputError, match="t has inf"):
        wave(X, np.inf)


@pytest.mark.parametrize("mode", range(1, 7))
def test_a_function_of_k_may_be_asked_for_any_mode_first(mode):
    k = 2 * np.pi * mode
    for terms in {"dispersion_relation": np.sqrt}, {"symbol": lambda k: -1j * np.sqrt(k)}:
        equation = kdv.Equation(nonlinearity=0, dispersion=0, **terms)
        assert np.allclose(kdv.exact.LinearWave(k, equation=equation)(X, 1), np.sin(k * X - k**0.5))


def test_scattering_finds_the_known_solitons_and_reflection():
    x, depth = np.linspace(-20, 20, 600), 2.5
    found = kdv.scattering.on_line(depth * (depth + 1) / np.cosh(x) ** 2, x, nonlinearity=6)
    found = pickle.loads(pickle.dumps(found))
    assert np.allclose([s.wavenumber for s in found.solitons], [2.5, 1.5, 0.5], atol=1e-9)
    assert np.isclose(found.mass.total, 17.5) and np.isclose(found.mass.solitons, 18)
    k = np.array([0.1, 0.5])
    assert np.allclose(abs(found.radiation(k).reflection), 1 / np.cosh(np.pi * k), atol=1e-8)
    assert "12.5" in repr(found) and found.plot(Figure().subplots()).lines


def test_a_cnoidal_wave_has_one_open_gap():
    bands = kdv.scattering.on_circle(
        kdv.exact.CnoidalWave(0.995, 2 * np.pi)(CIRCLE), CIRCLE, modes=3
    )
    assert np.allclose(bands.moduli, [0.995, 0, 0], atol=1e-6) and len(bands.soliton_heights) == 1
    assert np.allclose(bands.discriminant(bands.edges[:3]), [1, -1, -1], atol=1e-6)
    assert bands.plot(Figure().subplots()).lines


def test_stability_gives_the_textbook_limits():
    leapfrog = kdv.Stability("ZabuskyKruskal", 0.1, dispersion=2)
    assert np.isclose(leapfrog.largest_step, 2 / 27**0.5 * 0.1**3 / 2)
    w = np.linspace(0, np.pi, 50)
    stable, unstable = (leapfrog.modes(w, share * leapfrog.largest_step) for share in (0.99, 1.01))
    assert stable.growth.max() < 1 + 1e-12 < unstable.growth.max()
    assert np.allclose(stable.exact_phase_velocity, -2 * (w / 0.1) ** 2, atol=1e-7)
    assert kdv.Stability(kdv.schemes.LawsonRusanov(4), 0.1, background=3).largest_step == 0.025
    assert leapfrog.plot(ax=Figure().subplots()).images
    with pytest.raises(kdv.InputError, match="no analysis"):
        kdv.Stability("Etdrk4", 0.1)
