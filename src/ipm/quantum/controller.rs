//! The classical loop around the circuits: κ-doubling and refinement.
//!
//! It sees read-outs, counts of successes and its own products with M. It never sees σ_min or the
//! true solution.

use serde::{Deserialize, Serialize};

use super::plan;
use super::sampler::Sampler;
use crate::budget::Part;
use crate::ipm::error::BackendError;
use crate::ipm::newton::{FormKind, NewtonSystem};
use crate::ipm::options::{Options, Readout, Solver, Technique};
use crate::linalg::{Matrix, Vector};
use crate::qsp::KappaEff;

/// These rounds let κ double from 1 past `LARGEST_KAPPA`, with refinement in between.
const MOST_ROUNDS: u32 = 400;
/// Past this α/σ_min, doubles can no longer represent the system, whatever α is.
const LARGEST_KAPPA: f64 = 1e24;
/// A read-out whose norm is off by more than this factor has lost too much precision.
const NORM_TOLERANCE: f64 = 4.0;
/// The power method for ‖M‖ takes these steps: at first, and then from the last system's vector.
const POWER_STEPS: [usize; 2] = [8, 1];

/// A warm start combines this many earlier solutions, and takes a product with M for each.
const WARM_SOLUTIONS: usize = 2;
/// It ignores a combination of them whose image is shorter than this share of the longest.
const WARM_CUTOFF: f64 = 1e-8;

/// What earlier iterations found.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Guesses {
    /// The guess at α/σ_min that the next system starts with.
    #[serde(rename = "kappa")]
    pub kappa_eff: Option<KappaEff>,
    /// The ratio ‖d‖/‖r‖ of the last Newton system.
    gain: Option<f64>,
    top_singular_vector: Option<Vector>,
    /// The last solutions, for a warm start.
    #[serde(default)]
    solutions: Vec<Vector>,
}

/// The d that was accepted, with the last guess at α/σ_min and the precision of its read-outs.
pub(super) struct Accepted {
    pub direction: Vector,
    pub kappa_eff: KappaEff,
    pub precision: f64,
    pub rounds: u32,
    /// Whether d meets only the loosest tolerance, and was taken for the long step that it allows.
    pub is_early: bool,
}

/// Solves one Newton system by read-outs.
pub(super) struct Controller<'a, 'b> {
    pub system: &'a NewtonSystem<'a>,
    pub sampler: &'a mut Sampler<'b>,
    pub guesses: &'a mut Guesses,
    pub options: &'b Options,
    pub alpha: f64,
    pub kappa_eff: KappaEff,
    pub rounds: u32,
}

impl<'a, 'b> Controller<'a, 'b> {
    pub fn new(
        system: &'a NewtonSystem<'a>,
        sampler: &'a mut Sampler<'b>,
        guesses: &'a mut Guesses,
    ) -> Self {
        let (options, alpha) = (sampler.options, sampler.computer.alpha());
        let known = system.operator.sigma_min_floor().map(|floor| alpha / floor);
        let kappa_eff =
            KappaEff::guessed(known.or(guesses.kappa_eff.map(KappaEff::get)).unwrap_or(0.0));
        Self { system, sampler, guesses, options, alpha, kappa_eff, rounds: 0 }
    }

    /// Whether the technique, which only the reflection form has, is in use.
    pub fn uses_in_reflection(&self, technique: Technique) -> bool {
        self.options.uses(technique) && self.system.operator.kind() == FormKind::Reflection
    }

    /// Solves with one guess at κ, which is doubled until it is enough.
    pub fn solve_by_doubling(&mut self) -> Result<Accepted, BackendError> {
        let (direction, precision) = match self.options.readout {
            Readout::Refined => self.refine()?,
            Readout::OneShot => self.read_once()?,
        };
        self.guesses.kappa_eff = Some(self.kappa_eff);
        self.guesses.gain = Some(direction.norm() / self.system.rhs().norm());
        Ok(self.accepted(direction, precision))
    }

    pub fn accepted(&mut self, direction: Vector, precision: f64) -> Accepted {
        if self.uses_in_reflection(Technique::WarmStart) {
            self.guesses.solutions.insert(0, direction.clone());
            self.guesses.solutions.truncate(WARM_SOLUTIONS);
        }
        Accepted {
            direction,
            kappa_eff: self.kappa_eff,
            precision,
            rounds: self.rounds,
            is_early: false,
        }
    }

    /// The d that refinement starts from, and its residual: zero, or the combination of the last
    /// solutions that leaves the least residual.
    pub fn starting_point(&self) -> (Vector, Vector) {
        let (rhs, solutions) = (self.system.rhs(), &self.guesses.solutions);
        let warm = || {
            let units: Vec<_> =
                solutions.iter().map(|it| it.try_normalize(0.0)).collect::<Option<_>>()?;
            let images = Vec::from_iter(units.iter().map(|unit| self.system.operator.apply(unit)));
            let images =
                Some(&images).filter(|it| !it.is_empty()).map(|it| Matrix::from_columns(it))?;
            let svd = images.norm().is_finite().then(|| images.clone().svd(true, true))?;
            let weights = svd.solve(rhs, WARM_CUTOFF * svd.singular_values.max()).ok()?;
            Some((Matrix::from_columns(&units) * &weights, rhs - images * weights))
        };
        // Every step is to rest on a read-out of its own, so a start that needs none is not taken.
        let warm = warm().filter(|(_, residual)| !self.system.accepts(residual));
        warm.unwrap_or_else(|| (Vector::zeros(rhs.len()), rhs.clone()))
    }

    /// Reads out once at ξ = β‖r‖/(‖M‖‖d‖), as the paper does, and again with κ doubled on failure.
    fn read_once(&mut self) -> Result<(Vector, f64), BackendError> {
        let (rhs, tolerance) = (self.system.rhs(), self.system.tolerance());
        let matrix_norm = self.measure_matrix();
        loop {
            self.start_round(rhs)?;
            let norm = self.sampler.find_norm(self.kappa_eff, rhs)?;
            let precision = plan::one_shot_precision(tolerance, matrix_norm * norm / self.alpha);
            let solution = self.sampler.read(self.kappa_eff, norm, precision, rhs)?;
            let direction = solution * (rhs.norm() / self.alpha);
            if self.system.accepts(&(rhs - self.system.operator.apply(&direction))) {
                return Ok((direction, precision));
            }
            self.double_kappa_eff();
        }
    }

    /// Reads out a correction, subtracts it, and solves again.
    fn refine(&mut self) -> Result<(Vector, f64), BackendError> {
        let precision = plan::refined_precision(self.options);
        let polynomial_error = plan::readout_budget(precision).of(Part::Polynomial);
        let (mut direction, mut residual) = self.starting_point();
        let goal = self.system.tolerance() * self.system.rhs().norm();
        let matrix_norm =
            self.system.operator.sigma_min_floor().is_none().then(|| self.measure_matrix());
        let mut expected = self.guesses.gain.map(|gain| gain * residual.norm());
        // The size of the last correction, unless it showed that something was amiss.
        let mut last: Option<f64> = None;
        let mut was_stuck = false;

        while !self.system.accepts(&residual) {
            let kappa_eff = last.map_or(self.kappa_eff, |size| {
                plan::later_kappa_eff(
                    self.options,
                    self.kappa_eff,
                    self.alpha * precision * size / goal,
                )
            });
            let correction = self.correction(&residual, kappa_eff, expected, precision)?;
            let (size, before) = (correction.norm(), residual.norm());
            direction += &correction;
            // Recomputed from the direction, the residual would stall near κ = 10⁹.
            residual -= self.system.operator.apply(&correction);

            // The residual need not fall. But if κ is enough, noise explains it, and the
            // corrections shrink.
            let noise = |norm: f64| norm * precision * size + polynomial_error * before;
            let is_unexplained = matrix_norm.is_some_and(|norm| residual.norm() > noise(norm));
            let is_stuck = last.is_some_and(|last| size > 0.9 * last);
            (last, expected) = (Some(size), Some(plan::TYPICAL_ERROR * precision * size));
            if !self.system.accepts(&residual) && (is_unexplained || is_stuck) {
                // A coarse read-out may fail to shrink once by chance.
                if is_unexplained || was_stuck {
                    self.double_kappa_eff();
                }
                was_stuck = !(is_unexplained || was_stuck);
                (last, expected) = (None, None);
            }
        }
        Ok((direction, precision))
    }

    /// Finds M⁻¹·`residual` to the relative error `precision`, given a guess at its length.
    fn correction(
        &mut self,
        residual: &Vector,
        kappa_eff: KappaEff,
        expected: Option<f64>,
        precision: f64,
    ) -> Result<Vector, BackendError> {
        let unit = residual.norm() / self.alpha;
        // Too many rounds of amplitude amplification look like too few, so only the kernel solver
        // can tell that a guess was wrong.
        let can_guess =
            self.options.uses(Technique::NormReuse) && self.options.solver == Solver::Kernel;
        if let Some(size) = expected.filter(|_| can_guess) {
            self.start_round(residual)?;
            let norm = (size / unit).clamp(1.0, kappa_eff.get());
            let solution = self.sampler.read(kappa_eff, norm, precision, residual)?;
            if (norm / NORM_TOLERANCE..norm * NORM_TOLERANCE).contains(&solution.norm().max(1.0)) {
                return Ok(solution * unit);
            }
        }
        self.start_round(residual)?;
        let norm = self.sampler.find_norm(kappa_eff, residual)?;
        let solution = self.sampler.read(kappa_eff, norm, precision, residual)?;
        // A length far above the search's is noise that the decoding has magnified.
        Ok(solution.cap_magnitude(norm * NORM_TOLERANCE) * unit)
    }

    /// Counts a round that is to solve for `residual`, or fails if there is no more hope.
    pub fn start_round(&mut self, residual: &Vector) -> Result<(), BackendError> {
        let has_diverged = !residual.norm().is_finite();
        if self.rounds >= MOST_ROUNDS || self.kappa_eff.get() > LARGEST_KAPPA || has_diverged {
            return Err(self.failure());
        }
        self.rounds += 1;
        Ok(())
    }

    pub fn failure(&self) -> BackendError {
        BackendError::Failed(format!(
            "{} read-outs with α/σ_min guessed at up to {:.1e} did not solve the Newton system",
            self.rounds,
            self.kappa_eff.get()
        ))
    }

    fn double_kappa_eff(&mut self) {
        if self.system.operator.sigma_min_floor().is_none() {
            self.kappa_eff = self.kappa_eff.scaled(2.0);
        }
    }

    /// Estimates ‖M‖₂ from below, by the power method. No κ can be less than α/‖M‖₂.
    fn measure_matrix(&mut self) -> f64 {
        let earlier = self.guesses.top_singular_vector.take();
        let steps = POWER_STEPS[usize::from(earlier.is_some())];
        // The right side keeps the vector from being trapped in an invariant subspace.
        let fresh = self.system.rhs().normalize();
        let mut vector = earlier.map_or(fresh.clone(), |vector| vector + fresh * 0.1);
        let mut norm = 0.0;
        for _ in 0..steps {
            vector = self
                .system
                .operator
                .apply_transpose(&self.system.operator.apply(&vector).normalize());
            norm = vector.normalize_mut();
        }
        self.guesses.top_singular_vector = Some(vector);
        if self.guesses.kappa_eff.is_none() && self.system.operator.sigma_min_floor().is_none() {
            self.kappa_eff = self.kappa_eff.raised_to(self.alpha / norm);
        }
        norm
    }
}
