//! The values of a formula's parts, and the operators on them.

use num_complex::Complex64;

use crate::algebra::BlockEncoding;
use crate::algebra::expression::Expression;
use crate::error::Error;

pub(super) enum Value {
    Number(Complex64),
    /// A multiple of `I`, whose order its neighbours have yet to tell.
    Identity(Complex64),
    Matrix(BlockEncoding),
}

use Value::{Identity, Matrix, Number};

impl Value {
    pub fn into_matrix(self) -> Result<BlockEncoding, Error> {
        match self {
            Matrix(matrix) => Ok(matrix),
            Number(_) => Err(Error::bad_input("expected a matrix, found a number")),
            Identity(_) => Err(Error::bad_input("nothing tells the order of `I`; write `eye(N)`")),
        }
    }

    pub fn into_real(self) -> Result<f64, Error> {
        match self {
            Number(number) if number.im == 0.0 && number.re.is_finite() => Ok(number.re),
            _ => Err(Error::bad_input("expected a finite real number")),
        }
    }

    pub fn negated(self) -> Result<Self, Error> {
        Number(-Complex64::ONE).times(self)
    }

    pub fn reciprocal(self) -> Result<Self, Error> {
        match self {
            Number(number) if number != Complex64::ZERO => Ok(Number(number.finv())),
            _ => Err(Error::bad_input("only a number other than 0 can divide; a matrix has `inv`")),
        }
    }

    pub fn plus(self, other: Self) -> Result<Self, Error> {
        Ok(match (self, other) {
            (Number(a), Number(b)) => Number(a + b),
            (Identity(a), Identity(b)) => Identity(a + b),
            (Matrix(a), Matrix(b)) => Matrix(a.plus(&b)?),
            (Matrix(matrix), Identity(factor)) | (Identity(factor), Matrix(matrix)) => {
                Matrix(matrix.plus(&identity(matrix.expression.order()?, factor)?)?)
            }
            _ => return Err(Error::bad_input("a number is added to a matrix only times `I`")),
        })
    }

    pub fn times(self, other: Self) -> Result<Self, Error> {
        Ok(match (self, other) {
            (Number(a), Number(b)) => Number(a * b),
            (Number(a) | Identity(a), Number(b) | Identity(b)) => Identity(a * b),
            (Matrix(a), Matrix(b)) => Matrix(a.times(&b)?),
            (Matrix(matrix), Number(factor) | Identity(factor))
            | (Number(factor) | Identity(factor), Matrix(matrix)) => Matrix(matrix.scaled(factor)?),
        })
    }

    pub fn power(self, exponent: Self) -> Result<Self, Error> {
        let exponent = exponent.into_real()?;
        let raised =
            |base: Complex64| match base.im == 0.0 && (base.re >= 0.0 || exponent.fract() == 0.0) {
                true => base.re.powf(exponent).into(),
                // Adding zero turns −0 into 0, which keeps a negative base on the principal branch.
                false => Complex64::new(base.re, base.im + 0.0).powf(exponent),
            };
        Ok(match self {
            Number(base) => Number(raised(base)),
            Identity(base) => Identity(raised(base)),
            Matrix(base) => Matrix(base.power(exponent)?),
        })
    }

    /// Makes a block matrix, in which `0` and `I` take their sizes from their rows and columns.
    pub fn blocks(rows: Vec<Vec<Self>>) -> Result<Self, Error> {
        let length = |value: &Self, side: usize| match value {
            Matrix(matrix) => Some(matrix.expression.size[side]),
            _ => None,
        };
        let block = |value: &Self, row: &[Self], column: usize| match *value {
            Matrix(ref matrix) => Ok(Some(matrix.clone())),
            Number(Complex64::ZERO) => Ok(None),
            Number(_) => Err(Error::bad_input("a block is a matrix, a multiple of `I`, or 0")),
            Identity(factor) => {
                let height = row.iter().find_map(|other| length(other, 0));
                let width = || rows.iter().find_map(|row| length(row.get(column)?, 1));
                match height.or_else(width) {
                    Some(order) => identity(order, factor).map(Some),
                    None => Identity(factor).into_matrix().map(Some),
                }
            }
        };
        let of_row =
            |row: &Vec<Self>| row.iter().enumerate().map(|(at, it)| block(it, row, at)).collect();
        let blocks: Vec<Vec<_>> = rows.iter().map(of_row).collect::<Result<_, _>>()?;
        BlockEncoding::blocks(&blocks).map(Matrix)
    }
}

fn identity(order: u128, factor: Complex64) -> Result<BlockEncoding, Error> {
    BlockEncoding::joining([], Expression::identity(order))?.scaled(factor)
}
