//! The runs that one solve is made of, and which follows which.
//!
//! Most solves are one run. Far bounds are dropped at first and put back level by level, until an
//! answer holds in the whole problem. A ray against the dual is followed by a run without the
//! objective, since the problem is unbounded only if it has a feasible point. A
//! predictor–corrector run that falls short is made again in the self-dual embedding.

use serde::{Deserialize, Serialize};

use super::options::{Options, Technique};
use super::outcome::{Stage, StageGoal, Status, Verdict};
use super::settings::IpmSettings;
use super::subproblem::Subproblem;

const NOT_CONFIRMED: &str = "the best point passes only the lenient test";

/// What the runs so far have found.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Stages {
    pub finished: Vec<Stage>,
    /// What the present run is for.
    pub goal: StageGoal,
    /// How many levels of far bounds the present run has put back.
    pub level: usize,
    /// The best verdict so far: a ray against the dual, or else the best point.
    standing: Option<Verdict>,
    is_feasible: bool,
    /// Whether predictor–corrector steps have fallen short, so that no later run takes them.
    #[serde(default)]
    pub has_given_up_prediction: bool,
}

impl Stages {
    /// The options of the present run, in a solve that has these.
    pub fn options(&self, of_solve: &Options) -> Options {
        if self.has_given_up_prediction {
            of_solve.without_predictor_corrector()
        } else {
            of_solve.clone()
        }
    }

    /// The record of the present run, given the iterations of the whole solve.
    pub fn present(&self, subproblem: &Subproblem, options: &Options, iterations: usize) -> Stage {
        let earlier: usize = self.finished.iter().map(|stage| stage.iterations).sum();
        Stage {
            goal: self.goal,
            dropped_bounds: subproblem.dropped_bounds(),
            iterations: iterations - earlier,
            predictor_corrector: self.options(options).uses(Technique::PredictorCorrector),
        }
    }

    /// Takes the verdict of the present run. Returns that of the solve, or moves to the next run.
    pub fn conclude(
        &mut self,
        subproblem: &Subproblem,
        verdict: Verdict,
        iterations: usize,
        IpmSettings { options, eps, .. }: &IpmSettings,
    ) -> Option<Verdict> {
        let has_stalled = verdict.status == Status::Stalled;
        let verdict = subproblem.confirm(verdict, *eps);
        let stage = self.present(subproblem, options, iterations);
        let is_doubtful = verdict.status == Status::Stalled
            || (verdict.status.is_answer() && !verdict.warnings.is_empty());
        if stage.predictor_corrector && is_doubtful && stage.iterations > 0 {
            if self.goal == StageGoal::Optimum && verdict.quality.is_some() {
                let reason = verdict.reason.clone().unwrap_or_else(|| NOT_CONFIRMED.into());
                self.standing = Some(self.better(verdict.fallen_short(Status::Stalled, &reason)));
            }
            self.finished.push(stage);
            self.has_given_up_prediction = true;
            return None;
        }
        let status = verdict.status;
        let may_tighten = status == Status::Stalled && subproblem.dropped_bounds() > 0;
        let has_sought_a_point = self.finished.iter().any(|it| it.goal == StageGoal::FeasiblePoint);
        let next = match (self.goal, status) {
            (_, Status::PrimalInfeasible) | (StageGoal::Optimum, Status::Optimal) => {
                return Some(verdict);
            }
            (_, Status::Limit) => return Some(self.stopped(verdict)),
            (StageGoal::Optimum, _) => {
                self.standing = Some(self.better(verdict));
                if !has_sought_a_point && (may_tighten || status == Status::DualInfeasible) {
                    (StageGoal::FeasiblePoint, 0)
                } else if may_tighten {
                    (StageGoal::Optimum, self.level + 1)
                } else {
                    return self.standing.clone().map(|best| self.qualified(best));
                }
            }
            // At the scale of a far bound, a small contradiction would pass for rounding. So the
            // bounds come back only once the problem without them is known to be feasible.
            (StageGoal::FeasiblePoint, _) if may_tighten && !has_stalled => {
                (StageGoal::FeasiblePoint, self.level + 1)
            }
            (StageGoal::FeasiblePoint, _) => {
                self.is_feasible = status == Status::Optimal && verdict.warnings.is_empty();
                let best = self.better(verdict);
                if best.status.is_answer() || status != Status::Optimal {
                    return Some(self.qualified(best));
                }
                (StageGoal::Optimum, 1)
            }
        };
        self.finished.push(stage);
        (self.goal, self.level) = next;
        None
    }

    /// The verdict of a solve that may not go on, and whose present run has ended in `limit`.
    fn stopped(&self, limit: Verdict) -> Verdict {
        let (reason, refusal) = (limit.reason.clone().unwrap_or_default(), limit.refusal.clone());
        match self.better(limit) {
            answer if answer.status.is_answer() => self.qualified(answer),
            best => Verdict { refusal, ..best.fallen_short(Status::Limit, &reason) },
        }
    }

    /// The better of the present run's verdict and the standing one. A run without the objective
    /// says nothing of the optimum.
    fn better(&self, verdict: Verdict) -> Verdict {
        let error = |verdict: &Verdict| verdict.quality.map_or(0.0, |it| it.worst_error());
        let wins = |old: &&Verdict| self.goal != StageGoal::Optimum || error(old) < error(&verdict);
        self.standing.as_ref().filter(wins).cloned().unwrap_or(verdict)
    }

    /// Adds to a ray against the dual what is known of the primal.
    fn qualified(&self, mut verdict: Verdict) -> Verdict {
        if verdict.status == Status::DualInfeasible {
            verdict.is_unbounded = self.is_feasible;
            if !self.is_feasible {
                let doubt = "no feasible point was found, so the problem is either unbounded or \
                             has no feasible point at all";
                verdict.warnings.push(doubt.into());
            }
        }
        verdict
    }
}
