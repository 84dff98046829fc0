//! Identifiers that are valid, distinct and free in every importer.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

/// The longest identifier, which keeps lines short when routines are derived from derived routines.
const MAX_LENGTH: usize = 48;

/// Words that are taken, in lower case because some importers ignore case.
const RESERVED: [&str; 5] = [
    // The keywords, constants and functions of OpenQASM 2.
    "openqasm include qreg creg gate opaque barrier measure reset if pi sin cos tan exp ln sqrt",
    // The keywords, constants and functions of OpenQASM 3.
    "angle array bit bool box break cal case complex const continue ctrl def default defcal
     defcalgrammar delay duration durationof else end extern false float for gphase im in input int
     inv let mutable negctrl nop output pow pragma qubit readonly return stretch switch true uint
     void while dt ms ns us tau euler e arccos arcsin arctan acos asin atan ceiling floor imag log
     mod popcount real rotl rotr sizeof",
    // The gates of Qiskit's `qelib1.inc`, and of `stdgates.inc`.
    "u u0 u1 u2 u3 p phase id x y z h s sdg t tdg sx sxdg rx ry rz cx cy cz ch cp cphase crx cry
     crz csx cu cu1 cu3 swap cswap ccx rccx rc3x c3x c3sqrtx c4x rxx rzz",
    // Names that Cirq, pytket and PennyLane know besides.
    "r ryy iswap bridge cs csdg csxdg cv cvdg ecr eswap fsim iswapmax phasediswap tk2 v vdg
     xxphase3 yyphase zz zzmax rxxyyzz u1q",
    // Instructions that Qiskit's transpiler and Aer recognise by name, whatever their definition.
    "unitary isometry initialize state_preparation diagonal multiplexer permutation clifford pauli
     qft mcx mcz mcy mcp mcr mcu mcmt mcrx mcry mcrz mcsx mcswap mcphase ccz dcx rzx rv ms store
     global_phase linear_function annotated kraus superop snapshot",
];

static RESERVED_WORDS: LazyLock<FxHashSet<&str>> =
    LazyLock::new(|| RESERVED.iter().flat_map(|group| group.split_whitespace()).collect());

/// The identifiers of one scope.
#[derive(Default)]
pub(super) struct Names<'outer> {
    /// Each name in use, with the last number that was appended to it.
    taken: FxHashMap<String, usize>,
    outer: Option<&'outer Names<'outer>>,
}

impl Names<'_> {
    pub fn of(taken: impl Iterator<Item = String>) -> Self {
        Self { taken: taken.map(|name| (name, 0)).collect(), outer: None }
    }

    /// A scope that shadows nothing of this one.
    pub fn inner(&self) -> Names<'_> {
        Names { taken: FxHashMap::default(), outer: Some(self) }
    }

    /// A new identifier, as close to `wanted` as may be.
    pub fn claim(&mut self, wanted: &str) -> String {
        let stem = identifier(wanted);
        let mut name = stem.clone();
        while !self.is_free(&name) {
            let number = self.taken.entry(stem.clone()).or_default();
            *number += 1;
            name = format!("{stem}_{number}");
        }
        self.taken.insert(name.clone(), 0);
        name
    }

    fn is_free(&self, name: &str) -> bool {
        !self.taken.contains_key(name)
            && self.outer.map_or(!RESERVED_WORDS.contains(name), |outer| outer.is_free(name))
    }
}

/// Turns `text` into lower-case letters, digits and underscores that start with a letter.
fn identifier(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut name = words.collect::<Vec<_>>().join("_").to_ascii_lowercase();
    if !name.starts_with(|c: char| c.is_ascii_lowercase()) {
        name.insert(0, 'q');
    }
    name.truncate(MAX_LENGTH);
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_valid_distinct_and_not_reserved() {
        let mut names = Names::default();
        let wanted = ["walk", "walk", "walk_1", "swap", "input", "M⁻¹ (left)", "2nd", "", "H"];
        assert_eq!(
            wanted.map(|name| names.claim(name)),
            ["walk", "walk_1", "walk_1_1", "swap_1", "input_1", "m_left", "q2nd", "q", "h_1"]
        );
        assert_eq!(names.inner().claim("q"), "q_1");
    }
}
