//! The scaling matrix P of a search direction, and the linearised complementarity equation.
//!
//! P counts only up to an orthogonal factor on its left. We keep the choice T that makes
//! Ŝ = T⁻ᵀST⁻¹ diagonal. With X̂ = TXTᵀ and sym(U) = (U + Uᵀ)/2, the equation is then
//!
//! ```text
//! sym(ΔX̂·Ŝ) + sym(X̂·ΔŜ) = σνI − sym(X̂Ŝ),
//! ```
//!
//! whose first operator acts entry by entry.

use crate::ipm::flops::{self, Flops};
use crate::ipm::options::SearchDirection;
use crate::linalg::{Block, BlockMatrix, Eigenbasis, Vector};
use crate::sdp::Point;

/// A change of frame: X ↦ TXTᵀ and S ↦ T⁻ᵀST⁻¹.
pub(super) struct Frame {
    pub t: BlockMatrix,
    pub inverse: BlockMatrix,
}

impl Frame {
    pub fn scale_primal(&self, x: &BlockMatrix) -> BlockMatrix {
        self.t.congruence(x)
    }

    pub fn scale_dual(&self, s: &BlockMatrix) -> BlockMatrix {
        self.inverse.transpose().congruence(s)
    }

    pub fn unscale_primal(&self, x: &BlockMatrix) -> BlockMatrix {
        self.inverse.congruence(x)
    }

    pub fn unscale_dual(&self, s: &BlockMatrix) -> BlockMatrix {
        self.t.transpose().congruence(s)
    }

    /// The paper's H_T(U) = sym(T·U·T⁻¹), for the product U of two points.
    pub fn symmetrise(&self, u: &BlockMatrix) -> BlockMatrix {
        let blocks = self.t.blocks.iter().zip(&u.blocks).zip(&self.inverse.blocks);
        blocks.map(|((t, u), inverse)| t.symmetrised(u, inverse)).collect()
    }

    /// The spectral decomposition of H, the congruence by W = T⁻¹T⁻ᵀ. In the NT frame, H is the map
    /// in ΔX + H·ΔS = r.
    pub fn eigenbasis(&self) -> Eigenbasis {
        Eigenbasis::new(&self.inverse)
    }

    /// The frame of the first `count` blocks.
    pub fn leading(&self, count: usize) -> Self {
        Self { t: leading(&self.t, count), inverse: leading(&self.inverse, count) }
    }

    /// The frame O·T, for an orthogonal O.
    pub fn rotated(&self, rotation: &BlockMatrix) -> Self {
        Self { t: rotation * &self.t, inverse: &self.inverse * &rotation.transpose() }
    }

    /// The orthogonal O for which O·T has orthogonal rows, so that in the eigenbasis of TᵀT it
    /// scales each entry on its own.
    pub fn eigenbasis_rotation(&self) -> BlockMatrix {
        self.t.blocks.iter().map(Block::eigenbasis_rotation).collect()
    }

    /// The orthogonal O for which O·T is symmetric and positive definite: the paper's P.
    pub fn polar_rotation(&self) -> BlockMatrix {
        self.t.blocks.iter().map(Block::polar_rotation).collect()
    }
}

fn leading(matrix: &BlockMatrix, count: usize) -> BlockMatrix {
    matrix.blocks[..count].iter().cloned().collect()
}

/// An iterate in the frame of its search direction.
pub(super) struct Scaling {
    pub direction: SearchDirection,
    pub frame: Frame,
    /// The scaled primal iterate X̂, which is diagonal unless the direction is AHO.
    pub x: BlockMatrix,
    /// The scaled dual iterate Ŝ, which is diagonal.
    pub s: BlockMatrix,
}

impl Scaling {
    /// Scales `point`. It returns `None` unless X and S are positive definite to working precision.
    pub fn new(direction: SearchDirection, point: &Point, flops: &Flops) -> Option<Self> {
        let work = flops::CHOLESKY + flops::CONGRUENCE + flops::EIGENVECTORS + 3.0 * flops::PRODUCT;
        flops.add_blockwise(work, &point.x.structure());
        let blocks = point.x.blocks.iter().zip(&point.s.blocks);
        let scaled: Vec<_> =
            blocks.map(|(x, s)| scale_block(direction, x, s)).collect::<Option<_>>()?;
        let [t, inverse, x, s] = std::array::from_fn(|part| {
            scaled.iter().map(|parts| parts[part].clone()).collect::<BlockMatrix>()
        });
        Some(Self { direction, frame: Frame { t, inverse }, x, s })
    }

    /// The scaling of the first `count` blocks.
    pub fn leading(&self, count: usize) -> Self {
        let (x, s) = (leading(&self.x, count), leading(&self.s, count));
        Self { direction: self.direction, frame: self.frame.leading(count), x, s }
    }

    /// Returns H_T(XS) = sym(X̂Ŝ).
    pub fn products(&self) -> BlockMatrix {
        self.times_s(&self.x)
    }

    /// Returns sym(U·Ŝ).
    pub fn times_s(&self, u: &BlockMatrix) -> BlockMatrix {
        combine(u, &self.s, |entry, mean| entry * mean)
    }

    /// The inverse of [`Self::times_s`].
    pub fn over_s(&self, u: &BlockMatrix) -> BlockMatrix {
        combine(u, &self.s, |entry, mean| entry / mean)
    }

    /// Returns sym(X̂·U).
    pub fn times_x(&self, u: &BlockMatrix) -> BlockMatrix {
        match self.direction {
            SearchDirection::Aho => (&self.x * u).symmetric_part(),
            SearchDirection::Nt | SearchDirection::Hkm => {
                combine(u, &self.x, |entry, mean| entry * mean)
            }
        }
    }

    /// The square roots of the diagonal of U ↦ over_s(times_x(U)), in svec order.
    pub fn weights(&self) -> Vector {
        if self.direction == SearchDirection::Nt {
            return Vector::from_element(self.s.structure().svec_len(), 1.0);
        }
        let ones = combine(&self.s, &self.s, |_, _| 1.0);
        let ratios = self.over_s(&combine(&ones, &self.x, |_, mean| mean));
        ratios.svec().component_div(&ones.svec()).map(f64::sqrt)
    }
}

/// Maps each entry (i, j) of `u`, given also the mean of `diagonal`'s entries (i, i) and (j, j).
fn combine(u: &BlockMatrix, diagonal: &BlockMatrix, f: impl Fn(f64, f64) -> f64) -> BlockMatrix {
    let of_blocks = |(u, diagonal): (&Block, &Block)| {
        let mean = |i, j| 0.5 * (diagonal.get(i, i) + diagonal.get(j, j));
        u.map_entries(|i, j, entry| f(entry, mean(i, j)))
    };
    u.blocks.iter().zip(&diagonal.blocks).map(of_blocks).collect()
}

/// Returns T, T⁻¹, X̂ and Ŝ of one block.
fn scale_block(direction: SearchDirection, x: &Block, s: &Block) -> Option<[Block; 4]> {
    let factor = x.cholesky()?;
    let x_power = match direction {
        SearchDirection::Nt => 0.5,
        SearchDirection::Hkm => 1.0,
        SearchDirection::Aho => {
            let (values, vectors) = positive_eigen(s)?;
            let t = vectors.transpose();
            let x = t.congruence(x);
            return Some([t, vectors, x, Block::from_diagonal(s.shape(), values)]);
        }
    };
    // With X = LLᵀ and LᵀSL = QΛQᵀ, T = Λ^(p/2)·(LQ)⁻¹ gives X̂ = Λ^p and Ŝ = Λ^(1−p).
    let (products, vectors) = positive_eigen(&factor.transpose().congruence(s))?;
    let power =
        |exponent: f64| Block::from_diagonal(x.shape(), products.map(|value| value.powf(exponent)));
    let unmixed = factor.solve_transposed(&vectors)?;
    let t = power(x_power / 2.0).product(&unmixed.transpose());
    let inverse = factor.product(&vectors).product(&power(-x_power / 2.0));
    Some([t, inverse, power(x_power), power(1.0 - x_power)])
}

/// The eigenvalues and eigenvectors of a block, if it is positive definite.
fn positive_eigen(block: &Block) -> Option<(Vector, Block)> {
    let (values, vectors) = block.eigen();
    values.iter().all(|&value| value > 0.0 && value.is_finite()).then_some((values, vectors))
}
