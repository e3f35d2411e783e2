use std::fmt;

/// Flaws of the data below this share of their size are not reported.
pub(crate) const NOTICEABLE: f64 = 1e-6;

/// A reason to doubt a part of a result. Indices count from 0; messages and tables count from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// The profile is not zero at the ends of its window, beyond which it is taken as zero.
    #[non_exhaustive]
    EndsNotDecayed {
        /// The largest |u| near an end, relative to the largest of all.
        size: f64,
    },
    /// The samples do not fix the profile between them: it has a jump, a kink or noise, or too few
    /// points.
    #[non_exhaustive]
    UnderResolved {
        /// The height of the top tenth of the Fourier modes, relative to the range of u.
        ripple: f64,
    },
    /// Neighbours in the spectrum are too close to separate.
    ///
    /// On the line their number, heights and speeds are right, but not their positions and norming
    /// constants. On the circle their edges are right, but not their moduli.
    #[non_exhaustive]
    Cluster {
        /// The index of the first soliton or mode.
        first: usize,
        /// The index of the last.
        last: usize,
    },
    /// The smallest solitons are wider than the window, or so weakly bound that the flaws of the
    /// data can make or remove them.
    #[non_exhaustive]
    NearZero {
        /// The index of the first of them.
        first: usize,
    },
}

impl Warning {
    /// A cluster for each run of `indices`, which must ascend. Each takes in `reach` more.
    pub(crate) fn clusters(indices: &[usize], reach: usize) -> impl Iterator<Item = Self> {
        let runs = indices.chunk_by(|a, b| a + 1 == *b);
        runs.map(move |run| Self::Cluster { first: run[0], last: run[run.len() - 1] + reach })
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::EndsNotDecayed { size } => write!(
                f,
                "the ends have not decayed: u there is {size:.1e} of its peak, and is taken as 0 \
                 beyond them; widen the window, subtract the background, or treat u as periodic"
            ),
            Self::UnderResolved { ripple } => write!(
                f,
                "the samples do not resolve u: its top Fourier modes are {ripple:.1e} of its \
                 range; use more points, or smooth a jump or noise"
            ),
            Self::Cluster { first, last } => write!(
                f,
                "numbers {} to {} are too close in the spectrum to separate, so their positions \
                 or moduli are unknown; transform distant or repeated humps one at a time",
                first + 1,
                last + 1
            ),
            Self::NearZero { first } => write!(
                f,
                "the solitons from number {} on are barely bound, and a slight change in u could \
                 remove them; check them with a wider window or cleaner data",
                first + 1
            ),
        }
    }
}
