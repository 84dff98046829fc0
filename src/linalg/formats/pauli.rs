//! Sums of Pauli strings, with one term a line.
//!
//! A term is a coefficient and a string, in either order. The string is spelled out, as in Qiskit's
//! `XIZ`, or names its qubits, as in OpenFermion's `[Z0 X2]`.

use std::path::Path;

use num_complex::Complex64;

use crate::files::{
    self, FileError, ParseError, SourceLine, Warnings, complex_number, finite_number, quoted,
    source_lines,
};
use crate::linalg::{MAX_PAULI_QUBITS, PauliString, PauliSum};

/// These characters only stand between words, in a CSV file or a printed operator.
const PUNCTUATION: &str = ",;*[]\"'";

/// Reads a sum of Pauli strings, with warnings of what was skipped.
pub(crate) fn read_pauli_sum(path: &Path) -> Result<(PauliSum, Vec<String>), FileError> {
    let mut warnings = Warnings::default();
    let sum = files::read_with(path, |text| parse(text, &mut warnings))?;
    Ok((sum, files::name_file(warnings.into_messages(), path)))
}

fn parse(text: &str, warnings: &mut Warnings) -> Result<PauliSum, ParseError> {
    let (mut terms, mut length, mut named) = (Vec::new(), None, 0);
    let lines = source_lines(text).filter_map(|line| line.without_comment(b"#%"));
    for line in lines {
        let is_separator = |c: char| c.is_whitespace() || PUNCTUATION.contains(c);
        let mut words: Vec<_> = line.text.split(is_separator).filter(|it| !it.is_empty()).collect();
        let is_name =
            |word: &&str| word.starts_with(char::is_alphabetic) && Word::of(word).is_none();
        if words.is_empty() {
            continue;
        } else if terms.is_empty() && words.iter().all(is_name) {
            warnings.add(line.number, quoted(line.text.trim()), "is skipped as a heading");
            continue;
        }
        // A printed sum has the sign of a term apart from it, or a plus sign at the line's end.
        words.pop_if(|word| *word == "+");
        let sign = words.first().and_then(|word| ["+", "-"].iter().position(|sign| sign == word));
        let term = Term::parse(&words[usize::from(sign.is_some())..], line)?;

        named = named.max(term.named);
        if let Some(own) = term.length.filter(|own| length.get_or_insert(*own) != own) {
            let first = length.unwrap_or_default();
            return Err(line.error(format!("this string has {own} letters, and the first {first}")));
        } else if named > 0 && length.is_some() {
            return Err(line.error("some strings are spelled out and others name their qubits"));
        }
        terms.push((term.string, term.coefficient * if sign == Some(1) { -1.0 } else { 1.0 }));
    }
    PauliSum::joined(length.unwrap_or(named.max(1)), terms)
}

enum Word {
    Coefficient(Complex64),
    Spelled(PauliString),
    /// A letter with the number of its qubit.
    Named(char, u32),
}

impl Word {
    fn of(word: &str) -> Option<Self> {
        let named = || {
            let (letter, qubit) = (word.chars().next()?, word.get(1..)?);
            PauliString::default().with(letter, 0)?;
            Some(Self::Named(letter, qubit.trim_matches(['(', ')', '_']).parse().ok()?))
        };
        let number = || finite_number(word).map(Complex64::from).or_else(|| complex_number(word));
        let spelled = PauliString::spelled(word).ok().map(Self::Spelled);
        spelled.or_else(named).or_else(|| number().map(Self::Coefficient))
    }
}

struct Term {
    string: PauliString,
    coefficient: Complex64,
    /// The letters of a string that is spelled out.
    length: Option<u32>,
    /// One more than the highest qubit that is named.
    named: u32,
}

impl Term {
    fn parse(words: &[&str], line: SourceLine) -> Result<Self, ParseError> {
        let (mut string, mut coefficient, mut length) = (PauliString::default(), None, None);
        let mut qubits = 0u128;
        for &word in words {
            let fault = |cause: &str| Err(line.error_at(word, format!("{} {cause}", quoted(word))));
            match Word::of(word) {
                Some(Word::Coefficient(value)) if coefficient.is_none() => {
                    coefficient = Some(value)
                }
                Some(Word::Coefficient(_)) => {
                    return fault("is a second number; write one term a line, with decimal points");
                }
                Some(Word::Spelled(all)) if length.is_none() && qubits == 0 => {
                    (string, length) = (all, Some(word.len() as u32));
                }
                Some(Word::Named(letter, qubit @ ..MAX_PAULI_QUBITS)) if length.is_none() => {
                    if qubits >> qubit & 1 == 1 {
                        return fault("names its qubit a second time");
                    }
                    qubits |= 1 << qubit;
                    string = string.with(letter, qubit).expect("a Pauli letter");
                }
                Some(Word::Spelled(_) | Word::Named(_, ..MAX_PAULI_QUBITS)) => {
                    return fault("is a second string; write one term a line, as one word");
                }
                Some(Word::Named(..)) | None => {
                    let limit = format!("on at most {MAX_PAULI_QUBITS} qubits");
                    return fault(&format!("is neither a number nor a Pauli string {limit}"));
                }
            }
        }
        let coefficient = coefficient.ok_or_else(|| line.error("this term has no coefficient"))?;
        if length.is_none() && qubits == 0 && !line.text.contains("[]") {
            return Err(line.error("this term has no string; write the identity as I…I or []"));
        }
        Ok(Self { string, coefficient, length, named: u128::BITS - qubits.leading_zeros() })
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn read(text: &str) -> Result<PauliSum, ParseError> {
        parse(text, &mut Warnings::default())
    }

    #[test]
    fn every_way_of_writing_a_sum_gives_the_same_one() {
        let expected = PauliSum::new([("III", 2.0), ("XIZ", -0.5), ("IYI", 1.0)]);
        for text in [
            "2 III\n-0.5 XIZ  # a coupling\n\n1 IYI",
            "sep=,\nMy model\nlabel,coefficient\nIII,(2+0j)\nXIZ,(-0.5+0j)\nIYI,(1+0j)",
            "\"III\";2\n\"XIZ\";-5e-1\n\"IYI\";.5\n\"IYI\";.5\n;",
            "2.0 * III\n- 0.5 * XIZ\n+ 1.0 * IYI",
            "2.0 [] +\n-0.5 [Z0 X2] +\n(1+0j) [Y1]",
            "2 * I(0)\n+ -0.5 * Z(0) X(2)\n+ 1 * Y_1",
        ] {
            assert_eq!(read(text), expected, "{text}");
        }
    }

    #[test]
    fn no_sequence_of_words_makes_the_reader_panic() {
        let words = "1| |-| |+|\n|\n|,|X|YZ|I|0|119|[]|(|)|j|é|1e999|1e308|#|_|\"|*|.5";
        let (words, rng) = (Vec::from_iter(words.split('|')), &mut ChaCha8Rng::seed_from_u64(0));
        let text = |_| String::from_iter((0..6).map(|_| words[rng.random_range(0..words.len())]));
        let sums = Vec::from_iter((0..50_000).map(text).filter_map(|text| read(&text).ok()));
        assert!(sums.len() > 100 && sums.iter().all(|sum| sum.weight().is_normal()));
    }

    #[test]
    fn what_could_be_misread_is_refused_with_its_line() {
        for (text, message) in [
            ("1 XX\n1 XXX", "line 2: this string has 3 letters, and the first 2"),
            ("XX;0,5", "line 1: `5` is a second number"),
            ("1 XX + 1 ZZ", "line 1: `+` is neither"),
            ("1 X X", "line 1: `X` is a second string"),
            ("1 XX\n1 Z0", "line 2: some strings are spelled out"),
            ("1 X0 Z0", "line 1: `Z0` names its qubit a second time"),
            ("1 X120", "line 1: `X120` is neither a number nor a Pauli string on at most 120"),
            ("1 XX\n1 XQ", "line 2: `XQ` is neither"),
            ("XX", "line 1: this term has no coefficient"),
            ("1 XX\n0.5", "line 2: this term has no string"),
            ("1 X\n-1 X", "the sum has no term"),
        ] {
            let fault = read(text).unwrap_err().to_string();
            assert!(fault.starts_with(message), "{text}: {fault}");
        }
    }
}
