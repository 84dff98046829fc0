//! Gates under `ctrl`, `negctrl`, `inv` and `pow`.
//!
//! Controls and inversion are handed down through definitions to the library's gates. So each
//! modified form of a definition is one more routine, and is paid for as it is made.

use std::borrow::Cow;

use super::budget;
use super::expression::Expressions;
use super::fault::{MAX_CONTROLS, StatementFault};
use super::gate_table::GateId;
use super::gates::{Gates, Totals};
use super::library::LibraryGate;
use super::operations;
use super::value::{ParameterValue, ParameterValues};
use super::warning::ReadWarning;
use crate::circuit::{Builder, Control, Qubit, Routine, Wires};

/// A gate with its parameters and modifiers, as a statement gives them.
pub(super) struct GateCall {
    pub gate: GateId,
    pub arguments: Expressions,
    pub modifiers: Option<Box<Modifiers>>,
}

/// Controls commute with powers, so the two are listed apart.
#[derive(Default)]
pub(super) struct Modifiers {
    /// The value that each of the statement's first qubits must have.
    pub controls: Vec<bool>,
    /// The exponents from left to right, with −1 for `inv`.
    pub exponents: Expressions,
}

/// A call with its expressions evaluated, and its modifiers joined to those around it.
pub(super) struct Application<'a> {
    pub gate: GateId,
    pub values: ParameterValues,
    pub power: Power,
    controls: Cow<'a, [Control]>,
    is_inverse: bool,
    /// The qubits that are no controls of a modifier.
    targets: &'a [u32],
}

pub(super) enum Power {
    Times(u64),
    /// The exponents from left to right, of which at least one is not whole.
    Fractional(ParameterValues),
}

impl GateCall {
    pub fn is_power(&self) -> bool {
        self.modifiers.as_ref().is_some_and(|modifiers| modifiers.exponents.len() > 0)
    }

    /// The call on these `qubits`, at these values of the `parameters` that it may name.
    pub fn at<'a>(
        &self,
        parameters: &[ParameterValue],
        qubits: &'a [u32],
        outer: Form<'a>,
    ) -> Result<Application<'a>, StatementFault> {
        let mut application = Application {
            gate: self.gate,
            values: self.arguments.evaluate(parameters)?,
            power: Power::Times(1),
            controls: outer.controls.into(),
            is_inverse: outer.is_inverse,
            targets: qubits,
        };
        let Some(modifiers) = &self.modifiers else { return Ok(application) };
        application.controls =
            outer.controls_with(qubits, modifiers.controls.iter().copied()).into();
        application.targets = &qubits[modifiers.controls.len()..];
        if application.controls.len() > MAX_CONTROLS {
            return Err(StatementFault::TooManyControls);
        }
        let exponents = modifiers.exponents.evaluate(parameters)?;
        if exponents.iter().any(|exponent| exponent.number().fract() != 0.0) {
            return Ok(Application { power: Power::Fractional(exponents), ..application });
        }
        let exponent = exponents.iter().try_fold(1, |product, exponent| {
            ParameterValue::Plain(product as f64 * exponent.number()).whole()
        })?;
        application.is_inverse ^= exponent < 0;
        Ok(Application { power: Power::Times(exponent.unsigned_abs()), ..application })
    }
}

impl Application<'_> {
    pub fn form(&self) -> Form<'_> {
        Form { controls: &self.controls, is_inverse: self.is_inverse }
    }
}

/// The controls and the inversion that a gate is applied under.
#[derive(Clone, Copy)]
pub(super) struct Form<'a> {
    pub controls: &'a [Control],
    pub is_inverse: bool,
}

impl Form<'_> {
    pub const PLAIN: Self = Self { controls: &[], is_inverse: false };

    pub fn is_plain(self) -> bool {
        self.controls.is_empty() && !self.is_inverse
    }

    /// The name that pictures show for this form of `gate`.
    pub fn name_of(self, gate: &str) -> String {
        let inverse = if self.is_inverse { "inv @ " } else { "" };
        match self.controls.len() {
            0 => [inverse, gate].concat(),
            1 => format!("ctrl @ {inverse}{gate}"),
            count => format!("ctrl({count}) @ {inverse}{gate}"),
        }
    }

    /// The controls of this form, and then the `qubits` with these `values`.
    pub fn controls_with(self, qubits: &[u32], values: impl Iterator<Item = bool>) -> Vec<Control> {
        let control = |(&place, value): (&u32, _)| Control { qubit: Qubit(place.into()), value };
        self.controls.iter().copied().chain(qubits.iter().zip(values).map(control)).collect()
    }

    /// Calls a routine that acts where its first qubits, one for each control, are all 1.
    pub fn call(self, circuit: &mut Builder, routine: &Routine, targets: Wires) {
        let mut wires: Wires = self.controls.iter().map(|control| control.qubit).collect();
        wires.push(targets);
        with_positive(circuit, self.controls, |c| c.call(routine, wires));
    }
}

impl Gates {
    /// Applies a statement's gate, which `call` has been evaluated to.
    pub fn call(
        &mut self,
        circuit: &mut Builder,
        call: &GateCall,
        application: &Application,
    ) -> Result<Totals, StatementFault> {
        let (&Application { gate, ref values, targets, .. }, form) =
            (application, application.form());
        self.budget.spend_on_items(call.arguments.terms())?;
        if let Some(modifiers) = &call.modifiers {
            self.budget.spend(1)?;
            let qubits = form.controls.len() + targets.len();
            self.budget.spend_on_items(modifiers.exponents.terms() + qubits)?;
        }
        let mut apply = |c: &mut Builder| self.apply(c, gate, values, targets, form);
        match &application.power {
            Power::Times(0) => Ok(Totals::default()),
            Power::Times(1) => apply(circuit),
            &Power::Times(times) => {
                let body = operations::record(circuit, apply)?;
                operations::repeat(circuit, &mut self.budget, times.into(), body)
            }
            Power::Fractional(exponents) => {
                self.fractional_power(circuit, gate, values, targets, form, exponents)
            }
        }
    }

    /// Applies a library gate under a control or inverted. A control makes its phase observable,
    /// and so it has the specification's.
    pub fn modified_library_gate(
        &mut self,
        circuit: &mut Builder,
        gate: &LibraryGate,
        values: &[ParameterValue],
        qubits: &[u32],
        form: Form,
    ) -> Result<Totals, StatementFault> {
        let angles = self.angles(values)?;
        self.write_in_form(circuit, form, |c| gate.write(c, &angles, qubits))?;
        let phase = gate.specified_phase(values);
        if !form.controls.is_empty() && phase.half_turns() != 0.0 {
            self.raised_warnings.insert(ReadWarning::ControlledPhaseDiffers);
            self.phase(circuit, phase, form)?;
        }
        Ok(Totals::ONE_GATE)
    }

    /// Applies the gates of `write` in this form.
    pub fn write_in_form(
        &mut self,
        circuit: &mut Builder,
        form: Form,
        write: impl FnOnce(&mut Builder),
    ) -> Result<(), StatementFault> {
        let inverted = |c: &mut Builder| if form.is_inverse { c.undo(write) } else { write(c) };
        let ops = circuit.record(|c| c.when(form.controls.iter().copied(), inverted));
        self.budget.spend(budget::size(&ops))?;
        ops.into_iter().for_each(|op| circuit.push(op));
        Ok(())
    }
}

/// Applies `body` with each control on 0 turned, by X gates around it, into a control on 1.
pub(super) fn with_positive(
    circuit: &mut Builder,
    controls: &[Control],
    body: impl FnOnce(&mut Builder),
) {
    let negative = || controls.iter().filter(|control| !control.value);
    if negative().next().is_none() {
        return body(circuit);
    }
    circuit.conjugate(|c| negative().for_each(|control| c.x(control.qubit)), body);
}
