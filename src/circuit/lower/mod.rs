//! Lowering routines, as they are written, to the gates that are counted and exported.
//!
//! A lowered routine keeps the names, the hierarchy and the global phase of its source. Its gates
//! are all [primitive](super::Primitive), and it holds no multiplexor and no frame.

mod clifford_t;
mod many_controls;
mod multiplexor;
mod native;
mod optimise;
mod pass;
mod synthesis;
#[cfg(test)]
mod tests;
mod toffoli;

use crate::choice::choice;
use rustc_hash::FxHashSet;

use self::multiplexor::Unreached;
use self::native::Native;
use self::optimise::Optimiser;
use self::pass::{RewritePass, sum_over_gates};
pub(crate) use self::synthesis::T_GATE_ALLOWANCE;
use super::{Angle, Routine, gradient};

choice! {
    /// The gates that a lowered circuit may hold.
    pub enum GateSet {
        /// Clifford, T, Toffoli and one-qubit rotations.
        Native = "native",
        /// Clifford and T gates alone, with each rotation approximated.
        CliffordT = "clifford-t",
    }
}

choice! {
    /// How a temporary AND, or a table lookup, is undone.
    pub enum Uncompute {
        /// By a measurement and a Clifford correction: fewer T gates, more scratch qubits.
        Measured = "measured",
        /// By gates, so that the circuit holds no measurement.
        Unitary = "unitary",
    }
}

/// What a circuit is lowered to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Target {
    pub gates: GateSet,
    pub uncompute: Uncompute,
    /// The error, in operator norm, that all the circuit's rotations together may have once they
    /// are made of T gates. They share it equally.
    pub synthesis_error: f64,
}

impl Target {
    pub fn native(uncompute: Uncompute, synthesis_error: f64) -> Self {
        Self { gates: GateSet::Native, uncompute, synthesis_error }
    }

    fn finish(self, native: Routine) -> Routine {
        match self.gates {
            GateSet::Native => native,
            GateSet::CliffordT => clifford_t::lower(&native, self),
        }
    }
}

/// Rewrites `routine` in the target's gates. The work is proportional to the size of the distinct
/// routines.
pub(crate) fn lower(routine: &Routine, target: Target) -> Routine {
    target.finish(to_native(routine, target, Unreached::Kept))
}

/// Lowers as [`lower`] does, and removes the gates that cancel, merge or do nothing, and the
/// rotations that no amplitude reaches. What goes depends on the data.
pub(crate) fn lower_optimised(routine: &Routine, target: Target) -> Routine {
    target.finish(Optimiser::default().routine(&to_native(routine, target, Unreached::Free)))
}

/// The rotations that lowering `routine` to Clifford+T would synthesise, at most.
pub(crate) fn distinct_angles(routine: &Routine, target: Target) -> usize {
    let mut angles = FxHashSet::default();
    sum_over_gates(&to_native(routine, target, Unreached::Kept), |gate| {
        let inexact = gate.kind.angles().into_iter().filter(|angle| !angle.is_exact());
        angles.extend(inexact.filter_map(Angle::radians).map(|radians| radians.abs().to_bits()));
        0.0
    });
    angles.len()
}

fn to_native(routine: &Routine, target: Target, unreached: Unreached) -> Routine {
    Native { uncompute: target.uncompute, unreached }.routine(&gradient::share(routine))
}
