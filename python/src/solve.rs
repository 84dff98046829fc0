//! The job `solve`, and what its solution holds.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict};
use qipm::algorithm::AngleBits;
use qipm::job::solve::{self as solving, Checkpoint, DEFAULT_EPS, Request};
use qipm::problem::{BlockDiagonal, ConeKind, Start};
use qipm::report::{Format, Report};
use qipm::{Backend, Document, Error, Problem};

use crate::algorithm::algorithm;
use crate::arrays::real_bytes;
use crate::error::OrRaise;
use crate::files::format_named;
use crate::job::{Call, Envelope};
use crate::keywords::Value;
use crate::problem::{Blocks, symmetric};
use crate::worker::compute;

/// After Ctrl-C, a solve has this long to end its iteration and hand back its best point.
const GRACE: Duration = Duration::from_secs(1);

#[pyclass(frozen, module = "qipm._native")]
pub struct Solution {
    problem: Arc<Problem>,
    solution: Arc<qipm::Solution>,
    envelope: Envelope,
}

impl Value for AngleBits {
    fn read(name: &str, value: &Bound<PyAny>) -> PyResult<Self> {
        match value.extract::<String>().as_deref() {
            Ok("budgeted") => Ok(Self::Budgeted),
            _ => u8::read(name, value).map(Self::Fixed),
        }
    }
}

enum GivenStart {
    File(PathBuf),
    Point((Blocks, Vec<f64>, Blocks)),
}

impl Value for GivenStart {
    fn read(name: &str, value: &Bound<PyAny>) -> PyResult<Self> {
        value.extract().map(Self::Point).or_else(|_| PathBuf::read(name, value).map(Self::File))
    }
}

impl GivenStart {
    fn of(self, problem: &Problem) -> Result<Start, Error> {
        match self {
            Self::File(path) => Start::open(problem, path),
            Self::Point((x, y, s)) => Start::new(problem, symmetric(x), &y, symmetric(s)),
        }
    }
}

/// If an exception stops the solve, the observer is handed what it had reached. With `is_patient`
/// that is waited for, however long the iteration takes, until a second exception.
#[pyfunction]
pub fn solve<'py>(
    keywords: &Bound<'py, PyDict>,
    observer: &Bound<'py, PyAny>,
    is_patient: bool,
) -> PyResult<Solution> {
    let call = Call::new(keywords, observer)?;
    let keywords = &call.keywords;
    let problem: Arc<Problem> = keywords.require("problem")?;
    let (algorithm, minimize) = (algorithm(keywords)?, keywords.choice("minimize")?);
    let (backend, engine) = (keywords.choice("backend")?, keywords.take("engine")?);
    let (eps, max_iterations) = (keywords.take("eps")?, keywords.take("max_iterations")?);
    let measure_spectrum = keywords.take("measure_spectrum")?;
    let (gates, angle_bits) = (keywords.choice("gates")?, keywords.take("angle_bits")?);
    let (gate_error, qram_error) = (keywords.take("gate_error")?, keywords.take("qram_error")?);
    let start = keywords.take::<GivenStart>("start")?;
    let saved_file = keywords.take::<PathBuf>("resume")?;
    let saved_text = keywords.take::<String>("resume_text")?;

    let worker = call.start("solve()", move |relay, envelope| {
        let mut request = Request::new(&problem);
        (request.algorithm, request.minimize) = (algorithm, minimize);
        (request.backend, request.engine) = (backend.unwrap_or(Backend::Auto), engine);
        (request.eps, request.max_iterations) = (eps.unwrap_or(DEFAULT_EPS), max_iterations);
        (request.seed, request.measure_spectrum) = (envelope.seed, measure_spectrum == Some(true));
        (request.gates, request.angle_bits) = (gates.unwrap_or(request.gates), angle_bits);
        request.gate_error = gate_error.unwrap_or(request.gate_error);
        request.qram_error = qram_error.unwrap_or(request.qram_error);
        request.start = start.map(|start| start.of(&problem)).transpose()?;
        request.resume = match saved_text {
            Some(text) => Some(Document::from_json(&text)?),
            None => saved_file.map(Checkpoint::read).transpose()?,
        };
        let solution = solving::run(request, relay)?.into();
        Ok(Solution { problem, solution, envelope: envelope.clone() })
    })?;
    worker.finish(observer).or_else(|interruption| {
        worker.cancel();
        let (py, until) = (observer.py(), (!is_patient).then(|| Instant::now() + GRACE));
        if let Some(Ok(solution)) = worker.wait(py.None().bind(py), until)? {
            observer.setattr("reached", solution)?;
        }
        Err(interruption)
    })?
}

/// Each block as its order, whether only its diagonal is given, and its entries.
type PackedBlocks<'py> = Vec<(usize, bool, Bound<'py, PyByteArray>)>;

fn packed_blocks<'py>(py: Python<'py>, matrix: &BlockDiagonal) -> PyResult<PackedBlocks<'py>> {
    let blocks = matrix.blocks().iter().enumerate().map(|(index, cone)| {
        let is_diagonal = cone.kind == ConeKind::Nonnegative;
        let entries: Vec<_> = match is_diagonal {
            true => matrix.diagonal(index).or_raise()?.data.into(),
            false => matrix.block(index).or_raise()?.data.into(),
        };
        Ok((cone.size, is_diagonal, real_bytes(py, entries.len(), entries.into_iter())?))
    });
    blocks.collect()
}

#[pymethods]
impl Solution {
    fn summary(&self) -> String {
        self.envelope.json(self.solution.summary().clone())
    }

    /// Why the solve has no answer, with what would let it go further.
    fn shortfall(&self) -> Option<String> {
        let remedy = self.solution.remedy().map(|remedy| format!("; {remedy}"));
        Some(self.solution.summary().reason.clone()? + &remedy.unwrap_or_default())
    }

    /// X, y and S.
    fn pair<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(PackedBlocks<'py>, Vec<f64>, PackedBlocks<'py>)> {
        let values = self.solution.values();
        let (x, s) = (packed_blocks(py, &values.x())?, packed_blocks(py, &values.s())?);
        Ok((x, values.y().as_slice().into(), s))
    }

    /// The variables, the duals and the reduced costs, if the problem is conic.
    fn conic_values(&self) -> Option<[Vec<f64>; 3]> {
        let values = self.solution.values();
        let vectors =
            || [values.value_vector(), values.dual_vector(), values.reduced_cost_vector()];
        self.problem.is_conic().then(|| vectors().map(|vector| vector.data.into()))
    }

    fn csdp(&self) -> &str {
        self.solution.to_csdp()
    }

    fn trace(&self) -> String {
        self.solution.trace().to_json_lines()
    }

    fn checkpoint(&self) -> Option<String> {
        self.solution.checkpoint().map(Document::to_json_line)
    }

    /// The answer and the bill, as the command prints them.
    fn brief(&self) -> String {
        Report::summary_of(&self.solution).render(Format::Text)
    }

    fn report(&self, py: Python, name: String, format: &str) -> PyResult<String> {
        let (problem, solution) = (self.problem.clone(), self.solution.clone());
        let format = format_named(format)?;
        compute(py, move || Ok(Report::of_solve(&name, &problem, &solution).render(format)))
    }
}
