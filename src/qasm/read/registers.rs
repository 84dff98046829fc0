//! Declared registers, and arguments that name a whole one or a part.

use rustc_hash::FxHashMap;

use super::fault::StatementFault;
use crate::circuit::{Bits, Builder, Qubit};
use crate::qasm::MAX_QUBITS;

/// Nothing says which physical qubits the declared ones are.
const MIXED_QUBITS: StatementFault =
    StatementFault::Unsupported("a mix of declared qubits and physical ones such as `$0`");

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

    pub fn qubit(self, round: usize) -> Qubit {
        Qubit(self.at(round) as u128)
    }

    pub fn bits(self) -> Bits {
        match self {
            Self::One(start) => Bits { start, len: 1 },
            Self::Whole { start, len } => Bits { start, len },
        }
    }

    /// The element at `index` of the register `name`. A negative index counts from the end.
    #[inline]
    pub fn element(self, name: &str, index: i64) -> Result<Self, StatementFault> {
        let Bits { start, len } = self.bits();
        match usize::try_from(if index < 0 { index + len as i64 } else { index }) {
            Ok(offset) if offset < len => Ok(Self::One(start + offset)),
            _ => Err(StatementFault::Index { name: name.into(), index, len }),
        }
    }

    /// How many times a statement with these operands applies.
    #[inline]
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
    by_name: FxHashMap<String, (Sort, Operand)>,
    qubits: usize,
    bits: usize,
    has_physical_qubits: bool,
}

impl Registers {
    /// Declares a register of this `size`, or else a single qubit or bit.
    pub fn declare(
        &mut self,
        circuit: &mut Builder,
        sort: Sort,
        name: &str,
        size: Option<usize>,
    ) -> Result<Operand, StatementFault> {
        if sort == Sort::Quantum && self.has_physical_qubits {
            return Err(MIXED_QUBITS);
        }
        let (used, unit) = match sort {
            Sort::Quantum => (&mut self.qubits, "qubits"),
            Sort::Classical => (&mut self.bits, "bits"),
        };
        let (start, len) = (*used, size.unwrap_or(1));
        if start as u128 + len as u128 > MAX_QUBITS {
            return Err(StatementFault::TooWide(unit));
        }
        let operand = size.map_or(Operand::One(start), |len| Operand::Whole { start, len });
        if self.by_name.insert(name.into(), (sort, operand)).is_some() {
            return Err(StatementFault::Redeclared(name.into()));
        }
        *used += len;
        match sort {
            Sort::Quantum => _ = circuit.register(name, len as u128),
            Sort::Classical => _ = circuit.bits(name, len),
        }
        Ok(operand)
    }

    /// The physical qubit `$index`. Naming it declares it, and all those below it.
    pub fn physical(
        &mut self,
        circuit: &mut Builder,
        index: usize,
    ) -> Result<Operand, StatementFault> {
        if self.qubits > 0 && !self.has_physical_qubits {
            return Err(MIXED_QUBITS);
        }
        if index as u128 >= MAX_QUBITS {
            return Err(StatementFault::TooWide("qubits"));
        }
        (self.qubits..=index).for_each(|new| _ = circuit.qubit(format!("${new}")));
        self.qubits = self.qubits.max(index + 1);
        self.has_physical_qubits = true;
        Ok(Operand::One(index))
    }

    pub fn contains(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    #[inline]
    pub fn find(&self, sort: Sort, name: &str) -> Result<Operand, StatementFault> {
        match (self.by_name.get(name), sort) {
            (Some(&(declared, operand)), _) if declared == sort => Ok(operand),
            (_, Sort::Quantum) => Err(StatementFault::undeclared(name, "quantum register")),
            (_, Sort::Classical) => Err(StatementFault::undeclared(name, "classical register")),
        }
    }
}
