//! Estimates from a solve that was run: its circuits are counted again, routine by routine.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::assumptions::{Given, Origin, Quantity};
use super::calibration::{FittedValues, described, has_adapted_basis};
use super::central_path::{CentralPath, geometric_sum};
use super::ledger::{Counted, LEVELS, Ledger};
use super::sizes::Sizes;
use super::{Case, EstimateError, Estimator, LogicalEstimate, Observer};
use crate::choice::Choice;
use crate::cost::Count;
use crate::ipm::algorithm::Algorithm;
use crate::ipm::options::Options;
use crate::ipm::quantum::bill::{Bill, Measurement, Run};
use crate::ipm::quantum::plan::readout_budget;
use crate::sdp::Problem;

/// Iterations counted at once, whose breakdowns are all in memory.
const BATCH: usize = 64;
/// On a degenerate problem κ grows as 1/gap; a larger exponent only fits a late spike.
const MAX_GROWTH: f64 = 2.0;

/// One iteration on a quantum back end. M is its Newton matrix, and d solves M·d = r.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct MeasuredIteration {
    /// The gap ν after the step.
    pub nu: f64,
    /// The ratio σ_max/σ_min of M, if the solve measured its spectrum.
    pub kappa: Option<f64>,
    /// The norm ‖M‖₂, if the solve measured its spectrum.
    pub sigma_max: Option<f64>,
    /// The normalisation α of the block-encoding of M.
    pub alpha: f64,
    /// The ratio ‖d‖/‖r‖.
    pub gain: f64,
    /// The precision ξ of a read-out.
    pub xi: f64,
    /// The read-outs, failed ones included.
    pub rounds: u32,
    /// The classical computer's operations.
    pub classical_flops: Count,
}

impl MeasuredIteration {
    /// The ratio α/σ_min, if the spectrum was measured.
    pub fn kappa_eff(&self) -> Option<f64> {
        Some(self.alpha / self.sigma_max? * self.kappa?)
    }
}

/// What a reader should know if some of the iterations have no measured spectrum.
pub(crate) fn unmeasured_note(steps: &[MeasuredIteration]) -> Option<String> {
    let (missing, all) =
        (steps.iter().filter(|step| step.kappa_eff().is_none()).count(), steps.len());
    let effect = if missing < all {
        "κ and α/σ_min are those of the others"
    } else {
        "α/σ_min is the largest that a circuit was made for"
    };
    (missing > 0).then(|| {
        format!("{missing} of the {all} iterations have no measured κ, so {effect}; the cost is that of them all")
    })
}

/// A solve, with its cost.
pub(crate) struct MeasuredSolve<'a> {
    pub steps: Vec<MeasuredIteration>,
    /// The circuits that each of the `steps` ran.
    bills: Vec<&'a Bill>,
    options: Options,
    eps: f64,
    ledger: Ledger,
}

/// What `estimates/scripts/fit.py` averages: the factors with which an estimate from this solve's sizes
/// would make as many calls as the solve did.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct CalibrationSample {
    options: serde_json::Value,
    factors: FittedValues,
}

impl<'a> MeasuredSolve<'a> {
    pub fn new(
        iterations: Vec<(MeasuredIteration, &'a Bill)>,
        options: &Options,
        eps: f64,
        observe: Observer,
    ) -> Result<Self, EstimateError> {
        let (steps, bills): (Vec<_>, Vec<_>) = iterations.into_iter().unzip();
        if bills.iter().all(|bill| bill.runs.is_empty()) {
            return Err(EstimateError::NothingBilled);
        }
        let mut ledger = Ledger::default();
        for (index, batch) in bills.chunks(BATCH).enumerate() {
            observe(index * BATCH, bills.len())?;
            let counted: Vec<_> =
                batch.par_iter().map(|bill| Counted::all(bill, options, LEVELS)).collect();
            counted
                .iter()
                .flatten()
                .for_each(|circuit| ledger.add_runs(circuit, &circuit.run.shots));
        }
        for (step, bill) in steps.iter().zip(&bills) {
            ledger.add_classical(bill.qram_writes.clone(), step.classical_flops.clone());
        }
        Ok(Self { steps, bills, options: options.clone(), eps, ledger })
    }

    pub fn estimate(&self) -> LogicalEstimate {
        let measured = |quantity: Quantity| {
            let (value, source) = self.measure(quantity)?;
            Some(quantity.is(value, Origin::Measured, source))
        };
        let words = self.bills.iter().map(|bill| bill.matrix.words());
        let finest = self.steps.iter().map(|step| step.xi).fold(1.0, f64::min);
        LogicalEstimate {
            case: Case::Measured,
            adapted_basis: Some(has_adapted_basis(&self.options)),
            encoding: Some(self.options.encoding),
            iterations: self.steps.len().into(),
            kappa_eff: self
                .largest(MeasuredIteration::kappa_eff)
                .or_else(|| self.runs().map(|run| run.solver.kappa_eff.get()).reduce(f64::max))
                .expect("some circuit was billed"),
            cost: self.ledger.cost.clone(),
            qram_words: words
                .map(|words| words.permanent + words.changing)
                .max()
                .unwrap_or(0)
                .into(),
            readout_error: readout_budget(finest),
            assumptions: Quantity::ALL.iter().copied().filter_map(measured).collect(),
            extrapolates: Vec::new(),
            breakdown: self.ledger.breakdown.clone(),
        }
    }

    /// The sizes of `problem`, with the κ that this solve of it met.
    pub fn sizes(&self, problem: &Problem) -> Result<Sizes, EstimateError> {
        let is_measured = self.steps.iter().all(|step| step.kappa.is_some());
        let kappa = self.kappa().filter(|_| is_measured).ok_or(EstimateError::Singular)?;
        Ok(Sizes::of(problem, kappa, self.eps))
    }

    /// There is no sample where the sizes are past the limits of an estimate from sizes.
    pub fn sample(&self, sizes: Sizes) -> Option<CalibrationSample> {
        let (options, nothing) = (&self.options, Given::new());
        let mut factors: FittedValues =
            Quantity::ALL.iter().copied().map(|quantity| (quantity, 1.0)).collect();
        for quantity in [
            Quantity::Iterations,
            Quantity::AlphaRatio,
            Quantity::KappaGrowth,
            Quantity::NormExponent,
        ] {
            let nominal =
                CentralPath::new(sizes, options, factors.clone(), &nothing).nominal(quantity);
            factors.insert(quantity, self.measure(quantity)?.0 / nominal);
        }
        // A bill takes its options from the path, and not from the estimator's algorithm.
        let estimator =
            Estimator::new(Algorithm::default(), Case::Expected, Given::new()).shallow(0);
        let nominal =
            estimator.bill(&CentralPath::new(sizes, options, factors.clone(), &nothing)).ok()?;
        factors.insert(Quantity::Readouts, self.ledger.readout_calls() / nominal.readout_calls());
        factors.insert(
            Quantity::Probes,
            self.ledger.probe_calls.to_f64() / nominal.probe_calls.to_f64(),
        );
        Some(CalibrationSample { options: described(options), factors })
    }

    /// A quantity and how it was found, from the iterations that have what it needs, if any do.
    fn measure(&self, quantity: Quantity) -> Option<(f64, &'static str)> {
        let count = self.steps.len() as f64;
        let mean = |of: &dyn Fn(&MeasuredIteration) -> Option<f64>| {
            let values: Vec<_> = self.steps.iter().filter_map(of).collect();
            (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
        };
        let (kappa, kappa_eff) = (self.kappa(), self.largest(MeasuredIteration::kappa_eff));
        let mean_kappa_eff = mean(&MeasuredIteration::kappa_eff);
        Some(match quantity {
            Quantity::Iterations => (count, "counted"),
            Quantity::AlphaRatio => (kappa_eff? / kappa?, "the largest α/σ_min over the largest κ"),
            Quantity::KappaGrowth => {
                let share = (mean_kappa_eff? / kappa_eff? * kappa? - 1.0) / (kappa? - 1.0);
                (growth(share, count, self.eps), "the exponent that gives the solve's mean α/σ_min")
            }
            Quantity::NormExponent => {
                let weighted = |step: &MeasuredIteration| {
                    Some(step.kappa_eff()? * step.sigma_max? * step.gain)
                };
                let (stretch, kappa) = (mean(&weighted)? / mean_kappa_eff?, kappa?);
                let exponent =
                    if kappa > 1.0 { (stretch.ln() / kappa.ln()).clamp(0.0, 1.0) } else { 0.0 };
                (exponent, "from the mean of ‖M‖₂‖d‖/‖r‖, weighted by α/σ_min")
            }
            Quantity::Readouts => {
                (mean(&|step| Some(step.rounds.into()))?, "the mean, failed ones included")
            }
            Quantity::Probes => {
                let probes = self.runs().filter(|run| run.measurement == Measurement::Probe);
                (probes.count() as f64 / count, "the mean")
            }
        })
    }

    fn runs(&self) -> impl Iterator<Item = &Run> {
        self.bills.iter().flat_map(|bill| &bill.runs)
    }

    fn kappa(&self) -> Option<f64> {
        self.largest(|step| step.kappa)
    }

    /// The largest of a ratio that is at least 1, among the iterations that have it.
    fn largest(&self, of: impl Fn(&MeasuredIteration) -> Option<f64>) -> Option<f64> {
        self.steps.iter().filter_map(of).reduce(f64::max).map(|largest| largest.max(1.0))
    }
}

/// The g for which the mean of (ε/gap)^g is `share`, as the gap falls evenly from 1 to ε.
fn growth(share: f64, iterations: f64, eps: f64) -> f64 {
    const BISECTIONS: usize = 40;
    let (mut low, mut high) = (0.0, MAX_GROWTH);
    for _ in 0..BISECTIONS {
        let middle = f64::midpoint(low, high);
        let mean = geometric_sum(-middle * eps.ln() / iterations, iterations) / iterations;
        if mean > share { low = middle } else { high = middle }
    }
    low
}
