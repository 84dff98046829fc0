//! Mehrotra's predictor–corrector steps, which `exact` takes from an infeasible start.
//!
//! The rules for σ and for the steps' lengths follow Toh, Todd and Tütüncü's SDPT3 (1999).

use serde::{Deserialize, Serialize};

use crate::ipm::error::BackendError;
use crate::ipm::flops::{self, Flops};
use crate::ipm::formulation::Formulation;
use crate::ipm::newton::{Hkm, Interior, Precautions};
use crate::ipm::schur::{Schur, Spare};
use crate::linalg::{BlockMatrix, parallel};
use crate::sdp::{Point, Problem};

/// How boldly the steps are taken.
struct Tuning {
    /// The multiples of I that X and S start from. Presolve has given b and C the size of I.
    start: (f64, f64),
    /// The share of the way to the boundary that is taken after a short step, and after a full one.
    way: (f64, f64),
    /// The power in σ after a short predictor.
    lowest_power: f64,
}

/// A start above the answer allows long steps, and problems with no interior have a large S.
const CURVED: Tuning = Tuning { start: (10.0, 1000.0), way: (0.9, 0.99), lowest_power: 1.0 };
/// An iterate that nears a flat boundary can leave it again, so a linear program takes Mehrotra's
/// own, bolder steps.
const FLAT: Tuning = Tuning { start: (3.0, 3.0), way: (0.99, 0.9999), lowest_power: HIGHEST_POWER };

impl Tuning {
    fn of(problem: &Problem) -> Self {
        if problem.is_linear() { FLAT } else { CURVED }
    }

    fn way_after(&self, last_step: f64) -> f64 {
        self.way.0 + (self.way.1 - self.way.0) * last_step
    }
}

/// σ is the share of the gap that the predictor leaves, to a power that rises to this one as the
/// predictor's steps near 1.
const HIGHEST_POWER: f64 = 3.0;

/// A step that was estimated too long is cut by this factor, at most this many times.
const RETREAT: f64 = 0.8;
const MOST_RETREATS: usize = 10;

/// The most steps of conjugate gradients for the predictor, and for the direction that is taken.
const MOST_STEPS: (usize, usize) = (8, 12);

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(in crate::ipm) struct PredictorCorrector {
    eps: f64,
    /// The shorter of the last primal and dual steps.
    last_step: f64,
    precautions: Precautions,
    /// Whether the next step is one that only centres.
    pub only_centres: bool,
    /// The factors of X and S, which the last step made to check its length.
    #[serde(skip)]
    factors: Option<[Interior; 2]>,
    #[serde(skip)]
    spare: Spare,
}

impl PredictorCorrector {
    /// The rule for a solve to `eps`, and its first iterate.
    pub fn new(formulation: &Formulation, eps: f64) -> (Self, Point) {
        let (last_step, precautions, only_centres, factors, spare) = Default::default();
        let Point { x, y, s } = formulation.multiple_of_identity(1.0);
        let (primal, dual) = Tuning::of(&formulation.problem).start;
        let start = Point { x: &x * primal, y, s: &s * dual };
        (Self { eps, last_step, precautions, only_centres, factors, spare }, start)
    }

    /// Moves `point`, and returns σ and the shorter of the primal and the dual step.
    pub fn step(
        &mut self,
        formulation: &Formulation,
        point: &mut Point,
        flops: &Flops,
    ) -> Result<(f64, f64), BackendError> {
        let (problem, schur) = (&formulation.problem, formulation.schur());
        let work = point.x.congruence_flops() + schur.factorisation_flops();
        let (centring, spent) =
            parallel::with_standby(work, || self.advance(problem, schur, point))?;
        flops.add(spent + 4.0 * flops::step_length(&problem.structure));
        flops.add_blockwise(4.0 * flops::CHOLESKY, &problem.structure);
        Ok((centring, self.last_step))
    }

    /// Moves `point`, and returns σ and the operations that the Newton equations took.
    fn advance(
        &mut self,
        problem: &Problem,
        schur: &Schur,
        point: &mut Point,
    ) -> Result<(f64, f64), BackendError> {
        let work = point.x.congruence_flops();
        let singular =
            |what| BackendError::Failed(format!("{what} is singular to working precision"));
        let factors =
            self.factors.take().or_else(|| both(work, |side| Interior::new(sides(point)[side])));
        let factors = factors.ok_or_else(|| singular("X or S"))?;
        let spare = std::mem::take(&mut self.spare);
        let mut equations =
            Hkm::new((problem, schur), point, &factors, self.precautions, self.eps, spare)
                .ok_or_else(|| singular("the Schur complement"))?;
        let (centring, direction, way) =
            self.aim(&Tuning::of(problem), &mut equations, point, &factors);
        let spent = equations.flops.take() as f64;
        (self.precautions, self.spare) = (equations.precautions, equations.into_spare());

        let step_of = |side: usize| {
            let (matrix, direction) = (sides(point)[side], sides(&direction)[side]);
            let longest = way * factors[side].step_to_boundary(matrix, direction, way.recip());
            let lengths = std::iter::successors(Some(longest), |length| Some(RETREAT * length));
            lengths.take(MOST_RETREATS).find_map(|length| {
                let mut moved = matrix.clone();
                moved.add_scaled(length, direction);
                Some((length, Interior::new(&moved).filter(|_| moved.is_finite())?, moved))
            })
        };
        let [(primal, x_factors, x), (dual, s_factors, s)] =
            both(work, step_of).ok_or_else(|| singular("X or S"))?;
        *point = Point { x, y: &point.y + direction.y * dual, s };
        (self.last_step, self.factors) = (primal.min(dual), Some([x_factors, s_factors]));
        Ok((centring, spent))
    }

    /// Returns σ, the direction, and the share of the way to the boundary that the step may go.
    fn aim(
        &self,
        tuning: &Tuning,
        equations: &mut Hkm,
        point: &Point,
        factors: &[Interior; 2],
    ) -> (f64, Point, f64) {
        let gap = point.gap();
        if self.only_centres {
            return (1.0, equations.direction(gap, None, MOST_STEPS.1), tuning.way_after(0.0));
        }
        let predictor = equations.direction(0.0, None, MOST_STEPS.0);
        let share = tuning.way_after(self.last_step);
        let length = |side: usize| {
            let (matrix, direction) = (sides(point)[side], sides(&predictor)[side]);
            share * factors[side].step_to_boundary(matrix, direction, share.recip())
        };
        let (primal, dual) = parallel::join(point.x.congruence_flops(), || length(0), || length(1));
        let change = primal * predictor.x.dot(&point.s)
            + dual * (point.x.dot(&predictor.s) + primal * predictor.x.dot(&predictor.s));
        let left = 1.0 + change / (gap * point.x.structure().order() as f64);
        let shorter = primal.min(dual);
        let centring =
            left.clamp(0.0, 1.0).powf((HIGHEST_POWER * shorter * shorter).max(tuning.lowest_power));
        let direction = equations.direction(centring * gap, Some(&predictor), MOST_STEPS.1);
        (centring, direction, tuning.way_after(shorter))
    }
}

fn sides(point: &Point) -> [&BlockMatrix; 2] {
    [&point.x, &point.s]
}

/// Does the `work` of the primal side, numbered 0, and of the dual side, if both succeed.
fn both<T: Send>(flops: f64, work: impl Fn(usize) -> Option<T> + Sync) -> Option<[T; 2]> {
    let (primal, dual) = parallel::join(flops, || work(0), || work(1));
    Some([primal?, dual?])
}
