//! Problems from files, from arrays and from the generators.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use qipm::job::generate::{self as generation, Generated, Request};
use qipm::problem::{Cone, ConicBuilder, SdpBuilder, Symmetric};
use qipm::{Choice, Error};

use crate::job::Call;
use crate::keywords::{Named, Value, wrong_type};
use crate::worker::compute;

/// The rows, the columns and the values of the entries that are not zero.
type Triplets = (Vec<usize>, Vec<usize>, Vec<f64>);

/// The triplets of each block of a symmetric matrix.
pub type Blocks = Vec<Triplets>;

#[pyclass(frozen, module = "qipm._native")]
pub struct Problem(pub Arc<qipm::Problem>);

impl Value for Arc<qipm::Problem> {
    fn read(name: &str, value: &Bound<PyAny>) -> PyResult<Self> {
        let problem = value.cast::<Problem>().map_err(|_| wrong_type(name, "a problem", value))?;
        Ok(problem.get().0.clone())
    }
}

fn made(
    py: Python,
    make: impl FnOnce() -> Result<qipm::Problem, Error> + Send + 'static,
) -> PyResult<Problem> {
    compute(py, make).map(|problem| Problem(problem.into()))
}

fn entries((rows, columns, values): Triplets) -> impl Iterator<Item = (usize, usize, f64)> {
    rows.into_iter().zip(columns).zip(values).map(|((row, column), value)| (row, column, value))
}

/// An entry that has no mirror image gets one of zero, so that the library sees the asymmetry.
pub fn symmetric(blocks: Blocks) -> Symmetric {
    blocks.into_iter().enumerate().fold(Symmetric::new(), |all, (block, triplets)| {
        let mirrored = entries(triplets).flat_map(|(i, j, value)| [(i, j, value), (j, i, 0.0)]);
        all.triplets(block, mirrored)
    })
}

fn cones(all: Vec<(Bound<PyAny>, Bound<PyAny>)>) -> PyResult<Vec<Cone>> {
    let cone = |(kind, size): (Bound<PyAny>, Bound<PyAny>)| {
        Ok(Cone::new(Named::read("kind", &kind)?.0, usize::read("size", &size)?))
    };
    all.into_iter().map(cone).collect()
}

#[pymethods]
impl Problem {
    #[staticmethod]
    fn read(py: Python, path: PathBuf) -> PyResult<Self> {
        made(py, || qipm::Problem::open(path))
    }

    #[staticmethod]
    fn parse(py: Python, text: String) -> PyResult<Self> {
        made(py, move || qipm::Problem::parse(&text))
    }

    #[staticmethod]
    fn standard<'py>(
        py: Python,
        blocks: Vec<(Bound<'py, PyAny>, Bound<'py, PyAny>)>,
        c: Blocks,
        constraints: Vec<(Blocks, f64)>,
        maximize: bool,
        offset: f64,
    ) -> PyResult<Self> {
        let blocks = cones(blocks)?;
        made(py, move || {
            let start = if maximize { SdpBuilder::maximise } else { SdpBuilder::minimise };
            let mut builder = start(blocks, symmetric(c));
            for (a, b) in constraints {
                builder.constraint(symmetric(a), b);
            }
            builder.offset(offset).build()
        })
    }

    /// The `data` are c, A and b.
    #[staticmethod]
    fn conic<'py>(
        py: Python,
        variables: Vec<(Bound<'py, PyAny>, Bound<'py, PyAny>)>,
        constraints: Vec<(Bound<'py, PyAny>, Bound<'py, PyAny>)>,
        data: (Vec<f64>, Triplets, Vec<f64>),
        maximize: bool,
        offset: f64,
    ) -> PyResult<Self> {
        let (variables, constraints, (c, a, b)) = (cones(variables)?, cones(constraints)?, data);
        made(py, move || {
            let mut builder =
                if maximize { ConicBuilder::maximise() } else { ConicBuilder::minimise() };
            variables.iter().for_each(|&cone| _ = builder.variable(cone));
            constraints.iter().for_each(|&cone| _ = builder.constraint(cone));
            let sizes = [("c", c.len(), variables), ("b", b.len(), constraints)];
            c.into_iter().enumerate().for_each(|(column, value)| _ = builder.cost(column, value));
            entries(a).for_each(|(row, column, value)| _ = builder.term(row, column, value));
            b.into_iter().enumerate().for_each(|(row, value)| _ = builder.constant(row, value));
            let problem = builder.offset(offset).build()?;
            // The builder takes missing data for zeros, which in an array would be a mistake.
            for (name, given, cones) in sizes {
                let needed: usize = cones.into_iter().map(Cone::dimension).sum();
                if given != needed {
                    let cause =
                        format!("`{name}` has {given} entries, but its cones have {needed}");
                    return Err(Error::BadInput(cause));
                }
            }
            Ok(problem)
        })
    }

    fn order(&self) -> usize {
        self.0.order()
    }

    fn constraint_count(&self) -> usize {
        self.0.constraint_count()
    }

    fn blocks(&self) -> Vec<(&'static str, usize)> {
        self.0.blocks().iter().map(|cone| (cone.kind.name(), cone.size)).collect()
    }

    fn is_conic(&self) -> bool {
        self.0.is_conic()
    }

    fn to_sdpa(&self, py: Python) -> PyResult<String> {
        let problem = self.0.clone();
        compute(py, move || Ok(problem.to_sdpa()))
    }

    fn to_cbf(&self, py: Python) -> PyResult<String> {
        let problem = self.0.clone();
        compute(py, move || problem.to_cbf())
    }
}

/// Returns the problem, the text of its file, and the document.
#[pyfunction]
pub fn generate<'py>(
    keywords: &Bound<'py, PyDict>,
    observer: &Bound<'py, PyAny>,
) -> PyResult<(Problem, String, String)> {
    let call = Call::new(keywords, observer)?;
    let keywords = &call.keywords;
    let mut request =
        Request::new(keywords.require::<Named<_>>("family")?.0, keywords.require("n")?);
    (request.m, request.seed) = (keywords.take("m")?, call.envelope.seed);
    let output = keywords.take::<PathBuf>("output")?;
    call.run("generate()", move |relay, envelope| {
        output.iter().try_for_each(|path| request.check_output(path))?;
        let Generated { problem, sdpa_text, cbf_text, mut document, .. } =
            generation::run(request, relay)?;
        document.body.file = output.map(|path| path.display().to_string());
        Ok((Problem(problem.into()), cbf_text.unwrap_or(sdpa_text), envelope.json(document)))
    })
}
