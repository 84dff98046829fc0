//! Estimates from the trace of an earlier solve.

use super::recorded::Recorded;
use super::{Companions, Estimate, Findings, Inputs, Label, Request, Resources, about};
use crate::circuit::GateSet;
use crate::cost::Cost;
use crate::error::Error;
use crate::estimate::measured::{MeasuredIteration, unmeasured_note};
use crate::estimate::solve::SolveEstimate;
use crate::ipm::algorithm::Algorithm;
use crate::ipm::outcome::fallback_warning;
use crate::job::Job;
use crate::job::solve::Trace;

const OWN_OPTIONS: &str = "apart from the QRAM, its angles and the way of uncomputing, a trace is \
                           counted with its own options";
const COUNTED_DIFFERENTLY: &str =
    "this version counts the trace's circuits differently from its `cost` fields";

const COUNTED_NATIVELY: &str = "the solve ran in Clifford+T gates, but a trace has no angles, so \
                                its circuits are counted with modelled rotations";

pub(super) fn estimate(
    name: Option<&str>,
    trace: &Trace,
    request: &Request,
    job: &mut Job,
    found: &mut Findings,
) -> Result<(), Error> {
    let algorithms = request.algorithms();
    let of_the_solve = |algorithm: &Algorithm| {
        let (qram, angles, swap_bits, uncompute) = Default::default();
        Algorithm { qram, angles, swap_bits, uncompute, ..algorithm.clone() }
    };
    let chosen = Vec::from_iter(algorithms.iter().map(of_the_solve));
    request.require_no_algorithm(&chosen, OWN_OPTIONS).map_err(|error| about(name, error))?;
    let empty = || about(name, Error::bad_input("the trace has no iterations"));
    let options = &trace.lines().first().ok_or_else(empty)?.options;
    let as_run = Recorded::new(trace, options).map_err(|error| about(name, error))?;
    let mut stated = Cost::default();
    trace.lines().iter().filter_map(|line| line.cost.quantum()).for_each(|cost| stated += cost);

    let named =
        |note: &str| name.iter().fold(note.into(), |note: String, it| format!("{it}: {note}"));
    for (index, algorithm) in algorithms.iter().enumerate() {
        let recorded = as_run.compiled(algorithm);
        let measured = recorded.count(job.monitor).map_err(|error| about(name, error))?;
        if index == 0 {
            job.warn_all(notes(&measured.steps).map(|note| named(&note)));
        }
        let recompiled = recorded.options != as_run.options;
        if options.gates != GateSet::Native {
            job.warn_all((index == 0).then(|| named(COUNTED_NATIVELY)));
        } else if !recompiled && measured.estimate().cost != stated {
            job.warn(named(COUNTED_DIFFERENTLY));
        }
        let alternatives = recorded.alternatives(job.monitor)?;
        for platform in &request.platforms() {
            let estimate = SolveEstimate::of_trace(&measured, platform).map(|mut solve| {
                solve.companions = Companions::new(&alternatives, platform);
                let inputs =
                    Inputs::Trace { trace: name.map(String::from), eps: recorded.eps, recompiled };
                let resources = Resources::Solve(solve.into());
                Estimate::new(inputs, Some(recorded.options.clone()), platform, None, resources)
            });
            let label = Label::new(name, Some(&recorded.options), platform);
            found.add(label, estimate.map_err(|error| about(name, error)))?;
        }
    }
    Ok(())
}

fn notes(steps: &[MeasuredIteration]) -> impl Iterator<Item = String> {
    let adapted = steps.iter().filter(|step| step.adapted).count();
    [fallback_warning(adapted, steps.len()), unmeasured_note(steps)].into_iter().flatten()
}
