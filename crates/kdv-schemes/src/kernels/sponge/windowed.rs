//! A fixed-step run on the line: the scheme steps the box, and the driver sees the window.

use kdv_core::internal::{Domain, Span, check_count, max_abs, step_count};
use kdv_grid::check::Short;
use kdv_grid::require;
use kdv_spectral::engine::peak;

use super::profile::FAINT_EDGE;
use super::{Layout, Padded, Sizing};
use crate::kernels::semilinear::Sponge;
use crate::{Error, Problem, Result, Step};

/// The default layer is sized to disturb the window by this share.
const DISTURBANCE: f64 = 1e-8;

/// Its strength times the step is at most this, which every order of the Adams methods can bear.
const STRENGTH_IN_A_STEP: f64 = 0.25;

/// The pads of a run with no final time last this many steps.
const DEFAULT_STEPS: f64 = 4096.0;

/// A leak above this share of the solution is reported.
const NOTICEABLE_LEAK: f64 = 1e-5;

/// Plans a run of a `problem` on the line for steps up to `step`, by a scheme that can `plan_box`.
/// Returns the run, and the problem in the box.
pub(crate) fn plan(
    problem: &Problem,
    step: f64,
    plan_box: impl FnOnce(&Problem, Sponge) -> Result<Box<dyn Step>>,
) -> Result<(Box<dyn Step>, Problem)> {
    let Domain::Line(line) = problem.domain() else { unreachable!("only the line has a window") };
    let ((pads, [width, strength, span]), start) = (line.layer(), problem.start());
    let (span, origin) =
        (span.unwrap_or(DEFAULT_STEPS * step), line.origin(problem.equation(), start));
    let scanned = Span { start: origin, end: start + span, largest_step: step };
    let sizing = Sizing::new::<Error>(problem, line, scanned, 0.0, 0.01 * DISTURBANCE, |_| Ok(()))?;

    let most = strength.unwrap_or(STRENGTH_IN_A_STEP / step.min(span));
    let mut layout = sizing.layout_with(DISTURBANCE, 1.0, None).no_stronger_than(most);
    layout.strength = strength.unwrap_or(layout.strength);
    if let Some(width) = width {
        layout.edge = layout.edge.min(width / (2.0 * FAINT_EDGE + Layout::LEAST_PLATEAU));
        layout.plateau = width - 2.0 * FAINT_EDGE * layout.edge;
    }
    if let Some(pads) = pads {
        layout.gaps = pads.map(|pad| pad + FAINT_EDGE * layout.edge);
    }

    let padded = Padded::new(&sizing, layout)?;
    let (run, planned) = (plan_box(padded.problem(), padded.sponge())?, padded.problem().clone());
    let end = if pads.is_some() { f64::INFINITY } else { start + span };
    let monitor = LeakMonitor { height: max_abs(planned.initial()), time: origin, worst: [0.0; 2] };
    Ok((Box::new(Windowed { run, padded, start, end, step, monitor }), planned))
}

struct Windowed {
    run: Box<dyn Step>,
    padded: Padded,
    /// The time from which the run is seen, and that up to which its pads last.
    start: f64,
    end: f64,
    step: f64,
    monitor: LeakMonitor,
}

/// The height of the solution so far, the time of the state, and the time and size of the worst
/// leak.
struct LeakMonitor {
    height: f64,
    time: f64,
    worst: [f64; 2],
}

impl LeakMonitor {
    /// Looks at the `state` of the box, and returns its window.
    fn window<'a>(&mut self, padded: &Padded, state: &'a [f64]) -> &'a [f64] {
        self.height = self.height.max(peak(state));
        let leak = padded.leak(state, self.time).size;
        if leak > self.worst[1] {
            self.worst = [self.time, leak];
        }
        padded.window_of(state)
    }
}

impl Step for Windowed {
    fn set_step(&mut self, step: f64) -> Result<()> {
        // A continuation first catches up from its first datum.
        let (origin, past) = (self.monitor.time, self.start - self.monitor.time);
        if past > 0.0 {
            let count = step_count(past, step);
            check_count(count, step)?;
            self.run.set_step(past / count)?;
            for done in 0..count as u64 {
                self.run.advance(origin + past * (done as f64 / count))?;
            }
            self.monitor.time = self.start;
        }
        self.step = step;
        self.run.set_step(step)
    }

    fn advance(&mut self, time: f64) -> Result<()> {
        require!(
            time + 0.5 * self.step <= self.end,
            "the pads beside the window last only until t = {:.6}; give the problem \
             with_layer(Layer::new().lasting(span)) for the whole span",
            Short(self.end)
        );
        self.monitor.time = time + self.step;
        self.run.advance(time)
    }

    fn state(&mut self) -> &[f64] {
        self.monitor.window(&self.padded, self.run.state())
    }

    fn recent_state(&mut self) -> &[f64] {
        self.monitor.window(&self.padded, self.run.recent_state())
    }

    fn transforms(&self) -> u64 {
        self.run.transforms()
    }

    fn leak(&self) -> Option<[f64; 2]> {
        let LeakMonitor { height, worst: [time, leak], .. } = self.monitor;
        let share = leak / height;
        (share > NOTICEABLE_LEAK).then_some([time, share])
    }
}
