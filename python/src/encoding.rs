//! The algebra of block-encodings.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use qipm::encoding::{self, Complex64, Leaf, PauliSum, Shape};
use qipm::job::Monitor;
use qipm::{BlockEncoding, Error};

use crate::algorithm::{compilation, required_function};
use crate::arrays::{Array, Packed, packed};
use crate::error::OrRaise;
use crate::keywords::{Keywords, Named, Value, wrong_type};
use crate::worker::{Relay, compute, compute_in_parallel};

/// A Pauli string, and the real and imaginary part of its coefficient.
type Term = (String, f64, f64);

#[pyclass(frozen, module = "qipm._native")]
pub struct Encoding(BlockEncoding);

impl Value for BlockEncoding {
    fn read(name: &str, value: &Bound<PyAny>) -> PyResult<Self> {
        let encoding = value.cast::<Encoding>().map_err(|_| wrong_type(name, "a matrix", value))?;
        Ok(encoding.get().0.clone())
    }
}

type Operation = Box<dyn FnOnce() -> Result<BlockEncoding, Error> + Send>;

fn leaf(keywords: &Keywords) -> PyResult<Leaf> {
    let mut leaf: Leaf = if let Some(Array(matrix)) = keywords.take("matrix")? {
        matrix.into()
    } else if let Some(terms) = keywords.object("pauli")? {
        let terms = terms.extract::<Vec<Term>>()?.into_iter();
        PauliSum::new(terms.map(|(word, re, im)| (word, Complex64::new(re, im)))).or_raise()?.into()
    } else {
        let mut shape = Shape::new(keywords.require("rows")?, keywords.require("columns")?);
        keywords.set("complex", &mut shape.is_complex)?;
        keywords.set("norm", &mut shape.norm)?;
        (shape.kappa, shape.alpha_ratio) = (keywords.take("kappa")?, keywords.take("alpha_ratio")?);
        (shape.sparsity, shape.terms) = (keywords.take("sparsity")?, keywords.take("terms")?);
        shape.into()
    };
    keywords.set("name", &mut leaf.name)?;
    (leaf.construction, leaf.q) = (keywords.choice("construction")?, keywords.take("q")?);
    Ok(leaf)
}

/// The operation of this name, on `operands` that are as many as it takes.
fn operation(name: &str, operands: Vec<BlockEncoding>, keywords: &Keywords) -> PyResult<Operation> {
    macro_rules! later {
        ($($value:ident = $read:expr),* => $result:expr) => {{
            $(let $value = $read;)*
            Box::new(move || $result)
        }};
    }
    let mut operands = operands.into_iter();
    let mut next = || {
        operands.next().ok_or_else(|| Error::BadInput("an operand is missing".into())).or_raise()
    };
    Ok(match name {
        "of" => later!(leaf = leaf(keywords)? => BlockEncoding::of(leaf)),
        "identity" => later!(order = keywords.require("order")? => BlockEncoding::identity(order)),
        "blocks" => {
            let pattern: Vec<Vec<bool>> =
                keywords.object("pattern")?.map_or(Ok(vec![]), |it| it.extract())?;
            let rows = pattern.into_iter().map(|row| {
                row.into_iter().map(|is_given| is_given.then(&mut next).transpose()).collect()
            });
            later!(rows = rows.collect::<PyResult<Vec<_>>>()? => BlockEncoding::blocks(&rows))
        }
        "parse" => {
            let names: Vec<String> =
                keywords.object("names")?.map_or(Ok(vec![]), |it| it.extract())?;
            let named = names.into_iter().map(|name| Ok((name, next()?)));
            let mut named = named.collect::<PyResult<HashMap<_, _>>>()?;
            later!(text = keywords.require::<String>("formula")? => {
                BlockEncoding::parse(&text, |name| named.remove(name))
            })
        }
        "plus" => later!(a = next()?, b = next()? => a.plus(&b)),
        "minus" => later!(a = next()?, b = next()? => a.minus(&b)),
        "times" => later!(a = next()?, b = next()? => a.times(&b)),
        "kronecker" => later!(a = next()?, b = next()? => a.kronecker(&b)),
        "sym_kron" => later!(a = next()?, b = next()? => a.sym_kron(&b)),
        "adjoint" => later!(a = next()? => a.adjoint()),
        "transpose" => later!(a = next()? => a.transpose()),
        "conjugate" => later!(a = next()? => Ok(a.conjugate())),
        "amplified" => later!(a = next()? => a.amplified()),
        "scaled" => {
            let factor = Complex64::new(keywords.require("factor")?, keywords.require("imag")?);
            later!(a = next()? => a.scaled(factor))
        }
        "pseudo_inverse" => later!(a = next()?, kappa = keywords.take("kappa")? => match kappa {
            Some(kappa) => a.pseudo_inverse_within(kappa),
            None => a.pseudo_inverse(),
        }),
        "power" => {
            let (exponent, kappa) = (keywords.require("exponent")?, keywords.take("kappa")?);
            later!(a = next()? => match kappa {
                Some(kappa) => a.power_within(exponent, kappa),
                None => a.power(exponent),
            })
        }
        "function" => later!(a = next()?, f = required_function(keywords)? => a.function(f)),
        "with_eps" => later!(a = next()?, eps = keywords.require("eps")? => a.with_eps(eps)),
        "minimizing" => {
            later!(a = next()?, goal = keywords.require::<Named<_>>("goal")?.0 => a.minimizing(goal))
        }
        _ => return Err(Error::BadInput(format!("there is no operation {name:?}"))).or_raise(),
    })
}

#[pymethods]
impl Encoding {
    /// Applies the operation of this name. One entry point lets a pickle replay any expression.
    #[staticmethod]
    fn apply(name: &str, operands: Vec<PyRef<Self>>, keywords: &Bound<PyDict>) -> PyResult<Self> {
        let (py, keywords) = (keywords.py(), Keywords::new(keywords)?);
        let work = operation(name, operands.iter().map(|it| it.0.clone()).collect(), &keywords)?;
        keywords.finish(&format!("the operation `{name}`"))?;
        compute(py, work).map(Self)
    }

    fn shape(&self) -> (u128, u128) {
        (self.0.rows(), self.0.columns())
    }

    fn formula(&self) -> String {
        self.0.to_string()
    }

    fn matrix<'py>(&self, py: Python<'py>) -> PyResult<Option<Packed<'py>>> {
        let encoding = self.0.clone();
        compute(py, move || Ok(encoding.matrix().cloned()))?.map(|it| packed(py, &it)).transpose()
    }

    fn compile(&self, keywords: &Bound<PyDict>) -> PyResult<Compiled> {
        let (py, keywords, encoding) = (keywords.py(), Keywords::new(keywords)?, self.0.clone());
        let algorithm = compilation(&keywords)?;
        keywords.finish("compiling a block-encoding")?;
        compute_in_parallel(py, move |relay| {
            encoding.compile_until(&algorithm, &|| relay.is_cancelled())
        })
        .map(|it| Compiled(it.into()))
    }
}

#[pyclass(frozen, module = "qipm._native")]
pub struct Compiled(Arc<encoding::Compiled>);

impl Compiled {
    fn compute<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&encoding::Compiled) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let compiled = self.0.clone();
        compute(py, move || work(&compiled))
    }
}

#[pymethods]
impl Compiled {
    fn alpha(&self) -> f64 {
        self.0.alpha()
    }

    fn error(&self) -> f64 {
        self.0.error()
    }

    fn ancillas(&self) -> u128 {
        self.0.ancillas()
    }

    fn degree(&self) -> Option<u128> {
        self.0.degree()
    }

    fn choices(&self) -> Vec<String> {
        self.0.choices().iter().map(ToString::to_string).collect()
    }

    fn assumptions(&self) -> Vec<String> {
        self.0.assumptions()
    }

    fn cost(&self, py: Python) -> PyResult<String> {
        self.compute(py, |it| Ok(serde_json::to_string(&it.cost()).expect("its keys are strings")))
    }

    fn inputs(&self, py: Python) -> PyResult<Vec<u128>> {
        self.compute(py, encoding::Compiled::inputs)
    }

    fn outputs(&self, py: Python) -> PyResult<Vec<u128>> {
        self.compute(py, encoding::Compiled::outputs)
    }

    fn simulate_block<'py>(&self, py: Python<'py>) -> PyResult<Packed<'py>> {
        let compiled = self.0.clone();
        let run = move |relay: &Relay| compiled.simulate_block_until(&|| relay.is_cancelled());
        packed(py, &compute_in_parallel(py, run)?)
    }
}

#[pyfunction]
pub fn read_pauli_sum(py: Python, path: PathBuf) -> PyResult<(Vec<Term>, Vec<String>)> {
    let (sum, warnings) = compute(py, || encoding::read_pauli_sum(path))?;
    Ok((sum.strings().map(|(word, it)| (word, it.re, it.im)).collect(), warnings))
}
