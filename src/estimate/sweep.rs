//! Estimates over a grid of sizes, for each algorithm and each machine.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::classical::Comparison;
use super::companion::{CompanionEstimators, Companions};
use super::cones::Cones;
use super::growth::{Exponents, Series};
use super::label::{Failure, Label, PointOptions};
use super::platform::{FaultTolerance, Platform};
use super::qram_error::QramError;
use super::range::Range;
use super::sizes::{ProblemClass, Sizes};
use super::{EstimateError, Estimator, LogicalEstimate, Observer, at_most};
use crate::error::Error;
use crate::files::read_by_parts;

pub(crate) const MAX_POINTS: f64 = 10_000.0;
/// Companions take three times as long as their point, so past this many sizes only the largest
/// has them.
const MOST_SIZES_COMPARED: usize = 100;
/// A point's breakdown names its circuits and what they call.
const LEVELS: usize = 1;

/// The sizes of a sweep: every value is combined with every other.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Grid {
    /// What X ranges over.
    pub cone: ProblemClass,
    /// The orders of X.
    pub n: Vec<usize>,
    /// The blocks of X, if they were given. They decide `cone` and `n`.
    #[serde(default)]
    pub cones: Option<Cones>,
    /// The numbers of constraints. If there are none, m is about half the entries of X.
    pub m: Vec<usize>,
    /// The values of the largest σ_max/σ_min of the Newton matrix along the solve.
    pub kappa: Vec<f64>,
    /// The bounds on the DIMACS errors of the answer.
    pub eps: Vec<f64>,
}

impl Grid {
    /// The points of the grid, with ε changing fastest, then κ, m and n.
    pub(crate) fn sizes(&self) -> Result<Vec<Sizes>, EstimateError> {
        let counts = [self.n.len(), self.m.len().max(1), self.kappa.len(), self.eps.len()];
        at_most(
            "the number of points",
            counts.iter().map(|&count| count as f64).product(),
            MAX_POINTS,
        )?;
        let point = |index: usize| {
            let at =
                |axis: usize| index / counts[axis + 1..].iter().product::<usize>() % counts[axis];
            let (m, kappa, eps) = (self.m.get(at(1)).copied(), self.kappa[at(2)], self.eps[at(3)]);
            match &self.cones {
                Some(cones) => Sizes::of_cones(cones.clone(), m, kappa, eps),
                None => Sizes::new(self.cone, self.n[at(0)], m, kappa, eps),
            }
        };
        (0..counts.iter().product()).map(point).collect()
    }
}

/// One estimate from sizes, down to the machine.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct SweepPoint {
    /// The point's preset, QRAM model, hardware and architecture.
    #[serde(flatten)]
    pub label: Label,
    /// The options that ran at this point. The earliest sweeps lack them.
    #[serde(default)]
    pub options: Option<PointOptions>,
    /// The sizes at this point.
    #[serde(flatten)]
    pub sizes: Sizes,
    /// The logical cost.
    #[serde(flatten)]
    pub logical: LogicalEstimate,
    /// The machine that would run the solve.
    #[serde(flatten)]
    pub machine: FaultTolerance,
    /// The error of a query that the solve could stand, beside that of the chosen QRAM.
    #[serde(default)]
    pub qram_error: Option<QramError>,
    /// How far a solve may be from the estimate. Only the expected case has a range.
    #[serde(default)]
    pub range: Option<Range>,
    /// The cost of the solve on a classical computer. The earliest sweeps lack it.
    #[serde(default)]
    pub classical: Option<Comparison>,
    /// The same solve with the other kind of QRAM, and with the paper's algorithm.
    #[serde(flatten)]
    pub companions: Companions,
}

read_by_parts!(SweepPoint { options, qram_error, range, classical } flattened {
    label, sizes, logical, machine, companions
});

impl SweepPoint {
    /// The point alone, with nothing set beside it.
    pub(crate) fn new(
        sizes: Sizes,
        estimator: &Estimator,
        platform: &Platform,
    ) -> Result<Self, EstimateError> {
        Self::on(platform, estimator.estimate(&sizes)?, sizes)
    }

    fn on(
        platform: &Platform,
        logical: LogicalEstimate,
        sizes: Sizes,
    ) -> Result<Self, EstimateError> {
        let machine = platform.machine(&logical.cost)?;
        let range = logical.extremes.as_ref().map(|extremes| extremes.on(platform));
        let (label, options, qram_error, classical, companions) = Default::default();
        Ok(Self {
            label,
            options,
            sizes,
            logical,
            machine,
            qram_error,
            range,
            classical,
            companions,
        })
    }
}

/// The estimates over a grid of sizes, for each algorithm and each machine.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Sweep {
    /// For each result, the p in result ∝ n^p, m^p, κ^p and (1/ε)^p, by one least-squares fit of
    /// the logarithms over the variables that change. They are null if there are several `series`.
    pub exponents: Exponents,
    /// The exponents for each algorithm and machine. The earliest sweeps lack them.
    #[serde(default)]
    pub series: Vec<Series>,
    /// The estimates, with ε changing fastest, then κ, m, n, the machine and the algorithm.
    pub points: Vec<SweepPoint>,
    /// The points that have no estimate. With one algorithm and one machine, any is an error.
    #[serde(default)]
    pub failures: Vec<Failure>,
}

impl Sweep {
    pub(crate) fn new(
        grid: &Grid,
        estimators: &[Estimator],
        platforms: &[Platform],
        observe: Observer,
    ) -> Result<Self, EstimateError> {
        let (all, series) = (grid.sizes()?, estimators.len() * platforms.len());
        at_most("the number of points", (all.len() * series) as f64, MAX_POINTS)?;
        let begun = AtomicUsize::new(0);
        let begin =
            || observe(begun.fetch_add(platforms.len(), Ordering::Relaxed), all.len() * series);
        let (mut points, mut failures, mut first_error) = (Vec::new(), Vec::new(), None);
        for estimator in estimators {
            // Errors are taken in order, so that what is reported does not depend on the threads.
            let mut found = at_each_size(&all, &estimator.shallow(LEVELS), platforms, &begin)?;
            for platform in platforms {
                let label = Label::new(None, Some(&estimator.algorithm.options()), platform);
                for (sizes, found) in all.iter().zip(&mut found) {
                    match found.next().expect("a result for each platform") {
                        Ok(point) => points.push(SweepPoint { label: label.clone(), ..point }),
                        Err(error) => {
                            failures.push(failure(&label, sizes, &error));
                            first_error.get_or_insert(error);
                        }
                    }
                }
            }
        }
        if let Some(error) = first_error.filter(|_| series == 1 || points.is_empty()) {
            return Err(error);
        }
        let series = Series::all(grid, &points);
        Ok(Self { exponents: Series::shared(&series), series, points, failures })
    }
}

type OnEachPlatform = std::vec::IntoIter<Result<SweepPoint, EstimateError>>;

/// Counts the circuits of one algorithm once for each of the sizes, and finds each of their machines.
fn at_each_size(
    all: &[Sizes],
    estimator: &Estimator,
    platforms: &[Platform],
    begin: &(dyn Fn() -> Result<(), EstimateError> + Sync),
) -> Result<Vec<OnEachPlatform>, EstimateError> {
    let (algorithm, others) = (estimator.algorithm.options(), CompanionEstimators::new(estimator));
    let order = |sizes: &Sizes| (sizes.n, sizes.m, sizes.kappa, -sizes.eps);
    let largest = all.iter().reduce(|a, b| if order(b) > order(a) { b } else { a });
    let too_many =
        format!("a sweep of over {MOST_SIZES_COMPARED} sizes compares only at the largest");
    let at = |sizes: &Sizes| {
        begin()?;
        let logical = estimator.estimate(sizes);
        let alternatives = match all.len() <= MOST_SIZES_COMPARED || Some(sizes) == largest {
            true => others.estimate(sizes),
            false => others.omitted(&too_many),
        };
        let on = |platform: &Platform| {
            let point = SweepPoint::on(platform, logical.clone()?, sizes.clone())?;
            let options = PointOptions { algorithm: algorithm.clone(), platform: platform.clone() };
            Ok(SweepPoint {
                options: Some(options),
                qram_error: QramError::of(&point.logical, &algorithm, platform),
                classical: Some(Comparison::from_sizes(&point, &algorithm, platform)),
                companions: Companions::new(&alternatives, platform),
                ..point
            })
        };
        Ok(Vec::from_iter(platforms.iter().map(on)).into_iter())
    };
    all.par_iter().map(at).collect()
}

fn failure(label: &Label, sizes: &Sizes, error: &EstimateError) -> Failure {
    let Sizes { n, m, kappa, eps, .. } = sizes;
    let place = format!("n = {n}, m = {m}, κ = {kappa:e}, ε = {eps:e}");
    Failure::new(label.clone(), &Error::from(error.clone()).about(place))
}
