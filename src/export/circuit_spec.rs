//! From data, or its shape, to a circuit.

use super::Calculus;
use crate::budget::{Budget, Part};
use crate::circuit::{Detail, Routine};
use crate::ipm::options::{Options, Tomography};
use crate::ipm::quantum::bill::TOMOGRAPHY_SYNTHESIS_ERROR;
use crate::ipm::quantum::plan::{
    self, NORMALISATION_GROWTH, PLAIN_SHARES, POLYNOMIAL_SHARES, Purpose, SolverPlan,
};
use crate::linalg::Vector;
use crate::qsp::{KappaEff, PhaseError, Polynomial};
use crate::routines::formula::{Compilation, Formula};
use crate::routines::qram::Table;
use crate::routines::{BlockEncoding, Space, qsvt, sampling, state};

/// What a circuit is made of. Its vectors are `None` by shape.
pub(crate) enum CircuitSpec {
    State {
        dimension: usize,
        vector: Option<Vector>,
    },
    Block(Formula),
    Calculus(Calculus),
    Inverse {
        matrix: Formula,
        kappa_eff: KappaEff,
    },
    /// A linear solver's state. Its `norm` is α‖M⁻¹r‖/‖r‖, which a solve would search for.
    Solve {
        matrix: Formula,
        rhs: Option<Vector>,
        kappa_eff: KappaEff,
        norm: f64,
    },
    Lookup(Table),
    Tomography {
        dimension: usize,
        vector: Option<Vector>,
    },
}

/// A circuit whose rotations are still exact.
pub(crate) struct ExactCircuit {
    pub encoding: BlockEncoding,
    /// What the synthesis of the rotations may add to the block error.
    pub synthesis_error: f64,
    /// The degree of the circuit's polynomial, if it has one.
    pub degree: Option<u128>,
}

impl CircuitSpec {
    /// The circuit, with an error of at most `precision` times the norm of what it holds (for a
    /// block, times α), synthesis included.
    pub fn circuit(
        &self,
        options: &Options,
        precision: f64,
        detail: Detail,
    ) -> Result<ExactCircuit, PhaseError> {
        let how = options.compilation(detail);
        let budget = Budget::split(precision, &PLAIN_SHARES);
        let error = budget.of(Part::Angles);
        let encoding = match self {
            Self::State { dimension, vector } => {
                state::encode("state", &Space::Plain(*dimension), vector.as_ref(), how.qram, error)
            }
            Self::Block(matrix) => matrix.encode(how, error)?,
            Self::Calculus(calculus) => return calculus.circuit(how, precision),
            Self::Inverse { matrix, kappa_eff } => {
                return inverse(matrix, *kappa_eff, how, precision);
            }
            Self::Solve { matrix, rhs, kappa_eff, norm } => {
                let SolverPlan { solver, synthesis_error, .. } =
                    SolverPlan::new(Purpose::State, options, *kappa_eff, *norm, precision);
                let mut encoding = solver.build(matrix, rhs.as_ref(), how)?;
                encoding.alpha = solver.expected_amplitude().recip();
                encoding.block_error +=
                    NORMALISATION_GROWTH * solver.polynomial_error / encoding.alpha;
                return Ok(ExactCircuit {
                    encoding,
                    synthesis_error,
                    degree: Some(solver.polynomial().degree()),
                });
            }
            Self::Lookup(table) => whole(how.qram.lookup(table), 0.0),
            Self::Tomography { dimension, vector } => {
                return tomography(*dimension, vector.as_ref(), options, precision, detail);
            }
        };
        Ok(ExactCircuit { encoding, synthesis_error: budget.of(Part::Synthesis), degree: None })
    }
}

/// A unitary as its own block-encoding.
fn whole(routine: Routine, block_error: f64) -> BlockEncoding {
    let bits = routine.width();
    BlockEncoding { routine, input_bits: bits, output_bits: bits, alpha: 1.0, block_error }
}

fn inverse(
    matrix: &Formula,
    kappa_eff: KappaEff,
    how: Compilation,
    precision: f64,
) -> Result<ExactCircuit, PhaseError> {
    let budget = Budget::split(precision, &POLYNOMIAL_SHARES);
    let polynomial = Polynomial::inverse(kappa_eff, budget.of(Part::Polynomial));
    let block_norm = kappa_eff.get() / polynomial.scale();
    let allowed = block_norm * budget.of(Part::Angles) / qsvt::error_growth(&polynomial);
    let encoding = matrix.encode(how, allowed)?;
    Ok(ExactCircuit {
        encoding: qsvt::inverse(&encoding, kappa_eff, budget.of(Part::Polynomial), how.detail)?,
        synthesis_error: block_norm * budget.of(Part::Synthesis),
        degree: Some(polynomial.degree()),
    })
}

/// Coherent tomography of a stored vector, or the sign test of sampling against its magnitudes.
fn tomography(
    dimension: usize,
    vector: Option<&Vector>,
    options: &Options,
    precision: f64,
    detail: Detail,
) -> Result<ExactCircuit, PhaseError> {
    let prepare = |name, vector, error| {
        state::encode(name, &Space::Plain(dimension), vector, options.qram, error)
    };
    if options.tomography == Tomography::Coherent {
        let (plan, error) = plan::stored_readout(dimension, precision);
        let routine = plan.circuit(&prepare("state", vector, error).routine, detail)?;
        let (synthesis_error, degree) =
            (TOMOGRAPHY_SYNTHESIS_ERROR, Some(plan.polynomial().degree()));
        return Ok(ExactCircuit { encoding: whole(routine, precision), synthesis_error, degree });
    }
    let budget = Budget::split(precision, &PLAIN_SHARES);
    let magnitudes = vector.map(Vector::abs);
    let state = prepare("state", vector, budget.of(Part::Angles));
    let reference = prepare("magnitudes", magnitudes.as_ref(), budget.of(Part::Angles));
    let encoding = whole(sampling::sign_test(&state, &reference), state.block_error);
    Ok(ExactCircuit { encoding, synthesis_error: budget.of(Part::Synthesis), degree: None })
}
