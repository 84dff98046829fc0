//! The spectral decomposition of a scaling operator, in svec coordinates.

use super::cone::CongruenceEigen;
use super::{BlockMatrix, Vector};

/// The operator H = U·diag(h)·Uᵀ, where U = (Q ⊗ₛ Q)·R₁·R₂ is orthogonal.
pub(crate) struct Eigenbasis {
    /// The eigenvalues h, one for each coordinate of svec. Entry (i, j) of a matrix has wᵢwⱼ.
    pub values: Vector,
    /// The orthogonal Q, which is the identity on all but semidefinite blocks. Its congruence
    /// applies Q ⊗ₛ Q.
    pub vectors: BlockMatrix,
    /// The unit normals n of R₁ and of R₂, each of which is I − 2·Σ nnᵀ. A normal lies within one
    /// block, and lists the same indices of the whole svec whatever its values, zeros included.
    pub reflections: [Vec<Vec<(usize, f64)>>; 2],
}

impl Eigenbasis {
    /// Decomposes the congruence by W = GGᵀ, for an invertible G.
    pub fn new(factor: &BlockMatrix) -> Self {
        let (mut all_values, mut blocks) = (Vec::new(), Vec::new());
        let mut reflections = [Vec::new(), Vec::new()];
        for block in &factor.blocks {
            let CongruenceEigen { values, vectors, normals } = block.congruence_eigen();
            let placed = |(index, value)| (all_values.len() + index, value);
            for (all, normal) in reflections.iter_mut().zip(normals) {
                all.extend(normal.map(|normal| normal.into_iter().map(placed).collect()));
            }
            all_values.extend_from_slice(values.as_slice());
            blocks.push(vectors);
        }
        Self { values: Vector::from_vec(all_values), vectors: BlockMatrix { blocks }, reflections }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::{Block, BlockShape, BlockStructure, Matrix};

    fn sample(structure: &BlockStructure, seed: f64) -> BlockMatrix {
        let entries = (1..=structure.svec_len()).map(|k| (seed * (k * k) as f64).sin());
        BlockMatrix::smat(structure, &entries.collect::<Vec<_>>())
    }

    /// The matrix of the congruence by `map`.
    fn dense(map: &BlockMatrix) -> Matrix {
        let structure = map.structure();
        let identity = Matrix::identity(structure.svec_len(), structure.svec_len());
        let image = |unit: &[f64]| map.congruence(&BlockMatrix::smat(&structure, unit)).svec();
        let columns: Vec<_> = identity.as_slice().chunks(identity.nrows()).map(image).collect();
        Matrix::from_columns(&columns)
    }

    #[test]
    fn the_parts_multiply_to_the_dense_operator() {
        let shapes = [
            BlockShape::Dense(4),
            BlockShape::SecondOrder(5),
            BlockShape::Diagonal(2),
            BlockShape::SecondOrder(3),
            BlockShape::Dense(1),
        ];
        let structure = BlockStructure::new(shapes);
        let general = (1..9).map(f64::from);
        let general =
            general.map(|seed| &sample(&structure, seed) * &sample(&structure, seed + 9.0));
        for factor in general.chain([BlockMatrix::identity(&structure)]) {
            let Eigenbasis { values, vectors, reflections } = Eigenbasis::new(&factor);
            let support = |normal: &Vec<(usize, f64)>| Vec::from_iter(normal.iter().map(|it| it.0));
            let supports = reflections.iter().flatten().map(support);
            assert!(supports.eq([&[11, 12, 13, 14][..], &[18, 19], &[10, 11], &[17, 18]]));
            let mut u = dense(&vectors);
            for entries in reflections.iter().flatten() {
                let mut normal = Vector::zeros(values.len());
                entries.iter().for_each(|&(index, value)| normal[index] = value);
                u -= &u * &normal * normal.transpose() * 2.0;
            }
            assert!(u.is_orthogonal(1e-13));
            let expected = dense(&factor) * dense(&factor).transpose();
            let error = &u * Matrix::from_diagonal(&values) * u.transpose() - &expected;
            assert!(error.norm() < 1e-13 * expected.norm());
        }
    }

    #[test]
    fn small_eigenvalues_keep_their_digits() {
        for shape in [BlockShape::Dense(5), BlockShape::SecondOrder(5)] {
            let orthogonal = |seed| sample(&BlockStructure::new([shape]), seed).blocks[0].eigen().1;
            let singular = Vector::from_row_slice(&[1e4, 1e-4, 3.0, 1.0, 2e-4][..shape.order()]);
            let factor = orthogonal(1.0).product(&Block::from_diagonal(shape, singular));
            let found =
                Eigenbasis::new(&BlockMatrix::from_iter([factor.product(&orthogonal(2.0))]));
            assert!((found.values.min() / 1e-16 - 1.0).abs() < 1e-6);
            assert!(dense(&found.vectors).is_orthogonal(1e-13));
        }
    }
}
