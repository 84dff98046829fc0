//! What the reader warns of.

/// A way in which the circuit that is read may differ from what its text meant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum ReadWarning {
    GlobalPhaseDropped,
    MultipleCountedAsRotation,
    ControlledPhaseDiffers,
    IntegersDividedAsReals,
}

impl ReadWarning {
    /// A sentence about the first statement that raises the warning. It holds for later ones too.
    pub fn message(self) -> &'static str {
        match self {
            Self::GlobalPhaseDropped => {
                "`gphase` is dropped, since its writers differ on its sign; the state is right up \
                 to a global phase"
            }
            Self::MultipleCountedAsRotation => {
                "a decimal multiple of π/4 is counted as a rotation, because qipm wrote it as data \
                 and counted it so; an optimised export makes it exact"
            }
            Self::ControlledPhaseDiffers => {
                "under a control, `U`, `u2` and `u3` have the phases of the OpenQASM 3 \
                 specification; Qiskit gives them others, and `cu` means the same to both"
            }
            Self::IntegersDividedAsReals => {
                "`/` between integers keeps its fraction here, as in the angles that Qiskit \
                 writes, though the specification drops it; write `2.0` for `2` to be plain"
            }
        }
    }
}
