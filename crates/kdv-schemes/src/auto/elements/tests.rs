//! Each bound against the error that it bounds.

use kdv_core::internal::{Domain, Span, euclidean_norm};
use kdv_grid::Grid;
use kdv_model::{Coefficient, Equation, ExactSolution, Soliton};
use ndarray::Array1;

use super::cutoff::CoefficientBounds;
use super::{Ledger, Survey, room};
use crate::auto::plan::Plan;
use crate::auto::testing::{assert_bounds, by_etdrk4, one_run, relative_error};
use crate::{End, ErrorSource, Problem};

/// The solution on the whole line at the nodes of [−8, 8], from a periodic box 16 times as long.
fn on_the_line(equation: Equation, u: fn(f64) -> f64, end: f64) -> Array1<f64> {
    let grid = Grid::periodic(-128.0, 128.0, 4096).unwrap();
    let all = by_etdrk4(&Problem::new(equation, grid, grid.sample(u)).unwrap(), end, 200.0);
    all.slice_move(ndarray::s![1920..=2176])
}

fn between(equation: Equation, u: fn(f64) -> f64, [left, right]: [End; 2]) -> Problem {
    Problem::between_from_fn(equation, Grid::bounded(-8.0, 8.0, 257).unwrap(), u, left, right)
        .unwrap()
}

fn linear() -> Equation {
    Equation::kdv().with_nonlinearity(0.0)
}

#[test]
fn a_packet_that_the_elements_damp() {
    let packet = |x: f64| (-x * x).exp() * (1.0 + 3e-4 * (25.0 * x).cos());
    let problem = between(linear(), packet, [End::fixed(0.0), End::fixed(0.0)]);
    let (errors, u) = one_run(&problem, 1e-3, &Plan::new(1e-2, 1e-2), 1e-2);
    let error = relative_error(&u, &on_the_line(linear(), packet, 1e-3), problem.initial());
    assert_bounds(errors.common[ErrorSource::Grid], error, 10.0);
}

#[test]
fn short_waves_that_have_left_are_not_counted() {
    // The packet is a hundredth of the datum, and runs out within a tenth of the time.
    let packet = |x: f64| (-x * x).exp() * (1.0 + 0.02 * (30.0 * x).cos());
    let problem = between(linear(), packet, [End::open(), End::fixed(0.0)]);
    let (errors, u) = one_run(&problem, 0.1, &Plan::new(1e-4, 1e-4), 1e-4);
    let exact = on_the_line(linear(), |x| (-x * x).exp(), 0.1);
    let bound = errors.common[ErrorSource::Grid];
    assert!(bound < 1e-3, "{bound:e}");
    assert_bounds(bound, relative_error(&u, &exact, problem.initial()), 300.0);
}

#[test]
fn a_soliton_that_enters_through_an_end() {
    let soliton = Soliton::new(&Equation::kdv(), 0.5, -11.0).unwrap();
    let grid = Grid::bounded(-8.0, 8.0, 257).unwrap();
    let exact = move |x, t| soliton.value(x, t);
    let problem =
        Problem::bounded_from_fn(Equation::kdv(), grid, move |x| exact(x, 0.0), exact).unwrap();
    let (errors, u) = one_run(&problem, 6.0, &Plan::new(1e-4, 1e-4), 1e-4);
    let error = relative_error(&u, &soliton.sample(grid, 6.0), problem.initial());
    assert_bounds(errors.common[ErrorSource::Grid], error, 60.0);
}

#[test]
fn a_damped_packet_that_would_have_shoaled() {
    let shelf = linear().vary_in_space(Coefficient::Dispersion, |x| 50.5 - 49.5 * x.tanh());
    let packet = |x: f64| 1.0 + 1e-4 * (-(x - 5.0).powi(2)).exp() * (20.0 * x).cos();
    let problem = between(shelf, packet, [End::fixed(1.0), End::fixed(1.0)]);
    let [(errors, u), (_, exact)] =
        [1e-2, 1e-6].map(|error| one_run(&problem, 3e-3, &Plan::new(error, error), error));
    assert_bounds(
        errors.common[ErrorSource::Grid],
        relative_error(&u, &exact, problem.initial()),
        3.0,
    );
}

fn survey(equation: Equation, end: f64) -> Survey {
    let problem = between(equation, |_| 0.0, [End::open(), End::open()]);
    let Domain::Interval(ends) = problem.domain() else { unreachable!() };
    let span = Span { start: 0.0, end, largest_step: end };
    Survey::new(&problem, ends, span, &mut Ledger::new(f64::INFINITY, 0.0)).unwrap()
}

/// The cut-off on [−8, 8] for a frame this much `time` away, if u is between 0 and `height`.
fn cutoff(equation: Equation, height: f64, time: f64) -> f64 {
    CoefficientBounds::new(&survey(equation, time), [0.0, height], 1.0, 1.0).cutoff(time).wavenumber
        / 16.0
}

#[test]
fn a_frame_does_not_feel_the_waves_beyond_the_cut_off() {
    // A packet at the last end, whose spectrum has all but ended at the cut-off.
    let (grid, time) = (Grid::periodic(-1024.0, 1024.0, 1 << 14).unwrap(), 1.0);
    let k = cutoff(linear(), 0.0, time);
    let packet = grid.sample(|x| (-(x - 8.0).powi(2) / 4.0).exp() * ((k + 1.0) * x).cos());
    let u = by_etdrk4(&Problem::new(linear(), grid, packet).unwrap(), time, 1.0);
    let left = euclidean_norm(u.slice(ndarray::s![8128..=8256])) / euclidean_norm(u.view());
    assert!(left < 1e-5, "{left:e}");
}

#[test]
fn the_harmonics_of_a_soliton_are_below_the_cut_off() {
    // That of height 1200 has κ = 10, and the spectrum z/sinh z with z = πk/2κ.
    let z = std::f64::consts::FRAC_PI_2 * cutoff(Equation::kdv(), 1200.0, 100.0) / 10.0;
    assert!(z / z.sinh() < 3e-4, "{z}");
}

#[test]
fn what_gets_beyond_the_room() {
    // A narrow pulse at 0 stands for anything that sets out from there.
    let pulse = |x: f64| (-25.0 * x * x).exp();
    for (equation, end) in
        [(linear(), 0.02), (linear().with_advection(30.0).with_viscosity(2.0), 0.5)]
    {
        let room = 16.0 * room::length(&survey(equation.clone(), end), [0.0, 1.0], end, 1e-6);

        let grid = Grid::periodic(-256.0, 64.0, 1 << 13).unwrap();
        let u = by_etdrk4(&Problem::new(equation, grid, grid.sample(pulse)).unwrap(), end, 1.0);
        let beyond =
            |j: usize| euclidean_norm(u.slice(ndarray::s![j..])) / euclidean_norm(u.view());
        let needed = grid.node((0..grid.points()).rev().find(|&j| beyond(j) > 1e-6).unwrap());
        assert_bounds(room, needed, 1.5);
    }
}

#[test]
fn a_run_that_outruns_its_room_says_so() {
    // The data are 0, so the first run expects no speed at all.
    let pump = Equation::kdv()
        .with_dispersion(0.01)
        .with_steady_forcing(|x| 3.0 * (-(x - 6.0).powi(2)).exp());
    let problem = between(pump, |_| 0.0, [End::fixed(0.0), End::open()]);
    let (errors, _) = one_run(&problem, 1.0, &Plan::new(1e-3, 1e-3), 1e-3);
    assert_eq!(errors.common[ErrorSource::Domain], 1.0);
}
