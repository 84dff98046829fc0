//! The seam between the interior-point method and whatever solves its Newton systems.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::error::{BackendError, Refusal};
use super::newton::{Equations, Measurements, NewtonContext, NewtonSystem, StepTarget};
use super::quantum::bill::Bill;
use crate::cost::{Cost, Count};
use crate::linalg::Vector;
use crate::sdp::Point;

/// A solver of Newton systems.
pub(crate) trait Backend {
    /// Refuses, from its sizes alone and before any work, a problem that is out of reach.
    fn admit(&self, newton: &NewtonContext) -> Result<(), Refusal> {
        newton.require_room()
    }

    /// Does, and bills, the work that depends on the iterate alone.
    ///
    /// Most back ends form `equations.operator()` here. For each target they then find a d that
    /// solves `operator.system(target)`, and return [`NewtonSolution::of`] it.
    fn prepare<'a>(&'a mut self, equations: &'a Equations) -> Result<Prepared<'a>, BackendError>;

    /// Drops what earlier systems suggested about the next, which belongs to another problem.
    fn forget_guesses(&mut self) {}

    /// Returns all that later answers depend on, the random generator included.
    fn save(&self) -> Value {
        Value::Null
    }

    /// Goes on from what [`Self::save`] gave.
    fn restore(&mut self, _saved: Value) -> Result<(), serde_json::Error> {
        Ok(())
    }
}

/// A back end that is prepared for one iterate. Each call solves that iterate's Newton equations
/// for one target.
pub(crate) type Prepared<'a> =
    Box<dyn FnMut(&StepTarget) -> Result<NewtonSolution, BackendError> + 'a>;

/// A search direction, and how it was found.
pub(crate) struct NewtonSolution {
    pub(super) direction: Point,
    /// What was measured of the system, if a Newton matrix was formed.
    pub(super) matrix: Option<Measurements>,
    pub(super) work: Work,
    /// Why the back end gave the system up after spending `work`, if it did. No step is then taken.
    pub(super) abandonment: Option<BackendError>,
}

impl NewtonSolution {
    /// Accepts `d` as the solution of `system`.
    pub fn of(system: &NewtonSystem, d: &Vector, work: Work) -> Self {
        let (matrix, direction) = (Some(system.measure(d)), system.direction(d));
        Self { matrix, direction, work, abandonment: None }
    }
}

/// What a back end did for one Newton system. What does not apply to it is `None`.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Work {
    /// The back end that answered, which `auto` chooses anew at each iteration.
    pub backend: String,
    /// The normalisation of the block-encoding.
    pub alpha: Option<f64>,
    /// The last guess of the search for the condition number.
    pub kappa_guess: Option<f64>,
    /// The highest degree of a polynomial in the Newton matrix.
    pub degree: Option<Count>,
    /// The precision of a read-out.
    pub xi: Option<f64>,
    /// The number of solves of the system or of a correction, failed ones included.
    pub rounds: Option<u32>,
    /// What a quantum computer would spend. The driver fills in `classical_flops`.
    pub cost: Option<Cost>,
    /// The circuits that `cost` was counted from.
    pub bill: Option<Bill>,
    pub simulated: Simulated,
}

/// What the simulator really ran.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Simulated {
    /// The gates that were simulated.
    pub gates: Count,
    /// The qubits of the widest circuit that was simulated.
    pub qubits: u32,
    /// Each stand-in that took the place of a circuit, or of a part of one.
    pub substitutions: BTreeSet<String>,
}

impl Simulated {
    pub(crate) fn add(&mut self, other: &Self) {
        self.gates += &other.gates;
        self.qubits = self.qubits.max(other.qubits);
        self.substitutions.extend(other.substitutions.iter().cloned());
    }
}
