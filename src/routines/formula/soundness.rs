//! Checking a formula that was read from a file, before anything is built from it.

use super::Formula;
use crate::routines::Space;

/// No solve can hold more coordinates than this in memory, nor a block of a larger order.
const LARGEST_SIZE: usize = 1 << 24;
/// Norms within this factor of 1 can be multiplied and divided without overflow.
const NORM_RANGE: f64 = 1e60;
/// The largest gain that amplification may be asked for.
const LARGEST_GAIN: f64 = 1e12;

impl Formula {
    /// Returns whether the formula's parts fit together, and its sizes and norms are such as a
    /// solve has.
    pub fn is_well_formed(&self) -> bool {
        let is_norm = |norm: f64| norm == 0.0 || (NORM_RANGE.recip()..NORM_RANGE).contains(&norm);
        let are_norms =
            |alpha, bound| is_norm(alpha) && is_norm(bound) && alpha <= LARGEST_GAIN * bound;
        self.children().iter().all(Self::is_well_formed)
            && match self {
                Self::Stored(stored) => are_norms(stored.frobenius_norm, stored.norm_bound),
                Self::SymKron(product) => {
                    (1..=2).contains(&product.names.len())
                        && are_norms(product.alpha, product.norm_bound)
                        && are_norms(product.blockwise_alpha, product.norm_bound)
                }
                Self::Orthogonal(leaf) => leaf.order > 0,
                Self::Reflection(leaf) => is_sound(&leaf.space) && leaf.fits(),
                Self::Mixture(mixture) => mixture.fits(),
                Self::Congruence(_) | Self::Identity(_) | Self::Transpose(_) => true,
                Self::Part { parts, index } => *index < parts.len(),
                Self::Scaled(factor, _) => is_norm(factor.abs()),
                Self::Product(factors) => {
                    !factors.is_empty()
                        && factors.windows(2).all(|pair| pair[0].columns() == pair[1].rows())
                }
                Self::Sum(terms) => {
                    !terms.is_empty() && terms.iter().all(|term| term.sides() == terms[0].sides())
                }
            }
            && <[Space; 2]>::from(self.sides()).iter().all(is_sound)
    }
}

fn is_sound(space: &Space) -> bool {
    let is_size = |size: usize| (1..=LARGEST_SIZE).contains(&size);
    match space {
        Space::Plain(dimension) => *dimension <= LARGEST_SIZE,
        Space::Svec(structure) => {
            structure.shapes().iter().all(|shape| is_size(shape.size()))
                && is_size(structure.svec_len())
        }
        Space::Stack(parts) => {
            !parts.is_empty()
                && parts.iter().all(|part| !matches!(part, Space::Stack(_)) && is_sound(part))
        }
    }
}
