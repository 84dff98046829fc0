//! The flags that choose how QRAM queries become gates.

use crate::cli::choice::choice;
use crate::routines::qram::{Angles, Model, Qram};

/// The widest trade-off: 2⁶⁴ words at once is past any machine, and still counts exactly.
const MAX_SWAP_BITS: i64 = 64;

#[derive(clap::Args)]
pub(super) struct QramArgs {
    /// How a QRAM query becomes gates [default: oracle; for export, multiplexor]
    #[arg(long, value_parser = choice::<Model>())]
    pub qram: Option<Model>,
    /// How an angle read from QRAM becomes a rotation [default: gradient; for export, rotations]
    #[arg(long, value_parser = choice::<Angles>())]
    pub angles: Option<Angles>,
    /// With --qram select-swap, read up to 2^BITS words at once [default: whatever costs least]
    #[arg(long, value_name = "BITS", requires = "qram")]
    #[arg(value_parser = clap::value_parser!(u8).range(..=MAX_SWAP_BITS))]
    swap_bits: Option<u8>,
}

impl QramArgs {
    pub fn over(&self, default: Qram) -> Qram {
        let model = self.qram.unwrap_or(default.model);
        Qram {
            model,
            angles: self.angles.unwrap_or(default.angles),
            swap_bits: self.swap_bits.filter(|_| model == Model::SelectSwap),
            ..default
        }
    }
}
