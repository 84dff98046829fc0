//! The circuits of one Newton system.

use super::manifest::{NewtonRecord, PointRecord, rows_of};
use super::refusal::require_entries;
use super::{Contract, ContractError, Kind, with_cheapest_leaves};
use crate::ipm::newton::NewtonSystem;
use crate::ipm::options::{Encoding, Options};
use crate::linalg::Vector;
use crate::sdp::Point;

impl Contract {
    /// Refuses a Newton matrix of this order, which must be done before one is formed.
    pub fn admit_newton(order: usize) -> Result<(), ContractError> {
        // The manifest also lists the basis, which has twice the entries.
        require_entries("the manifest's Newton matrix and basis", 2 * order, 2 * order)
    }

    /// The Newton matrix at `point`, or with `Kind::Step` the circuit that solves its system.
    pub fn newton(
        kind: Kind,
        system: &NewtonSystem,
        point: &Point,
        options: &Options,
        eps: f64,
    ) -> Result<Self, ContractError> {
        let formula = match options.encoding {
            Encoding::Assembled => system.matrix().assembled(),
            _ => with_cheapest_leaves(system.matrix().clone(), options),
        };
        let contract = match kind {
            Kind::Step => Self::solve(kind, formula, system.rhs().clone(), options, eps)?,
            _ => Self::encoding(kind, formula, options, eps)?,
        };
        Ok(contract.with(|details| details.system = Some(describe(system, point))))
    }
}

/// All that is needed to rebuild M and r, and to turn a solution d into a step.
fn describe(system: &NewtonSystem, point: &Point) -> NewtonRecord {
    let dimension = system.rhs().len();
    let parts = |step: &Point| PointRecord {
        x: step.x.svec().as_slice().into(),
        y: step.y.as_slice().into(),
        s: step.s.svec().as_slice().into(),
    };
    let offset = system.direction(&Vector::zeros(dimension));
    let column = |index| {
        let unit = Vector::from_fn(dimension, |row, _| f64::from(row == index));
        parts(&system.direction(&unit).moved(-1.0, &offset))
    };
    let meaning = "The step for a solution d is offset + Σ d[j]·basis[j]. x and s are in svec order, \
                   for the problem as it is solved: after presolve, and with the embedding's last \
                   block. The step solves H_P(ΔX·S + X·ΔS) = target_gap·I − H_P(X·S + curvature).";
    NewtonRecord {
        meaning: meaning.into(),
        blocks: point.x.structure().shapes().into(),
        iterate: parts(point),
        target_gap: system.target_gap(),
        curvature: system.curvature().map(|matrix| rows_of(&matrix.to_dense())),
        rhs: system.rhs().as_slice().into(),
        offset: parts(&offset),
        basis: (0..dimension).map(column).collect(),
    }
}
