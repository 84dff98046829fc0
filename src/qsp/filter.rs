//! The Chebyshev filter T_k(z(x)), z(x) = (1 + a² − 2x²)/(1 − a²), which stays within ±1 on
//! [a, 1] and grows faster towards 0 than any other even polynomial of degree 2k.
//!
//! Everything is written in angles, because z itself rounds to 1 once a < 10⁻⁸.

use super::KappaEff;

/// The least κ that is used. At κ = 1 the interval is a point and z is undefined, and at this κ
/// order 1 still suffices.
const MIN_KAPPA: f64 = 1.0 + 1e-9;

#[derive(Clone, Copy, Debug)]
pub(super) struct Filter {
    /// The lower end a = 1/κ of the interval.
    gap: f64,
    /// The order k, which is a whole number.
    order: f64,
}

impl Filter {
    /// The filter of lowest order whose `ripple` is at most the given one.
    pub fn new(kappa_eff: KappaEff, ripple: f64) -> Self {
        let gap = kappa_eff.get().max(MIN_KAPPA).recip();
        let growth = ripple.recip().max(1.0).acosh();
        Self { gap, order: (growth / (2.0 * gap.atanh())).ceil().max(1.0) }
    }

    pub fn gap(&self) -> f64 {
        self.gap
    }

    pub fn degree(&self) -> u128 {
        (2.0 * self.order) as u128
    }

    /// The value 1/T_k(z(0)), which is the size on [a, 1] of the filter normalised to 1 at 0.
    pub fn ripple(&self) -> f64 {
        (2.0 * self.order * self.gap.atanh()).cosh().recip()
    }

    /// The least x at which the filter is −1.
    pub fn first_trough(&self) -> f64 {
        let sine = (std::f64::consts::FRAC_PI_2 / self.order).sin();
        self.gap.hypot(sine * self.width().sqrt()).min(1.0)
    }

    /// The value of 1 − T_k(z(x))/T_k(z(i√shift)), a polynomial in x that x² + shift divides.
    pub fn complement(&self, x: f64, shift: f64) -> f64 {
        let x = x.abs().min(1.0);
        let degree = 2.0 * self.order;
        // z = cosh 2u, with sinh² u = (a² − x²)/(1 − a²).
        let sinh_pole = ((self.gap * self.gap + shift) / self.width()).sqrt();
        let pole = degree * sinh_pole.asinh();
        let distance = ((self.gap - x) * (self.gap + x)).abs().sqrt();
        if x >= self.gap {
            let angle = distance.atan2(((1.0 - x) * (1.0 + x)).sqrt());
            return 1.0 - (degree * angle).cos() / pole.cosh();
        }
        // This is 1 − cosh(pole − δ)/cosh(pole) as a product, so that nothing cancels as x → 0.
        let sinh = distance / self.width().sqrt();
        let sinh_of_sum = sinh_pole * sinh.hypot(1.0) + sinh * sinh_pole.hypot(1.0);
        let delta = degree * ((x * x + shift) / self.width() / sinh_of_sum).asinh();
        (-delta).exp_m1() * (delta - 2.0 * pole).exp_m1() / (1.0 + (-2.0 * pole).exp())
    }

    /// The value 1 − a².
    fn width(&self) -> f64 {
        (1.0 - self.gap) * (1.0 + self.gap)
    }
}
