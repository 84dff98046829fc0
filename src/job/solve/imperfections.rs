//! The options of a solve on an imperfect quantum computer.

use super::Request;
use crate::circuit::{GateSet, Uncompute};
use crate::error::{Error, Remedy, require_between};
use crate::ipm::BackendName;
use crate::ipm::algorithm::Algorithm;
use crate::ipm::quantum::Imperfections;
use crate::routines::qram::{AngleBits, Angles, QramModel};

/// A double holds no finer angle.
const MOST_ANGLE_BITS: u8 = 64;

impl Request<'_> {
    pub(super) fn imperfections(&self) -> Imperfections {
        let Self { gates, gate_error, qram_error, .. } = *self;
        Imperfections { gates, gate_error, qram_error }
    }

    pub(super) fn check_imperfections(&self) -> Result<(), Error> {
        require_between("gate_error", self.gate_error, 0.0..=1.0)?;
        require_between("qram_error", self.qram_error, 0.0..=1.0)?;
        if matches!(self.angle_bits, Some(AngleBits::Fixed(bits)) if !(1..=MOST_ANGLE_BITS).contains(&bits))
        {
            return Err(Error::option(
                "angle_bits",
                format!("must be from 1 to {MOST_ANGLE_BITS}"),
            ));
        }
        let given = [
            ("gates", self.gates != GateSet::Native),
            ("gate_error", self.gate_error > 0.0),
            ("qram_error", self.qram_error > 0.0),
            ("angle_bits", self.angle_bits.is_some()),
        ];
        let Some((option, _)) = given.into_iter().find(|&(_, is_given)| is_given) else {
            return Ok(());
        };
        use BackendName::{Auto, Block, Gate, Model};
        if self.linear_solver.is_some() || !matches!(self.backend, Auto | Gate | Block | Model) {
            return Err(Error::option(
                option,
                "needs a quantum back end: gate, block, model or auto",
            ));
        }
        if self.imperfections().need_lowering() && self.algorithm.qram == Some(QramModel::Oracle) {
            let cause = "the QRAM model `oracle` has no gates to synthesise or to fail";
            return Err(Error::refused(cause, [Remedy::QramOfGates]));
        }
        Ok(())
    }

    /// The algorithm, with the defaults of an export if the lowered gates are to run.
    pub(super) fn algorithm_with_its_gates(&self) -> Algorithm {
        let mut algorithm = self.algorithm.clone();
        if self.imperfections().need_lowering() {
            algorithm.qram.get_or_insert(QramModel::Multiplexor);
            algorithm.angles.get_or_insert(Angles::Rotations);
            algorithm.uncompute.get_or_insert(Uncompute::Unitary);
        }
        algorithm
    }
}
