//! Sums of Pauli strings.

use indexmap::IndexMap;
use num_complex::Complex64;

use super::{ComplexMatrix, check_entries};
use crate::files::{ParseError, quoted};

/// A sum acts on at most this many qubits, so that its order fits in a `u128` with room to spare.
pub(crate) const MAX_PAULI_QUBITS: u32 = 120;

/// A coefficient of a decomposed matrix that is below this share of the largest entry is rounding.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A product of Pauli matrices, as the qubits that it flips and those that give a sign. Y does both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct PauliString {
    pub flips: u128,
    pub signs: u128,
}

impl PauliString {
    /// Returns the string with `letter` on `qubit` too, if that is one of I, X, Y and Z.
    pub fn with(self, letter: char, qubit: u32) -> Option<Self> {
        let code = "IXZY".find(letter.to_ascii_uppercase())? as u128;
        Some(Self {
            flips: self.flips | (code & 1) << qubit,
            signs: self.signs | (code >> 1) << qubit,
        })
    }

    /// Reads a word such as `XIZ`, whose last letter acts on qubit 0.
    pub fn spelled(word: &str) -> Result<Self, String> {
        if word.len() > MAX_PAULI_QUBITS as usize {
            return Err(format!("a Pauli string is limited to {MAX_PAULI_QUBITS} qubits"));
        }
        let mut letters = word.chars().rev().zip(0..);
        let string = letters.try_fold(Self::default(), |all, (letter, at)| all.with(letter, at));
        let cause = || format!("expected a string of I, X, Y and Z, found {}", quoted(word));
        string.filter(|_| !word.is_empty()).ok_or_else(cause)
    }

    pub fn commutes_with(self, other: Self) -> bool {
        ((self.flips & other.signs) ^ (self.signs & other.flips)).count_ones().is_multiple_of(2)
    }

    /// Returns the string's matrix times `matrix`.
    pub fn times(self, matrix: &ComplexMatrix) -> ComplexMatrix {
        let factors = [self.phase(), -self.phase()];
        matrix.map_with_location(|row, column, _| {
            let from = row ^ self.flips as usize;
            matrix[(from, column)] * factors[(from & self.signs as usize).count_ones() as usize % 2]
        })
    }

    /// The factor i for each Y = i·X·Z.
    fn phase(self) -> Complex64 {
        Complex64::I.powu((self.flips & self.signs).count_ones() % 4)
    }
}

/// A linear combination of Pauli strings, on at most 120 qubits.
///
/// The string `XZ` is the Kronecker product X ⊗ Z, so its last letter acts on qubit 0, as in Qiskit.
///
/// ```
/// let ising = qipm::encoding::PauliSum::new([("ZZ", 1.0), ("XI", 0.5), ("IX", 0.5)])?;
/// assert_eq!((ising.qubits(), ising.terms()), (2, 3));
/// # Ok::<(), qipm::ParseError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct PauliSum {
    qubits: u32,
    pub(crate) terms: Vec<(PauliString, Complex64)>,
}

impl PauliSum {
    /// Makes the sum of strings of one length, each with its coefficient. Equal strings are joined.
    pub fn new(
        terms: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Complex64>)>,
    ) -> Result<Self, ParseError> {
        let (mut length, mut spelled) = (None, Vec::new());
        for (word, coefficient) in terms {
            let word = word.as_ref();
            spelled
                .push((PauliString::spelled(word).map_err(ParseError::new)?, coefficient.into()));
            if *length.get_or_insert(word.len()) != word.len() {
                let cause = format!("{} is not as long as the first string", quoted(word));
                return Err(ParseError::new(cause));
            }
        }
        Self::joined(length.unwrap_or(0) as u32, spelled)
    }

    /// The qubits that the sum acts on.
    pub fn qubits(&self) -> u32 {
        self.qubits
    }

    /// The number of different strings whose coefficient is not zero.
    pub fn terms(&self) -> usize {
        self.terms.len()
    }

    /// Each of those strings with its coefficient, as [`new`](Self::new) takes them.
    pub fn strings(&self) -> impl Iterator<Item = (String, Complex64)> {
        self.terms.iter().map(|&(PauliString { flips, signs }, coefficient)| {
            let code = |qubit: u32| (flips >> qubit & 1) | (signs >> qubit & 1) << 1;
            let letter = |qubit| ['I', 'X', 'Z', 'Y'][code(qubit) as usize];
            ((0..self.qubits).rev().map(letter).collect(), coefficient)
        })
    }

    pub(super) fn joined(
        qubits: u32,
        terms: Vec<(PauliString, Complex64)>,
    ) -> Result<Self, ParseError> {
        let mut sums = IndexMap::<_, Complex64>::new();
        terms.into_iter().for_each(|(string, weight)| *sums.entry(string).or_default() += weight);
        sums.retain(|_, coefficient| *coefficient != Complex64::ZERO);
        if sums.is_empty() {
            return Err(ParseError::new("the sum has no term that is not zero"));
        }
        check_entries(&Vec::from_iter(sums.values().copied())).map_err(ParseError::new)?;
        Ok(Self { qubits, terms: sums.into_iter().collect() })
    }

    /// Decomposes a non-zero square matrix whose order is a power of two, in O(N² log N).
    pub(crate) fn of_matrix(matrix: &ComplexMatrix) -> Self {
        let (order, mut terms) = (matrix.nrows(), Vec::new());
        let least = ROUNDING * matrix.camax() / (order as f64).sqrt();
        for flips in 0..order {
            let mut sums = Vec::from_iter((0..order).map(|at| matrix[(at ^ flips, at)]));
            for half in (0..order.ilog2()).map(|level| 1 << level) {
                for block in sums.chunks_exact_mut(2 * half) {
                    let (low, high) = block.split_at_mut(half);
                    low.iter_mut().zip(high).for_each(|(a, b)| (*a, *b) = (*a + *b, *a - *b));
                }
            }
            for (signs, sum) in (0..).zip(sums) {
                let string = PauliString { flips: flips as u128, signs };
                let coefficient = sum * string.phase().conj() / order as f64;
                let kept = |part: f64| if part.abs() > least { part } else { 0.0 };
                let coefficient = Complex64::new(kept(coefficient.re), kept(coefficient.im));
                terms.extend((coefficient != Complex64::ZERO).then_some((string, coefficient)));
            }
        }
        Self { qubits: order.ilog2(), terms }
    }

    pub(crate) fn to_dense(&self) -> ComplexMatrix {
        let order = 1 << self.qubits;
        let mut matrix = ComplexMatrix::zeros(order, order);
        for &(string, coefficient) in &self.terms {
            let (flips, signs) = (string.flips as usize, string.signs as usize);
            let entry = coefficient * string.phase();
            for column in 0..order {
                let is_negated = (column & signs).count_ones() % 2 == 1;
                matrix[(column ^ flips, column)] += if is_negated { -entry } else { entry };
            }
        }
        matrix
    }

    /// The sum of the coefficients' magnitudes.
    pub(crate) fn weight(&self) -> f64 {
        self.terms.iter().map(|(_, coefficient)| coefficient.norm()).sum()
    }

    pub(crate) fn is_hermitian(&self) -> bool {
        self.terms.iter().all(|(_, coefficient)| coefficient.im == 0.0)
    }

    /// The sum whose matrix has the conjugate entries.
    pub(crate) fn conjugate(&self) -> Self {
        let conjugate = |&(string, coefficient): &(PauliString, Complex64)| {
            (string, coefficient.conj() * string.phase().powu(2))
        };
        Self { qubits: self.qubits, terms: self.terms.iter().map(conjugate).collect() }
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::dmatrix;
    use num_complex::c64;

    use super::*;

    #[test]
    fn a_string_is_the_kronecker_product_of_its_letters_and_is_found_again() {
        let (zero, one, i) = (Complex64::ZERO, Complex64::ONE, Complex64::I);
        let [x, y, z] = [[zero, one, one, zero], [zero, -i, i, zero], [one, zero, zero, -one]]
            .map(|[a, b, c, d]| dmatrix![a, b; c, d]);
        let terms = [("XZ", c64(0.25, 0.0)), ("zy", c64(1.0, -2.0)), ("XZ", c64(0.25, 0.0))];
        let sum = PauliSum::new(terms).unwrap();
        let expected = x.kronecker(&z).scale(0.5) + z.kronecker(&y) * c64(1.0, -2.0);
        assert_eq!((sum.terms(), sum.to_dense()), (2, expected.clone()));
        assert_eq!(sum.conjugate().to_dense(), expected.conjugate());

        let found = PauliSum::of_matrix(&expected).terms;
        assert!(found.len() == 2 && found.iter().all(|term| sum.terms.contains(term)));
    }
}
