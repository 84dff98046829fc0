//! The Frobenius block-encoding in logarithmic T-depth, with the pre-rotated angles of Clader et
//! al. (arXiv:2206.03505).
//!
//! One binary tree of partial norms spans the column bits and then the row bits. Each of its nodes
//! has an angle qubit, and all of those are rotated at once. The path from the root picks up the
//! few that it needs, and all the others are rotated back, again at once. So there are three layers
//! of rotations in all, where the usual encoding has one for each bit.

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use num_complex::Complex64;

use super::Padded;
use crate::circuit::{Angle, Builder, Detail, Kind, Mark, Order, Qubit, Register, Routine};
use crate::linalg::Matrix;
use crate::routines::encoding::{declare, stored};
use crate::routines::state;
use crate::routines::{BlockEncoding, qram};

/// Encodes a matrix of 2^w entries exactly, with α = ‖A‖_F, on 2^w − 1 more ancillas and 2.5·2^w
/// scratch qubits. By shape, α is 1.
pub(crate) fn encode(matrix: Padded<f64>) -> BlockEncoding {
    let Padded { row_bits, column_bits, values } = matrix;
    let (levels, values) = (row_bits + column_bits, values.map(Matrix::as_slice));
    let nodes = (1 << levels) - 1;
    let routine = Routine::build("pre_rotated_encoding", |c| {
        let wires = declare(c, row_bits.max(column_bits), levels + nodes);
        let (column, row) = (wires.low(column_bits), wires.slice(column_bits..levels));
        let tree = AngleTree {
            angles: state::angle_tree(levels, values),
            choices: column.iter().rev().chain(row.iter().rev()).collect(),
            rotated: wires.above(levels),
            on_path: c.scratch("on_path", nodes),
            leaves: c.scratch("leaves", nodes + 1),
            detail: Detail::of(&values),
        };
        let first_row_node = (1 << column_bits) - 1;

        // The row levels prepare a column, and the column levels unprepare the column norms.
        tree.rotate(c, first_row_node..nodes);
        tree.descend(c, column_bits..levels);
        tree.rotate_off_path(c, |node| if node < first_row_node { 1.0 } else { -1.0 });
        c.undo(|c| {
            tree.rotate(c, 0..first_row_node);
            tree.descend(c, 0..column_bits);
        });
        stored::move_to_data(c, row, wires);
    });
    matrix.encoded_by(routine, values.map_or(1.0, state::norm), 0.0)
}

/// Encodes a complex matrix with α = √2‖A‖_F. The tree holds the real part above the imaginary
/// part, and Clifford gates on the qubit that tells them apart then add the two.
pub(crate) fn encode_complex(matrix: Padded<Complex64>) -> BlockEncoding {
    let Padded { row_bits, column_bits, values } = matrix;
    let parts = values.map(|entries| {
        let (rows, columns) = entries.shape();
        let part = |i, j| if i < rows { entries[(i, j)].re } else { entries[(i - rows, j)].im };
        Matrix::from_fn(2 * rows, columns, part)
    });
    let stacked = encode(Padded { row_bits: row_bits + 1, column_bits, values: parts.as_ref() });
    let routine = Routine::build("complex_pre_rotated_encoding", |c| {
        let wires = declare(c, row_bits.max(column_bits), stacked.width());
        stacked.apply(c, wires);
        c.gate(Kind::S, [], wires.at(row_bits));
        c.h(wires.at(row_bits));
    });
    matrix.encoded_by(routine, SQRT_2 * stacked.alpha, 0.0)
}

type Range = std::ops::Range<u128>;

/// Level l has the nodes from 2ˡ − 1 on, numbered with the first choice as the lowest bit.
struct AngleTree {
    /// The angles from [`state::angle_tree`], with the deepest level first and the first choice
    /// highest.
    angles: Vec<Option<Arc<[f64]>>>,
    /// The qubit that decides each level.
    choices: Vec<Qubit>,
    rotated: Register,
    on_path: Register,
    leaves: Register,
    detail: Detail,
}

impl AngleTree {
    fn angle(&self, node: u128, share: f64) -> Angle {
        let level = (node + 1).ilog2();
        let place = (node + 1 - (1 << level)).reverse_bits().unbounded_shr(u128::BITS - level);
        let angles = self.angles[self.angles.len() - 1 - level as usize].as_ref();
        angles.map(|all| share * all[place as usize]).into()
    }

    fn rotate(&self, c: &mut Builder, nodes: Range) {
        c.for_each(self.detail, Order::Parallel, nodes.end - nodes.start, |c, offset| {
            let node = nodes.start + offset;
            c.ry(self.angle(node, 1.0), self.rotated.at(node));
        });
    }

    /// Follows the choices from the root, and marks the path. At the levels of `picking`, the angle
    /// qubit on the path first changes places with the choice, if that is 0.
    fn descend(&self, c: &mut Builder, picking: Range) {
        c.x(self.leaves.at(0));
        for (&choice, level) in self.choices.iter().zip(0..) {
            let count = 1 << level;
            let [rotated, on_path] = [self.rotated, self.on_path].map(|all| all.above(count - 1));
            let (here, ones) = (self.leaves.low(count), self.leaves.above(count));
            let each = |c: &mut Builder, order, gate: &dyn Fn(&mut Builder, u128)| {
                c.for_each(self.detail, order, count, gate);
            };
            each(c, Order::Parallel, &|c, at| c.cx(here.at(at), on_path.at(at)));
            if picking.contains(&level) {
                c.mark(Mark::QramQuery);
                let pick = |c: &mut Builder, at| {
                    c.gate(Kind::And, [here.at(at).on(), rotated.at(at).on()], ones.at(at));
                };
                c.conjugate(
                    |c| each(c, Order::Parallel, &pick),
                    |c| each(c, Order::Sequential, &|c, at| c.cx(ones.at(at), choice)),
                );
            }
            c.call(
                &qram::route_level(2 * count, self.detail),
                (choice, self.leaves.low(2 * count)),
            );
            if picking.contains(&level) {
                each(c, Order::Parallel, &|c, at| c.cx(ones.at(at), rotated.at(at)));
                c.mark(Mark::QramQuery);
            }
        }
    }

    /// Turns each angle qubit that is off the path by its angle times its `sign`. The two halves of
    /// that controlled rotation act side by side: one on the qubit, one on its parity with the mark.
    fn rotate_off_path(&self, c: &mut Builder, sign: impl Fn(u128) -> f64) {
        c.for_each(self.detail, Order::Parallel, self.rotated.len, |c, node| {
            let (rotated, parity) = (self.rotated.at(node), self.on_path.at(node));
            let half = Kind::Rz(self.angle(node, sign(node) / 2.0));
            c.conjugate(
                |c| {
                    c.gate(Kind::Sdg, [], rotated);
                    c.h(rotated);
                    c.cx(rotated, parity);
                },
                |c| [rotated, parity].into_iter().for_each(|qubit| c.gate(half, [], qubit)),
            );
        });
    }
}
