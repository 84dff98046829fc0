//! The one check that every verdict passes, in the problem that it is a verdict on.
//!
//! It has two tests. A point or a ray that passes the strict one ends the solve. One that passes
//! only the lenient one is an answer if the solve can get no further, and comes with a warning.

use super::outcome::{Status, Verdict};
use crate::sdp::{Certificate, Model, Point, Proof, Quality, Side};

/// The strict test allows a linear program's ray this error. Two rows that differ by more than this
/// are not taken for parallel. A semidefinite program seldom gives so many digits.
const SHARP_RAY: f64 = 1e-12;

/// How far a point is from optimal. Each error is the least ε that the point meets.
pub(super) struct Errors {
    pub quality: Quality,
    /// The lenient test takes every constraint's relative violation, and the DIMACS errors without
    /// the residuals that are rounding error.
    pub required: f64,
    /// The larger of `required` and the violation of rows with large constants.
    pub beyond_rounding: f64,
    /// The strict test takes `beyond_rounding`, and the DIMACS errors as they are.
    pub whole: f64,
}

pub(super) fn errors(model: &Model, point: &Point) -> Errors {
    let quality = model.quality(point);
    let violation = model.problem.violation(point);
    let required = model.beyond_rounding(quality, point).worst_error().max(violation);
    let beyond_rounding = required.max(model.problem.violation_of_large_rows(point));
    Errors { quality, required, beyond_rounding, whole: beyond_rounding.max(quality.worst_error()) }
}

/// The verdict on a point that cannot be improved: `Optimal` if it passes the check, and else a
/// stall for the reason `otherwise`.
pub(super) fn of_point(model: &Model, point: Point, eps: f64, otherwise: &str) -> Verdict {
    let Errors { quality, required, beyond_rounding, .. } = errors(model, &point);
    let mut verdict = Verdict::at(Status::Optimal, point, quality);
    if required > eps {
        return verdict.fallen_short(Status::Stalled, otherwise);
    }
    if beyond_rounding > eps {
        let doubt = "a row with a large constant is met only relative to that constant, so a \
                     contradiction that is small beside it is not ruled out";
        verdict.warnings.push(doubt.into());
    }
    if quality.worst_error() > eps {
        verdict.warnings.push(format!(
            "a DIMACS error is {:.1e}, which is above ε, but only by rounding: the terms of a \
             constraint are far larger than its constant, and it is met relative to them",
            quality.worst_error()
        ));
    }
    verdict
}

/// The verdict of a run that has fallen short at `point`.
pub(super) fn short_of(model: &Model, point: Point, status: Status, reason: &str) -> Verdict {
    let quality = model.quality(&point);
    Verdict::at(status, point, quality).fallen_short(status, reason)
}

/// The verdict of a run that has fallen short with no point to show.
pub(super) fn no_point(model: &Model, status: Status, reason: &str) -> Verdict {
    short_of(model, Point::zeros(&model.problem), status, reason)
}

/// Whether a proof passes the strict test.
pub(super) fn is_sharp(model: &Model, proof: &Proof) -> bool {
    proof.error <= SHARP_RAY || !model.problem.is_linear()
}

pub(super) fn of_proof(model: &Model, proof: Proof) -> Verdict {
    let status = match model.infeasible_side(&proof.certificate) {
        Side::Primal => Status::PrimalInfeasible,
        Side::Dual => Status::DualInfeasible,
    };
    let warning = (!is_sharp(model, &proof)).then(|| {
        let (error, large) = (proof.error, must_be_large(model, &proof.certificate));
        format!(
            "the ray is exact only if the coefficients change by {error:.1e} of themselves; {large}"
        )
    });
    let verdict = Verdict::by_ray(status, proof.certificate.ray, proof.error);
    Verdict { warnings: Vec::from_iter(warning), ..verdict }
}

/// What a ray shows even if it is no proof.
pub(super) fn must_be_large(model: &Model, certificate: &Certificate) -> String {
    let (side, norm) = (model.infeasible_side(certificate), certificate.least_norm(&model.problem));
    format!(
        "it shows only that a feasible point of the {side} would be large, with a norm of at \
         least {norm:.1e}"
    )
}
