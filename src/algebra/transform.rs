//! Inverses, powers and functions of an expression, and what each needs to know of its spectrum.
//!
//! Where the entries are known, a caller's claim about the spectrum is checked against them. Where
//! they are not, the claim becomes a stated assumption.

use super::Data;
use super::expression::{Expression, MAX_NODES, Operation};
use crate::error::{Error, require_between};
use crate::linalg::{Vector, check_entries};
use crate::qsp::{Function, FunctionName, MAX_KAPPA, Parameters, Parity};

/// A matrix whose σ_max/σ_min is this large counts as singular.
pub(crate) const SINGULAR: f64 = 1e14;
/// A pseudo-inverse takes singular values below this share of the largest to be zero.
const NEGLIGIBLE: f64 = 1e-12;
/// A claim may miss a computed singular value by this share, which is rounding.
const SLACK: f64 = 1.0 + 1e-9;
/// A Chebyshev series is rewritten for the α of its matrix in a time quadratic in its length.
const MAX_COEFFICIENTS: usize = 10_001;

/// An operation that a polynomial in the block-encoding of its operand stands for.
#[derive(Clone, Debug)]
pub(super) enum Transform {
    /// Inverts the singular values from `least` up. Any others are at most `neglected`.
    Inverse { least: Least, neglected: Option<f64> },
    /// Raises a matrix whose eigenvalues are at least `least` to an `exponent` between −1 and 1.
    Root { exponent: f64, least: Least },
    /// Applies the function. One that jumps has its gap.
    Function(Function),
    /// Keeps the matrix, and lowers its α to √2 times its norm.
    Amplified,
}

/// The least singular value that a polynomial reaches.
#[derive(Clone, Copy, Debug)]
pub(super) struct Least {
    pub value: f64,
    /// The condition number that the caller has stated, if any.
    pub kappa: Option<f64>,
}

impl Function {
    /// Makes the function that has this name. It refuses a parameter that belongs to another one.
    pub fn named(name: FunctionName, mut parameters: Parameters) -> Result<Self, Error> {
        let function = parameters.take(name);
        match parameters.given().next() {
            Some((option, _)) => Err(Error::option(option, format!("is no parameter of `{name}`"))),
            None => check_function(&function).map(|()| function),
        }
    }
}

/// Refuses a parameter or a coefficient that is out of range.
pub(crate) fn check_function(function: &Function) -> Result<(), Error> {
    if let Function::Chebyshev { coefficients } = function {
        check_entries(coefficients)
            .map_err(|cause| Error::option("chebyshev", format!("is refused: {cause}")))?;
        let is_zero = coefficients.iter().all(|&coefficient| coefficient == 0.0);
        return (!is_zero).then_some(()).ok_or(Error::option("chebyshev", "has only zeros"));
    }
    if matches!(function, Function::Sin { time: 0.0 }) {
        return Err(Error::option("time", "is 0, and so the sine is zero everywhere"));
    }
    function.by_name().iter().flat_map(|it| it.1.given()).try_for_each(|(option, value)| {
        let is_length = ["gap", "width"].contains(&option);
        let (is_allowed, kind) =
            if is_length { (value > 0.0, "positive") } else { (true, "finite") };
        let cause = || Error::option(option, format!("is {value}, and must be a {kind} number"));
        (is_allowed && value.is_finite()).then_some(()).ok_or_else(cause)
    })
}

impl Expression {
    fn transformed(&self, transform: Transform, size: [u128; 2]) -> Result<Self, Error> {
        Self::new(Operation::Transform(transform), vec![self.clone()], size)
    }

    pub fn amplified(&self) -> Result<Self, Error> {
        self.transformed(Transform::Amplified, self.size)
    }

    pub fn inverse(&self, kappa: Option<f64>) -> Result<Self, Error> {
        let order = self.order()?;
        let least = self.least(kappa, 0.0)?;
        self.transformed(Transform::Inverse { least, neglected: None }, [order; 2])
    }

    pub fn pseudo_inverse(&self, kappa: Option<f64>) -> Result<Self, Error> {
        self.require_finite()?;
        let is_negligible =
            |value: &f64| self.svd().is_some_and(|it| *value < NEGLIGIBLE * it.values[0]);
        let values = self.svd().into_iter().flat_map(|svd| svd.values.iter().copied());
        let neglected = values.filter(is_negligible).reduce(f64::max);
        let least = self.least(kappa, neglected.map_or(0.0, f64::next_up))?;
        let transform = Transform::Inverse { least, neglected };
        self.transformed(transform, [self.size[1], self.size[0]])
    }

    /// A whole power of a square matrix, or any power of a positive definite one. It is a product
    /// of ⌈|`exponent`|⌉ equal factors.
    pub fn power(&self, exponent: f64, kappa: Option<f64>) -> Result<Self, Error> {
        require_between("exponent", exponent, -(MAX_NODES as f64)..=MAX_NODES as f64)?;
        let (order, factors) = (self.order()?, exponent.abs().ceil());
        let factor = match exponent / factors {
            _ if factors == 0.0 => return Self::identity(order),
            1.0 => self.clone(),
            -1.0 => self.inverse(kappa)?,
            exponent => {
                self.require_definite()?;
                let least = self.least(kappa, 0.0)?;
                self.transformed(Transform::Root { exponent, least }, self.size)?
            }
        };
        (1..factors as usize).try_fold(factor.clone(), |power, _| power.times(&factor))
    }

    pub fn function(&self, mut function: Function) -> Result<Self, Error> {
        check_function(&function)?;
        self.require_finite()?;
        if matches!(&function, Function::Chebyshev { coefficients } if coefficients.len() > MAX_COEFFICIENTS)
        {
            let cause = format!("is limited to {MAX_COEFFICIENTS} coefficients for a matrix");
            return Err(Error::option("chebyshev", cause));
        }
        let parity = function.parity();
        if parity.is_none() {
            self.require_hermitian(&format!("`{function}` is neither even nor odd, so"))?;
        }
        if let Some((centre, given)) = function.jump() {
            let found = Some(self.gap(centre, given)?);
            if let Function::Sign { gap } | Function::Step { gap, .. } = &mut function {
                *gap = found;
            }
        }
        let rows = if parity == Some(Parity::Even) { self.size[1] } else { self.size[0] };
        self.transformed(Transform::Function(function), [rows, self.size[1]])
    }

    /// Returns the least singular value that a polynomial must reach, of those from `from` up.
    pub fn least(&self, kappa: Option<f64>, from: f64) -> Result<Least, Error> {
        kappa.map_or(Ok(()), |kappa| require_between("kappa", kappa, 1.0..=MAX_KAPPA))?;
        self.require_finite()?;
        let value = match self.svd() {
            Some(svd) => self.least_of_values(&svd.values, kappa, from)?,
            None => self.least_without_entries(kappa)?,
        };
        Ok(Least { value, kappa })
    }

    /// A condition number bounds σ_min only through a lower bound on the norm. Shapes need not have
    /// one, since what is then assumed of them is stated and nothing is exported.
    fn least_without_entries(&self, kappa: Option<f64>) -> Result<f64, Error> {
        let name = self.quoted();
        let of_kappa = |kappa: f64| {
            let norm = self.norm_floor().or_else(|| (!self.has_values).then(|| self.norm()));
            let cause = "has no known lower bound on its norm, and so its condition number bounds \
                         no singular value; give it as one matrix or one sum of Pauli strings";
            norm.map(|norm| norm / kappa).ok_or_else(|| Error::BadInput(format!("{name} {cause}")))
        };
        let least = match (kappa, self.least_by_form()) {
            (Some(kappa), _) => Some(of_kappa(kappa)?),
            (None, None) => self.largest_stated_kappa().map(of_kappa).transpose()?,
            (None, by_form) => by_form,
        };
        let cause = || format!("is needed for {name}, whose singular values are not known");
        least.filter(|least| *least > 0.0).ok_or_else(|| Error::option("kappa", cause()))
    }

    fn least_of_values(
        &self,
        values: &Vector,
        kappa: Option<f64>,
        from: f64,
    ) -> Result<f64, Error> {
        let name = self.quoted();
        let largest = values[0];
        let least = values.iter().copied().filter(|&value| value >= from).fold(largest, f64::min);
        if largest >= SINGULAR * least {
            return Err(Error::BadInput(format!(
                "{name} is singular to working precision: its singular values run from \
                 {largest:.3e} down to {least:.3e}, and their ratio must be below {SINGULAR:e}"
            )));
        }
        match kappa {
            Some(kappa) if largest > SLACK * kappa * least => Err(Error::BadInput(format!(
                "the condition number of {name} is {:.6e}, and not at most {kappa:e} as stated",
                largest / least
            ))),
            _ => Ok(kappa.map_or(least, |kappa| least.min(largest / kappa))),
        }
    }

    /// The largest condition number that a shape in the expression states.
    fn largest_stated_kappa(&self) -> Option<f64> {
        let stated = |part: &Self| match &part.stored()?.leaf.data {
            Data::Shape(shape) => shape.kappa,
            _ => None,
        };
        self.parts().into_iter().filter_map(stated).reduce(f64::max)
    }

    /// Returns the distance from `centre` within which the spectrum has no point.
    fn gap(&self, centre: f64, given: Option<f64>) -> Result<f64, Error> {
        let name = self.quoted();
        let values = match self.is_hermitian() {
            true => self.eigen().map(|(values, _)| values),
            false => self.svd().map(|svd| svd.values.clone()),
        };
        let Some(values) = values else {
            let gap = given.or_else(|| self.least_by_form().filter(|_| centre == 0.0));
            let cause = || format!("is needed for {name}, whose spectrum is not known");
            return gap.filter(|gap| *gap > 0.0).ok_or_else(|| Error::option("gap", cause()));
        };
        let found = values.add_scalar(-centre).amin();
        if SINGULAR * found <= values.amax() || given.is_some_and(|gap| gap > SLACK * found) {
            return Err(Error::BadInput(format!(
                "the spectrum of {name} comes within {found:.6e} of the jump at {centre}, which \
                 leaves {}",
                given.map_or("no gap".into(), |gap| format!("no gap of {gap}"))
            )));
        }
        Ok(given.map_or(found, |gap| gap.min(found)))
    }

    /// A square matrix with no values is taken to be Hermitian, since it cannot be exported.
    fn require_hermitian(&self, reason: &str) -> Result<(), Error> {
        let [rows, columns] = self.size;
        if self.is_hermitian() || !self.has_values && rows == columns {
            return Ok(());
        }
        let fault = match self.asymmetry() {
            _ if rows != columns => format!("it is {rows} × {columns}"),
            Some(share) => {
                format!("it differs from its adjoint by {share:.1e} of its largest entry")
            }
            None => "it is too large to check, and its form does not show that".into(),
        };
        Err(Error::BadInput(format!("{reason} {} must be Hermitian, but {fault}", self.quoted())))
    }

    fn require_definite(&self) -> Result<(), Error> {
        self.require_finite()?;
        self.require_hermitian("its power is not whole, so")?;
        match self.eigen() {
            Some((values, _)) if values.min() <= 0.0 => Err(Error::BadInput(format!(
                "{} must be positive definite, but its eigenvalues run from {:.3e} to {:.3e}",
                self.quoted(),
                values.min(),
                values.max()
            ))),
            _ => Ok(()),
        }
    }

    /// Refuses a matrix that has overflowed. A leaf's entries are checked when it is made.
    pub fn require_finite(&self) -> Result<(), Error> {
        let matrix = self.stored().is_none().then(|| self.matrix()).flatten();
        let is_finite = matrix.is_none_or(|matrix| matrix.iter().all(|entry| entry.is_finite()));
        is_finite.then_some(()).ok_or_else(|| self.out_of_range())
    }

    pub fn out_of_range(&self) -> Error {
        let cause = "is too large or too small for doubles; scale the data";
        Error::BadInput(format!("{} {cause}", self.quoted()))
    }
}
