//! The phase of `gphase`: a gate under a control, and otherwise summed and applied once.

use super::ReadPurpose;
use super::fault::StatementFault;
use super::gates::{Gates, Totals};
use super::modifiers::{Form, with_positive};
use super::value::ParameterValue;
use crate::circuit::{Builder, Kind, Qubit, Role, Routine};

const NAME: &str = "gphase(";

/// Whether the routine only stands for a file's global phase, and so is none of its gates.
pub(crate) fn is_global_phase(routine: &Routine) -> bool {
    routine.role() == Role::LibraryGate && routine.name().starts_with(NAME)
}

impl Gates {
    /// Applies `gphase`. With no control it writes nothing, and the phase is among the totals.
    pub fn phase(
        &mut self,
        circuit: &mut Builder,
        value: ParameterValue,
        form: Form,
    ) -> Result<Totals, StatementFault> {
        value.angle()?;
        let Some((last, others)) = form.controls.split_last() else {
            let sign = if form.is_inverse { -1.0 } else { 1.0 };
            return Ok(Totals { unrolled: 1.0, phase: (sign * value.half_turns()) % 2.0 });
        };
        let kind = Kind::Phase(self.angles(&[value])?[0]);
        self.write_in_form(circuit, Form { controls: others, ..form }, |c| {
            with_positive(c, &[*last], |c| c.gate(kind, [], last.qubit));
        })?;
        Ok(Totals::ONE_GATE)
    }

    /// Writes the global phase of `totals` as gates on the first qubit, unless it is to be
    /// counted, since it costs nothing.
    pub fn write_global_phase(&self, circuit: &mut Builder, totals: Totals) {
        if self.writes_phase(totals) {
            let radians = ParameterValue::TimesPi(totals.phase).number();
            let routine = Routine::build(format!("{NAME}{radians:.2})"), |c| {
                c.set_role(Role::LibraryGate);
                let qubit = c.qubit("q");
                c.gate(Kind::Rz((-2.0 * radians).into()), [], qubit);
                c.gate(Kind::Phase((2.0 * radians).into()), [], qubit);
            });
            circuit.call(&routine, Qubit(0));
        }
    }

    /// The whole circuit with its global phase. That comes first, since a gate after a measurement
    /// would stop it from being a final one.
    pub fn with_global_phase(&self, routine: Routine, totals: Totals) -> Routine {
        if !self.writes_phase(totals) {
            return routine;
        }
        Routine::build(routine.name(), |c| {
            routine.interface().iter().for_each(|it| _ = c.register(&it.name, it.register.len));
            routine.bits().iter().for_each(|it| _ = c.bits(&it.name, it.register.len));
            self.write_global_phase(c, totals);
            routine.ops().iter().for_each(|op| c.push(op.clone()));
        })
    }

    fn writes_phase(&self, totals: Totals) -> bool {
        self.purpose == ReadPurpose::Run && totals.phase != 0.0
    }
}
