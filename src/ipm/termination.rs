//! When a run ends: its iterates are mapped back to its model, and verified there.

use std::rc::Rc;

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

/// The criteria of one run.
pub(super) struct Termination<'a> {
    subproblem: Rc<Subproblem<'a>>,
    pub reduction: Reduction,
    presolved: Model,
    eps: f64,
}

impl<'a> Termination<'a> {
    pub fn new(subproblem: Rc<Subproblem<'a>>, reduction: Reduction, eps: f64) -> Self {
        Self { subproblem, presolved: Model::sdpa(reduction.problem.clone()), reduction, eps }
    }

    pub fn assess(&self, formulation: &Formulation, iterate: &Point) -> Candidate {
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
        if ratio.is_none_or(|ratio| ratio < 1.0) {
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
