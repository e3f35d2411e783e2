//! The peak memory of a Lawson–Rusanov run, in grid-sized arrays: `cargo bench --bench memory`.

use kdv::prelude::*;

fn main() -> kdv::Result<()> {
    println!("| n | arrays, besides the frames |\n|---|---|");
    for n in [1_000_000, 1_000_003, 1_048_577, 10_000_000, 10_000_019] {
        let grid = Grid::periodic(-30.0, 30.0, n)?;
        let problem = Problem::new(
            Equation::kdv(),
            grid,
            Soliton::new(&Equation::kdv(), 0.5, 0.0)?.sample(grid, 0.0),
        )?;
        // Uneven frames change the step, so the propagator is planned again while all else is held.
        let time = Time::until(grid.spacing()).frames_at([0.3 * grid.spacing()]);
        let peak = allocation_counter::measure(|| {
            drop(problem.solve(LawsonRusanov::new(4.0), time).unwrap())
        })
        .bytes_max;
        println!("| {n} | {:.1} |", peak as f64 / (8 * n) as f64 - 3.0);
    }
    Ok(())
}
