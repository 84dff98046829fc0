//! What can be told of a routine without compiling it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::circuit::{Gate, Kind, Op, Qubit, Routine, RoutineId, Wires};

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
    /// The measurements, resets, conditions and oracles.
    pub observations: f64,
    /// About how many times the compiled form visits every amplitude.
    pub passes: f64,
}

impl OperationCounts {
    fn add(&mut self, times: f64, other: Self) {
        self.operations += times * other.operations;
        self.non_classical += times * other.non_classical;
        self.branchings += times * other.branchings;
        self.complex += times * other.complex;
        self.observations += times * other.observations;
        self.passes += times * other.passes;
    }

    const ROTATION: Self = Self {
        operations: 1.0,
        non_classical: 1.0,
        branchings: 1.0,
        complex: 0.0,
        observations: 0.0,
        passes: 1.0,
    };

    fn of_gate(gate: &Gate) -> Self {
        let flips = is_flip(gate.kind);
        let branches = matches!(gate.kind, Kind::H | Kind::Rx(_) | Kind::Ry(_) | Kind::U(..));
        let real = flips || matches!(gate.kind, Kind::Z | Kind::H | Kind::Ry(_));
        Self {
            operations: 1.0,
            non_classical: (!flips).into(),
            branchings: branches.into(),
            complex: (!real).into(),
            observations: 0.0,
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
    /// The passes of the body without those of its callees.
    pub own_passes: f64,
    /// The qubits, among the first 128, whose values some gate may change.
    pub written: u128,
    /// Those of them that the state must hold, because they may be put in superposition.
    pub mixed: u128,
    /// Those of them that a gate itself may split in two, unlike the copies of such qubits.
    pub split: u128,
}

impl Profile {
    fn add_own(&mut self, times: f64, counts: OperationCounts, target: Option<Qubit>) {
        self.totals.add(times, counts);
        self.own_passes += times * counts.passes;
        let target = target.map_or(0, |target| shifted_up(1, target.0));
        self.written |= target;
        if counts.branchings > 0.0 {
            self.mixed |= target;
            self.split |= target;
        }
    }

    fn add_call(&mut self, times: f64, callee: &Self, wires: &Wires) {
        self.totals.add(times, callee.totals);
        let mut first = 0;
        for register in wires.registers() {
            let all = lowest(register.len);
            let placed = |own: u128| shifted_up(own & all, register.start);
            // Nothing is known of the callee's qubits past the first 128.
            let unknown = !lowest(u128::from(u128::BITS).saturating_sub(first));
            self.written |= placed(shifted_down(callee.written, first) | unknown);
            self.mixed |= placed(shifted_down(callee.mixed, first));
            self.split |= placed(shifted_down(callee.split, first));
            first += register.len;
        }
    }
}

/// Returns the set of the lowest `count` qubits.
pub(super) fn lowest(count: u128) -> u128 {
    !shifted_up(u128::MAX, count)
}

pub(super) fn shifted_up(qubits: u128, places: u128) -> u128 {
    qubits.unbounded_shl(places.try_into().unwrap_or(u32::MAX))
}

pub(super) fn shifted_down(qubits: u128, places: u128) -> u128 {
    qubits.unbounded_shr(places.try_into().unwrap_or(u32::MAX))
}

/// Profiles each routine once.
#[derive(Default)]
pub(super) struct Profiler {
    known: FxHashMap<RoutineId, Rc<Profile>>,
    finished: Vec<Routine>,
    /// The operations in the distinct routines seen: a measure of the work of compiling them.
    pub distinct_operations: f64,
}

impl Profiler {
    pub fn profile(&mut self, routine: &Routine) -> Rc<Profile> {
        if let Some(profile) = self.known.get(&routine.id()) {
            return profile.clone();
        }
        let mut profile = Profile::default();
        self.add(&mut profile, routine, [1.0; 2], routine.ops());
        self.finished.push(routine.clone());
        if !routine.scratch().is_empty() {
            // Gates on scratch compile away, and leave about a pass for each qubit at most.
            let passes = &mut profile.totals.passes;
            *passes = passes.min(profile.totals.branchings + routine.width() as f64);
        }
        self.known.entry(routine.id()).or_insert(Rc::new(profile)).clone()
    }

    pub fn has_seen(&self, id: RoutineId) -> bool {
        self.known.contains_key(&id)
    }

    /// Returns the profile of a routine that has been seen.
    pub fn known(&self, id: RoutineId) -> &Profile {
        &self.known[&id]
    }

    /// Returns the routines that have been seen, each after all that it calls.
    pub fn callees_first(&self) -> &[Routine] {
        &self.finished
    }

    /// Adds operations that run `times` times, and are written out `copies` times.
    fn add(
        &mut self,
        profile: &mut Profile,
        routine: &Routine,
        [times, copies]: [f64; 2],
        ops: &[Op],
    ) {
        let (mut last_target, scratch) = (None, !lowest(routine.width()));
        for op in ops {
            match op {
                Op::Gate(gate) => {
                    self.distinct_operations += copies;
                    let mut totals = OperationCounts::of_gate(gate);
                    if last_target.replace(gate.target) == Some(gate.target) {
                        totals.passes = FUSED_PASSES;
                    }
                    profile.add_own(times, totals, (gate.kind != Kind::Z).then_some(gate.target));
                    // A copy of scratch in superposition is no function of the other qubits either.
                    let is_mixed =
                        |qubit: Qubit| shifted_down(profile.mixed & scratch, qubit.0) & 1 == 1;
                    if is_flip(gate.kind) && gate.controls.iter().any(|it| is_mixed(it.qubit)) {
                        profile.mixed |= shifted_up(1, gate.target.0);
                    }
                }
                Op::Multiplexor(rotation) => {
                    self.distinct_operations += (rotation.address.len() as f64).exp2();
                    let passes = controlled_passes(rotation.controls.len());
                    let counts = OperationCounts { passes, ..OperationCounts::ROTATION };
                    profile.add_own(times, counts, Some(rotation.target));
                }
                Op::Call(callee, wires) => {
                    *profile.calls.entry(callee.id()).or_default() += times;
                    profile.add_call(times, &self.profile(callee), wires);
                }
                Op::Repeat(count, body) => {
                    self.add(profile, routine, [times * *count as f64, copies], body)
                }
                Op::Sketch { count, body, .. } => {
                    self.add(profile, routine, [times, copies].map(|it| it * *count as f64), body);
                }
                Op::Frame(body) => self.add(profile, routine, [times, copies], body),
                Op::If { body, .. } => {
                    profile.totals.observations += times;
                    self.add(profile, routine, [times, copies], body);
                }
                Op::Measure(..) | Op::Reset(_) | Op::Oracle(_) => {
                    let counts = OperationCounts {
                        branchings: 0.0,
                        observations: 1.0,
                        ..OperationCounts::ROTATION
                    };
                    profile.add_own(times, counts, None);
                }
                Op::Mark(_) => {}
            }
        }
    }
}
