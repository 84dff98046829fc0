//! Symmetric block-diagonal matrices as a user gives them, and their checks.

use std::collections::BTreeMap;

use nalgebra::{Dim, Matrix, RawStorage};

use super::BlockDiagonal;
use crate::error::Error;
use crate::linalg::{BlockStructure, Entry, SparseMatrix};
use crate::sdp::limits::SYMMETRY_TOLERANCE;

/// The data of a symmetric block-diagonal matrix, such as C or one of the Aᵢ. What is not given is
/// 0.
///
/// A nalgebra matrix converts into the data of block 0, which is all that a problem with one block
/// needs. The data are checked against the blocks when they are used.
///
/// ```
/// use qipm::nalgebra::DMatrix;
/// use qipm::problem::Symmetric;
///
/// let data = Symmetric::new()
///     .block(0, &DMatrix::identity(3, 3))
///     .triplets(1, [(0, 0, 2.0), (0, 1, -1.0)])
///     .diagonal(2, [1.0, 4.0]);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Symmetric(Vec<BlockData>);

/// Some data of one block.
#[derive(Clone, Debug)]
struct BlockData {
    block: usize,
    /// The numbers of rows and columns, if the data came with them.
    shape: Option<(usize, usize)>,
    /// Whether an entry that is given in one triangle stands for its mirror image too.
    is_mirrored: bool,
    triplets: Vec<(usize, usize, f64)>,
}

impl Symmetric {
    /// The zero matrix.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a whole matrix to a block. It must be symmetric but for rounding, and of the block's
    /// order.
    pub fn block<R: Dim, C: Dim, S: RawStorage<f64, R, C>>(
        self,
        block: usize,
        matrix: &Matrix<f64, R, C, S>,
    ) -> Self {
        let (rows, shape) = (matrix.nrows(), Some(matrix.shape()));
        let entries = matrix.iter().enumerate().filter(|(_, value)| **value != 0.0);
        let triplets = entries.map(|(index, &value)| (index % rows, index / rows, value)).collect();
        self.with(BlockData { block, shape, is_mirrored: false, triplets })
    }

    /// Adds to the diagonal of a block. There must be one value for each of its rows.
    pub fn diagonal(self, block: usize, values: impl IntoIterator<Item = f64>) -> Self {
        let triplets: Vec<_> = values.into_iter().enumerate().map(|(i, it)| (i, i, it)).collect();
        let shape = Some((triplets.len(), triplets.len()));
        self.with(BlockData { block, shape, is_mirrored: false, triplets })
    }

    /// Adds entries (row, column, value) to a block. Values that share a row and a column add up.
    ///
    /// An entry off the diagonal stands for its mirror image too. If both are given, they must
    /// agree, and count once. So one triangle and the whole matrix give the same data.
    pub fn triplets(
        self,
        block: usize,
        triplets: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Self {
        let triplets = triplets.into_iter().collect();
        self.with(BlockData { block, shape: None, is_mirrored: true, triplets })
    }

    fn with(mut self, data: BlockData) -> Self {
        self.0.push(data);
        self
    }

    /// The matrix in these blocks, if the data fit them.
    pub(super) fn checked(&self, structure: &BlockStructure) -> Result<SparseMatrix, Error> {
        let mut entries = Vec::new();
        for data in &self.0 {
            entries.extend(data.checked(structure)?);
        }
        Ok(entries.into_iter().collect())
    }
}

impl BlockData {
    fn checked(&self, structure: &BlockStructure) -> Result<Vec<Entry>, Error> {
        let (block, count) = (self.block, structure.shapes().len());
        let refuse = |cause| Err(Error::BadInput(cause));
        let Some(shape) = structure.shapes().get(block) else {
            return refuse(format!("there are {count} block(s), and none with the index {block}"));
        };
        let order = shape.order();
        if let Some((rows, columns)) = self.shape.filter(|&given| given != (order, order)) {
            return refuse(format!(
                "block {block} has order {order}, but its data are {rows} × {columns}"
            ));
        }
        // Each position of the lower triangle has the sum that is given there, and its mirror's.
        let mut sums: BTreeMap<_, [Option<f64>; 2]> = BTreeMap::new();
        let mut largest = 0.0;
        for &(i, j, value) in &self.triplets {
            if i.max(j) >= order {
                return refuse(format!("block {block} has order {order}, and no entry ({i}, {j})"));
            }
            super::coefficient(value, || format!("the entry ({i}, {j}) of block {block}"))?;
            if value != 0.0 && !shape.holds(i, j) {
                return refuse(format!(
                    "block {block} is diagonal, but its entry ({i}, {j}) is {value}"
                ));
            }
            *sums.entry((i.max(j), i.min(j))).or_default()[usize::from(i < j)]
                .get_or_insert(0.0) += value;
            largest = value.abs().max(largest);
        }
        let entry = |((i, j), [lower, upper]): ((usize, usize), [Option<f64>; 2])| {
            let missing = if self.is_mirrored || i == j { lower.or(upper) } else { None };
            let [lower, upper] = [lower, upper].map(|sum| sum.or(missing).unwrap_or(0.0));
            if (lower - upper).abs() > SYMMETRY_TOLERANCE * largest {
                return Err(Error::BadInput(format!(
                    "block {block} is not symmetric: its entry ({i}, {j}) is {lower}, \
                     but ({j}, {i}) is {upper}"
                )));
            }
            Ok(Entry::new(block, i, j, lower.midpoint(upper)))
        };
        sums.into_iter().map(entry).collect()
    }
}

impl<R: Dim, C: Dim, S: RawStorage<f64, R, C>> From<&Matrix<f64, R, C, S>> for Symmetric {
    fn from(matrix: &Matrix<f64, R, C, S>) -> Self {
        Self::new().block(0, matrix)
    }
}

impl<R: Dim, C: Dim, S: RawStorage<f64, R, C>> From<Matrix<f64, R, C, S>> for Symmetric {
    fn from(matrix: Matrix<f64, R, C, S>) -> Self {
        Self::from(&matrix)
    }
}

impl From<&BlockDiagonal> for Symmetric {
    fn from(matrix: &BlockDiagonal) -> Self {
        let blocks = matrix.blocks().iter().enumerate();
        let data = blocks.map(|(block, cone)| BlockData {
            block,
            shape: Some((cone.size, cone.size)),
            is_mirrored: true,
            triplets: matrix.triplets(block).collect(),
        });
        Self(data.collect())
    }
}
