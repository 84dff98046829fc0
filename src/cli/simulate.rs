//! `qipm simulate`.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::time::Instant;

use npyz::WriterBuilder;
use num_complex::Complex64;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde::Serialize;

use super::numbers;
use super::output::{Failure, Global, Outcome, print};
use crate::circuit::{Op, Routine};
use crate::cli::choice::choice;
use crate::files::{FileError, StagedFile};
use crate::limit::beside;
use crate::qasm::{self, Purpose};
use crate::sim::{self, Counts, Engine, Method, Precision, Simulator, State};

/// A simulation that is forecast to take longer on one core is refused.
const MAX_HOURS: f64 = 24.0;
/// So is a longer circuit, which takes minutes however few its qubits.
const MAX_UNROLLED: f64 = 1e10;
const ADVICE: &str = "`qipm count` costs it without running it";

/// How many of the largest amplitudes are listed, and the size below which one is rounding error.
const LISTED: usize = 16;
const NEGLIGIBLE: f64 = 1e-12;

#[derive(clap::Args, Serialize)]
pub(super) struct Args {
    /// An OpenQASM 2 file
    file: PathBuf,
    /// Sample this many runs. A file that measures nothing has all its qubits measured
    #[arg(long, value_parser = numbers::positive_whole::<u64>, allow_negative_numbers = true)]
    shots: Option<u64>,
    /// Write the amplitudes before the final measurements, qubit 0 lowest
    #[arg(long, value_name = "F.npy")]
    state: Option<PathBuf>,
    /// How the state is held [default: chosen for the circuit]
    #[arg(long, value_parser = choice::<Method>())]
    method: Option<Method>,
    /// The floating-point type of a dense state
    #[arg(long, default_value = "double", value_parser = choice::<Precision>())]
    precision: Precision,
    /// Run the circuit on another program, such as "python3 engines/aer.py"
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["method", "precision"])]
    engine: Option<String>,
    /// Report the seconds that the simulation took, reading and writing apart
    #[arg(long)]
    timing: bool,
}

#[derive(Serialize)]
struct Simulation {
    options: Args,
    qubits: u128,
    /// Those that ran, over all the histories of measurements that shots took.
    gates: u128,
    method: Method,
    seconds: Option<f64>,
    counts: Option<BTreeMap<String, u64>>,
    /// The most probable basis states, if neither shots nor the state were asked for.
    largest: Option<Vec<Amplitude>>,
}

#[derive(Serialize)]
struct Amplitude {
    /// Qubit 0 last.
    basis_state: String,
    real: f64,
    imaginary: f64,
}

pub(super) fn run(args: Args, global: &Global) -> Outcome {
    let source = qasm::read(&args.file, Purpose::Run).map_err(Failure::bad_input)?;
    source.warnings.iter().for_each(|warning| global.warn(warning));
    source.check_output(args.state.as_deref()).map_err(Failure::bad_input)?;
    if source.unrolled > MAX_UNROLLED {
        let cause = format!(
            "it unrolls to {} gates and calls, and the limit is {MAX_UNROLLED:e}; {ADVICE}",
            beside(source.unrolled, MAX_UNROLLED)
        );
        return Err(Failure::bad_input(FileError::new(&args.file, cause)));
    }
    let mut routine = source.routine;
    if args.shots.is_some() && !measures(&routine) {
        global.warn(format_args!(
            "{}: the file measures nothing, so all its qubits are measured at the end",
            args.file.display()
        ));
        routine = measuring_all(&routine);
    }

    let mut engine = args.engine.as_deref().map(Engine::start).transpose()?;
    let (shots, mut rng) = (args.shots.unwrap_or(0), ChaCha8Rng::seed_from_u64(global.seed));
    let start = Instant::now();
    let (outcome, counts) = match &mut engine {
        Some(engine) => engine.sample(&routine, shots, &mut rng)?,
        None => sample(&args, &routine, shots, &mut rng).map_err(Failure::bad_input)?,
    };
    let seconds = args.timing.then(|| start.elapsed().as_secs_f64());

    let sim::Outcome { state, qubits, gates, method, .. } = outcome;
    if let Some(path) = &args.state {
        write_state(&state, path).map_err(Failure::bad_input)?;
    }
    let keyed = counts.iter().map(|(bits, count)| (key(&routine, bits), *count));
    let counts = args.shots.map(|_| keyed.collect());
    let largest = (args.shots.is_none() && args.state.is_none()).then(|| largest(&state));
    let simulation = Simulation { options: args, qubits, gates, method, seconds, counts, largest };
    if global.json { print(global.document(&simulation)) } else { print(&simulation) }
}

fn sample(
    args: &Args,
    routine: &Routine,
    shots: u64,
    rng: &mut ChaCha8Rng,
) -> Result<(sim::Outcome, Counts), FileError> {
    let options = sim::Options { method: args.method, precision: args.precision };
    let mut simulator = Simulator::new(options);
    let forecast = simulator.forecast(routine);
    // A state that may not fit may yet stay sparse. The simulator soon finds out.
    let hours = forecast.check().map_or(0.0, |()| forecast.seconds / 3600.0);
    if hours > MAX_HOURS {
        let cause = format!(
            "simulating it would take about {} hours, and the limit is {MAX_HOURS}; {ADVICE}",
            beside(hours, MAX_HOURS)
        );
        return Err(FileError::new(&args.file, cause));
    }
    simulator.sample(routine, shots, rng).map_err(|error| FileError::new(&args.file, error))
}

fn largest(state: &State) -> Vec<Amplitude> {
    let listed = state.largest(LISTED).into_iter().filter(|(_, value)| value.norm() > NEGLIGIBLE);
    let describe = |(qubits, value): (Vec<bool>, Complex64)| Amplitude {
        basis_state: binary(&qubits),
        real: value.re,
        imaginary: value.im,
    };
    listed.map(describe).collect()
}

/// A definition cannot measure, so only the main body needs looking at.
fn measures(routine: &Routine) -> bool {
    let mut found = false;
    Op::walk(routine.ops(), &mut |op| found |= matches!(op, Op::Measure(..)));
    found
}

fn measuring_all(routine: &Routine) -> Routine {
    Routine::build(routine.name(), |c| {
        let qubits = c.register("q", routine.width());
        let bits = c.bits("c", routine.width() as usize);
        c.call(routine, qubits);
        qubits.iter().enumerate().for_each(|(index, qubit)| c.measure(qubit, bits.at(index)));
    })
}

/// As Qiskit writes an outcome: the last register first, and in each the highest bit first.
fn key(routine: &Routine, bits: &[bool]) -> String {
    let registers = routine.bits().iter().rev().map(|named| named.register);
    let words = registers.map(|register| binary(&bits[register.start..][..register.len]));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

fn binary(bits: &[bool]) -> String {
    bits.iter().rev().map(|&bit| if bit { '1' } else { '0' }).collect()
}

fn write_state(state: &State, path: &Path) -> Result<(), FileError> {
    let amplitudes = state.amplitudes().map_err(|error| FileError::new(path, error))?;
    let mut file = StagedFile::create(path)?;
    let options = npyz::WriteOptions::new().default_dtype().shape(&[amplitudes.len() as u64]);
    let written = options.writer(&mut file).begin_nd().and_then(|mut array| {
        array.extend(amplitudes)?;
        array.finish()
    });
    written.map_err(|error| file.failure(&error))?;
    StagedFile::commit([file])
}

impl Display for Simulation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} qubits, {} gates run", self.qubits, self.gates)?;
        if let Some(seconds) = self.seconds {
            write!(out, " in {seconds:.3} s")?;
        }
        writeln!(out)?;
        for (outcome, count) in self.counts.iter().flatten() {
            writeln!(out, "{outcome}  {count}")?;
        }
        if let Some(largest) = &self.largest {
            writeln!(out, "The likeliest states (qubit 0 last), probabilities and amplitudes:")?;
            for Amplitude { basis_state, real, imaginary } in largest {
                let probability = real * real + imaginary * imaginary;
                writeln!(out, "{basis_state}  {probability:.6}  {real:+.6}{imaginary:+.6}i")?;
            }
        }
        Ok(())
    }
}
