//! The options of the algorithm, and the values that each can take.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::choice::{Choice, choice};
use crate::circuit::{Detail, Uncompute};
use crate::routines::formula::Compilation;
use crate::routines::qram::{Qram, QramModel};

choice! {
    /// A whole set of algorithm options.
    pub enum Preset {
        /// The cheapest choices that we know in which the quantum computer does the work.
        Best = "best",
        /// The paper's IF-QIPM, with its errata applied.
        Paper = "paper",
        /// Fewer queries than `best`, for a classical elimination that costs more than a solve.
        Hybrid = "hybrid",
    }
}

choice! {
    /// The interior point method.
    pub enum Method {
        /// The IF-QIPM: every iterate is feasible, whatever the read-out's error.
        Feasible = "feasible",
        /// The II-QIPM.
        Infeasible = "infeasible",
    }
}

choice! {
    /// How the Newton equations are made symmetric.
    pub enum SearchDirection {
        /// Nesterov–Todd.
        Nt = "nt",
        /// Helmberg–Kojima–Monteiro.
        Hkm = "hkm",
        /// Alizadeh–Haeberly–Overton.
        Aho = "aho",
    }
}

choice! {
    /// How far a step goes along its direction.
    pub enum Steps {
        /// The longest step that stays in a wide neighbourhood of the central path.
        Long = "long",
        /// The paper's full steps in the Frobenius neighbourhood.
        Short = "short",
    }
}

choice! {
    /// How a Newton direction is read out of the quantum computer.
    pub enum Readout {
        /// Several coarse read-outs, each of a correction to the last.
        Refined = "refined",
        /// One read-out, precise enough by itself.
        OneShot = "one-shot",
    }
}

choice! {
    /// How the Newton matrix is block-encoded.
    pub enum Encoding {
        /// Products and sums of the stored factors of the Newton matrix.
        Factored = "factored",
        /// Products and sums of the stored factors, each amplified first.
        Amplified = "amplified",
        /// The Newton matrix, formed classically and stored whole.
        Assembled = "assembled",
    }
}

choice! {
    /// The quantum linear solver.
    pub enum Solver {
        /// QSVT inversion with amplitude amplification: up to κ² calls.
        Qsvt = "qsvt",
        /// Kernel reflection: linear in κ.
        Kernel = "kernel",
    }
}

choice! {
    /// How a state becomes a vector.
    pub enum Tomography {
        /// Sampling from shots: d/ξ² copies.
        Sampling = "sampling",
        /// Gradient estimation: d/ξ calls.
        Coherent = "coherent",
    }
}

choice! {
    /// A saving that `best` or `hybrid` makes and `paper` does not.
    pub enum Technique {
        /// Choose the null-space basis anew at each iterate (NT only); `best` does so only to finish.
        AdaptedBasis = "adapted-basis",
        /// Choose the adapted basis in the eigenbasis of the scaling.
        Eigenbasis = "eigenbasis",
        /// Improve the adapted basis by exchanging columns.
        BasisExchange = "basis-exchange",
        /// Aim further after a long step, and nearer the central path after a short one.
        AdaptiveCentring = "adaptive-centring",
        /// Correct for the path's curvature as the last direction showed it, with no second solve.
        LaggedCorrector = "lagged-corrector",
        /// Accept a larger residual while the steps are long.
        LooseAcceptance = "loose-acceptance",
        /// Normalise a symmetric Kronecker product by its largest block.
        BlockwiseAlpha = "blockwise-alpha",
        /// Take each round's norm from the round before, in place of a search.
        NormReuse = "norm-reuse",
        /// Read out as coarsely, and invert as roughly, as is cheapest overall.
        CoarseReadout = "coarse-readout",
        /// Lower the guess at κ in later rounds, whose corrections matter less.
        ShrinkingKappa = "shrinking-kappa",
        /// Write the Newton matrix in reflections, so that α = 1 and κ stays small (NT only).
        Reflection = "reflection",
        /// In the reflection form, halve κ in each round, and raise it only for what is left.
        KappaCycles = "kappa-cycles",
        /// In the reflection form, start from the best combination of the last two solutions.
        WarmStart = "warm-start",
        /// In cycles, accept a direction that allows a long step before raising a high κ.
        EarlyAcceptance = "early-acceptance",
        /// On `exact`, take Mehrotra's steps from an infeasible start, and embed only if they stall.
        PredictorCorrector = "predictor-corrector",
    }
}

/// Every option of the algorithm, as it ran.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Options {
    /// The preset that the other options started from.
    pub preset: Preset,
    /// The interior point method.
    pub method: Method,
    /// The search direction.
    pub direction: SearchDirection,
    /// How far a step goes.
    pub steps: Steps,
    /// How a Newton direction is read out.
    pub readout: Readout,
    /// How the Newton matrix is block-encoded.
    pub encoding: Encoding,
    /// The quantum linear solver.
    pub solver: Solver,
    /// How a state becomes a vector.
    pub tomography: Tomography,
    /// How a temporary AND is undone.
    pub uncompute: Uncompute,
    /// How a QRAM query becomes gates.
    #[serde(flatten)]
    pub qram: Qram,
    /// The techniques that are switched on.
    pub techniques: BTreeSet<Technique>,
}

impl Options {
    pub(crate) fn of(preset: Preset) -> Self {
        let paper = Self {
            preset,
            method: Method::Feasible,
            direction: SearchDirection::Nt,
            steps: Steps::Short,
            readout: Readout::OneShot,
            encoding: Encoding::Amplified,
            solver: Solver::Kernel,
            tomography: Tomography::Coherent,
            uncompute: Uncompute::Measured,
            qram: Qram::new(QramModel::Oracle),
            techniques: BTreeSet::new(),
        };
        use Technique::*;
        let left_out: &[Technique] = match preset {
            Preset::Paper => return paper,
            Preset::Best => &[AdaptiveCentring, ShrinkingKappa, PredictorCorrector],
            Preset::Hybrid => {
                &[Reflection, KappaCycles, WarmStart, EarlyAcceptance, PredictorCorrector]
            }
        };
        Self {
            steps: Steps::Long,
            readout: Readout::Refined,
            encoding: Encoding::Factored,
            tomography: Tomography::Sampling,
            techniques: Technique::ALL
                .iter()
                .filter(|it| !left_out.contains(it))
                .copied()
                .collect(),
            ..paper
        }
    }

    /// The options with which a solve starts again if its predictor–corrector steps stall. Without
    /// those steps, they are these options themselves.
    pub(crate) fn without_predictor_corrector(&self) -> Self {
        let mut options = self.clone();
        if options.techniques.remove(&Technique::PredictorCorrector) {
            (options.method, options.direction) = (Method::Feasible, SearchDirection::Nt);
        }
        options
    }

    pub(crate) fn uses(&self, technique: Technique) -> bool {
        self.techniques.contains(&technique)
    }

    /// How the Newton matrix becomes a circuit. Under `assembled`, the formula is one stored matrix.
    pub(crate) fn compilation(&self, detail: Detail) -> Compilation {
        Compilation {
            qram: self.qram,
            detail,
            amplified: self.encoding == Encoding::Amplified,
            blockwise: self.uses(Technique::BlockwiseAlpha),
        }
    }
}
