//! The terms beyond those of KdV, and the one table of what takes each of them.

use std::fmt;

use kdv_grid::check::{Message, Name};

use super::Coefficient;

/// A term beyond those of the KdV equation, which not every scheme can take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Term {
    /// γ u² u_x.
    Cubic,
    /// δ u_xxxxx.
    FifthOrder,
    /// ν u_xx.
    Viscosity,
    /// A dispersion relation ω(k) of the user's own.
    DispersionRelation,
    /// σu.
    Damping,
    /// r ∂ₓ⁻¹u.
    Rotation,
    /// A complex symbol Λ(k) of the user's own.
    Symbol,
    /// f(x, t), steady or not.
    Forcing,
    /// A factor on this coefficient that depends on t.
    FactorInTime(Coefficient),
    /// A factor on this coefficient that depends on x.
    FactorInSpace(Coefficient),
}

/// The columns of the table: everything that takes some terms and not others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Taker {
    /// The exponential integrators and `Auto`, on a periodic domain.
    Periodic,
    /// The same on the whole line.
    Line,
    /// The spectral elements and `Auto`, on an interval.
    Interval,
    /// The scheme of Ostermann and Su, which works from the symbol and the flux.
    SymbolAndFlux,
    /// The other published schemes, whose formulas are for KdV alone.
    KdvFormula,
    /// Central differences, by which the energy and the defect are found between two ends.
    Differences,
    /// Von Neumann's analysis, which leaves a forcing out.
    VonNeumann,
    /// The sine wave as an exact solution.
    SineWave,
    /// Solitons, cnoidal waves and the scattering transform.
    PlainKdv,
}

/// The cells of the table: whether a term is taken, and if not, why.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cell {
    Yes,
    No,
    Stiff,
    TwoWay,
    Nonlocal,
    FiveEnds,
    Integral,
    Fourier,
}

impl Term {
    /// The terms that are not factors, in the order in which an equation lists them.
    const UNVARIED: [Self; 8] = [
        Self::Cubic,
        Self::FifthOrder,
        Self::Viscosity,
        Self::DispersionRelation,
        Self::Damping,
        Self::Rotation,
        Self::Symbol,
        Self::Forcing,
    ];

    /// The match has no wildcard, so a new term or coefficient does not compile without its row.
    #[rustfmt::skip]
    fn cell(self, taker: Taker) -> Cell {
        use Cell::*;
        use Coefficient as C;
        use Term::{FactorInSpace as InX, FactorInTime as InT};
        let row = match self {
            //                          periodic  line      interval  symbol  KdV  differ-  von      sine  plain
            //                                                        +flux        ences    Neumann  wave
            Self::Cubic              => [Yes,     Yes,      Yes,      Yes,    No,  Yes,     Yes,     Yes,  No],
            Self::FifthOrder         => [Yes,     TwoWay,   FiveEnds, Yes,    No,  No,      Yes,     Yes,  No],
            Self::Viscosity          => [Yes,     Yes,      Yes,      Yes,    No,  Yes,     Yes,     Yes,  No],
            Self::DispersionRelation => [Yes,     Nonlocal, Fourier,  Yes,    No,  No,      Yes,     Yes,  No],
            Self::Damping            => [Yes,     Yes,      Yes,      No,     No,  Yes,     Yes,     Yes,  No],
            Self::Rotation           => [Yes,     Nonlocal, Integral, No,     No,  No,      Yes,     Yes,  No],
            Self::Symbol             => [Yes,     Nonlocal, Fourier,  No,     No,  No,      Yes,     Yes,  No],
            Self::Forcing            => [Yes,     Yes,      Yes,      Yes,    Yes, Yes,     Yes,     No,   No],
            InX(C::Dispersion)       => [Stiff,   Stiff,    Yes,      No,     No,  Yes,     No,      No,   No],
            InX(C::FifthOrder)       => [No,      TwoWay,   FiveEnds, No,     No,  No,      No,      No,   No],
            InT(C::FifthOrder)       => [Yes,     TwoWay,   FiveEnds, No,     No,  No,      No,      No,   No],
            InX(C::Rotation)
            | InT(C::Rotation)       => [Yes,     Nonlocal, Integral, No,     No,  No,      No,      No,   No],
            InX(C::Advection | C::Nonlinearity | C::Cubic | C::Viscosity | C::Damping)
            | InT(C::Advection | C::Nonlinearity | C::Cubic | C::Dispersion | C::Viscosity | C::Damping)
                                     => [Yes,     Yes,      Yes,      No,     No,  Yes,     No,      No,   No],
        };
        row[taker as usize]
    }
}

/// Every term, in the order in which an equation lists them.
pub fn all_terms() -> impl Iterator<Item = Term> + Clone {
    let factors =
        Coefficient::ALL.map(|which| [Term::FactorInTime(which), Term::FactorInSpace(which)]);
    Term::UNVARIED.into_iter().chain(factors.into_iter().flatten())
}

/// Whether a `term` acts at a distance, so that its symbol is no polynomial in k.
pub fn is_nonlocal(term: Term) -> bool {
    term.cell(Taker::Line) == Cell::Nonlocal
}

impl Taker {
    /// Whether it takes this `term`.
    pub fn takes(self, term: Term) -> bool {
        term.cell(self) == Cell::Yes
    }

    /// What to do about a `term` that it does not take.
    pub fn remedy(self, term: Term) -> Message {
        let reason = match term.cell(self) {
            Cell::Yes | Cell::No => return "remove the term".into(),
            Cell::Stiff => {
                return Message::new("it is stiff and needs an interval, so use ")
                    .then(Name::Interval)
                    .then("; or let t be the distance, and use ")
                    .then(Name::VaryInTime);
            }
            Cell::TwoWay => {
                "waves of one frequency can then travel both ways, and an absorbing layer turns one \
                 into the other"
            }
            Cell::Nonlocal => {
                "it can act at any distance, so that the window would feel the absorbing layer"
            }
            Cell::FiveEnds => "on an interval it needs five conditions at the ends, not three",
            Cell::Integral => "its integral needs one more condition than the ends give",
            Cell::Fourier => "a function of the wavenumber has no meaning between two ends",
        };
        Message::new(reason).then("; remove the term, or use a wider ").then(Name::Periodic)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cubic => f.write_str("a cubic term"),
            Self::FifthOrder => f.write_str("fifth-order dispersion"),
            Self::Viscosity => f.write_str("viscosity"),
            Self::DispersionRelation => f.write_str("a custom dispersion relation"),
            Self::Damping => f.write_str("damping"),
            Self::Rotation => f.write_str("rotation"),
            Self::Symbol => f.write_str("a custom symbol"),
            Self::Forcing => f.write_str("a forcing"),
            Self::FactorInTime(coefficient) => write!(f, "a factor in t on the {coefficient}"),
            Self::FactorInSpace(coefficient) => write!(f, "a factor in x on the {coefficient}"),
        }
    }
}
