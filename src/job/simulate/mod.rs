//! Running a circuit on a state-vector simulator.
//!
//! ```
//! use qipm::Circuit;
//! use qipm::job::simulate;
//!
//! let bell = Circuit::from_qasm(r#"include "qelib1.inc"; qreg q[2]; h q[0]; cx q[0], q[1];"#)?;
//! let mut request = simulate::Request::new(bell);
//! request.shots = Some(1000);
//! let result = simulate::run(request, &())?;
//! assert!(result.counts.as_ref().unwrap().keys().eq(["00", "11"]));
//! assert!((result.state().unwrap().amplitude(0b11).re - 0.5f64.sqrt()).abs() < 1e-12);
//! # Ok::<(), qipm::Error>(())
//! ```

mod noisy;
mod request;
mod result;
mod state;

use std::collections::BTreeMap;
use std::time::Instant;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

pub use self::request::{Request, SimulateOptions};
pub use self::result::{Amplitude, Simulation};
pub use self::state::StateVector;
use super::{Job, Monitor, Progress};
use crate::cancellation::Cancellation;
use crate::circuit::{Op, Routine};
use crate::document::Document;
use crate::error::{Error, Remedy};
use crate::limit::beside;
use crate::qasm::{MAX_QUBITS, ParsedCircuit, ReadPurpose};
use crate::sim::{
    Engine, RunResult, ShotCounts, Shots, SimulationError, Simulator, SimulatorOptions, State,
    is_tiny,
};
pub use crate::sim::{Precision, SimulationMethod};

/// A simulation that is forecast to take more hours than this on one core is refused.
const MAX_HOURS: f64 = 24.0;
/// A circuit of more gates and calls than this is refused: it takes minutes however few its qubits.
const MAX_UNROLLED: f64 = 1e10;

/// The number of the largest amplitudes that a result lists.
const LISTED: usize = 16;
/// An amplitude below this size is rounding error, and is not listed.
const NEGLIGIBLE: f64 = 1e-12;

/// Runs the circuit from the zero state.
///
/// Shots that take the same outcomes at the measurements before the end share one simulation, and
/// the monitor hears of them as [`Progress::Parts`] when it ends.
pub fn run(request: Request, monitor: &dyn Monitor) -> Result<Document<Simulation>, Error> {
    let options = request.resolve()?;
    let Request { circuit, state: state_file, seed, .. } = &request;
    let mut job = Job::new(monitor);
    let cancellation = Cancellation(&|| monitor.is_cancelled());

    let parsed = circuit.parsed(ReadPurpose::Run)?;
    job.warn_all(&parsed.warnings);
    state_file.iter().try_for_each(|path| circuit.check_output(path))?;
    check_size(parsed).map_err(|error| circuit.name_in(error))?;
    let mut routine = parsed.routine.clone();
    if options.shots.is_some() && !measures(&routine) {
        let subject =
            options.file.as_ref().map_or("the circuit".into(), |file| format!("{file}: the file"));
        job.warn(format!("{subject} measures nothing, so all its qubits are measured at the end"));
        routine = routine.measuring_all();
    }
    job.proceed()?;

    let mut engine = options.engine.as_deref().map(Engine::start).transpose()?;
    let total = options.shots.unwrap_or(0);
    let progress = &|done| monitor.progress(Progress::Parts { name: "shots", done, total });
    let shots = Shots { count: total, cancellation, progress };
    let (start, rng) = (Instant::now(), &mut ChaCha8Rng::seed_from_u64(*seed));
    let sampled = match &mut engine {
        _ if options.gate_error > 0.0 => {
            noisy::sample(&routine, &options, engine.as_mut(), shots, rng)
        }
        Some(engine) => Ok((engine.sample(&routine, shots, rng)?, None)),
        None => sample(&routine, &options, shots, rng).map(|sampled| (sampled, None)),
    };
    let ((RunResult { state, qubits, gates, method, .. }, counts), faulty_shots) =
        sampled.map_err(|error| circuit.name_in(error))?;
    let seconds = options.timing.then(|| start.elapsed().as_secs_f64());

    let counts = options.shots.map(|_| keyed(&routine, counts, cancellation)).transpose()?;
    let lists_largest = options.shots.is_none() && state_file.is_none();
    let largest = lists_largest.then(|| largest(&state, cancellation)).transpose()?;
    let state = StateVector::new(state);
    state_file.iter().try_for_each(|path| state.write(path, cancellation))?;
    let state = Some(state);
    let simulation = Simulation {
        options,
        qubits,
        gates,
        method,
        seconds,
        counts,
        faulty_shots,
        largest,
        state,
    };
    Ok(job.finish(*seed, simulation))
}

fn check_size(circuit: &ParsedCircuit) -> Result<(), Error> {
    let qubits = circuit.routine.qubits();
    let cause = if qubits > MAX_QUBITS {
        format!("it has {qubits} qubits, and the limit is {MAX_QUBITS}")
    } else if circuit.unrolled > MAX_UNROLLED {
        let unrolled = beside(circuit.unrolled, MAX_UNROLLED);
        format!("it unrolls to {unrolled} gates and calls, and the limit is {MAX_UNROLLED:e}")
    } else {
        return Ok(());
    };
    Err(Error::refused(cause, [Remedy::Count]))
}

fn sample(
    routine: &Routine,
    options: &SimulateOptions,
    shots: Shots,
    rng: &mut ChaCha8Rng,
) -> Result<(RunResult, ShotCounts), Error> {
    simulator_for(routine, options, 1.0)?.sample(routine, shots, rng).map_err(failure)
}

/// Our own simulator, unless so many `runs` of `routine` would take it too long.
fn simulator_for(
    routine: &Routine,
    options: &SimulateOptions,
    runs: f64,
) -> Result<Simulator, Error> {
    let SimulateOptions { method, precision, .. } = *options;
    let simulator = Simulator::new(SimulatorOptions { method, precision });
    if runs <= 1.0 && is_tiny(routine) {
        return Ok(simulator);
    }
    let forecast = simulator.forecast(routine);
    // A state that may not fit may yet stay sparse. The simulator soon finds out.
    let hours = forecast.check().map_or(0.0, |()| runs * forecast.seconds / 3600.0);
    if hours > MAX_HOURS {
        let hours = beside(hours, MAX_HOURS);
        let cause =
            format!("simulating it would take about {hours} hours, and the limit is {MAX_HOURS}");
        return Err(Error::refused(cause, [Remedy::Count]));
    }
    Ok(simulator)
}

fn failure(error: SimulationError) -> Error {
    match error {
        SimulationError::Cancelled(_) => Error::Cancelled,
        error => Error::out_of_reach(error),
    }
}

/// Whether the circuit measures. A definition cannot, so only the main body is looked at.
fn measures(routine: &Routine) -> bool {
    let mut found = false;
    Op::walk(routine.ops(), &mut |op| found |= matches!(op, Op::Measure(..)));
    found
}

/// The counts under Qiskit's keys: the last register first, and in each the highest bit first.
fn keyed(
    routine: &Routine,
    counts: ShotCounts,
    cancellation: Cancellation,
) -> Result<BTreeMap<String, u64>, Error> {
    let entry = |(bits, count): (Vec<bool>, u64)| {
        cancellation.check()?;
        let registers = routine.bits().iter().rev().map(|named| named.register);
        let words = registers.map(|register| binary(&bits[register.start..][..register.len]));
        Ok((words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "), count))
    };
    counts.into_iter().map(entry).collect()
}

fn largest(state: &State, cancellation: Cancellation) -> Result<Vec<Amplitude>, Error> {
    let largest = state.largest(LISTED, cancellation)?.into_iter();
    let listed = largest.filter(|(_, value)| value.norm() > NEGLIGIBLE).map(|(qubits, value)| {
        Amplitude { basis_state: binary(&qubits), real: value.re, imaginary: value.im }
    });
    Ok(listed.collect())
}

fn binary(bits: &[bool]) -> String {
    bits.iter().rev().map(|&bit| if bit { '1' } else { '0' }).collect()
}
