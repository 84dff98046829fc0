//! Where the embedding of a linear program is heading.
//!
//! τ/ϰ grows on the way to a solution. Once it falls, a ray will follow, however late: a small
//! contradiction among large numbers first shows points that are nearly feasible.

use serde::{Deserialize, Serialize};

/// τ/ϰ points to a ray while it is below this share of its peak.
const FALL: f64 = 1e-2;

/// The course of τ/ϰ, which starts at 1.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Trend {
    peak: f64,
    /// The value of τ/ϰ when it last halved.
    trough: f64,
    last: f64,
}

impl Default for Trend {
    fn default() -> Self {
        Self { peak: 1.0, trough: 1.0, last: 1.0 }
    }
}

impl Trend {
    /// Takes the next τ/ϰ, and returns whether it has come nearer to a ray that doubles can show.
    pub fn follow(&mut self, tau_over_gap_slack: f64) -> bool {
        self.last = tau_over_gap_slack;
        if self.last > self.peak {
            (self.peak, self.trough) = (self.last, self.last);
        }
        let has_halved = (f64::EPSILON..self.trough / 2.0).contains(&self.last);
        if has_halved {
            self.trough = self.last;
        }
        has_halved
    }

    pub fn points_to_a_ray(&self) -> bool {
        self.last < FALL * self.peak
    }
}
