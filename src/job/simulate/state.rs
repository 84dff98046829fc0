//! The state that a simulation hands back.

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use npyz::WriterBuilder;
use num_complex::Complex64;

use crate::cancellation::Cancellation;
use crate::error::Error;
use crate::files::StagedFile;
use crate::sim::State;

/// The amplitudes of all of a circuit's qubits, with qubit 0 lowest and any scratch highest.
///
/// They are read where the simulator left them, dense or sparse, and cloning shares them.
#[derive(Clone)]
pub struct StateVector(Arc<State>);

impl StateVector {
    pub(super) fn new(state: State) -> Self {
        Self(Arc::new(state))
    }

    /// The number of qubits, scratch included.
    pub fn qubits(&self) -> u128 {
        self.0.qubits()
    }

    /// The amplitude of one basis state, in which any qubits beyond the first 128 are 0. A number
    /// with more bits than there are qubits has the amplitude 0.
    pub fn amplitude(&self, basis_state: u128) -> Complex64 {
        self.0.amplitude(basis_state)
    }

    /// Yields all the amplitudes in the order of their basis states, for up to 30 qubits.
    pub fn amplitudes(&self) -> Result<impl ExactSizeIterator<Item = Complex64>, Error> {
        self.0.amplitudes().map_err(Error::out_of_reach)
    }

    /// Writes all the amplitudes as a NumPy array of `complex128`, whole or not at all.
    pub fn write_npy(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.write_array(path.as_ref(), Cancellation::NEVER)
    }

    /// Writes a table if the path ends in `.csv`, and an array otherwise.
    pub(super) fn write(&self, path: &Path, cancellation: Cancellation) -> Result<(), Error> {
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv")) {
            self.write_table(path, cancellation)
        } else {
            self.write_array(path, cancellation)
        }
    }

    /// Writes the non-zero amplitudes, one a line, which suits any number of qubits.
    fn write_table(&self, path: &Path, cancellation: Cancellation) -> Result<(), Error> {
        let mut file = StagedFile::create(path).map_err(Error::Write)?;
        let mut written = writeln!(file, "basis_state,real,imaginary");
        self.0.for_each_non_zero(cancellation, &mut |bits, Complex64 { re, im }| {
            if written.is_ok() {
                written = writeln!(file, "{},{re:e},{im:e}", super::binary(bits));
            }
        })?;
        written.map_err(|error| Error::Write(file.failure(&error)))?;
        StagedFile::commit([file]).map_err(Error::Write)
    }

    fn write_array(&self, path: &Path, cancellation: Cancellation) -> Result<(), Error> {
        let amplitudes = self.amplitudes().map_err(|error| error.about(path.display()))?;
        let mut file = StagedFile::create(path).map_err(Error::Write)?;
        let options = npyz::WriteOptions::new().default_dtype().shape(&[amplitudes.len() as u64]);
        let (mut throttled, mut progress) = (cancellation.throttled(), Ok(()));
        let written = options.writer(&mut file).begin_nd().and_then(|mut array| {
            array.extend(amplitudes.take_while(|_| {
                progress = throttled.spend(1);
                progress.is_ok()
            }))?;
            array.finish()
        });
        progress?;
        written.map_err(|error| Error::Write(file.failure(&error)))?;
        StagedFile::commit([file]).map_err(Error::Write)
    }
}

impl fmt::Debug for StateVector {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("StateVector").field("qubits", &self.qubits()).finish_non_exhaustive()
    }
}
