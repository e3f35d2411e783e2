//! A scheme of your own, through the public traits: Strang splitting, with a midpoint step for the
//! nonlinear term. It gets frames, observers, blow-up checks and files for free.

use kdv::analysis::Convergence;
use kdv::ndarray::Array1;
use kdv::prelude::*;
use kdv::spectral::Multiplier;
use kdv::{Result, Step};

struct Strang;

impl Scheme for Strang {
    fn name(&self) -> String {
        "Strang".into()
    }

    fn plan(&self, problem: &Problem) -> Result<Box<dyn Step>> {
        Ok(Box::new(Run {
            problem: problem.clone(),
            step: 0.0,
            half_flow: Multiplier::propagator(problem.grid(), 0.0)?,
            derivative: Multiplier::derivative(problem.grid(), 1)?,
            u: problem.initial().to_vec(),
            stage: Array1::zeros(problem.grid().points()),
        }))
    }
}

struct Run {
    problem: Problem,
    step: f64,
    half_flow: Multiplier,
    derivative: Multiplier,
    u: Vec<f64>,
    stage: Array1<f64>,
}

impl Step for Run {
    fn set_step(&mut self, step: f64) -> Result<()> {
        self.step = step;
        self.half_flow = Multiplier::flow(self.problem.grid(), 0.5 * step, |k| {
            self.problem.equation().symbol(k)
        })?;
        Ok(())
    }

    fn advance(&mut self, _time: f64) -> Result<()> {
        let mut u = kdv::ndarray::ArrayViewMut1::from(&mut self.u[..]);
        self.half_flow.apply_in_place(&mut u)?;
        self.stage.assign(&u);
        for share in [0.5, 1.0] {
            self.stage.mapv_inplace(|u| 0.5 * self.problem.equation().nonlinearity() * u * u);
            self.derivative.apply_in_place(&mut self.stage)?;
            self.stage.zip_mut_with(&u, |slope, u| *slope = u - share * self.step * *slope);
        }
        u.assign(&self.stage);
        Ok(self.half_flow.apply_in_place(&mut u)?)
    }

    fn state(&mut self) -> &[f64] {
        &self.u
    }
}

fn study() -> Result<Convergence> {
    let soliton = Soliton::new(&Equation::kdv(), 0.5, 0.0)?;
    let grid = Grid::periodic(-30.0, 30.0, 256)?;
    let problem = Problem::new(Equation::kdv(), grid, soliton.sample(grid, 0.0))?;
    Convergence::measure([4e-3, 2e-3, 1e-3], |step| {
        problem.solve(Strang, Time::until(1.0).step(step))?.error_against(&soliton)
    })
}

fn main() -> Result<()> {
    println!("{}", study()?);
    Ok(())
}

#[test]
fn a_scheme_from_another_crate_has_its_order() -> Result<()> {
    approx::assert_abs_diff_eq!(study()?.slope(), 2.0, epsilon = 0.05);
    Ok(())
}
