//! The options of the algorithm: as they are asked for, and as they ran.

pub use crate::circuit::Uncompute;
pub use crate::ipm::algorithm::Algorithm;
pub use crate::ipm::options::{
    Encoding, Method, Options, Preset, Readout, SearchDirection, Solver, Steps, Technique,
    Tomography,
};
pub use crate::routines::qram::{Angles, Qram, QramModel};
