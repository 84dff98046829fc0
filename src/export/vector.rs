//! A vector that a circuit prepares as a state.

use num_complex::Complex64;

use crate::linalg::ComplexVector;
use crate::routines::qram::Qram;
use crate::routines::{BlockEncoding, Space, state};

/// A real or complex vector, or its shape.
pub(crate) struct StoredVector {
    dimension: usize,
    is_complex: bool,
    values: Option<ComplexVector>,
}

impl StoredVector {
    pub fn of(vector: ComplexVector) -> Self {
        let is_complex = vector.iter().any(|entry| entry.im != 0.0);
        Self { dimension: vector.len(), is_complex, values: Some(vector) }
    }

    pub fn by_shape(dimension: usize, is_complex: bool) -> Self {
        Self { dimension, is_complex, values: None }
    }

    /// Prepares the state. A real vector needs no rotations for phases.
    pub fn encode(&self, name: &str, qram: Qram, error: f64) -> BlockEncoding {
        let (space, values) = (Space::Plain(self.dimension), self.values.as_ref());
        if self.is_complex {
            return state::encode::<Complex64>(name, &space, values, qram, error);
        }
        let real = values.map(|vector| vector.map(|entry| entry.re));
        state::encode(name, &space, real.as_ref(), qram, error)
    }
}
