//! The keywords of the language, and the parts of it that are refused, each by its name.

use crate::qasm::read::fault::StatementFault;

/// Why a statement that starts with this keyword is refused, if it is.
pub(super) fn refusal(word: &str) -> Option<StatementFault> {
    let reason = match word {
        "while" => "only `for` loops, whose rounds are known beforehand, are",
        "break" | "continue" | "end" => "every loop and program must run to its end",
        "switch" | "case" | "default" => "write its cases with `if`",
        "def" | "return" => "only `gate` defines a subroutine",
        "extern" => "no classical function is run",
        "opaque" => "it belongs to OpenQASM 2",
        "input" => "give each parameter a value, as a `const` or before the circuit is exported",
        "output" => "declare a plain `bit`, since all bits are reported",
        "let" => "name the register itself in place of an alias",
        "box" | "duration" | "stretch" | "durationof" | "nop" => "a circuit here has no timing",
        "cal" | "defcal" | "defcalgrammar" => "a circuit here has no pulses",
        "pragma" => "it may change what the circuit means",
        "angle" | "bool" | "complex" | "array" => {
            "the types are `qubit`, `bit`, and `int`, `uint` and `float` for constants"
        }
        _ => return None,
    };
    Some(StatementFault::unsupported(word, reason))
}

/// Why a statement that starts with this text, and with no name, is refused.
pub(super) fn refusal_of_opening(text: &str) -> StatementFault {
    match text.chars().next() {
        Some('@') => StatementFault::Unsupported("an annotation"),
        Some('{') => StatementFault::Unsupported("a block outside `if`, `for` and `gate`"),
        _ if text.starts_with("#pragma") => refusal("pragma").expect("it is in the list"),
        _ if text.starts_with("/*") => StatementFault::syntax(text, "expected `*/`"),
        first => StatementFault::Character(first.unwrap_or(' ')),
    }
}

/// Why an expression cannot go on with this text, if it starts with an operator of the language.
pub(super) fn refusal_of_operator(text: &str) -> Option<StatementFault> {
    let symbol = ["<<", ">>", "^", "&", "|", "~"].into_iter().find(|it| text.starts_with(it))?;
    let reason = match symbol {
        "^" => "in version 3 it is the exclusive or, and a power is `**`",
        _ => "the operators on numbers are `+ - * / % **`",
    };
    Some(StatementFault::unsupported(symbol, reason))
}

/// Whether this word starts statements of its own, and so cannot name a gate.
pub(super) fn is_keyword(word: &str) -> bool {
    matches!(word, "OPENQASM" | "include" | "gate" | "if" | "else" | "for")
        || matches!(word, "qubit" | "bit" | "qreg" | "creg" | "const" | "int" | "uint" | "float")
        || matches!(word, "measure" | "reset" | "barrier" | "delay")
        || is_modifier(word)
        || refusal(word).is_some()
}

pub(super) fn is_modifier(word: &str) -> bool {
    matches!(word, "ctrl" | "negctrl" | "inv" | "pow")
}
