//! The functions that users apply to matrices.

use std::fmt::{self, Display};

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::Parity;
use super::fourier::chebyshev_sum;
use crate::choice::choice;

/// A function of a real number x. A polynomial stands for it, whose degree follows from the error
/// that is allowed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "name", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Function {
    /// The polynomial Σ cₖTₖ(x), where Tₖ is Chebyshev's polynomial of degree k.
    Chebyshev {
        /// The coefficients cₖ, from c₀ up.
        coefficients: Vec<f64>,
    },
    /// The sign of x.
    Sign {
        /// The least |x| at which the sign must be right. By default it is found from the matrix.
        gap: Option<f64>,
    },
    /// The step from 0 below `centre` to 1 above it.
    Step {
        /// The place of the step.
        centre: f64,
        /// The least |x − centre| at which the step must be right. By default it is found from the
        /// matrix.
        gap: Option<f64>,
    },
    /// The exponential exp(rate·x).
    Exp {
        /// The rate, which is negative for a decay.
        rate: f64,
    },
    /// The cosine cos(time·x).
    Cos {
        /// The factor of x.
        time: f64,
    },
    /// The sine sin(time·x).
    Sin {
        /// The factor of x.
        time: f64,
    },
    /// The Gaussian exp(−(x − centre)²/(2·width²)).
    Gaussian {
        /// The place of the peak.
        centre: f64,
        /// The standard deviation.
        width: f64,
    },
    /// The phase exp(−i·time·x), which evolves a state under a Hamiltonian.
    Evolution {
        /// The time.
        time: f64,
    },
}

choice! {
    /// The functions that have a name.
    pub enum FunctionName {
        /// The sign of x, for |x| ≥ gap.
        Sign = "sign",
        /// 0 below the centre and 1 above it, for |x − centre| ≥ gap.
        Step = "step",
        /// exp(rate·x).
        Exp = "exp",
        /// cos(time·x).
        Cos = "cos",
        /// sin(time·x).
        Sin = "sin",
        /// exp(−(x − centre)²/(2·width²)).
        Gaussian = "gaussian",
        /// exp(−i·time·x).
        Evolution = "evolution",
    }
}

/// The parameters of a function that is given by its name.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Parameters {
    /// The gap of `sign` and `step`.
    pub gap: Option<f64>,
    /// The centre of `step` and `gaussian`. By default it is 0.
    pub centre: Option<f64>,
    /// The width of `gaussian`. By default it is 1.
    pub width: Option<f64>,
    /// The rate of `exp`. By default it is 1.
    pub rate: Option<f64>,
    /// The time of `cos`, `sin` and `evolution`. By default it is 1.
    pub time: Option<f64>,
}

impl Parameters {
    /// Makes the function, and removes the parameters that it has used.
    pub(crate) fn take(&mut self, name: FunctionName) -> Function {
        let or = |given: &mut Option<f64>, usual| given.take().unwrap_or(usual);
        let Self { gap, centre, width, rate, time } = self;
        match name {
            FunctionName::Sign => Function::Sign { gap: gap.take() },
            FunctionName::Step => Function::Step { centre: or(centre, 0.0), gap: gap.take() },
            FunctionName::Exp => Function::Exp { rate: or(rate, 1.0) },
            FunctionName::Cos => Function::Cos { time: or(time, 1.0) },
            FunctionName::Sin => Function::Sin { time: or(time, 1.0) },
            FunctionName::Gaussian => {
                Function::Gaussian { centre: or(centre, 0.0), width: or(width, 1.0) }
            }
            FunctionName::Evolution => Function::Evolution { time: or(time, 1.0) },
        }
    }

    /// The parameters that are given, by name.
    pub(crate) fn given(self) -> impl Iterator<Item = (&'static str, f64)> {
        let Self { gap, centre, width, rate, time } = self;
        let all =
            [("time", time), ("rate", rate), ("width", width), ("centre", centre), ("gap", gap)];
        all.into_iter().filter_map(|(name, value)| Some((name, value?)))
    }
}

impl Function {
    /// The name and the parameters, unless the function is a Chebyshev series.
    pub(crate) fn by_name(&self) -> Option<(FunctionName, Parameters)> {
        let none = Parameters::default();
        let timed = |time| Parameters { time: Some(time), ..none };
        Some(match *self {
            Self::Chebyshev { .. } => return None,
            Self::Sign { gap } => (FunctionName::Sign, Parameters { gap, ..none }),
            Self::Step { centre, gap } => {
                (FunctionName::Step, Parameters { centre: Some(centre), gap, ..none })
            }
            Self::Exp { rate } => (FunctionName::Exp, Parameters { rate: Some(rate), ..none }),
            Self::Cos { time } => (FunctionName::Cos, timed(time)),
            Self::Sin { time } => (FunctionName::Sin, timed(time)),
            Self::Gaussian { centre, width } => {
                let (centre, width) = (Some(centre), Some(width));
                (FunctionName::Gaussian, Parameters { centre, width, ..none })
            }
            Self::Evolution { time } => (FunctionName::Evolution, timed(time)),
        })
    }

    pub(crate) fn value(&self, x: f64) -> Complex64 {
        Complex64::from(match *self {
            Self::Chebyshev { ref coefficients } => chebyshev_sum(coefficients, x),
            Self::Sign { .. } => f64::from(x > 0.0) - f64::from(x < 0.0),
            Self::Step { centre, .. } => f64::from(x > centre),
            Self::Exp { rate } => (rate * x).exp(),
            Self::Cos { time } => (time * x).cos(),
            Self::Sin { time } => (time * x).sin(),
            Self::Gaussian { centre, width } => (-((x - centre) / width).powi(2) / 2.0).exp(),
            Self::Evolution { time } => return Complex64::cis(-time * x),
        })
    }

    pub(crate) fn parity(&self) -> Option<Parity> {
        match *self {
            Self::Chebyshev { ref coefficients } => {
                let lacks = |first| coefficients.iter().skip(first).step_by(2).all(|&c| c == 0.0);
                lacks(1).then_some(Parity::Even).or(lacks(0).then_some(Parity::Odd))
            }
            Self::Sign { .. } | Self::Sin { .. } => Some(Parity::Odd),
            Self::Cos { .. } | Self::Gaussian { centre: 0.0, .. } => Some(Parity::Even),
            _ => None,
        }
    }

    /// The place where the function jumps, and the gap around it, if it does.
    pub(crate) fn jump(&self) -> Option<(f64, Option<f64>)> {
        match *self {
            Self::Sign { gap } => Some((0.0, gap)),
            Self::Step { centre, gap } => Some((centre, gap)),
            _ => None,
        }
    }

    /// A bound on the function's magnitude for |x| ≤ `radius`.
    pub(crate) fn bound(&self, radius: f64) -> f64 {
        match *self {
            Self::Chebyshev { ref coefficients } => chebyshev_sum(
                &Vec::from_iter(coefficients.iter().map(|c| c.abs())),
                radius.max(1.0),
            ),
            Self::Exp { rate } => (rate.abs() * radius).exp(),
            Self::Sin { time } => (time.abs() * radius).min(1.0),
            Self::Gaussian { centre, .. } => self.value(centre.clamp(-radius, radius)).re,
            _ => 1.0,
        }
    }
}

/// A function displays as its name with its parameters, such as `step(centre = 0.5, gap = 0.1)`.
impl Display for Function {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Some((name, parameters)) = self.by_name() else {
            return out.write_str("chebyshev");
        };
        let given = parameters.given().map(|(name, value)| format!("{name} = {value:?}"));
        write!(out, "{name}({})", Vec::from_iter(given).join(", "))
    }
}
