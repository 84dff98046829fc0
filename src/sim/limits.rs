//! What the simulators refuse or drop. The limits are fixed, so that no choice depends on the
//! machine.

pub(super) const GIB: f64 = (1u64 << 30) as f64;

/// The largest dense state, which holds 30 qubits with complex amplitudes in double precision.
pub(super) const DENSE_BYTES: f64 = 16.0 * GIB;
/// The largest sparse state, which holds a few million amplitudes on up to some hundreds of qubits.
pub(super) const SPARSE_BYTES: f64 = GIB;
/// The most memory in compiled programs that are kept although the running circuit does not use them.
pub(super) const KEPT_BYTES: usize = 256 << 20;
pub(super) const QUBITS: u128 = 1 << 22;
/// The most operations in a circuit, with its calls and repetitions unrolled.
pub(super) const OPERATIONS: f64 = 1e13;
