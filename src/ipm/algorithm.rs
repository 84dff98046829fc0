//! The algorithm as a user asks for it, and how that becomes the options that run.

use std::collections::BTreeSet;

use super::options::{
    Encoding, Method, Options, Preset, Readout, SearchDirection, Solver, Steps, Technique,
    Tomography,
};
use crate::circuit::Uncompute;
use crate::routines::qram::{Angles, Qram, QramModel};

/// The algorithm as it is asked for: a preset, and any options that replace the preset's.
///
/// A job resolves it once, and its result lists the [`Options`] that ran.
///
/// ```
/// use qipm::algorithm::{Algorithm, Preset, QramModel, Technique};
///
/// let mut algorithm = Algorithm::new(Preset::Best);
/// algorithm.qram = Some(QramModel::SelectSwap);
/// algorithm.without.insert(Technique::AdaptedBasis);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Algorithm {
    /// The source of every option that is `None`.
    pub preset: Preset,
    /// The interior point method.
    pub method: Option<Method>,
    /// The search direction.
    pub direction: Option<SearchDirection>,
    /// How far a step goes.
    pub steps: Option<Steps>,
    /// How a Newton direction is read out.
    pub readout: Option<Readout>,
    /// How the Newton matrix is block-encoded.
    pub encoding: Option<Encoding>,
    /// The quantum linear solver.
    pub solver: Option<Solver>,
    /// How a state becomes a vector.
    pub tomography: Option<Tomography>,
    /// How a temporary AND is undone: by default `measured`, and in an export `unitary`.
    pub uncompute: Option<Uncompute>,
    /// How a QRAM query becomes gates: by default `oracle`, and in an export `multiplexor`.
    pub qram: Option<QramModel>,
    /// How a stored angle becomes a rotation: by default `gradient`, and in an export `rotations`.
    pub angles: Option<Angles>,
    /// `select-swap` reads up to 2^`swap_bits` words at once, and by default as many as cost least.
    pub swap_bits: Option<u8>,
    /// The techniques of the preset that are switched off.
    pub without: BTreeSet<Technique>,
}

impl Default for Algorithm {
    fn default() -> Self {
        Self::new(Preset::Best)
    }
}

impl Algorithm {
    /// The preset as it is.
    pub fn new(preset: Preset) -> Self {
        Self {
            preset,
            method: None,
            direction: None,
            steps: None,
            readout: None,
            encoding: None,
            solver: None,
            tomography: None,
            uncompute: None,
            qram: None,
            angles: None,
            swap_bits: None,
            without: BTreeSet::new(),
        }
    }

    /// The options that run on the back end `exact`, which is the yardstick of every report.
    /// Adaptive centring saves it iterations, although it costs `best` queries. Mehrotra's steps
    /// save far more, and are taken unless a method is asked for, or the solve `has_start`.
    pub(crate) fn classical_options(&self, has_start: bool) -> Options {
        let mut options = self.options();
        let allows = |technique| self.preset == Preset::Best && !self.without.contains(&technique);
        if allows(Technique::AdaptiveCentring) {
            options.techniques.insert(Technique::AdaptiveCentring);
        }
        let is_open = self.method.is_none() && self.direction.is_none() && self.steps.is_none();
        if allows(Technique::PredictorCorrector) && is_open && !has_start {
            options.techniques.insert(Technique::PredictorCorrector);
            (options.method, options.direction) = (Method::Infeasible, SearchDirection::Hkm);
        }
        options
    }

    /// The options that run.
    pub(crate) fn options(&self) -> Options {
        let preset = Options::of(self.preset);
        let model = self.qram.unwrap_or(preset.qram.model);
        Options {
            preset: self.preset,
            method: self.method.unwrap_or(preset.method),
            direction: self.direction.unwrap_or(preset.direction),
            steps: self.steps.unwrap_or(preset.steps),
            readout: self.readout.unwrap_or(preset.readout),
            encoding: self.encoding.unwrap_or(preset.encoding),
            solver: self.solver.unwrap_or(preset.solver),
            tomography: self.tomography.unwrap_or(preset.tomography),
            uncompute: self.uncompute.unwrap_or(preset.uncompute),
            qram: Qram {
                angles: self.angles.unwrap_or(preset.qram.angles),
                swap_bits: self.swap_bits.filter(|_| model == QramModel::SelectSwap),
                ..Qram::new(model)
            },
            techniques: &preset.techniques - &self.without,
        }
    }
}
