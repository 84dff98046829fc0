//! A matrix expression, whose parts are known to fit together.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;
use num_complex::Complex64;

use super::dense::Dense;
use super::stored::Stored;
use super::transform::Transform;
use super::{Data, Leaf};
use crate::error::Error;
use crate::linalg::MAX_PAULI_QUBITS;
use crate::qsp::Function;
use crate::routines::product_formula::Splitting;

/// An expression has at most this many operations and matrices, each counted as often as it is used.
pub(super) const MAX_NODES: usize = 10_000;
/// Operations nest at most this deep, which keeps every walk well within a thread's stack.
pub(super) const MAX_DEPTH: usize = 64;
/// The largest order of a factor of a symmetric Kronecker product.
const MAX_SYMMETRIC_ORDER: u128 = 1 << 31;

/// A matrix, written in stored matrices. Cloning shares it.
#[derive(Clone, Debug)]
pub(super) struct Expression(Arc<Node>);

#[derive(Debug)]
pub(super) struct Node {
    pub operation: Operation,
    pub operands: Vec<Expression>,
    /// The numbers of rows and of columns.
    pub size: [u128; 2],
    /// Whether every leaf has its entries or its strings.
    pub has_values: bool,
    pub nodes: usize,
    depth: usize,
    pub dense: Dense,
    splitting: OnceLock<Option<Arc<Splitting>>>,
    /// The complex conjugate, or `None` if that is the expression itself.
    conjugate: OnceLock<Option<Expression>>,
}

#[derive(Clone, Debug)]
pub(super) enum Operation {
    Leaf(Arc<Stored>),
    Identity,
    Adjoint,
    Scaled(Complex64),
    Sum,
    Product,
    Kronecker,
    SymKron,
    Blocks(Grid),
    Transform(Transform),
}

/// The division of a matrix into blocks.
#[derive(Clone, Debug)]
pub(super) struct Grid {
    /// The heights of the block rows, and the widths of the block columns.
    pub lengths: [Vec<u128>; 2],
    /// The block row and the block column of each operand. The other blocks are zero.
    pub places: Vec<[usize; 2]>,
}

impl Deref for Expression {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}

impl Expression {
    pub fn new(operation: Operation, operands: Vec<Self>, size: [u128; 2]) -> Result<Self, Error> {
        let expression = Self::unchecked(operation, operands, size);
        let cause = if expression.nodes > MAX_NODES {
            format!("an expression is limited to {MAX_NODES} matrices and operations")
        } else if expression.depth > MAX_DEPTH {
            format!("operations may be nested at most {MAX_DEPTH} deep")
        } else if size.iter().any(|&side| side > 1 << MAX_PAULI_QUBITS) {
            format!("a matrix is limited to 2^{MAX_PAULI_QUBITS} rows and columns")
        } else {
            return Ok(expression);
        };
        Err(Error::OutOfReach(cause))
    }

    fn unchecked(operation: Operation, operands: Vec<Self>, size: [u128; 2]) -> Self {
        let is_shape =
            matches!(&operation, Operation::Leaf(it) if matches!(it.leaf.data, Data::Shape(_)));
        let has_values = !is_shape && operands.iter().all(|operand| operand.has_values);
        Self(Arc::new(Node {
            nodes: 1 + operands.iter().map(|operand| operand.nodes).sum::<usize>(),
            depth: 1 + operands.iter().map(|operand| operand.depth).fold(0, usize::max),
            dense: Dense::new(has_values, size, &operands),
            splitting: OnceLock::new(),
            conjugate: OnceLock::new(),
            operation,
            operands,
            size,
            has_values,
        }))
    }

    /// Tells this expression from all others that live.
    pub fn id(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Each distinct part, with operands before the operations on them, and so this one last.
    pub fn parts(&self) -> Vec<&Self> {
        self.parts_but_within(&|_| false)
    }

    /// Acts as [`Self::parts`] does, but leaves out the operands of each part that `is_closed`.
    pub fn parts_but_within(&self, is_closed: &dyn Fn(&Self) -> bool) -> Vec<&Self> {
        let mut found = IndexMap::new();
        self.list_parts(is_closed, &mut found);
        found.into_values().collect()
    }

    fn list_parts<'a>(
        &'a self,
        is_closed: &dyn Fn(&Self) -> bool,
        found: &mut IndexMap<usize, &'a Self>,
    ) {
        if !found.contains_key(&self.id()) {
            let operands = self.operands.iter().filter(|_| !is_closed(self));
            operands.for_each(|operand| operand.list_parts(is_closed, found));
            found.insert(self.id(), self);
        }
    }

    /// The groups of a product formula, if this is the evolution under a Hermitian sum of Pauli
    /// strings whose construction is open.
    pub fn splitting(&self) -> Option<&Arc<Splitting>> {
        let split = || {
            let Operation::Transform(Transform::Function(Function::Evolution { time })) =
                self.operation
            else {
                return None;
            };
            let leaf = &self.operands[0].stored()?.leaf;
            match (&leaf.data, leaf.construction) {
                (Data::Pauli(sum), None) if sum.is_hermitian() => {
                    Splitting::new(sum, time).map(Arc::new)
                }
                _ => None,
            }
        };
        self.0.splitting.get_or_init(split).as_ref()
    }

    pub fn stored(&self) -> Option<&Arc<Stored>> {
        if let Operation::Leaf(stored) = &self.operation { Some(stored) } else { None }
    }

    pub fn leaf(leaf: Leaf) -> Result<Self, Error> {
        leaf.check()?;
        let (size, stored) = (leaf.size(), Stored::new(leaf));
        if let Some(cause) = stored.leaf.construction.and_then(|it| stored.obstacle(it)) {
            return Err(Error::OutOfReach(cause));
        }
        Self::new(Operation::Leaf(Arc::new(stored)), Vec::new(), size)
    }

    pub fn identity(order: u128) -> Result<Self, Error> {
        if order == 0 {
            return Err(Error::bad_input("an identity needs at least one row"));
        }
        Self::new(Operation::Identity, Vec::new(), [order; 2])
    }

    pub fn adjoint(&self) -> Result<Self, Error> {
        match self.operation {
            Operation::Adjoint => Ok(self.operands[0].clone()),
            _ => Self::new(Operation::Adjoint, vec![self.clone()], [self.size[1], self.size[0]]),
        }
    }

    /// Conjugates every entry. Only leaves and factors change, so this costs no gate.
    pub fn conjugate(&self) -> Self {
        let derive = || {
            let operands: Vec<_> = self.operands.iter().map(Self::conjugate).collect();
            let is_same = operands.iter().zip(&self.operands).all(|(a, b)| a.id() == b.id());
            let operation = self.operation.conjugate();
            let operation = operation.or_else(|| (!is_same).then(|| self.operation.clone()))?;
            Some(Self::unchecked(operation, operands, self.size))
        };
        self.0.conjugate.get_or_init(derive).as_ref().unwrap_or(self).clone()
    }

    pub fn scaled(&self, factor: Complex64) -> Result<Self, Error> {
        if !factor.norm().is_normal() {
            let cause = format!("the factor of {} must be finite, and not zero", self.quoted());
            return Err(Error::BadInput(cause));
        }
        match self.operation {
            Operation::Scaled(earlier) => self.operands[0].scaled(factor * earlier),
            _ if factor == Complex64::ONE => Ok(self.clone()),
            _ => Self::new(Operation::Scaled(factor), vec![self.clone()], self.size),
        }
    }

    pub fn plus(&self, other: &Self) -> Result<Self, Error> {
        self.require_fit(self.size == other.size, "added", other)?;
        let terms = [self, other].map(|it| it.operands_if(matches!(it.operation, Operation::Sum)));
        Self::new(Operation::Sum, terms.concat(), self.size)
    }

    pub fn times(&self, other: &Self) -> Result<Self, Error> {
        self.require_fit(self.size[1] == other.size[0], "multiplied", other)?;
        // A factor moves to the front, where it joins the others and `exp` can see it.
        if let Operation::Scaled(factor) = self.operation {
            return self.operands[0].times(other)?.scaled(factor);
        } else if let Operation::Scaled(factor) = other.operation {
            return self.times(&other.operands[0])?.scaled(factor);
        }
        let factors =
            [self, other].map(|it| it.operands_if(matches!(it.operation, Operation::Product)));
        Self::new(Operation::Product, factors.concat(), [self.size[0], other.size[1]])
    }

    fn operands_if(&self, is_flattened: bool) -> &[Self] {
        if is_flattened { &self.operands } else { std::slice::from_ref(self) }
    }

    pub fn kronecker(&self, other: &Self) -> Result<Self, Error> {
        let size = [0, 1].map(|side| self.size[side].saturating_mul(other.size[side]));
        Self::new(Operation::Kronecker, vec![self.clone(), other.clone()], size)
    }

    pub fn sym_kron(&self, other: &Self) -> Result<Self, Error> {
        let (order, others) = (self.order()?, other.order()?);
        if order != others {
            let cause =
                format!("the sizes do not fit: the factors have orders {order} and {others}");
            return Err(Error::BadInput(cause));
        } else if order > MAX_SYMMETRIC_ORDER {
            let cause = format!(
                "a symmetric Kronecker product is limited to the order {MAX_SYMMETRIC_ORDER}"
            );
            return Err(Error::OutOfReach(cause));
        }
        let dimension = order * (order + 1) / 2;
        Self::new(Operation::SymKron, vec![self.clone(), other.clone()], [dimension; 2])
    }

    /// Makes a matrix from its block rows, in which `None` is a block of zeros.
    pub fn blocks(rows: Vec<Vec<Option<Self>>>) -> Result<Self, Error> {
        let columns = rows.first().map_or(0, Vec::len);
        if columns == 0 || rows.iter().any(|row| row.len() != columns) {
            return Err(Error::bad_input("the block rows must have equally many blocks, and some"));
        } else if rows.len() * columns > MAX_NODES {
            return Err(Error::OutOfReach(format!("a matrix is limited to {MAX_NODES} blocks")));
        }
        let mut grid =
            Grid { lengths: [vec![0; rows.len()], vec![0; columns]], places: Vec::new() };
        let mut operands = Vec::new();
        for (index, block) in rows.into_iter().flatten().enumerate() {
            let (Some(block), place) = (block, [index / columns, index % columns]) else {
                continue;
            };
            for (side, name) in ["row", "column"].into_iter().enumerate() {
                let (own, line) = (block.size[side], place[side] + 1);
                let earlier = std::mem::replace(&mut grid.lengths[side][place[side]], own);
                if ![0, own].contains(&earlier) {
                    return Err(Error::BadInput(format!(
                        "block {name} {line} has {earlier} {name}s, but {} in it has {own}",
                        block.quoted()
                    )));
                }
            }
            grid.places.push(place);
            operands.push(block);
        }
        if grid.lengths.iter().flatten().any(|&length| length == 0) {
            return Err(Error::bad_input(
                "each block row and column needs a block that is not zero",
            ));
        }
        let size =
            grid.lengths.each_ref().map(|all| all.iter().copied().fold(0, u128::saturating_add));
        Self::new(Operation::Blocks(grid), operands, size)
    }

    /// The order of a matrix that must be square.
    pub fn order(&self) -> Result<u128, Error> {
        let [rows, columns] = self.size;
        let cause = || format!("{} is {rows} × {columns}, and must be square", self.quoted());
        (rows == columns).then_some(rows).ok_or_else(|| Error::BadInput(cause()))
    }

    fn require_fit(&self, fits: bool, verb: &str, other: &Self) -> Result<(), Error> {
        let sized =
            |it: &Self| format!("{}, which is {} × {}", it.quoted(), it.size[0], it.size[1]);
        let cause = || format!("{}, and {}, cannot be {verb}", sized(self), sized(other));
        fits.then_some(()).ok_or_else(|| Error::BadInput(cause()))
    }
}

impl Operation {
    /// The operation that makes the conjugate from conjugate operands, if it is another one.
    fn conjugate(&self) -> Option<Self> {
        match self {
            Self::Leaf(stored) if stored.is_complex() => {
                let data = match &stored.leaf.data {
                    Data::Matrix(matrix) => Data::Matrix(matrix.conjugate()),
                    Data::Pauli(sum) => Data::Pauli(sum.conjugate()),
                    shape @ Data::Shape(_) => shape.clone(),
                };
                let Leaf { construction, q, .. } = stored.leaf;
                let leaf =
                    Leaf { data, name: format!("conj({})", stored.leaf.name), construction, q };
                Some(Self::Leaf(Arc::new(Stored::new(leaf))))
            }
            Self::Scaled(factor) if factor.im != 0.0 => Some(Self::Scaled(factor.conj())),
            Self::Transform(Transform::Function(Function::Evolution { time })) => {
                Some(Self::Transform(Transform::Function(Function::Evolution { time: -time })))
            }
            _ => None,
        }
    }
}
