"""One problem, and one run of it."""

from collections.abc import Callable, Mapping
from typing import Any, Self, TypeAlias, Unpack

from numpy.typing import ArrayLike

from . import _native
from ._arguments import Array, real_array
from ._equation import Equation
from ._errors import InputError, raise_with, warn
from ._functions import OfArray
from ._keywords import takes
from ._nodes import describe
from ._progress import Progress
from ._run import Options, RunOptions, run_of
from ._setting import ProblemOptions, Setting, setting_of
from ._solution import Solution, solution_of

Datum: TypeAlias = ArrayLike | Callable[[Array], ArrayLike]


class Problem:
    """An equation, a domain and a datum, to solve more than once or to send to another process.

    It pickles if its functions do.

    Parameters
    ----------
    u0
        The values at `x`, or a function of an array. On the line a function is also read
        between and beyond the points. On an interval it is read between them, and beyond an open
        end the datum, the forcing and the factors keep the values that they have at that end.
    x
        Evenly spaced points. If they are rounded, the simplest grid that fits them is taken.
    domain
        "periodic", the default; "line", of which `x` is a window that waves leave for good; or
        "interval", from the first point to the last.
    endpoint
        Whether a periodic `x` ends with the right end of the period, as in `numpy.linspace`. That
        point is dropped. If you do not say, the data decide: you are warned if it is dropped, and
        asked if they cannot tell.
    denoise
        Remove the floor of noise from the spectrum of a periodic `u0`.
    left, right
        u at each end of an interval: a number, a function of t, a record `(times, levels)`, or
        "open" for an end through which waves leave.
    left_slope, right_slope
        u_x, as a number or a function of t, and 0 unless given. The equation takes it at the right
        end if the dispersion is positive, and at the left if it is negative.
    boundary
        In the place of those four, a function u(x, t) that holds at and near both ends.
    layer
        The `Layer` of a fixed-step scheme on the line.
    equation, **terms
        An `Equation`, and any of its keywords, such as `nonlinearity=6`.
    """

    _start: float | None = None
    """The time of the datum, which only a continuation has."""

    @takes(ProblemOptions)
    def __init__(self, u0: Datum, x: ArrayLike, **options: Unpack[ProblemOptions]) -> None:
        self._state(u0, x, options)
        self._check(options)

    @classmethod
    def _continuing(cls, setting: Setting, x: Array, u0: Array, start: float) -> Self:
        problem = cls.__new__(cls)
        vars(problem).update(_setting=setting, _x=x, _u0=u0, _notes=(), _start=start)
        problem._check({})
        return problem

    def _state(self, u0: Datum, x: ArrayLike, options: Mapping[str, Any]) -> None:
        points = real_array("x", x, 1)
        datum = OfArray("u0", u0) if callable(u0) else None
        values = datum(points.copy()) if datum else real_array("u0", u0)
        if values.ndim != 1:
            remedy = ", or rows of data to kdv.solve_many" if values.ndim == 2 else ""
            raise InputError(f"u0 has the shape {values.shape}; give a 1-D array{remedy}")
        self._setting, nodes = setting_of(points, values, datum, options)
        self._x, self._notes = nodes.x, nodes.notes
        self._u0 = (datum(nodes.x.copy()) if datum else nodes.values(values)).copy()

    def _check(self, options: Mapping[str, Any]) -> None:
        try:
            denoised = _native.check(self._setting, self._u0, bool(options.get("denoise")))
        except InputError as error:
            raise_with(self._setting.explain(error), None)
        if denoised:
            self._u0, self._notes = denoised[0], (*self._notes, f"denoising: {denoised[1]}")

    @property
    def x(self) -> Array:
        """A copy of the nodes, which increase and leave out the right end of a period."""
        return self._x.copy()

    @property
    def u0(self) -> Array:
        """A copy of the datum at the nodes."""
        return self._u0.copy()

    @property
    def equation(self) -> Equation:
        """The equation."""
        return self._setting.equation

    @property
    def domain(self) -> str:
        """The kind of domain: "periodic", "line" or "interval"."""
        return self._setting.domain

    @takes(RunOptions)
    def solve(self, until: float, **options: Unpack[RunOptions]) -> Solution:
        """Solve to the time `until`.

        The GIL is released, and Ctrl-C stops the run. Any exception that ends it has the frames so
        far as its attribute `solution`, if there are any that can be trusted.

        Parameters
        ----------
        tolerance
            The largest L² error of any frame, relative to the largest norm among them. The default
            is 1e-6, and 1e-3 to 1e-10 is the intended range.
        frames
            How many evenly spaced frames to store after the first, or their increasing times. The
            start and the end are always stored, and by default nothing else.
        start
            The time of `u0`, which is 0 unless given. A continuation has its own.
        scheme
            "Auto", the default, which chooses its grid and its steps to meet the tolerance; or one
            of `kdv.schemes`, or its name, which takes fixed steps on your grid.
        step
            An upper bound on the step. A scheme with a stability limit needs none.
        allow_unstable
            Accept a step beyond that limit.
        work_budget
            The most that Auto may spend, in grid points times steps. Each value of your functions
            counts as a point, and each call as 1000. The default of 2e9 is about ten seconds.
        memory_limit
            The bytes that the frames may take, which are 4 GiB unless given.
        progress
            By default a run that passes two seconds shows a bar on standard error, with the time
            that is left, if that is a terminal or a notebook. True shows it at once and anywhere,
            and False never does. A function is called ten times a second with the fraction done;
            Auto makes several passes, and goes from 0 to 1 in each.

        Raises
        ------
        InputError, ToleranceError, BlowUpError

        Warns
        -----
        Diagnostic
            For each sign that the solution may not be the one that was meant.
        """
        return self._solve(until, options)

    def _solve(self, until: float, options: Mapping[str, Any]) -> Solution:
        run = run_of(until, options, self._start)
        with Progress(options.get("progress")) as report:
            record, error = _native.solve(self._setting, self._u0, run, report)
        if error is not None:
            raise_with(self._setting.explain(error), self._solution(record) if record else None)
        assert record is not None
        solution = self._solution(record)
        warn(solution.diagnostics)
        return solution

    def _solution(self, record: "_native._Record") -> Solution:
        return solution_of(record, self.x, self._setting, self._notes)

    def __repr__(self) -> str:
        return f"<kdv.Problem: {self.equation}; {describe(self.domain, self._setting.grid)}>"


@takes(Options)
def solve(u0: Datum, x: ArrayLike, until: float, **options: Unpack[Options]) -> Solution:
    """Solve from the values `u0` at the points `x` to the time `until`.

    This is `Problem(u0, x, ...).solve(until, ...)`, and those two explain each keyword.

    Parameters
    ----------
    tolerance
        The largest relative L² error of any frame, which is 1e-6 unless given.
    frames
        How many frames to store after the first, or their times.
    nonlinearity, dispersion, viscosity, forcing, equation, ...
        The terms of the `Equation`, which by default is u_t + u u_x + u_xxx = 0.
    domain
        "periodic", the default; "line"; or "interval", with `left` and `right`.
    scheme, step
        One of `kdv.schemes` and its step, in the place of a tolerance.
    progress
        False to keep a long run from showing a progress bar, or True to show one at once.

    >>> import numpy as np
    >>> x = np.linspace(-20, 20, 401)
    >>> step_down = lambda x: (1 - np.tanh(x / 1.5)) / 4
    >>> bore = solve(step_down, x, until=8, tolerance=1e-8, domain="line", nonlinearity=6)
    >>> print(bore.u[-1, 200].round(6))
    0.556353
    """
    problem = Problem.__new__(Problem)
    problem._state(u0, x, options)
    if options.get("denoise"):  # Otherwise the run makes the same checks.
        problem._check(options)
    return problem._solve(until, options)
