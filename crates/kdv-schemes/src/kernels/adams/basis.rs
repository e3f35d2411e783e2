//! The Newton basis B_m(s) = s(s + 1)…(s + m − 1)/m!, in which Σ B_m(s) ∇ᵐN is the polynomial
//! through the last values of N, and s counts steps from the newest.

pub(crate) const HIGHEST_ORDER: usize = 8;

pub(super) type Matrix = [[f64; HIGHEST_ORDER]; HIGHEST_ORDER];

/// Row m holds the derivatives of B_m at the start of the next step.
pub(super) const AHEAD: Matrix = derivatives(0.0);

/// The same at the start of the last step.
pub(super) const BEHIND: Matrix = derivatives(-1.0);

const fn derivatives(at: f64) -> Matrix {
    let mut rows = [[0.0; HIGHEST_ORDER]; HIGHEST_ORDER];
    rows[0][0] = 1.0;
    let mut m = 1;
    while m < HIGHEST_ORDER {
        let mut j = 0;
        while j <= m {
            let from_below = if j > 0 { j as f64 * rows[m - 1][j - 1] } else { 0.0 };
            rows[m][j] = ((at + (m - 1) as f64) * rows[m - 1][j] + from_below) / m as f64;
            j += 1;
        }
        m += 1;
    }
    rows
}

/// Row m holds the differences of B_m on steps that are `ratio` times as long.
pub(super) fn differences_on_steps_of<const Q: usize>(ratio: f64) -> [[f64; Q]; Q] {
    let mut values = [1.0; Q];
    std::array::from_fn(|m| {
        let mut differences = values;
        for order in 1..Q {
            for node in (order..Q).rev() {
                differences[node] = differences[node - 1] - differences[node];
            }
        }
        for (node, value) in values.iter_mut().enumerate() {
            *value *= (m as f64 - node as f64 * ratio) / (m + 1) as f64;
        }
        differences
    })
}
