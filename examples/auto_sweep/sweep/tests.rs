//! The sweep can fail, and hides no problem.

use kdv::ndarray::array;
use kdv::prelude::*;

use super::draw::{Draw, Prepared, Sweep};
use super::dropped::Dropped;
use super::frames::Frames;
use super::report::Report;
use super::score::{Answer, Failure, Target};
use super::suite::{INTERVALS, SMOOTH};

/// The failure of an exact answer with an estimate of 1e-6, at a tolerance of 1e-3, once spoilt.
fn failure_after(spoil: impl Fn(&mut Answer)) -> Option<Failure> {
    let frames = || Frames::sampled(vec![0.0, 0.5, 1.0], |t| array![t.cos(), t.sin()]);
    let mut answer = Answer { frames: frames(), estimate: Some(1e-6), is_by_wu_zhao: false };
    spoil(&mut answer);
    let Frames { times, values } = &frames();
    let target = Target { times, reference: Some(values), reference_error: 1e-7, tolerance: 1e-3 };
    target.score(&answer).failure
}

#[test]
fn a_frame_that_is_not_finite_fails() {
    for frame in 0..3 {
        for value in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
            let failure = failure_after(|answer| answer.frames.values[frame][1] = value);
            assert_eq!(failure, Some(Failure::NotFinite { frame }));
        }
    }
}

#[test]
fn a_missing_or_extra_frame_fails() {
    let missing = failure_after(|answer| answer.frames.truncate(2));
    assert_eq!(missing, Some(Failure::FrameCount { found: 2, asked: 3 }));
    let extra = failure_after(|answer| {
        answer.frames.times.push(1.5);
        answer.frames.values.push(array![0.0, 1.0]);
    });
    assert_eq!(extra, Some(Failure::FrameCount { found: 4, asked: 3 }));
}

#[test]
fn a_frame_at_a_wrong_time_or_of_a_wrong_length_fails() {
    for time in [0.5_f64.next_up(), f64::NAN] {
        let failure = failure_after(|answer| answer.frames.times[1] = time);
        assert_eq!(failure, Some(Failure::WrongTime { frame: 1 }));
    }
    let short = failure_after(|answer| answer.frames.values[2] = array![1.0]);
    assert_eq!(short, Some(Failure::WrongLength { frame: 2 }));
}

#[test]
fn an_estimate_that_is_nan_missing_or_out_of_range_fails() {
    for estimate in [Some(f64::NAN), None, Some(f64::INFINITY), Some(-1e-6), Some(2e-3)] {
        let failure = failure_after(|answer| answer.estimate = estimate);
        assert!(matches!(failure, Some(Failure::BadEstimate(_))), "{estimate:?}");
    }
}

#[test]
fn an_error_may_exceed_its_estimate_only_by_that_of_the_reference() {
    let off_by = |error: f64| failure_after(|answer| answer.frames.values[1][0] += error);
    assert_eq!(off_by(0.0), None);
    assert_eq!(off_by(1.05e-6), None);
    assert_eq!(off_by(1.15e-6), Some(Failure::AboveEstimate));
    assert_eq!(off_by(1.05e-3), Some(Failure::AboveTolerance));
}

/// A cheap problem with an exact solution, once spoilt.
fn cole_hopf(spoil: impl Fn(&mut Prepared)) -> Vec<Draw> {
    let number = SMOOTH.families.iter().position(|family| family.name == "Cole–Hopf").unwrap();
    let mut draws = Sweep { only: Some(number as u32), ..Sweep::new(SMOOTH, 1895, 0) }.draw();
    spoil(draws[0].prepared.as_mut().unwrap());
    draws
}

#[test]
fn a_wrong_or_nan_reference_fails_the_sweep_and_says_how_to_run_it_again() {
    assert!(Report::of(&cole_hopf(|_| ())).passes());
    for factor in [2.0, f64::NAN] {
        let draws = cole_hopf(|problem| problem.case.reference.as_mut().unwrap()[0] *= factor);
        let report = Report::of(&draws);
        assert!(!report.passes());
        assert!(
            report.to_string().contains("--smooth --seed 1895 --effort 1 --only 5"),
            "{report}"
        );
    }
}

#[test]
fn a_refused_run_fails_the_sweep_even_if_its_reference_was_refused() {
    let draws = cole_hopf(|problem| {
        problem.case.reference = Err("refused".to_owned());
        problem.runs[0].tolerance = 1e-20;
    });
    let report = Report::of(&draws);
    assert!(matches!(report.problems[0].scores[0].failure, Some(Failure::Refused(_))), "{report}");
    assert!(!report.passes());
}

#[test]
fn a_rejected_set_up_fails_the_sweep_and_so_does_having_no_runs() {
    let mut draws: Vec<_> = [(); 2].iter().flat_map(|()| cole_hopf(|_| ())).collect();
    draws[0].prepared = Err(Dropped::OutOfWork);
    assert!(Report::of(&draws).passes() && !Report::of(&draws[..1]).passes());
    draws[0].prepared = Err(Grid::periodic(1.0, 0.0, 8).unwrap_err().into());
    assert!(!Report::of(&draws).passes());
}

#[test]
fn a_problem_ends_where_its_reference_runs_out_of_work() {
    let draws = Sweep { effort: 1e-3, ..Sweep::new(SMOOTH, 1895, 4) }.draw();
    let report = Report::of(&draws);
    assert!(draws[0].prepared.as_ref().unwrap().case.share_kept().is_some(), "{report}");
    assert!(report.passes(), "{report}");
}

#[test]
fn the_runs_are_made_when_auto_refuses_their_reference() {
    let number = INTERVALS.families.iter().position(|family| family.name == "corners").unwrap();
    let sweep = Sweep { effort: 1e-6, only: Some(number as u32), ..Sweep::new(INTERVALS, 1895, 0) };
    let draws = sweep.draw();
    let report = Report::of(&draws);
    assert_eq!(report.problems[0].scores.len(), INTERVALS.runs_per_problem);
    assert!(report.passes() && report.to_string().contains("errors not measured"), "{report}");
}
