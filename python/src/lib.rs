//! The module `qipm._native`, which turns Python's arguments into the library's requests.
//!
//! Results cross as the JSON of their documents. The package around this module gives them
//! Python's habits, and `_native.pyi` has the types of all that is here.

mod algorithm;
mod arrays;
mod circuit;
mod encoding;
mod error;
mod estimate;
mod export;
mod files;
mod job;
mod keywords;
mod phases;
mod problem;
mod solve;
mod worker;

// Counting and reading make millions of small allocations, for which this is much the faster.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::arrays::{check_matrix_size, read_matrix, read_vector};
    #[pymodule_export]
    use super::circuit::{State, count, draw, netlist, report_count, simulate};
    #[pymodule_export]
    use super::encoding::{Compiled, Encoding, read_pauli_sum};
    #[pymodule_export]
    use super::estimate::{estimate, estimate_columns, estimate_csv, report_estimate};
    #[pymodule_export]
    use super::export::export;
    #[pymodule_export]
    use super::files::{check_manifest, check_outputs, report_format, write_files};
    #[pymodule_export]
    use super::phases::phases;
    #[pymodule_export]
    use super::problem::{Problem, generate};
    #[pymodule_export]
    use super::solve::{Solution, solve};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `qipm` command, and returns its exit code.
    #[pyfunction]
    fn command(arguments: Vec<OsString>) -> u8 {
        qipm::run_on(arguments)
    }
}
