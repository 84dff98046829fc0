//! What the body of a routine is made of.

use std::sync::Arc;

use super::gate::Controls;
use super::{Gate, Qubit, Routine, Wires};

/// A classical bit, numbered within its routine. Bits start at 0 in each call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bit(pub usize);

/// Consecutive classical bits. Read as a number, the first is the lowest bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bits {
    pub start: usize,
    pub len: usize,
}

impl Bits {
    pub fn at(self, index: usize) -> Bit {
        assert!(index < self.len, "bit {index} of a register of {}", self.len);
        Bit(self.start + index)
    }
}

/// Ry(angles\[a\]) on the target where the address holds a and the controls hold.
#[derive(Clone, Debug)]
pub(crate) struct Multiplexor {
    pub address: Wires,
    pub target: Qubit,
    /// One angle for each address, or `None` in a circuit built by shape.
    pub angles: Option<Arc<[f64]>>,
    /// Whether any amplitude reaches each address, if some are known to be out of reach. The
    /// optimiser may change the angles of those.
    pub reached: Option<Arc<[bool]>>,
    pub controls: Controls,
}

/// An event that is counted but is not a gate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mark {
    QramQuery,
    /// One use of the block-encoding that a polynomial transforms.
    BlockEncodingCall,
    /// The gates here stand for ones that depend on data, and are at least as many.
    UpperBound,
}

/// Whether the places of a [`Op::Sketch`] follow each other or act on separate qubits at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Sequential,
    Parallel,
}

#[derive(Clone, Debug)]
pub(crate) enum Op {
    Gate(Gate),
    Multiplexor(Multiplexor),
    /// A call, whose wires are the callee's interface in order.
    Call(Routine, Wires),
    Repeat(u128, Vec<Op>),
    /// A body of the same shape at each of `count` places, of which only one is written out.
    /// It can be counted, but not exported or simulated.
    Sketch {
        count: u128,
        order: Order,
        body: Vec<Op>,
    },
    /// One half of a compute/uncompute pair. It runs like any list; a control skips it.
    Frame(Vec<Op>),
    Measure(Qubit, Bit),
    Reset(Qubit),
    /// Runs the body if the bits hold the value.
    If {
        bits: Bits,
        value: u128,
        body: Vec<Op>,
    },
    /// A self-inverse action on these wires whose gates are left out of the bill.
    /// It can be counted, but not exported or simulated.
    Oracle(Wires),
    Mark(Mark),
}

impl Op {
    /// The operations nested in this one, callees apart.
    pub fn body(&self) -> &[Op] {
        match self {
            Self::Repeat(_, body)
            | Self::Frame(body)
            | Self::Sketch { body, .. }
            | Self::If { body, .. } => body,
            _ => &[],
        }
    }

    /// About the memory that this operation takes, without its nested body and its callee.
    pub(super) fn bytes(&self) -> usize {
        let lists = match self {
            Self::Gate(gate) if gate.controls.spilled() => size_of_val(&gate.controls[..]),
            Self::Multiplexor(rotation) => rotation.angles.as_deref().map_or(0, size_of_val),
            Self::Call(_, wires) | Self::Oracle(wires) => size_of_val(wires.registers()),
            _ => 0,
        };
        size_of::<Self>() + lists
    }

    /// This operation with its nested body, if it has one, rewritten.
    pub fn with_body(&self, rewrite: impl FnOnce(&[Op]) -> Vec<Op>) -> Self {
        match *self {
            Self::Repeat(count, ref body) => Self::Repeat(count, rewrite(body)),
            Self::Frame(ref body) => Self::Frame(rewrite(body)),
            Self::Sketch { count, order, ref body } => {
                Self::Sketch { count, order, body: rewrite(body) }
            }
            Self::If { bits, value, ref body } => Self::If { bits, value, body: rewrite(body) },
            _ => self.clone(),
        }
    }

    /// Visits each operation of `ops` once, at any nesting, without entering callees.
    pub fn walk<'a>(ops: &'a [Op], visit: &mut impl FnMut(&'a Op)) {
        for op in ops {
            visit(op);
            Self::walk(op.body(), visit);
        }
    }
}
