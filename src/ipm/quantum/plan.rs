//! The one plan of a linear solver's precision: which circuits run, what error each of their parts
//! may have, and how often they run.
//!
//! It is free of data and of chance. Solves, estimates from sizes and exports all plan here, and
//! differ only in the [`Purpose`] of the solver's state.

use super::bill::{Measurement, Run, TOMOGRAPHY_FAILURE};
use crate::budget::{Budget, Part};
use crate::cost::Count;
use crate::ipm::options::{Options, Readout, Solver, Technique, Tomography};
use crate::qsp::KappaEff;
use crate::routines::coherent::CoherentTomography;
use crate::routines::sampling;
use crate::routines::solver::{Procedure, SolverCircuit};

/// The error of a circuit with no polynomial is shared equally.
pub(crate) const PLAIN_SHARES: [(Part, f64); 2] = [(Part::Angles, 0.5), (Part::Synthesis, 0.5)];
/// A polynomial's share sets the number of calls, so it takes most of a circuit's error.
pub(crate) const POLYNOMIAL_SHARES: [(Part, f64); 3] =
    [(Part::Polynomial, 0.8), (Part::Angles, 0.1), (Part::Synthesis, 0.1)];
/// Only tomography pays more than a logarithm for its share, so it takes most in a read-out.
const READOUT_SHARES: [(Part, f64); 4] = [
    (Part::Tomography, 0.8),
    (Part::Polynomial, 0.16),
    (Part::Angles, 0.02),
    (Part::Synthesis, 0.02),
];
/// The tomography of a stored vector has no solver to share its error with.
const STORED_READOUT_SHARES: [(Part, f64); 2] = [(Part::Tomography, 0.95), (Part::Angles, 0.05)];

/// Normalising a vector multiplies its relative error by at most this.
pub(crate) const NORMALISATION_GROWTH: f64 = 2.0;
/// The true amplitude is only near the expected one, so a promise relies on this share of it.
const ASSURED_AMPLITUDE: f64 = 0.5;
/// The amplitude that an estimate plans tomography for after amplitude amplification. The real one
/// jumps between 0.34 and 0.87 with each added round, which would make the cost fall as κ grows.
const TYPICAL_AMPLIFIED_AMPLITUDE: f64 = 0.7;

/// The relative error ξ of one round of refinement.
const REFINED_PRECISION: f64 = 0.25;
/// With sampling, a fixed reduction costs 1/(ξ²·ln(1/e)) if a round leaves the error e. That is
/// least at e = 0.6, and the typical error is only 0.6ξ, so ξ is as coarse as still bounds it.
const COARSE_PRECISION: f64 = 0.9;
/// With coherent tomography, a fixed reduction costs 1/(e·ln(1/e)) if a round leaves the error e.
/// That is least at e = 0.37, and the typical error is 0.8ξ.
const COARSE_COHERENT_PRECISION: f64 = 0.45;

/// The error that a read-out leaves, as a share of the precision ξ that it was planned for.
pub(crate) const TYPICAL_ERROR: f64 = 0.6;

/// The shots of one probe of the norm: they give the angle of success to 0.09.
pub(crate) const PROBE_SHOTS: u32 = 32;
/// The error allowed in a probe's amplitude, well below that of its shots.
const PROBE_PRECISION: f64 = 0.05;

/// The precision ξ of each round of refinement.
pub(crate) fn refined_precision(options: &Options) -> f64 {
    match (options.uses(Technique::CoarseReadout), options.tomography) {
        (true, Tomography::Sampling) => COARSE_PRECISION,
        (true, Tomography::Coherent) => COARSE_COHERENT_PRECISION,
        (false, _) => REFINED_PRECISION,
    }
}

/// The precision ξ of a single read-out that must leave the relative residual `tolerance`, where
/// `stretch` is ‖M‖‖d‖/‖r‖. It is the ξₖ of the paper's Section 6.1.1, with the missing ‖M‖.
pub(crate) fn one_shot_precision(tolerance: f64, stretch: f64) -> f64 {
    tolerance / stretch.max(1.0)
}

/// The guess at α/σ_min for a round after the first, where `excess` is α times the error that is
/// left in d, over the residual that is allowed.
///
/// Along singular values below α/`excess`, all of that error would not spoil the residual, so the
/// polynomial need not reach them.
pub(crate) fn later_kappa_eff(options: &Options, kappa_eff: KappaEff, excess: f64) -> KappaEff {
    if options.uses(Technique::ShrinkingKappa) { kappa_eff.lowered_to(excess) } else { kappa_eff }
}

/// The precision ξ of each read-out of a system with this `tolerance` and this ‖M‖‖d‖/‖r‖.
pub(crate) fn readout_precision(options: &Options, tolerance: f64, stretch: f64) -> f64 {
    match options.readout {
        Readout::Refined => refined_precision(options),
        Readout::OneShot => one_shot_precision(tolerance, stretch),
    }
}

/// How a read-out's relative error is shared.
pub(crate) fn readout_budget(precision: f64) -> Budget {
    Budget::split(precision, &READOUT_SHARES)
}

/// The coherent tomography that reads a stored unit vector to within `precision`, and the error
/// that the vector's preparation may have.
pub(crate) fn stored_readout(dimension: usize, precision: f64) -> (CoherentTomography, f64) {
    let budget = Budget::split(precision, &STORED_READOUT_SHARES);
    let error = budget.of(Part::Tomography);
    (CoherentTomography::new(dimension as u128, error, TOMOGRAPHY_FAILURE), budget.of(Part::Angles))
}

/// Runs whose successes tell whether `norm` is near ‖x‖.
pub(crate) fn probe(options: &Options, kappa_eff: KappaEff, norm: f64) -> Run {
    let SolverPlan { solver, synthesis_error, .. } =
        SolverPlan::new(Purpose::Probe, options, kappa_eff, norm, PROBE_PRECISION);
    let shots = Count::from(u64::from(PROBE_SHOTS));
    Run { solver, measurement: Measurement::Probe, synthesis_error, shots }
}

/// What a solver's state is for, which says what its precision bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Its successes are counted. The precision bounds the absolute error of its amplitude.
    Probe,
    /// Tomography reads it. The precision bounds the relative error of x if the guesses are good,
    /// and needs no margin, because the residual shows a miss.
    Readout,
    /// An estimate counts it as a read-out, with a cost that grows smoothly with κ.
    TypicalReadout,
    /// It is handed over as it is. The precision is a promise on its distance from x/‖x‖.
    State,
}

/// A solver's circuit, and the errors that are left for what is done with it.
pub(crate) struct SolverPlan {
    pub solver: SolverCircuit,
    tomography: Tomography,
    /// The error that tomography may leave in the flagged vector. It is 0 if none reads it.
    pub tomography_error: f64,
    /// What the synthesis of all rotations may add to the error of the flagged vector.
    pub synthesis_error: f64,
}

impl SolverPlan {
    /// Plans the solver for the guesses `kappa_eff` at α/σ_min and `norm` at ‖x‖.
    pub fn new(
        purpose: Purpose,
        options: &Options,
        kappa_eff: KappaEff,
        norm: f64,
        precision: f64,
    ) -> Self {
        let procedure = match (options.solver, purpose) {
            (Solver::Qsvt, _) => Procedure::Inversion,
            (Solver::Kernel, Purpose::Probe) => Procedure::KernelProjection,
            (Solver::Kernel, _) => Procedure::KernelReflection,
        };
        let budget = match purpose {
            Purpose::Probe | Purpose::State => Budget::split(precision, &POLYNOMIAL_SHARES),
            Purpose::Readout | Purpose::TypicalReadout => readout_budget(precision),
        };
        let growth = if purpose == Purpose::State { NORMALISATION_GROWTH } else { 1.0 };
        let polynomial_error = budget.of(Part::Polynomial) / growth;
        let solver =
            SolverCircuit { procedure, kappa_eff, norm, polynomial_error, angle_error: 0.0 };

        // The polynomial's error is relative to x; the others are absolute in the flagged vector.
        let amplitude = match purpose {
            Purpose::Probe => 1.0,
            Purpose::Readout | Purpose::TypicalReadout => solver.expected_amplitude(),
            Purpose::State => ASSURED_AMPLITUDE * solver.expected_amplitude(),
        };
        let read_amplitude = match (purpose, procedure) {
            (Purpose::TypicalReadout, Procedure::Inversion) => TYPICAL_AMPLIFIED_AMPLITUDE,
            _ => amplitude,
        };
        Self {
            solver: SolverCircuit { angle_error: amplitude * budget.of(Part::Angles), ..solver },
            tomography: options.tomography,
            tomography_error: read_amplitude * budget.of(Part::Tomography),
            synthesis_error: amplitude * budget.of(Part::Synthesis),
        }
    }

    /// The shots of each circuit of sampling tomography.
    pub fn shots(&self, unknowns: usize) -> f64 {
        sampling::shots(self.solver.dimension(unknowns), self.tomography_error)
    }

    /// The runs of sampling tomography, or one try of coherent tomography.
    pub fn runs(&self, unknowns: usize) -> Vec<Run> {
        let Self { solver, synthesis_error, tomography_error: error, .. } = *self;
        debug_assert!(error > 0.0, "the plan leaves no error for tomography");
        let run = |measurement, shots| Run { solver, measurement, synthesis_error, shots };
        match self.tomography {
            Tomography::Sampling => {
                let shots = Count::ceil(self.shots(unknowns)).expect("a finite number of shots");
                vec![run(Measurement::Magnitudes, shots.clone()), run(Measurement::Signs, shots)]
            }
            Tomography::Coherent => vec![run(Measurement::Coherent { error }, Count::ONE)],
        }
    }

    /// The words written to QRAM for this read-out alone: the magnitudes of the sign test.
    pub fn words(&self, unknowns: usize) -> u128 {
        match self.tomography {
            Tomography::Sampling => self.solver.dimension(unknowns) as u128,
            Tomography::Coherent => 0,
        }
    }
}
