//! The soliton of Ostermann and Su, with their scheme and with `Auto`.

mod support;

use kdv::plot::{self, Style};
use kdv::prelude::*;

fn main() -> kdv::Result<()> {
    let soliton = Soliton::new(&Equation::kdv(), 0.5, 0.0)?;
    let grid = Grid::periodic(-30.0, 30.0, 12_000)?;
    let problem = Problem::new(Equation::kdv(), grid, soliton.sample(grid, 0.0))?;
    let time = Time::until(20.0).frames(2);

    let published = problem.solve(LawsonRusanov::new(4.0), time.clone())?;
    let accurate = problem.solve(Auto::tolerance(1e-9), time)?;
    for solution in [&published, &accurate] {
        println!("{solution}");
        println!("L2 error at t = 20: {:.7e}", solution.error_against(&soliton)?);
        println!("drift: {}\n", solution.drift()?);
    }

    let exact = support::profile(grid, soliton.sample(grid, 20.0).view());
    support::save(
        "soliton",
        &plot::profiles(&published).curve(Style::Guide, "exact, t = 20", exact),
    )
}
