//! Circuit pictures, as terminal text and as SVG.
//!
//! Both are drawn from one layout on a grid of characters, so they show the same thing.

mod elements;
mod layout;
mod svg;
#[cfg(test)]
mod tests;
mod text;

use crate::api::Circuit;
use crate::error::Error;
use crate::qasm::ReadPurpose;
use layout::Band;

/// More wires than this make no picture that anyone could read.
const MAX_WIRES: u128 = 1000;

/// The most gates and boxes in a picture, whose memory is about their number times its wires.
const MAX_LIMIT: usize = 10_000;

/// How much of a circuit a picture shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct View {
    /// The levels of definitions that are opened. Deeper calls are boxes. The default is 0.
    pub depth: usize,
    /// The picture folds at this many characters. The default is 100.
    pub width: usize,
    /// The picture stops after this many gates and boxes: 500 by default, and at most 10,000.
    pub limit: usize,
}

impl Default for View {
    fn default() -> Self {
        Self { depth: 0, width: 100, limit: 500 }
    }
}

impl View {
    fn check(self) -> Result<(), Error> {
        match self {
            Self { width: 0, .. } => Err(Error::option("width", "must be at least 1")),
            Self { limit: 0, .. } => Err(Error::option("limit", "must be at least 1")),
            Self { limit: ..=MAX_LIMIT, .. } => Ok(()),
            _ => Err(Error::option("limit", format!("is at most {MAX_LIMIT}"))),
        }
    }
}

/// The picture of a circuit, which can be written as text or as SVG.
///
/// ```
/// use qipm::Circuit;
/// use qipm::report::{Diagram, View};
///
/// let circuit = Circuit::from_qasm(r#"include "qelib1.inc"; qreg q[1]; h q;"#)?;
/// assert_eq!(Diagram::new(&circuit, View::default())?.text(), "q ─┤H├─\n");
/// # Ok::<(), qipm::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Diagram {
    wires: Vec<String>,
    /// The folds of the picture, from top to bottom.
    bands: Vec<Band>,
    /// A sentence that says that the picture stops before the circuit does, if it does.
    footnote: Option<String>,
}

/// One gate or call: symbols on wires, joined by a line or enclosed in a box.
#[derive(Clone, Debug, Default)]
struct Element {
    /// The wire and the symbol of each operand, in order.
    pins: Vec<(usize, Symbol)>,
    /// The name on the box, if there is one.
    frame: Option<String>,
    writes_bits: bool,
    reads_bits: bool,
}

#[derive(Clone, Debug, PartialEq)]
enum Symbol {
    Control(bool),
    Not,
    Swap,
    /// A gate's name, or on a box the operand's number.
    Label(String),
}

impl Diagram {
    /// Lays out a circuit of up to 1000 qubits. Its scratch qubits are drawn below the others.
    pub fn new(circuit: &Circuit, view: View) -> Result<Self, Error> {
        view.check()?;
        let qubits = circuit.qubits();
        if qubits > MAX_WIRES {
            let cause =
                format!("the circuit has {qubits} qubits, and a picture is limited to {MAX_WIRES}");
            return Err(circuit.name_in(Error::OutOfReach(cause)));
        }
        let circuit = &circuit.parsed(ReadPurpose::Run)?.routine;
        let mut wires = Vec::new();
        for named in circuit.all_registers() {
            wires.extend((0..named.register.len).map(|index| match named.register.len {
                1 => named.name.clone(),
                _ => format!("{}[{index}]", named.name),
            }));
        }
        let (elements, is_whole) = elements::of(circuit, view);
        let footnote =
            (!is_whole).then(|| format!("The circuit goes on after these {} gates.", view.limit));
        let mut diagram = Self { wires, bands: Vec::new(), footnote };
        let width = view.width.saturating_sub(diagram.margin());
        diagram.bands = layout::bands(elements, diagram.wires.len(), width);
        Ok(diagram)
    }

    /// The characters that the wires' names take, with the space after them.
    fn margin(&self) -> usize {
        1 + self.wires.iter().map(|name| characters(name)).max().unwrap_or(0)
    }
}

impl Element {
    /// The first and the last wire that it touches.
    fn span(&self) -> (usize, usize) {
        let wires = self.pins.iter().map(|&(wire, _)| wire);
        (wires.clone().min().unwrap_or(0), wires.max().unwrap_or(0))
    }
}

fn characters(text: &str) -> usize {
    text.chars().count()
}
