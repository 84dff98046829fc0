//! State-preparation pairs, and the linear combinations that they weigh (the paper's
//! Section 2.2, after Lemma 52 of Gilyén et al., arXiv:1806.01838).

use crate::circuit::{Detail, Routine};
use crate::routines::encoding::declare;
use crate::routines::qram::Qram;
use crate::routines::state::{self, StoredVectors};
use crate::routines::{BlockEncoding, Space};

/// Two routines that make Σ cⱼ|j⟩ and Σ dⱼ|j⟩ of |0⟩, with Σ |β·cⱼdⱼ − yⱼ| ≤ β·`error`.
pub(crate) struct PreparationPair {
    pub left: Routine,
    pub right: Routine,
    pub beta: f64,
    pub error: f64,
}

impl PreparationPair {
    /// The pair for weights y that are stored in QRAM, with β = ‖y‖₁. The right side has the signs.
    pub fn new(weights: &[f64], qram: Qram, detail: Detail, error: f64) -> Self {
        let space = Space::Plain(weights.len());
        let prepare = |name, amplitude: fn(&f64) -> f64| {
            let padded = space.spread(&weights.iter().map(amplitude).collect::<Vec<_>>());
            let values = (detail == Detail::Values).then_some(&padded[..]);
            let vectors = StoredVectors { target_bits: space.bits(), address_bits: 0, values };
            state::prepare(name, vectors, qram, error / 2.0)
        };
        Self {
            left: prepare("left_weights", |weight| weight.abs().sqrt()),
            right: prepare("right_weights", |weight| weight.abs().sqrt().copysign(*weight)),
            beta: weights.iter().map(|weight| weight.abs()).sum(),
            error: qram.error_within(error),
        }
    }
}

/// Encodes Σ yⱼAⱼ with α = Σ |yⱼ|αⱼ. The terms may have different α, which join the weights.
/// The pair adds `error` to the largest block error of a term.
pub(crate) fn encode(
    terms: &[BlockEncoding],
    weights: &[f64],
    qram: Qram,
    detail: Detail,
    error: f64,
) -> BlockEncoding {
    assert_eq!(terms.len(), weights.len(), "a weight for each term");
    let scaled: Vec<_> = terms.iter().zip(weights).map(|(term, y)| term.alpha * y).collect();
    let pair = PreparationPair::new(&scaled, qram, detail, error);
    let shared = terms.iter().map(BlockEncoding::width).fold(0, u128::max);
    let routine = Routine::build("combination", |c| {
        let wires = declare(c, terms[0].data_bits(), shared + pair.left.width());
        let select = wires.above(shared);
        c.call(&pair.right, select);
        BlockEncoding::select(c, terms, select, wires);
        c.call(&pair.left.adjoint(), select);
    });
    let block_error = terms.iter().map(|term| term.block_error).fold(0.0, f64::max) + pair.error;
    BlockEncoding { routine, alpha: pair.beta, block_error, ..terms[0] }
}
