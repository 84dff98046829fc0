//! A formula as a circuit.

use super::{Formula, Stored};
use crate::circuit::Detail;
use crate::qsp::{PhaseError, Polynomial};
use crate::routines::encoding::stored::{self, StoredMatrices};
use crate::routines::encoding::sym_kron::{self, Factors};
use crate::routines::qram::Qram;
use crate::routines::qsvt::Amplification;
use crate::routines::space::widest;
use crate::routines::{BlockEncoding, Space};

/// The choices that turn a formula into a circuit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Compilation {
    pub qram: Qram,
    pub detail: Detail,
    /// Whether each factor is amplified before it is multiplied, as in the pre-amplified product of
    /// the paper's Section 2.2.
    pub amplified: bool,
    /// Whether a symmetric Kronecker product is normalised by its largest block, and not by all
    /// together.
    pub blockwise: bool,
}

impl Compilation {
    /// Returns the choices that compile by values, with no amplification and no blockwise norm.
    #[cfg(test)]
    pub fn plain(qram: Qram) -> Self {
        Self { qram, detail: Detail::Values, amplified: false, blockwise: false }
    }

    pub(super) fn values<T>(self, values: Option<T>) -> Option<T> {
        (self.detail == Detail::Values || self.qram.outlines)
            .then(|| values.expect("a formula with its values"))
    }
}

impl Formula {
    /// The block-encoding, with a block error of at most `error`.
    pub fn encode(&self, how: Compilation, error: f64) -> Result<BlockEncoding, PhaseError> {
        let encode_all = |parts: &[Self], error| -> Result<Vec<_>, _> {
            parts.iter().map(|part| part.encode(how, error)).collect()
        };
        Ok(match self {
            Self::Stored(_) | Self::SymKron(_) => match self.amplification(how, error) {
                Some(amplification) => {
                    let plain = self.encode_leaf(how, amplification.allowed_input_error());
                    amplification.of(&plain, how.detail)?
                }
                None => self.encode_leaf(how, error),
            },
            Self::Orthogonal(leaf) => leaf.encode(how, error),
            Self::Congruence(leaf) => leaf.encode(how, error),
            Self::Reflection(leaf) => leaf.encode(how, error),
            Self::Mixture(mixture) => mixture.encode(how, error)?,
            Self::Identity(space) => BlockEncoding::identity(space.bits()),
            Self::Part { parts, index } => {
                let bits = Space::Stack(parts.clone()).bits();
                BlockEncoding::part(bits, widest(parts), *index as u128, parts[*index].bits())
            }
            // The leaves of a formula hold real matrices, whose transposes are their adjoints.
            Self::Transpose(inner) => inner.encode(how, error)?.adjoint(),
            Self::Scaled(factor, inner) => inner.encode(how, error)?.scaled(*factor),
            Self::Product(factors) => {
                let factors = encode_all(factors, self.error_of_each_child(error))?;
                if self.is_unitary() {
                    BlockEncoding::unitary_product(&factors)
                } else {
                    BlockEncoding::product(&factors)
                }
            }
            Self::Sum(terms) => {
                BlockEncoding::sum(&encode_all(terms, self.error_of_each_child(error))?)
            }
        })
    }

    /// The α that [`encode`](Self::encode) gives, at any precision.
    pub fn alpha(&self, how: Compilation) -> f64 {
        let by_shape = Compilation { detail: Detail::Shape, ..how };
        self.encode(by_shape, 0.5).expect("no phases are computed by shape").alpha
    }

    /// The polynomials with which [`encode`](Self::encode) amplifies the leaves.
    pub fn amplifications(&self, how: Compilation, error: f64) -> Vec<Polynomial> {
        if let Self::Stored(_) | Self::SymKron(_) = self {
            return Vec::from_iter(self.amplification(how, error).map(|it| it.polynomial));
        }
        let error = self.error_of_each_child(error);
        self.children().iter().flat_map(|child| child.amplifications(how, error)).collect()
    }

    /// The errors of a product's factors add up, and those of a sum's terms are averaged.
    fn error_of_each_child(&self, error: f64) -> f64 {
        if let Self::Product(factors) = self { error / factors.len() as f64 } else { error }
    }

    /// How a leaf is amplified, if it is.
    fn amplification(&self, how: Compilation, error: f64) -> Option<Amplification> {
        let (alpha, norm_bound) = self.leaf_norms(how);
        Amplification::new(alpha, norm_bound, error).filter(|_| how.amplified)
    }

    /// Returns a leaf's α before amplification, and a bound on the norm.
    fn leaf_norms(&self, how: Compilation) -> (f64, f64) {
        match self {
            Self::Stored(stored) => (stored.frobenius_norm, stored.norm_bound),
            Self::SymKron(product) if how.blockwise => {
                (product.blockwise_alpha, product.norm_bound)
            }
            Self::SymKron(product) => (product.alpha, product.norm_bound),
            _ => unreachable!("{self:?} is no leaf"),
        }
    }

    fn encode_leaf(&self, how: Compilation, error: f64) -> BlockEncoding {
        let (alpha, _) = self.leaf_norms(how);
        match self {
            Self::Stored(stored) => stored.encode(how, error),
            Self::SymKron(product) => {
                let values = how.values(product.values.as_deref());
                let factors =
                    Factors { structure: &product.structure, names: &product.names, values };
                sym_kron::encode(&factors, alpha, how.qram, error)
            }
            _ => unreachable!("{self:?} is no leaf"),
        }
    }
}

impl Stored {
    fn encode(&self, how: Compilation, error: f64) -> BlockEncoding {
        let (row_bits, column_bits) = (self.rows.bits(), self.columns.bits());
        let entries = how.values(self.values.as_deref()).map(|matrix| {
            let mut entries = vec![0.0; 1 << (row_bits + column_bits)];
            let rows = self.rows.positions();
            for (column, values) in self.columns.positions().into_iter().zip(matrix.column_iter()) {
                for (row, &value) in rows.iter().zip(values.iter()) {
                    entries[column << row_bits | row] = value;
                }
            }
            entries
        });
        let matrices =
            StoredMatrices { row_bits, column_bits, select_bits: 0, entries: entries.as_deref() };
        BlockEncoding {
            routine: stored::frobenius(&self.name, matrices, how.qram, error),
            input_bits: column_bits,
            output_bits: row_bits,
            alpha: self.frobenius_norm,
            block_error: how.qram.error_within(error),
        }
    }
}
