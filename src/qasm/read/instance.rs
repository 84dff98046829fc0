//! The routine of a definition at one value of its parameters and in one form.

use std::rc::Rc;

use smallvec::SmallVec;

use super::budget::OPERATIONS_PER_ROUTINE;
use super::definition::{BodyStatement, GateDefinition, Qubits};
use super::fault::StatementFault;
use super::gate_table::GateId;
use super::gates::{Gates, Totals};
use super::modifiers::{Form, Power};
use super::value::{ParameterValue, ParameterValues};
use crate::circuit::{Builder, Control, Op, Qubit, Routine};

/// All that the routine of a definition depends on.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Instance {
    definition: usize,
    values: SmallVec<[(bool, u64); 1]>,
    controls: usize,
    is_inverse: bool,
}

impl Instance {
    fn new(definition: usize, values: &[ParameterValue], form: Form) -> Self {
        let values = values.iter().map(|value| value.key()).collect();
        Self { definition, values, controls: form.controls.len(), is_inverse: form.is_inverse }
    }
}

/// A routine that is being built.
struct Draft {
    instance: Instance,
    definition: Rc<GateDefinition>,
    values: ParameterValues,
    /// The routine's first qubits, which control all its gates.
    controls: Vec<Control>,
    circuit: Builder,
    /// The number of the definition's statements that have been written.
    written: usize,
    totals: Totals,
}

impl Gates {
    /// The routine of a definition, whose first qubits stand for the controls of `form`.
    pub fn defined_routine(
        &mut self,
        index: usize,
        values: &[ParameterValue],
        form: Form,
    ) -> Result<(Routine, Totals), StatementFault> {
        let instance = Instance::new(index, values, form);
        if let Some(known) = self.defined_routines.get(&instance) {
            return Ok(known.clone());
        }
        // Callers wait in a list, because recursion as deep as definitions may nest would overflow
        // a small stack.
        let (mut draft, mut callers) = (self.draft(instance, values)?, Vec::new());
        loop {
            if let Some(callee) = self.write_until_new_callee(&mut draft)? {
                callers.push(std::mem::replace(&mut draft, callee));
                continue;
            }
            let form = Form { controls: &draft.controls, is_inverse: draft.instance.is_inverse };
            let built = (draft.circuit.finish(form.name_of(&draft.definition.name)), draft.totals);
            self.defined_routines.insert(draft.instance, built.clone());
            let Some(caller) = callers.pop() else { return Ok(built) };
            draft = caller;
        }
    }

    fn draft(
        &mut self,
        instance: Instance,
        values: &[ParameterValue],
    ) -> Result<Draft, StatementFault> {
        self.budget.spend(OPERATIONS_PER_ROUTINE)?;
        let definition = Rc::clone(&self.table.definitions[instance.definition]);
        let mut circuit = Builder::default();
        let qubits = circuit.register("q", (instance.controls + definition.qubits.len()) as u128);
        let controls = qubits.iter().take(instance.controls).map(Qubit::on).collect();
        let (values, totals) = (values.into(), Totals::ONE_GATE);
        Ok(Draft { instance, definition, values, controls, circuit, written: 0, totals })
    }

    /// Writes statements until the body ends, or until one needs a routine that is not yet built.
    fn write_until_new_callee(
        &mut self,
        draft: &mut Draft,
    ) -> Result<Option<Draft>, StatementFault> {
        let form = Form { controls: &draft.controls, is_inverse: draft.instance.is_inverse };
        let body = &draft.definition.body;
        while draft.written < body.len() {
            let at = if form.is_inverse { body.len() - 1 - draft.written } else { draft.written };
            match &*body[at] {
                BodyStatement::Apply(call, places) => {
                    let first = form.controls.len() as u32;
                    let qubits: Qubits = places.iter().map(|place| first + place).collect();
                    let applied = call.at(&draft.values, &qubits, form)?;
                    if let (GateId::Defined(index), Power::Times(1..)) = (call.gate, &applied.power)
                    {
                        let callee = Instance::new(index, &applied.values, applied.form());
                        if !self.defined_routines.contains_key(&callee) {
                            return self.draft(callee, &applied.values).map(Some);
                        }
                    }
                    draft.totals += self.call(&mut draft.circuit, call, &applied)?;
                }
                BodyStatement::Reset(place) => {
                    self.budget.spend(1)?;
                    draft.circuit.push(Op::Reset(Qubit((*place).into())));
                }
                BodyStatement::Mark(mark) => {
                    self.budget.spend(1)?;
                    draft.circuit.mark(*mark);
                }
            }
            draft.written += 1;
        }
        Ok(None)
    }
}
