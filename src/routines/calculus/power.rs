//! Powers of a positive definite matrix, by QSVT (Chakraborty, Gilyén and Jeffery,
//! arXiv:1804.01973).

use crate::circuit::Detail;
use crate::qsp::{KappaEff, PhaseError, Polynomial};
use crate::routines::{BlockEncoding, qsvt};

/// The matrix power Aᶜ for any real c, as a product of ⌈|c|⌉ equal powers between −1 and 1.
pub(crate) struct Power {
    factors: usize,
    /// The exponent of one factor, between −1 and 1.
    exponent: f64,
    kappa_eff: KappaEff,
    /// The relative error of one factor's polynomial.
    error: f64,
}

impl Power {
    /// Plans the power of a matrix whose eigenvalues are at least α/`kappa_eff`. The polynomials add at
    /// most `error` to the block error.
    pub fn new(exponent: f64, kappa_eff: KappaEff, error: f64) -> Self {
        let factors = exponent.abs().ceil().max(1.0);
        Self {
            factors: factors as usize,
            exponent: exponent / factors,
            kappa_eff,
            error: error / factors,
        }
    }

    /// Returns the polynomial of one factor, unless the factor is the matrix itself.
    pub fn polynomial(&self) -> Option<Polynomial> {
        let Self { exponent, kappa_eff, error, .. } = *self;
        (exponent < 1.0).then_some(Polynomial::Power { exponent, kappa_eff, error })
    }

    /// The α of the power, from that of the matrix.
    pub fn alpha(&self, alpha: f64) -> f64 {
        self.factor_alpha(alpha).powi(self.factors as i32)
    }

    /// The factor by which the matrix's own block error grows.
    pub fn error_growth(&self) -> f64 {
        self.factors as f64 * self.polynomial().as_ref().map_or(1.0, qsvt::error_growth)
    }

    pub fn of(
        &self,
        encoding: &BlockEncoding,
        detail: Detail,
    ) -> Result<BlockEncoding, PhaseError> {
        let mut factor = encoding.counted();
        if let Some(polynomial) = self.polynomial() {
            factor = qsvt::transform("power", &factor, &polynomial, detail)?;
            factor.alpha = self.factor_alpha(encoding.alpha);
            let largest_value = self.kappa_eff.get().powf(-self.exponent).max(1.0);
            factor.block_error += self.error * largest_value / polynomial.scale();
        }
        Ok(BlockEncoding::product(&vec![factor; self.factors]))
    }

    fn factor_alpha(&self, alpha: f64) -> f64 {
        self.polynomial().map_or(1.0, |polynomial| polynomial.scale()) * alpha.powf(self.exponent)
    }
}
