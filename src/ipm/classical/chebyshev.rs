//! The paper's dequantised solver: d = q(MᵀM)·Mᵀr for a Chebyshev approximation q of 1/x.
//!
//! Like the quantum solver it must be told κ, and doubles a guess until the residual is accepted.

use serde_json::Value;

use super::degree::{highest_degree, too_ill_conditioned};
use crate::ipm::backend::{Backend, NewtonSolution, Prepared, Work};
use crate::ipm::backend_name::BackendName;
use crate::ipm::error::BackendError;
use crate::ipm::newton::{Equations, NewtonSystem};
use crate::linalg::Vector;
use crate::linalg::largest_singular_value;

/// Lanczos approaches ‖M‖ from below, and the polynomial grows fast beyond its interval.
const NORM_MARGIN: f64 = 1.1;

pub(crate) struct Chebyshev {
    /// The last guess at σ_max/σ_min that was accepted.
    kappa: f64,
}

impl Default for Chebyshev {
    fn default() -> Self {
        Self { kappa: 2.0 }
    }
}

impl Chebyshev {
    /// Solves the system, given an estimate from above of its matrix's `norm`.
    fn solve(
        &mut self,
        system: &NewtonSystem,
        mut norm: f64,
    ) -> Result<NewtonSolution, BackendError> {
        let (rhs, tolerance) = (system.rhs(), system.tolerance());
        if let Some(floor) = system.operator.sigma_min_floor() {
            self.kappa = norm / floor;
        }
        let mut rounds = 0;
        loop {
            // This is the least k with Tₖ(1 + 2/(κ² − 1)) ≥ 1/tolerance.
            let steps = (tolerance.recip().acosh() / (2.0 * self.kappa.recip().atanh())).ceil();
            if !(..highest_degree(system) as f64).contains(&(2.0 * steps)) {
                return Err(too_ill_conditioned(BackendName::Chebyshev, system));
            }
            let (d, residual) = iterate(system, norm / self.kappa, norm, steps as u64);
            rounds += 1;
            if system.accepts(&residual) {
                let work = Work {
                    backend: "chebyshev".into(),
                    kappa_guess: Some(self.kappa),
                    degree: Some((2 * steps as u64 - 1).into()),
                    rounds: Some(rounds),
                    ..Work::default()
                };
                return Ok(NewtonSolution::of(system, &d, work));
            }
            self.kappa *= 2.0;
            // Only a singular value above the interval can make the residual grow.
            if !(..=rhs.norm()).contains(&residual.norm()) {
                norm *= 2.0;
            }
        }
    }
}

impl Backend for Chebyshev {
    fn prepare<'a>(&'a mut self, equations: &'a Equations) -> Result<Prepared<'a>, BackendError> {
        let operator = equations.operator()?;
        let gram = |d: &Vector| operator.apply_transpose(&operator.apply(d));
        let norm = NORM_MARGIN * largest_singular_value(operator.dimension(), gram);
        Ok(Box::new(move |target| self.solve(&operator.system(target), norm)))
    }

    fn forget_guesses(&mut self) {
        *self = Self::default();
    }

    fn save(&self) -> Value {
        self.kappa.into()
    }

    fn restore(&mut self, saved: Value) -> Result<(), serde_json::Error> {
        self.kappa = serde_json::from_value(saved)?;
        Ok(())
    }
}

/// The Chebyshev iteration for singular values in [low, high]. Returns d and r − M·d.
fn iterate(system: &NewtonSystem, low: f64, high: f64, steps: u64) -> (Vector, Vector) {
    let (centre, radius) = ((high * high + low * low) / 2.0, (high * high - low * low) / 2.0);
    let mut residual = system.rhs().clone();
    let (mut d, mut change) = (Vector::zeros(residual.len()), Vector::zeros(residual.len()));
    // This is Tₖ₋₁ / Tₖ at centre / radius.
    let mut ratio = radius / centre;
    for step in 0..steps {
        let gradient = system.operator.apply_transpose(&residual);
        if step == 0 {
            change = gradient / centre;
        } else {
            let next = (2.0 * centre / radius - ratio).recip();
            change.axpy(2.0 * next / radius, &gradient, next * ratio);
            ratio = next;
        }
        d += &change;
        residual -= system.operator.apply(&change);
        system.operator.bill_flops(5.0 * d.len() as f64);
    }
    (d, residual)
}
