//! The flags that name a polynomial or a function, shared by `export`, `estimate` and `phases`.

use std::path::{Path, PathBuf};

use qipm::encoding::{Function, FunctionName, Parameters};
use qipm::problem::read_vector;

use super::choice::choice;
use super::numbers::finite;
use super::output::{Failure, Global, Outcome};

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Polynomial")]
pub(super) struct FunctionArgs {
    /// A vector file with the coefficients of the Chebyshev polynomials, from T₀ up
    #[arg(long, value_name = "COEFFICIENTS", conflicts_with_all = ["function", "gap", "centre", "width", "rate", "time"])]
    chebyshev: Option<PathBuf>,
    /// A function, whose polynomial has the degree that --eps needs
    #[arg(long, value_name = "NAME", value_parser = choice::<FunctionName>())]
    function: Option<FunctionName>,
    /// The gap of `sign` and `step` [default: that of the matrix]
    #[arg(long, requires = "function", allow_hyphen_values = true, value_parser = finite)]
    gap: Option<f64>,
    /// The centre of `step` and `gaussian` [default: 0]
    #[arg(long, alias = "center", requires = "function", allow_hyphen_values = true, value_parser = finite)]
    centre: Option<f64>,
    /// The width of `gaussian` [default: 1]
    #[arg(long, requires = "function", allow_hyphen_values = true, value_parser = finite)]
    width: Option<f64>,
    /// The rate of `exp` [default: 1]
    #[arg(long, requires = "function", allow_hyphen_values = true, value_parser = finite)]
    rate: Option<f64>,
    /// The time of `cos`, `sin` and `evolution` [default: 1]
    #[arg(long, allow_hyphen_values = true, value_parser = finite)]
    time: Option<f64>,
}

impl FunctionArgs {
    pub fn path(&self) -> Option<&Path> {
        self.chebyshev.as_deref()
    }

    /// The time, if it is given without a function that it would belong to.
    pub fn lone_time(&self) -> Option<f64> {
        self.time.filter(|_| self.function.is_none())
    }

    pub fn read(&self, global: &Global) -> Outcome<Option<Function>> {
        if let Some(path) = &self.chebyshev {
            let coefficients = global.read(read_vector(path))?.as_slice().into();
            return Ok(Some(Function::Chebyshev { coefficients }));
        }
        let mut parameters = Parameters::default();
        (parameters.gap, parameters.centre, parameters.width) = (self.gap, self.centre, self.width);
        (parameters.rate, parameters.time) = (self.rate, self.time);
        self.function
            .map(|name| Function::named(name, parameters))
            .transpose()
            .map_err(Failure::from)
    }
}
