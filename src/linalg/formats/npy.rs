//! NumPy's `.npy` format.

use nalgebra::DMatrix;
use npyz::{DType, NpyFile, Order, TypeChar};
use num_complex::{Complex32, Complex64};

use super::{NOT_REAL, check_size};
use crate::files::ParseError;
use crate::linalg::Number;

pub(super) const SIGNATURE: &[u8] = b"\x93NUMPY";

/// A plain array's header is far shorter, and opens one brace and one parenthesis.
const MAX_HEADER_BYTES: usize = 4096;
const MAX_HEADER_BRACKETS: usize = 2;

pub(super) fn parse<T: Number>(bytes: &[u8]) -> Result<DMatrix<T>, ParseError> {
    let damaged =
        |error| ParseError::new(format!("the .npy file is damaged or cut short: {error}"));
    let no_numbers =
        || ParseError::new("the array must hold real numbers, complex numbers or integers");
    if !is_plain(header(bytes).ok_or_else(|| ParseError::new("the .npy header is damaged"))?) {
        return Err(no_numbers());
    }
    let file = NpyFile::new(bytes).map_err(damaged)?;
    let (rows, columns) = match *file.shape() {
        [] => (1, 1),
        [length] => (length as usize, 1),
        [rows, columns] => (rows as usize, columns as usize),
        _ => return Err(ParseError::new("the array has more than two dimensions")),
    };
    check_size(rows, columns).map_err(ParseError::new)?;
    let (order, DType::Plain(element)) = (file.order(), file.dtype()) else {
        return Err(no_numbers());
    };
    let values = match (element.type_char(), element.size_field()) {
        (TypeChar::Float, 8) => values(file, |value: f64| value),
        (TypeChar::Float, 4) => values(file, |value: f32| f64::from(value)),
        (TypeChar::Int, 8) => values(file, |value: i64| value as f64),
        (TypeChar::Int, 4) => values(file, |value: i32| f64::from(value)),
        (TypeChar::Int, 2) => values(file, |value: i16| f64::from(value)),
        (TypeChar::Int, 1) => values(file, |value: i8| f64::from(value)),
        (TypeChar::Uint, 8) => values(file, |value: u64| value as f64),
        (TypeChar::Uint, 4) => values(file, |value: u32| f64::from(value)),
        (TypeChar::Uint, 2) => values(file, |value: u16| f64::from(value)),
        (TypeChar::Uint, 1) => values(file, |value: u8| f64::from(value)),
        (TypeChar::Bool, _) => values(file, |value: bool| f64::from(value)),
        (TypeChar::Complex, 16) => Ok(narrowed(file.into_vec().map_err(damaged)?)?),
        (TypeChar::Complex, 8) => {
            let widen = |z: Complex32| Complex64::new(z.re.into(), z.im.into());
            Ok(narrowed(file.into_vec().map_err(damaged)?.into_iter().map(widen).collect())?)
        }
        _ => return Err(ParseError::new(format!("the element type {element} is not supported"))),
    };
    let values: Vec<T> = values.map_err(damaged)?;
    if let Some(index) = values.iter().position(|value| !value.is_finite()) {
        return Err(ParseError::new(format!("element {index} is not a finite number")));
    }
    Ok(match order {
        Order::C => DMatrix::from_row_slice(rows, columns, &values),
        Order::Fortran => DMatrix::from_vec(rows, columns, values),
    })
}

/// The header's text. npyz allocates and parses whatever it claims, so it is checked first.
fn header(bytes: &[u8]) -> Option<&[u8]> {
    let (length, rest) = match bytes.strip_prefix(SIGNATURE)? {
        [1, _, low, high, rest @ ..] | [2 | 3, _, low, high, 0, 0, rest @ ..] => {
            (usize::from(u16::from_le_bytes([*low, *high])), rest)
        }
        _ => return None,
    };
    // With more digits than these, the product of the dimensions might overflow.
    let text = rest.get(..length).filter(|_| length <= MAX_HEADER_BYTES)?;
    (text.iter().filter(|byte| byte.is_ascii_digit()).count() <= u64::MAX.ilog10() as usize)
        .then_some(text)
}

fn is_plain(header: &[u8]) -> bool {
    header.iter().filter(|byte| b"([{".contains(byte)).count() <= MAX_HEADER_BRACKETS
}

fn narrowed<T: Number>(values: Vec<Complex64>) -> Result<Vec<T>, ParseError> {
    let narrow = |(index, value)| {
        T::exactly(value).ok_or_else(|| ParseError::new(format!("element {index}: {NOT_REAL}")))
    };
    values.into_iter().enumerate().map(narrow).collect()
}

fn values<Stored: npyz::Deserialize, T: Number>(
    file: NpyFile<&[u8]>,
    convert: fn(Stored) -> f64,
) -> std::io::Result<Vec<T>> {
    Ok(file.into_vec()?.into_iter().map(|value| T::from_real(convert(value))).collect())
}
