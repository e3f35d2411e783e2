"""Problems with imperfect inputs: kdv beside a plain solver, and the work of those that have none.

Run it as `python benches/peers/imperfect_inputs.py`. It needs NumPy, SciPy and kdv.
"""

import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import kdv
import numpy as np
from numpy.typing import NDArray
from scipy.fft import irfft, rfft
from scipy.integrate import solve_ivp
from scipy.sparse import diags

Array = NDArray[Any]
DEFAULT_BUDGET = 2e9


class Etdrk4:
    """The method of Cox and Matthews for u_t + u u_x + β u_xxx = source, with weights made once."""

    def __init__(
        self, points: int, length: float, step: float, beta: float = 1.0
    ) -> None:
        self.k = 2 * np.pi / length * np.append(np.arange(points // 2), 0)
        z = 1j * beta * step * self.k**3
        self.whole, self.half = np.exp(z), np.exp(z / 2)
        # The means over a circle avoid the cancellation near z = 0.
        r = z[:, None] + np.exp(2j * np.pi * (np.arange(32) + 0.5) / 32)
        e = np.exp(r)
        self.q, self.a, self.b, self.c = (
            step * weight.mean(axis=1)
            for weight in (
                (np.exp(r / 2) - 1) / r,
                (e * (r * r - 3 * r + 4) - r - 4) / r**3,
                2 * (e * (r - 2) + r + 2) / r**3,
                (e * (4 - r) - r * r - 3 * r - 4) / r**3,
            )
        )

    def advance(self, v: Array, steps: int, source: Callable[[Array], Any]) -> Array:
        """The modes `v` after some `steps`. The `source` takes values, and gives modes."""

        def rate(modes: Array) -> Any:
            u = irfft(modes)
            return source(u) - 0.5j * self.k * rfft(u * u)

        for _ in range(steps):
            first = rate(v)
            ahead = self.half * v + self.q * first
            second = rate(ahead)
            third = rate(self.half * v + self.q * second)
            fourth = rate(self.half * ahead + self.q * (2 * third - first))
            v = (
                self.whole * v
                + self.a * first
                + self.b * (second + third)
                + self.c * fourth
            )
        return v


@dataclass
class Race:
    """A plain solver, a finer run of it or an exact solution, and kdv at a tolerance."""

    name: str
    plain: Callable[[], Array]
    right: Array
    with_kdv: Callable[..., kdv.Solution]


def lorentzian() -> Race:
    def plain(points: int, steps: int) -> Array:
        x = (np.arange(points) - points // 2) / 8
        v = Etdrk4(points, points / 8, 1 / steps).advance(
            rfft(1 / (1 + x * x)), steps, lambda _: 0
        )
        u: Array = irfft(v)[points // 2 - 160 : points // 2 + 161]
        return u

    x = np.linspace(-20, 20, 321)
    solve = partial(kdv.solve, lambda x: 1 / (1 + x * x), x, 1, domain="line")
    return Race(
        "a tail of 1/x² on the line",
        partial(plain, 2**14, 800),
        plain(2**15, 1600),
        solve,
    )


def held_kicks() -> Race:
    x = np.linspace(0, 2 * np.pi, 64, endpoint=False)
    heights = np.random.default_rng(0).normal(size=(1001, 2))

    def kick(x: Array, index: int) -> Any:
        return heights[index, 0] * np.sin(x) + heights[index, 1] * np.cos(2 * x)

    def plain(steps: int) -> Array:
        method, v = Etdrk4(64, 2 * np.pi, 0.01 / steps, beta=0.1), rfft(0 * x)
        for index in range(1000):
            v = method.advance(v, steps, partial(lambda f, _: f, rfft(kick(x, index))))
        u: Array = irfft(v)
        return u

    def forcing(x: Array, t: float) -> Any:
        return kick(x, int(100 * t))

    solve = partial(kdv.solve, 0 * x, x, 10, dispersion=0.1, forcing=forcing)
    return Race("1000 held kicks", partial(plain, 1), plain(4), solve)


def ramp_sponge() -> Race:
    def sponge(x: Array) -> Any:
        return np.maximum(abs(x) - 30, 0) / 5

    def plain(points: int, steps: int) -> Array:
        x = np.linspace(-40, 40, points, endpoint=False)
        damping, method = sponge(x), Etdrk4(points, 80, 60 / steps)
        v = method.advance(
            rfft(3 / np.cosh(x / 2) ** 2), steps, lambda u: -rfft(damping * u)
        )
        u: Array = irfft(v)[:: points // 512]
        return u

    x = np.linspace(-40, 40, 512, endpoint=False)
    u0 = 3 / np.cosh(x / 2) ** 2
    solve = partial(kdv.solve, u0, x, 60, damping=1, in_space={"damping": sponge})
    return Race(
        "a sponge with kinks", partial(plain, 1024, 3000), plain(4096, 12000), solve
    )


def steady_shock() -> Race:
    x, viscosity, left = np.linspace(-1, 1, 401), 0.05, 1.001
    u0, h = -x + (left - 1) * (1 - x) / 2, x[1] - x[0]

    def rate(_: float, inner: Array) -> Any:
        u = np.r_[left, inner, -1]
        return viscosity * np.diff(u, 2) / h**2 - (u[2:] ** 2 - u[:-2] ** 2) / (4 * h)

    def plain() -> Array:
        band = diags([1.0, 1.0, 1.0], [-1, 0, 1], (399, 399))
        run = solve_ivp(
            rate, (0, 1e5), u0[1:-1], "BDF", rtol=1e-7, atol=1e-9, jac_sparsity=band
        )
        u: Array = np.r_[left, run.y[:, -1], -1]
        return u

    place = 1 - 2 * viscosity / left * np.arctanh(1 / left)
    exact = -left * np.tanh(left * (x - place) / (2 * viscosity))
    terms: dict[str, Any] = {"dispersion": 0, "viscosity": viscosity}
    solve = partial(
        kdv.solve, u0, x, 1e5, domain="interval", left=left, right=-1, **terms
    )
    return Race("Burgers to its steady shock", plain, exact, solve)


def others() -> Iterator[tuple[str, Callable[[], kdv.Solution]]]:
    """The problems that have no plain solver."""
    random, solve = np.random.default_rng(0), kdv.solve

    x = np.linspace(-150, 150, 512, endpoint=False)
    u0 = np.sin(np.pi * x / 30) - 3 / np.cosh(x / 2) ** 2
    seam: dict[str, Any] = {
        "forcing": lambda x, t: 0.1 * np.sin(0.02 * x) * np.cos(t / 10)
    }
    yield (
        "a forcing with a seam, 1e-3",
        partial(solve, u0, x, 40, dispersion=-1, tolerance=1e-3, **seam),
    )

    x = np.linspace(-20, 20, 321)
    step = partial(solve, lambda x: 1.0 * (x < 0), x, 5, domain="line", tolerance=1e-3)
    yield (
        "a step on the line, Burgers, 1e-3",
        partial(step, dispersion=0, viscosity=0.1),
    )
    yield "a step on the line, KdV, 1e-3", step

    def two(x: Array) -> Any:
        top = 3 + 4 * np.cosh(2 * x + 4) + np.cosh(4 * x + 32)
        return 12 * top / (3 * np.cosh(x + 14) + np.cosh(3 * x + 18)) ** 2

    yield (
        "two solitons that leave",
        partial(solve, two, x, 10.5, nonlinearity=6, domain="line"),
    )

    depth, speed, x = 4000, (9.81 * 4000) ** 0.5, np.linspace(-1e6, 7e6, 1601)
    sea: dict[str, Any] = {
        "advection": speed,
        "nonlinearity": 1.5 * speed / depth,
        "dispersion": speed * depth**2 / 6,
        "forcing": lambda x, t: (
            np.exp(-((x / 5e4) ** 2)) * np.sin(np.pi * t / 20) ** 2 / 10 * (t < 20)
        ),
    }
    yield (
        "an uplift of 20 s in 4 h",
        partial(solve, 0 * x, x, 4 * 3600, domain="line", **sea),
    )

    depth_of_flume, t = 0.218, 265.05 + 0.05 * np.arange(199)
    speed = (9.81 * depth_of_flume) ** 0.5
    noise = 1e-4 * random.standard_normal(199) * (abs(t - 270) < 4)
    record = 3.05e-4 * np.round(
        (0.054 / np.cosh(2.89 * (t - 270)) ** 2 + noise) / 3.05e-4
    )
    flume: dict[str, Any] = {
        "advection": 1 / speed,
        "nonlinearity": -1.5 / (depth_of_flume * speed),
        "dispersion": -(depth_of_flume**2) / (6 * speed**3),
    }
    gauge = partial(solve, record, t, 0.98, domain="line", **flume)
    yield "a rounded record on the line", gauge
    yield "the same, denoised", partial(gauge, denoise=True)

    x = np.linspace(0, 6, 800, endpoint=False)
    yield (
        "a pulse that is not periodic",
        partial(solve, 1875 / np.cosh(1.25 * (x - 3)) ** 2, x, 0.0156),
    )

    x = np.linspace(-300, 300, 8192, endpoint=False)
    heights = random.permutation(
        np.r_[random.uniform(2.3, 3, 15), -random.uniform(0.1, 3, 15)]
    )
    speeds, places = heights * (heights - 2), np.linspace(-290, 290, 30)
    phases = np.clip(speeds**0.5 * (x[:, None] - places), -600, 600)
    gas = (speeds / ((heights - 1) * np.cosh(phases) - 1)).sum(axis=1)
    yield (
        "a Gardner gas, 1e-2",
        partial(solve, gas, x, 200, nonlinearity=-6, cubic=6, tolerance=1e-2),
    )


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """The least processor time of three calls, and what they give."""
    times = []
    for _ in range(3):
        start, outcome = time.process_time(), work()
        times.append(time.process_time() - start)
    return min(times), outcome


def report(race: Race) -> None:
    """Time kdv at the loosest power of ten that errs no more than the plain solver."""

    def error(u: Array) -> float:
        return float(np.linalg.norm(u - race.right) / np.linalg.norm(race.right))

    plain_time, plain = timed(race.plain)
    for tolerance in 10.0 ** -np.arange(2, 12):
        own_time, solution = timed(partial(race.with_kdv, tolerance=tolerance))
        if error(solution.u[-1]) <= error(plain):
            break
    print(
        f"| {race.name} | {plain_time:.2f} s | {error(plain):.0e} | {tolerance:.0e} | "
        f"{own_time:.3f} s | {error(solution.u[-1]):.0e} | {plain_time / own_time:.1f} |"
    )


def outcome_of(solve: Callable[[], kdv.Solution]) -> tuple[str, float]:
    """What a call comes to, and its work."""
    try:
        return "solved", solve().work or np.nan
    except kdv.ToleranceError as error:
        return (
            f"refused: {error.obstacle}",
            error.solution and error.solution.work or np.nan,
        )


def main() -> None:
    warnings.simplefilter("ignore", kdv.Diagnostic)
    print("| Problem | Plain | Its error | Tolerance | kdv | Its error | Plain / kdv |")
    print("|---|---|---|---|---|---|---|")
    for race in (lorentzian, held_kicks, ramp_sponge, steady_shock):
        report(race())
    print("\n| Problem | Outcome | Time | Share of the budget |\n|---|---|---|---|")
    for name, solve in others():
        seconds, (outcome, work) = timed(partial(outcome_of, solve))
        print(
            f"| {name} | {outcome} | {seconds:.2f} s | {100 * work / DEFAULT_BUDGET:.1f} % |"
        )


if __name__ == "__main__":
    main()
