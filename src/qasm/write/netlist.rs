//! A program as data, for toolchains that are handed gates and not text.

use super::{Layout, Program, Statement, angle};

/// A circuit in the gates of `qelib1.inc`, with one definition for each distinct routine.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Netlist {
    /// The name and the size of each quantum register. The qubits are numbered through them.
    pub registers: Vec<(String, usize)>,
    /// The name and the size of each classical register.
    pub bit_registers: Vec<(String, usize)>,
    /// The definitions, with callees before their callers.
    pub definitions: Vec<Definition>,
    /// The operations of the circuit itself.
    pub body: Vec<Operation>,
}

/// A named unitary, which holds only gates and calls.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Definition {
    /// Its name, which no other definition has.
    pub name: String,
    /// The number of its qubits.
    pub qubits: usize,
    /// Its operations.
    pub body: Vec<Operation>,
}

/// One step of a circuit or of a definition.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Operation {
    /// What is done.
    pub action: Action,
    /// The qubits that it is done to, as places among those of the circuit or the definition.
    pub qubits: Vec<u32>,
    /// The index of a classical register and the value that it must hold, if there is a condition.
    pub condition: Option<(usize, u128)>,
}

/// What an [`Operation`] does.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// Applies the gate of this name, with these angles in radians. Its controls come first.
    Gate(&'static str, Vec<f64>),
    /// Applies the definition with this index.
    Call(usize),
    /// Measures into a classical register, given by its index, at this bit.
    Measure(usize, usize),
    /// Resets to zero.
    Reset,
}

impl Program {
    pub fn netlist(&self) -> Netlist {
        let mut lister = Lister { program: self, indices: Vec::new() };
        let mut definitions = Vec::new();
        for declaration in &self.definitions {
            let is_listed = !declaration.is_expanded(Layout::Definitions);
            lister.indices.push(is_listed.then_some(definitions.len()));
            if is_listed {
                let (name, qubits) = (declaration.name.clone(), declaration.formals.len());
                definitions.push(Definition { name, qubits, body: lister.body(&declaration.body) });
            }
        }
        let registers = self.quantum.iter().map(|it| (it.name.clone(), it.register.len as usize));
        let (bit_registers, body) = (self.classical.clone(), lister.body(&self.main.body));
        Netlist { registers: registers.collect(), bit_registers, definitions, body }
    }
}

struct Lister<'a> {
    program: &'a Program,
    /// The netlist's index of each of the program's definitions, unless it is written out.
    indices: Vec<Option<usize>>,
}

impl Lister<'_> {
    fn body(&self, statements: &[Statement]) -> Vec<Operation> {
        statements.iter().flat_map(|statement| self.operations(statement)).collect()
    }

    fn operations(&self, statement: &Statement) -> Vec<Operation> {
        let one = |action, qubits: &[u32]| {
            vec![Operation { action, qubits: qubits.to_vec(), condition: None }]
        };
        match statement {
            Statement::Gate { name, angles, operands } => {
                let angles = angles.split(['(', ',', ' ', ')']).filter(|word| !word.is_empty());
                one(Action::Gate(name, angles.map(angle::radians).collect()), operands)
            }
            Statement::Call { definition, operands } => match self.indices[*definition] {
                Some(index) => one(Action::Call(index), operands),
                None => {
                    let mut body = self.body(&self.program.definitions[*definition].body);
                    let qubits = body.iter_mut().flat_map(|operation| &mut operation.qubits);
                    qubits.for_each(|qubit| *qubit = operands[*qubit as usize]);
                    body
                }
            },
            &Statement::Measure { operand, register, index } => {
                one(Action::Measure(register, index), &[operand])
            }
            &Statement::Reset { operand } => one(Action::Reset, &[operand]),
            Statement::If { register, value, body } => {
                let condition = Some((*register, *value));
                self.body(body).into_iter().map(|it| Operation { condition, ..it }).collect()
            }
            Statement::Mark(_) => Vec::new(),
        }
    }
}
