//! What a schedule is expected to do, from the order of a problem alone.

/// What a schedule does on a problem of which only the order is known.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ScheduleForecast {
    /// The whole number of iterations that bring the gap from 1 to ε.
    pub iterations: f64,
    /// The accepted ‖r − M·d‖ / ‖r‖.
    pub tolerance: f64,
    /// What the forecast rests on, in words for the user.
    pub basis: &'static str,
}

/// The steps that bring 1 down to `eps` when each takes away the share `progress`.
pub(super) fn steps_needed(progress: f64, eps: f64) -> f64 {
    (eps.ln() / (-progress).ln_1p()).ceil().max(1.0)
}

/// The share of the gap that a long step is assumed to remove. No bound says so.
pub(super) const ASSUMED_LONG_PROGRESS: f64 = 0.5;
/// What a forecast of long steps rests on.
pub(super) const LONG_STEP_BASIS: &str = "each long step is assumed to halve the gap, whatever the size; \
                               that is typical of measured solves, and is not a bound";
