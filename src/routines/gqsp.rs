//! Polynomials of no parity of a Hermitian matrix, with α their maximum, in degree + 2 calls.
//!
//! The walk W = (2Π − 1)·U has the eigenvalues z = exp(±i·acos x), and a polynomial of degree d in x
//! is z⁻ᵈ·b(z) for one of degree 2d. Generalised signal processing (Motlagh and Wiebe,
//! arXiv:2308.01501) makes b of 2d controlled walks between rotations of one qubit.
//!
//! Half as many calls suffice (as in Berry et al., arXiv:2401.10321). In place of z, take the matrix
//! Z = [0 z²; 1 0] on a second qubit, whose eigenvalues are ±z. Two steps then regroup into one that
//! applies W or W†, which is an uncontrolled call between controlled reflections. One controlled
//! call at each end moves into and out of the eigenvector of Z for +z.
//!
//! U itself need not be Hermitian: the calls alternate between U and U†, as in QSVT.

use super::BlockEncoding;
use super::encoding::declare;
use super::qsvt::flip_if_zero;
use crate::circuit::{Angle, Builder, Kind, Qubit, Routine};

/// The calls that a polynomial takes beyond its degree.
pub(crate) const EXTRA_CALLS: u128 = 2;

/// The polynomial z⁻ᵈ·b(z), where b has real coefficients.
pub(crate) struct Laurent {
    /// The degree d, which is at least 1.
    pub degree: u128,
    /// The 2d + 1 [`walk_angles`](crate::qsp::walk_angles) of b, or `None` to build by shape.
    pub angles: Option<Vec<f64>>,
    /// Whether −iz stands for z, which makes the coefficients of exp(−iτx) real.
    pub is_turned: bool,
}

/// Encodes the polynomial of the Hermitian matrix A/α, with α = 1 and two more ancillas.
pub(crate) fn transform(name: &str, encoding: &BlockEncoding, laurent: &Laurent) -> BlockEncoding {
    let (degree, width) = (laurent.degree, encoding.width());
    let flag_block = flip_if_zero(width, encoding.data_bits());
    let routine = Routine::build(name, |c| {
        let wires = declare(c, encoding.data_bits(), width + 2);
        let (direction, parity) = (wires.at(width), wires.at(width + 1));
        let in_block = c.scratch("in_block", 1).at(0);
        let between = |c: &mut Builder, index| {
            c.conjugate(
                |c| c.call(&flag_block, (wires.low(width), in_block)),
                |c| laurent.before_call(c, index, [direction, parity, in_block]),
            );
        };
        let pair = |c: &mut Builder, pair: u128| {
            c.conjugate(|c| encoding.adjoint().apply(c, wires), |c| between(c, 2 * pair + 1));
            between(c, 2 * pair + 2);
        };
        let enter = |c: &mut Builder| {
            c.h(parity);
            if laurent.is_turned {
                c.gate(Kind::S, [], parity);
            }
        };
        c.conjugate(enter, |c| {
            c.when([parity.on()], |c| encoding.apply(c, wires));
            between(c, 0);
            // By shape, all pairs but the last are alike.
            let alike = if laurent.angles.is_none() { (degree / 2).saturating_sub(1) } else { 0 };
            c.repeat(alike, |c| pair(c, 0));
            (alike..degree / 2).for_each(|index| pair(c, index));
            let mut last = encoding.adjoint();
            if degree % 2 == 1 {
                last.apply(c, wires);
                between(c, degree);
                last = encoding.clone();
            }
            c.when([parity.on()], |c| last.apply(c, wires));
        });
        c.x(direction);
    });
    let block_error = (degree + EXTRA_CALLS) as f64 * encoding.block_error;
    BlockEncoding { routine, alpha: 1.0, block_error, ..*encoding }
}

impl Laurent {
    /// Applies the gates between the uncontrolled calls `index` − 1 and `index`. The walk goes
    /// forwards where `direction` is 1, and so reflects after the call and not before it.
    fn before_call(&self, c: &mut Builder, index: u128, [direction, parity, in_block]: [Qubit; 3]) {
        let angle = |at: u128| self.angles.as_ref().map(|all| all[at as usize]);
        let reflect = |c: &mut Builder| c.gate(Kind::Z, [in_block.off()], direction);
        if index > 0 {
            reflect(c);
            if self.is_turned {
                c.gate(Kind::Rz(Angle::EighthTurns(-4)), [], direction);
            }
            c.when([parity.off()], |c| c.ry(angle(2 * index - 1), direction));
            c.cx(direction, parity);
        }
        c.ry(angle(2 * index), direction);
        if index < self.degree {
            c.cx(direction, parity);
            c.when([parity.on()], |c| c.ry(angle(2 * index + 1), direction));
            c.conjugate(|c| c.x(direction), reflect);
        }
    }
}
