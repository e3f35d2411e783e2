//! The speed field s = f′(u) − Ū = Σ c_j e^{ijx}, by which the solution carries short waves along.

use kdv_core::internal::range;
use kdv_grid::Grid;
use kdv_spectral::engine::Modes;

use crate::Result;
use crate::auto::fourier::datum::Datum;
use crate::kernels::semilinear::Semilinear;

/// The field of the datum. The sums over its modes hold as long as the flow is nearly linear, which
/// is when the bounds that use them are small. A driven run measures them again as it goes.
#[derive(Debug, Default)]
pub(crate) struct SpeedField {
    /// max s − min s.
    pub(crate) range: f64,
    /// Σ|c_j|, Σ|j c_j| and Σ|c_j/j|, which bound s, its slope and its antiderivative.
    pub(crate) height: f64,
    pub(crate) slope: f64,
    pub(crate) potential: f64,
    /// The mean of s, and its root mean square about that.
    pub(crate) mean: f64,
    pub(crate) spread: f64,
    /// `beyond[m]` is Σ|ŵ_j| from mode m up.
    beyond: Vec<f64>,
}

impl SpeedField {
    pub(crate) fn of(datum: &Datum) -> Result<Self> {
        // w² needs twice the modes.
        let points = datum.system.points() * if datum.system.is_cubic() { 2 } else { 1 };
        let mut system = datum.system.on_grid_of(points.min(Grid::MAX_POINTS))?;
        let modes = datum.modes_on(system.points());
        let mut field = Self::of_state(&mut system, modes);
        field.beyond = vec![0.0; datum.modes.highest() + 2];
        for mode in (1..=datum.modes.highest()).rev() {
            field.beyond[mode] = field.beyond[mode + 1] + size(&datum.modes, mode);
        }
        Ok(field)
    }

    /// The field of the state with these `modes`, at the system's last evaluation. It knows no
    /// [companions](Self::companions).
    pub(crate) fn of_state(system: &mut Semilinear, mut modes: Modes) -> Self {
        let [low, high] = range(system.speeds(&modes));
        system.transform().forward(&mut modes);
        let (mean, spread) = (modes.mode(0).re, modes.norm_from(1));
        let mut field = Self { range: high - low, mean, spread, ..Self::default() };
        for mode in 1..=modes.highest() {
            let (size, k) = (size(&modes, mode), system.grid().wavenumber(mode));
            field.height += size;
            field.slope += size * k;
            field.potential += size / k;
        }
        field
    }

    /// Makes room for `margin` times the `other` field if that exceeds this one, and says if so.
    pub(crate) fn cover(&mut self, other: &Self, margin: f64) -> bool {
        let own = [
            &mut self.range,
            &mut self.height,
            &mut self.slope,
            &mut self.potential,
            &mut self.spread,
        ];
        let sizes = [other.range, other.height, other.slope, other.potential, other.spread];
        let grows = own.iter().zip(sizes).any(|(own, size)| size > **own);
        if grows {
            own.into_iter().zip(sizes).for_each(|(own, size)| *own = own.max(margin * size));
        }
        grows
    }

    /// A bound on the part of w that stays with the wave of this `mode`: all from half of it up.
    pub(crate) fn companions(&self, mode: usize) -> f64 {
        self.beyond.get(mode.div_ceil(2)).copied().unwrap_or(0.0)
    }
}

fn size(modes: &Modes, mode: usize) -> f64 {
    2.0 * modes.mode(mode).l1_norm()
}
