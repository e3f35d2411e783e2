//! Reading an equation's functions, with checks on what they return.

use kdv_grid::check::Short;
use kdv_grid::{InvalidInput, require};
use kdv_spectral::engine::peak;
use num_complex::Complex64;

use super::slots::Slot;
use super::{Coefficient, Equation, Term};

impl Equation {
    /// Writes f(`x[j]`, `t`) to `out[j]`, or 0 if there is no forcing. It does not allocate.
    ///
    /// ```
    /// # use kdv_model::Equation;
    /// let equation = Equation::kdv().with_forcing(|x, t| t / x);
    /// let mut f = [0.0; 2];
    /// equation.sample_forcing(&[1.0, 2.0], 3.0, &mut f)?;
    /// assert_eq!(f, [3.0, 1.5]);
    /// assert!(equation.sample_forcing(&[1.0, 0.0], 3.0, &mut f).is_err());
    /// # Ok::<(), kdv_grid::InvalidInput>(())
    /// ```
    pub fn sample_forcing(&self, x: &[f64], t: f64, out: &mut [f64]) -> Result<(), InvalidInput> {
        check_lengths(x, out)?;
        match self.given(&self.functions().forcing, Term::Forcing)? {
            Some(forcing) => forcing(x, t, out),
            None => out.fill(0.0),
        }
        let Some(j) = first_not_finite(out) else { return Ok(()) };
        let when =
            if self.forcing_is_steady() { String::new() } else { format!(", t = {}", Short(t)) };
        Err(not_finite("the forcing", out[j], &format!("x = {}{when}", Short(x[j]))))
    }

    /// Whether the forcing, if any, was given as a function of x alone.
    pub fn forcing_is_steady(&self) -> bool {
        self.functions().forcing_is_steady
    }

    /// The factor on a `coefficient` at the time `t`, or 1 if there is none.
    pub fn factor_in_time(&self, coefficient: Coefficient, t: f64) -> Result<f64, InvalidInput> {
        let (term, slot) =
            (Term::FactorInTime(coefficient), &self.functions().in_time[coefficient as usize]);
        let factor = self.given(slot, term)?.map_or(1.0, |factor| factor(t));
        check_factor(coefficient, factor, 't', t)?;
        Ok(factor)
    }

    /// Writes the factor on a `coefficient` at `x[j]` to `out[j]`, or 1 if there is none.
    pub fn sample_factor_in_space(
        &self,
        coefficient: Coefficient,
        x: &[f64],
        out: &mut [f64],
    ) -> Result<(), InvalidInput> {
        check_lengths(x, out)?;
        let slot = &self.functions().in_space[coefficient as usize];
        match self.given(slot, Term::FactorInSpace(coefficient))? {
            Some(factor) => factor(x, out),
            None => out.fill(1.0),
        }
        let keeps_sign = matches!(coefficient, Coefficient::Dispersion | Coefficient::FifthOrder);
        for (&position, &factor) in x.iter().zip(&*out) {
            check_factor(coefficient, factor, 'x', position)?;
            require!(
                !keeps_sign || factor * out[0].signum() > 0.0,
                "the {coefficient} changes sign or vanishes: its factor is {} at x = {} and {} at \
                 x = {}; give a factor that keeps its sign",
                Short(out[0]),
                Short(x[0]),
                Short(factor),
                Short(position)
            );
        }
        Ok(())
    }

    /// The user's own Λ(k), or 0 if there is none. It is NaN if a saved run could not store it.
    pub fn custom_symbol(&self, k: f64) -> Complex64 {
        match &self.functions().symbol {
            Slot::Empty => Complex64::ZERO,
            Slot::Lost => Complex64::new(f64::NAN, f64::NAN),
            Slot::Given(symbol) if k == 0.0 => symbol(0.0).re.into(),
            Slot::Given(symbol) if k < 0.0 => symbol(-k).conj(),
            Slot::Given(symbol) => symbol(k),
        }
    }

    /// The coefficients of 0 that have been given a factor.
    #[doc(hidden)]
    pub fn idle_factors(&self) -> impl Iterator<Item = Coefficient> {
        let (in_time, in_space) = (&self.functions().in_time, &self.functions().in_space);
        let has_factor = |index: usize| in_time[index].is_taken() || in_space[index].is_taken();
        (Coefficient::ALL.into_iter())
            .filter(move |&which| has_factor(which as usize) && self.coefficient(which) == 0.0)
    }

    /// Whether the equation has this `term`, but a saved run could not store its function.
    pub(crate) fn has_lost(&self, term: Term) -> bool {
        let functions = self.functions();
        match term {
            Term::Symbol => functions.symbol.is_lost(),
            Term::Forcing => functions.forcing.is_lost(),
            Term::FactorInTime(coefficient) => functions.in_time[coefficient as usize].is_lost(),
            Term::FactorInSpace(coefficient) => functions.in_space[coefficient as usize].is_lost(),
            _ => false,
        }
    }

    /// Refuses an equation from a saved run until its functions have been given again.
    #[doc(hidden)]
    pub fn require_functions(&self) -> Result<(), InvalidInput> {
        match self.extra_terms().any(|term| self.has_lost(term)) {
            true => Err(self.lost()),
            false => Ok(()),
        }
    }

    /// The function in a `slot`, if the equation has its `term`.
    fn given<'a, F: ?Sized>(
        &self,
        slot: &'a Slot<F>,
        term: Term,
    ) -> Result<Option<&'a F>, InvalidInput> {
        match slot {
            _ if !self.has_term(term) => Ok(None),
            Slot::Given(function) => Ok(Some(function)),
            _ => Err(self.lost()),
        }
    }

    fn lost(&self) -> InvalidInput {
        let lost = self.extra_terms().filter(|&term| self.has_lost(term));
        let (terms, builders): (Vec<_>, Vec<_>) =
            lost.map(|term| (term.to_string(), self.builder(term))).unzip();
        InvalidInput::new(format!(
            "the saved run had {}, and a file cannot store functions; give them again, as in \
             run.equation().clone().{}, and state the problem anew from run.last()",
            terms.join(" and "),
            builders.join(".")
        ))
    }

    fn builder(&self, term: Term) -> String {
        match term {
            Term::FactorInTime(which) => format!("vary_in_time(Coefficient::{which:?}, ..)"),
            Term::FactorInSpace(which) => format!("vary_in_space(Coefficient::{which:?}, ..)"),
            Term::Symbol => "with_symbol(..)".into(),
            _ if self.forcing_is_steady() => "with_steady_forcing(..)".into(),
            _ => "with_forcing(..)".into(),
        }
    }
}

fn check_lengths(x: &[f64], out: &[f64]) -> Result<(), InvalidInput> {
    require!(
        x.len() == out.len(),
        "there is room for {} values at {} points; give slices of one length",
        out.len(),
        x.len()
    );
    Ok(())
}

fn first_not_finite(values: &[f64]) -> Option<usize> {
    if peak(values).is_finite() { None } else { values.iter().position(|f| !f.is_finite()) }
}

/// Checks the `factor` on a `coefficient` where its `variable` is `at`.
fn check_factor(
    coefficient: Coefficient,
    factor: f64,
    variable: char,
    at: f64,
) -> Result<(), InvalidInput> {
    if !factor.is_finite() {
        let place = format!("{variable} = {}", Short(at));
        return Err(not_finite(&format!("the factor on the {coefficient}"), factor, &place));
    }
    require!(
        factor >= 0.0 || coefficient != Coefficient::Viscosity,
        "the factor on the viscosity is {} at {variable} = {}, which makes the problem ill-posed; \
         give one that is never below 0",
        Short(factor),
        Short(at)
    );
    Ok(())
}

fn not_finite(name: &str, value: f64, place: &str) -> InvalidInput {
    InvalidInput::new(format!("{name} is {value} at {place}; give a function that is finite there"))
}
