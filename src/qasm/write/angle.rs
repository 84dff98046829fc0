//! Spelling angles so that they read back exactly.

use std::f64::consts::PI;

use crate::circuit::Angle;

/// Spells an angle, unless it is unknown. An exact angle is a multiple of `pi`, or `0`. Any other
/// has a decimal point, which strict importers require, and as many digits as tell it from its
/// neighbours.
pub(super) fn spell(angle: Angle) -> Option<String> {
    match angle {
        Angle::EighthTurns(turns) => Some(multiple_of_pi(turns)),
        Angle::Radians(radians) if radians.is_finite() => Some(decimal(radians)),
        _ => None,
    }
}

pub(crate) fn multiple_of_pi(quarters: i32) -> String {
    let common = 1 << quarters.trailing_zeros().min(2);
    let numerator = match quarters / common {
        0 => return "0".into(),
        1 => "pi".into(),
        -1 => "-pi".into(),
        factor => format!("{factor}*pi"),
    };
    if common == 4 { numerator } else { format!("{numerator}/{}", 4 / common) }
}

/// The radians of an angle that [`spell`] has spelled.
pub(super) fn radians(spelled: &str) -> f64 {
    let number = |text: &str| text.parse::<f64>().expect("we wrote a number");
    let Some((factor, divisor)) = spelled.split_once("pi") else { return number(spelled) };
    let factor = factor.strip_suffix('*').map_or_else(|| number(&format!("{factor}1")), number);
    factor * PI / divisor.strip_prefix('/').map_or(1.0, number)
}

fn decimal(radians: f64) -> String {
    let shortest = format!("{radians:?}");
    if shortest.contains('.') { shortest } else { shortest.replace('e', ".0e") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_angles_are_reduced_fractions_of_pi() {
        let spelled = [0, 1, -1, 2, 3, -4, 6, 8].map(multiple_of_pi);
        assert_eq!(spelled, ["0", "pi/4", "-pi/4", "pi/2", "3*pi/4", "-pi", "3*pi/2", "2*pi"]);
    }

    #[test]
    fn a_spelled_angle_reads_back() {
        for quarters in -17..=17 {
            assert_eq!(radians(&multiple_of_pi(quarters)), f64::from(quarters) * PI / 4.0);
        }
        assert_eq!(radians(&decimal(-1e-7)), -1e-7);
    }

    #[test]
    fn every_other_angle_has_a_decimal_point() {
        assert_eq!([0.0, 1e-7, -2.5e-9, 1e20].map(decimal), ["0.0", "1.0e-7", "-2.5e-9", "1.0e20"]);
    }
}
