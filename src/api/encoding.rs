//! What a [`BlockEncoding`] is made of, and what it compiles to.

use std::fmt;
use std::path::Path;

use nalgebra::{DMatrix, DVector};
/// The complex numbers that the library takes and gives.
pub use num_complex::Complex64;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::Routine;
use crate::algebra::{BlockEncoding, Design, MOST_ENTRIES};
pub use crate::algebra::{ChosenPart, Construction, Data, Leaf, ProductFormula, Shape};
use crate::cancellation::Cancellation;
use crate::circuit::{Detail, Target};
use crate::cost::Cost;
use crate::error::{Error, Remedy};
use crate::export::manifest::ExportOptions;
use crate::export::{self, Contract, Kind};
use crate::ipm::algorithm::Algorithm;
use crate::linalg;
pub use crate::linalg::PauliSum;
pub use crate::qsp::{Function, FunctionName, Parameters};
use crate::routines;
use crate::routines::qram::QramModel;
use crate::sim::Simulator;

/// The circuit U of a [`BlockEncoding`], with its contract: the matrix with the entries
/// α·⟨`outputs[i]`|U|`inputs[j]`⟩ is within [`error`](Self::error) of the expression's, in the
/// spectral norm.
///
/// It is the circuit that an export with the same options writes. It is held by its shape, and its
/// angles are computed only by [`routine`](Self::routine) and [`simulate_block`](Self::simulate_block).
#[derive(Clone)]
pub struct Compiled {
    encoding: BlockEncoding,
    options: ExportOptions,
    design: Design,
    by_shape: routines::BlockEncoding,
}

impl BlockEncoding {
    /// Chooses the constructions, the layouts and the polynomials, and finds the contract.
    ///
    /// Of `algorithm`, only the QRAM, its angles and the way of uncomputing matter. Their defaults
    /// are those of an export, which give gates and no measurement.
    pub fn compile(&self, algorithm: &Algorithm) -> Result<Compiled, Error> {
        self.compile_until(algorithm, &|| false)
    }

    /// Compiles, but fails with [`Error::Cancelled`] soon after `is_cancelled` becomes true.
    pub fn compile_until(
        &self,
        algorithm: &Algorithm,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Compiled, Error> {
        algorithm.check()?;
        let eps = self.eps.unwrap_or(Kind::Formula.usual_eps());
        let options = ExportOptions::usual(Kind::Formula.for_writing(algorithm).options(), eps);
        let design =
            Design::new(
                self,
                &options.algorithm,
                eps,
                &|| Ok(Cancellation(is_cancelled).check()?),
            )?;
        let by_shape = design.circuit(options.algorithm.qram, Detail::Shape);
        let by_shape = by_shape.map_err(Error::out_of_reach)?;
        Ok(Compiled { encoding: self.clone(), options, design, by_shape })
    }
}

impl Compiled {
    /// The normalisation α.
    pub fn alpha(&self) -> f64 {
        self.by_shape.alpha
    }

    /// The bound on the error while rotations are exact. It exceeds the expression's `eps` only
    /// where that is below 10⁻¹²·α, which doubles cannot reach.
    pub fn error(&self) -> f64 {
        self.by_shape.error()
    }

    /// The qubits that must be found at zero. Scratch, which always returns to zero, is extra.
    pub fn ancillas(&self) -> u128 {
        self.by_shape.ancillas()
    }

    /// The highest degree of a polynomial in the circuit, if it has one.
    pub fn degree(&self) -> Option<u128> {
        self.design.degree()
    }

    /// The construction of each matrix, and the parts that are amplified.
    pub fn choices(&self) -> Vec<ChosenPart> {
        self.design.chosen()
    }

    /// What is assumed of the data, or was computed from them classically.
    pub fn assumptions(&self) -> Vec<String> {
        self.design.assumptions()
    }

    /// The counts in native gates. Those that depend on the words of a table are upper bounds, and
    /// then `exact` is false.
    pub fn cost(&self) -> Cost {
        let target =
            Target::native(self.options.algorithm.uncompute, self.design.synthesis_error());
        Cost::of(&self.by_shape.routine, target)
    }

    /// The basis states of the columns, with qubit 0 lowest. At most 2²² are listed.
    pub fn inputs(&self) -> Result<Vec<u128>, Error> {
        self.positions().map(|[_, inputs]| inputs)
    }

    /// The basis states of the rows, with qubit 0 lowest. At most 2²² are listed.
    pub fn outputs(&self) -> Result<Vec<u128>, Error> {
        self.positions().map(|[outputs, _]| outputs)
    }

    /// The circuit with all its angles, to call from a circuit of your own or to write as OpenQASM.
    pub fn routine(&self) -> Result<Routine, Error> {
        self.encoding.require_values()?;
        if self.options.algorithm.qram.model == QramModel::Oracle {
            return Err(Error::refused(
                "the QRAM model `oracle` has no gates",
                [Remedy::QramOfGates],
            ));
        }
        let mut contract = Contract::unlisted(Kind::Formula, &self.design)?;
        Ok(Routine(export::build(&mut contract, &self.options, || Ok(()))?.encoding.routine))
    }

    /// Runs the gates once for each column, and returns α times the block that they hold.
    pub fn simulate_block(&self) -> Result<DMatrix<Complex64>, Error> {
        self.simulate_block_until(&|| false)
    }

    /// Simulates, but fails with [`Error::Cancelled`] soon after `is_cancelled` becomes true.
    pub fn simulate_block_until(
        &self,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<DMatrix<Complex64>, Error> {
        require_listable(self.encoding.rows().saturating_mul(self.encoding.columns()))?;
        let ([outputs, inputs], Routine(routine)) = (self.positions()?, self.routine()?);
        let (mut simulator, mut entries) = (Simulator::default(), Vec::new());
        let never_drawn_from = &mut ChaCha8Rng::seed_from_u64(0);
        let cancellation = Cancellation(is_cancelled);
        for &input in &inputs {
            let run = simulator.run_until(&routine, input, never_drawn_from, cancellation);
            cancellation.check()?;
            let run = run.map_err(Error::out_of_reach)?;
            entries
                .extend(outputs.iter().map(|&output| run.state.amplitude(output) * self.alpha()));
        }
        Ok(DMatrix::from_vec(outputs.len(), inputs.len(), entries))
    }

    fn positions(&self) -> Result<[Vec<u128>; 2], Error> {
        require_listable(self.encoding.rows().max(self.encoding.columns()))?;
        Ok(self.design.positions())
    }
}

fn require_listable(count: u128) -> Result<(), Error> {
    let cause = || format!("there would be {count} entries, and the limit is {MOST_ENTRIES}");
    (count <= MOST_ENTRIES as u128).then_some(()).ok_or_else(|| Error::OutOfReach(cause()))
}

impl fmt::Debug for Compiled {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = out.debug_struct("Compiled");
        fields.field("formula", &self.encoding.to_string());
        fields.field("alpha", &self.alpha()).field("error", &self.error()).finish_non_exhaustive()
    }
}

/// Refuses a matrix with more entries than the readers take, so that it need not be made dense first.
pub fn check_matrix_size(rows: usize, columns: usize) -> Result<(), Error> {
    linalg::check_size(rows.max(1), columns.max(1)).map_err(Error::OutOfReach)
}

/// Reads a real or complex matrix from CSV, plain text, Matrix Market or `.npy`, whatever the
/// file's extension.
///
/// It comes with warnings of what was skipped or doubted. A failure is an [`Error::Read`].
pub fn read_matrix(path: impl AsRef<Path>) -> Result<(DMatrix<Complex64>, Vec<String>), Error> {
    linalg::read_matrix(path.as_ref()).map_err(Error::Read)
}

/// Reads a real or complex vector, saved as one row or one column, as [`read_matrix`] does.
pub fn read_vector(path: impl AsRef<Path>) -> Result<(DVector<Complex64>, Vec<String>), Error> {
    linalg::read_vector(path.as_ref()).map_err(Error::Read)
}

/// Reads a sum of Pauli strings with one term a line, such as `0.5 XIZ` or `0.5 Z0 X2`, with its
/// warnings. A failure is an [`Error::Read`].
pub fn read_pauli_sum(path: impl AsRef<Path>) -> Result<(PauliSum, Vec<String>), Error> {
    linalg::read_pauli_sum(path.as_ref()).map_err(Error::Read)
}
