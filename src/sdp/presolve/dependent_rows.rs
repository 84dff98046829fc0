//! Drops constraints that are empty or follow from others, by sparse Gaussian elimination.
//! One that contradicts the others is a certificate of infeasibility.

use super::{Applied, KeptRows, Transformation};
use crate::linalg::Vector;
use crate::sdp::{Certificate, Point, Problem, Side};

/// A row is dependent if elimination leaves less than this fraction of it.
const DEPENDENCE: f64 = 1e-11;

/// A dependent row is inconsistent if its b is off by more than this fraction of the terms summed.
const INCONSISTENCY: f64 = 1e-9;

/// The rays of this many inconsistent rows are tried, since some may be rounding error.
const MOST_RAYS: usize = 8;

/// The rarest column is the pivot, among those within this fraction of the largest entry.
const PIVOT_THRESHOLD: f64 = 0.5;

type SparseVector = Vec<(usize, f64)>;

/// The remainder of constraint `row` after subtracting `multiples` of earlier echelon rows.
struct EchelonRow {
    row: usize,
    entries: SparseVector,
    pivot: (usize, f64),
    multiples: SparseVector,
}

struct Dependence {
    kept: KeptRows,
    /// Each dropped constraint, as a combination of kept ones.
    dropped: Vec<(usize, SparseVector)>,
}

pub(super) fn run(problem: &mut Problem) -> Applied {
    let dropped = find_dependent(problem);
    let mut mismatches: Vec<_> = dropped.iter().filter_map(|row| mismatch(problem, row)).collect();
    mismatches.sort_by(|left, right| right.0.total_cmp(&left.0));
    let certificate = |(_, weights): &(f64, SparseVector)| {
        let mut ray = Point::zeros(problem);
        weights.iter().for_each(|&(row, weight)| ray.y[row] = weight);
        Certificate::new(problem, Side::Primal, &ray)
    };
    let rays = mismatches.iter().take(MOST_RAYS).filter_map(certificate).collect();
    let kept = KeptRows::without(dropped.iter().map(|(row, _)| *row), problem);
    Applied { transformation: Box::new(Dependence { kept, dropped }), rays }
}

/// Returns by how much a dependent row contradicts the others, if it does, and the y that shows it.
fn mismatch(
    problem: &Problem,
    (row, combination): &(usize, SparseVector),
) -> Option<(f64, SparseVector)> {
    // The weights are exact only relative to the largest of them.
    let noise = DEPENDENCE * largest(combination);
    let others = combination.iter().filter(|(_, weight)| weight.abs() > noise);
    let weights = others.map(|&(other, weight)| (other, -weight)).chain([(*row, 1.0)]);
    let terms = weights.clone().map(|(row, weight)| weight * problem.b[row]);
    let gain: f64 = terms.clone().sum();
    let signed = weights.map(|(row, weight)| (row, weight * gain.signum()));
    (gain.abs() > INCONSISTENCY * terms.map(f64::abs).sum::<f64>())
        .then(|| (gain.abs(), signed.collect()))
}

fn find_dependent(problem: &Problem) -> Vec<(usize, SparseVector)> {
    let rows: Vec<SparseVector> =
        problem.a.iter().map(|a| a.svec(&problem.structure).collect()).collect();
    let mut uses = vec![0u32; problem.structure.svec_len()];
    rows.iter().flatten().for_each(|&(column, _)| uses[column] += 1);
    let mut sparsest_first: Vec<_> = (0..rows.len()).collect();
    sparsest_first.sort_by_key(|&row| rows[row].len());

    let mut work = Accumulator::new(uses.len());
    let (mut echelon, mut dependent) = (Vec::<EchelonRow>::new(), Vec::new());
    for row in sparsest_first {
        work.add(1.0, &rows[row]);
        let mut multiples = Vec::new();
        for (index, earlier) in echelon.iter().enumerate() {
            let (column, pivot) = earlier.pivot;
            if work.values[column] != 0.0 {
                let multiple = work.values[column] / pivot;
                work.add(-multiple, &earlier.entries);
                work.values[column] = 0.0;
                multiples.push((index, multiple));
            }
        }
        let entries = work.take();
        let left = largest(&entries);
        let stable = entries.iter().filter(|(_, value)| value.abs() >= PIVOT_THRESHOLD * left);
        match stable.min_by_key(|(column, _)| uses[*column]).copied() {
            Some(pivot) if left > DEPENDENCE * largest(&rows[row]) => {
                echelon.push(EchelonRow { row, entries, pivot, multiples });
            }
            _ => dependent.push((row, in_terms_of_constraints(&multiples, &echelon))),
        }
    }
    dependent
}

/// Rewrites a combination of echelon rows as one of the constraints that they came from.
fn in_terms_of_constraints(multiples: &SparseVector, echelon: &[EchelonRow]) -> SparseVector {
    let mut weights = Vector::zeros(echelon.len());
    multiples.iter().for_each(|&(index, multiple)| weights[index] = multiple);
    let mut combination = Vec::new();
    for (index, row) in echelon.iter().enumerate().rev() {
        let weight = weights[index];
        if weight != 0.0 {
            combination.push((row.row, weight));
            row.multiples.iter().for_each(|&(other, multiple)| weights[other] -= weight * multiple);
        }
    }
    combination
}

fn largest(vector: &SparseVector) -> f64 {
    vector.iter().map(|(_, value)| value.abs()).fold(0.0, f64::max)
}

/// A dense vector that is emptied in the time of its non-zero entries.
struct Accumulator {
    values: Vec<f64>,
    touched: Vec<usize>,
}

impl Accumulator {
    fn new(length: usize) -> Self {
        Self { values: vec![0.0; length], touched: Vec::new() }
    }

    fn add(&mut self, factor: f64, vector: &SparseVector) {
        for &(index, value) in vector {
            if self.values[index] == 0.0 {
                self.touched.push(index);
            }
            self.values[index] += factor * value;
        }
    }

    fn take(&mut self) -> SparseVector {
        let taken =
            self.touched.drain(..).map(|index| (index, std::mem::take(&mut self.values[index])));
        taken.filter(|&(_, value)| value != 0.0).collect()
    }
}

impl Transformation for Dependence {
    fn restore(&self, point: Point, _tau: f64) -> Point {
        Point { y: self.kept.spread(&point.y), ..point }
    }

    fn reduce(&self, mut point: Point) -> Point {
        for (row, combination) in &self.dropped {
            for &(other, weight) in combination {
                point.y[other] += weight * point.y[*row];
            }
        }
        Point { y: self.kept.select(&point.y), ..point }
    }
}
