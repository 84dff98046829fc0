//! From data, or its shape, to a circuit.

use super::{Calculus, StoredVector};
use crate::algebra::Design;
use crate::budget::{Budget, Part};
use crate::circuit::{Detail, Routine};
use crate::ipm::options::{Options, Tomography};
use crate::ipm::quantum::bill::TOMOGRAPHY_SYNTHESIS_ERROR;
use crate::ipm::quantum::plan::{
    self, NORMALISATION_GROWTH, PLAIN_SHARES, POLYNOMIAL_SHARES, Purpose, SolverPlan,
};
use crate::linalg::{ComplexMatrix, Vector};
use crate::qsp::{KappaEff, PhaseError, Polynomial};
use crate::routines::formula::{Compilation, Formula};
use crate::routines::qram::Table;
use crate::routines::solver::SolverCircuit;
use crate::routines::unitary::complex::{self, Decomposition};
use crate::routines::{BlockEncoding, Space, qsvt, sampling, state};

/// What a circuit is made of. Its vectors are `None` by shape.
pub(crate) enum CircuitSpec {
    State(StoredVector),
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
    /// An expression, whose design has fixed its precision.
    Expression(Design),
    /// A linear solver's state as in `Solve`, for an expression with this many unknowns.
    ExpressionSolve {
        matrix: Design,
        unknowns: usize,
        rhs: StoredVector,
        kappa_eff: KappaEff,
        norm: f64,
    },
    /// A complex unitary on so many qubits.
    Unitary(u128, Option<ComplexMatrix>),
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
            Self::State(vector) => vector.encode("state", how.qram, error),
            Self::Block(matrix) => matrix.encode(how, error)?,
            Self::Calculus(calculus) => return calculus.circuit(how, precision),
            Self::Inverse { matrix, kappa_eff } => {
                return inverse(matrix, *kappa_eff, how, precision);
            }
            Self::Solve { matrix, rhs, kappa_eff, norm } => {
                let plan = SolverPlan::new(Purpose::State, options, *kappa_eff, *norm, precision);
                return solve(plan, |solver| solver.build(matrix, rhs.as_ref(), how));
            }
            Self::Expression(design) => {
                let (synthesis_error, degree) = (design.synthesis_error(), design.degree());
                let encoding = design.circuit(how.qram, detail)?;
                return Ok(ExactCircuit { encoding, synthesis_error, degree });
            }
            Self::ExpressionSolve { matrix, unknowns, rhs, kappa_eff, norm } => {
                let plan = SolverPlan::new(Purpose::State, options, *kappa_eff, *norm, precision);
                return solve(plan, |solver| {
                    let error = solver.allowed_block_error();
                    let matrix = matrix.encode(how.qram, detail, error)?;
                    let rhs = rhs.encode("rhs", how.qram, error);
                    solver.around(&matrix, &rhs, &Space::Plain(*unknowns), detail)
                });
            }
            Self::Unitary(bits, matrix) => {
                let values = matrix.as_ref().filter(|_| detail == Detail::Values);
                complex::encode(*bits, values.map(Decomposition::of).as_ref(), how.qram, error)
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

/// The state that `build` makes with the plan's solver.
fn solve(
    SolverPlan { solver, synthesis_error, .. }: SolverPlan,
    build: impl FnOnce(&SolverCircuit) -> Result<BlockEncoding, PhaseError>,
) -> Result<ExactCircuit, PhaseError> {
    let mut encoding = build(&solver)?;
    encoding.alpha = solver.expected_amplitude().recip();
    encoding.block_error += NORMALISATION_GROWTH * solver.polynomial_error / encoding.alpha;
    Ok(ExactCircuit { encoding, synthesis_error, degree: Some(solver.polynomial().degree()) })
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
