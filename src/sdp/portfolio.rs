//! The portfolio problem of Dalzell et al. (arXiv:2211.12489), on returns from a factor model:
//!
//! ```text
//! min −uᵀw + q‖Mw‖   with   1ᵀw = 1,   |w − w̄| ≤ ζ,   w ≥ 0.
//! ```
//!
//! u holds the assets' mean returns over m epochs, and M their deviations from u over √(m − 1), so
//! that MᵀM is the sample covariance. The variables are w, the slacks of its upper and its lower
//! bounds, and (t, Mw) in a second-order cone.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};

use super::generate::{GenerateError, check_order, check_size};
use crate::linalg::{Matrix, Vector};

/// The weight q of the risk. It is that of Dalzell et al., as ζ and m = 2n are.
const RISK_AVERSION: f64 = 1.0;
/// The most ζ by which a weight may differ from the present one, w̄.
const LARGEST_TRADE: f64 = 0.05;

/// An epoch is a trading day, and a year has 252. The market gains 10% a year, with a volatility of
/// 16%. A sector adds a volatility of 10%, and an asset's own noise one of 13% to 40%.
const MARKET_MEAN: f64 = 4e-4;
const MARKET_VOLATILITY: f64 = 0.01;
const SECTOR_VOLATILITY: f64 = 0.006;
const OWN_VOLATILITY: Range<f64> = 0.008..0.025;
/// How strongly an asset follows the market.
const BETA: Range<f64> = 0.5..1.5;
const SECTORS: usize = 5;
/// w̄ follows market capitalisation, which we draw with this standard deviation of its logarithm.
const CAPITALISATION_SPREAD: f64 = 1.5;

/// Draws the problem for `n` assets, in CBF under a one-line comment. By default m = 2n.
pub(crate) fn portfolio_cbf(
    n: usize,
    m: Option<usize>,
    seed: u64,
    title: &str,
) -> Result<String, GenerateError> {
    check_order(n)?;
    let m = m.unwrap_or(2 * n);
    if m < 2 {
        return Err(GenerateError::TooFewEpochs);
    }
    check_size(m.saturating_add(2 * n + 1), m.saturating_mul(n + 1).saturating_add(6 * n + 1))?;
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let (present, returns) = (present_weights(n, rng), daily_returns(n, m, rng));
    let means = returns.row_mean();

    // Row 0 is the budget. The upper bounds, the lower bounds and the epochs follow.
    let (t, first_epoch) = (3 * n, 2 * n + 1);
    let (mut cost, mut matrix, mut constant) = (Vec::new(), Vec::new(), vec!["0 -1.0".into()]);
    let mut term = |row, column, value: f64| matrix.push(format!("{row} {column} {value:?}"));
    for asset in 0..n {
        cost.push(format!("{asset} {:?}", -means[asset]));
        term(0, asset, 1.0);
        for (row, sign) in [(1 + asset, 1.0), (1 + n + asset, -1.0)] {
            term(row, asset, 1.0);
            term(row, n + row - 1, sign);
            constant.push(format!("{row} {:?}", -(present[asset] + sign * LARGEST_TRADE)));
        }
        for (epoch, value) in returns.column(asset).iter().enumerate() {
            term(first_epoch + epoch, asset, (value - means[asset]) / ((m - 1) as f64).sqrt());
        }
    }
    (0..m).for_each(|epoch| term(first_epoch + epoch, t + 1 + epoch, -1.0));
    cost.push(format!("{t} {RISK_AVERSION:?}"));

    let (columns, rows, cone) = (t + 1 + m, first_epoch + m, m + 1);
    let mut text = format!(
        "# {title}\nVER\n3\n\nOBJSENSE\nMIN\n\nVAR\n{columns} 2\nL+ {t}\nQ {cone}\n\n\
         CON\n{rows} 1\nL= {rows}\n"
    );
    for (name, lines) in [("OBJACOORD", cost), ("ACOORD", matrix), ("BCOORD", constant)] {
        text += &format!("\n{name}\n{}\n{}\n", lines.len(), lines.join("\n"));
    }
    Ok(text)
}

fn present_weights(n: usize, rng: &mut ChaCha8Rng) -> Vector {
    let normal: Vector = Vector::from_fn(n, |_, _| StandardNormal.sample(rng));
    let capitalisations = (normal * CAPITALISATION_SPREAD).map(f64::exp);
    &capitalisations / capitalisations.sum()
}

/// The return of each of `n` assets, as a column with a row for each of `m` days.
fn daily_returns(n: usize, m: usize, rng: &mut ChaCha8Rng) -> Matrix {
    let assets: Vec<(f64, f64)> =
        (0..n).map(|_| (rng.random_range(BETA), rng.random_range(OWN_VOLATILITY))).collect();
    let mut normal = |columns| Matrix::from_fn(m, columns, |_, _| StandardNormal.sample(rng));
    let (market, sectors, own) = (normal(1), normal(SECTORS), normal(n));
    Matrix::from_fn(m, n, |day, asset| {
        let (beta, volatility) = assets[asset];
        beta * (MARKET_MEAN + MARKET_VOLATILITY * market[day])
            + SECTOR_VOLATILITY * sectors[(day, asset % SECTORS)]
            + volatility * own[(day, asset)]
    })
}
