//! The jobs that take a whole circuit, and its gates as data.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict};
use qipm::job::count::{self as counting, CircuitCount};
use qipm::job::simulate::{self as simulating, StateVector};
use qipm::netlist::{Action, Operation};
use qipm::physical::{DEFAULT_ERROR_BUDGET, Hardware};
use qipm::report::{self, Diagram, Report, View};
use qipm::{Circuit, Document, Error};

use crate::algorithm::GivenHardware;
use crate::arrays::complex_bytes;
use crate::error::{ComputationError, OrRaise};
use crate::files::format_named;
use crate::job::Call;
use crate::keywords::Keywords;
use crate::worker::compute;

/// OpenQASM that is still to be read.
enum Program {
    Text(String),
    File(PathBuf),
}

impl Program {
    fn take(keywords: &Keywords) -> PyResult<Self> {
        match keywords.take("text")? {
            Some(text) => Ok(Self::Text(text)),
            None => keywords.require("circuit").map(Self::File),
        }
    }

    fn read(self, read_file: fn(PathBuf) -> Result<Circuit, Error>) -> Result<Circuit, Error> {
        match self {
            Self::Text(text) => Circuit::from_qasm(text),
            Self::File(path) => read_file(path),
        }
    }
}

#[pyfunction]
pub fn count<'py>(keywords: &Bound<'py, PyDict>, observer: &Bound<'py, PyAny>) -> PyResult<String> {
    let call = Call::new(keywords, observer)?;
    let keywords = &call.keywords;
    let program = Program::take(keywords)?;
    let usual = || GivenHardware(Hardware::default(), Hardware::DEFAULT_NAME.into());
    let GivenHardware(hardware, source) = keywords.take("hardware")?.unwrap_or_else(usual);
    let error_budget = keywords.take("error_budget")?.unwrap_or(DEFAULT_ERROR_BUDGET);
    let synthesis_error = keywords.take("synthesis_error")?;
    call.run("count()", move |relay, envelope| {
        let mut request = counting::Request::new(program.read(Circuit::read_for_counting)?);
        (request.hardware, request.error_budget) = (hardware, error_budget);
        request.synthesis_error = synthesis_error;
        let mut count = counting::run(request, relay)?;
        count.body.options.hardware = source;
        Ok(envelope.json(count))
    })
}

#[pyfunction]
pub fn report_count(py: Python, json: String, format: &str) -> PyResult<String> {
    let format = format_named(format)?;
    compute(py, move || {
        Ok(Report::of_count(&Document::<CircuitCount>::from_json(&json)?.body).render(format))
    })
}

#[pyclass(frozen, module = "qipm._native")]
pub struct State(StateVector);

#[pymethods]
impl State {
    fn amplitudes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyByteArray>> {
        complex_bytes(py, self.0.amplitudes().or_raise()?)
    }

    fn amplitude(&self, basis_state: u128) -> (f64, f64) {
        let amplitude = self.0.amplitude(basis_state);
        (amplitude.re, amplitude.im)
    }
}

/// Returns the document, its text, and the state.
#[pyfunction]
pub fn simulate<'py>(
    keywords: &Bound<'py, PyDict>,
    observer: &Bound<'py, PyAny>,
) -> PyResult<(String, String, State)> {
    let call = Call::new(keywords, observer)?;
    let keywords = &call.keywords;
    let program = Program::take(keywords)?;
    let (shots, state) = (keywords.take("shots")?, keywords.take("state")?);
    let (method, precision) = (keywords.choice("method")?, keywords.choice("precision")?);
    let (engine, timing) = (keywords.take("engine")?, keywords.take("timing")?);
    let gate_error = keywords.take("gate_error")?;
    call.run("simulate()", move |relay, envelope| {
        let mut request = simulating::Request::new(program.read(Circuit::read)?);
        (request.shots, request.state, request.method) = (shots, state, method);
        request.gate_error = gate_error.unwrap_or(request.gate_error);
        request.precision = precision.unwrap_or(request.precision);
        (request.engine, request.timing, request.seed) =
            (engine, timing == Some(true), envelope.seed);
        let simulation = simulating::run(request, relay)?;
        let state = State(simulation.state().expect("a run keeps its state").clone());
        let text = simulation.to_string();
        Ok((envelope.json(simulation), text, state))
    })
}

fn view(keywords: &Keywords) -> PyResult<View> {
    let mut view = View::default();
    keywords.set("depth", &mut view.depth)?;
    keywords.set("width", &mut view.width)?;
    keywords.set("limit", &mut view.limit)?;
    Ok(view)
}

/// Returns the document, and the picture as text and as SVG.
#[pyfunction]
pub fn draw<'py>(
    keywords: &Bound<'py, PyDict>,
    observer: &Bound<'py, PyAny>,
) -> PyResult<(String, String, String)> {
    let call = Call::new(keywords, observer)?;
    let keywords = &call.keywords;
    let (program, view, output) =
        (Program::take(keywords)?, view(keywords)?, keywords.take("output")?);
    call.run("draw()", move |relay, envelope| {
        let circuit = program.read(Circuit::read)?;
        let mut request = report::draw::Request::new(circuit.clone());
        (request.view, request.output) = (view, output);
        let (drawing, diagram) =
            (report::draw::run(request, relay)?, Diagram::new(&circuit, view)?);
        Ok((envelope.json(drawing), diagram.text(), diagram.svg()))
    })
}

/// The kind of an operation, its angles, its indices, its qubits and its condition.
type PackedOperation = (&'static str, Vec<f64>, Vec<usize>, Vec<u32>, Option<(usize, u128)>);
type Registers = Vec<(String, usize)>;
type PackedDefinition = (String, usize, Vec<PackedOperation>);

fn packed(body: Vec<Operation>) -> PyResult<Vec<PackedOperation>> {
    let operations = body.into_iter().map(|Operation { action, qubits, condition, .. }| {
        let (name, angles, indices) = match action {
            Action::Gate(name, angles) => (name, angles, vec![]),
            Action::Call(definition) => ("call", vec![], vec![definition]),
            Action::Measure(register, bit) => ("measure", vec![], vec![register, bit]),
            Action::Reset => ("reset", vec![], vec![]),
            other => return Err(ComputationError::new_err(format!("cannot convert {other:?}"))),
        };
        Ok((name, angles, indices, qubits, condition))
    });
    operations.collect()
}

/// Returns the quantum and the classical registers, the definitions, and the body.
#[pyfunction]
pub fn netlist(
    py: Python,
    text: String,
) -> PyResult<(Registers, Registers, Vec<PackedDefinition>, Vec<PackedOperation>)> {
    let netlist = compute(py, || Circuit::from_qasm(text)?.netlist())?;
    let definitions = netlist.definitions.into_iter();
    let definitions = definitions.map(|it| Ok((it.name, it.qubits, packed(it.body)?)));
    let definitions = definitions.collect::<PyResult<_>>()?;
    Ok((netlist.registers, netlist.bit_registers, definitions, packed(netlist.body)?))
}
