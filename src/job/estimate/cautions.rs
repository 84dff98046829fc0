//! Warnings about the machine and the precision of an estimate.

use super::{Estimate, FaultTolerance, Inputs, Request, Resources};
use crate::cost::Cost;
use crate::job::unreached;

/// What the user asked of the platform and did not get.
pub(super) fn of(estimate: &Estimate, request: &Request) -> Vec<String> {
    let (platform, machines) = (&request.platform, machines(&estimate.resources));
    let mut cautions = Vec::from_iter(imprecision(estimate));

    let has_oracle = machines.iter().any(|(cost, _)| cost.is_some_and(Cost::has_oracle));
    if platform.qram_latency + platform.qram_write_time > 0.0 && !has_oracle {
        cautions.push(
            "the QRAM's latency and write time are not used: they are those of an oracle QRAM, \
             and this estimate queries none"
                .into(),
        );
    }

    let busy = machines.iter().map(|(_, machine)| machine.physical.machines).max().unwrap_or(1);
    if busy < platform.machines {
        let reason = match busy {
            1 => "no two runs are independent".into(),
            _ => format!("no round has more than {busy} independent runs"),
        };
        let (asked, verb) = (platform.machines, if busy == 1 { "is" } else { "are" });
        cautions.push(format!("only {busy} of the {asked} machines {verb} counted: {reason}"));
    }
    cautions
}

/// Says that the logical counts must not be taken to Microsoft's estimator, if they would overflow.
pub(super) fn overflow(estimate: &Estimate) -> Option<String> {
    let machines = machines(&estimate.resources);
    let overflows: Vec<_> =
        machines.iter().filter_map(|(_, machine)| machine.qdk_overflow.as_ref()).collect();
    overflows.first().map(|first| match machines.len() {
        1 => first.to_string(),
        all => format!("at {} of the {all} points, {first}", overflows.len()),
    })
}

/// Says that the circuit of an expression misses its ε, at the first point where it does.
fn imprecision(estimate: &Estimate) -> Option<String> {
    match (&estimate.resources, &estimate.options.inputs) {
        (Resources::Routine(routine), Inputs::Routine(shape)) if routine.formula.is_some() => {
            unreached(routine.error, routine.alpha, shape.eps)
        }
        (Resources::Batch(batch), _) => {
            batch.points.iter().find_map(|it| imprecision(&it.estimate))
        }
        _ => None,
    }
}

/// Each machine of an estimate, with the cost that it is for.
fn machines(resources: &Resources) -> Vec<(Option<&Cost>, &FaultTolerance)> {
    match resources {
        Resources::Solve(solve) => vec![(Some(&solve.logical.cost), &solve.machine)],
        Resources::Sweep(sweep) => {
            sweep.points.iter().map(|point| (Some(&point.logical.cost), &point.machine)).collect()
        }
        Resources::Routine(routine) => {
            routine.machine.iter().map(|machine| (Some(&routine.cost), machine)).collect()
        }
        Resources::Counts(machine) => vec![(None, machine)],
        Resources::Batch(batch) => {
            batch.points.iter().flat_map(|point| machines(&point.estimate.resources)).collect()
        }
    }
}
