//! The rows of the complementarity equation as the paper writes them, with P symmetric.

use super::equations::Equations;
use super::formulas;
use crate::ipm::flops;
use crate::linalg::{BlockMatrix, BlockStructure, Vector};
use crate::routines::formula::Formula;

pub(super) struct ComplementarityRows {
    /// The matrices E and F, which multiply ΔX and ΔS.
    pub products: [Formula; 2],
    /// The orthogonal O with P = O·T.
    rotation: BlockMatrix,
    structure: BlockStructure,
}

impl ComplementarityRows {
    pub fn new(equations: &Equations) -> Self {
        let structure = equations.newton.formulation.structure.clone();
        equations
            .flops()
            .add_blockwise(flops::LEFT_SINGULAR_VECTORS + 5.0 * flops::PRODUCT, &structure);
        let rotation = equations.scaling.frame.polar_rotation();
        let products = formulas::complementarity(&equations.scaling, &rotation, equations.point);
        Self { products, rotation, structure }
    }

    /// Maps H_T(U) to svec(H_P(U)).
    pub fn to_svec(&self, matrix: &BlockMatrix) -> Vector {
        self.rotation.congruence(matrix).svec()
    }

    /// The inverse of [`Self::to_svec`], which is also its transpose.
    pub fn to_frame(&self, entries: &[f64]) -> BlockMatrix {
        self.rotation.transpose().congruence(&BlockMatrix::smat(&self.structure, entries))
    }
}
