//! An equation whose functions of x are changed far from the window.

use kdv_core::internal::hold_levels;
use kdv_model::{Equation, Term};

use super::far_field::{Factor, FarField};

/// The `equation` with `of_factor` and `of_forcing` applied to the values of those functions. Its
/// forcing `is_steady`, or else it gets one even if it had none.
///
/// A function that fails leaves its values behind, and the new equation reports those. That is
/// unless it has only overflowed, long after it came to rest.
pub(super) fn altered(
    equation: &Equation,
    far_field: &FarField,
    of_factor: impl Fn(Factor, &[f64], &mut [f64]) + Clone + Send + Sync + 'static,
    of_forcing: impl Fn(&[f64], f64, &mut [f64]) + Send + Sync + 'static,
    is_steady: bool,
) -> Equation {
    let mut new = equation.clone();
    for &factor in &far_field.factors {
        let (given, alter) = (equation.clone(), of_factor.clone());
        new = new.vary_in_space_array(factor.coefficient, move |x, values| {
            let _ = given.sample_factor_in_space(factor.coefficient, x, values);
            hold_levels(x, values, factor.finite, factor.far);
            alter(factor, x, values);
        });
    }
    let (given, finite, origin) = (equation.clone(), far_field.finite_forcing, far_field.strongest);
    let forcing = move |x: &[f64], t: f64, f: &mut [f64]| {
        if given.sample_forcing(x, t, f).is_err() {
            hold_levels(x, f, finite, [0.0; 2]);
        }
        of_forcing(x, t, f);
    };
    match (is_steady, equation.has_term(Term::Forcing)) {
        (false, _) => new.with_forcing_array(forcing),
        (true, true) => new.with_steady_forcing_array(move |x, f| forcing(x, origin, f)),
        (true, false) => new,
    }
}
