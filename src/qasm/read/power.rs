//! Powers that are not whole, such as `pow(0.5) @ x`.
//!
//! The specification takes the principal root: each eigenvalue's phase is brought into (−π, π]
//! and then multiplied. That needs the eigenvectors, which are known for gates about one axis.

use std::iter;

use super::fault::StatementFault;
use super::gate_table::GateId;
use super::gates::{Gates, Totals};
use super::modifiers::Form;
use super::value::ParameterValue;
use crate::circuit::{Angle, Builder, Kind, Qubit};

const NO_AXIS: StatementFault = StatementFault::Unsupported(
    "a fractional `pow` of any gate but `gphase`, `x y z h s sdg t tdg p rx ry rz` and the \
     library's controlled forms of those",
);

/// A one-qubit gate by its eigenvalues, whose phases are in units of π.
enum Spectrum {
    /// The phases are 0 and this one, on the states that these gates take to |0⟩ and |1⟩.
    Phase(&'static [Kind], f64),
    /// A rotation by this angle, whose phases are minus and plus its half.
    Rotation(fn(Angle) -> Kind, f64),
}

impl Spectrum {
    fn of(kind: Kind) -> Option<Self> {
        let half_turns = |angle: Angle| match angle {
            Angle::EighthTurns(turns) => Some(f64::from(turns) / 4.0),
            _ => angle.radians().map(|radians| ParameterValue::Plain(radians).half_turns()),
        };
        Some(match kind {
            Kind::X => Self::Phase(&[Kind::H], 1.0),
            Kind::Y => Self::Phase(&[Kind::Sdg, Kind::H], 1.0),
            Kind::H => Self::Phase(&[Kind::Ry(Angle::EighthTurns(-1))], 1.0),
            Kind::Z => Self::Phase(&[], 1.0),
            Kind::S => Self::Phase(&[], 0.5),
            Kind::Sdg => Self::Phase(&[], -0.5),
            Kind::T => Self::Phase(&[], 0.25),
            Kind::Tdg => Self::Phase(&[], -0.25),
            Kind::Phase(angle) => Self::Phase(&[], half_turns(angle)?),
            Kind::Rx(angle) => Self::Rotation(Kind::Rx, half_turns(angle)?),
            Kind::Ry(angle) => Self::Rotation(Kind::Ry, half_turns(angle)?),
            Kind::Rz(angle) => Self::Rotation(Kind::Rz, half_turns(angle)?),
            Kind::U(..) | Kind::And | Kind::AndUndo => return None,
        })
    }
}

/// An eigenvalue's phase, in units of π, once it is raised to the `exponents` from right to left.
fn raised(phase: f64, exponents: &[ParameterValue]) -> f64 {
    let principal = |phase: f64| phase - 2.0 * ((phase - 1.0) / 2.0).ceil();
    exponents.iter().rev().fold(phase, |phase, exponent| principal(phase) * exponent.number())
}

impl Gates {
    /// Applies a gate raised to `exponents`, of which at least one is not whole.
    pub fn fractional_power(
        &mut self,
        circuit: &mut Builder,
        gate: GateId,
        values: &[ParameterValue],
        qubits: &[u32],
        form: Form,
        exponents: &[ParameterValue],
    ) -> Result<Totals, StatementFault> {
        exponents.iter().try_for_each(|exponent| exponent.require_unrounded())?;
        let angles = self.angles(values)?;
        if gate == GateId::GlobalPhase {
            let phase = raised(values[0].half_turns(), exponents);
            return self.phase(circuit, ParameterValue::TimesPi(phase), form);
        }
        let kind = gate.library_gate().and_then(|gate| gate.kind(&angles));
        let spectrum = kind.and_then(Spectrum::of).ok_or(NO_AXIS)?;
        let (basis, about, angle, phase): (_, fn(Angle) -> Kind, _, _) = match spectrum {
            Spectrum::Phase(basis, phase) => (basis, Kind::Phase, raised(phase, exponents), 0.0),
            Spectrum::Rotation(about, angle) => {
                let [low, high] = [-angle / 2.0, angle / 2.0].map(|it| raised(it, exponents));
                (&[][..], about, high - low, (high + low) / 2.0)
            }
        };
        let kind = about(self.angles(&[ParameterValue::TimesPi(angle)])?[0]);

        let (&target, own_controls) = qubits.split_last().expect("a gate has a target");
        let target = Qubit(target.into());
        let controls = form.controls_with(own_controls, iter::repeat(true));
        let form = Form { controls: &controls, ..form };
        self.write_in_form(circuit, form, |c| {
            let change_basis =
                |c: &mut Builder| basis.iter().for_each(|&it| c.gate(it, [], target));
            c.conjugate(change_basis, |c| c.gate(kind, [], target));
        })?;
        // The two phases fail to cancel only where both eigenvalues are −1.
        if phase == 0.0 {
            return Ok(Totals::ONE_GATE);
        }
        self.phase(circuit, ParameterValue::TimesPi(phase), form)
    }
}
