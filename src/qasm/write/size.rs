//! The size of a file, before it is written.

use super::{Extent, GateDeclaration, Layout, Program, Statement};
use crate::qasm::marks;

/// These bytes cover the keywords, brackets and numbers of a declaration, a measurement or a
/// condition.
const SYNTAX_BYTES: usize = 64;

/// What a list of statements takes, whatever the names of its qubits and bits. Sums saturate.
#[derive(Clone, Copy)]
pub(super) struct TextSize {
    pub statements: u128,
    pub is_unitary: bool,
    names: u128,
    other_bytes: u128,
}

impl TextSize {
    const NOTHING: Self = Self { statements: 0, is_unitary: true, names: 0, other_bytes: 0 };

    fn line(names: usize, bytes: usize) -> Self {
        let (names, other_bytes) = (names as u128, (bytes + "  ;\n".len()) as u128);
        Self { statements: 1, is_unitary: true, names, other_bytes }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            statements: self.statements.saturating_add(other.statements),
            is_unitary: self.is_unitary && other.is_unitary,
            names: self.names.saturating_add(other.names),
            other_bytes: self.other_bytes.saturating_add(other.other_bytes),
        }
    }
}

pub(super) fn of_body(
    body: &[Statement],
    definitions: &[GateDeclaration],
    layout: Layout,
) -> TextSize {
    let of_statement = |statement: &Statement| match statement {
        Statement::Gate { name, angles, operands } => {
            TextSize::line(operands.len(), name.len() + angles.len())
        }
        Statement::Call { definition, operands } => match &definitions[*definition] {
            callee if callee.is_expanded(layout) => of_definition(callee, layout),
            callee => TextSize::line(operands.len(), callee.name.len()),
        },
        Statement::Measure { .. } | Statement::Reset { .. } => {
            TextSize { is_unitary: false, ..TextSize::line(2, SYNTAX_BYTES) }
        }
        Statement::If { body, .. } => {
            let body = of_body(body, definitions, layout);
            let other_bytes = body.statements.saturating_mul(SYNTAX_BYTES as u128);
            body.plus(TextSize {
                statements: 0,
                is_unitary: false,
                names: body.statements,
                other_bytes,
            })
        }
        Statement::Mark(mark) => {
            TextSize { statements: 0, ..TextSize::line(0, marks::comment(*mark).len()) }
        }
    };
    body.iter().map(of_statement).fold(TextSize::NOTHING, TextSize::plus)
}

fn of_definition(definition: &GateDeclaration, layout: Layout) -> TextSize {
    match layout {
        Layout::Definitions => definition.size,
        Layout::Flat => definition.flat_size,
    }
}

pub(super) fn extent(program: &Program, layout: Layout) -> Extent {
    let bytes = |size: TextSize, definition: &GateDeclaration| {
        let bits = program.classical.iter().map(|(name, _)| name);
        let longest = definition.formals.iter().chain(bits).map(String::len).max().unwrap_or(0);
        size.names.saturating_mul((longest + ", ".len()) as u128).saturating_add(size.other_bytes)
    };
    let declarations = program.quantum.len() + program.classical.len() + 1;
    let mut extent = Extent { statements: 0, bytes: 0 };
    for definition in program.declared(layout).chain([&program.main]) {
        let heading = match definition.name.len() {
            0 => TextSize::line(declarations, declarations * SYNTAX_BYTES),
            len => TextSize::line(definition.formals.len(), len + SYNTAX_BYTES),
        };
        let size = of_definition(definition, layout);
        extent.statements = extent.statements.saturating_add(size.statements);
        extent.bytes = extent.bytes.saturating_add(bytes(size.plus(heading), definition));
    }
    extent
}
