//! Estimates of one circuit.

use super::{
    CompanionKind, Companions, Estimate, Findings, Inputs, Label, Platform, Request, Resources,
};
use crate::algebra::{BlockEncoding, Construction, Leaf, Shape};
use crate::circuit::GateSet;
use crate::error::Error;
use crate::estimate::assumptions::Quantity;
use crate::estimate::companion::Alternative;
use crate::estimate::routine::{RoutineEstimate, RoutineShape};
use crate::estimate::sizes::ProblemClass;
use crate::export::{Kind, check_exponent, solver_for};
use crate::ipm::algorithm::Algorithm;
use crate::ipm::options::Options;
use crate::job::Job;
use crate::qsp::Function;

const DEFAULT_WORD_BITS: u8 = 32;

/// The shape of one circuit's data. The estimate counts what an export of such data would write.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RoutineSource {
    /// The kind of circuit.
    pub kind: Kind,
    /// The length of a vector or table, or the order of a matrix, of a factor or of X. It may be 0
    /// if `matrix` is given.
    pub n: usize,
    /// What X ranges over, for a Newton system.
    pub cone: ProblemClass,
    /// The number of constraints of a Newton system, or of vectors of a reflection. A reflection
    /// has one by default.
    pub m: Option<usize>,
    /// The ratio σ_max/σ_min of the matrix A, which the kinds with a polynomial in A need.
    pub kappa: Option<f64>,
    /// The ratio α/‖A‖₂. By default it is the largest that the shape allows.
    pub alpha_ratio: Option<f64>,
    /// The s in ‖x‖ = κ^s·‖b‖/‖A‖₂, for the solution of A·x = b. By default it is 0.
    pub norm_exponent: Option<f64>,
    /// The bits of a word of a table. By default there are 32.
    pub word_bits: Option<u8>,
    /// How the matrices of order `n` are block-encoded. By default the compiler chooses.
    pub construction: Option<Construction>,
    /// The exponent c of the matrix power Aᶜ, from −8 to 8. By default it is 0.5.
    pub exponent: Option<f64>,
    /// The number of matrices in a combination. By default there are 2.
    pub terms: Option<u8>,
    /// The gates that the circuit is counted in. By default they are the native ones.
    pub gates: Option<GateSet>,
    /// Whether the data are complex.
    pub complex: bool,
    /// The most entries of a row or a column that are not zero. By default all may be.
    pub sparsity: Option<usize>,
    /// The expression of the kind `formula`. For a kind that takes one matrix, it stands in place of
    /// a matrix of order `n`.
    pub matrix: Option<BlockEncoding>,
    /// The function of the kind `qsvt`.
    pub function: Option<Function>,
    /// The time of the kind `evolution`.
    pub time: Option<f64>,
}

impl RoutineSource {
    /// A circuit of this kind for data of size `n`, with every default.
    pub fn new(kind: Kind, n: usize) -> Self {
        let (m, kappa, alpha_ratio, norm_exponent) = Default::default();
        let (word_bits, construction, exponent, terms, gates) = Default::default();
        let (complex, sparsity, matrix, function, time) = Default::default();
        let cone = ProblemClass::Sdp;
        Self {
            kind,
            n,
            cone,
            m,
            kappa,
            alpha_ratio,
            norm_exponent,
            word_bits,
            construction,
            exponent,
            terms,
            gates,
            complex,
            sparsity,
            matrix,
            function,
            time,
        }
    }

    /// The matrix of order `n` that these sizes describe, as a leaf of an expression.
    pub fn leaf(&self) -> Leaf {
        let Self { kappa, alpha_ratio, sparsity, complex: is_complex, construction, .. } = *self;
        let shape =
            Shape { kappa, alpha_ratio, sparsity, is_complex, ..Shape::new(self.n, self.n) };
        Leaf { construction, ..Leaf::from(shape).named("A") }
    }

    pub(super) fn estimate(
        &self,
        request: &Request,
        job: &Job,
        found: &mut Findings,
    ) -> Result<(), Error> {
        self.check()?;
        let expression = self.expression(request.minimize)?;
        let eps = request.single_eps()?.or(expression.as_ref().and_then(|it| it.eps));
        let shape = RoutineShape {
            kind: self.kind,
            cone: self.cone,
            n: self.n,
            m: self.m.or((self.kind == Kind::Reflection).then_some(1)),
            kappa: self.kappa.unwrap_or(1.0),
            eps: eps.unwrap_or(self.kind.usual_eps()),
            alpha_ratio: self.alpha_ratio,
            norm_exponent: self.norm_exponent.unwrap_or(0.0),
            word_bits: self.word_bits.unwrap_or(DEFAULT_WORD_BITS).into(),
            construction: self.construction.unwrap_or_else(RoutineShape::usual_construction),
            exponent: self.exponent.unwrap_or_else(RoutineShape::usual_exponent),
            terms: self.terms.map_or_else(RoutineShape::usual_terms, usize::from),
            gates: self.gates.unwrap_or_else(RoutineShape::usual_gates),
            complex: self.complex,
            sparsity: self.sparsity,
            minimize: expression.as_ref().and_then(|it| it.goal),
        };
        let estimate = |options: &Options, platform: &Platform| {
            let counted = || match &expression {
                Some(expression) => {
                    shape.of_expression(expression, self.kappa, options, &|| job.proceed())
                }
                None => Ok(shape.counted(options)?),
            };
            shape.estimate(counted, options, platform)
        };
        for mut algorithm in request.algorithms() {
            if let (Kind::LinearSolve, Some(matrix)) = (self.kind, &expression) {
                algorithm.solver = solver_for(matrix, algorithm.solver)?;
            }
            let options = self.kind.with_defaults(&algorithm).options();
            for platform in &request.platforms() {
                job.proceed()?;
                let estimate = estimate(&options, platform).map(|mut routine| {
                    routine.companions = companions(self.kind, &algorithm, platform, estimate);
                    let (inputs, options) = (Inputs::Routine(shape), Some(options.clone()));
                    Estimate::new(
                        inputs,
                        options,
                        platform,
                        None,
                        Resources::Routine(routine.into()),
                    )
                });
                let label = Label::new(None, Some(&options), platform);
                found.add(label, estimate)?;
            }
        }
        Ok(())
    }

    fn check(&self) -> Result<(), Error> {
        let kind = self.kind;
        if self.kappa.is_none() && self.matrix.is_none() && kind.inverts() {
            return Err(Error::option("kappa", format!("is needed for the routine `{kind}`")));
        }
        for (option, is_given, owner) in [
            ("function", self.function.is_some(), Kind::Qsvt),
            ("time", self.time.is_some(), Kind::Evolution),
            ("exponent", self.exponent.is_some(), Kind::Power),
            ("terms", self.terms.is_some(), Kind::Combination),
        ] {
            if is_given && kind != owner {
                return Err(Error::misplaced(option, "routine", owner));
            }
        }
        for (option, value) in [
            ("n", self.matrix.is_none().then_some(self.n as f64)),
            ("kappa", self.kappa),
            ("word_bits", self.word_bits.map(f64::from)),
            ("terms", self.terms.map(f64::from)),
        ] {
            if value.is_some_and(|value| !(1.0..f64::INFINITY).contains(&value)) {
                return Err(Error::option(option, "must be finite, and at least 1"));
            }
        }
        for (option, is_given) in [
            ("kappa", self.kappa.is_some() && !kind.inverts()),
            ("alpha_ratio", self.alpha_ratio.is_some()),
            ("sparsity", self.sparsity.is_some()),
            ("complex", self.complex && kind != Kind::LinearSolve),
        ] {
            if is_given && self.n == 0 {
                return Err(Error::option(option, "describes only matrices that have no entries"));
            }
        }
        if kind == Kind::Reflection && self.m.is_some_and(|m| !(1..=self.n).contains(&m)) {
            return Err(Error::option("m", "must be from 1 to n, the length of the vectors"));
        }
        if matches!(kind, Kind::Orthogonal | Kind::Reflection) && self.alpha_ratio.is_some() {
            return Err(Error::option(
                "alpha_ratio",
                format!("is always 1 for the routine `{kind}`"),
            ));
        }
        self.alpha_ratio.map_or(Ok(()), |value| Quantity::AlphaRatio.check(value))?;
        self.norm_exponent.map_or(Ok(()), |value| Quantity::NormExponent.check(value))?;
        self.exponent.map_or(Ok(()), check_exponent)
    }
}

/// The circuit as an estimate under the other kind of QRAM would count it.
fn companions(
    routine: Kind,
    algorithm: &Algorithm,
    platform: &Platform,
    estimate: impl Fn(&Options, &Platform) -> Result<RoutineEstimate, Error>,
) -> Companions {
    let (kind, model) = CompanionKind::of_qram(algorithm.options().qram.model);
    let other = Algorithm { qram: Some(model), ..algorithm.clone() };
    let options = routine.with_defaults(&other).options();
    let counted = estimate(&options, platform);
    let spending = counted.map(|it| it.cost.into()).map_err(|error| error.to_string());
    Companions::new(&[Alternative { kind, options, spending }], platform)
}
