//! The second-order cone of a length k ≥ 3. It has the order 2, and every operation takes O(k) time.
//!
//! A point is a [`Spin`] element [a w; w b]. Its entries are a at (0, 0), b at (1, 1), and w at
//! (1, 0) to (k − 2, 0). Its svec is ((a + b)/√2, (a − b)/√2, √2·w), in which the cone is
//! x₀ ≥ ‖(x₁, x₂, …)‖. Each of those k coordinates is a cell.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_8, SQRT_2};
use std::ops::Range;

use nalgebra::DVectorView;
use serde::{Deserialize, Serialize};

use super::spin::Spin;
use super::{Block, BlockShape, CongruenceEigen, EIGENVALUE_TOLERANCE, SymmetricCone};
use crate::linalg::{Entry, Matrix, Vector};

/// The congruence by one factor takes 8k operations. A map has from one to four factors and is
/// billed for two, and the weight of a congruence is 4.
const VOLUME_PER_COORDINATE: f64 = 4.0;

pub(in crate::linalg) struct SecondOrder;

/// A product of points, kept as its factors, since multiplying it out would take k² numbers. A
/// point has one factor, and the values of a longer product are those of its first.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Factors(Vec<Spin>);

impl From<Spin> for Factors {
    fn from(point: Spin) -> Self {
        Self(vec![point])
    }
}

impl Factors {
    fn point(&self) -> &Spin {
        debug_assert_eq!(self.0.len(), 1, "a product is no point");
        &self.0[0]
    }

    fn apply(&self, point: &Spin) -> Spin {
        self.0.iter().rfold(point.clone(), |point, factor| factor.congruence(&point))
    }

    fn inverse(&self) -> Option<Self> {
        self.0.iter().rev().map(Spin::inverse).collect::<Option<_>>().map(Self)
    }
}

/// Maps (a, b) to the first two coordinates of svec, and back.
fn mix([a, b]: [f64; 2]) -> [f64; 2] {
    [(a + b) * FRAC_1_SQRT_2, (a - b) * FRAC_1_SQRT_2]
}

fn mixed(mut values: Vector) -> Vector {
    [values[0], values[1]] = mix([values[0], values[1]]);
    values
}

impl SymmetricCone for SecondOrder {
    type Storage = Factors;

    const IS_SEPARABLE: bool = false;

    fn shape(length: usize) -> BlockShape {
        BlockShape::SecondOrder(length)
    }

    fn block(storage: Factors) -> Block {
        Block::SecondOrder(storage)
    }

    fn storage(block: &Block) -> Option<&Factors> {
        if let Block::SecondOrder(factors) = block { Some(factors) } else { None }
    }

    fn label(length: usize) -> String {
        format!("Q{length}")
    }

    fn order(_length: usize) -> usize {
        2
    }

    fn lifted(length: usize) -> BlockShape {
        BlockShape::Dense(length - 1)
    }

    fn cells(length: usize) -> (usize, usize) {
        (length, 1)
    }

    fn svec_len(length: usize) -> usize {
        length
    }

    fn lower_rows(length: usize, column: usize) -> Range<usize> {
        if column == 0 { 0..length - 1 } else { column..2 }
    }

    fn sparse_svec(_length: usize, entries: &[Entry]) -> Vec<(usize, f64)> {
        let (mut diagonal, mut tail) = ([0.0; 2], Vec::new());
        for &Entry { row, column, value, .. } in entries {
            match row == column {
                true => diagonal[row] = value,
                false => tail.push((row + 1, SQRT_2 * value)),
            }
        }
        (0..).zip(mix(diagonal)).filter(|&(_, value)| value != 0.0).chain(tail).collect()
    }

    fn volume(length: usize) -> f64 {
        VOLUME_PER_COORDINATE * length as f64
    }

    /// A product is multiplied out only as a Jordan product.
    fn product_flops(length: usize) -> u128 {
        5 * length as u128
    }

    fn scalar(length: usize, value: f64) -> Factors {
        Spin::from_diagonal(length, [value; 2]).into()
    }

    fn from_diagonal(length: usize, diagonal: Vector) -> Factors {
        Spin::from_diagonal(length, [diagonal[0], diagonal[1]]).into()
    }

    fn smat(entries: &[f64]) -> Factors {
        Spin(mixed(Vector::from_row_slice(entries))).into()
    }

    fn size(block: &Factors) -> usize {
        block.0[0].0.len()
    }

    fn values(block: &Factors) -> &[f64] {
        block.0[0].0.as_slice()
    }

    fn values_mut(block: &mut Factors) -> &mut [f64] {
        block.0[0].0.as_mut_slice()
    }

    #[inline]
    fn get(point: &Factors, row: usize, column: usize) -> f64 {
        match (row, column) {
            (0, 0) | (1, 1) => point.point().0[row],
            (index, 0) | (0, index) => point.point().0[index + 1] * FRAC_1_SQRT_2,
            _ => 0.0,
        }
    }

    #[inline]
    fn add_symmetric(point: &mut Factors, row: usize, column: usize, value: f64) {
        match (row, column) {
            (0, 0) | (1, 1) => Self::values_mut(point)[row] += value,
            (index, 0) | (0, index) => Self::values_mut(point)[index + 1] += SQRT_2 * value,
            _ => panic!("a second-order block has no such entry"),
        }
    }

    fn map_entries(point: &Factors, f: impl Fn(usize, usize, f64) -> f64) -> Factors {
        let entry = |index, _, value| match index {
            0 | 1 => f(index, index, value),
            _ => SQRT_2 * f(1, 0, value * FRAC_1_SQRT_2),
        };
        Spin(point.point().0.map_with_location(entry)).into()
    }

    fn scale_symmetrically(point: &mut Factors, scales: DVectorView<f64>, factor: f64) {
        *point = Self::map_entries(point, |i, j, entry| entry * (scales[i] * scales[j] * factor));
    }

    fn diagonal(point: &Factors) -> Vector {
        Vector::from_row_slice(&point.point().diagonal())
    }

    fn to_dense(block: &Factors) -> Matrix {
        block.0[1..].iter().fold(block.0[0].to_arrow(), |left, right| left * right.to_arrow())
    }

    fn svec(point: &Factors) -> Vector {
        mixed(point.point().0.clone())
    }

    fn cell_norms(point: &Factors) -> Vec<f64> {
        point.point().0.iter().map(|value| value.abs()).collect()
    }

    fn product(left: &Factors, right: &Factors) -> Factors {
        let factors = left.0.iter().chain(&right.0).filter(|factor| !factor.is_identity());
        let factors: Vec<_> = factors.cloned().collect();
        if factors.is_empty() { left.clone() } else { Factors(factors) }
    }

    fn transpose(map: &Factors) -> Factors {
        Factors(map.0.iter().rev().cloned().collect())
    }

    fn symmetric_part(block: &Factors) -> Factors {
        match &block.0[..] {
            [left, right] => left.jordan_product(right).into(),
            _ => block.point().clone().into(),
        }
    }

    fn congruence(map: &Factors, point: &Factors) -> Factors {
        map.apply(point.point()).into()
    }

    fn gram(map: &Factors) -> Factors {
        Self::congruence(map, &Self::scalar(Self::size(map), 1.0))
    }

    /// G·UV·G⁻¹ is the product of the points GUGᵀ and G⁻ᵀVG⁻¹.
    fn symmetrised(map: &Factors, product: &Factors, inverse: &Factors) -> Factors {
        let right = match &product.0[1..] {
            [] => Self::scalar(Self::size(map), 1.0),
            rest => Factors(rest.to_vec()),
        };
        let right = Self::transpose(inverse).apply(right.point());
        map.apply(&product.0[0]).jordan_product(&right).into()
    }

    fn triple_product(left: &Factors, middle: &Factors, right: &Factors) -> Factors {
        left.point().triple_product(middle.point(), right.point()).into()
    }

    fn inverse_transpose(factor: &Factors) -> Factors {
        let failed = || Self::scalar(Self::size(factor), f64::NAN);
        factor.inverse().map_or_else(failed, |inverse| Self::transpose(&inverse))
    }

    fn cholesky(point: &Factors) -> Option<Factors> {
        point.point().sqrt().map(Factors::from)
    }

    fn solve_transposed(factor: &Factors, map: &Factors) -> Option<Factors> {
        Some(Self::product(&Self::transpose(&factor.inverse()?), map))
    }

    fn eigenvalues(point: &Factors) -> Vector {
        Self::eigen(point).0
    }

    fn eigen(point: &Factors) -> (Vector, Factors) {
        let (values, vectors) = point.point().eigen();
        (Vector::from_row_slice(&values), vectors.into())
    }

    /// W = GGᵀ has the eigenvectors (1, ±u)/√2 in svec, where u is the direction of its coordinates
    /// after the first. R₂ takes the first two axes to (1, ±1, 0, …)/√2, and R₁ the second to ∓u.
    fn congruence_eigen(map: &Factors) -> CongruenceEigen {
        let (length, w) = (Self::size(map), Self::svec(&Self::gram(map)));
        let mut normal = w.rows_range(1..).into_owned();
        let large = (w[0] + normal.try_normalize_mut(0.0).unwrap_or(0.0)) * FRAC_1_SQRT_2;
        // The factors' determinants keep the digits that W's own has lost.
        let determinant = map.0.iter().map(Spin::determinant).product::<f64>().powi(2);
        let mut values = Vector::from_element(length, determinant);
        (values[0], values[1]) = ((determinant / large).powi(2), large.powi(2));
        if normal[0].is_sign_negative() {
            values.swap_rows(0, 1);
        }
        normal[0] += normal[0].signum();
        let first = (1..).zip(normal.normalize().iter().copied()).collect();
        let second = vec![(0, FRAC_PI_8.sin()), (1, -FRAC_PI_8.cos())];
        let vectors = Self::block(Self::scalar(length, 1.0));
        CongruenceEigen { values, vectors, normals: [Some(first), Some(second)] }
    }

    fn eigenbasis_rotation(map: &Factors) -> Factors {
        Self::eigen(&Self::gram(map)).1
    }

    fn polar_rotation(map: &Factors) -> Factors {
        let parts = Self::cholesky(&Self::gram(&Self::transpose(map))).zip(map.inverse());
        let failed = || Self::scalar(Self::size(map), f64::NAN);
        parts.map_or_else(failed, |(positive, inverse)| Self::product(&positive, &inverse))
    }

    fn coupled_part(point: &Factors) -> Factors {
        point.clone()
    }

    fn descent_direction(cost: &Factors) -> Factors {
        let (values, vectors) = Self::eigen(cost);
        let tolerance = EIGENVALUE_TOLERANCE * values.amax();
        let weights = values.map(|value| if value < -tolerance { -value } else { 0.0 });
        Self::congruence(&vectors, &Self::from_diagonal(Self::size(cost), weights))
    }
}
