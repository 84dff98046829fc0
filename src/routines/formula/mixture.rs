//! The Newton matrix of the reflection form, as a formula.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Compilation, Formula};
use crate::linalg::Vector;
use crate::qsp::PhaseError;
use crate::routines::BlockEncoding;
use crate::routines::unitary::mixture;

/// The matrix diag(cos θ)·Uᵀ(I + R)/2 + diag(sin θ)·Uᵀ(I − R)/2, which is encoded with α = 1.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Mixture {
    /// The orthogonal matrices R and U.
    pub parts: Box<[Formula; 2]>,
    #[serde(skip)]
    pub angles: Option<Arc<MixingAngles>>,
}

/// The angles θ, with the weights cos θ/2 and sin θ/2 that every product needs.
#[derive(Debug)]
pub(crate) struct MixingAngles {
    radians: Vector,
    weights: [Vector; 2],
}

impl From<Vector> for MixingAngles {
    fn from(radians: Vector) -> Self {
        let weights = [f64::cos, f64::sin].map(|of| radians.map(|angle| of(angle) / 2.0));
        Self { radians, weights }
    }
}

impl Formula {
    /// Returns the [`Mixture`] of R = `reflection` and U = `frame`, which must both be
    /// [unitary](Self::is_unitary). There is an angle θ for each row, or none by shape.
    pub fn mixture(reflection: Self, frame: Self, angles: Option<Vector>) -> Self {
        assert!(angles.as_ref().is_none_or(|angles| angles.len() == frame.rows().dimension()));
        let mixture = Mixture {
            parts: Box::new([reflection, frame]),
            angles: angles.map(|it| Arc::new(it.into())),
        };
        assert!(mixture.fits(), "a mixture is made of two unitaries on one space");
        Self::Mixture(mixture)
    }
}

impl Mixture {
    pub(super) fn fits(&self) -> bool {
        let [reflection, frame] = &*self.parts;
        reflection.is_unitary() && frame.is_unitary() && reflection.rows() == frame.rows()
    }

    pub(super) fn act(&self, angles: &MixingAngles, vector: &Vector, transposed: bool) -> Vector {
        let [reflection, frame] = &*self.parts;
        let weights = angles.weights.each_ref();
        if transposed {
            let [even, odd] = weights.map(|weights| frame.apply(&weights.component_mul(vector)));
            return reflection.apply_transpose(&(&even - &odd)) + even + odd;
        }
        let image = reflection.apply(vector);
        let [even, odd] = [vector + &image, vector - &image].map(|it| frame.apply_transpose(&it));
        even.component_mul(weights[0]) + odd.component_mul(weights[1])
    }

    pub(super) fn encode(&self, how: Compilation, error: f64) -> Result<BlockEncoding, PhaseError> {
        let ([reflection, frame], share) = (&*self.parts, error / 3.0);
        let angles = how.values(self.angles.as_deref());
        let angles = angles.map(|angles| frame.rows().spread(angles.radians.as_slice()));
        let (reflection, frame) = (reflection.encode(how, share)?, frame.encode(how, share)?);
        Ok(mixture::encode(&reflection, &frame, angles.as_deref(), how.qram, share))
    }
}
