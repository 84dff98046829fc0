//! Why a circuit cannot be simulated.

use super::limits::{self, GIB};
use crate::cancellation::Cancelled;
use crate::limit::{Excess, beside};

#[derive(Debug, thiserror::Error)]
pub(crate) enum SimulationError {
    #[error("simulating {qubits} qubits takes {}", over_limit(*bytes, *limit))]
    TooLarge { qubits: u128, bytes: f64, limit: f64 },
    #[error(
        "the state of {qubits} qubits reached {amplitudes} non-zero amplitudes, too many for the \
         sparse simulator; {}",
        dense_instead(*bytes)
    )]
    NotSparse { qubits: u128, amplitudes: usize, bytes: f64 },
    #[error("the circuit has {0} qubits, and the simulator's limit is {limit}", limit = limits::QUBITS)]
    TooWide(u128),
    #[error(
        "the circuit runs {} operations, and the simulator's limit is {:e}",
        beside(*.0, limits::OPERATIONS),
        limits::OPERATIONS
    )]
    TooLong(f64),
    #[error("the system refused {} GiB of memory for the state", beside(.0 / GIB, 0.0))]
    OutOfMemory(f64),
    #[error("a state of {qubits} qubits is too large to list; the limit is {limit} qubits")]
    TooManyToList { qubits: u128, limit: u128 },
    #[error("{basis_state} is not a basis state of {qubits} qubits")]
    NoSuchBasisState { basis_state: u128, qubits: u128 },
    #[error("`{0}` is built by shape, so it can be counted but not simulated")]
    ShapeOnly(String),
    #[error("`{0}` queries an oracle, which has no gates to simulate")]
    Oracle(String),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

fn over_limit(bytes: f64, limit: f64) -> String {
    let Excess { amount, limit } = Excess::of_bytes(bytes, limit);
    format!("{amount}, and the limit is {limit}")
}

/// Says whether the dense simulator would do. The sparse one may have been asked for by name.
fn dense_instead(bytes: f64) -> String {
    if bytes <= limits::DENSE_BYTES {
        return "the dense one can hold it".into();
    }
    format!("a dense state takes {}", over_limit(bytes, limits::DENSE_BYTES))
}
