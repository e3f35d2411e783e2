//! The one loop that runs every scheme.

use crate::domain::Domain;
use crate::probes::Prober;
use crate::recorder::Recorder;
use crate::stepper::CHECK_INTERVAL;
use crate::steps::{check_count, step_count};
use crate::{Flow, Observer, Problem, Result, Scheme, Solution, Stepper, Time};

/// About this many node updates pass between two reports of progress.
pub const PROGRESS_WORK: u64 = 1 << 20;

/// What [`Problem::solve`] takes: any [`Scheme`], or `Auto`.
pub trait Method: Solve {}

/// How a [`Method`] runs. Users implement [`Scheme`] instead.
pub trait Solve {
    /// Solves the `problem` over `time`, while the `observer` watches.
    fn solve(
        &self,
        problem: &Problem,
        time: &Time,
        observer: &mut dyn Observer,
    ) -> Result<Solution>;
}

impl Problem {
    /// Solves the problem over `time`.
    pub fn solve(&self, method: impl Method, time: Time) -> Result<Solution> {
        self.solve_with(method, time, ())
    }

    /// Solves the problem while an [`Observer`] watches. Pass `&mut observer` to keep it.
    pub fn solve_with(
        &self,
        method: impl Method,
        time: Time,
        mut observer: impl Observer,
    ) -> Result<Solution> {
        let result = method.solve(self, &time, &mut observer);
        observer.finish();
        result
    }
}

impl<S: Scheme> Method for S {}

impl<S: Scheme> Solve for S {
    fn solve(
        &self,
        problem: &Problem,
        time: &Time,
        observer: &mut dyn Observer,
    ) -> Result<Solution> {
        drive(self, problem, time, observer)
    }
}

fn drive(
    scheme: &dyn Scheme,
    problem: &Problem,
    time: &Time,
    observer: &mut dyn Observer,
) -> Result<Solution> {
    time.check(problem.grid())?;
    let largest = time.steps.choose(scheme, problem)?;
    check_count((time.span() / largest).max(time.frame_count() as f64), largest)?;

    let mut problem = problem.clone();
    if let Domain::Line(line) = &mut problem.domain {
        line.make_last(time.span());
    }
    let problem = &problem;
    let first_span = time.span_before(1);
    let mut stepper =
        Stepper::new(problem, scheme, time.steps, first_span / step_count(first_span, largest))?;
    let mut recorder = Recorder::start(problem, &scheme.name(), time, observer)?;
    if !problem.is_on_line() {
        stepper.swap_prober(Prober::new(problem.grid(), time.start(), time.span()));
    }
    let outcome = run_frames(&mut stepper, &mut recorder, time, largest);
    recorder.set_probes(stepper.swap_prober(Prober::idle()).into_probes());
    recorder.add_signs(stepper.sign());
    recorder.finish(outcome, stepper.time(), stepper.steps())
}

fn run_frames(
    stepper: &mut Stepper,
    recorder: &mut Recorder<'_>,
    time: &Time,
    largest: f64,
) -> Result<()> {
    let batch = if recorder.watches_steps() { 1 } else { progress_interval(stepper.work()) };
    let mut flow = recorder.first_frame()?;
    for frame in 1..=time.frame_count() {
        let (span, end) = (time.span_before(frame), time.frame_time(frame));
        let mut remaining = step_count(span, largest) as u64;
        // Spans that differ by rounding keep their step, so a multistep scheme keeps its history.
        if !stepper.is_variable()
            && (stepper.step_size() * remaining as f64 - span).abs() > time.resolution()
        {
            stepper.resize(span / remaining as f64)?;
        }
        let mut arrived = false;
        while flow == Flow::Continue && !arrived {
            arrived = if stepper.is_variable() {
                stepper.step_towards(end)?
            } else {
                let count = remaining.min(batch);
                remaining -= count;
                stepper.march(count, remaining == 0 || recorder.watches_steps())?;
                remaining == 0
            };
            if arrived {
                stepper.set_time(end);
            }
            if arrived || recorder.watches_steps() {
                flow = recorder.record(stepper.time(), stepper.state(), true, arrived)?;
            }
            recorder.progress(stepper.time())?;
        }
        if flow == Flow::Stop {
            break;
        }
    }
    Ok(())
}

/// The steps between two reports of progress on a grid of this many `points`.
fn progress_interval(points: usize) -> u64 {
    match PROGRESS_WORK / points as u64 {
        // On the largest grids a few steps already take seconds.
        0 => 1,
        few @ 1..CHECK_INTERVAL => few.max(4),
        many => many.next_multiple_of(CHECK_INTERVAL),
    }
}
