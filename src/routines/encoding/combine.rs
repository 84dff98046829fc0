//! Adjoints, multiples, products and sums of block-encodings.

use num_complex::Complex64;

use super::{BlockEncoding, declare, negate};
use crate::circuit::{Angle, Builder, Kind, Register, Routine, index_bits};
use crate::routines::state;
use crate::routines::zero_test::gate_if_zero;

impl BlockEncoding {
    /// Encodes the conjugate transpose A†, by running the routine backwards.
    pub fn adjoint(&self) -> Self {
        Self {
            routine: self.routine.adjoint(),
            input_bits: self.output_bits,
            output_bits: self.input_bits,
            ..*self
        }
    }

    /// Encodes factor·A, with α = |factor|·α_A.
    pub fn scaled(&self, factor: f64) -> Self {
        let mut scaled = Self { alpha: self.alpha * factor.abs(), ..self.clone() };
        if factor < 0.0 {
            scaled = scaled.rebuilt(&format!("minus_{}", self.routine.name()), |c, wires| {
                self.apply(c, wires);
                negate(c, wires.at(0));
            });
        }
        scaled
    }

    /// Encodes factor·A for a complex factor, whose argument becomes a global phase.
    pub fn complex_scaled(&self, factor: Complex64) -> Self {
        if factor.im == 0.0 {
            return self.scaled(factor.re);
        }
        let phase = Kind::Phase(Angle::exact_within(factor.arg(), f64::EPSILON));
        self.scaled(factor.norm()).rebuilt(
            &format!("turned_{}", self.routine.name()),
            |c, wires| {
                self.apply(c, wires);
                c.conjugate(|c| c.x(wires.at(0)), |c| c.gate(phase, [], wires.at(0)));
                c.gate(phase, [], wires.at(0));
            },
        )
    }

    /// Encodes A₁A₂…Aₖ, with α = Π αᵢ.
    ///
    /// The factors share their ancillas. Between two of them, one flag qubit records whether the
    /// first left its ancillas at zero.
    pub fn product(factors: &[Self]) -> Self {
        let (last, earlier) = factors.split_first().expect("a product has a factor");
        assert!(factors.windows(2).all(|pair| pair[0].input_bits == pair[1].output_bits));
        let can_fail = |factor: &&Self| factor.width() > factor.output_bits;
        let shared = factors.iter().map(Self::width).fold(0, u128::max);
        let flags = earlier.iter().filter(can_fail).count() as u128;
        let (input_bits, output_bits) = (factors[earlier.len()].input_bits, last.output_bits);
        let routine = Routine::build("product", |c| {
            let wires = declare(c, input_bits.max(output_bits), shared + flags);
            let mut flags = wires.above(shared).iter();
            for factor in earlier.iter().rev() {
                factor.apply(c, wires);
                if let Some(failed) = can_fail(&factor).then(|| flags.next()).flatten() {
                    c.x(failed);
                    gate_if_zero(
                        c,
                        Kind::X,
                        wires.slice(factor.output_bits..factor.width()),
                        failed,
                    );
                }
            }
            last.apply(c, wires);
        });
        Self {
            routine,
            input_bits,
            output_bits,
            alpha: factors.iter().map(|factor| factor.alpha).product(),
            block_error: factors.iter().map(|factor| factor.block_error).sum(),
        }
    }

    /// Encodes a product of unitaries, each of which returns its ancillas to zero to within its
    /// block error. They share those ancillas, and need no flag.
    pub fn unitary_product(factors: &[Self]) -> Self {
        let first = factors.first().expect("a product has a factor");
        let shared = factors.iter().map(Self::width).fold(0, u128::max);
        let routine = Routine::build("product", |c| {
            let wires = declare(c, first.data_bits(), shared);
            factors.iter().rev().for_each(|factor| factor.apply(c, wires));
        });
        let block_error = factors.iter().map(|factor| factor.block_error).sum();
        Self { routine, block_error, ..*first }
    }

    /// Encodes Σ Aᵢ as a linear combination of unitaries, with α = Σ αᵢ.
    pub fn sum(terms: &[Self]) -> Self {
        let first = terms.first().expect("a sum has a term");
        let sides = |term: &Self| (term.input_bits, term.output_bits);
        assert!(terms.iter().all(|term| sides(term) == sides(first)));
        let shared = terms.iter().map(Self::width).fold(0, u128::max);
        let select_bits = index_bits(terms.len() as u128);
        let mut weights: Vec<_> = terms.iter().map(|term| term.alpha.sqrt()).collect();
        weights.resize(1 << select_bits, 0.0);
        let weigh = state::prepare_constant("weights", select_bits, &weights);
        let routine = Routine::build("sum", |c| {
            let wires = declare(c, first.data_bits(), shared + select_bits);
            let select = wires.above(shared);
            c.conjugate(|c| c.call(&weigh, select), |c| Self::select(c, terms, select, wires));
        });
        Self {
            routine,
            alpha: terms.iter().map(|term| term.alpha).sum(),
            block_error: terms.iter().map(|term| term.block_error).fold(0.0, f64::max),
            ..*first
        }
    }

    /// Applies to `wires` the term that `select` numbers.
    pub fn select(c: &mut Builder, terms: &[Self], select: Register, wires: Register) {
        for (term, index) in terms.iter().zip(0..) {
            c.when(select.equals(index), |c| term.apply(c, wires));
        }
    }

    /// Encodes, with α = 1, the matrix that keeps the `part_bits` lowest qubits where the qubits
    /// from `selector` up to `bits` hold `index`: one block row of the identity.
    pub fn part(bits: u128, selector: u128, index: u128, part_bits: u128) -> Self {
        let routine = Routine::build(format!("part{index}"), |c| {
            let wanted = c.register("data", bits).above(selector).equals(index);
            wanted.iter().filter(|bit| bit.value).for_each(|bit| c.x(bit.qubit));
        });
        Self { routine, input_bits: bits, output_bits: part_bits, alpha: 1.0, block_error: 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::circuit::reference::unitary;

    #[test]
    fn the_adjoint_conjugates_a_complex_block() {
        let encoding = BlockEncoding::identity(1).rebuilt("complex", |c, wires| {
            c.h(wires.at(0));
            c.gate(Kind::S, [], wires.at(0));
        });
        let (block, adjoint) = (unitary(&encoding.routine), unitary(&encoding.adjoint().routine));
        assert!((&adjoint - block.adjoint()).norm() < 1e-12);
        assert!((adjoint - block.transpose()).norm() > 1.0);
    }
}
