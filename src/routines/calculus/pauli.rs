//! A sum of Pauli strings as a linear combination of unitaries, with α = Σ|cⱼ|.
//!
//! The weights are data in QRAM. The strings and their phases are gates under every model of it.

use super::alias;
use crate::circuit::{
    Angle, Builder, Control, Detail, Kind, Mark, Qubit, Register, Routine, index_bits,
};
use crate::linalg::{PauliString, PauliSum};
use crate::routines::BlockEncoding;
use crate::routines::encoding::declare;
use crate::routines::qram::{self, Qram};
use crate::routines::state::{self, StoredVectors};

/// How the weights |cⱼ| enter the circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Weighting {
    /// As the amplitudes of a prepared state. The errors of its angles are errors of the unitary.
    Amplitudes,
    /// By alias sampling. The circuit is exact, but for weights that are rounded.
    Sampled { coin_bits: u128 },
}

impl Weighting {
    /// Returns the sampling whose rounded weights move the block by at most `error`.
    pub fn sampled(error: f64) -> Self {
        Self::Sampled { coin_bits: alias::coin_bits(error) }
    }

    /// The distance by which the rounded weights may move the block.
    pub fn rounding(self) -> f64 {
        match self {
            Self::Amplitudes => 0.0,
            Self::Sampled { coin_bits } => (-(coin_bits as f64)).exp2(),
        }
    }
}

/// The strings of a sum, as the routine on (data, index) that applies the one that is indexed.
#[derive(Debug)]
pub(crate) struct Strings {
    select: Routine,
    terms: u128,
    /// The magnitudes of the coefficients, or `None` by shape.
    weights: Option<Vec<f64>>,
}

impl Strings {
    pub fn of(sum: &PauliSum) -> Self {
        let weights = Some(sum.terms.iter().map(|(_, coefficient)| coefficient.norm()).collect());
        Self::new(sum.qubits().into(), sum.terms() as u128, weights, |c, data, flag, index| {
            let (string, coefficient) = sum.terms[index as usize];
            letters(string, data).for_each(|(kind, qubit)| c.gate(kind, [flag], qubit));
            match Angle::exact_within(coefficient.arg(), f64::EPSILON) {
                Angle::EighthTurns(0) => {}
                Angle::EighthTurns(4 | -4) => c.z(flag.qubit),
                angle => c.gate(Kind::Phase(angle), [], flag.qubit),
            }
        })
    }

    /// Returns `terms` strings that act on every qubit, with a sign each, or a phase if complex.
    pub fn by_shape(qubits: u128, terms: u128, is_complex: bool) -> Self {
        Self::new(qubits, terms, None, |c, data, flag, _| {
            c.mark(Mark::UpperBound);
            data.iter().for_each(|qubit| c.gate(Kind::X, [flag], qubit));
            c.gate(if is_complex { Kind::Phase(Angle::Unknown) } else { Kind::Z }, [], flag.qubit);
        })
    }

    fn new(
        qubits: u128,
        terms: u128,
        weights: Option<Vec<f64>>,
        apply: impl Fn(&mut Builder, Register, Control, u128),
    ) -> Self {
        let index_bits = index_bits(terms);
        let build = |is_rooted: bool| {
            Routine::build("select", |c| {
                let (data, index) = (c.register("data", qubits), c.register("index", index_bits));
                let iterate = if is_rooted { qram::for_rows_from_root } else { qram::for_rows };
                iterate(c, Detail::of(&weights), index, terms, &mut |c, flag, at| {
                    apply(c, data, flag.expect("a row has a flag"), at);
                });
            })
        };
        // The phase of a lone string has no index qubit to ride on.
        let select =
            if terms == 1 { build(true) } else { build(false).controlled_as(&build(true)) };
        Self { select, terms, weights }
    }

    pub fn terms(&self) -> u128 {
        self.terms
    }

    /// The sum of the weights, which by shape is 1.
    pub fn alpha(&self) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights.iter().sum())
    }

    /// Encodes the sum. Its angles add at most `error` to the block error, which leaves out the
    /// [`rounding`](Weighting::rounding) of sampled weights.
    pub fn encode(
        &self,
        weighting: Weighting,
        qram: Qram,
        detail: Detail,
        error: f64,
    ) -> BlockEncoding {
        let index_bits = index_bits(self.terms);
        let weights = self.weights.as_deref().filter(|_| detail == Detail::Values);
        let bits = self.select.width() - index_bits;
        let routine = Routine::build("pauli_encoding", |c| match weighting {
            Weighting::Sampled { coin_bits } if index_bits > 0 => {
                let wires = declare(c, bits, bits + index_bits + coin_bits);
                let ancillas = [wires.above(bits).low(index_bits), wires.above(bits + index_bits)];
                alias::with_sample(c, ancillas, weights, qram, |c, index| {
                    c.call(&self.select, (wires.low(bits), index));
                });
            }
            _ => {
                let wires = declare(c, bits, bits + index_bits);
                let roots = weights.map(|weights| {
                    let mut roots = Vec::from_iter(weights.iter().map(|weight| weight.sqrt()));
                    roots.resize(1 << index_bits, 0.0);
                    roots
                });
                let values = roots.as_deref();
                let roots = StoredVectors { target_bits: index_bits, address_bits: 0, values };
                let weigh = state::prepare("weights", roots, qram, error / 2.0);
                c.conjugate(|c| c.call(&weigh, wires.above(bits)), |c| c.call(&self.select, wires));
            }
        });
        let has_angles = weighting == Weighting::Amplitudes && index_bits > 0;
        BlockEncoding {
            routine,
            input_bits: bits,
            output_bits: bits,
            alpha: self.alpha(),
            block_error: if has_angles { qram.error_within(error) } else { 0.0 },
        }
    }
}

/// Returns each letter of the string other than I, with its qubit of `data`.
pub(crate) fn letters(string: PauliString, data: Register) -> impl Iterator<Item = (Kind, Qubit)> {
    data.iter().zip(0..).filter_map(move |(qubit, place)| {
        let kind = match [string.flips, string.signs].map(|qubits| qubits >> place & 1 == 1) {
            [true, false] => Kind::X,
            [true, true] => Kind::Y,
            [false, true] => Kind::Z,
            [false, false] => return None,
        };
        Some((kind, qubit))
    })
}
