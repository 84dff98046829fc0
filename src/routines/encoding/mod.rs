//! Block-encodings, and the combinators that compute their contracts.

pub(crate) mod blocks;
#[cfg(test)]
pub(crate) mod check;
mod combine;
mod kronecker;
pub(crate) mod permutation;
pub(crate) mod stored;
pub(crate) mod sym_kron;

use crate::circuit::{Builder, Mark, Qubit, Register, Routine};

/// A routine U that holds a matrix A in its top left corner: ‖A/α − ⟨i|U|j⟩‖₂ ≤ `block_error`
/// over i < 2^`output_bits` and j < 2^`input_bits`.
///
/// Rows and columns that only pad A to a power of two are not coupled to the others.
#[derive(Clone, Debug)]
pub(crate) struct BlockEncoding {
    pub routine: Routine,
    pub input_bits: u128,
    pub output_bits: u128,
    pub alpha: f64,
    pub block_error: f64,
}

impl BlockEncoding {
    /// The identity, which needs no gates.
    pub fn identity(bits: u128) -> Self {
        let routine = Routine::build("identity", |c| _ = c.register("data", bits));
        Self { routine, input_bits: bits, output_bits: bits, alpha: 1.0, block_error: 0.0 }
    }

    /// The qubits of the interface: data first, then ancillas.
    pub fn width(&self) -> u128 {
        self.routine.width()
    }

    pub fn data_bits(&self) -> u128 {
        self.input_bits.max(self.output_bits)
    }

    pub fn ancillas(&self) -> u128 {
        self.width() - self.data_bits()
    }

    /// The bound on ‖A − α·block‖₂.
    pub fn error(&self) -> f64 {
        self.alpha * self.block_error
    }

    /// Applies the routine to the lowest qubits of `wires`.
    pub fn apply(&self, c: &mut Builder, wires: Register) {
        c.call(&self.routine, wires.low(self.width()));
    }

    /// Returns this encoding with each use counted in `block_encoding_calls`.
    pub fn counted(&self) -> Self {
        self.rebuilt(&format!("call_{}", self.routine.name()), |c, wires| {
            c.mark(Mark::BlockEncodingCall);
            self.apply(c, wires);
        })
    }

    /// Returns an encoding with this contract and these qubits, whose body `write` gives.
    pub fn rebuilt(&self, name: &str, write: impl FnOnce(&mut Builder, Register)) -> Self {
        let routine = Routine::build(name, |c| {
            let wires = declare(c, self.data_bits(), self.width());
            write(c, wires);
        });
        Self { routine, ..*self }
    }
}

/// Declares the usual interface of a block-encoding, and returns it as one register.
pub(crate) fn declare(c: &mut Builder, data_bits: u128, width: u128) -> Register {
    let data = c.register("data", data_bits);
    c.register("ancilla", width - data_bits);
    Register { start: data.start, len: width }
}

/// Moves the qubits of `result` to the lowest places of `wires`, in their order, by swaps.
fn gather(c: &mut Builder, result: impl Iterator<Item = Qubit>, wires: Register) {
    let mut places: Vec<_> = result.collect();
    for (index, home) in wires.iter().take(places.len()).enumerate() {
        let place = places[index];
        if place != home {
            c.swap(home, place);
            places.iter_mut().filter(|other| **other == home).for_each(|other| *other = place);
        }
    }
}

/// Multiplies the state by −1, as (XZ)² on any qubit.
pub(crate) fn negate(c: &mut Builder, qubit: Qubit) {
    c.conjugate(|c| c.x(qubit), |c| c.z(qubit));
    c.z(qubit);
}
