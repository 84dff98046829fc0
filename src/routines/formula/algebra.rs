//! A formula on the classical computer.

use super::{Formula, Stored, SymKron};
use crate::linalg::{BlockMatrix, Matrix, Vector};
use crate::routines::Space;

const NO_VALUES: &str = "a formula built by shape cannot be applied";

impl Formula {
    /// Returns M·v, factor by factor.
    pub fn apply(&self, vector: &Vector) -> Vector {
        self.act(vector, false)
    }

    pub fn apply_transpose(&self, vector: &Vector) -> Vector {
        self.act(vector, true)
    }

    fn act(&self, vector: &Vector, transposed: bool) -> Vector {
        match self {
            Self::Stored(stored) => {
                let matrix = stored.values.as_deref().expect(NO_VALUES);
                if transposed { matrix.tr_mul(vector) } else { matrix * vector }
            }
            Self::SymKron(product) => product.act(vector, transposed),
            Self::Orthogonal(leaf) => {
                let matrix = &leaf.values.as_deref().expect(NO_VALUES).matrix;
                if transposed { matrix.tr_mul(vector) } else { matrix * vector }
            }
            Self::Congruence(leaf) => {
                leaf.act(&leaf.values.as_deref().expect(NO_VALUES).0, vector, transposed)
            }
            Self::Reflection(leaf) => {
                vector - leaf.values.as_deref().expect(NO_VALUES).project(vector) * 2.0
            }
            Self::Mixture(mixture) => {
                mixture.act(mixture.angles.as_deref().expect(NO_VALUES), vector, transposed)
            }
            Self::Identity(_) => vector.clone(),
            Self::Part { parts, index } => {
                let start = parts[..*index].iter().map(Space::dimension).sum();
                if !transposed {
                    return vector.rows(start, parts[*index].dimension()).into_owned();
                }
                let mut stacked = Vector::zeros(parts.iter().map(Space::dimension).sum());
                stacked.rows_mut(start, vector.len()).copy_from(vector);
                stacked
            }
            Self::Transpose(inner) => inner.act(vector, !transposed),
            Self::Scaled(factor, inner) => inner.act(vector, transposed) * *factor,
            Self::Product(factors) => {
                let step = |vector: Vector, factor: &Self| factor.act(&vector, transposed);
                if transposed {
                    factors.iter().fold(vector.clone(), step)
                } else {
                    factors.iter().rfold(vector.clone(), step)
                }
            }
            Self::Sum(terms) => terms.iter().map(|term| term.act(vector, transposed)).sum(),
        }
    }

    pub fn to_dense(&self) -> Matrix {
        match self {
            Self::Stored(stored) => stored.values.as_deref().expect(NO_VALUES).clone(),
            Self::Orthogonal(leaf) => leaf.values.as_deref().expect(NO_VALUES).matrix.clone(),
            Self::Scaled(factor, inner) => inner.to_dense() * *factor,
            Self::Sum(terms) => terms.iter().map(Self::to_dense).sum(),
            Self::Product(factors) => {
                let (last, earlier) = factors.split_last().expect("a product has a factor");
                earlier.iter().rfold(last.to_dense(), |right, factor| factor.times(&right))
            }
            _ => {
                let columns = self.columns().dimension();
                self.times(&Matrix::identity(columns, columns))
            }
        }
    }

    fn times(&self, right: &Matrix) -> Matrix {
        let images = right.column_iter().map(|column| self.apply(&column.into_owned()));
        Matrix::from_columns(&images.collect::<Vec<_>>())
    }

    /// The operations of [`apply`](Self::apply), or of its transpose.
    pub fn flops(&self) -> u128 {
        let rows = self.rows().dimension() as u128;
        let own = match self {
            Self::Stored(stored) => 2 * rows * stored.columns.dimension() as u128,
            Self::SymKron(product) => product.names.len() as u128 * product.flops_per_factor(),
            Self::Orthogonal(_) => 2 * rows * rows,
            Self::Congruence(leaf) => leaf.sum_over_cells(|order| 4 * (order as u128).pow(3)),
            Self::Reflection(leaf) => leaf.projection_flops as u128 + 2 * rows,
            // The frame is applied twice. Each row takes a sine, a cosine and seven other operations.
            Self::Mixture(mixture) => mixture.parts[1].flops() + 9 * rows,
            Self::Scaled(..) => rows,
            Self::Sum(terms) => (terms.len() as u128 - 1) * rows,
            _ => 0,
        };
        own + self.children().iter().map(Self::flops).sum::<u128>()
    }

    /// The operations of [`to_dense`](Self::to_dense).
    pub fn assembly_flops(&self) -> u128 {
        let (rows, columns) = (self.rows().dimension() as u128, self.columns().dimension() as u128);
        let children =
            || self.children().iter().map(Self::assembly_flops).fold(0, u128::saturating_add);
        match self {
            Self::Stored(_) | Self::Orthogonal(_) => 0,
            Self::Scaled(..) => children().saturating_add(rows * columns),
            Self::Sum(terms) => {
                children().saturating_add((terms.len() as u128 - 1) * rows * columns)
            }
            Self::Product(factors) => {
                let (last, earlier) = factors.split_last().expect("a product has a factor");
                let per_column: u128 = earlier.iter().map(Self::flops).sum();
                last.assembly_flops().saturating_add(columns.saturating_mul(per_column))
            }
            _ => columns.saturating_mul(self.flops()),
        }
    }

    /// The matrix formed classically, to be stored whole.
    pub fn assembled(&self) -> Self {
        let matrix = self.to_dense();
        let (rows, columns) = (Space::Plain(matrix.nrows()), Space::Plain(matrix.ncols()));
        Stored::new("assembled", rows, columns, matrix).into()
    }

    /// Returns the shape of [`assembled`](Self::assembled), for a matrix with the given ‖M‖_F.
    pub fn assembled_shape(&self, frobenius_norm: f64) -> Self {
        let [rows, columns] =
            [self.rows(), self.columns()].map(|side| Space::Plain(side.dimension()));
        Stored::by_shape("assembled", rows, columns, frobenius_norm).into()
    }
}

impl SymKron {
    fn act(&self, vector: &Vector, transposed: bool) -> Vector {
        let factors = self.values.as_deref().expect(NO_VALUES);
        let oriented =
            |factor: &BlockMatrix| if transposed { factor.transpose() } else { factor.clone() };
        let mut image =
            &oriented(&factors[0]) * &BlockMatrix::smat(&self.structure, vector.as_slice());
        if let Some(second) = factors.get(1) {
            image = &image * &oriented(second).transpose();
        }
        image.symmetric_part().svec()
    }

    /// One product of block-diagonal matrices.
    pub(super) fn flops_per_factor(&self) -> u128 {
        self.structure.shapes().iter().map(|shape| shape.product_flops()).sum()
    }
}
