//! Which emulation there is time for, judged by predicted work and never by the clock.

use serde::{Deserialize, Serialize};

use super::device::Device;
use super::emulation::{Emulation, simulable};
use super::plan::{self, Purpose, SolverPlan};
use crate::circuit::{Detail, Target, lower};
use crate::ipm::backend_name::BackendName;
use crate::ipm::error::Refusal;
use crate::ipm::options::{Encoding, Options, Steps};
use crate::limit::{Excess, beside};
use crate::qsp::KappaEff;
use crate::routines::formula::Formula;
use crate::routines::solver::SolverCircuit;
use crate::routines::state;
use crate::sim::Forecast;

/// What `auto` may spend on `gate`, and again on `block`, over a whole solve.
const AUTO_SECONDS: f64 = 30.0;
/// A named back end refuses an iteration that is predicted to take longer.
const MOST_SECONDS_AN_ITERATION: f64 = 1200.0;
/// `gate` leaves the reflection form only if it would otherwise spend longer on a solve.
const SECONDS_BEFORE_FALLBACK: f64 = 60.0;
/// The reflection form reaches about this κ even on the best-conditioned problems that we measured.
const LEAST_REFLECTION_KAPPA: f64 = 10.0;
/// The circuits that a typical iteration emulates.
const CIRCUITS_AN_ITERATION: f64 = 10.0;
/// Past this α/σ_min, a singular value decomposition in doubles misplaces the smallest values.
const LARGEST_BLOCK_KAPPA: f64 = 1e13;
/// The time of a singular value decomposition of order D, over D³.
const DECOMPOSITION_SECONDS: f64 = 5e-9;
/// The time to find phase factors, for each degree.
const PHASE_SECONDS: f64 = 1e-5;
/// The highest degree for which `gate` computes phase factors.
const MOST_GATE_DEGREE: u128 = 2_000_000;

/// What the `gate` back end runs of a solver's circuit.
#[derive(Clone, Copy)]
pub(super) struct Simulations {
    /// How many times it is simulated.
    pub count: f64,
    /// The gates that it is lowered to first, if any.
    pub lowering: Option<Target>,
}

impl Simulations {
    /// A perfect computer's shots are all drawn from one state.
    pub const ONE: Self = Self { count: 1.0, lowering: None };
}

/// Chooses how each circuit is emulated, and refuses those that would take too long.
#[derive(Serialize, Deserialize)]
pub(super) struct EmulationPolicy {
    /// The emulation that the user named, which is `None` for `auto`.
    named: Option<Emulation>,
    /// The predicted seconds that have been spent on `gate` and on `block`, where a choice hangs
    /// on them.
    spent: [f64; 2],
}

impl EmulationPolicy {
    pub fn new(named: Option<Emulation>) -> Self {
        Self { named, spent: [0.0; 2] }
    }

    /// Refuses, from its shape alone, a system that the named back end could not do at any κ.
    pub fn admit(
        &self,
        shape: &Formula,
        options: &Options,
        device: &dyn Device,
    ) -> Result<(), Refusal> {
        self.named.map_or(Ok(()), |named| least_seconds(named, shape, options, device).map(drop))
    }

    /// Refuses a circuit once `gate` has run for long, if the `fallback` matrix is much quicker.
    pub fn weigh_fallback(
        &mut self,
        fallback: &Formula,
        circuit: &SolverCircuit,
        matrix: &Formula,
        options: &Options,
        device: &dyn Device,
    ) -> Result<(), Refusal> {
        if self.named != Some(Emulation::Gate) {
            return Ok(());
        }
        let seconds =
            seconds(Emulation::Gate, (circuit, Simulations::ONE), matrix, options, device)?;
        let is_quicker = |other: f64| other * CIRCUITS_AN_ITERATION < seconds;
        if self.spent[0] + seconds > SECONDS_BEFORE_FALLBACK
            && least_seconds(Emulation::Gate, fallback, options, device).is_ok_and(is_quicker)
        {
            let need = format!("`gate` would need over {SECONDS_BEFORE_FALLBACK} s for this solve");
            return Err(Refusal::in_favour_of(BackendName::Model, need));
        }
        self.spent[0] += seconds;
        Ok(())
    }

    /// The emulation for one circuit. Within an iteration it never rises above `so_far`.
    pub fn choose(
        &mut self,
        so_far: Emulation,
        circuit: (&SolverCircuit, Simulations),
        matrix: &Formula,
        options: &Options,
        device: &dyn Device,
    ) -> Result<Emulation, Refusal> {
        if let Some(emulation) = self.named {
            return seconds(emulation, circuit, matrix, options, device).map(|_| emulation);
        }
        // No iteration may take what the next few need.
        let iterations = if options.steps == Steps::Long { 4.0 } else { 40.0 };
        for (emulation, spent) in
            [Emulation::Gate, Emulation::Block].into_iter().zip(&mut self.spent)
        {
            if emulation >= so_far
                && let Ok(seconds) = seconds(emulation, circuit, matrix, options, device)
                && *spent + seconds * CIRCUITS_AN_ITERATION * iterations <= AUTO_SECONDS
            {
                *spent += seconds;
                return Ok(emulation);
            }
        }
        Ok(Emulation::Model)
    }
}

/// The predicted time of a circuit that any solve with a matrix of this shape will need.
fn least_seconds(
    emulation: Emulation,
    shape: &Formula,
    options: &Options,
    device: &dyn Device,
) -> Result<f64, Refusal> {
    // A stored matrix has a Frobenius norm for its α, which makes α/σ_min at least √D.
    let is_stored =
        options.encoding == Encoding::Assembled || !matches!(shape, Formula::Mixture(_));
    let root = (shape.rows().dimension() as f64).sqrt();
    let kappa_eff = KappaEff::guessed(if is_stored { root } else { LEAST_REFLECTION_KAPPA });
    // With σ_min = 1, that ratio is ‖M‖_F, and it is the most that ‖x‖ can be.
    let (norm, precision) = (kappa_eff.get(), plan::refined_precision(options));
    let circuit = SolverPlan::new(Purpose::Readout, options, kappa_eff, norm, precision).solver;
    let assembled = (options.encoding == Encoding::Assembled).then(|| shape.assembled_shape(norm));
    seconds(
        emulation,
        (&circuit, Simulations::ONE),
        assembled.as_ref().unwrap_or(shape),
        options,
        device,
    )
}

/// The predicted time of one circuit, or why it is out of reach.
fn seconds(
    emulation: Emulation,
    (circuit, simulations): (&SolverCircuit, Simulations),
    matrix: &Formula,
    options: &Options,
    device: &dyn Device,
) -> Result<f64, Refusal> {
    let order = matrix.rows().dimension();
    let block_seconds = DECOMPOSITION_SECONDS * (order as f64).powi(3);
    let block_lacks = too_long(block_seconds)
        .map(|time| format!("a dense matrix of order {order} and {time}"))
        .or_else(|| too_ill_conditioned(circuit.kappa_eff));
    match (emulation, &block_lacks) {
        (Emulation::Gate, _) => {
            let degree = circuit.polynomial().degree();
            let forecast = forecast(circuit, simulations.lowering, matrix, options, device);
            let seconds = simulations.count * forecast.seconds + PHASE_SECONDS * degree as f64;
            // Only a limit that is passed is named.
            let qubits = forecast.qubits;
            let need = if let Some(time) = too_long(seconds) {
                format!("{qubits} qubits and, at degree {degree}, {time}")
            } else if degree > MOST_GATE_DEGREE {
                format!("a polynomial of degree {degree} (its limit is {MOST_GATE_DEGREE})")
            } else if let Err(cause) = forecast.check() {
                format!("too large a state: {cause}")
            } else {
                return Ok(seconds);
            };
            let instead = if block_lacks.is_none() && block_seconds < 0.1 {
                BackendName::Block
            } else {
                BackendName::Model
            };
            Err(Refusal::in_favour_of(instead, format!("`gate` would need {need}")))
        }
        (Emulation::Block, Some(need)) => {
            Err(Refusal::in_favour_of(BackendName::Model, format!("`block` would need {need}")))
        }
        (Emulation::Block, None) => Ok(block_seconds),
        (Emulation::Model, _) => Ok(0.0),
    }
}

/// The time of an iteration whose circuits each take `seconds`, if it is over the limit.
fn too_long(seconds: f64) -> Option<String> {
    let seconds = seconds * CIRCUITS_AN_ITERATION;
    (seconds > MOST_SECONDS_AN_ITERATION).then(|| {
        let Excess { amount, limit } = Excess::of_seconds(seconds, MOST_SECONDS_AN_ITERATION);
        format!("about {amount} for one iteration (its limit is {limit})")
    })
}

/// What `block` would have to do at this α/σ_min, if that is over its limit.
fn too_ill_conditioned(kappa_eff: KappaEff) -> Option<String> {
    (kappa_eff.get() > LARGEST_BLOCK_KAPPA).then(|| {
        let ratio = beside(kappa_eff.get(), LARGEST_BLOCK_KAPPA);
        format!(
            "to resolve an α/σ_min of {ratio} in doubles (its limit is {LARGEST_BLOCK_KAPPA:e})"
        )
    })
}

fn forecast(
    circuit: &SolverCircuit,
    lowering: Option<Target>,
    matrix: &Formula,
    options: &Options,
    device: &dyn Device,
) -> Forecast {
    let (how, error) =
        (simulable(options, Detail::Shape, lowering.is_some()), circuit.allowed_block_error());
    let rhs = state::encode::<f64>("rhs", &matrix.rows(), None, how.qram, error);
    let state = matrix.encode(how, error).and_then(|encoding| {
        circuit.before_amplification(&encoding, &rhs, &matrix.columns(), Detail::Shape)
    });
    let routine = state.expect("no phases are computed by shape").routine;
    device.forecast(&lowering.map_or(routine.clone(), |target| lower(&routine, target)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ipm::options::Preset;
    use crate::linalg::Matrix;
    use crate::routines::Space;
    use crate::routines::formula::Stored;
    use crate::sim::Simulator;

    #[test]
    fn a_refusal_names_only_the_limit_that_is_passed() {
        let options = Options::of(Preset::Best);
        let matrix =
            Stored::new("m", Space::Plain(2), Space::Plain(2), Matrix::identity(2, 2)).into();
        let need = |emulation, ratio| {
            let circuit =
                SolverPlan::new(Purpose::Readout, &options, KappaEff::given(ratio), ratio, 0.1)
                    .solver;
            seconds(
                emulation,
                (&circuit, Simulations::ONE),
                &matrix,
                &options,
                &Simulator::default(),
            )
            .unwrap_err()
            .need
        };
        let block = need(Emulation::Block, 1.001e13);
        assert!(block.contains("1.001e13") && !block.contains("minutes"), "{block}");
        let gate = need(Emulation::Gate, 7e5);
        assert!(gate.contains("its limit is 2000000") && !gate.contains("minutes"), "{gate}");
    }
}
