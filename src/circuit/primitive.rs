//! The gates of a lowered circuit, all from the original `qelib1.inc`.

use smallvec::{SmallVec, smallvec};

use super::{Angle, Gate, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Primitive {
    X,
    Y,
    Z,
    H,
    S,
    Sdg,
    T,
    Tdg,
    Rx,
    Ry,
    Rz,
    U1,
    U3,
    Cx,
    Cy,
    Cz,
    Ccx,
}

impl Primitive {
    /// The names in `qelib1.inc`, in the order of the variants.
    pub const NAMES: [&str; 17] = [
        "x", "y", "z", "h", "s", "sdg", "t", "tdg", "rx", "ry", "rz", "u1", "u3", "cx", "cy", "cz",
        "ccx",
    ];

    /// The qubits of the gate with this name, or 0 if it is no primitive's, such as `measure`.
    pub fn qubits_of(name: &str) -> f64 {
        let controls = name.len() - name.trim_start_matches('c').len();
        if Self::NAMES.contains(&name) { 1.0 + controls as f64 } else { 0.0 }
    }
}

impl Kind {
    /// The gate's parameters, in OpenQASM's order.
    pub fn angles(self) -> SmallVec<[Angle; 3]> {
        match self {
            Self::Rx(angle) | Self::Ry(angle) | Self::Rz(angle) | Self::Phase(angle) => {
                smallvec![angle]
            }
            Self::U(theta, phi, lambda) => smallvec![theta, phi, lambda],
            _ => SmallVec::new(),
        }
    }
}

impl Gate {
    /// Which gate this is, if it needs no lowering.
    #[inline]
    pub fn primitive(&self) -> Option<Primitive> {
        if self.controls.iter().any(|control| !control.value) {
            return None;
        }
        Some(match (self.kind, self.controls.len()) {
            (Kind::X, 0) => Primitive::X,
            (Kind::Y, 0) => Primitive::Y,
            (Kind::Z, 0) => Primitive::Z,
            (Kind::H, 0) => Primitive::H,
            (Kind::S, 0) => Primitive::S,
            (Kind::Sdg, 0) => Primitive::Sdg,
            (Kind::T, 0) => Primitive::T,
            (Kind::Tdg, 0) => Primitive::Tdg,
            (Kind::Rx(_), 0) => Primitive::Rx,
            (Kind::Ry(_), 0) => Primitive::Ry,
            (Kind::Rz(_), 0) => Primitive::Rz,
            (Kind::Phase(_), 0) => Primitive::U1,
            (Kind::U(..), 0) => Primitive::U3,
            (Kind::X, 1) => Primitive::Cx,
            (Kind::Y, 1) => Primitive::Cy,
            (Kind::Z, 1) => Primitive::Cz,
            (Kind::X | Kind::And | Kind::AndUndo, 2) => Primitive::Ccx,
            _ => return None,
        })
    }

    /// The name and parameters of a lowered gate. Its operands are the controls, then the target.
    pub fn qelib1(&self) -> Option<(&'static str, SmallVec<[Angle; 3]>)> {
        Some((Primitive::NAMES[self.primitive()? as usize], self.kind.angles()))
    }
}
