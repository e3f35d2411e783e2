//! What a box does to the window, against what it was sized for and what the run says of it.

use kdv_core::internal::{Domain, Span};
use kdv_grid::Grid;
use kdv_model::Equation;
use ndarray::{Array1, s};

use crate::auto::plan::Plan;
use crate::auto::testing::{assert_bounds, by_etdrk4, one_run, relative_error};
use crate::kernels::sponge::Sizing;
use crate::{ErrorSource, Problem};

/// What a run of a linear `equation` says of a box that is sized for this `common_tolerance`, and
/// its true error.
fn run(equation: Equation, u: fn(f64) -> f64, end: f64, common_tolerance: f64) -> (f64, f64) {
    let wide = Grid::periodic(-512.0, 512.0, 1 << 15).unwrap();
    let all = by_etdrk4(&Problem::new(equation.clone(), wide, wide.sample(u)).unwrap(), end, 1.0);
    let exact: Array1<f64> = all.slice_move(s![16_128..=16_640;4]);

    let window = Grid::bounded(-8.0, 8.0, 129).unwrap();
    let problem = Problem::on_line_from_fn(equation, window, u).unwrap();
    let plan = Plan::new(common_tolerance, common_tolerance);
    let (errors, u) = one_run(&problem, end, &plan, common_tolerance);
    (errors.common[ErrorSource::Domain], relative_error(&u, &exact, problem.initial()))
}

#[test]
fn radiation_that_leaves_through_the_layer() {
    let linear = Equation::kdv().with_nonlinearity(0.0);
    let (bound, error) = run(linear, |x| (-x * x).exp(), 2.0, 1e-3);
    assert_bounds(bound, error, 200.0);
}

#[test]
fn a_tail_that_the_box_leaves_out() {
    let wind = Equation::kdv().with_nonlinearity(0.0).with_advection(20.0);
    let (bound, error) = run(wind, |x| (1.0 + x * x).powi(-2), 2.0, 1e-3);
    assert_bounds(bound, error, 40.0);
}

#[test]
fn a_ripple_that_is_too_short_for_the_box() {
    let linear = Equation::kdv().with_nonlinearity(0.0);
    let (bound, error) =
        run(linear, |x| (-x * x).exp() * (1.0 + 3e-5 * (40.0 * x).cos()), 1e-4, 1e-3);
    assert_bounds(bound, error, 5.0);
}

#[test]
fn the_pad_in_front_is_little_more_than_the_way_of_the_soliton() {
    let window = Grid::bounded(-8.0, 8.0, 257).unwrap();
    let hump = |x: f64| 12.0 / x.cosh().powi(2);
    let problem = Problem::on_line_from_fn(Equation::kdv(), window, hump).unwrap();
    let Domain::Line(line) = problem.domain() else { unreachable!() };
    let span = Span { start: 0.0, end: 1e4, largest_step: f64::INFINITY };
    let sizing = Sizing::new::<crate::Error>(&problem, line, span, 0.0, 1e-9, |_| Ok(())).unwrap();
    // It is the soliton of speed 4. Its height alone would allow for twice that.
    assert_bounds(sizing.layout(1e-3).gaps[1], 4.0 * span.end, 1.2);
}
