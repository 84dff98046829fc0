//! The keywords that choose an algorithm, a function or a machine.

use std::path::PathBuf;

use pyo3::prelude::*;
use qipm::Error;
use qipm::algorithm::Algorithm;
use qipm::encoding::{Function, Parameters};
use qipm::physical::Hardware;

use crate::arrays::Array;
use crate::error::{InputError, OrRaise};
use crate::keywords::{Keywords, Value};

pub fn algorithm(keywords: &Keywords) -> PyResult<Algorithm> {
    let mut algorithm = compilation(keywords)?;
    keywords.set_choice("preset", &mut algorithm.preset)?;
    algorithm.method = keywords.choice("method")?;
    algorithm.direction = keywords.choice("direction")?;
    algorithm.steps = keywords.choice("steps")?;
    algorithm.readout = keywords.choice("readout")?;
    algorithm.encoding = keywords.choice("encoding")?;
    algorithm.solver = keywords.choice("solver")?;
    algorithm.tomography = keywords.choice("tomography")?;
    algorithm.without.extend(keywords.choices::<qipm::algorithm::Technique>("without")?);
    Ok(algorithm)
}

/// The options that only say how a circuit becomes gates.
pub fn compilation(keywords: &Keywords) -> PyResult<Algorithm> {
    let mut algorithm = Algorithm::default();
    algorithm.uncompute = keywords.choice("uncompute")?;
    algorithm.qram = keywords.choice("qram")?;
    algorithm.angles = keywords.choice("angles")?;
    algorithm.swap_bits = keywords.take("swap_bits")?;
    Ok(algorithm)
}

/// The polynomial or the named function, if one is given. Only a name takes parameters.
pub fn function(keywords: &Keywords) -> PyResult<Option<Function>> {
    if let Some(series) = keywords.take::<Array>("chebyshev")? {
        let coefficients = series.real_vector("chebyshev")?.as_slice().into();
        return Ok(Some(Function::Chebyshev { coefficients }));
    }
    let Some(name) = keywords.choice("function")? else { return Ok(None) };
    let mut parameters = Parameters::default();
    parameters.gap = keywords.take("gap")?;
    parameters.centre = keywords.take("centre")?.or(keywords.take("center")?);
    parameters.width = keywords.take("width")?;
    parameters.rate = keywords.take("rate")?;
    parameters.time = keywords.take("time")?;
    Function::named(name, parameters).map(Some).or_raise()
}

pub fn required_function(keywords: &Keywords) -> PyResult<Function> {
    function(keywords)?.ok_or_else(|| InputError::new_err("give `function` or `chebyshev`"))
}

/// A machine, and the name or the file that it was given by.
pub struct GivenHardware(pub Hardware, pub String);

impl Value for GivenHardware {
    /// A dict has the fields of a hardware file.
    fn read(name: &str, value: &Bound<PyAny>) -> PyResult<Self> {
        if let Some(text) = json_of_mapping(value)? {
            let hardware = Hardware::from_json(&text).or_raise()?;
            let name = hardware.name.clone();
            return Ok(Self(hardware, name));
        }
        let source = PathBuf::read(name, value)?;
        let hardware = Hardware::find(&source).map_err(Error::Read).or_raise()?;
        Ok(Self(hardware, source.display().to_string()))
    }
}

/// The JSON of a value, if it is a dict.
pub fn json_of_mapping(value: &Bound<PyAny>) -> PyResult<Option<String>> {
    let dump = || value.py().import("json")?.call_method1("dumps", (value,))?.extract();
    value.is_instance_of::<pyo3::types::PyDict>().then(dump).transpose()
}
