//! The evolution under a sum of Pauli strings, by a product formula of Suzuki's.
//!
//! The strings are gathered into groups that commute, and each group's exponential is exact. The
//! circuit has α = 1, no ancilla and no query. Its error is computed on a few qubits, and is
//! otherwise bounded by commutators.

use std::sync::{Mutex, OnceLock, PoisonError};

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::BlockEncoding;
use crate::circuit::{Builder, Kind, Register, Routine};
use crate::linalg::{ComplexMatrix, PauliString, PauliSum, complex_product, hermitian_eigen};

/// The error of a formula is computed from its matrix on up to this many qubits.
const MOST_COMPUTED_QUBITS: u32 = 8;
/// Forming one step's matrix may update at most this many entries.
const MOST_WORK: usize = 1 << 27;
/// The commutator bound takes a time that is cubic in the terms, so a sum has at most this many.
const MOST_TERMS: usize = 1000;
/// The number of steps is extrapolated from a computed error at most this often.
const MOST_TRIES: usize = 8;
/// Past this many steps, rounding in the matrix power would hide the formula's own error.
const MOST_COMPUTED_STEPS: f64 = 1e6;
const MOST_STEPS: f64 = 1e35;

type Term = (PauliString, f64);

/// A Hermitian sum times a time, in commuting groups.
#[derive(Debug)]
pub(crate) struct Splitting {
    qubits: u32,
    /// The outermost group of a step is first. Each term has the angle of its whole evolution.
    groups: Vec<Vec<Term>>,
    /// The angle of the identity, which is a global phase.
    phase: f64,
    exact: OnceLock<ComplexMatrix>,
    commutators: OnceLock<f64>,
    /// The errors that have been computed, by order and steps.
    errors: Mutex<FxHashMap<(u32, u128), f64>>,
}

/// A product formula, and the bound on its distance from the evolution.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Suzuki {
    pub order: u32,
    pub steps: u128,
    pub error: f64,
    /// Whether the error is computed from the formula's matrix, and not bounded.
    pub is_computed: bool,
}

impl Splitting {
    /// Splits exp(−i·`time`·sum), unless the sum has too many terms.
    pub fn new(sum: &PauliSum, time: f64) -> Option<Self> {
        (sum.terms() <= MOST_TERMS).then_some(())?;
        let (mut groups, mut phase) = (Vec::<Vec<Term>>::new(), 0.0);
        for &(string, coefficient) in &sum.terms {
            let term = (string, time * coefficient.re);
            match groups.iter_mut().find(|group| group.iter().all(|it| it.0.commutes_with(string)))
            {
                _ if string == PauliString::default() => phase = term.1,
                Some(group) => group.push(term),
                None => groups.push(vec![term]),
            }
        }
        // The outermost and the innermost group run once in a step, and the others twice.
        groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
        if let [_, rest @ ..] = &mut groups[..] {
            rest.reverse();
        }
        let (exact, commutators, errors) = Default::default();
        Some(Self { qubits: sum.qubits(), groups, phase, exact, commutators, errors })
    }

    /// The orders whose error can be found in a few seconds.
    pub fn orders(&self) -> impl Iterator<Item = u32> {
        [2, 4, 6].into_iter().filter(|&order| order == 2 || self.is_computable(order))
    }

    fn is_computable(&self, order: u32) -> bool {
        let turns = self.stages(order).into_iter().map(|(group, _)| self.groups[group].len());
        self.qubits <= MOST_COMPUTED_QUBITS
            && turns.sum::<usize>() << (2 * self.qubits) <= MOST_WORK
    }

    /// Returns the formula of this order with about the fewest steps that err by at most `allowed`.
    pub fn formula(&self, order: u32, allowed: f64) -> Option<Suzuki> {
        let bounded = || {
            let factor = *self.commutators.get_or_init(|| self.commutator_factor());
            let steps = (factor / allowed).sqrt().ceil().max(1.0);
            let error = factor / (steps * steps);
            (order == 2 && steps <= MOST_STEPS).then_some(Suzuki {
                order,
                steps: steps as u128,
                error,
                is_computed: false,
            })
        };
        if !self.is_computable(order) || self.groups.len() < 2 {
            return bounded();
        }
        let weight: f64 = self.groups.iter().flatten().map(|(_, angle)| angle.abs()).sum();
        let (mut steps, mut best) = (weight.ceil().max(1.0), None::<Suzuki>);
        for _ in 0..MOST_TRIES {
            if steps > MOST_COMPUTED_STEPS {
                break;
            }
            let tried = Suzuki {
                order,
                steps: steps as u128,
                error: self.error(order, steps as u128),
                is_computed: true,
            };
            if tried.error <= allowed && best.is_none_or(|best| tried.steps < best.steps) {
                best = Some(tried);
            }
            steps =
                (steps * (tried.error / allowed).powf(f64::from(order).recip())).ceil().max(1.0);
        }
        best.or_else(bounded)
    }

    /// Returns the groups of one step with their shares of its time, in the order of application.
    fn stages(&self, order: u32) -> Vec<(usize, f64)> {
        let there_and_back = (0..self.groups.len()).chain((0..self.groups.len()).rev());
        let mut stages = Vec::from_iter(there_and_back.map(|group| (group, 0.5)));
        for lower in (2..order).step_by(2) {
            let outer = (4.0 - 4f64.powf(f64::from(lower + 1).recip())).recip();
            let scaled = |share: f64| stages.iter().map(move |&(group, own)| (group, own * share));
            stages = [outer, outer, 1.0 - 4.0 * outer, outer, outer]
                .into_iter()
                .flat_map(scaled)
                .collect();
        }
        let merged = stages.chunk_by(|a, b| a.0 == b.0);
        merged.map(|same| (same[0].0, same.iter().map(|(_, share)| share).sum())).collect()
    }

    fn error(&self, order: u32, steps: u128) -> f64 {
        let mut errors = self.errors.lock().unwrap_or_else(PoisonError::into_inner);
        *errors.entry((order, steps)).or_insert_with(|| {
            let size = 1 << self.qubits;
            let mut step = ComplexMatrix::identity(size, size);
            for (group, share) in self.stages(order) {
                for &(string, angle) in &self.groups[group] {
                    let (sin, cos) = (angle * share / steps as f64).sin_cos();
                    step = step.scale(cos) - string.times(&step) * Complex64::new(0.0, sin);
                }
            }
            let miss = power(step, steps) - self.exact.get_or_init(|| self.evolution());
            hermitian_eigen(&complex_product(&miss.adjoint(), &miss)).0.max().max(0.0).sqrt()
        })
    }

    fn evolution(&self) -> ComplexMatrix {
        let identity = ComplexMatrix::identity(1 << self.qubits, 1 << self.qubits);
        let terms = self
            .groups
            .iter()
            .flatten()
            .map(|(string, angle)| string.times(&identity).scale(*angle));
        let (values, vectors) = hermitian_eigen(&terms.sum::<ComplexMatrix>());
        let turned = vectors.map_with_location(|_, j, entry| entry * Complex64::cis(-values[j]));
        complex_product(&turned, &vectors.adjoint())
    }

    /// Returns the c for which r steps of order 2 err by at most c/r². With A a group and B all that
    /// lie within it, it adds up ‖[B, [B, A]]‖/12 + ‖[A, [A, B]]‖/24 (Childs et al., arXiv:1912.08854).
    fn commutator_factor(&self) -> f64 {
        let mut factor = 0.0;
        for (index, group) in self.groups.iter().enumerate() {
            let inner = self.groups[index + 1..].concat();
            for (a, b) in group.iter().flat_map(|a| inner.iter().map(move |b| (a, b))) {
                let product =
                    PauliString { flips: a.0.flips ^ b.0.flips, signs: a.0.signs ^ b.0.signs };
                let clashing = |terms: &[Term]| -> f64 {
                    terms.iter().filter(|c| !c.0.commutes_with(product)).map(|c| c.1.abs()).sum()
                };
                if !a.0.commutes_with(b.0) {
                    factor += 4.0
                        * (a.1 * b.1).abs()
                        * (clashing(&inner) / 12.0 + clashing(group) / 24.0);
                }
            }
        }
        factor
    }

    /// Returns the circuit, whose block error leaves the formula's own error out.
    pub fn encode(&self, Suzuki { order, steps, .. }: Suzuki) -> BlockEncoding {
        let (bits, stages) = (self.qubits.into(), self.stages(order));
        let exponential = |(group, share): (usize, f64)| {
            Routine::build(format!("group{group}"), |c| {
                let data = c.register("data", bits);
                let terms = self.groups[group].iter();
                terms.for_each(|&(string, angle)| {
                    turn(c, data, string, angle * share / steps as f64)
                });
            })
        };
        let routine = Routine::build("product_formula", |c| {
            let data = c.register("data", bits);
            if self.phase != 0.0 {
                let phase = Kind::Phase((-self.phase).into());
                c.conjugate(|c| c.x(data.at(0)), |c| c.gate(phase, [], data.at(0)));
                c.gate(phase, [], data.at(0));
            }
            let [first, inner @ .., _] = &stages[..] else {
                return stages.iter().for_each(|&only| c.call(&exponential(only), data));
            };
            // A step ends with the group that the next one starts with, so the two are merged.
            let (edge, joint) = (exponential(*first), exponential((first.0, 2.0 * first.1)));
            let inner = Routine::build("step", |c| {
                let data = c.register("data", bits);
                inner.iter().for_each(|&stage| c.call(&exponential(stage), data));
            });
            c.call(&edge, data);
            c.repeat(steps - 1, |c| [&inner, &joint].into_iter().for_each(|it| c.call(it, data)));
            [&inner, &edge].into_iter().for_each(|it| c.call(it, data));
        });
        BlockEncoding { routine, input_bits: bits, output_bits: bits, alpha: 1.0, block_error: 0.0 }
    }
}

/// Applies exp(−i·angle·string). Controlled Paulis take the string to its letter on one qubit, so a
/// string of w letters takes 2w − 1 gates.
fn turn(c: &mut Builder, data: Register, string: PauliString, angle: f64) {
    let angle = (2.0 * angle).into();
    let letters = Vec::from_iter(super::calculus::pauli::letters(string, data));
    let &(letter, pivot) = letters.iter().find(|it| it.0 != Kind::Z).unwrap_or(&letters[0]);
    let gather = |c: &mut Builder| {
        for &(kind, qubit) in letters.iter().filter(|it| it.1 != pivot) {
            if letter == Kind::Z { c.cx(qubit, pivot) } else { c.gate(kind, [pivot.on()], qubit) }
        }
    };
    let rotation = match letter {
        Kind::X => Kind::Rx(angle),
        Kind::Y => Kind::Ry(angle),
        _ => Kind::Rz(angle),
    };
    c.conjugate(gather, |c| c.gate(rotation, [], pivot));
}

/// Raises a matrix to a positive power, by squaring.
fn power(matrix: ComplexMatrix, exponent: u128) -> ComplexMatrix {
    (0..exponent.ilog2()).rev().fold(matrix.clone(), |so_far, place| {
        let square = complex_product(&so_far, &so_far);
        if exponent >> place & 1 == 1 { complex_product(&square, &matrix) } else { square }
    })
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::circuit::reference::unitary;
    use crate::routines::encoding::check::generator;

    #[test]
    fn each_circuit_errs_as_computed_and_within_the_commutator_bound() {
        let rng = &mut generator(0);
        for terms in [1, 1, 2, 3, 5, 9, 20] {
            let mut term = |_| {
                let word =
                    String::from_iter((0..3).map(|_| ['I', 'X', 'Y', 'Z'][rng.random_range(0..4)]));
                (word, rng.random_range(-1.0..1.0))
            };
            let sum =
                PauliSum::new((0..terms).map(&mut term).chain([("III".into(), 0.3)])).unwrap();
            let generator = sum.to_dense() * Complex64::new(0.0, 0.7);
            let identity = ComplexMatrix::identity(8, 8);
            let exact = (1..60).rev().fold(identity.clone(), |rest, k| {
                &identity + (&generator * rest).unscale(f64::from(k))
            });
            let splitting = Splitting::new(&sum, -0.7).unwrap();
            for formula in splitting.orders().filter_map(|order| splitting.formula(order, 1e-4)) {
                let miss = unitary(&splitting.encode(formula).routine) - &exact;
                let miss = crate::linalg::Svd::of(&miss).values[0];
                assert!(
                    (miss - formula.error).abs() < 1e-10 && miss <= 1e-4,
                    "{terms}: {formula:?}"
                );
            }
            if splitting.groups.len() > 1 {
                let bound = splitting.commutator_factor() / 400.0;
                assert!((bound / 50.0..=bound).contains(&splitting.error(2, 20)), "{terms}");
            }
        }
    }
}
