//! The functions that a formula may call.

use num_complex::Complex64;

use super::value::Value::{self, Identity, Matrix, Number};
use crate::algebra::BlockEncoding;
use crate::algebra::expression::Operation;
use crate::error::Error;
use crate::files::quoted;
use crate::qsp::Function;

/// Each function as it is called. Brackets hold what may be left out.
const FORMS: [&str; 19] = [
    "adjoint(A)",
    "transpose(A)",
    "conj(A)",
    "kron(A, B, …)",
    "symkron(A, B)",
    "eye(order)",
    "inv(A[, kappa])",
    "pinv(A[, kappa])",
    "sqrt(A[, kappa])",
    "power(A, exponent[, kappa])",
    "amplify(A)",
    "chebyshev(A, c0, c1, …)",
    "sign(A[, gap])",
    "step(A[, centre[, gap]])",
    "exp(A[, rate])",
    "cos(A[, time])",
    "sin(A[, time])",
    "gaussian(A[, width[, centre]])",
    "evolution(H[, time])",
];

pub(super) fn call(name: &str, arguments: Vec<Value>) -> Result<Value, Error> {
    let name_of = |form: &'static str| form.split('(').next().unwrap_or(form);
    let Some(form) = FORMS.into_iter().find(|form| name_of(form) == name) else {
        let names = FORMS.map(name_of).join(", ");
        return Err(Error::BadInput(format!("{} is none of the functions {names}", quoted(name))));
    };
    let misused = || Error::BadInput(format!("the function is called as `{form}`"));
    if let [Number(number)] = arguments[..] {
        return of_number(name, number).unwrap_or_else(|| Err(misused()));
    } else if let ([Identity(factor)], "adjoint" | "transpose" | "conj") = (&arguments[..], name) {
        return Ok(Identity(if name == "transpose" { *factor } else { factor.conj() }));
    }

    let mut arguments = arguments.into_iter();
    let first = arguments.next().ok_or_else(misused)?.into_matrix()?;
    if ["kron", "symkron"].contains(&name) {
        let others: Vec<_> = arguments.map(Value::into_matrix).collect::<Result<_, _>>()?;
        return match (name, &others[..]) {
            ("kron", [_, ..]) => {
                others.iter().try_fold(first, |so_far, next| so_far.kronecker(next))
            }
            ("symkron", [other]) => first.sym_kron(other),
            _ => Err(misused()),
        }
        .map(Matrix);
    }
    let numbers: Vec<_> = arguments.map(Value::into_real).collect::<Result<_, _>>()?;
    of_matrix(name, &first, &numbers).unwrap_or_else(|| Err(misused())).map(Matrix)
}

fn of_number(name: &str, number: Complex64) -> Option<Result<Value, Error>> {
    Some(Ok(Number(match name {
        "eye" if number.im == 0.0 && number.re.fract() == 0.0 && number.re < usize::MAX as f64 => {
            return Some(BlockEncoding::identity(number.re as usize).map(Matrix));
        }
        "sqrt" => return Some(Number(number).power(Number(0.5.into()))),
        "adjoint" | "conj" => number.conj(),
        "transpose" => number,
        "exp" => number.exp(),
        "cos" => number.cos(),
        "sin" => number.sin(),
        _ => return None,
    })))
}

/// Applies the function, unless it does not take these `numbers` after its matrix.
fn of_matrix(
    name: &str,
    matrix: &BlockEncoding,
    numbers: &[f64],
) -> Option<Result<BlockEncoding, Error>> {
    let (first, second) = (numbers.first().copied(), numbers.get(1).copied());
    let factor = first.unwrap_or(1.0);
    Some(match (name, numbers.len()) {
        ("adjoint", 0) => matrix.adjoint(),
        ("transpose", 0) => matrix.transpose(),
        ("conj", 0) => Ok(matrix.conjugate()),
        ("amplify", 0) => matrix.amplified(),
        ("inv", 0) => matrix.inverse(),
        ("inv", 1) => matrix.power_within(-1.0, factor),
        ("pinv", 0) => matrix.pseudo_inverse(),
        ("pinv", 1) => matrix.pseudo_inverse_within(factor),
        ("sqrt", 0) => matrix.power(0.5),
        ("sqrt", 1) => matrix.power_within(0.5, factor),
        ("power", 1) => matrix.power(factor),
        ("power", 2) => matrix.power_within(factor, numbers[1]),
        ("chebyshev", 1..) => matrix.function(Function::Chebyshev { coefficients: numbers.into() }),
        ("sign", ..=1) => matrix.function(Function::Sign { gap: first }),
        ("step", ..=2) => {
            matrix.function(Function::Step { centre: first.unwrap_or(0.0), gap: second })
        }
        ("exp", ..=1) => exponential(matrix, factor),
        ("cos", ..=1) => matrix.function(Function::Cos { time: factor }),
        ("sin", ..=1) => matrix.function(Function::Sin { time: factor }),
        ("gaussian", ..=2) => {
            matrix.function(Function::Gaussian { width: factor, centre: second.unwrap_or(0.0) })
        }
        ("evolution", ..=1) => matrix.evolution(factor),
        _ => return None,
    })
}

/// The exponential of an imaginary multiple, as in `exp(-2i*H)`, is an evolution.
fn exponential(matrix: &BlockEncoding, rate: f64) -> Result<BlockEncoding, Error> {
    let is_turned =
        |operation: &Operation| matches!(operation, Operation::Scaled(it) if it.im != 0.0);
    let has_turned_term = matches!(matrix.expression.operation, Operation::Sum)
        && matrix.expression.operands.iter().any(|term| is_turned(&term.operation));
    match matrix.expression.operation {
        Operation::Scaled(Complex64 { re: 0.0, im }) if !matrix.expression.is_hermitian() => {
            let evolution = Function::Evolution { time: -rate * im };
            BlockEncoding::joining([matrix], matrix.expression.operands[0].function(evolution))
        }
        // Shapes are taken to be Hermitian, which a complex multiple of one is not.
        ref own if !matrix.expression.has_values && (is_turned(own) || has_turned_term) => {
            Err(Error::bad_input("the exponent is not Hermitian; for a unitary, use `evolution`"))
        }
        _ => matrix.function(Function::Exp { rate }),
    }
}
