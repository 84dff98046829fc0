//! Equilibration: Aᵢ → rᵢ·DAᵢD with a diagonal D, and b and C to the size of X = S = I.
//!
//! The solver starts from X = S = I, and the Newton matrix's condition grows with the distance
//! from there to the answer, so the scaling bears directly on the quantum cost.

use petgraph::unionfind::UnionFind;

use super::{Applied, Transformation, squares};
use crate::linalg::{BlockShape, Entry, SparseMatrix, Vector};
use crate::sdp::{Point, Problem};

/// Rounds of Ruiz's iteration. It balances largest entries, so stray tiny ones do not steer it.
const ROUNDS: usize = 20;

/// An index that hardly appears in A is scaled up only until C's entries have grown this much.
const MAX_COST_GROWTH: f64 = 1e3;

/// The magnitude of each entry of a matrix, with the two diagonal entries that it couples.
type Magnitudes = Vec<([usize; 2], f64)>;

struct Equilibration {
    /// The factor rᵢ for each constraint.
    rows: Vector,
    /// The diagonal of D, and each block with where it starts in it.
    indices: Vector,
    blocks: Vec<(BlockShape, usize)>,
    /// The factor that scales b, after each entry has been scaled by its rᵢ.
    rhs: f64,
    /// The factor that scales DCD.
    cost: f64,
}

pub(super) fn run(problem: &mut Problem) -> Applied {
    from(Vector::from_element(problem.structure.order(), 1.0), problem)
}

/// Scales the problem, starting from the guess of [`squares`]. This must follow the shift, before
/// which an entry may only seem large.
pub(super) fn run_with_squares(problem: &mut Problem) -> Applied {
    from(squares::congruence(problem), problem)
}

/// Scales `problem`, starting from the diagonal `indices` of D.
fn from(indices: Vector, problem: &mut Problem) -> Applied {
    let shapes = problem.structure.shapes().iter().copied();
    let blocks = shapes.zip(problem.structure.first_rows()).collect();
    let rows = Vector::from_element(problem.a.len(), 1.0);
    let mut scaling = Equilibration { rows, indices, blocks, rhs: 1.0, cost: 1.0 };
    scaling.match_slacks(problem);
    let a: Vec<_> = problem.a.iter().map(|a| scaling.magnitudes(a)).collect();
    let c = scaling.magnitudes(&problem.c);
    scaling.balance_rows(&a, 1.0);
    scaling.cost = inverse(MAX_COST_GROWTH * scaling.largest(&c, 1.0));
    for _ in 0..ROUNDS {
        scaling.balance_indices(&a, &c);
        scaling.balance_rows(&a, 0.5);
    }
    scaling.balance_parts(problem);
    scaling.normalise(problem);

    problem.b = problem.b.component_mul(&scaling.rows) * scaling.rhs;
    problem.c = scaling.congruent(&problem.c, scaling.cost).collect();
    for (a, &row) in problem.a.iter_mut().zip(&scaling.rows) {
        *a = scaling.congruent(a, row).collect();
    }
    Applied::from(scaling)
}

impl Equilibration {
    /// Gives each slack the size of its row's other coefficients. A file's slack has the
    /// coefficient 1 whatever the units of its row, and would hide those units.
    fn match_slacks(&mut self, problem: &Problem) {
        let slacks = problem.slacks();
        for (slack, size) in slacks.iter().zip(&problem.row_sizes(&slacks)) {
            if let Some(slack) = slack {
                let [index, _] = self.indices_of(slack);
                self.indices[index] = inverse(slack.value.abs() / size).sqrt();
            }
        }
    }

    /// Gives each Aᵢ the norm 1, and b and C the norm of I.
    fn normalise(&mut self, problem: &Problem) {
        let identity_norm = (problem.structure.order().max(1) as f64).sqrt();
        let rows = problem.a.iter().map(|a| inverse(self.norm(a)));
        self.rows = Vector::from_iterator(problem.a.len(), rows);
        self.rhs = identity_norm * inverse(problem.b.component_mul(&self.rows).norm());
        self.cost = identity_norm * inverse(self.norm(&problem.c));
    }

    /// Takes each constraint's largest entry this `share` of the way to 1, in logarithm.
    fn balance_rows(&mut self, a: &[Magnitudes], share: f64) {
        for (row, a) in a.iter().enumerate() {
            self.rows[row] *= inverse(self.largest(a, self.rows[row])).powf(share);
        }
    }

    /// Takes the largest entry that each index of X meets towards 1.
    fn balance_indices(&mut self, a: &[Magnitudes], c: &Magnitudes) {
        let mut largest = vec![0.0; self.indices.len()];
        for (matrix, &factor) in a.iter().zip(&self.rows).chain([(c, &self.cost)]) {
            for entry @ (indices, _) in matrix {
                let size = self.scaled(entry, factor);
                for &index in indices {
                    // Most entries raise nothing, and a test does not wait for the last store.
                    if size > largest[index] {
                        largest[index] = size;
                    }
                }
            }
        }
        let largest = Vector::from_vec(largest);
        // An entry takes two of these factors, so this too is half the way.
        self.indices.component_mul_assign(&largest.map(|size| inverse(size).powf(0.25)));
    }

    /// Parts of X that share no constraint can be scaled apart without changing A. This gives
    /// each part's right-hand sides the same size.
    fn balance_parts(&mut self, problem: &Problem) {
        let m = problem.a.len();
        let mut sets = UnionFind::new(m + problem.structure.order());
        for (row, a) in problem.a.iter().enumerate() {
            for index in a.entries().iter().flat_map(|entry| self.indices_of(entry)) {
                sets.union(row, m + index);
            }
        }
        let parts = sets.into_labeling();
        let rhs = problem.b.component_mul(&self.rows).abs();
        let (mut sizes, unit) = (vec![0.0; parts.len()], inverse(rhs.amax()));
        for (&part, size) in parts.iter().zip(&rhs) {
            sizes[part] = f64::max(sizes[part], size * unit);
        }
        for (row, &part) in self.rows.iter_mut().zip(&parts) {
            *row *= inverse(sizes[part]);
        }
        for (index, &part) in self.indices.iter_mut().zip(&parts[m..]) {
            *index /= inverse(sizes[part]).sqrt();
        }
    }

    /// The two diagonal entries of the whole matrix that an entry couples.
    fn indices_of(&self, entry: &Entry) -> [usize; 2] {
        let (shape, first) = self.blocks[entry.block];
        shape.diagonal_indices(entry.row, entry.column).map(|index| first + index)
    }

    /// The entries of factor·D·matrix·D.
    fn congruent(&self, matrix: &SparseMatrix, factor: f64) -> impl Iterator<Item = Entry> {
        matrix.entries().iter().map(move |entry| {
            let [left, right] = self.indices_of(entry).map(|index| self.indices[index]);
            entry.scaled(factor * left * right)
        })
    }

    fn magnitudes(&self, matrix: &SparseMatrix) -> Magnitudes {
        matrix.entries().iter().map(|entry| (self.indices_of(entry), entry.value.abs())).collect()
    }

    /// The magnitude that an entry has in factor·D·matrix·D.
    fn scaled(&self, &([left, right], size): &([usize; 2], f64), factor: f64) -> f64 {
        let indices = self.indices.as_slice();
        size * (factor * indices[left] * indices[right])
    }

    fn largest(&self, matrix: &Magnitudes, factor: f64) -> f64 {
        let sizes = matrix.iter().map(|entry| self.scaled(entry, factor));
        sizes.fold(0.0, |largest, size| if size > largest { size } else { largest })
    }

    fn norm(&self, matrix: &SparseMatrix) -> f64 {
        let square = |entry: Entry| entry.multiplicity() * entry.value.powi(2);
        self.congruent(matrix, 1.0).map(square).sum::<f64>().sqrt()
    }

    /// Maps X → DXD / rhs, y → r∘y / cost and S → D⁻¹SD⁻¹ / cost. With `power` −1 it is the inverse
    /// map.
    fn transform(&self, mut point: Point, power: i32) -> Point {
        let indices = |power| self.indices.map(|index| index.powi(power));
        point.x.scale_symmetrically(&indices(power), self.rhs.powi(-power));
        point.s.scale_symmetrically(&indices(-power), self.cost.powi(-power));
        point.y.zip_apply(&self.rows, |y, row| *y *= (row / self.cost).powi(power));
        point
    }
}

impl Transformation for Equilibration {
    fn restore(&self, point: Point, _tau: f64) -> Point {
        self.transform(point, 1)
    }

    fn reduce(&self, point: Point) -> Point {
        self.transform(point, -1)
    }
}

/// The factor that brings a norm to 1. What is zero is left alone.
fn inverse(norm: f64) -> f64 {
    if norm.is_normal() { norm.recip() } else { 1.0 }
}
