//! Declared registers, and arguments that name a whole one or a part.

use qasm::Argument;
use rustc_hash::FxHashMap;

use super::fault::StatementFault;
use crate::circuit::{Bits, Builder};
use crate::qasm::MAX_QUBITS;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Quantum,
    Classical,
}

/// The qubits or bits that an argument names.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    One(usize),
    Whole { start: usize, len: usize },
}

impl Operand {
    /// The operand's qubit or bit in this round of a statement that is broadcast over registers.
    pub fn at(self, round: usize) -> usize {
        match self {
            Self::One(index) => index,
            Self::Whole { start, .. } => start + round,
        }
    }

    /// How many times a statement with these operands applies.
    pub fn rounds(operands: &[Self]) -> Result<usize, StatementFault> {
        let mut sizes = operands.iter().filter_map(|operand| match operand {
            Self::One(_) => None,
            Self::Whole { len, .. } => Some(*len),
        });
        let first = sizes.next().unwrap_or(1);
        sizes
            .find(|len| *len != first)
            .map_or(Ok(first), |other| Err(StatementFault::Sizes(first, other)))
    }
}

#[derive(Default)]
pub(super) struct Registers {
    by_name: FxHashMap<String, (Sort, usize, usize)>,
    qubits: usize,
    bits: usize,
}

impl Registers {
    pub fn declare(
        &mut self,
        circuit: &mut Builder,
        sort: Sort,
        name: &str,
        len: usize,
    ) -> Result<(), StatementFault> {
        let (used, unit) = match sort {
            Sort::Quantum => (&mut self.qubits, "qubits"),
            Sort::Classical => (&mut self.bits, "bits"),
        };
        if (*used + len) as u128 > MAX_QUBITS {
            return Err(StatementFault::TooWide(unit));
        }
        if self.by_name.insert(name.into(), (sort, *used, len)).is_some() {
            return Err(StatementFault::Redeclared(name.into()));
        }
        *used += len;
        match sort {
            Sort::Quantum => _ = circuit.register(name, len as u128),
            Sort::Classical => _ = circuit.bits(name, len),
        }
        Ok(())
    }

    /// A classical register, or one `bit` of it.
    pub fn bits(&self, name: &str, bit: Option<i32>) -> Result<Bits, StatementFault> {
        let (start, len) = self.find(Sort::Classical, name)?;
        match bit {
            None => Ok(Bits { start, len }),
            Some(index) if (index as usize) < len => {
                Ok(Bits { start: start + index as usize, len: 1 })
            }
            Some(index) => Err(StatementFault::Index { name: name.into(), index, len }),
        }
    }

    pub fn operand(&self, sort: Sort, argument: &Argument) -> Result<Operand, StatementFault> {
        match argument {
            Argument::Register(name) => {
                self.find(sort, name).map(|(start, len)| Operand::Whole { start, len })
            }
            &Argument::Qubit(ref name, index) => match self.find(sort, name)? {
                (start, len) if (index as usize) < len => Ok(Operand::One(start + index as usize)),
                (_, len) => Err(StatementFault::Index { name: name.clone(), index, len }),
            },
        }
    }

    fn find(&self, sort: Sort, name: &str) -> Result<(usize, usize), StatementFault> {
        match (self.by_name.get(name), sort) {
            (Some(&(declared, start, len)), _) if declared == sort => Ok((start, len)),
            (_, Sort::Quantum) => Err(StatementFault::undeclared(name, "quantum register")),
            (_, Sort::Classical) => Err(StatementFault::undeclared(name, "classical register")),
        }
    }
}
