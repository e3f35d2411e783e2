//! Giving an equation its functions: a forcing, a symbol, and factors on the coefficients.

use std::sync::Arc;

use num_complex::Complex64;

use super::slots::{Functions, InSpace, NONE, Slot};
use super::{Coefficient, Equation, Term};

impl Equation {
    /// Sets the forcing f(x, t) on the right-hand side, in the place of any other.
    ///
    /// Like every function of an equation, it must give the same value whenever it is asked. It
    /// may be asked at any x of the domain, and at the times of a run in any order.
    ///
    /// ```
    /// # use kdv_model::Equation;
    /// let moving_ship = Equation::kdv().with_forcing(|x: f64, t: f64| (-(x - t).powi(2)).exp());
    /// assert_eq!(moving_ship.to_string(), "u_t + u u_x + u_xxx = f(x, t)");
    /// ```
    pub fn with_forcing(self, forcing: impl Fn(f64, f64) -> f64 + Send + Sync + 'static) -> Self {
        self.forced(false, move |x, t, out| fill(x, out, |x| forcing(x, t)))
    }

    /// [`with_forcing`](Self::with_forcing) for all points at once: `forcing(x, t, out)` writes
    /// f(`x[j]`, t) to `out[j]`, which starts as 0.
    pub fn with_forcing_array(
        self,
        forcing: impl Fn(&[f64], f64, &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        self.forced(false, move |x, t, out| forcing(x, t, zeroed(out)))
    }

    /// Sets a forcing f(x), in the place of any other. It is sampled once for each grid.
    pub fn with_steady_forcing(self, forcing: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        self.forced(true, move |x, _, out| fill(x, out, &forcing))
    }

    /// [`with_steady_forcing`](Self::with_steady_forcing) for all points at once.
    pub fn with_steady_forcing_array(
        self,
        forcing: impl Fn(&[f64], &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        self.forced(true, move |x, _, out| forcing(x, zeroed(out)))
    }

    /// Sets the term Λ(−i∂ₓ)u on the right-hand side, under which e^{ikx} evolves as e^{ikx + Λt}.
    ///
    /// `symbol` is called for k ≥ 0 and conjugated for k < 0, so only the real part of Λ(0) counts.
    /// It adds to the other linear terms, whose sum must have a real part that is bounded above.
    ///
    /// ```
    /// # use {kdv_model::Equation, num_complex::Complex64};
    /// let kuramoto_sivashinsky = Equation::kdv()
    ///     .with_dispersion(0.0)
    ///     .with_symbol(|k: f64| Complex64::new(k.powi(2) - k.powi(4), 0.0));
    /// assert_eq!(kuramoto_sivashinsky.symbol(2.0).re, -12.0);
    /// ```
    pub fn with_symbol(self, symbol: impl Fn(f64) -> Complex64 + Send + Sync + 'static) -> Self {
        self.edit(|functions| functions.symbol = Slot::Given(Arc::new(symbol)))
    }

    /// Multiplies a `coefficient` by `factor(t)`, in the place of any other factor in t.
    ///
    /// A coefficient of 0 stays 0, so set it too. A factor on the dispersion or the fifth order
    /// must keep its sign, and one on the viscosity must not be negative.
    ///
    /// ```
    /// # use kdv_model::{Coefficient, Equation};
    /// let shoaling = Equation::kdv().vary_in_time(Coefficient::Dispersion, |t| 1.0 - 0.04 * t);
    /// assert_eq!(shoaling.to_string(), "u_t + u u_x + β(t) u_xxx = 0");
    /// ```
    pub fn vary_in_time(
        self,
        coefficient: Coefficient,
        factor: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        self.edit(|functions| {
            functions.in_time[coefficient as usize] = Slot::Given(Arc::new(factor))
        })
    }

    /// Multiplies a `coefficient` by `factor(x)`, in the place of any other factor in x.
    ///
    /// The factor stands outside the derivatives: a(x) u_x is not ∂ₓ(a u). It is sampled once for
    /// each grid, and multiplies any factor in t. The rules of [`vary_in_time`](Self::vary_in_time)
    /// hold here too.
    pub fn vary_in_space(
        self,
        coefficient: Coefficient,
        factor: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        self.vary_in_space_array(coefficient, move |x, out| fill(x, out, &factor))
    }

    /// [`vary_in_space`](Self::vary_in_space) for all points at once: `factor(x, out)` writes the
    /// factor at `x[j]` to `out[j]`, which starts as 0.
    pub fn vary_in_space_array(
        self,
        coefficient: Coefficient,
        factor: impl Fn(&[f64], &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        let factor: Arc<InSpace> = Arc::new(move |x, out| factor(x, zeroed(out)));
        self.edit(|functions| functions.in_space[coefficient as usize] = Slot::Given(factor))
    }

    /// The same equation with no forcing.
    #[doc(hidden)]
    pub fn unforced(&self) -> Self {
        if !self.has_term(Term::Forcing) {
            return self.clone();
        }
        self.clone().edit(|functions| {
            (functions.forcing, functions.forcing_is_steady) = (Slot::Empty, true);
        })
    }

    /// Notes that the equation had this `term`, whose function a file could not store. No problem
    /// takes the equation until the function is given again.
    #[doc(hidden)]
    pub fn with_lost(self, term: Term, forcing_is_steady: bool) -> Self {
        self.edit(|functions| match term {
            Term::Symbol => functions.symbol = Slot::Lost,
            Term::Forcing => {
                (functions.forcing, functions.forcing_is_steady) = (Slot::Lost, forcing_is_steady);
            }
            Term::FactorInTime(coefficient) => functions.in_time[coefficient as usize] = Slot::Lost,
            Term::FactorInSpace(coefficient) => {
                functions.in_space[coefficient as usize] = Slot::Lost
            }
            _ => {}
        })
    }

    fn forced(
        self,
        is_steady: bool,
        forcing: impl Fn(&[f64], f64, &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        self.edit(|functions| {
            functions.forcing = Slot::Given(Arc::new(forcing));
            functions.forcing_is_steady = is_steady;
        })
    }

    fn edit(mut self, change: impl FnOnce(&mut Functions)) -> Self {
        change(Arc::make_mut(self.functions.get_or_insert_with(|| Arc::new(NONE.clone()))));
        self
    }

    pub(super) fn functions(&self) -> &Functions {
        self.functions.as_deref().unwrap_or(&NONE)
    }
}

fn fill(x: &[f64], out: &mut [f64], function: impl Fn(f64) -> f64) {
    out.iter_mut().zip(x).for_each(|(out, &x)| *out = function(x));
}

fn zeroed(values: &mut [f64]) -> &mut [f64] {
    values.fill(0.0);
    values
}
