use std::f64::consts::TAU;

use approx::assert_relative_eq;
use kdv::Difference::{Backward, Central, Forward, Second, Third};
use kdv::analysis::Convergence;
use kdv::ndarray::{Array1, Array2, array, s};
use kdv::prelude::*;

use crate::support::*;

#[test]
fn nodes_and_spacing() -> Outcome {
    assert_eq!(Grid::periodic(-1.0, 1.0, 4)?.nodes(), array![-1.0, -0.5, 0.0, 0.5]);
    assert_eq!(Grid::bounded(-1.0, 1.0, 5)?.nodes(), array![-1.0, -0.5, 0.0, 0.5, 1.0]);
    assert_eq!(Grid::with_modes(0.0, 9.0, 4)?, Grid::periodic(0.0, 9.0, 9)?);
    Ok(())
}

#[test]
fn norms_of_a_known_vector() -> Outcome {
    let (grid, u) = (Grid::periodic(0.0, 1.0, 4)?, array![3.0, -4.0, 0.0, 12.0]);
    assert_eq!(
        [grid.integral(&u)?, grid.norm_l1(&u)?, grid.norm_max(&u)?, grid.inner(&u, &u)?],
        [2.75, 4.75, 12.0, 42.25]
    );
    for scale in [1.0, 1e-200, 1e200] {
        assert_relative_eq!(grid.norm_l2(&(scale * &u))? / scale, 6.5, max_relative = 1e-15);
    }
    Ok(())
}

#[test]
fn differences_have_their_orders() -> Outcome {
    for (difference, derivative, order) in [
        (Forward, 1, 1.0),
        (Backward, 1, 1.0),
        (Central, 1, 2.0),
        (Second, 2, 2.0),
        (Third, 3, 1.0),
    ] {
        let study = Convergence::measure([1.0 / 101.0, 1.0 / 200.0], |size| {
            let grid = Grid::periodic(0.0, TAU, size.recip().round() as usize)?;
            let exact = grid.sample(|x| (x + 0.25 * TAU * f64::from(derivative)).sin());
            grid.norm_max(&(grid.difference(difference, &grid.sample(f64::sin))? - exact))
        })?;
        assert_relative_eq!(study.slope(), order, epsilon = 0.01);
    }
    Ok(())
}

#[test]
fn differences_work_on_strided_views_without_allocating() -> Outcome {
    let grid = Grid::periodic(0.0, 3.0, 7)?;
    for difference in [Forward, Backward, Central, Second, Third] {
        let mut table = Array2::from_shape_vec((7, 3), noise(21).to_vec()).unwrap();
        let expected = grid.difference(
            difference,
            &Array1::from_iter(table.slice(s![..;-1, 0]).iter().copied()),
        )?;
        let (mut input, mut output) = table.multi_slice_mut((s![..;-1, 0], s![.., 2]));
        let allocations = allocation_counter::measure(|| {
            grid.difference_into(difference, &input, &mut output).unwrap();
            grid.difference_in_place(difference, &mut input).unwrap();
        });
        assert_eq!(
            (allocations.count_total, input.view(), output.view()),
            (0, expected.view(), expected.view())
        );
    }
    Ok(())
}

#[test]
fn cell_averages_are_exact_for_degree_nine_and_for_jumps_at_nodes() -> Outcome {
    let grid = Grid::periodic(-1.0, 1.0, 4)?;
    let exact = grid.sample(|x| ((x + 0.5).powi(10) - x.powi(10)) / 5.0);
    assert_close(&grid.cell_averages(|x| x.powi(9)), &exact, 1e-15, "x⁹");
    assert_close(
        &grid.cell_averages(|x| f64::from(x >= 0.0)),
        &array![0.0, 0.0, 1.0, 1.0],
        1e-15,
        "a jump",
    );
    Ok(())
}
