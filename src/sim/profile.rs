//! What can be told of a routine without compiling it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::circuit::{Gate, Kind, Op, Routine, RoutineId};

/// The share of a pass that a gate adds to an earlier one on the same target, with which it fuses.
const FUSED_PASSES: f64 = 1e-3;

/// The counts of a routine with its calls and repetitions unrolled.
#[derive(Clone, Copy, Default)]
pub(super) struct OperationCounts {
    pub operations: f64,
    /// The operations other than controlled X gates.
    pub non_classical: f64,
    /// The operations that can double the number of non-zero amplitudes.
    pub branchings: f64,
    /// The operations with complex entries.
    pub complex: f64,
    /// About how many times the compiled form visits every amplitude.
    pub passes: f64,
}

impl OperationCounts {
    fn add(&mut self, times: f64, other: Self) {
        self.operations += times * other.operations;
        self.non_classical += times * other.non_classical;
        self.branchings += times * other.branchings;
        self.complex += times * other.complex;
        self.passes += times * other.passes;
    }

    const ROTATION: Self =
        Self { operations: 1.0, non_classical: 1.0, branchings: 1.0, complex: 0.0, passes: 1.0 };

    fn of_gate(gate: &Gate) -> Self {
        let flips = is_flip(gate.kind);
        let branches = matches!(gate.kind, Kind::H | Kind::Rx(_) | Kind::Ry(_) | Kind::U(..));
        let real = flips || matches!(gate.kind, Kind::Z | Kind::H | Kind::Ry(_));
        Self {
            operations: 1.0,
            non_classical: (!flips).into(),
            branchings: branches.into(),
            complex: (!real).into(),
            passes: match gate.controls.len() {
                0 if flips => FUSED_PASSES,
                controls => controlled_passes(controls),
            },
        }
    }
}

/// The share of a pass that a gate with this many controls takes. A control halves the work, unless
/// it lies within a vector.
fn controlled_passes(controls: usize) -> f64 {
    1.0 / (1 + controls) as f64
}

pub(super) fn is_flip(kind: Kind) -> bool {
    matches!(kind, Kind::X | Kind::And | Kind::AndUndo)
}

#[derive(Default)]
pub(super) struct Profile {
    pub totals: OperationCounts,
    /// How often the body calls each callee.
    pub calls: FxHashMap<RoutineId, f64>,
}

/// Profiles each routine once. The routines must outlive it.
#[derive(Default)]
pub(super) struct Profiler {
    known: FxHashMap<RoutineId, Rc<Profile>>,
    /// The operations in the distinct routines seen: a measure of the work of compiling them.
    pub distinct_operations: f64,
}

impl Profiler {
    pub fn profile(&mut self, routine: &Routine) -> Rc<Profile> {
        if let Some(profile) = self.known.get(&routine.id()) {
            return profile.clone();
        }
        let mut profile = Profile::default();
        self.add(&mut profile, 1.0, 1.0, routine.ops());
        if !routine.scratch().is_empty() {
            // Gates on scratch compile away, and leave about a pass for each qubit at most.
            let passes = &mut profile.totals.passes;
            *passes = passes.min(profile.totals.branchings + routine.width() as f64);
        }
        self.known.entry(routine.id()).or_insert(Rc::new(profile)).clone()
    }

    /// Adds operations that run `times` times, and are written out `copies` times.
    fn add(&mut self, profile: &mut Profile, times: f64, copies: f64, ops: &[Op]) {
        let mut last_target = None;
        for op in ops {
            match op {
                Op::Gate(gate) => {
                    self.distinct_operations += copies;
                    let mut totals = OperationCounts::of_gate(gate);
                    if last_target.replace(gate.target) == Some(gate.target) {
                        totals.passes = FUSED_PASSES;
                    }
                    profile.totals.add(times, totals);
                }
                Op::Multiplexor(rotation) => {
                    self.distinct_operations += (rotation.address.len() as f64).exp2();
                    let passes = controlled_passes(rotation.controls.len());
                    profile
                        .totals
                        .add(times, OperationCounts { passes, ..OperationCounts::ROTATION });
                }
                Op::Call(callee, _) => {
                    *profile.calls.entry(callee.id()).or_default() += times;
                    profile.totals.add(times, self.profile(callee).totals);
                }
                Op::Repeat(count, body) => self.add(profile, times * *count as f64, copies, body),
                Op::Sketch { count, body, .. } => {
                    self.add(profile, times * *count as f64, copies * *count as f64, body);
                }
                Op::Frame(body) | Op::If { body, .. } => self.add(profile, times, copies, body),
                Op::Measure(..) | Op::Reset(_) | Op::Oracle(_) => {
                    profile.totals.add(
                        times,
                        OperationCounts { branchings: 0.0, ..OperationCounts::ROTATION },
                    );
                }
                Op::Mark(_) => {}
            }
        }
    }
}
