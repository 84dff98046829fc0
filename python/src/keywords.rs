//! Keyword arguments, each of which has the name of a flag.

use std::path::PathBuf;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyString};
use qipm::Choice;

use crate::error::InputError;

/// No list of options is longer, so an endless iterator is refused.
const MAX_LIST: usize = 1_000_000;

/// The keywords of one call that have not been taken yet. `None` stands for the default.
pub struct Keywords<'py>(Bound<'py, PyDict>);

/// What the value of a keyword can be read as.
pub trait Value: Sized {
    fn read(name: &str, value: &Bound<PyAny>) -> PyResult<Self>;
}

/// A value that is given by its name, such as `select-swap`.
pub struct Named<T>(pub T);

impl<'py> Keywords<'py> {
    pub fn new(keywords: &Bound<'py, PyDict>) -> PyResult<Self> {
        keywords.copy().map(Self)
    }

    pub fn object(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        let value = self.0.call_method1("pop", (name, self.0.py().None()))?;
        Ok((!value.is_none()).then_some(value))
    }

    pub fn take<T: Value>(&self, name: &str) -> PyResult<Option<T>> {
        self.object(name)?.map(|value| T::read(name, &value)).transpose()
    }

    pub fn require<T: Value>(&self, name: &str) -> PyResult<T> {
        self.take(name)?.ok_or_else(|| PyTypeError::new_err(format!("`{name}` is required")))
    }

    pub fn choice<T: Choice>(&self, name: &str) -> PyResult<Option<T>> {
        Ok(self.take(name)?.map(|Named(value)| value))
    }

    /// Replaces a default, if the keyword is given.
    pub fn set<T: Value>(&self, name: &str, field: &mut T) -> PyResult<()> {
        self.take(name)?.into_iter().for_each(|value| *field = value);
        Ok(())
    }

    pub fn set_choice<T: Choice>(&self, name: &str, field: &mut T) -> PyResult<()> {
        self.choice(name)?.into_iter().for_each(|value| *field = value);
        Ok(())
    }

    /// The values of a keyword that takes one or several.
    pub fn list<T: Value>(&self, name: &str) -> PyResult<Vec<T>> {
        let Some(value) = self.object(name)? else { return Ok(Vec::new()) };
        let is_single = value.is_instance_of::<PyString>() || value.is_instance_of::<PyDict>();
        let Some(items) = value.try_iter().ok().filter(|_| !is_single) else {
            return Ok(vec![T::read(name, &value)?]);
        };
        let items = items.take(MAX_LIST + 1).map(|item| T::read(name, &item?));
        match items.collect::<PyResult<Vec<_>>>()? {
            list if list.len() > MAX_LIST => {
                Err(InputError::new_err(format!("`{name}` is limited to {MAX_LIST} values")))
            }
            list if list.is_empty() && name != "without" => {
                Err(InputError::new_err(format!("`{name}` is an empty list")))
            }
            list => Ok(list),
        }
    }

    pub fn choices<T: Choice>(&self, name: &str) -> PyResult<Vec<T>> {
        Ok(self.list(name)?.into_iter().map(|Named(value)| value).collect())
    }

    /// Refuses a keyword that is left. The `taker` starts the message.
    pub fn finish(self, taker: &str) -> PyResult<()> {
        self.0.keys().iter().next().map_or(Ok(()), |name| {
            Err(PyTypeError::new_err(format!("{taker} takes no keyword `{name}`")))
        })
    }
}

pub fn wrong_type(name: &str, expected: &str, value: &Bound<PyAny>) -> PyErr {
    let found = value.get_type().name().map(|name| name.to_string()).unwrap_or_default();
    PyTypeError::new_err(format!("`{name}` must be {expected}, not {found}"))
}

macro_rules! extracted {
    ($($target:ty: $expected:literal),+) => {$(
        impl Value for $target {
            fn read(name: &str, value: &Bound<PyAny>) -> PyResult<Self> {
                value.extract().map_err(|_| wrong_type(name, $expected, value))
            }
        }
    )+};
}

extracted!(bool: "True or False", String: "a string", PathBuf: "a path");

impl Value for f64 {
    fn read(name: &str, value: &Bound<PyAny>) -> PyResult<Self> {
        let number = value.extract::<f64>().ok().filter(|_| !value.is_instance_of::<PyBool>());
        match number.ok_or_else(|| wrong_type(name, "a real number", value))? {
            number if number.is_finite() => Ok(number),
            number => Err(InputError::new_err(format!("`{name}` is {number}, and must be finite"))),
        }
    }
}

macro_rules! whole {
    ($($target:ty),+) => {$(
        impl Value for $target {
            /// A float such as 1e6 is accepted, as the command accepts it.
            fn read(name: &str, value: &Bound<PyAny>) -> PyResult<Self> {
                let is_float = value.is_instance_of::<PyFloat>();
                if value.is_instance_of::<PyBool>() || !(is_float || value.hasattr("__index__")?) {
                    return Err(wrong_type(name, "a whole number", value));
                }
                let whole = match is_float {
                    true => value.extract::<f64>()?.to_string().parse().ok(),
                    false => value.extract().ok(),
                };
                let cause = || format!("`{name}` must be a whole number from 0 to {}", Self::MAX);
                whole.ok_or_else(|| InputError::new_err(cause()))
            }
        }
    )+};
}

whole!(u8, u64, usize);

impl<T: Choice> Value for Named<T> {
    /// A number names itself, as in `qasm=3`.
    fn read(name: &str, value: &Bound<PyAny>) -> PyResult<Self> {
        let given = match value.is_instance_of::<PyInt>() {
            true => value.to_string(),
            false => String::read(name, value)?,
        };
        T::named(&given).map(Self).ok_or_else(|| {
            let all = Vec::from_iter(T::ALL.iter().map(|value| value.name())).join(", ");
            InputError::new_err(format!("`{name}` is {given:?}, and must be one of {all}"))
        })
    }
}
