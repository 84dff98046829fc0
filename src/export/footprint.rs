//! The size of a circuit's file, and the memory that making it takes, found from its outline.
//!
//! An outline is the circuit with its tables and phases sketched (see [`Qram::outlines`]), so it
//! takes little more memory than the data does.
//!
//! [`Qram::outlines`]: crate::routines::qram::Qram::outlines

use std::ops::{Add, Mul};

use rustc_hash::FxHashMap;

use super::manifest::ExportOptions;
use crate::circuit::{GateSet, Op, Routine, RoutineId};
use crate::limit::{Excess, MemoryShortage, require_memory};
use crate::qasm::{Layout, MAX_FILE_BYTES, MAX_QUBITS};

/// The shortest statement, less its operands: an indent, one letter, a semicolon and a line end.
const LINE_BYTES: f64 = "  x;\n".len() as f64;
/// What the writer holds for a statement, for an operand of a call, and for a qubit's name.
const STATEMENT_BYTES: f64 = 64.0;
const OPERAND_BYTES: f64 = size_of::<u32>() as f64;
const NAME_BYTES: f64 = 2.0 * size_of::<String>() as f64;

/// Why a circuit is not built.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Oversize {
    #[error("the circuit would have {0} qubits, and a file is limited to {MAX_QUBITS}")]
    Qubits(u128),
    #[error("the file would take about {}, and the limit is {}", .0.amount, .0.limit)]
    File(Excess),
    #[error("building the circuit would take {0}")]
    Memory(#[from] MemoryShortage),
}

/// Refuses a circuit that fits no file, or not this machine. `native` is `outline` lowered.
pub(super) fn check(
    outline: &Routine,
    native: &Routine,
    options: &ExportOptions,
) -> Result<(), Oversize> {
    if native.qubits() > MAX_QUBITS {
        return Err(Oversize::Qubits(native.qubits()));
    }
    let mut totals = Totals::default();
    let flat = totals.flat(native);
    let (lowered, names) = (totals.held, totals.names);
    let file = match options.layout() {
        // What the optimiser leaves depends on the data.
        _ if options.optimise => 0.0,
        Layout::Definitions => totals.text_bytes,
        Layout::Flat => flat.text_bytes(native),
    };
    if file > MAX_FILE_BYTES as f64 {
        return Err(Oversize::File(Excess::of_bytes(file, MAX_FILE_BYTES as f64)));
    }

    // The source stays in memory, and each pass after lowering makes a copy.
    totals.flat(outline);
    let passes = u8::from(options.optimise) + u8::from(options.gates == GateSet::CliffordT);
    let ops = totals.held.ops + f64::from(passes) * lowered.ops;
    let memory = ops * size_of::<Op>() as f64
        + lowered.statements * STATEMENT_BYTES
        + lowered.operands * OPERAND_BYTES
        + names * NAME_BYTES
        + file;
    Ok(require_memory(memory)?)
}

/// Sums over the distinct routines that have been visited, with their sketches written out.
#[derive(Default)]
struct Totals {
    /// The statements of each routine with all its calls expanded.
    flat: FxHashMap<RoutineId, StatementCounts>,
    held: StatementCounts,
    /// The qubits of the definitions.
    names: f64,
    /// The text of the definitions.
    text_bytes: f64,
}

impl Totals {
    /// Visits `routine` and its callees, each once.
    fn flat(&mut self, routine: &Routine) -> StatementCounts {
        if let Some(&known) = self.flat.get(&routine.id()) {
            return known;
        }
        let own = StatementCounts::of(routine.ops(), &mut |callee| {
            StatementCounts::statement(callee.qubits() as f64)
        });
        self.held = self.held + own;
        self.names += routine.qubits() as f64;
        self.text_bytes += own.text_bytes(routine);
        let flat = StatementCounts::of(routine.ops(), &mut |callee| self.flat(callee));
        self.flat.insert(routine.id(), flat);
        flat
    }
}

#[derive(Clone, Copy, Default)]
struct StatementCounts {
    ops: f64,
    statements: f64,
    operands: f64,
}

impl StatementCounts {
    /// An operation that is no statement, such as a frame.
    const OP: Self = Self { ops: 1.0, statements: 0.0, operands: 0.0 };

    fn statement(operands: f64) -> Self {
        Self { ops: 1.0, statements: 1.0, operands }
    }

    fn of(ops: &[Op], of_call: &mut impl FnMut(&Routine) -> Self) -> Self {
        let of_op = |op: &Op| match op {
            Op::Gate(gate) => Self::statement(gate.qubits().count() as f64),
            Op::Call(callee, _) => of_call(callee),
            Op::Measure(..) | Op::Reset(_) => Self::statement(1.0),
            Op::Repeat(count, body) | Op::Sketch { count, body, .. } => {
                Self::of(body, of_call) * *count as f64
            }
            _ => Self::OP + Self::of(op.body(), of_call),
        };
        ops.iter().map(of_op).fold(Self::default(), Add::add)
    }

    /// The size as the writer reckons it, with the longest name among `routine`'s qubits.
    fn text_bytes(self, routine: &Routine) -> f64 {
        let registers = routine.interface().iter().chain(routine.scratch());
        let digits = |len: u128| (len - 1).checked_ilog10().map_or(0, |log| log as usize + 1);
        let longest = registers.map(|it| it.name.len() + digits(it.register.len)).max();
        self.statements * LINE_BYTES + self.operands * (longest.unwrap_or(0) + ", ".len()) as f64
    }
}

impl Add for StatementCounts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            ops: self.ops + other.ops,
            statements: self.statements + other.statements,
            operands: self.operands + other.operands,
        }
    }
}

impl Mul<f64> for StatementCounts {
    type Output = Self;

    fn mul(self, count: f64) -> Self {
        let Self { ops, statements, operands } = self;
        Self { ops: ops * count, statements: statements * count, operands: operands * count }
    }
}
