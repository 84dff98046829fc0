//! The algorithm that release 0.1 ran as `best`, under which its checkpoints go on.
//!
//! It was today's `hybrid`, except on large problems.

use crate::api::Problem;
use crate::ipm::Workload;
use crate::ipm::options::{Encoding, Options, Preset, Technique};

/// Release 0.1 kept the adapted basis if it took at most this many times √n·D² operations.
const BASIS_BUDGET: f64 = 110.0;
/// Without that basis, it amplified the factors of blocks of a higher order.
const LARGEST_UNAMPLIFIED_ORDER: usize = 128;

pub(super) const WARNING: &str = "the checkpoint is of release 0.1, whose preset `best` is now \
                                  called `hybrid`; the solve goes on under that";

/// Today's name for a preset of release 0.1.
pub(super) fn preset(preset: Preset) -> Preset {
    if preset == Preset::Best { Preset::Hybrid } else { preset }
}

/// What release 0.1 ran on `problem` when it was asked for `options`. It changed the encoding only
/// if it `may_amplify`.
pub(super) fn options(mut options: Options, problem: &Problem, may_amplify: bool) -> Options {
    let structure = problem.0.of_release_0_1().declared_structure().lifted();
    let size = structure.svec_len();
    let budget = BASIS_BUDGET * (structure.order() as f64).sqrt() * (size as f64).powi(2);
    if Workload::of_adapted_basis(&structure, problem.constraint_count().min(size)) > budget {
        use Technique::{AdaptedBasis, BasisExchange, Eigenbasis};
        options.techniques.retain(|it| !matches!(it, AdaptedBasis | Eigenbasis | BasisExchange));
        let mut orders = structure.shapes().iter().map(|shape| shape.cell_order());
        if may_amplify && orders.any(|order| order > LARGEST_UNAMPLIFIED_ORDER) {
            options.encoding = Encoding::Amplified;
        }
    }
    Options { preset: preset(options.preset), ..options }
}
