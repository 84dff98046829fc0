//! The job `phases`.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use qipm::job::phases::{self as inversion, function};

use crate::algorithm::required_function;
use crate::job::Call;

/// Returns the document, its text, and its error if that is above `eps`.
#[pyfunction]
pub fn phases<'py>(
    keywords: &Bound<'py, PyDict>,
    observer: &Bound<'py, PyAny>,
) -> PyResult<(String, String, Option<String>)> {
    let call = Call::new(keywords, observer)?;
    let keywords = &call.keywords;
    if let Some(kappa) = keywords.take("kappa")? {
        let mut request = inversion::Request::new(kappa, keywords.require("eps")?);
        keywords.set_choice("convention", &mut request.convention)?;
        return call.run("phases() of an inverse", |relay, envelope| {
            let phases = inversion::run(request, relay)?;
            let (text, shortfall) = (phases.to_string(), phases.shortfall());
            Ok((envelope.json(phases), text, shortfall))
        });
    }
    let mut request = function::Request::new(required_function(keywords)?);
    keywords.set("eps", &mut request.eps)?;
    keywords.set_choice("convention", &mut request.convention)?;
    call.run("phases() of this function", |relay, envelope| {
        let phases = function::run(request, relay)?;
        let (text, shortfall) = (phases.to_string(), phases.shortfall());
        Ok((envelope.json(phases), text, shortfall))
    })
}
