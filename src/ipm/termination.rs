//! When a run ends: its iterates are mapped back to its model, and verified there.

use std::sync::Arc;

use super::formulation::Formulation;
use super::incumbent::{Candidate, Grade, Incumbent};
use super::outcome::{Status, Verdict};
use super::subproblem::Subproblem;
use super::verification;
use crate::sdp::{Certificate, Model, PROOF_ERROR, Point, Quality, Reduction, Side};

/// A contradiction of 1 among constants of 10⁹ leaves a ray this normwise error, by rounding alone.
const SHARP_RAY_TOLERANCE: f64 = 1e-5;
/// The DIMACS errors divide by 1 + the size of the data, so any point meets them if the data are
/// tiny. The presolved problem has no units, and its errors may be at most this many times ε.
const PRESOLVED_SLACK: f64 = 10.0;

/// The objectives of a presolved problem are near its order, or below. Only an iterate with this
/// many times that can be near a ray.
const DIVERGED: f64 = 1e3;
/// A run that another method can take over stops after this many steps in a row that show nothing
/// better.
const MOST_FRUITLESS_QUICK_STEPS: u32 = 10;

/// The criteria of one run.
pub(super) struct Termination<'a> {
    subproblem: Arc<Subproblem<'a>>,
    pub reduction: Reduction,
    presolved: Model,
    eps: f64,
    /// Whether a step costs less than the whole check, which is then kept for the iterates that may
    /// pass it. Such a run is a first attempt.
    has_quick_steps: bool,
}

impl<'a> Termination<'a> {
    pub fn new(
        subproblem: Arc<Subproblem<'a>>,
        reduction: Reduction,
        eps: f64,
        has_quick_steps: bool,
    ) -> Self {
        let presolved = Model::sdpa(reduction.problem.clone());
        Self { subproblem, presolved, reduction, eps, has_quick_steps }
    }

    pub fn assess(&self, formulation: &Formulation, iterate: &Point) -> Candidate {
        if self.has_quick_steps
            && let Some(failure) = self.plain_failure(iterate)
        {
            return failure;
        }
        let (point, tau) = formulation.pair(iterate);
        let mut point = point.scaled(tau.recip());
        self.subproblem.model().clear_idle_dual(&mut point);
        let presolved_error = self.presolved.quality(&point).worst_error();
        let point = self.reduction.restore(&point);
        let verification::Errors { quality, required, beyond_rounding, whole } =
            verification::errors(self.subproblem.model(), &point);
        let least = presolved_error / PRESOLVED_SLACK;
        let grade = match [required, beyond_rounding].map(|error| error.max(least) <= self.eps) {
            [false, _] => Grade::Failing,
            [true, false] => Grade::Acceptable,
            [true, true] => Grade::Rounding,
        };
        Candidate { point, quality, error: whole.max(least), grade, presolved_error }
    }

    /// An iterate of the pair itself, if its duality gap alone is too large for any test.
    fn plain_failure(&self, iterate: &Point) -> Option<Candidate> {
        let (model, mut point) = (self.subproblem.model(), self.reduction.restore(iterate));
        model.clear_idle_dual(&mut point);
        let quality = model.quality_within_cones(&point);
        let (error, [.., gap, complementarity]) = (quality.worst_error(), quality.dimacs);
        let failure =
            Candidate { point, quality, error, grade: Grade::Failing, presolved_error: error };
        (gap.abs().max(complementarity) > self.eps).then_some(failure)
    }

    /// Whether `iterate` is worth testing as a ray.
    fn may_be_ray(&self, formulation: &Formulation, iterate: &Point) -> bool {
        let problem = &formulation.problem;
        match formulation.tau_over_gap_slack(iterate) {
            Some(ratio) => ratio < 1.0,
            None if self.has_quick_steps => {
                let gain = problem.b.dot(&iterate.y).max(-problem.c.dot(&iterate.x));
                gain > DIVERGED * problem.structure.order() as f64
            }
            None => true,
        }
    }

    /// Why to give the run up, if there is cause.
    pub fn stall(&self, incumbent: &Incumbent) -> Option<&'static str> {
        incumbent.stall(self.has_quick_steps.then_some(MOST_FRUITLESS_QUICK_STEPS))
    }

    /// Takes note of an iterate and of the step that led to it, and returns its quality.
    pub fn examine(
        &self,
        incumbent: &mut Incumbent,
        formulation: &Formulation,
        iterate: &Point,
        step: f64,
    ) -> Quality {
        let candidate = self.assess(formulation, iterate);
        let (quality, ratio) = (candidate.quality, formulation.tau_over_gap_slack(iterate));
        incumbent.has_overrun = self.subproblem.is_overrun_by(&candidate.point);
        let of_lp = ratio.filter(|_| self.subproblem.model().problem.is_linear());
        let mut has_progressed = of_lp.is_some_and(|ratio| incumbent.trend.follow(ratio));
        has_progressed |= incumbent.offer_point(candidate, self.eps);
        if self.may_be_ray(formulation, iterate) {
            let (ray, _) = formulation.pair(iterate);
            let certify = |side| self.certify(formulation, side, &ray);
            for (ray, error) in [Side::Primal, Side::Dual].into_iter().filter_map(certify) {
                has_progressed |= incumbent.offer_ray(ray, error, self.sharp_ray_tolerance());
            }
        }
        incumbent.note_step(step, iterate.gap(), has_progressed);
        quality
    }

    /// The answer, if the incumbent is one.
    pub fn answer(&self, incumbent: &Incumbent) -> Option<Verdict> {
        let Incumbent { point, quality, error, .. } = incumbent;
        if *error <= self.eps {
            return Some(Verdict::at(Status::Optimal, point.clone(), *quality));
        }
        let model = self.subproblem.model();
        let proof = incumbent.ray_within(self.sharp_ray_tolerance())?.proof(&model.problem)?;
        verification::is_sharp(model, &proof).then(|| verification::of_proof(model, proof))
    }

    /// What the incumbent shows when a run ends without an answer that passes the strict test.
    pub fn shortfall(&self, incumbent: &Incumbent, status: Status, reason: &str) -> Verdict {
        let (model, ray) = (self.subproblem.model(), incumbent.ray_within(self.ray_tolerance()));
        let point = incumbent.point.clone();
        if status == Status::Stalled && !incumbent.has_overrun {
            if let Some(proof) = ray.and_then(|ray| ray.proof(&model.problem)) {
                return verification::of_proof(model, proof);
            } else if incumbent.is_acceptable() {
                return verification::of_point(model, point, self.eps, reason);
            }
        }
        let mut verdict = verification::short_of(model, point, status, reason);
        verdict.warnings.extend(ray.map(|ray| {
            format!(
                "the best ray proves no infeasibility; {}",
                verification::must_be_large(model, ray)
            )
        }));
        verdict
    }

    /// The normwise error at which a ray rules out every point of the size that the data suggest.
    fn ray_tolerance(&self) -> f64 {
        PROOF_ERROR.min(self.eps)
    }

    /// The normwise error at which a ray is put to the strict test of `verification`.
    fn sharp_ray_tolerance(&self) -> f64 {
        if self.subproblem.model().problem.is_linear() {
            SHARP_RAY_TOLERANCE
        } else {
            self.ray_tolerance()
        }
    }

    /// The certificate that `ray` offers, and its normwise error in the presolved problem.
    fn certify(
        &self,
        formulation: &Formulation,
        side: Side,
        ray: &Point,
    ) -> Option<(Certificate, f64)> {
        let reduced = Certificate::new(&formulation.problem, side, ray)?;
        let ray = self.reduction.restore_ray(&reduced.ray);
        let certificate = Certificate::new(&self.subproblem.model().problem, side, &ray)?;
        Some((certificate, reduced.normwise_error(&formulation.problem)))
    }
}
