//! What the embedding adds to the feasible directions.
//!
//! P projects on the span of the constraints, and N = I − P. Write b̂ for the shortest X with
//! A(X) = b. Then z = N·ΔX + ρP·ΔS is free, and with g = b̂ + ρN·C, and ḡ made in the same way from
//! b̄ and C̄, the embedding's equations are
//!
//! ```text
//! P·ΔX + ρN·ΔS = gΔτ − ḡΔθ,    ρΔϰ = ζΔθ − g·z,    ḡ·z = ζΔτ.
//! ```

use crate::ipm::formulation::{Formulation, Scalars};
use crate::linalg::{Subspace, Vector};

/// The embedding's data, split between the span of the constraints and its complement. Each
/// vector has a last entry of zero, in the place of τ.
pub(in crate::ipm::newton) struct Border {
    per_tau: Column,
    per_theta: Column,
    /// The number ζ for ρ = 1.
    zeta: f64,
}

/// The data b and C, or b̄ and C̄.
struct Column {
    /// The vector b̂.
    primal: Vector,
    /// The vector N·C.
    dual: Vector,
    /// The y with Aᵀy = P·C.
    multipliers: Vector,
}

/// The [`Border`] for one ρ.
pub(super) struct Balanced<'a> {
    border: &'a Border,
    rho: f64,
    /// The vectors g and ḡ.
    g: Vector,
    g_bar: Vector,
    zeta: f64,
}

impl Border {
    /// The projections on the span that it takes to make a border.
    pub const PROJECTIONS: f64 = 4.0;

    /// Gives `None` if the formulation is not embedded.
    pub fn new(formulation: &Formulation, span: &Subspace) -> Option<Self> {
        let (problem, embedding) = (&formulation.problem, formulation.embedding.as_ref()?);
        let c = problem.c.to_blocks(&problem.structure).svec().push(0.0);
        let c_bar = embedding.c_bar.svec().push(0.0);
        let split = |b: &Vector, c: &Vector| {
            let (projection, multipliers) = span.decompose(c);
            Column { primal: span.least_norm(&b.push(0.0)), dual: c - projection, multipliers }
        };
        let (per_tau, per_theta) = (split(&problem.b, &c), split(&embedding.b_bar, &c_bar));
        let zeta = embedding.z_bar + c.dot(&per_theta.primal) - c_bar.dot(&per_tau.primal);
        Some(Self { per_tau, per_theta, zeta })
    }

    pub(super) fn balanced(&self, rho: f64) -> Balanced<'_> {
        let [g, g_bar] = [&self.per_tau, &self.per_theta].map(|it| &it.primal + &it.dual * rho);
        Balanced { border: self, rho, g, g_bar, zeta: rho * self.zeta }
    }
}

impl Balanced<'_> {
    /// The normals of the two Householder reflections with R = R₀·H₁·H₂, where R₀ reflects about
    /// the constraints and τ.
    ///
    /// R₀R acts only on the span of g, ḡ and τ, where it is a rotation. It takes (ḡ, −ζ), which
    /// stands for no z at all, to its mirror image in ḡ, and that leaves one more reflection.
    pub fn normals(&self) -> [Vector; 2] {
        let length = self.g_bar.norm();
        // Without ḡ the two reflections cancel, whatever their normal is.
        let any = || Vector::from_fn(self.g.len(), |row, _| f64::from(row == 0));
        let first = self.g_bar.try_normalize(0.0).unwrap_or_else(any);
        let mut second = &self.g * length + &first * (self.zeta - self.g.dot(&self.g_bar));
        second[self.g.len() - 1] = length;
        [first, second]
    }

    /// Splits d into z, whose last entry is zero, and the changes of τ, ϰ and θ.
    pub fn split(&self, d: &Vector) -> (Vector, Scalars) {
        let Self { g, g_bar, zeta, .. } = self;
        let last = d.len() - 1;
        // With z = d − gΔτ + ḡΔθ, the equations for ϰ and for the scale are two in Δτ and Δθ.
        let (overlap, squares) = (g.dot(g_bar), [1.0 + g.norm_squared(), g_bar.norm_squared()]);
        let sides = [d[last] + g.dot(d), g_bar.dot(d)];
        let determinant = squares[0] * squares[1] + (zeta - overlap) * (zeta + overlap);
        let tau = (sides[0] * squares[1] + sides[1] * (zeta - overlap)) / determinant;
        let theta = (sides[0] * (zeta + overlap) - sides[1] * squares[0]) / determinant;
        let mut z = d - g * tau + g_bar * theta;
        z[last] = 0.0;
        (z, Scalars { tau, gap_slack: (d[last] - tau) / self.rho, theta })
    }

    /// What these changes of τ and θ add to ΔX and to Δy.
    pub fn response(&self, Scalars { tau, theta, .. }: Scalars) -> (Vector, Vector) {
        let Border { per_tau, per_theta, .. } = self.border;
        let y = &per_tau.multipliers * tau - &per_theta.multipliers * theta;
        (&per_tau.primal * tau - &per_theta.primal * theta, y)
    }
}
