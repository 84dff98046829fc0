//! A plan as a circuit.

use rustc_hash::FxHashMap;

use super::layout::{Layout, Sides};
use super::plan::{Plan, Step};
use crate::cancellation::Cancellation;
use crate::circuit::Detail;
use crate::qsp::{Approximation, PhaseError, Phases, Polynomial, walk_angles};
use crate::routines::encoding::{blocks, permutation};
use crate::routines::gqsp::{self, Laurent};
use crate::routines::qram::{Qram, QramModel};
use crate::routines::{BlockEncoding, qsvt};

/// Builds `plan`, whose angles add at most `error` to the block error. That block error leaves the
/// plan's approximation out.
pub(super) fn build(
    plan: &Plan,
    qram: Qram,
    detail: Detail,
    error: f64,
) -> Result<BlockEncoding, PhaseError> {
    let leaf_error = error / plan.uses.max(1.0);
    let mut built = FxHashMap::<*const Plan, BlockEncoding>::default();
    for part in plan.parts() {
        let operands =
            Vec::from_iter(part.operands.iter().map(|it| built[&(&raw const **it)].clone()));
        let encoding = match &part.step {
            Step::Leaf(stored, method) => {
                stored.encode(*method, &part.sides, (qram, detail), leaf_error)
            }
            Step::Identity => identity(&part.sides, qram, detail),
            Step::Adjoint => operands[0].adjoint(),
            Step::Scaled(factor) => operands[0].complex_scaled(*factor),
            Step::Sum => BlockEncoding::sum(&operands),
            Step::Product => BlockEncoding::product(&operands),
            Step::Kronecker => operands[0].kronecker(&operands[1]),
            Step::SymKron => operands[0].sym_kron(&operands[1]),
            Step::Blocks(places, weights) => {
                blocks::encode(&Vec::from_iter(places.iter().copied().zip(operands)), weights)
            }
            Step::Polynomial(name, polynomial @ Polynomial::Amplification { .. }) => {
                qsvt::transform(name, &operands[0], polynomial, detail)?
            }
            Step::Polynomial(name, polynomial) => {
                qsvt::transform(name, &operands[0].counted(), polynomial, detail)?
            }
            Step::ProductFormula(splitting, formula) => splitting.encode(*formula),
            Step::Function(polynomial) => function(&operands[0].counted(), polynomial, detail)?,
        };
        built.insert(part, BlockEncoding { alpha: part.alpha, ..encoding });
    }
    Ok(built.remove(&(&raw const *plan)).expect("a plan is the last of its parts"))
}

/// Encodes the identity from the layout of the columns to that of the rows.
fn identity(sides: &Sides, qram: Qram, detail: Detail) -> BlockEncoding {
    let [output_bits, input_bits] = sides.each_ref().map(Layout::bits);
    let bits = output_bits.max(input_bits);
    if sides[0] == sides[1] {
        return BlockEncoding::identity(bits);
    }
    let images = (detail == Detail::Values).then(|| {
        let [to, from] =
            sides.each_ref().map(|side| side.positions().into_iter().map(|at| at as usize));
        permutation::completed(bits, from.zip(to))
    });
    // A multiplexor would spend rotations on what is only a table of bits.
    let model = if qram.model == QramModel::Multiplexor { QramModel::Unary } else { qram.model };
    let routine = permutation::by_lookups("line_up", bits, images, Qram { model, ..qram });
    BlockEncoding { routine, input_bits, output_bits, alpha: 1.0, block_error: 0.0 }
}

fn function(
    operand: &BlockEncoding,
    polynomial: &Approximation,
    detail: Detail,
) -> Result<BlockEncoding, PhaseError> {
    let name =
        polynomial.function.by_name().map_or("polynomial".into(), |it| format!("{}_of", it.0));
    let (degree, by_values) = (polynomial.degree, detail == Detail::Values);
    if polynomial.function.parity().is_some() {
        let phases =
            || Phases::of_series(&polynomial.chebyshev(polynomial.scale())?, Cancellation::NEVER);
        return Ok(qsvt::by_phases(&name, operand, degree, by_values.then(phases).transpose()?));
    }
    let angles = by_values.then(|| walk_angles(&polynomial.laurent()?)).transpose()?;
    let is_turned = polynomial.is_evolution();
    Ok(gqsp::transform(&name, operand, &Laurent { degree, angles, is_turned }))
}
