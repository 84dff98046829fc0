//! What tables and plots need of one estimate, whatever it was made from.

use std::borrow::Cow;

use super::{digits, shown};
use crate::cost::{Cost, Physical};
use crate::estimate::LogicalEstimate;
use crate::estimate::classical::Comparison;
use crate::estimate::companion::{CompanionKind, Companions};
use crate::estimate::label::Label;
use crate::estimate::qram_error::QramError;
use crate::estimate::range::Range;
use crate::estimate::sizes::Sizes;
use crate::estimate::sweep::SweepPoint;
use crate::ipm::outcome::Status;
use crate::job::estimate::{Estimate, EstimateOptions, Resources};
use crate::report::{Cell, Digits};

/// A row of a table, or a point of a plot. What does not apply is absent.
#[derive(Clone, Default)]
pub(super) struct Point<'a> {
    pub label: Label,
    pub sizes: Option<&'a Sizes>,
    /// The whole solve. A companion has that of the estimate which it stands beside.
    pub solve: Option<&'a LogicalEstimate>,
    pub status: Option<Status>,
    pub cost: Option<&'a Cost>,
    pub physical: Option<&'a Physical>,
    pub qram_error: Option<&'a QramError>,
    pub range: Option<&'a Range>,
    pub classical: Option<Cow<'a, Comparison>>,
    pub companions: Option<&'a Companions>,
}

impl<'a> Point<'a> {
    /// The one point of an estimate, or those of a sweep.
    pub fn all(estimate: &'a Estimate) -> Vec<Self> {
        let EstimateOptions { inputs, algorithm, platform, .. } = &estimate.options;
        let own = Self {
            label: Label::new(inputs.name(), algorithm.as_ref(), platform),
            cost: estimate.cost(),
            physical: estimate.physical(),
            ..Self::default()
        };
        // The points of the earliest sweeps have no label and no comparison of their own.
        let of_sweep = |point: &'a SweepPoint| Self {
            label: if point.options.is_some() { &point.label } else { &own.label }.clone(),
            sizes: Some(&point.sizes),
            solve: Some(&point.logical),
            status: None,
            cost: Some(&point.logical.cost),
            physical: Some(&point.machine.physical),
            qram_error: point.qram_error.as_ref(),
            range: point.range.as_ref(),
            classical: point.classical.as_ref().map(Cow::Borrowed).or_else(|| {
                Some(Cow::Owned(Comparison::from_sizes(point, algorithm.as_ref()?, platform)))
            }),
            companions: Some(&point.companions),
        };
        match &estimate.resources {
            Resources::Solve(solve) => vec![Self {
                sizes: solve.sizes.as_ref(),
                solve: Some(&solve.logical),
                status: solve.status,
                qram_error: solve.qram_error.as_ref(),
                range: solve.range.as_ref(),
                classical: solve.classical.as_ref().map(Cow::Borrowed),
                companions: Some(&solve.companions),
                ..own
            }],
            Resources::Routine(it) => vec![Self { companions: Some(&it.companions), ..own }],
            Resources::Counts(_) => vec![own],
            Resources::Sweep(sweep) => sweep.points.iter().map(of_sweep).collect(),
            Resources::Batch(it) => {
                it.points.iter().flat_map(|it| Self::all(&it.estimate)).collect()
            }
        }
    }

    pub fn digits(&self) -> Digits {
        self.solve.map_or(Digits::All, digits)
    }

    /// The companion of this kind, or why there is none. There is neither where it does not apply.
    pub fn companion(&self, kind: CompanionKind) -> Option<Result<Self, &'a str>> {
        let companions = self.companions?;
        let Some(companion) = companions.get(kind) else {
            return companions.not_compared.get(&kind).map(|cause| Err(cause.as_str()));
        };
        let (preset, qram) = (Some(companion.preset), Some(companion.qram));
        Some(Ok(Self {
            label: Label { preset, qram, ..self.label.clone() },
            sizes: self.sizes,
            solve: self.solve,
            cost: Some(&companion.cost),
            physical: Some(&companion.physical),
            range: companion.range.as_ref(),
            ..Self::default()
        }))
    }
}

/// Something that tells points apart.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Key {
    Problem,
    Preset,
    Qram,
    Hardware,
    Architecture,
    N,
    M,
    Kappa,
    Eps,
}

impl Key {
    pub const LABELS: [Self; 5] =
        [Self::Problem, Self::Preset, Self::Qram, Self::Hardware, Self::Architecture];
    pub const SIZES: [Self; 4] = [Self::N, Self::M, Self::Kappa, Self::Eps];

    pub fn title(self) -> &'static str {
        match self {
            Self::Problem => "Problem",
            Self::Preset => "Preset",
            Self::Qram => "QRAM",
            Self::Hardware => "Hardware",
            Self::Architecture => "Architecture",
            Self::N => "n",
            Self::M => "m",
            Self::Kappa => "κ",
            Self::Eps => "ε",
        }
    }

    /// The value at `point`, if this is a size.
    pub fn number(self, point: &Point) -> Option<f64> {
        let sizes = point.sizes?;
        match self {
            Self::N => Some(sizes.n as f64),
            Self::M => Some(sizes.m as f64),
            Self::Kappa => Some(sizes.kappa),
            Self::Eps => Some(sizes.eps),
            _ => None,
        }
    }

    pub fn cell(self, point: &Point) -> Cell {
        let label = &point.label;
        match self {
            Self::Problem => shown(label.problem.as_ref()),
            Self::Preset => shown(label.preset.map(|it| it.to_string())),
            Self::Qram => shown(label.qram.map(|it| it.to_string())),
            Self::Hardware => shown(label.hardware.as_ref()),
            Self::Architecture => shown(label.architecture.map(|it| it.to_string())),
            _ => shown(self.number(point)),
        }
    }

    /// Those of `keys` that do not have one value at all `points`.
    pub fn changing(keys: &[Self], points: &[Point]) -> Vec<Self> {
        let changes = |key: &Self| points.iter().any(|it| key.cell(it) != key.cell(&points[0]));
        keys.iter().copied().filter(changes).collect()
    }

    /// The values of `keys` at `point`, with every digit.
    pub fn values(keys: &[Self], point: &Point) -> Vec<String> {
        keys.iter().map(|key| key.cell(point).exact()).collect()
    }
}
