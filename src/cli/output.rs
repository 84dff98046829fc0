//! What every command shares: global flags, standard output and exit codes.

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use qipm::job::Monitor;
use qipm::{Document, Error, Remedy, files};
use serde::Serialize;

use super::numbers;

const MAX_THREADS: usize = 1024;

#[derive(clap::Args)]
#[command(next_help_heading = "Every command")]
pub(super) struct Global {
    /// Print one JSON object and nothing else
    #[arg(long, global = true, display_order = 900)]
    pub json: bool,
    /// Seed of the random generator; the same seed gives the same output
    #[arg(long, global = true, display_order = 901, default_value = "0", value_parser = numbers::whole::<u64>)]
    pub seed: u64,
    /// Threads to use [default: all cores]
    #[arg(long, global = true, display_order = 902, value_parser = numbers::positive_whole::<usize>)]
    pub threads: Option<usize>,
    /// The words of the command line.
    #[arg(skip)]
    pub arguments: Vec<OsString>,
    /// The warnings so far, which every later document lists.
    #[arg(skip)]
    warnings: Mutex<Vec<String>>,
}

impl Global {
    pub fn start_threads(&self) -> Outcome {
        let Some(threads) = self.threads else {
            return Ok(());
        };
        if threads > MAX_THREADS {
            return Err(Failure::bad_input(format!("--threads is limited to {MAX_THREADS}")));
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        pool.build_global().map_err(Failure::not_reached)
    }

    /// Prints a warning on standard error, and keeps it for the documents.
    pub fn warn(&self, warning: impl Display) {
        note(format_args!("warning: {warning}"));
        self.warnings().push(warning.to_string());
    }

    /// What a reader has read, once its warnings are given.
    pub fn read<T>(&self, read: Result<(T, Vec<String>), Error>) -> Outcome<T> {
        let (content, warnings) = read?;
        warnings.iter().for_each(|warning| self.warn(warning));
        Ok(content)
    }

    /// A job's result as JSON, with the seed that was given and every warning of the command.
    pub fn json<T: Serialize>(&self, mut result: Document<T>) -> String {
        (result.seed, result.warnings) = (self.seed, self.warnings().clone());
        result.to_json()
    }

    /// This command as it could be typed into a shell, for a report to quote.
    pub fn command_line(&self) -> String {
        let is_plain = |letter: char| letter.is_alphanumeric() || "+,-./:=_".contains(letter);
        let quoted = self.arguments.iter().skip(1).map(|word| match word.to_string_lossy() {
            word if !word.is_empty() && word.chars().all(is_plain) => format!(" {word}"),
            word => format!(" '{}'", word.replace('\'', r"'\''")),
        });
        std::iter::once("qipm".into()).chain(quoted).collect()
    }

    fn warnings(&self) -> MutexGuard<'_, Vec<String>> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Monitor for Global {
    fn warning(&self, warning: &str) {
        self.warn(warning);
    }
}

pub(super) type Outcome<T = ()> = Result<T, Failure>;

/// Why a command ends with a non-zero exit code.
pub(super) struct Failure {
    code: u8,
    message: String,
}

impl Failure {
    /// A failure with exit code 1: the command ran, but did not reach the answer.
    pub fn not_reached(cause: impl Display) -> Self {
        Self { code: 1, message: cause.to_string() }
    }

    /// A failure with exit code 2: bad input or usage.
    pub fn bad_input(cause: impl Display) -> Self {
        Self { code: 2, message: cause.to_string() }
    }

    /// Succeeds if all of `outcomes` did, and otherwise reports every failure, in order.
    pub fn all(outcomes: impl IntoIterator<Item = Outcome>) -> Outcome {
        let join = |first: Self, next: Self| Self {
            code: first.code.max(next.code),
            message: format!("{}\nerror: {}", first.message, next.message),
        };
        outcomes.into_iter().filter_map(Result::err).reduce(join).map_or(Ok(()), Err)
    }

    /// A library error, with the name of the input before its cause unless it names an option.
    pub fn about(input: impl Display, error: Error) -> Self {
        let names_option =
            matches!(error, Error::InvalidOption { .. } | Error::MisplacedOption { .. });
        let Self { code, message } = error.into();
        Self { code, message: if names_option { message } else { format!("{input}: {message}") } }
    }

    /// Prints the message, and returns the exit code.
    pub fn report(self) -> u8 {
        note(format_args!("error: {}", self.message));
        self.code
    }
}

/// The library names options by their fields, and the command by their flags.
impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::InvalidOption { option, cause, .. } => {
                Self::bad_input(format!("{} {cause}", flag(option)))
            }
            Error::MisplacedOption { option, owner, value, .. } => {
                Self::bad_input(format!("{} belongs to `{} {value}`", flag(option), flag(owner)))
            }
            Error::Refused { cause, remedies, .. } => {
                Self::bad_input(format!("{cause}; {}", Remedy::any_of(&remedies, in_flags)))
            }
            Error::Write(_) | Error::Failed(_) | Error::Cancelled => Self::not_reached(error),
            _ => Self::bad_input(error),
        }
    }
}

fn flag(option: &str) -> String {
    format!("--{}", option.replace('_', "-"))
}

/// A remedy as the user of the command would carry it out.
pub(super) fn in_flags(remedy: &Remedy) -> String {
    match remedy {
        Remedy::Backend(backend) => format!("use `--backend {backend}`"),
        Remedy::ExactNt => "use `--backend exact --direction nt`".into(),
        Remedy::LargerEps => "raise --eps".into(),
        Remedy::QramOfGates => "choose another --qram".into(),
        Remedy::EstimateRoutine => "count the circuit with `qipm estimate --routine`".into(),
        Remedy::Count => "`qipm count` costs it without running it".into(),
        other => other.to_string(),
    }
}

/// Writes to standard output. A reader that has left (`qipm … | head`) is no fault.
pub(super) fn print(text: impl Display) -> Outcome {
    let mut stdout = io::stdout().lock();
    match write!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::not_reached(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints what was written to `output`. If that is standard output, the summary goes to standard
/// error, so that a pipe gets the file alone.
pub(super) fn print_summary(output: &Path, summary: impl Display) -> Outcome {
    if !files::is_standard_output(output) {
        return print(summary);
    }
    note(summary.to_string().trim_end());
    Ok(())
}

/// Writes a line to standard error.
pub(super) fn note(text: impl Display) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(io::stderr(), "{text}");
}
