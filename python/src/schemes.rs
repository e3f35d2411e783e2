//! The classes of `kdv.schemes`.

use kdv::analysis::{Amplification, Linearisation};
use kdv::prelude::*;
use kdv_core::memory::SPECTRAL_RUN;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::errors::OrRaise;
use crate::memory::BASIC;

pub type AnyScheme = Box<dyn Scheme + Send + Sync>;

pub fn read(scheme: &Bound<'_, PyAny>) -> PyResult<AnyScheme> {
    let number = |name| scheme.getattr(name)?.extract::<Option<f64>>();
    let count = |name| scheme.getattr(name)?.extract::<usize>();
    let start = "second_order_start";
    Ok(match &*name(scheme)? {
        "Etdrk4" => with(scheme, Etdrk4::new(), &[("dealiased", Etdrk4::dealiased)])?,
        "ExponentialAdams" => with(
            scheme,
            ExponentialAdams::new(count("order")?),
            &[("comoving", ExponentialAdams::comoving), ("undamped", ExponentialAdams::undamped)],
        )?,
        "SpectralElements" => {
            let elements = SpectralElements::new(count("modes")?);
            Box::new(number("room")?.map_or(elements, |room| elements.with_room(room)))
        }
        "LawsonRusanov" => {
            Box::new(number("rusanov")?.map_or(LawsonRusanov::from_data(), LawsonRusanov::new))
        }
        "ThetaRusanov" => {
            let theta = scheme.getattr("theta")?.extract()?;
            let fixed = number("rusanov")?.map(|rusanov| ThetaRusanov::new(theta, rusanov));
            Box::new(fixed.unwrap_or(ThetaRusanov::running(theta)))
        }
        "LaxFriedrichs" => Box::new(ThetaRusanov::lax_friedrichs()),
        "HofmanovaSchratz" if count("order")? == 1 => Box::new(HofmanovaSchratz::first_order()),
        "HofmanovaSchratz" => Box::new(HofmanovaSchratz::second_order()),
        "WuZhao" if count("order")? == 1 => Box::new(WuZhao::first_order()),
        "WuZhao" => Box::new(WuZhao::second_order()),
        "LiWu" => Box::new(LiWu::new()),
        "MaierhoferSchratz" => Box::new(MaierhoferSchratz::new()),
        "ZabuskyKruskal" => {
            with(scheme, ZabuskyKruskal::new(), &[(start, ZabuskyKruskal::second_order_start)])?
        }
        "EulerBox" => with(scheme, EulerBox::new(), &[(start, EulerBox::second_order_start)])?,
        "WangWangHu" => with(
            scheme,
            WangWangHu::new(),
            &[
                (start, WangWangHu::second_order_start),
                ("pin_second_node", WangWangHu::pin_second_node),
            ],
        )?,
        other => return Err(PyTypeError::new_err(format!("{other} is not one of kdv.schemes"))),
    })
}

/// The arrays that a `scheme` holds on the user's grid, beyond the basic ones.
pub fn arrays(scheme: &Bound<'_, PyAny>) -> PyResult<usize> {
    Ok(match &*name(scheme)? {
        "SpectralElements" | "LawsonRusanov" | "ThetaRusanov" | "LaxFriedrichs"
        | "ZabuskyKruskal" | "EulerBox" | "WangWangHu" => 0,
        _ => SPECTRAL_RUN - BASIC,
    })
}

/// The von Neumann analysis of a `scheme` that has one.
pub fn amplification(scheme: &Bound<'_, PyAny>, linear: &Linearisation) -> PyResult<Amplification> {
    let number = |name| scheme.getattr(name)?.extract::<f64>();
    let amplification = match &*name(scheme)? {
        "LawsonRusanov" => Amplification::lawson_rusanov(linear, number("rusanov")?),
        "ThetaRusanov" => {
            Amplification::theta_rusanov(linear, number("theta")?, number("rusanov")?)
        }
        "ZabuskyKruskal" => Amplification::zabusky_kruskal(linear),
        "EulerBox" => Amplification::euler_box(linear),
        "WangWangHu" => Amplification::wang_wang_hu(linear),
        other => return Err(PyTypeError::new_err(format!("{other} has no analysis"))),
    };
    amplification.or_raise(scheme.py())
}

fn name(scheme: &Bound<'_, PyAny>) -> PyResult<String> {
    scheme.get_type().name()?.extract()
}

type Switch<'a, S> = (&'a str, fn(S) -> S);

/// The scheme that was `built`, with each of the `switches` that the Python `scheme` has on.
fn with<S: Scheme + Send + Sync + 'static>(
    scheme: &Bound<'_, PyAny>,
    mut built: S,
    switches: &[Switch<'_, S>],
) -> PyResult<AnyScheme> {
    for (name, switch) in switches {
        if scheme.getattr(*name)?.is_truthy()? {
            built = switch(built);
        }
    }
    Ok(Box::new(built))
}
