//! The job `export`.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use qipm::job::export::{self as exporting, Kind, Request, Source, SymKronConstruction};
use qipm::{BlockEncoding, Error, Problem};

use crate::algorithm::{algorithm, required_function};
use crate::arrays::Array;
use crate::error::InputError;
use crate::job::Call;
use crate::keywords::{Keywords, Named};

/// Makes a source on the worker's thread, since that may decompose a matrix. The problem is the
/// one that a Newton system borrows.
type MakeSource = Box<dyn FnOnce(Option<&Problem>) -> Result<Source, Error> + Send>;

/// Reads the keywords that are bound before the arrow, and makes the source after it later.
macro_rules! later {
    ($($name:ident = $value:expr),* => $source:expr) => {{
        $(let $name = $value;)*
        Box::new(move |_| $source)
    }};
}

fn source(kind: Kind, keywords: &Keywords) -> PyResult<MakeSource> {
    let encoding = |name| keywords.require::<BlockEncoding>(name);
    let array = |name| keywords.require::<Array>(name);
    let real_vector = || array("vector")?.real_vector("vector");
    Ok(match kind {
        Kind::State => later!(v = array("vector")? => Source::state(v.vector())),
        Kind::Qram => later!(v = real_vector()? => Ok(Source::Qram(v))),
        Kind::Tomography => later!(v = real_vector()? => Ok(Source::Tomography(v))),
        Kind::Orthogonal => later!(a = array("matrix")? => Source::orthogonal(a.0)),
        Kind::Reflection => later!(a = array("matrix")? => Source::reflection(a.0)),
        Kind::Block => later!(a = encoding("matrix")? => Ok(Source::block(a))),
        Kind::Formula => later!(a = encoding("matrix")? => Ok(Source::formula(a))),
        Kind::Inverse => later!(a = encoding("matrix")? => Source::inverse(&a)),
        Kind::Power => {
            later!(a = encoding("matrix")?, c = keywords.require("exponent")? => Source::power(&a, c))
        }
        Kind::Qsvt => {
            later!(a = encoding("matrix")?, f = required_function(keywords)? => Source::qsvt(&a, f))
        }
        Kind::Evolution => {
            later!(h = encoding("matrix")?, t = keywords.require("time")? => Source::evolution(&h, t))
        }
        Kind::LinearSolve => {
            later!(a = encoding("matrix")?, b = array("vector")? => Source::linear_solve(a, b.vector()))
        }
        Kind::Combination => {
            let terms: Vec<BlockEncoding> = keywords.list("matrix")?;
            later!(w = array("weights")? => Source::combination(&terms, &w.vector()))
        }
        Kind::SymKron => {
            let how = keywords.choice("construction")?.unwrap_or(SymKronConstruction::Direct);
            later!(g = encoding("left")?, k = encoding("right")? => Source::sym_kron(&g, &k, how))
        }
        Kind::Newton | Kind::Step => {
            let iteration = keywords.take("iteration")?.unwrap_or(0);
            Box::new(move |problem| match (problem, kind) {
                (Some(problem), Kind::Newton) => Ok(Source::Newton { problem, iteration }),
                (Some(problem), _) => Ok(Source::Step { problem, iteration }),
                (None, _) => Err(Error::BadInput("`problem` is required".into())),
            })
        }
        other => {
            return Err(InputError::new_err(format!("`{other}` cannot be exported from Python")));
        }
    })
}

/// Returns the OpenQASM text and its manifest.
#[pyfunction]
pub fn export<'py>(
    keywords: &Bound<'py, PyDict>,
    observer: &Bound<'py, PyAny>,
) -> PyResult<(String, String)> {
    let call = Call::new(keywords, observer)?;
    let keywords = &call.keywords;
    let Named(kind) = keywords.require("kind")?;
    let problem: Option<Arc<Problem>> =
        if matches!(kind, Kind::Newton | Kind::Step) { keywords.take("problem")? } else { None };
    let (make_source, algorithm) = (source(kind, keywords)?, algorithm(keywords)?);
    let (eps, qasm, gates) =
        (keywords.take("eps")?, keywords.choice("qasm")?, keywords.choice("gates")?);
    let optimise = keywords.take("optimise")?.or(keywords.take("optimize")?);
    let flat = keywords.take("flat")?;

    call.run(&format!("an export of the kind `{kind}`"), move |relay, envelope| {
        let mut request = Request::new(make_source(problem.as_deref())?);
        (request.algorithm, request.eps) = (algorithm, eps);
        request.qasm = qasm.unwrap_or(request.qasm);
        request.gates = gates.unwrap_or(request.gates);
        (request.optimise, request.flat) = (optimise == Some(true), flat == Some(true));
        let export = exporting::run(request, relay)?;
        Ok((export.qasm, envelope.json(export.manifest)))
    })
}
