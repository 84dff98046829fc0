//! Upper bounds on T-depth and rotation depth, from a routine's structure.
//!
//! Each operation starts as soon as its qubits are free. A call holds all its qubits from start
//! to end, and a loop or a sketch holds all the routine's, so nothing is ever unrolled.

use std::ops::Range;

use super::tally::Magic;
use super::{Count, T_DEPTH_PER_TOFFOLI};
use crate::circuit::{Op, Order, Qubit, Register, Routine};

#[derive(Clone, Default)]
pub(super) struct Depth {
    /// The number of layers of T gates, with Toffolis and rotations written out.
    pub t: Count,
    /// The number of layers of rotations.
    pub rotations: Count,
}

impl Depth {
    const ZERO: Self = Self { t: Count::ZERO, rotations: Count::ZERO };

    fn wait_for(&mut self, other: &Self) {
        self.t.raise_to(&other.t);
        self.rotations.raise_to(&other.rotations);
    }

    fn extend(&mut self, more: &Self, times: &Count) {
        self.t.add_product(&more.t, times);
        self.rotations.add_product(&more.rotations, times);
    }
}

pub(super) struct Scheduler<'a> {
    /// The first of the scratch qubits that all the callees share. It stands for them all.
    pub lent: Qubit,
    pub t_per_rotation: u32,
    pub callee_depth: &'a dyn Fn(&Routine) -> &'a Depth,
}

impl Scheduler<'_> {
    pub fn depth(&self, ops: &[Op]) -> Depth {
        let mut clocks = self.clocks_for(ops);
        self.schedule(ops, &Depth::ZERO, &mut clocks);
        clocks.end
    }

    /// Makes a clock for each qubit, unless the operations are too few to tell so many apart.
    fn clocks_for(&self, ops: &[Op]) -> Clocks {
        if self.lent.0 < 2 * ops.len() as u128 {
            return Clocks {
                free_at: vec![Depth::ZERO; self.lent.0 as usize + 1],
                ..Clocks::default()
            };
        }
        let mut cuts = Vec::new();
        Op::walk(ops, &mut |op| {
            self.for_each_held(op, |held| cuts.extend([held.start, held.start + held.len]));
        });
        cuts.sort_unstable();
        cuts.dedup();
        Clocks { free_at: vec![Depth::ZERO; cuts.len()], cuts: Some(cuts), ..Clocks::default() }
    }

    fn schedule(&self, ops: &[Op], not_before: &Depth, clocks: &mut Clocks) {
        for op in ops {
            let mut run = |duration: &Depth| self.run(op, not_before, duration, clocks);
            match op {
                Op::Gate(gate) => {
                    let Magic { toffoli, t_gates, rotations } = Magic::of(gate);
                    let t =
                        toffoli * T_DEPTH_PER_TOFFOLI + t_gates + rotations * self.t_per_rotation;
                    run(&Depth { t: t.into(), rotations: rotations.into() });
                }
                Op::Call(callee, _) => _ = run((self.callee_depth)(callee)),
                Op::Measure(..) => {
                    let end = run(&Depth::ZERO);
                    clocks.measured.wait_for(&end);
                }
                Op::Reset(_) | Op::Oracle(_) => _ = run(&Depth::ZERO),
                Op::If { body, .. } => self.schedule(body, &clocks.measured.clone(), clocks),
                Op::Sketch { order: Order::Parallel, body, .. } if !borrows_scratch(body) => {
                    clocks.run_alone(&self.depth(body), 1);
                }
                Op::Repeat(count, body) | Op::Sketch { count, body, .. } => {
                    clocks.run_alone(&self.depth(body), *count);
                }
                _ => self.schedule(op.body(), not_before, clocks),
            }
        }
    }

    /// Schedules the operation, and returns the time at which it ends.
    fn run(&self, op: &Op, not_before: &Depth, duration: &Depth, clocks: &mut Clocks) -> Depth {
        let mut time = clocks.floor.clone();
        time.wait_for(not_before);
        self.for_each_held(op, |held| {
            clocks.free_at[clocks.span(held)].iter().for_each(|free| time.wait_for(free));
        });
        time.extend(duration, &Count::ONE);
        self.for_each_held(op, |held| {
            let span = clocks.span(held);
            clocks.free_at[span].iter_mut().for_each(|free| free.wait_for(&time));
        });
        clocks.end.wait_for(&time);
        time
    }

    /// Visits the qubits that `op` itself holds, apart from any nested operations.
    fn for_each_held(&self, op: &Op, mut visit: impl FnMut(Register)) {
        let single = |qubit: Qubit| Register { start: qubit.0, len: 1 };
        match op {
            Op::Gate(gate) => gate.qubits().map(single).for_each(visit),
            Op::Call(callee, wires) => {
                let scratch = (callee.qubits() > callee.width()).then(|| single(self.lent));
                wires.registers().iter().copied().chain(scratch).for_each(visit);
            }
            Op::Oracle(wires) => wires.registers().iter().copied().for_each(visit),
            Op::Measure(qubit, _) | Op::Reset(qubit) => visit(single(*qubit)),
            _ => {}
        }
    }
}

/// Callees share their scratch, so those that need some cannot run side by side.
fn borrows_scratch(ops: &[Op]) -> bool {
    ops.iter().any(|op| match op {
        Op::Call(callee, _) => callee.qubits() > callee.width(),
        _ => borrows_scratch(op.body()),
    })
}

#[derive(Default)]
struct Clocks {
    /// The qubits from one cut to the next share a clock. Without cuts, each has its own.
    cuts: Option<Vec<u128>>,
    free_at: Vec<Depth>,
    /// The end of the last operation that held every qubit.
    floor: Depth,
    /// The end of the last measurement, which conditions wait for.
    measured: Depth,
    end: Depth,
}

impl Clocks {
    fn span(&self, register: Register) -> Range<usize> {
        let clock = |qubit: u128| match &self.cuts {
            Some(cuts) => cuts.partition_point(|&cut| cut < qubit),
            None => qubit as usize,
        };
        clock(register.start)..clock(register.start + register.len)
    }

    fn run_alone(&mut self, duration: &Depth, times: u128) {
        self.end.extend(duration, &times.into());
        self.floor = self.end.clone();
    }
}
