//! Where an equation keeps its functions.

use std::sync::Arc;

use num_complex::Complex64;

use super::Coefficient;

/// A function that the user gave, or the place of one that a saved run could not store.
pub(super) enum Slot<F: ?Sized> {
    Empty,
    Given(Arc<F>),
    Lost,
}

impl<F: ?Sized> Slot<F> {
    pub(super) fn is_taken(&self) -> bool {
        !matches!(self, Self::Empty)
    }

    pub(super) fn is_lost(&self) -> bool {
        matches!(self, Self::Lost)
    }

    /// Replaces a function that was given by what `wrapped` makes of it.
    pub(super) fn wrap(&mut self, wrapped: impl FnOnce(Arc<F>) -> Arc<F>) {
        if let Self::Given(function) = self {
            *function = wrapped(Arc::clone(function));
        }
    }
}

impl<F: ?Sized> Clone for Slot<F> {
    fn clone(&self) -> Self {
        match self {
            Self::Empty => Self::Empty,
            Self::Given(function) => Self::Given(Arc::clone(function)),
            Self::Lost => Self::Lost,
        }
    }
}

type Forcing = dyn Fn(&[f64], f64, &mut [f64]) + Send + Sync;
type Symbol = dyn Fn(f64) -> Complex64 + Send + Sync;
type InTime = dyn Fn(f64) -> f64 + Send + Sync;
pub(super) type InSpace = dyn Fn(&[f64], &mut [f64]) + Send + Sync;

/// The functions of an equation. Those of x are kept in the form that takes all points at once.
#[derive(Clone)]
pub(super) struct Functions {
    pub(super) forcing: Slot<Forcing>,
    pub(super) forcing_is_steady: bool,
    pub(super) symbol: Slot<Symbol>,
    pub(super) in_time: [Slot<InTime>; Coefficient::ALL.len()],
    pub(super) in_space: [Slot<InSpace>; Coefficient::ALL.len()],
}

pub(super) static NONE: Functions = Functions {
    forcing: Slot::Empty,
    forcing_is_steady: true,
    symbol: Slot::Empty,
    in_time: [const { Slot::Empty }; _],
    in_space: [const { Slot::Empty }; _],
};
