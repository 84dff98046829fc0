//! What each kind of circuit must do, worked out classically from the user's data.

use super::circuit_spec::{CircuitSpec, ExactCircuit};
use super::manifest::Details;
use super::refusal::{
    dense, nonzero, require_degree, require_readable, require_size, square, stored,
};
use super::{ContractError, Kind, StoredVector};
use crate::algebra::{Construction, FINEST_PRECISION, SINGULAR};
use crate::circuit::{Detail, GateSet, index_bits};
use crate::ipm::options::{Options, Tomography};
use crate::ipm::quantum::plan::{self, Purpose, SolverPlan};
use crate::linalg::{Block, BlockMatrix, ComplexMatrix, ComplexVector, Matrix, Vector};
use crate::qsp::{KappaEff, Polynomial};
use crate::routines::Space;
use crate::routines::formula::{Formula, SymKron};
use crate::routines::qram::{Qram, Table};

/// A precision that proves too coarse is cut by this much more than it misses by, to cover rounding.
const MARGIN: f64 = 1.0 - 1e-9;
/// Whole numbers up to here are exact in the doubles that files are read into.
const LARGEST_WORD: f64 = (1u64 << 53) as f64;

/// What a solver's manifest says of the two numbers that its circuit is made for.
pub(super) const KNOWN_TO_SOLVER: &str = "kappa_eff and the solution's norm were computed \
                                          classically for this file; `qipm solve` searches for both";

/// A circuit to export, and the promise that it must keep.
pub(crate) struct Contract {
    pub(super) kind: Kind,
    pub(super) subject: CircuitSpec,
    /// The precision, as [`CircuitSpec::circuit`] takes it.
    pub(super) precision: f64,
    /// The most error that the manifest should promise.
    pub(super) allowed_error: f64,
    /// The distance from the promised matrix to the one that the circuit is built from.
    pub(super) data_error: f64,
    /// A circuit that promises a distribution has no block.
    pub(super) block: Option<ExpectedBlock>,
    /// The fields of the manifest that only some kinds have.
    pub(super) details: Details,
}

/// The block that a circuit must have: α·⟨outputs\[i\]|U|inputs\[j\]⟩ ≈ matrix\[i\]\[j\].
pub(super) struct ExpectedBlock {
    /// The real part, which is empty if the matrix is too large to list.
    pub matrix: Matrix,
    /// The imaginary part, unless it is zero.
    pub imaginary: Option<Matrix>,
    pub inputs: Vec<u128>,
    pub outputs: Vec<u128>,
    /// The α, where the data tell it more exactly than the circuit does.
    pub alpha: Option<f64>,
}

impl ExpectedBlock {
    pub fn new(matrix: Matrix, outputs: Vec<usize>, inputs: Vec<usize>) -> Self {
        let widen = |states: Vec<usize>| states.into_iter().map(|state| state as u128).collect();
        Self {
            matrix,
            imaginary: None,
            inputs: widen(inputs),
            outputs: widen(outputs),
            alpha: None,
        }
    }

    /// A matrix whose rows and columns are at the first basis states.
    pub fn plain(matrix: &ComplexMatrix) -> Self {
        let (rows, columns) = matrix.shape();
        let imaginary = Some(matrix.map(|entry| entry.im)).filter(|part| part.amax() > 0.0);
        let real = matrix.map(|entry| entry.re);
        Self { imaginary, ..Self::new(real, (0..rows).collect(), (0..columns).collect()) }
    }

    pub fn column(vector: &ComplexVector) -> Self {
        Self::plain(&ComplexMatrix::from_column_slice(vector.len(), 1, vector.as_slice()))
    }

    /// The error that is within `eps` both as it is and relative to the matrix.
    pub fn allowed_error(&self, eps: f64) -> f64 {
        // The longest column is a lower bound on ‖A‖₂ that needs no decomposition. The squares of
        // tiny entries underflow, so the largest entry is a second bound.
        let norm = self.matrix.column_iter().map(|column| column.norm()).fold(0.0, f64::max);
        eps * norm.max(self.matrix.amax()).min(1.0)
    }

    fn state(vector: &Vector, outputs: Vec<usize>) -> Self {
        Self::new(Matrix::from_column_slice(vector.len(), 1, vector.as_slice()), outputs, vec![0])
    }
}

/// In every constructor, `eps` bounds the manifest's error both as it is and relative to the matrix.
impl Contract {
    pub(super) fn new(
        kind: Kind,
        subject: CircuitSpec,
        precision: f64,
        allowed_error: f64,
        block: Option<ExpectedBlock>,
    ) -> Self {
        Self {
            kind,
            subject,
            precision: precision.max(FINEST_PRECISION),
            allowed_error,
            data_error: 0.0,
            block,
            details: Details::default(),
        }
    }

    /// Adds to the manifest what `describe` sets.
    pub(super) fn with(mut self, describe: impl FnOnce(&mut Details)) -> Self {
        describe(&mut self.details);
        self
    }

    /// The manifest's matrix is the vector itself, and α its norm.
    pub fn state(vector: ComplexVector, eps: f64) -> Result<Self, ContractError> {
        require_size(vector.len(), 1)?;
        let norm = nonzero(vector.norm(), "vector")?;
        let promise = ExpectedBlock::column(&vector);
        let subject = CircuitSpec::State(StoredVector::of(vector));
        Ok(Self::new(Kind::State, subject, eps / norm.max(1.0), eps * norm.min(1.0), Some(promise)))
    }

    pub fn block(matrix: Matrix, options: &Options, eps: f64) -> Result<Self, ContractError> {
        let contract = Self::encoding(Kind::Block, stored(matrix)?, options, eps)?;
        Ok(contract
            .with(|details| details.construction = Some(Construction::Frobenius.to_string())))
    }

    pub fn sym_kron(
        left: Matrix,
        right: Matrix,
        options: &Options,
        eps: f64,
    ) -> Result<Self, ContractError> {
        let (order, other) = (square(&left)?, square(&right)?);
        if order != other {
            return Err(ContractError::Mismatch(format!(
                "the factors have orders {order} and {other}"
            )));
        }
        let dimension = crate::linalg::svec_len(order);
        require_size(dimension, dimension)?;
        nonzero(left.norm(), "left factor")?;
        nonzero(right.norm(), "right factor")?;
        let [left, right] =
            [left, right].map(|factor| BlockMatrix::from_iter([Block::Dense(factor)]));
        Self::encoding(
            Kind::SymKron,
            SymKron::new([("left", left), ("right", right)]).into(),
            options,
            eps,
        )
    }

    pub(super) fn encoding(
        kind: Kind,
        formula: Formula,
        options: &Options,
        eps: f64,
    ) -> Result<Self, ContractError> {
        let (rows, columns) = (formula.rows(), formula.columns());
        let promise = ExpectedBlock::new(dense(&formula)?, rows.positions(), columns.positions());
        let allowed = promise.allowed_error(eps);
        let precision = allowed / formula.alpha(options.compilation(Detail::Shape));
        Ok(Self::new(kind, CircuitSpec::Block(formula), precision, allowed, Some(promise)))
    }

    pub fn inverse(matrix: Matrix, options: &Options, eps: f64) -> Result<Self, ContractError> {
        square(&matrix)?;
        let formula = stored(matrix)?;
        let Inverted { inverse, alpha, smallest, kappa_eff, .. } =
            Inverted::new(&formula, options)?;
        // The precision is relative to κ/α, which exceeds ‖A⁻¹‖ where κ was raised to its least.
        let precision = eps * smallest.min(1.0) * (alpha / smallest / kappa_eff.get());
        require_degree(Polynomial::inverse(kappa_eff, precision.max(FINEST_PRECISION)))?;
        let promise =
            ExpectedBlock::new(inverse, formula.columns().positions(), formula.rows().positions());
        let subject = CircuitSpec::Inverse { matrix: formula, kappa_eff };
        Ok(Self::new(Kind::Inverse, subject, precision, eps / smallest.max(1.0), Some(promise))
            .with(|details| details.kappa_eff = Some(kappa_eff.get())))
    }

    pub fn linear_solve(
        matrix: Matrix,
        rhs: Vector,
        options: &Options,
        eps: f64,
    ) -> Result<Self, ContractError> {
        let (order, length) = (square(&matrix)?, rhs.len());
        if order != length {
            return Err(ContractError::Mismatch(format!(
                "the matrix has order {order} and the vector {length} entries"
            )));
        }
        Self::solve(Kind::LinearSolve, stored(matrix)?, rhs, options, eps)
    }

    pub(super) fn solve(
        kind: Kind,
        formula: Formula,
        rhs: Vector,
        options: &Options,
        eps: f64,
    ) -> Result<Self, ContractError> {
        let rhs = &rhs / nonzero(rhs.norm(), "right side")?;
        let Inverted { matrix, inverse, alpha, kappa_eff, .. } = Inverted::new(&formula, options)?;
        let mut solution = inverse * &rhs;
        let norm = (alpha * solution.normalize_mut()).clamp(1.0, kappa_eff.get());
        let precision = eps.max(FINEST_PRECISION);
        let solver = SolverPlan::new(Purpose::State, options, kappa_eff, norm, precision).solver;
        require_degree(solver.polynomial())?;
        let amplitude = solver.flagged_vector(&(matrix / alpha), &rhs).rows(0, rhs.len()).norm();
        let promise = ExpectedBlock::state(&solution, formula.columns().positions());
        let promise = ExpectedBlock { alpha: Some(amplitude.recip()), ..promise };
        let subject = CircuitSpec::Solve { matrix: formula, rhs: Some(rhs), kappa_eff, norm };
        Ok(Self::new(kind, subject, eps, eps, Some(promise))
            .with(|details| details.kappa_eff = Some(kappa_eff.get()))
            .with(|details| details.assumes = Some(KNOWN_TO_SOLVER.into())))
    }

    pub fn qram(entries: &Vector, eps: f64) -> Result<Self, ContractError> {
        require_size(entries.len(), entries.len())?;
        let word = |(index, &entry): (usize, &f64)| {
            let is_word = (0.0..=LARGEST_WORD).contains(&entry) && entry.fract() == 0.0;
            is_word.then_some(entry as u128).ok_or(ContractError::NotAWord(index + 1, entry))
        };
        let words: Vec<_> = entries.iter().enumerate().map(word).collect::<Result<_, _>>()?;
        let address_bits = index_bits(words.len() as u128).max(1);
        let word_bits = index_bits(words.iter().max().map_or(0, |largest| largest + 1)).max(1);
        let promise = ExpectedBlock {
            matrix: Matrix::identity(words.len(), words.len()),
            inputs: (0..words.len() as u128).collect(),
            outputs: words
                .iter()
                .zip(0..)
                .map(|(word, address)| word << address_bits | address)
                .collect(),
            imaginary: None,
            alpha: None,
        };
        let subject = CircuitSpec::Lookup(Table::new(address_bits, word_bits, Some(words)));
        Ok(Self::new(Kind::Qram, subject, eps, eps, Some(promise)))
    }

    /// Promises the tomography of `vector`. The error `eps` is that of the estimate under
    /// `coherent`, and that of the sign test under `sampling`.
    pub fn tomography(vector: Vector, options: &Options, eps: f64) -> Result<Self, ContractError> {
        require_readable(vector.len())?;
        let (dimension, vector) = (vector.len(), &vector / nonzero(vector.norm(), "vector")?);
        let subject = CircuitSpec::Tomography { dimension, vector: Some(vector.clone()) };
        if options.tomography == Tomography::Coherent {
            let (plan, _) = plan::stored_readout(dimension, eps.max(FINEST_PRECISION));
            require_degree(plan.polynomial())?;
            let contract = Self::new(Kind::Tomography, subject, eps, eps, None);
            return Ok(contract
                .with(|details| details.vector = Some(vector.as_slice().into()))
                .with(|details| details.readout = Some(plan.decoding())));
        }
        let branches = [&vector + vector.abs(), &vector - vector.abs()];
        let amplitudes =
            Vector::from_iterator(2 * dimension, branches.iter().flatten().map(|sum| sum / 2.0));
        let outputs = Space::Stack(vec![Space::Plain(dimension); 2]).positions();
        Ok(Self::new(
            Kind::Tomography,
            subject,
            eps,
            eps,
            Some(ExpectedBlock::state(&amplitudes, outputs)),
        ))
    }
}

impl Contract {
    /// The circuit with its tables and phases sketched. Its contract is that of the whole circuit,
    /// so the precision is refined here until the promise is within the allowed error.
    pub(super) fn outline(
        &mut self,
        options: &Options,
        gates: GateSet,
    ) -> Result<ExactCircuit, ContractError> {
        let options = Options { qram: Qram { outlines: true, ..options.qram }, ..options.clone() };
        loop {
            let circuit = self.subject.circuit(&options, self.precision, Detail::Shape)?;
            let excess = self.promised_error(&circuit, gates) / self.allowed_error;
            if !(excess > 1.0 && self.precision > FINEST_PRECISION) {
                return Ok(circuit);
            }
            self.precision = (self.precision * MARGIN / excess).max(FINEST_PRECISION);
        }
    }

    /// The manifest's error, if `circuit` is written in these gates.
    pub(super) fn promised_error(&self, circuit: &ExactCircuit, gates: GateSet) -> f64 {
        let ExactCircuit { encoding, synthesis_error, .. } = circuit;
        let alpha = self.block.as_ref().map_or(1.0, |block| block.alpha.unwrap_or(encoding.alpha));
        let is_synthesised = gates == GateSet::CliffordT && self.block.is_some();
        let block_error =
            encoding.block_error + if is_synthesised { *synthesis_error } else { 0.0 };
        alpha.max(encoding.alpha) * block_error + self.data_error
    }
}

/// A square matrix, inverted classically for the manifest.
struct Inverted {
    matrix: Matrix,
    inverse: Matrix,
    alpha: f64,
    smallest: f64,
    kappa_eff: KappaEff,
}

impl Inverted {
    fn new(formula: &Formula, options: &Options) -> Result<Self, ContractError> {
        let matrix = dense(formula)?;
        let values = matrix.singular_values_unordered();
        let (largest, smallest) = (values.max(), values.min());
        let inverse = matrix.clone().lu().try_inverse().filter(|_| largest < SINGULAR * smallest);
        let inverse = inverse.ok_or(ContractError::Singular(largest, smallest))?;
        let alpha = formula.alpha(options.compilation(Detail::Shape));
        Ok(Self {
            matrix,
            inverse,
            alpha,
            smallest,
            kappa_eff: KappaEff::of_encoding(alpha, smallest),
        })
    }
}
