//! Rewriting each distinct routine of a call graph once.

use rustc_hash::FxHashMap;

use crate::circuit::{Builder, Gate, Kind, Multiplexor, Op, Qubit, Routine, RoutineId};

/// What a reader has made of each routine so far. It holds the routines, so their ids stay valid.
pub(super) struct Memo<T>(FxHashMap<RoutineId, (Routine, T)>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<T: Clone> Memo<T> {
    pub fn get(&self, routine: &Routine) -> Option<T> {
        self.0.get(&routine.id()).map(|(_, result)| result.clone())
    }

    pub fn keep(&mut self, routine: &Routine, result: T) -> T {
        self.0.insert(routine.id(), (routine.clone(), result.clone()));
        result
    }
}

/// A rewriting of gates that leaves the structure around them alone.
pub(super) trait RewritePass: Sized {
    /// The rewritten routine: the same one each time that it is asked for.
    fn routine(&mut self, routine: &Routine) -> Routine;

    fn gate(&mut self, gate: &Gate, c: &mut Builder);

    fn multiplexor(&mut self, rotation: &Multiplexor, c: &mut Builder) {
        c.push(Op::Multiplexor(rotation.clone()));
    }

    /// Sees each list of operations once its gates are rewritten.
    fn tidy(&mut self, ops: Vec<Op>) -> Vec<Op> {
        ops
    }

    /// Implements [`Self::routine`] for a pass that keeps its results in `memo`.
    fn remembered(
        &mut self,
        routine: &Routine,
        memo: fn(&mut Self) -> &mut Memo<Routine>,
    ) -> Routine {
        memo(self).get(routine).unwrap_or_else(|| {
            let rewritten = routine.with_ops(self.ops(routine.ops()));
            memo(self).keep(routine, rewritten)
        })
    }

    fn ops(&mut self, ops: &[Op]) -> Vec<Op> {
        let ops = Builder::default().record(|c| write(self, ops, c));
        self.tidy(ops)
    }
}

fn write(pass: &mut impl RewritePass, ops: &[Op], c: &mut Builder) {
    for op in ops {
        match op {
            Op::Gate(gate) => pass.gate(gate, c),
            Op::Multiplexor(rotation) => pass.multiplexor(rotation, c),
            Op::Call(callee, wires) => c.push(Op::Call(pass.routine(callee), wires.clone())),
            Op::Frame(body) => write(pass, body, c),
            _ => c.push(op.with_body(|body| pass.ops(body))),
        }
    }
}

/// Applies the gates of `basis` to `target`, then `body`, then their adjoint: a conjugation with no
/// frame.
pub(super) fn in_basis(
    basis: &[Kind],
    target: Qubit,
    c: &mut Builder,
    body: impl FnOnce(&mut Builder),
) {
    basis.iter().for_each(|&kind| c.gate(kind, [], target));
    body(c);
    basis.iter().rev().for_each(|kind| c.gate(kind.adjoint(), [], target));
}

/// The sum of `weight` over the gates of the circuit written out. Each routine is visited once.
pub(super) fn sum_over_gates(routine: &Routine, mut weight: impl FnMut(&Gate) -> f64) -> f64 {
    fn sum(ops: &[Op], weight: &mut impl FnMut(&Gate) -> f64, memo: &mut Memo<f64>) -> f64 {
        let of_op = |op: &Op| match op {
            Op::Gate(gate) => weight(gate),
            Op::Call(callee, _) => memo.get(callee).unwrap_or_else(|| {
                let total = sum(callee.ops(), weight, memo);
                memo.keep(callee, total)
            }),
            Op::Repeat(count, body) | Op::Sketch { count, body, .. } => {
                *count as f64 * sum(body, weight, memo)
            }
            _ => sum(op.body(), weight, memo),
        };
        ops.iter().map(of_op).sum()
    }
    sum(routine.ops(), &mut weight, &mut Memo::default())
}
