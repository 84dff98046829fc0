//! Finding the stretches that a long body repeats, so that each is compiled once.
//!
//! A flat file has lost its calls, but still holds the same gates many times. A stretch begins and
//! ends where no scratch is in use, since scratch that crossed its ends would enter the state.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHasher};

use super::{PlacedRoutine, Writer};
use crate::circuit::Op;
use crate::sim::SimulationError;
use crate::sim::compile::catalyst::Catalysts;
use crate::sim::compile::{CompiledBody, Ending, Instruction};

/// A body of fewer operations is not searched.
pub(super) const LONG_BODY: usize = 2048;
/// A stretch has at least so many operations, because no gates are fused across its ends.
const SHORTEST: usize = 256;
/// The operations at these distances from a point tell it from most others.
const SAMPLES: [usize; 5] = [0, 1, 15, SHORTEST / 2, SHORTEST - 1];

/// A stretch that leaves the same qubits stored, and the same catalysts, as it finds.
struct Stretch {
    len: usize,
    stored_qubits: usize,
    catalysts: Catalysts,
    program: Arc<CompiledBody>,
}

/// What the search of one body has found. A point is a place in it at which no scratch is in use.
#[derive(Default)]
pub(super) struct Repeats {
    points: Vec<usize>,
    /// The first point with each fingerprint, and the compiled stretches that begin as it does.
    firsts: FxHashMap<u64, (usize, Vec<Stretch>)>,
}

impl Writer<'_, '_> {
    /// Writes the stretch of `ops` that begins at `point`, if it has occurred before, and returns
    /// its length.
    pub(super) fn write_repeat(
        &mut self,
        repeats: &mut Repeats,
        (scope, ops): (&PlacedRoutine, &[Op]),
        point: usize,
    ) -> Result<Option<usize>, SimulationError> {
        let stored = &self.compiler.stored;
        if ops.len() - point < SHORTEST || !self.flips.is_clear(stored) {
            return Ok(None);
        }
        repeats.points.push(point);
        let stored_qubits = stored.in_order().len();
        let key = fingerprint(&ops[point..], stored_qubits);
        let (first, stretches) = repeats.firsts.entry(key).or_insert((point, Vec::new()));
        let (earlier, ahead) = (&ops[*first..point], &ops[point..]);
        let serves = |known: &&Stretch| {
            (known.stored_qubits, &known.catalysts) == (stored_qubits, &stored.catalysts)
                && common_len(&earlier[..known.len], ahead) == known.len
        };
        if let Some(known) = stretches.iter().find(serves) {
            self.settle(|_| true);
            self.push(Instruction::Call(known.program.clone()));
            return Ok(Some(known.len));
        }
        let end = *first + common_len(earlier, ahead);
        let len = repeats.points[repeats.points.partition_point(|&it| it <= end) - 1] - *first;
        if len < SHORTEST {
            return Ok(None);
        }
        self.settle(|_| true);
        let catalysts = self.compiler.stored.catalysts.clone();
        let program = Arc::new(self.compiler.body(scope, &[&ahead[..len]], Ending::Open)?);
        if program.stores.is_empty() && program.catalysts.is_empty() {
            stretches.push(Stretch { len, stored_qubits, catalysts, program: program.clone() });
        }
        self.push(Instruction::Call(program));
        Ok(Some(len))
    }
}

fn fingerprint(ahead: &[Op], stored_qubits: usize) -> u64 {
    let mut hasher = FxHasher::with_seed(stored_qubits);
    for distance in SAMPLES {
        match &ahead[distance] {
            Op::Gate(gate) => {
                (gate.target, &gate.controls[..]).hash(&mut hasher);
                let angle = gate.kind.angles().first().and_then(|angle| angle.radians());
                angle.map(f64::to_bits).hash(&mut hasher);
            }
            Op::Call(callee, _) => callee.id().hash(&mut hasher),
            _ => {}
        }
    }
    hasher.finish()
}

/// The number of gates, calls and marks with which two lists begin alike.
fn common_len(first: &[Op], second: &[Op]) -> usize {
    let is_same = |&at: &usize| match (&first[at], &second[at]) {
        (Op::Gate(a), Op::Gate(b)) => a == b,
        (Op::Call(a, on_a), Op::Call(b, on_b)) => (a.id(), on_a) == (b.id(), on_b),
        (Op::Mark(_), Op::Mark(_)) => true,
        _ => false,
    };
    (0..first.len().min(second.len())).take_while(is_same).count()
}
