use kdv_grid::check::{self, Short};
use kdv_grid::{InvalidInput, require};

use super::{MultiSoliton, check_count};
use crate::Equation;
use crate::random::split_mix;

impl MultiSoliton {
    /// A soliton gas: `count` solitons, with wavenumbers and centres drawn uniformly from these
    /// intervals. A `seed` gives the same gas in every release.
    ///
    /// A soliton's centre is midway between where its crest would be at t = 0 if it were the
    /// leftmost and if it were the rightmost. Solitons push each other apart, so a dense gas is wider
    /// than the interval of its centres; [`extent`](Self::extent) says how wide.
    ///
    /// ```
    /// # use kdv_grid::Grid;
    /// # use kdv_model::{Equation, ExactSolution, MultiSoliton};
    /// let gas = MultiSoliton::gas(&Equation::kdv(), 50, [0.5, 1.0], [-100.0, 100.0], 7)?;
    /// let [left, right] = gas.extent(0.0);
    /// let u = gas.sample(Grid::periodic(left, right, 4096)?, 0.0);
    /// # Ok::<(), kdv_grid::InvalidInput>(())
    /// ```
    pub fn gas(
        equation: &Equation,
        count: usize,
        wavenumbers: [f64; 2],
        centres: [f64; 2],
        seed: u64,
    ) -> Result<Self, InvalidInput> {
        check_count(count)?;
        check::non_negative("the gas's least wavenumber", wavenumbers[0])?;
        for (name, [low, high]) in [("wavenumbers", wavenumbers), ("centres", centres)] {
            require!(
                low <= high && (high - low).is_finite(),
                "the gas's {name} cannot run from {} to {}; give finite limits, the smaller first",
                Short(low),
                Short(high)
            );
        }
        let mut drawn = 0;
        let mut draw = |[low, high]: [f64; 2]| {
            drawn += 1;
            high - (high - low) * split_mix(seed, drawn - 1)
        };
        let drawn: Vec<_> = (0..count).map(|_| (draw(wavenumbers), draw(centres))).collect();
        let mut gas = Self::new(equation, &drawn)?;
        for (i, soliton) in gas.solitons.iter_mut().enumerate() {
            let shifts: f64 = gas.interactions.row(i).iter().sum();
            soliton.position += 0.25 * shifts / soliton.wavenumber;
            check::representable("a soliton's position", [&soliton.position])?;
        }
        Ok(gas)
    }
}
