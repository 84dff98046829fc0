//! The command `qipm simulate`.

use std::path::PathBuf;

use qipm::job::simulate::{self, Precision, Request, SimulationMethod};
use qipm::{Circuit, Error};

use super::choice::choice;
use super::numbers;
use super::output::{Failure, Global, Outcome, print};

#[derive(clap::Args)]
pub(super) struct Args {
    /// An OpenQASM 2 or 3 file
    file: PathBuf,
    /// Sample this many runs. A file that measures nothing has all its qubits measured
    #[arg(long, value_parser = numbers::positive_whole::<u64>, allow_negative_numbers = true)]
    shots: Option<u64>,
    /// Write the amplitudes before the final measurements, qubit 0 lowest; a .csv file gets the
    /// non-zero ones, of any number of qubits
    #[arg(long, value_name = "F.npy")]
    state: Option<PathBuf>,
    /// How the state is held [default: chosen for the circuit]
    #[arg(long, value_parser = choice::<SimulationMethod>())]
    method: Option<SimulationMethod>,
    /// The floating-point type of a dense state
    #[arg(long, default_value = "double", value_parser = choice::<Precision>())]
    precision: Precision,
    /// Run the circuit on another program, such as "python3 engines/aer.py"
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["method", "precision"])]
    engine: Option<String>,
    /// Depolarise each qubit of each lowered gate with this probability
    #[arg(long, value_name = "P", default_value = "0", value_parser = numbers::finite, allow_hyphen_values = true)]
    gate_error: f64,
    /// Report the seconds that the simulation took, reading and writing apart
    #[arg(long)]
    timing: bool,
}

pub(super) fn run(args: Args, global: &Global) -> Outcome {
    let mut request = Request::new(Circuit::read(&args.file)?);
    request.shots = args.shots;
    request.state = args.state;
    request.method = args.method;
    request.precision = args.precision;
    request.engine = args.engine;
    request.gate_error = args.gate_error;
    request.timing = args.timing;
    request.seed = global.seed;
    let simulation = simulate::run(request, global).map_err(|error| match error {
        // This command exits with 2 when it cannot write the state.
        Error::Write(_) => Failure::bad_input(error),
        error => error.into(),
    })?;
    if global.json { print(global.json(simulation)) } else { print(&simulation.body) }
}
