//! Eliminates free variables that are written as differences u = x⁺ − x⁻.
//!
//! Seen from the dual, such a pair is an equality split into two inequalities, which is how
//! modelling tools write equalities in SDPA files. It leaves the dual without an interior point.
//! One constraint that holds u is solved for it, and substituted into the others and into C.

mod pivots;

use rustc_hash::FxHashMap;

use super::{Applied, KeptRows, Transformation};
use crate::linalg::{Entry, SparseMatrix};
use crate::sdp::{Point, Problem};
use pivots::Pivots;

/// Two columns are opposite if their entries agree to this relative tolerance.
const PAIR_TOLERANCE: f64 = 1e-14;

/// A difference smaller than this fraction of its terms is rounding error, and becomes zero.
const CANCELLATION: f64 = 1e-11;

/// Two diagonal entries of X that enter A and C only as u = x⁺ − ratio·x⁻, with ratio > 0.
#[derive(Clone, Copy)]
struct Pair {
    block: usize,
    plus: usize,
    minus: usize,
    ratio: f64,
}

/// The constraint `coefficient`·u + `rest`•X = `rhs`, and the multiples of it that were
/// subtracted from other constraints and from C.
struct Substitution {
    pair: Pair,
    row: usize,
    coefficient: f64,
    rest: SparseMatrix,
    rhs: f64,
    row_multiples: Vec<(usize, f64)>,
    cost_multiple: f64,
}

struct Substitutions {
    substitutions: Vec<Substitution>,
    kept: KeptRows,
}

/// Leaves each pair's entries unused by any constraint, for the next regrouping to drop.
pub(super) fn run(problem: &mut Problem) -> Applied {
    let pairs = find_pairs(problem);
    let mut pivots = Pivots::new(problem, &pairs);
    let mut substitutions = Vec::new();
    for first in pairs {
        while let Some((pair, row)) = pivots.next(problem, first) {
            substitutions.push(substitute(problem, pair, row));
        }
    }
    let kept = KeptRows::without(substitutions.iter().map(|done| done.row), problem);
    Applied::from(Substitutions { substitutions, kept })
}

fn find_pairs(problem: &Problem) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for (block, shape) in problem.structure.shapes().iter().enumerate() {
        if !shape.is_separable() {
            continue;
        }
        let mut columns = vec![Vec::new(); shape.order()];
        for (row, matrix) in problem.a.iter().chain([&problem.c]).enumerate() {
            for entry in matrix.entries().iter().filter(|entry| entry.block == block) {
                columns[entry.row].push((row, entry.value));
            }
        }
        // Single precision makes the columns that may be parallel collide.
        let mut unpaired: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (minus, column) in columns.iter().enumerate() {
            let Some(&(_, first)) = column.first() else { continue };
            let key = |sign: f64| -> Vec<_> {
                let direction = |value: f64| ((sign * value / first.abs()) as f32).to_bits();
                column.iter().map(|&(row, value)| (row, direction(value))).collect()
            };
            let pair_with = |plus: usize| {
                let ratio = -first / columns[plus][0].1;
                let is_opposite = |((_, value), (_, other)): (&(usize, f64), &(usize, f64))| {
                    (value + ratio * other).abs() <= PAIR_TOLERANCE * value.abs()
                };
                let pair = Pair { block, plus, minus, ratio };
                column.iter().zip(&columns[plus]).all(is_opposite).then_some(pair)
            };
            match unpaired.get_mut(&key(-1.0)).and_then(Vec::pop).and_then(pair_with) {
                Some(pair) => pairs.push(pair),
                None => unpaired.entry(key(1.0)).or_default().push(minus),
            }
        }
    }
    pairs
}

/// Solves `row` for the pair's u, and substitutes that into the other rows and into C.
fn substitute(problem: &mut Problem, pair: Pair, row: usize) -> Substitution {
    let (column, coefficient) = (pair.column(problem), pair.coefficient_in(&problem.a[row]));
    let rest: SparseMatrix = pair.other_entries(&std::mem::take(&mut problem.a[row])).collect();
    let rhs = problem.b[row];
    let others = column.into_iter().filter(|&(other, _)| other != row);
    let row_multiples: Vec<_> = others.map(|(row, value)| (row, value / coefficient)).collect();
    for &(other, multiple) in &row_multiples {
        problem.a[other] = pair.subtract(&problem.a[other], multiple, &rest);
        problem.b[other] = cancel(problem.b[other], multiple * rhs);
    }
    let cost_multiple = pair.coefficient_in(&problem.c) / coefficient;
    problem.c = pair.subtract(&problem.c, cost_multiple, &rest);
    Substitution { pair, row, coefficient, rest, rhs, row_multiples, cost_multiple }
}

impl Pair {
    fn coefficient_in(self, matrix: &SparseMatrix) -> f64 {
        matrix.get(self.block, self.plus, self.plus)
    }

    /// The rows that hold u, with its coefficients.
    fn column(self, problem: &Problem) -> Vec<(usize, f64)> {
        let coefficients = problem.a.iter().map(|a| self.coefficient_in(a)).enumerate();
        coefficients.filter(|&(_, value)| value != 0.0).collect()
    }

    fn other_entries(self, matrix: &SparseMatrix) -> impl Iterator<Item = Entry> {
        let is_other = move |entry: &Entry| {
            entry.block != self.block || (entry.row != self.plus && entry.row != self.minus)
        };
        matrix.entries().iter().copied().filter(is_other)
    }

    /// Returns matrix − multiple·rest, without this pair's entries.
    fn subtract(self, matrix: &SparseMatrix, multiple: f64, rest: &SparseMatrix) -> SparseMatrix {
        let changed = self.other_entries(matrix).map(|entry| {
            let term = multiple * rest.get(entry.block, entry.row, entry.column);
            Entry { value: cancel(entry.value, term), ..entry }
        });
        let is_new = |entry: &&Entry| matrix.get(entry.block, entry.row, entry.column) == 0.0;
        let new = rest.entries().iter().filter(is_new).map(|entry| entry.scaled(-multiple));
        changed.chain(new).collect()
    }
}

/// Returns left − right, or zero if only rounding error is left.
fn cancel(left: f64, right: f64) -> f64 {
    if (left - right).abs() <= CANCELLATION * left.abs() { 0.0 } else { left - right }
}

impl Transformation for Substitutions {
    fn restore(&self, mut point: Point, tau: f64) -> Point {
        point.y = self.kept.spread(&point.y);
        for done in self.substitutions.iter().rev() {
            let others = done.row_multiples.iter().map(|&(row, multiple)| multiple * point.y[row]);
            point.y[done.row] = tau * done.cost_multiple - others.sum::<f64>();
            let u = (tau * done.rhs - done.rest.dot(&point.x)) / done.coefficient;
            let diagonal = point.x.blocks[done.pair.block].values_mut();
            diagonal[done.pair.plus] = u.max(0.0);
            diagonal[done.pair.minus] = (-u).max(0.0) / done.pair.ratio;
        }
        point
    }

    fn reduce(&self, point: Point) -> Point {
        Point { y: self.kept.select(&point.y), ..point }
    }
}
