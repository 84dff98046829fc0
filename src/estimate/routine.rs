//! One circuit by shape: what `export` would write for data of that size.

use serde::Serialize;

use super::ledger::LEVELS;
use super::sizes::{Cone, MIN_EPS, Sizes, dense_matrix};
use super::{EstimateError, at_least, at_most};
use crate::circuit::{Detail, GateSet, T_GATE_ALLOWANCE, Target, index_bits, lower};
use crate::cost::{Breakdown, CallGraph, Cost};
use crate::export::{Calculus, CircuitSpec, Construction, Kind};
use crate::ipm::options::Options;
use crate::ipm::quantum::plan::SMALLEST_KAPPA;
use crate::linalg::{BlockShape, BlockStructure};
use crate::qsp::MAX_KAPPA;
use crate::routines::formula::{Formula, SymKron};
use crate::routines::qram::Table;

/// The longest vector, and the largest order of a stored matrix.
const MAX_LENGTH: f64 = 1e15;
/// A product of many powers has a vast α. This keeps its block error far from underflow.
const MIN_POWER_PRECISION: f64 = 1e-200;

/// What is known of one circuit's data.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Shape {
    pub kind: Kind,
    pub cone: Cone,
    /// The length of a vector or table, or the order of a matrix, of a factor or of X.
    pub n: usize,
    pub m: Option<usize>,
    /// σ_max/σ_min.
    pub kappa: f64,
    /// The error that a manifest would promise, for data of norm 1.
    pub eps: f64,
    /// α/‖A‖₂, which is otherwise the largest that the shape allows.
    pub alpha_ratio: Option<f64>,
    /// s in ‖x‖ = κ^s·‖b‖/‖A‖₂.
    pub norm_exponent: f64,
    /// Of a table.
    pub word_bits: u32,
    /// Of a block-encoding of one matrix.
    pub construction: Construction,
    /// Of a power.
    pub exponent: f64,
    /// Of a combination.
    pub terms: usize,
    pub gates: GateSet,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct RoutineEstimate {
    /// For data of norm 1.
    pub alpha: f64,
    /// The qubits that must be found at zero. Scratch, which always returns to zero, is extra.
    pub ancillas: u128,
    /// The bound on the error, in the units of `alpha`, with the synthesis of rotations.
    pub error: f64,
    pub degree: Option<u128>,
    /// α/σ_min.
    pub kappa_eff: Option<f64>,
    pub cost: Cost,
    pub qram_words: u128,
    pub assumptions: Vec<String>,
    pub breakdown: Breakdown,
}

impl Shape {
    pub fn estimate(&self, options: &Options) -> Result<RoutineEstimate, EstimateError> {
        at_most("n", self.n as f64, MAX_LENGTH)?;
        at_least("ε", self.eps, MIN_EPS)?;
        let matrix = self.matrix(options)?;
        let qram_words = matrix.as_ref().map(Formula::words);
        let qram_words =
            qram_words.map_or(self.n as u128, |words| words.permanent + words.changing);
        let qram_words =
            qram_words * if self.kind == Kind::Combination { self.terms as u128 } else { 1 };
        let mut assumptions = vec!["the data has norm 1 and no zero entries".to_string()];
        let (subject, precision, kappa_eff) = match matrix {
            Some(matrix) => self.of_matrix(matrix, options, &mut assumptions)?,
            None => (self.of_vector()?, self.eps, None),
        };

        let circuit =
            subject.circuit(options, precision, Detail::Shape).expect("no phases by shape");
        let (encoding, synthesis_error) = (circuit.encoding, circuit.synthesis_error);
        let target = Target { gates: self.gates, uncompute: options.uncompute, synthesis_error };
        if self.gates == GateSet::CliffordT {
            assumptions.push(format!("a rotation by an unknown angle is {T_GATE_ALLOWANCE}"));
        }
        let lowered = lower(&encoding.routine, target);
        let call_graph = CallGraph::new(&lowered, synthesis_error);
        let is_block = self.kind != Kind::Tomography;
        Ok(RoutineEstimate {
            alpha: encoding.alpha,
            ancillas: encoding.ancillas(),
            error: if is_block {
                encoding.error() + encoding.alpha * synthesis_error
            } else {
                self.eps
            },
            degree: circuit.degree,
            kappa_eff,
            cost: call_graph.cost(),
            qram_words,
            assumptions,
            breakdown: call_graph.breakdown(LEVELS),
        })
    }

    /// With norm 1, or `None` for the kinds that hold a vector.
    fn matrix(&self, options: &Options) -> Result<Option<Formula>, EstimateError> {
        Ok(Some(match self.kind {
            Kind::State | Kind::Qram | Kind::Tomography => return Ok(None),
            Kind::Block | Kind::Inverse | Kind::LinearSolve | Kind::Power | Kind::Combination => {
                dense_matrix("matrix", self.n)
            }
            Kind::SymKron => {
                at_most("n", self.n as f64, Cone::Sdp.max_order() as f64)?;
                let structure = BlockStructure::new([BlockShape::Dense(self.n)]);
                SymKron::by_shape(&["left", "right"], structure, self.n as f64, 1.0).into()
            }
            Kind::Newton | Kind::Step => {
                let sizes = Sizes::new(self.cone, self.n, self.m, self.kappa, self.eps)?;
                sizes.encoded_matrix(&sizes.resolve(options))
            }
        }))
    }

    fn of_vector(&self) -> Result<CircuitSpec, EstimateError> {
        let dimension = self.n;
        Ok(match self.kind {
            Kind::State => CircuitSpec::State { dimension, vector: None },
            Kind::Qram => {
                let address_bits = index_bits(dimension as u128).max(1);
                CircuitSpec::Lookup(Table::new(address_bits, self.word_bits.into(), None))
            }
            _ => {
                at_most("the tomography's n/ε", dimension as f64 / self.eps, MAX_KAPPA)?;
                CircuitSpec::Tomography { dimension, vector: None }
            }
        })
    }

    /// The subject of a kind that needs no polynomial.
    fn of_plain_matrix(
        &self,
        matrix: Formula,
        alpha: f64,
        assumptions: &mut Vec<String>,
    ) -> CircuitSpec {
        if self.kind == Kind::Combination {
            assumptions.push("the terms have norm 1, and the sum is their mean".into());
            let weights = vec![1.0 / self.terms as f64; self.terms];
            CircuitSpec::Calculus(Calculus::Combination {
                terms: vec![matrix; self.terms],
                weights,
            })
        } else if self.construction == Construction::PreRotated {
            let (rows, columns) = (self.n, self.n);
            CircuitSpec::Calculus(Calculus::PreRotated { rows, columns, norm: alpha, matrix: None })
        } else {
            CircuitSpec::Block(matrix)
        }
    }

    /// The subject, its precision, and α/σ_min if it inverts.
    fn of_matrix(
        &self,
        matrix: Formula,
        options: &Options,
        assumptions: &mut Vec<String>,
    ) -> Result<(CircuitSpec, f64, Option<f64>), EstimateError> {
        let largest = matrix.alpha(options.compilation(Detail::Shape));
        let alpha = self.alpha_ratio.unwrap_or(largest);
        let source =
            if self.alpha_ratio.is_some() { "as given" } else { "the most that the shape allows" };
        assumptions.push(format!("α/‖A‖₂ = {alpha:.4e}, {source} (--alpha-ratio)"));
        let matrix = matrix.scaled(alpha / largest);
        if !self.kind.inverts() {
            return Ok((self.of_plain_matrix(matrix, alpha, assumptions), self.eps / alpha, None));
        }
        let kappa = (alpha * self.kappa).max(SMALLEST_KAPPA);
        at_most("α/σ_min", kappa, MAX_KAPPA)?;
        if self.kind == Kind::Inverse {
            // The inverse has norm κ, and its error is absolute, as in a manifest.
            let precision = self.eps / self.kappa * (alpha * self.kappa / kappa);
            return Ok((CircuitSpec::Inverse { matrix, kappa }, precision, Some(kappa)));
        }
        if self.kind == Kind::Power {
            let power = Calculus::Power { matrix, exponent: self.exponent, kappa };
            let norm = self.kappa.powf(-self.exponent).max(1.0);
            let precision = self.eps * norm / power.alpha(options.compilation(Detail::Shape));
            at_least("the power's ε/α", precision, MIN_POWER_PRECISION)?;
            return Ok((CircuitSpec::Calculus(power), precision, Some(kappa)));
        }
        let exponent = self.norm_exponent;
        assumptions.push(format!("‖x‖ = κ^{exponent}·‖b‖/‖A‖₂, and it is known (--norm-exponent)"));
        let norm = alpha * self.kappa.powf(exponent);
        Ok((CircuitSpec::Solve { matrix, rhs: None, kappa, norm }, self.eps, Some(kappa)))
    }
}
