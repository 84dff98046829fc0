//! How the quantum computer of a solve falls short of a perfect one, and the model of that which
//! stands in where no gates are run.

use std::f64::consts::PI;

use rand::Rng;
use rand_distr::{Distribution, StandardNormal};

use crate::circuit::{GateSet, Primitive, Target};
use crate::cost::Cost;
use crate::ipm::error::BackendError;
use crate::ipm::options::Options;
use crate::linalg::Vector;
use crate::routines::qram::AngleBits;
use crate::routines::solver::SolverCircuit;
use crate::sim::Depolarising;

/// With this many faults on average, one shot in a million has none, and a circuit is not tried.
const HOPELESS_FAULTS: f64 = 14.0;

pub(super) const LOST_SHOTS: &str =
    "noise: a shot with a fault is lost, in place of its trajectory";
pub(super) const SPOILT_TRIES: &str =
    "noise: a try of coherent tomography with a fault reads a random vector";
pub(super) const ROUNDING: &str =
    "rounded angles: a random change of the right side, as large as their effect on M·x";
pub(super) const SYNTHESIS: &str =
    "Clifford+T: a random change of the state, as large as the error that synthesis is allowed";

/// What the gates are, and how often they and the QRAM fail. Rounded angles belong to the QRAM's
/// options, since they change the circuit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Imperfections {
    pub gates: GateSet,
    /// The depolarising error on each qubit of each lowered gate.
    pub gate_error: f64,
    /// The chance that a query returns wrong words.
    pub qram_error: f64,
}

impl Imperfections {
    pub const NONE: Self = Self { gates: GateSet::Native, gate_error: 0.0, qram_error: 0.0 };

    /// Whether they concern the lowered gates, so that the QRAM must have gates too.
    pub fn need_lowering(self) -> bool {
        self.gates != GateSet::Native || self.gate_error > 0.0
    }

    pub(super) fn is_noisy(self) -> bool {
        self.gate_error + self.qram_error > 0.0
    }

    pub(super) fn target(self, options: &Options, synthesis_error: f64) -> Target {
        Target { gates: self.gates, uncompute: options.uncompute, synthesis_error }
    }

    /// The chance that a run of a circuit with this cost has no fault. It fails if that is hopeless.
    pub(super) fn clean_chance(self, cost: &Cost) -> Result<f64, BackendError> {
        let gate_sites =
            cost.gate_counts().map(|(name, count)| Primitive::qubits_of(name) * count.to_f64());
        let channels = [
            (gate_sites.sum(), Depolarising::fault_rate(self.gate_error)),
            (cost.qram_queries.to_f64(), self.qram_error),
        ];
        let faults: f64 = channels.iter().map(|(sites, rate)| sites * rate).sum();
        if faults > HOPELESS_FAULTS {
            return Err(BackendError::Failed(format!(
                "the next circuit would have {faults:.0} faults in an average shot, which leaves no signal"
            )));
        }
        let with_sites = channels.iter().filter(|(sites, _)| *sites > 0.0);
        Ok(with_sites.map(|(sites, rate)| sites * (-rate).ln_1p()).sum::<f64>().exp())
    }
}

/// Fails if the circuit is meant for singular values that its angles are too coarse to resolve.
pub(super) fn require_resolution(
    options: &Options,
    solver: &SolverCircuit,
) -> Result<(), BackendError> {
    match options.qram.angle_bits {
        Some(AngleBits::Fixed(bits)) if solver.kappa_eff.get().log2() > f64::from(bits) => {
            Err(BackendError::Failed(format!(
                "{bits}-bit angles cannot resolve an α/σ_min of {:.1e}",
                solver.kappa_eff.get()
            )))
        }
        _ => Ok(()),
    }
}

/// The typical ‖E·v‖ for a unit vector v, where E is what rounding adds to a block-encoding with this
/// cost. Each of its rotations is off by up to π/2ᵇ, evenly and independently.
pub(super) fn rounding_error(bits: AngleBits, solver: &SolverCircuit, cost: &Cost) -> f64 {
    let AngleBits::Fixed(bits) = bits else { return solver.allowed_block_error() };
    let rotations = cost.qram_queries.to_f64() / cost.block_encoding_calls.to_f64().max(1.0) / 2.0;
    PI * (-f64::from(bits)).exp2() * (rotations / 3.0).sqrt()
}

/// A vector of this length in a uniformly random direction.
pub(super) fn random_vector(dimension: usize, length: f64, rng: &mut impl Rng) -> Vector {
    Vector::from_fn(dimension, |_, _| StandardNormal.sample(rng)).normalize() * length
}
