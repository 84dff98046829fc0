//! What the reader warns of.

/// A way in which the circuit that is read may differ from what its text meant.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum ReadWarning {
    GlobalPhaseDropped,
    MultipleCountedAsRotation,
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
        }
    }
}
