//! The syntax of both versions.

use super::{GateDeclaration, Layout, Program, Statement, Version, WriteError};
use crate::qasm::marks;

pub(super) fn write(
    program: &Program,
    version: Version,
    layout: Layout,
    header: &str,
) -> Result<String, WriteError> {
    let mut printer = Printer { program, version, layout, text: String::new(), indent: "" };
    printer.preamble(header);
    for definition in program.declared(layout) {
        printer.definition(definition)?;
    }
    printer.registers();
    printer.body(&program.main, "")?;
    Ok(printer.text)
}

struct Printer<'a> {
    program: &'a Program,
    version: Version,
    layout: Layout,
    text: String,
    indent: &'static str,
}

impl Printer<'_> {
    fn preamble(&mut self, header: &str) {
        self.text += match self.version {
            Version::Two => "OPENQASM 2.0;\ninclude \"qelib1.inc\";\n\n",
            Version::Three => "OPENQASM 3.0;\ninclude \"stdgates.inc\";\n\n",
        };
        for line in header.lines() {
            // Whatever an importer might take for the end of a line must not end the comment.
            let breaks = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
            self.text += format!("// {}", line.replace(breaks, " ")).trim_end();
            self.text.push('\n');
        }
        if !header.is_empty() {
            self.text.push('\n');
        }
    }

    fn definition(&mut self, definition: &GateDeclaration) -> Result<(), WriteError> {
        self.text += &format!("gate {} {} {{\n", definition.name, definition.formals.join(", "));
        self.body(definition, "  ")?;
        self.text += "}\n\n";
        Ok(())
    }

    fn registers(&mut self) {
        let quantum = self.program.quantum.iter();
        let quantum = quantum.map(|named| (["qreg", "qubit"], &named.name, named.register.len));
        let classical = self.program.classical.iter();
        let classical = classical.map(|(name, len)| (["creg", "bit"], name, *len as u128));
        for ([keyword, type_name], name, len) in quantum.chain(classical) {
            self.text += &match self.version {
                Version::Two => format!("{keyword} {name}[{len}];\n"),
                Version::Three => format!("{type_name}[{len}] {name};\n"),
            };
        }
        self.text.push('\n');
    }

    fn body(
        &mut self,
        definition: &GateDeclaration,
        indent: &'static str,
    ) -> Result<(), WriteError> {
        self.indent = indent;
        let qubits: Vec<_> = definition.formals.iter().map(String::as_str).collect();
        self.statements(&definition.body, &qubits, "")
    }

    /// Writes statements on these `qubits`. `condition` is empty, or an `if` to put before each
    /// statement.
    fn statements(
        &mut self,
        statements: &[Statement],
        qubits: &[&str],
        condition: &str,
    ) -> Result<(), WriteError> {
        let Program { definitions, classical, .. } = self.program;
        let qubit = |operand: &u32| qubits[*operand as usize];
        for statement in statements {
            match statement {
                Statement::Gate { name, angles, operands } => {
                    if self.version == Version::Three && *name == "u3" {
                        return Err(WriteError::AmbiguousPhase);
                    }
                    self.line([condition, name, angles], operands.iter().map(qubit));
                }
                Statement::Call { definition, operands } => {
                    let (callee, operands) =
                        (&definitions[*definition], operands.iter().map(qubit));
                    if callee.is_expanded(self.layout) {
                        self.statements(&callee.body, &operands.collect::<Vec<_>>(), condition)?;
                    } else {
                        self.line([condition, &callee.name], operands);
                    }
                }
                Statement::Measure { operand, register, index } => {
                    let (qubit, bits) = (qubit(operand), &classical[*register].0);
                    let measurement = match self.version {
                        Version::Two => format!("measure {qubit} -> {bits}[{index}]"),
                        Version::Three => format!("{bits}[{index}] = measure {qubit}"),
                    };
                    self.line([condition, &measurement], []);
                }
                Statement::Reset { operand } => self.line([condition, "reset"], [qubit(operand)]),
                Statement::If { register, value, body } => {
                    let condition = format!("if ({} == {value}) ", classical[*register].0);
                    self.statements(body, qubits, &condition)?;
                }
                Statement::Mark(mark) => {
                    self.text.extend([self.indent, marks::comment(*mark), "\n"]);
                }
            }
        }
        Ok(())
    }

    fn line<'a, const N: usize>(
        &mut self,
        head: [&str; N],
        operands: impl IntoIterator<Item = &'a str>,
    ) {
        self.text += self.indent;
        self.text.extend(head);
        for (index, operand) in operands.into_iter().enumerate() {
            self.text.extend([if index == 0 { " " } else { ", " }, operand]);
        }
        self.text += ";\n";
    }
}
