//! The discrete identities and inequalities of Courtès, Lagoutière and Rousset, by their numbers,
//! and Lemma 3.4 of Ostermann and Su.

use kdv::Difference;
use kdv::ndarray::{Array1, array};
use kdv::prelude::*;
use proptest::prelude::*;

use crate::support::*;

type V = Array1<f64>;

/// The library's operators, with short names.
struct Ops(Grid);

impl Ops {
    fn apply(&self, difference: Difference, u: &V) -> V {
        self.0.difference(difference, u).unwrap()
    }
    fn plus(&self, u: &V) -> V {
        self.apply(Difference::Forward, u)
    }
    fn minus(&self, u: &V) -> V {
        self.apply(Difference::Backward, u)
    }
    fn central(&self, u: &V) -> V {
        self.apply(Difference::Central, u)
    }
    fn second(&self, u: &V) -> V {
        self.apply(Difference::Second, u)
    }
    fn third(&self, u: &V) -> V {
        self.apply(Difference::Third, u)
    }
}

fn next(u: &V) -> V {
    (0..u.len()).map(|j| u[(j + 1) % u.len()]).collect()
}

fn last(u: &V) -> V {
    (0..u.len()).map(|j| u[(j + u.len() - 1) % u.len()]).collect()
}

fn cube(u: V) -> V {
    u.powi(3)
}

/// Σ left − Σ right over all terms and nodes, relative to the sum of their magnitudes.
fn excess(left: &[V], right: &[V]) -> f64 {
    let total = |terms: &[V]| terms.iter().map(|term| term.sum()).sum::<f64>();
    let size: f64 = left.iter().chain(right).map(|term| term.abs().sum()).sum();
    (total(left) - total(right)) / size
}

const ROUNDING: f64 = 1e-13;

/// One seeded property test for each line: `name: [left terms] relation [right terms];`.
macro_rules! properties {
    (|$d:ident, $a:ident, $b:ident, $h:ident, $k:ident, $theta:ident| $($name:ident: [$($left:expr),+] $relation:ident [$($right:expr),+];)+) => {
        proptest! {
            #![proptest_config(seeded(256))]
            $(
                #[test]
                #[allow(unused_variables)]
                fn $name((grid, a, b) in grid_with_values(3..=24), exponent in -4.0..1.0, $theta in 0.0..=1.0) {
                    let ($d, $a, $b, $h, $k, $theta): (_, _, _, _, _, f64) = (Ops(grid), &a, &b, grid.spacing(), 10_f64.powf(exponent), $theta);
                    $relation(&[$($left),+], &[$($right),+]);
                }
            )+
        }
    };
}

fn at_each_node_is(left: &[V], right: &[V]) {
    let sum = |terms: &[V]| terms.iter().fold(V::zeros(terms[0].len()), |sum, term| sum + term);
    let size = left.iter().chain(right).map(|term| max_abs(term)).sum::<f64>();
    assert_close(&sum(left), &sum(right), ROUNDING * size, "an identity");
}

fn sums_to(left: &[V], right: &[V]) {
    assert!(excess(left, right).abs() <= ROUNDING, "{:e}", excess(left, right));
}

fn is_at_most(left: &[V], right: &[V]) {
    assert!(excess(left, right) <= ROUNDING, "{:e}", excess(left, right));
}

/// The right side of (42), with the constant C.
fn lemma_5(d: &Ops, a: &V, b: &V, k: f64, constant: f64) -> V {
    let q = d.plus(b).pow2() + d.minus(b).pow2();
    (b.pow2() + 0.5 * k * &q) * d.central(a).pow2()
        + 0.5 * ((last(b).pow2() + next(b).pow2()) / k + constant * q) * a.pow2()
}

/// The right side of (43).
fn lemma_6(d: &Ops, a: &V, b: &V, k: f64, sigma: i32) -> V {
    let (slopes, g) = (d.plus(b).abs() + d.minus(b).abs(), max_abs(&d.plus(b)));
    0.25 * k * &slopes * d.third(a).pow2()
        + 0.5 * (g.powi(sigma) - 0.5 * d.0.spacing() * d.minus(b)) * d.second(a).pow2()
        + 0.5 * g.powi(2 - sigma) * d.plus(a).pow2()
        - b * d.plus(&d.central(a)).pow2()
        + slopes * a.pow2() / (4.0 * k)
}

fn lemma_7_factor(a: &V, h: f64, gamma: f64) -> f64 {
    0.5 * (h.powf(0.5 - gamma) + max_abs(a) + 9.0 * max_abs(a).powi(2) * h.powf(gamma - 0.5))
}

/// (a + weight·D₃a)².
fn implicit(d: &Ops, a: &V, weight: f64) -> V {
    (a + weight * d.third(a)).pow2()
}

properties! { |d, a, b, h, k, theta|
    ostermann_su_3_5: [a * d.second(b)] sums_to [-d.plus(a) * d.plus(b)];
    ostermann_su_3_6_and_27: [d.second(a).pow2()] sums_to [4.0 / (h * h) * d.plus(a).pow2(), -4.0 / (h * h) * d.central(a).pow2()];
    ostermann_su_3_7_first_and_32: [a * next(a) * d.plus(a)] sums_to [-h * h / 3.0 * cube(d.plus(a))];
    ostermann_su_3_7_second_and_33: [last(a) * next(a) * d.central(a)] sums_to [-4.0 * h * h / 3.0 * cube(d.central(a))];
    ostermann_su_3_8_and_35: [d.second(a) * d.central(&(a * b))]
        sums_to [last(a) * next(a) * d.central(b) / (h * h), -a * next(a) * d.plus(b) / (h * h)];

    identity_20: [d.plus(&d.minus(a))] at_each_node_is [d.minus(&d.plus(a))];
    second_is_plus_minus: [d.second(a)] at_each_node_is [d.plus(&d.minus(a))];
    third_is_plus_plus_minus: [d.third(a)] at_each_node_is [d.plus(&d.second(a))];
    identity_21a: [d.plus(&(a * b))] at_each_node_is [next(a) * d.plus(b), b * d.plus(a)];
    identity_21b: [d.minus(&(a * b))] at_each_node_is [last(a) * d.minus(b), b * d.minus(a)];
    identity_22: [d.central(&(a * b))] at_each_node_is [next(b) * d.central(a), last(a) * d.central(b)];
    identity_23: [d.central(&(a * b))] at_each_node_is [b * d.central(a), 0.5 * next(a) * d.plus(b), 0.5 * last(a) * d.minus(b)];
    identity_24a: [a * d.plus(a)] at_each_node_is [0.5 * d.plus(&a.pow2()), -0.5 * h * d.plus(a).pow2()];
    identity_24b: [a * d.minus(a)] at_each_node_is [0.5 * d.minus(&a.pow2()), 0.5 * h * d.minus(a).pow2()];

    identity_25: [d.plus(a).pow2()] sums_to [d.minus(a).pow2()];
    identity_26: [d.central(&(0.5 * a.pow2())).pow2()] sums_to [(0.5 * d.central(a) * (next(a) + last(a))).pow2()];
    identity_28: [d.third(a).pow2()] sums_to [4.0 / (h * h) * d.second(a).pow2(), -4.0 / (h * h) * d.plus(&d.central(a)).pow2()];
    identity_29: [b * d.plus(a)] sums_to [-a * d.minus(b)];
    identity_30: [b * d.central(a)] sums_to [-a * d.central(b)];
    identity_31: [a * d.plus(a)] sums_to [-0.5 * h * d.plus(a).pow2()];
    identity_34: [a * d.central(&(a * b))] sums_to [0.5 * a * next(a) * d.plus(b)];
    identity_36: [a * d.central(&(0.5 * a.pow2()))] sums_to [-h * h / 12.0 * cube(d.plus(a))];
    identity_37: [d.central(&(0.5 * a.pow2())) * d.second(a)] sums_to [cube(d.plus(a)) / 6.0, -2.0 / 3.0 * cube(d.central(a))];
    identity_44: [d.central(&(a * b)) * d.central(&(0.5 * a.pow2()))] sums_to [
        0.5 * d.central(a).pow2() * (next(&(a * b)) + last(&(a * b))),
        -4.0 * h * h / 3.0 * d.central(b) * cube(d.central(a)),
        -a.powi(3) * d.central(&d.central(b)) / 3.0
    ];

    proposition_3_below: [a.pow2()] is_at_most [implicit(&d, a, theta * k)];
    proposition_3_above: [implicit(&d, a, theta * k)] is_at_most [(1.0 + 8.0 * theta * k / h.powi(3)).powi(2) * a.pow2()];
    proposition_4: [implicit(&d, a, theta * k)] sums_to [a.pow2(), theta * k * h * d.second(a).pow2(), (theta * k * d.third(a)).pow2()];
    proposition_5: [implicit(&d, a, (theta - 1.0) * k.min(0.25 * h.powi(3) / (1.0 - 2.0 * theta).max(0.0)))]
        is_at_most [implicit(&d, a, theta * k.min(0.25 * h.powi(3) / (1.0 - 2.0 * theta).max(0.0)))];
    proposition_5_equality: [implicit(&d, a, (theta - 1.0) * k)]
        sums_to [implicit(&d, a, theta * k), -k * h * d.second(a).pow2(), (1.0 - 2.0 * theta) * k * k * d.third(a).pow2()];

    inequality_42_with_constant_one: [d.central(&(a * b)).pow2()] is_at_most [lemma_5(&d, a, b, k, 1.0)];
    inequality_43_sigma_0: [d.third(a) * d.central(&(a * b))] is_at_most [lemma_6(&d, a, b, k, 0)];
    inequality_43_sigma_1: [d.third(a) * d.central(&(a * b))] is_at_most [lemma_6(&d, a, b, k, 1)];
    lemma_7: [d.third(a) * d.central(&(0.5 * a.pow2()))]
        is_at_most [lemma_7_factor(a, h, 0.499 * theta) * d.second(a).pow2(), max_abs(a) * d.plus(&d.central(a)).pow2()];
    lemma_13_squared: [d.plus(a).powi(4)] is_at_most [9.0 * max_abs(a).powi(2) * d.second(a).pow2()];
}

#[test]
fn inequality_42_is_false_as_printed_and_sharp_with_constant_one() -> Outcome {
    let (d, a, b) = (
        Ops(Grid::periodic(0.0, 4.0, 4)?),
        array![0.0, 1.0, 0.0, 1.0],
        array![0.0, 1.0, 0.0, -1.0],
    );
    assert_eq!(d.central(&(&a * &b)).pow2().sum(), 2.0);
    for k in [0.01, 1.0, 7.0] {
        assert_eq!([0.75, 1.0].map(|constant| lemma_5(&d, &a, &b, k, constant).sum()), [1.5, 2.0]);
    }
    Ok(())
}
