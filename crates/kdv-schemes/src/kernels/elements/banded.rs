//! The linear systems (λM − J)δ = r of a step, for the four eigenvalues λ at once.
//!
//! An element meets its neighbours in three numbers only: u at each end, and the slope that it is
//! given on the right. So its other unknowns are eliminated by themselves, and one sweep each way
//! solves for the joints. Every system on the way is itself a stable problem, on fewer elements or
//! of a lower degree, so none needs pivoting.

use kdv_spectral::engine::{Lanes, Simd};
use kdv_spectral::vectorized;

use super::legendre::{DEGREE, MODES};
use super::mesh::Cell;
use super::radau::RADAU;
use super::stages::{STAGES, Stages};
use super::weak_form::WeakForm;

/// The places of an element's matrix that stand for its ends. The column `SLOPE` is the slope that
/// it is given on the right, and the row its own slope on the left.
const LEFT: usize = 0;
const RIGHT: usize = DEGREE;
const SLOPE: usize = MODES;
const SIZE: usize = MODES + 1;

/// An element's matrix with the inner unknowns exchanged for their rows: it takes the three numbers
/// at the ends and the inner residuals to the three rows at the ends and the inner unknowns.
type Condensed = [[Stages; SIZE]; SIZE];

/// What the sweep leaves at an element. With δ at its ends, δ_right = `carry`·δ_left + …, and the
/// slope that it is given is `slope`·δ_right + ….
#[derive(Clone, Copy, Default)]
struct Link {
    matrix: usize,
    carry: Stages,
    slope: Stages,
    /// −1 over the pivot of the right joint, or 0 where u is given.
    inverse: Stages,
    /// How the rows `LEFT` and `SLOPE` follow δ_right.
    responses: [Stages; 2],
    /// The rest of that slope, for the present right-hand side.
    slope_offset: Stages,
}

#[derive(Default)]
pub(super) struct Banded {
    matrices: Vec<Condensed>,
    /// The cell that each matrix was made for.
    cells: Vec<Cell>,
    links: Vec<Link>,
}

impl Banded {
    /// Drops the matrices, once the equation or the step has changed.
    pub(super) fn forget(&mut self) {
        self.cells.clear();
    }

    /// Factorises the system of these linear `forms`, and returns how many new matrices that took.
    /// Elements of one width share theirs if the medium `is_uniform`. u is given at the left end,
    /// and at the right unless that `is_free`.
    pub(super) fn factorise<'a>(
        &mut self,
        forms: impl Iterator<Item = WeakForm<'a>>,
        is_uniform: bool,
        is_free: bool,
    ) -> usize {
        // Most matrices lie in the order of their cells, which saves a search.
        let (known, mut next) = (self.cells.len(), 0);
        self.links.clear();
        for form in forms {
            let fits =
                |cell: &Cell| *cell == form.cell || is_uniform && cell.width == form.cell.width;
            let found = match self.cells.get(next) {
                Some(cell) if fits(cell) => Some(next),
                _ if known == 0 && !is_uniform => None,
                _ => self.cells.iter().position(fits),
            };
            let matrix = found.unwrap_or_else(|| self.add_matrix(&form));
            next = found.map_or(next, |found| found + 1);
            self.links.push(Link { matrix, ..Link::default() });
        }
        let Self { matrices, links, .. } = self;
        vectorized!(|simd| {
            // What the elements further right answer to δ at the joint: a row, and a slope.
            let [mut row, mut slope] = [Stages::ZERO.load_complex(simd); 2];
            let mut is_free = is_free;
            for link in links.iter_mut().rev() {
                let g = &matrices[link.matrix];
                let mut responses = [row; 3];
                for (response, i) in responses.iter_mut().zip([LEFT, SLOPE, RIGHT]) {
                    let direct = g[i][RIGHT].load_complex(simd);
                    *response = direct.plus_product(g[i][SLOPE].load_complex(simd), slope);
                }
                let inverse = (responses[2] + row).inverse_or_zero() * -f64::from(is_free);
                let carry = inverse * g[RIGHT][LEFT].load_complex(simd);
                link.inverse.store_complex(inverse);
                link.carry.store_complex(carry);
                link.slope.store_complex(slope);
                link.responses[0].store_complex(responses[0]);
                link.responses[1].store_complex(responses[1]);
                row = g[LEFT][LEFT].load_complex(simd).plus_product(responses[0], carry);
                slope = g[SLOPE][LEFT].load_complex(simd).plus_product(responses[1], carry);
                is_free = true;
            }
        });
        self.cells.len() - known
    }

    fn add_matrix(&mut self, form: &WeakForm) -> usize {
        let index = self.cells.len();
        self.cells.push(form.cell);
        if self.matrices.len() == index {
            self.matrices.push([[Stages::ZERO; SIZE]; SIZE]);
        }
        assemble(form, &mut self.matrices[index]);
        condense(&mut self.matrices[index]);
        index
    }

    /// Replaces a `residual` at the stages by the correction that it calls for.
    pub(super) fn solve(&mut self, residual: &mut [Stages]) {
        let (Self { matrices, links, .. }, radau) = (self, &*RADAU);
        vectorized!(|simd| {
            for value in residual.iter_mut() {
                value.store(value.mixed(simd, &radau.to_eigenvectors));
            }
            let zero = Stages::ZERO.load_complex(simd);
            let (mut row, mut slope) = (zero, zero);
            for (index, link) in links.iter_mut().enumerate().rev() {
                let (g, own) = (&matrices[link.matrix], &mut residual[index * DEGREE..][..MODES]);
                let inner = inner_part(simd, g, own);
                let rows = [
                    inner[LEFT].plus_product(g[LEFT][SLOPE].load_complex(simd), slope),
                    inner[SLOPE].plus_product(g[SLOPE][SLOPE].load_complex(simd), slope),
                    inner[RIGHT].plus_product(g[RIGHT][SLOPE].load_complex(simd), slope),
                ];
                let excess = rows[2] + row - own[RIGHT].load_complex(simd);
                let offset = link.inverse.load_complex(simd) * excess;
                link.slope_offset.store_complex(slope);
                row = rows[0].plus_product(link.responses[0].load_complex(simd), offset);
                slope = rows[1].plus_product(link.responses[1].load_complex(simd), offset);
                for k in 1..DEGREE {
                    own[k].store_complex(inner[k]);
                }
                own[RIGHT].store_complex(offset);
            }

            let mut left = zero;
            residual[0] = Stages::ZERO;
            for (index, link) in links.iter().enumerate() {
                let (g, own) = (&matrices[link.matrix], &mut residual[index * DEGREE..][..MODES]);
                let right =
                    own[RIGHT].load_complex(simd).plus_product(link.carry.load_complex(simd), left);
                let slope = link
                    .slope_offset
                    .load_complex(simd)
                    .plus_product(link.slope.load_complex(simd), right);
                for k in 1..DEGREE {
                    let sum = own[k]
                        .load_complex(simd)
                        .plus_product(g[k][LEFT].load_complex(simd), left)
                        .plus_product(g[k][RIGHT].load_complex(simd), right)
                        .plus_product(g[k][SLOPE].load_complex(simd), slope);
                    own[k].store_complex(sum);
                }
                own[RIGHT].store_complex(right);
                left = right;
            }
            for value in residual.iter_mut() {
                value.store(value.mixed(simd, &radau.from_eigenvectors));
            }
        })
    }
}

/// The inner columns of `g` times the inner residuals of an element, three rows at a time.
#[inline(always)]
fn inner_part<S: Simd>(simd: S, g: &Condensed, residual: &[Stages]) -> [Lanes<S>; SIZE] {
    let zero = Stages::ZERO.load_complex(simd);
    let mut result = [zero; SIZE];
    for i in 0..SIZE / 3 {
        let [mut a, mut b, mut c] = [zero; 3];
        for j in 1..DEGREE {
            let value = residual[j].load_complex(simd);
            a = a.plus_product(g[3 * i][j].load_complex(simd), value);
            b = b.plus_product(g[3 * i + 1][j].load_complex(simd), value);
            c = c.plus_product(g[3 * i + 2][j].load_complex(simd), value);
        }
        (result[3 * i], result[3 * i + 1], result[3 * i + 2]) = (a, b, c);
    }
    result
}

/// λM − J. The `form` is the same at all stages, so each stage can try another column.
fn assemble(form: &WeakForm, matrix: &mut Condensed) {
    let (real_part, nothing) =
        (Stages::from_fn(|i| f64::from(i < STAGES / 2)), [Stages::ZERO; MODES]);
    let (mut stiffness, mut mass) = (nothing, nothing);
    for first in (0..SIZE).step_by(STAGES) {
        let unit = |row: usize| Stages::from_fn(|lane| f64::from(row == first + lane));
        let units = std::array::from_fn(unit);
        let slopes = form.residual(&units, &nothing, &unit(SLOPE), &mut stiffness);
        form.residual(&nothing, &units, &Stages::ZERO, &mut mass);
        for (lane, j) in (first..SIZE).take(STAGES).enumerate() {
            for i in 0..MODES {
                matrix[i][j] =
                    RADAU.eigenvalues * -mass[i].0[lane] - real_part * stiffness[i].0[lane];
            }
            matrix[SLOPE][j] = real_part * slopes.0[lane];
        }
    }
}

/// Exchanges each inner unknown for its row, by Gauss–Jordan elimination.
fn condense(matrix: &mut Condensed) {
    vectorized!(|simd| for p in 1..DEGREE {
        let inverse = matrix[p][p].load_complex(simd).inverse_or_zero();
        let mut pivot_row = [inverse; SIZE];
        for j in 0..SIZE {
            pivot_row[j] = matrix[p][j].load_complex(simd) * (inverse * -1.0);
        }
        pivot_row[p] = inverse;
        for row in matrix.iter_mut() {
            let share = std::mem::take(&mut row[p]).load_complex(simd);
            for j in 0..SIZE {
                row[j].store_complex(row[j].load_complex(simd).plus_product(share, pivot_row[j]));
            }
        }
        for j in 0..SIZE {
            matrix[p][j].store_complex(pivot_row[j]);
        }
    })
}
