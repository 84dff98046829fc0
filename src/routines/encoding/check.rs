//! The one test that every block-encoding must pass, and random inputs for it.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::BlockEncoding;
use crate::linalg::{BlockMatrix, BlockStructure, Matrix};
use crate::routines::{Space, scalar};
use crate::sim::Simulator;

const ROUNDING: f64 = 1e-10;

/// The simulated entries ⟨outputs\[i\]|U|inputs\[j\]⟩, which must be real.
pub(crate) fn simulated(encoding: &BlockEncoding, outputs: &[usize], inputs: &[usize]) -> Matrix {
    let (mut simulator, mut rng) = (Simulator::default(), generator(0));
    let mut block = Matrix::zeros(outputs.len(), inputs.len());
    for (j, &input) in inputs.iter().enumerate() {
        let state = simulator.run(&encoding.routine, input as u128, &mut rng).unwrap().state;
        let amplitudes = outputs.iter().map(|&output| state.amplitude(output as u128));
        let column = scalar::from_amplitudes::<f64>(amplitudes, encoding.block_error + ROUNDING);
        block.column_mut(j).copy_from_slice(&column.unwrap());
    }
    block
}

/// Asserts the contract: the block is `matrix`/α to within the promised error, and no coordinate
/// leaks into the padding.
pub(crate) fn assert_encodes(
    encoding: &BlockEncoding,
    matrix: &Matrix,
    rows: &Space,
    columns: &Space,
) {
    assert_eq!((encoding.output_bits, encoding.input_bits), (rows.bits(), columns.bits()));
    let every_row: Vec<_> = (0..1 << rows.bits()).collect();
    let padded = matrix.column_iter().flat_map(|column| rows.spread(column.as_slice()));
    let expected = Matrix::from_iterator(every_row.len(), matrix.ncols(), padded);
    let block = simulated(encoding, &every_row, &columns.positions());
    let error = (block * encoding.alpha - expected).singular_values().max();
    let allowed = encoding.error() + ROUNDING * encoding.alpha;
    assert!(error <= allowed, "{:?} errs by {error:e}, over {allowed:e}", encoding.routine);
}

pub(crate) fn generator(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// Entries of either sign, a fifth of them zero.
pub(crate) fn random_matrix(rows: usize, columns: usize, rng: &mut ChaCha8Rng) -> Matrix {
    let entry = |_, _| if rng.random_bool(0.2) { 0.0 } else { rng.random_range(-1.0..1.0) };
    Matrix::from_fn(rows, columns, entry)
}

/// Blocks that are not symmetric.
pub(crate) fn random_blocks(structure: &BlockStructure, rng: &mut ChaCha8Rng) -> BlockMatrix {
    let mut matrix = BlockMatrix::zeros(structure);
    for block in &mut matrix.blocks {
        let values = block.values_mut();
        values.copy_from_slice(random_matrix(values.len(), 1, rng).as_slice());
    }
    matrix
}
