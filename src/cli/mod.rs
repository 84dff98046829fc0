//! The command line: arguments, progress and exit codes.

mod algorithm;
mod choice;
mod count;
mod draw;
mod estimate;
mod export;
mod function;
mod generate;
mod manual;
mod numbers;
mod operands;
mod output;
mod phases;
mod progress;
mod signals;
mod simulate;
mod solve;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use output::{Failure, Global, Outcome};

/// A quantum-circuit compiler and resource estimator for semidefinite optimisation.
#[derive(Parser)]
#[command(name = "qipm", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: Global,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a semidefinite or linear program, and count what a quantum computer would spend
    Solve(solve::Args),
    /// Estimate the resources for given sizes, a problem, one circuit or given logical counts
    Estimate(Box<estimate::Args>),
    /// Write a circuit as OpenQASM, with a manifest that says what it does
    Export(export::Args),
    /// Run an OpenQASM 2 or 3 file
    Simulate(simulate::Args),
    /// Count the gates and resources of an OpenQASM 2 or 3 file
    Count(count::Args),
    /// Draw an OpenQASM 2 or 3 file, as text or SVG
    Draw(draw::Args),
    /// Compute the phase factors of QSVT, for an inverse, a polynomial or a function
    Phases(phases::Args),
    /// Write a test problem in sparse SDPA format, or a portfolio in CBF
    Generate(generate::Args),
    /// Print a script that completes qipm's commands and flags in a shell
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
    /// Print the manual page: `qipm man | man -l -`
    Man,
}

/// Runs the `qipm` command on this process's arguments, and returns its exit code.
pub fn run() -> ExitCode {
    run_on(std::env::args_os().collect()).into()
}

/// Runs the command on these `arguments`, of which the first is the program's name. It takes over
/// the signals of the process, which must have no other thread.
pub fn run_on(arguments: Vec<OsString>) -> u8 {
    let Cli { command, mut global } = Cli::parse_from(&arguments);
    global.arguments = arguments;
    if let Err(error) = signals::watch() {
        global.warn(format_args!("a signal will end qipm at once, with no checkpoint: {error}"));
    }
    let outcome = global.start_threads().and_then(|()| dispatch(command, &global));
    outcome.map_or_else(Failure::report, |()| 0)
}

fn dispatch(command: Command, global: &Global) -> Outcome {
    match command {
        Command::Solve(args) => solve::run(args, global),
        Command::Estimate(args) => estimate::run(*args, global),
        Command::Export(args) => export::run(args, global),
        Command::Simulate(args) => simulate::run(args, global),
        Command::Count(args) => count::run(args, global),
        Command::Draw(args) => draw::run(args, global),
        Command::Phases(args) => phases::run(args, global),
        Command::Generate(args) => generate::run(args, global),
        Command::Completions { shell } => manual::completions(shell, Cli::command()),
        Command::Man => manual::man(Cli::command()),
    }
}
