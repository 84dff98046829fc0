//! State preparation along the Kerenidis–Prakash tree of partial norms.

use std::any::TypeId;
use std::sync::Arc;

use nalgebra::DVector;

use super::qram::Qram;
use super::scalar::{Scalar, pair_angles};
use super::{BlockEncoding, Space};
use crate::circuit::{Builder, Routine, Shared};

/// The vectors that a state preparation reads from QRAM, one for each address.
#[derive(Clone, Copy)]
pub(crate) struct StoredVectors<'a, S> {
    pub target_bits: u128,
    pub address_bits: u128,
    /// The entries, indexed by |address⟩|target⟩, or `None` to build by shape.
    pub values: Option<&'a [S]>,
}

/// Prepares |a⟩|0⟩ → |a⟩|vₐ/‖vₐ‖⟩ on (target, address), to within `error`. A zero vector gives |0⟩.
pub(crate) fn prepare<S: Scalar>(
    name: &str,
    vectors: StoredVectors<S>,
    qram: Qram,
    error: f64,
) -> Routine {
    // With its derived forms a routine takes some 100 KB, and a long sweep builds tens of
    // thousands. All scalars share this one static, so the scalar is part of the key.
    static BY_SHAPE: Shared<(TypeId, String, Qram, [u128; 4])> = Shared::keeping(1024);
    let StoredVectors { target_bits, address_bits, values } = vectors;
    debug_assert!(values.is_none_or(|values| values.len() == 1 << (target_bits + address_bits)));
    let level_error = error / target_bits as f64;
    let write = |c: &mut Builder| {
        let target = c.register("target", target_bits);
        let address = c.register("address", address_bits);
        // Only the lowest bit sees the entries themselves. The bits above it see their norms.
        let norms = values.map(pair_norms);
        let mut upper_angles = angle_tree(target_bits.saturating_sub(1), norms.as_deref());
        for (bit, reached) in
            (0..target_bits).rev().zip(reach_tree(target_bits, values).into_iter().rev())
        {
            let decided = target.above(bit + 1);
            let bits = decided.len + address.len;
            let rotation = match upper_angles.pop() {
                Some(angles) => qram.partial_rotation(bits, angles, reached, level_error),
                None => S::pair_rotation(bits, values, reached, qram, level_error),
            };
            c.call(&rotation, (decided, address, target.at(bit)));
        }
    };
    if values.is_some() {
        return Routine::build(name, write);
    }
    let [upper, lowest] = [1.0, S::PAIR_ROTATIONS].map(|parts| qram.word_bits(level_error / parts));
    let widths = [target_bits, address_bits, upper, lowest];
    BY_SHAPE.get((TypeId::of::<S>(), name.into(), qram, widths), || Routine::build(name, write))
}

/// Prepares the unit vector along `values`, which are part of the circuit and not data. The state
/// is exact, and takes no query.
pub(crate) fn prepare_constant(name: &str, bits: u128, values: &[f64]) -> Routine {
    prepare_constants(name, bits, 0, values)
}

/// Acts as [`prepare_constant`] does, on (target, address), with one vector for each address.
pub(super) fn prepare_constants(
    name: &str,
    bits: u128,
    address_bits: u128,
    values: &[f64],
) -> Routine {
    let levels = angle_tree(bits, Some(values)).into_iter().zip(reach_tree(bits, Some(values)));
    Routine::build(name, |c| {
        let (target, address) = (c.register("target", bits), c.register("address", address_bits));
        for (bit, (angles, reached)) in (0..bits).rev().zip(levels.rev()) {
            let decided = (target.above(bit + 1), address);
            c.partial_multiplexed_ry(angles, reached, decided, target.at(bit));
        }
    })
}

/// A vector as a block-encoding with one column and α = ‖v‖. By shape, α is 1.
pub(crate) fn encode<S: Scalar>(
    name: &str,
    space: &Space,
    vector: Option<&DVector<S>>,
    qram: Qram,
    error: f64,
) -> BlockEncoding {
    let padded = vector.map(|vector| space.spread(vector.as_slice()));
    let bits = space.bits();
    let vectors = StoredVectors { target_bits: bits, address_bits: 0, values: padded.as_deref() };
    BlockEncoding {
        routine: prepare(name, vectors, qram, error),
        input_bits: 0,
        output_bits: bits,
        alpha: vector.map_or(1.0, |vector| norm(vector.as_slice())),
        block_error: qram.error_within(error),
    }
}

/// Returns the Euclidean norm, without overflow or underflow in the squares.
pub(crate) fn norm<S: Scalar>(values: &[S]) -> f64 {
    let magnitudes = values.iter().map(|value| value.modulus());
    let largest = magnitudes.clone().fold(0.0, f64::max);
    if largest == 0.0 {
        return 0.0;
    }
    largest * magnitudes.map(|magnitude| (magnitude / largest).powi(2)).sum::<f64>().sqrt()
}

/// Returns the norm of each pair of neighbours, which is the next level of the tree.
fn pair_norms<S: Scalar>(values: &[S]) -> Vec<f64> {
    values.chunks_exact(2).map(|pair| pair[0].modulus().hypot(pair[1].modulus())).collect()
}

/// Returns, for each target bit from the lowest, the nodes that have weight, or `None` if all have.
fn reach_tree<S: Scalar>(target_bits: u128, values: Option<&[S]>) -> Vec<Option<Arc<[bool]>>> {
    let mut reached = values.map(|values| {
        let mut leaves = Vec::from_iter(values.iter().map(|value| value.modulus() != 0.0));
        // A zero vector must give |0⟩, so the path to that leaf is taken.
        for vector in leaves.chunks_mut(1 << target_bits) {
            vector[0] |= !vector.contains(&true);
        }
        leaves
    });
    let level = |_| {
        let nodes = reached.as_mut()?;
        *nodes = nodes.chunks_exact(2).map(|pair| pair[0] || pair[1]).collect();
        nodes.contains(&false).then(|| nodes.as_slice().into())
    };
    (0..target_bits).map(level).collect()
}

/// Returns the angles that prepare real `values`, for each target bit from the lowest. Only the
/// lowest level sees signs.
pub(super) fn angle_tree(target_bits: u128, values: Option<&[f64]>) -> Vec<Option<Arc<[f64]>>> {
    let mut weights = values.map(<[f64]>::to_vec);
    let level = |_| {
        let weights = weights.as_mut()?;
        let angles = pair_angles(weights);
        *weights = pair_norms(weights);
        Some(angles)
    };
    (0..target_bits).map(level).collect()
}
