//! One-qubit gates with any number of controls.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4};
use std::ops::Neg;

use num_complex::Complex64;
use smallvec::SmallVec;

use super::Qubit;

/// The angle of a rotation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Angle {
    /// An angle that is counted as an arbitrary rotation whatever its value, so that counts do not
    /// depend on data.
    Radians(f64),
    /// An exact multiple of π/4, which needs no synthesis.
    EighthTurns(i32),
    /// An arbitrary angle that a circuit built by shape has not computed.
    Unknown,
}

impl Angle {
    /// The multiple of π/4 that is within `tolerance` of `radians`, or else `radians` itself.
    pub fn exact_within(radians: f64, tolerance: f64) -> Self {
        // The cast saturates, so that sums and multiples of exact angles cannot overflow.
        let turns = (radians / FRAC_PI_4).round() as i16;
        if (radians - f64::from(turns) * FRAC_PI_4).abs() <= tolerance {
            Self::EighthTurns(turns.into())
        } else {
            Self::Radians(radians)
        }
    }

    pub fn radians(self) -> Option<f64> {
        match self {
            Self::Radians(radians) => Some(radians),
            Self::EighthTurns(turns) => Some(f64::from(turns) * FRAC_PI_4),
            Self::Unknown => None,
        }
    }

    /// Whether a rotation by this angle needs no synthesis.
    pub fn is_exact(self) -> bool {
        matches!(self, Self::EighthTurns(_))
    }

    pub fn halved(self) -> Self {
        match self {
            Self::EighthTurns(turns) if turns % 2 == 0 => Self::EighthTurns(turns / 2),
            _ => self.radians().map(|radians| radians / 2.0).into(),
        }
    }
}

impl Neg for Angle {
    type Output = Self;

    fn neg(self) -> Self {
        match self {
            Self::EighthTurns(turns) => Self::EighthTurns(-turns),
            _ => self.radians().map(Neg::neg).into(),
        }
    }
}

impl From<f64> for Angle {
    fn from(radians: f64) -> Self {
        Self::Radians(radians)
    }
}

impl From<Option<f64>> for Angle {
    fn from(radians: Option<f64>) -> Self {
        radians.map_or(Self::Unknown, Self::Radians)
    }
}

/// What a gate does to its target. The global phase counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    X,
    Y,
    Z,
    H,
    S,
    Sdg,
    T,
    Tdg,
    /// The rotation exp(−iθX/2).
    Rx(Angle),
    /// The rotation exp(−iθY/2).
    Ry(Angle),
    /// The rotation exp(−iθZ/2).
    Rz(Angle),
    /// The phase gate diag(1, exp(iλ)).
    Phase(Angle),
    /// OpenQASM's u3(θ, φ, λ), whose first entry is real.
    U(Angle, Angle, Angle),
    /// X on a target known to be 0 before: a temporary AND of its two controls.
    And,
    /// X on a target known to be 0 afterwards, which undoes a temporary AND.
    AndUndo,
}

impl Kind {
    pub fn adjoint(self) -> Self {
        match self {
            Self::X | Self::Y | Self::Z | Self::H => self,
            Self::S => Self::Sdg,
            Self::Sdg => Self::S,
            Self::T => Self::Tdg,
            Self::Tdg => Self::T,
            Self::Rx(angle) => Self::Rx(-angle),
            Self::Ry(angle) => Self::Ry(-angle),
            Self::Rz(angle) => Self::Rz(-angle),
            Self::Phase(angle) => Self::Phase(-angle),
            Self::U(theta, phi, lambda) => Self::U(-theta, -lambda, -phi),
            Self::And => Self::AndUndo,
            Self::AndUndo => Self::And,
        }
    }

    /// The matrix, by rows, unless an angle is unknown.
    pub fn matrix(self) -> Option<[[Complex64; 2]; 2]> {
        let (zero, one, i) = (Complex64::ZERO, Complex64::ONE, Complex64::I);
        let root_half = one * FRAC_1_SQRT_2;
        let phase = |factor| [[one, zero], [zero, factor]];
        let cis = |angle: Angle| angle.radians().map(Complex64::cis);
        let cos_sin = |angle: Angle| cis(angle.halved()).map(|z| (one * z.re, one * z.im));
        Some(match self {
            Self::X | Self::And | Self::AndUndo => [[zero, one], [one, zero]],
            Self::Y => [[zero, -i], [i, zero]],
            Self::Z => phase(-one),
            Self::H => [[root_half, root_half], [root_half, -root_half]],
            Self::S => phase(i),
            Self::Sdg => phase(-i),
            Self::T => phase(root_half * (one + i)),
            Self::Tdg => phase(root_half * (one - i)),
            Self::Rx(angle) => cos_sin(angle).map(|(c, s)| [[c, -i * s], [-i * s, c]])?,
            Self::Ry(angle) => cos_sin(angle).map(|(c, s)| [[c, -s], [s, c]])?,
            Self::Rz(angle) => cis(angle.halved()).map(|z| [[z.conj(), zero], [zero, z]])?,
            Self::Phase(angle) => phase(cis(angle)?),
            Self::U(theta, phi, lambda) => {
                let ((c, s), phi, lambda) = (cos_sin(theta)?, cis(phi)?, cis(lambda)?);
                [[c, -lambda * s], [phi * s, phi * lambda * c]]
            }
        })
    }
}

/// The condition that a qubit has a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Control {
    pub qubit: Qubit,
    pub value: bool,
}

pub(super) type Controls = SmallVec<[Control; 2]>;

/// A gate that acts where all its controls hold.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Gate {
    pub kind: Kind,
    pub target: Qubit,
    pub controls: Controls,
}

impl Gate {
    /// The gate's qubits: its controls, and then its target.
    pub fn qubits(&self) -> impl Iterator<Item = Qubit> + Clone {
        self.controls.iter().map(|control| control.qubit).chain([self.target])
    }
}
