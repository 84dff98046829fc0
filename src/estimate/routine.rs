//! One circuit by shape: what `export` would write for data of that size.

use serde::{Deserialize, Serialize};

use super::companion::Companions;
use super::ledger::LEVELS;
use super::platform::{FaultTolerance, Platform};
use super::sizes::{MIN_EPS, ProblemClass, Sizes, dense_matrix};
use super::{EstimateError, at_least, at_most};
use crate::algebra::{ChosenPart, Construction};
use crate::circuit::{Detail, GateSet, T_GATE_ALLOWANCE, Target, index_bits, lower};
use crate::cost::{Breakdown, CallGraph, Cost, Goal};
use crate::error::Error;
use crate::export::{Calculus, CircuitSpec, Kind, StoredVector, with_cheapest_leaves};
use crate::files::read_by_parts;
use crate::ipm::options::Options;
use crate::linalg::{BlockShape, BlockStructure};
use crate::qsp::{KappaEff, MAX_KAPPA};
use crate::routines::Space;
use crate::routines::formula::{Formula, Orthogonal, Reflection, SymKron};
use crate::routines::qram::Table;

/// The longest vector, and the largest order of a stored matrix.
const MAX_LENGTH: f64 = 1e15;
/// A product of many powers has a vast α. This keeps its block error far from underflow.
const MIN_POWER_PRECISION: f64 = 1e-200;

/// What is known of one circuit's data, with every default filled in.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct RoutineShape {
    /// The kind of circuit.
    pub kind: Kind,
    /// What X ranges over, for a Newton system.
    pub cone: ProblemClass,
    /// The length of a vector or table, or the order of a matrix, of a factor or of X. It is 0 if
    /// the matrices were given.
    pub n: usize,
    /// The number of constraints of a Newton system, or of vectors of a reflection.
    pub m: Option<usize>,
    /// The ratio σ_max/σ_min of the matrix A.
    pub kappa: f64,
    /// The error that a manifest would promise, for data of norm 1.
    pub eps: f64,
    /// The ratio α/‖A‖₂, which is otherwise the largest that the shape allows.
    pub alpha_ratio: Option<f64>,
    /// The s in ‖x‖ = κ^s·‖b‖/‖A‖₂, for the solution of A·x = b.
    pub norm_exponent: f64,
    /// The bits of a word of a table.
    pub word_bits: u32,
    /// How a block-encoding of one matrix is made.
    #[serde(default = "RoutineShape::usual_construction")]
    pub construction: Construction,
    /// The exponent c of the matrix power Aᶜ.
    #[serde(default = "RoutineShape::usual_exponent")]
    pub exponent: f64,
    /// The number of matrices in a combination.
    #[serde(default = "RoutineShape::usual_terms")]
    pub terms: usize,
    /// The gates that the circuit is counted in.
    #[serde(default = "RoutineShape::usual_gates")]
    pub gates: GateSet,
    /// Whether the data that are known only by their shape are complex.
    #[serde(default)]
    pub complex: bool,
    /// The most entries of a row or a column that are not zero.
    #[serde(default)]
    pub sparsity: Option<usize>,
    /// What the compiler's choices were to save.
    #[serde(default)]
    pub minimize: Option<Goal>,
}

/// The circuit that an estimate counts, and what is known of it.
pub(crate) struct Counted {
    pub spec: CircuitSpec,
    pub precision: f64,
    pub kappa_eff: Option<f64>,
    pub qram_words: u128,
    pub assumptions: Vec<String>,
    /// The text of an expression, and how its parts are built.
    pub expression: Option<(String, Vec<ChosenPart>)>,
}

/// The estimate of one circuit, for data of norm 1.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct RoutineEstimate {
    /// The normalisation α of the block-encoding.
    pub alpha: f64,
    /// The qubits that must be found at zero. Scratch, which always returns to zero, is extra.
    pub ancillas: u128,
    /// The bound on the error, in the units of `alpha`, with the synthesis of rotations.
    pub error: f64,
    /// The highest degree of a polynomial in the circuit, if it has one.
    pub degree: Option<u128>,
    /// The ratio α/σ_min, if the circuit depends on it.
    pub kappa_eff: Option<f64>,
    /// What one run spends.
    pub cost: Cost,
    /// The words that the QRAM holds.
    pub qram_words: u128,
    /// What is assumed of the data.
    pub assumptions: Vec<String>,
    /// The expression that is encoded, if the circuit is that of one.
    #[serde(default)]
    pub formula: Option<String>,
    /// The construction of each of its matrices, and the parts that are amplified.
    #[serde(default)]
    pub choices: Option<Vec<ChosenPart>>,
    /// Where the cost goes, by routine.
    pub breakdown: Breakdown,
    /// The machine that would run it. A lone query of an oracle has no gates, and so no machine.
    #[serde(flatten)]
    pub machine: Option<FaultTolerance>,
    /// The same circuit with the other kind of QRAM.
    #[serde(flatten)]
    pub companions: Companions,
}

read_by_parts!(RoutineEstimate {
    alpha, ancillas, error, degree, kappa_eff, cost, qram_words, assumptions, formula, choices,
    breakdown
} flattened { machine if "physical", companions });

impl RoutineShape {
    pub(crate) fn usual_construction() -> Construction {
        Construction::Frobenius
    }

    pub(crate) fn usual_exponent() -> f64 {
        0.5
    }

    pub(crate) fn usual_terms() -> usize {
        2
    }

    pub(crate) fn usual_gates() -> GateSet {
        GateSet::Native
    }

    fn sizes(&self) -> Result<Sizes, EstimateError> {
        Sizes::new(self.cone, self.n, self.m, self.kappa, self.eps)
    }

    /// The circuit of dense data of this shape.
    pub(crate) fn counted(&self, options: &Options) -> Result<Counted, EstimateError> {
        at_most("n", self.n as f64, MAX_LENGTH)?;
        let matrix = self.matrix(options)?.map(|matrix| with_cheapest_leaves(matrix, options));
        let qram_words = match matrix.as_ref().map(Formula::words) {
            Some(words) => words.permanent + words.changing,
            None if self.is_unitary() => (self.n.next_power_of_two() as u128).pow(2),
            None => (self.n as u128) << u8::from(self.complex),
        };
        let qram_words =
            qram_words * if self.kind == Kind::Combination { self.terms as u128 } else { 1 };
        let mut assumptions = vec!["the data has norm 1 and no zero entries".to_string()];
        let (spec, precision, kappa_eff) = match matrix {
            Some(matrix) => self.of_matrix(matrix, options, &mut assumptions)?,
            None => (self.of_other_data()?, self.eps, None),
        };
        let kappa_eff = kappa_eff.map(KappaEff::get);
        Ok(Counted { spec, precision, kappa_eff, qram_words, assumptions, expression: None })
    }

    pub(crate) fn estimate(
        &self,
        counted: impl FnOnce() -> Result<Counted, Error>,
        options: &Options,
        platform: &Platform,
    ) -> Result<RoutineEstimate, Error> {
        at_least("ε", self.eps, MIN_EPS)?;
        let Counted { spec, precision, kappa_eff, qram_words, mut assumptions, expression } =
            counted()?;
        let (formula, choices) = expression.unzip();
        let circuit = spec.circuit(options, precision, Detail::Shape).expect("no phases by shape");
        let (encoding, synthesis_error) = (circuit.encoding, circuit.synthesis_error);
        let target = Target { gates: self.gates, uncompute: options.uncompute, synthesis_error };
        if self.gates == GateSet::CliffordT {
            assumptions.push(format!("a rotation by an unknown angle is {T_GATE_ALLOWANCE}"));
        }
        let lowered = lower(&encoding.routine, target);
        let call_graph = CallGraph::new(&lowered, synthesis_error);
        let cost = call_graph.cost();
        let machine = (!cost.t_total.is_zero()).then(|| platform.machine(&cost)).transpose();
        let machine = machine.map_err(EstimateError::from)?;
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
            formula,
            choices,
            cost,
            machine,
            qram_words,
            assumptions,
            breakdown: call_graph.breakdown(LEVELS),
            companions: Companions::default(),
        })
    }

    /// Whether the circuit is that of any complex unitary.
    fn is_unitary(&self) -> bool {
        self.complex && matches!(self.kind, Kind::Orthogonal | Kind::Reflection)
    }

    /// The real matrix by shape, with norm 1. The kinds that hold other data have none.
    fn matrix(&self, options: &Options) -> Result<Option<Formula>, EstimateError> {
        Ok(Some(match self.kind {
            _ if self.is_unitary() => return Ok(None),
            Kind::State | Kind::Qram | Kind::Tomography => return Ok(None),
            Kind::Formula | Kind::Qsvt | Kind::Evolution => {
                unreachable!("these have an expression")
            }
            Kind::Block | Kind::Inverse | Kind::LinearSolve | Kind::Power | Kind::Combination => {
                dense_matrix("matrix", self.n)
            }
            Kind::SymKron => {
                at_most("n", self.n as f64, ProblemClass::Sdp.max_order() as f64)?;
                let structure = BlockStructure::new([BlockShape::Dense(self.n)]);
                SymKron::by_shape(&["left", "right"], structure, self.n as f64, 1.0).into()
            }
            Kind::Orthogonal => Orthogonal::by_shape("orthogonal", self.n).into(),
            Kind::Reflection => {
                Reflection::by_shape("reflection", Space::Plain(self.n), self.m.unwrap_or(1)).into()
            }
            Kind::Newton | Kind::Step => self.sizes()?.encoded_matrix(options),
        }))
    }

    fn of_other_data(&self) -> Result<CircuitSpec, EstimateError> {
        let dimension = self.n;
        Ok(match self.kind {
            _ if self.is_unitary() => CircuitSpec::Unitary(Space::Plain(dimension).bits(), None),
            Kind::State => CircuitSpec::State(StoredVector::by_shape(dimension, self.complex)),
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

    /// The circuit of a kind that needs no polynomial.
    fn of_plain_matrix(&self, matrix: Formula, assumptions: &mut Vec<String>) -> CircuitSpec {
        if self.kind == Kind::Combination {
            assumptions.push("the terms have norm 1, and the sum is their mean".into());
            let weights = vec![1.0 / self.terms as f64; self.terms];
            CircuitSpec::Calculus(Calculus::Combination {
                terms: vec![matrix; self.terms],
                weights,
            })
        } else {
            CircuitSpec::Block(matrix)
        }
    }

    /// The circuit, its precision, and α/σ_min if it inverts.
    fn of_matrix(
        &self,
        matrix: Formula,
        options: &Options,
        assumptions: &mut Vec<String>,
    ) -> Result<(CircuitSpec, f64, Option<KappaEff>), EstimateError> {
        let largest = matrix.alpha(options.compilation(Detail::Shape));
        let alpha = self.alpha_ratio.unwrap_or(largest);
        let source =
            if self.alpha_ratio.is_some() { "as given" } else { "the most that the shape allows" };
        assumptions.push(format!("α/‖A‖₂ = {alpha:.4e}, {source} (--alpha-ratio)"));
        let matrix = matrix.scaled(alpha / largest);
        if !self.kind.inverts() {
            return Ok((self.of_plain_matrix(matrix, assumptions), self.eps / alpha, None));
        }
        let kappa_eff = KappaEff::of_condition_number(self.kappa, alpha);
        at_most("α/σ_min", kappa_eff.get(), MAX_KAPPA)?;
        if self.kind == Kind::Inverse {
            // The inverse has norm κ, and its error is absolute, as in a manifest.
            let precision = self.eps / self.kappa * (alpha * self.kappa / kappa_eff.get());
            return Ok((CircuitSpec::Inverse { matrix, kappa_eff }, precision, Some(kappa_eff)));
        }
        if self.kind == Kind::Power {
            let power = Calculus::Power { matrix, exponent: self.exponent, kappa_eff };
            let norm = self.kappa.powf(-self.exponent).max(1.0);
            if norm > 1.0 {
                assumptions.push(format!("ε is relative to the power's norm, {norm:.4e}"));
            }
            let precision = self.eps * norm / power.alpha(options.compilation(Detail::Shape));
            at_least("the power's ε/α", precision, MIN_POWER_PRECISION)?;
            return Ok((CircuitSpec::Calculus(power), precision, Some(kappa_eff)));
        }
        let exponent = self.norm_exponent;
        assumptions.push(format!("‖x‖ = κ^{exponent}·‖b‖/‖A‖₂, and it is known (--norm-exponent)"));
        let norm = alpha * self.kappa.powf(exponent);
        Ok((CircuitSpec::Solve { matrix, rhs: None, kappa_eff, norm }, self.eps, Some(kappa_eff)))
    }
}
