//! The first stage of a sweep: its problems, their references and their runs.

use std::fmt;

use rayon::prelude::*;

use super::case::Case;
use super::dropped::Dropped;
use super::family::Family;
use super::random::Random;
use super::run::Run;
use super::suite::Suite;

/// Which problems to draw.
#[derive(Clone, Copy)]
pub struct Sweep {
    pub suite: Suite,
    pub seed: u32,
    /// Enough problems are drawn for this many runs. A dropped one is not replaced.
    pub runs: usize,
    /// A factor on the limits on the references' work.
    pub effort: f64,
    /// The number of the one problem to draw, in place of all.
    pub only: Option<u32>,
}

/// A problem of a sweep.
pub struct Draw {
    pub sweep: Sweep,
    pub number: u32,
    pub family: &'static Family,
    pub prepared: Result<Prepared, Dropped>,
}

pub struct Prepared {
    pub case: Case,
    pub runs: Vec<Run>,
}

impl Sweep {
    pub fn new(suite: Suite, seed: u32, runs: usize) -> Self {
        Self { suite, seed, runs, effort: 1.0, only: None }
    }

    /// Draws the problems, taking the families in turn.
    pub fn draw(self) -> Vec<Draw> {
        if let Some(number) = self.only {
            return vec![self.draw_one(number)];
        }
        let problems = self.runs.div_ceil(self.suite.runs_per_problem) as u32;
        // Their costs differ a thousandfold, so each is a task of its own.
        (0..problems).into_par_iter().with_max_len(1).map(|number| self.draw_one(number)).collect()
    }

    /// Each problem has a generator of its own, so that it is the same whichever others are drawn.
    fn draw_one(self, number: u32) -> Draw {
        let family = &self.suite.families[number as usize % self.suite.families.len()];
        let mut random = Random(u64::from(self.seed) << 32 | u64::from(number));
        Draw { sweep: self, number, family, prepared: self.prepare(family, &mut random) }
    }

    fn prepare(self, family: &Family, random: &mut Random) -> Result<Prepared, Dropped> {
        let case = (family.recipe)(random, self.effort)?;
        let [least, most] = self.suite.tolerances;
        let tolerances = [family.reference.least_tolerance().unwrap_or(least), most];
        let runs = (0..self.suite.runs_per_problem).map(|_| Run::random(random, &case, tolerances));
        Ok(Prepared { runs: runs.collect::<kdv::Result<_>>()?, case })
    }
}

/// Its family, and the program's arguments that draw it again.
impl fmt::Display for Draw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Sweep { suite, seed, effort, .. } = self.sweep;
        let (family, suite, number) = (self.family.name, suite.name, self.number);
        write!(f, "{family} (--{suite} --seed {seed} --effort {effort} --only {number})")
    }
}
