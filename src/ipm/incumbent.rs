//! The best point and ray of a run so far, and whether they still improve.

use serde::{Deserialize, Serialize};

use super::subproblem::BREAKS_A_BOUND;
use super::trend::Trend;
use crate::sdp::{Certificate, Point, Quality};

/// A run has stalled once the gap has fallen by this factor, and the answer is no better for it.
const FRUITLESS_FALL: f64 = 1e-8;
/// A run has stalled after this many steps in a row that are shorter than `NO_STEP`.
const MOST_BLOCKED: u32 = 4;
const NO_STEP: f64 = 1e-5;
/// A run has stalled after this many steps that bring neither a better answer nor a smaller gap.
const MOST_IDLE: u32 = 40;
/// Once only rounding keeps a point from ε, the run goes on just while that error halves: for at
/// most this fall of the gap, and with steps of at least this length.
const POLISHING_FALL: f64 = 1e-2;
const POLISHING_STEP: f64 = 0.1;
/// No step raises the gap by this factor.
const RESTART_LEAP: f64 = 100.0;

/// The best that a run has found so far. The fields with defaults are not in release 0.1.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Incumbent {
    /// The best point. Its `quality`, `error` and `grade` are those of its [`Candidate`].
    pub point: Point,
    pub quality: Quality,
    pub error: f64,
    #[serde(default)]
    grade: Grade,
    /// The least error of any point in the presolved problem.
    #[serde(default)]
    presolved_error: Option<f64>,
    /// The best ray, with its normwise error in the presolved problem.
    certificate: Option<(Certificate, f64)>,
    #[serde(default)]
    pub trend: Trend,
    /// Whether the last iterate lies past a bound that this run has dropped.
    #[serde(default)]
    pub has_overrun: bool,
    /// The gap when something last improved.
    gap: f64,
    /// The smallest gap since something last improved.
    lowest_gap: f64,
    blocked_steps: u32,
    idle_steps: u32,
    /// The steps since something last improved.
    #[serde(default)]
    fruitless_steps: u32,
}

/// An iterate as a point of the run's model.
pub(super) struct Candidate {
    pub point: Point,
    pub quality: Quality,
    /// The least ε at which it passes the strict test of `verification`.
    pub error: f64,
    pub grade: Grade,
    /// The point's largest DIMACS error in the presolved problem.
    pub presolved_error: f64,
}

/// How much of `verification` a point passes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Grade {
    #[default]
    Failing,
    /// The point passes the lenient test.
    Acceptable,
    /// Only rounding keeps the point from passing the strict test, if anything does.
    Rounding,
}

impl From<Candidate> for Incumbent {
    fn from(Candidate { point, quality, error, grade, presolved_error }: Candidate) -> Self {
        Self {
            point,
            quality,
            error,
            grade,
            presolved_error: Some(presolved_error),
            certificate: None,
            trend: Trend::default(),
            has_overrun: false,
            gap: 0.0,
            lowest_gap: 0.0,
            blocked_steps: 0,
            idle_steps: 0,
            fruitless_steps: 0,
        }
    }
}

impl Incumbent {
    /// Whether release 0.1 saved this. Its check was weaker, so its errors say nothing under ours.
    pub fn is_of_release_0_1(&self) -> bool {
        self.presolved_error.is_none()
    }

    /// Keeps the point if it is the best so far, and returns whether it shows any progress.
    pub fn offer_point(&mut self, new: Candidate, eps: f64) -> bool {
        let is_better = match new.grade {
            Grade::Acceptable | Grade::Rounding if self.trend.points_to_a_ray() => false,
            grade if grade != self.grade => grade > self.grade,
            Grade::Rounding => new.error <= eps.max(self.error / 2.0),
            _ => new.error < self.error,
        };
        if is_better {
            (self.point, self.quality) = (new.point, new.quality);
            (self.error, self.grade) = (new.error, new.grade);
        }
        // While the presolved error falls, a small row may yet be met beside large ones.
        let is_converging = Some(new.presolved_error) < self.presolved_error;
        if is_converging {
            self.presolved_error = Some(new.presolved_error);
        }
        is_better || (is_converging && self.grade != Grade::Rounding)
    }

    /// Keeps the ray if it is the best so far, and returns whether it shows any progress. Of two
    /// within `tolerance` the later is kept, as the earlier has already failed to be a proof.
    pub fn offer_ray(&mut self, ray: Certificate, error: f64, tolerance: f64) -> bool {
        let best = self.certificate.as_ref().map_or(f64::INFINITY, |(_, error)| *error);
        if error < best.max(tolerance) {
            self.certificate = Some((ray, error));
        }
        // A ray that is no proof can improve for ever, to no purpose.
        (f64::EPSILON..best).contains(&error)
    }

    pub fn note_step(&mut self, step: f64, gap: f64, has_progressed: bool) {
        // The gap leaps when the infeasible method starts again.
        let is_fresh = has_progressed || gap > RESTART_LEAP * self.gap;
        if is_fresh {
            self.gap = gap;
        }
        self.fruitless_steps = if has_progressed { 0 } else { self.fruitless_steps + 1 };
        self.idle_steps += 1;
        if is_fresh || gap < self.lowest_gap {
            (self.lowest_gap, self.idle_steps) = (gap, 0);
        }
        let shortest = if self.grade == Grade::Rounding { POLISHING_STEP } else { NO_STEP };
        self.blocked_steps = if step < shortest { self.blocked_steps + 1 } else { 0 };
    }

    /// Why to give up, if there is cause. A run may have a limit on its fruitless steps.
    pub fn stall(&self, most_fruitless: Option<u32>) -> Option<&'static str> {
        let fall = if self.grade == Grade::Rounding { POLISHING_FALL } else { FRUITLESS_FALL };
        if self.has_overrun {
            Some(BREAKS_A_BOUND)
        } else if self.blocked_steps >= MOST_BLOCKED {
            Some("no step along the Newton direction stays near the central path")
        } else {
            let is_fruitless = self.lowest_gap < fall * self.gap
                || self.idle_steps >= MOST_IDLE
                || most_fruitless.is_some_and(|most| self.fruitless_steps >= most);
            is_fruitless.then_some("the errors have stopped falling")
        }
    }

    /// Whether the best point passes the lenient test, with no later sign against it.
    pub fn is_acceptable(&self) -> bool {
        match self.grade {
            Grade::Failing => false,
            Grade::Acceptable => !self.trend.points_to_a_ray(),
            Grade::Rounding => true,
        }
    }

    pub fn ray_within(&self, tolerance: f64) -> Option<&Certificate> {
        let (certificate, error) = self.certificate.as_ref()?;
        (*error <= tolerance).then_some(certificate)
    }
}
