//! The options of the algorithm: as they are asked for, and as they ran.

pub use crate::circuit::Uncompute;
use crate::error::Error;
pub use crate::ipm::algorithm::Algorithm;
pub use crate::ipm::options::{
    Encoding, Method, Options, Preset, Readout, SearchDirection, Solver, Steps, Technique,
    Tomography,
};
pub use crate::routines::qram::{AngleBits, Angles, Qram, QramModel};

/// Reading 2⁶⁴ words at once is past any machine, and is still counted exactly.
const MAX_SWAP_BITS: u8 = 64;

impl Algorithm {
    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.swap_bits.is_some_and(|bits| bits > MAX_SWAP_BITS) {
            return Err(Error::option("swap_bits", format!("is limited to {MAX_SWAP_BITS}")));
        }
        Ok(())
    }
}
