//! The problem of one run, and the one that it stands for.

use std::borrow::Cow;

use super::outcome::{StageGoal, Status, Verdict};
use super::verification;
use crate::sdp::{Certificate, Model, Point, Relaxation, Side};

pub(super) const BREAKS_A_BOUND: &str = "without the far bounds, the solve runs past one of them";

/// The user's problem as one run sees it: perhaps without its objective, or its far bounds.
pub(super) struct Subproblem<'a> {
    goal: StageGoal,
    /// The user's model, or its constraints alone.
    whole: Cow<'a, Model>,
    relaxation: Option<Relaxation>,
}

impl<'a> Subproblem<'a> {
    /// `level` is that of the [`Relaxation`]; with none, every bound stays.
    pub fn new(model: &'a Model, goal: StageGoal, level: Option<usize>) -> Self {
        let whole = match goal {
            StageGoal::Optimum => Cow::Borrowed(model),
            StageGoal::FeasiblePoint => Cow::Owned(model.without_objective()),
        };
        Self { goal, relaxation: level.and_then(|level| Relaxation::new(&whole, level)), whole }
    }

    /// The problem that the run solves.
    pub fn model(&self) -> &Model {
        self.relaxation.as_ref().map_or(&*self.whole, |relaxation| &relaxation.model)
    }

    pub fn dropped_bounds(&self) -> usize {
        self.relaxation.as_ref().map_or(0, Relaxation::dropped_bounds)
    }

    /// Whether a run at `point` may as well stop, since it is on its way past a dropped bound. A
    /// search for a feasible point may pass one on its way to a ray, and so must go on.
    pub fn is_overrun_by(&self, point: &Point) -> bool {
        let is_broken = |it: &Relaxation| it.is_broken_by(&self.whole.problem, point);
        self.goal == StageGoal::Optimum && self.relaxation.as_ref().is_some_and(is_broken)
    }

    /// The run's verdict, checked again with the dropped bounds. It is a stall if it breaks one.
    pub fn confirm(&self, verdict: Verdict, eps: f64) -> Verdict {
        let Some(relaxation) = &self.relaxation else { return verdict };
        let (whole, problem) = (&self.whole, &self.whole.problem);
        if verdict.quality.is_none() {
            let ray = relaxation.restore(problem, verdict.point, 0.0);
            let proof = |side| Certificate::new(problem, side, &ray)?.proof(problem);
            return match proof(Side::Primal).or_else(|| proof(Side::Dual)) {
                Some(proof) => verification::of_proof(whole, proof),
                None => verification::no_point(whole, Status::Stalled, BREAKS_A_BOUND),
            };
        }
        let point = relaxation.restore(problem, verdict.point, 1.0);
        match verdict.reason {
            Some(reason) => Verdict {
                refusal: verdict.refusal,
                ..verification::short_of(whole, point, verdict.status, &reason)
            },
            None => verification::of_point(whole, point, eps, BREAKS_A_BOUND),
        }
    }
}
