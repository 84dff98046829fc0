//! Visiting each value of a register: in turn (Babbush et al., arXiv:1805.03662) or all at once.

use crate::circuit::{Builder, Control, Detail, Kind, Order, Qubit, Register};

/// The gates for one row of a table, under a control that holds only at that row.
pub(crate) type Visit<'a> = dyn FnMut(&mut Builder, Option<Control>, u128) + 'a;

/// Visits each value of `row` by unary iteration. N rows take N − 2 temporary ANDs whatever they
/// hold, so that a file has the Toffolis that its shape is billed for.
pub(super) fn for_each_row(c: &mut Builder, detail: Detail, row: Register, visit: &mut Visit) {
    for_rows(c, detail, row, 1 << row.len, visit);
}

/// Acts as [`for_each_row`] does, where only the first `count` rows occur, which are more than half.
pub(crate) fn for_rows(
    c: &mut Builder,
    detail: Detail,
    row: Register,
    count: u128,
    visit: &mut Visit,
) {
    let Some(top) = row.len.checked_sub(1) else {
        return visit(c, None, 0);
    };
    let walk = Walk { row, flags: c.scratch("flags", top), count };
    match detail {
        Detail::Values => {
            c.conjugate(|c| c.x(row.at(top)), |c| walk.descend(c, row.at(top), top, 0, visit));
            walk.descend(c, row.at(top), top, 1, visit);
        }
        Detail::Shape => walk.sketch(c, visit),
    }
}

/// Acts as [`for_rows`] does, with one more AND, so that a control of the whole touches only the
/// root of the tree. A visit must do nothing unless its own control holds.
pub(crate) fn for_rows_from_root(
    c: &mut Builder,
    detail: Detail,
    row: Register,
    count: u128,
    visit: &mut Visit,
) {
    let root = c.scratch("root", 1).at(0);
    let walk = Walk { row, flags: c.scratch("flags", row.len), count };
    c.x(root);
    c.frame(|c| match detail {
        Detail::Values => walk.descend(c, root, row.len, 0, visit),
        Detail::Shape => {
            let branch = |c: &mut Builder, _| walk.branch(c, root, 0, |_, _| ());
            c.for_each(detail, Order::Sequential, count - 1, branch);
            c.for_each(detail, Order::Sequential, count, |c, _| visit(c, Some(root.on()), 0));
        }
    });
    c.x(root);
}

struct Walk {
    row: Register,
    /// The rows that can occur. A bit that only later rows have set is not looked at.
    count: u128,
    /// Flag i is set where the row's bits from i up are those of the branch being visited.
    flags: Register,
}

impl Walk {
    /// Visits the rows that have `prefix` above their `bits` lowest bits, which `flag` indicates.
    fn descend(&self, c: &mut Builder, flag: Qubit, bits: u128, prefix: u128, visit: &mut Visit) {
        let Some(bit) = bits.checked_sub(1) else {
            return visit(c, Some(flag.on()), prefix);
        };
        if (2 * prefix + 1) << bit >= self.count {
            return self.descend(c, flag, bit, 2 * prefix, visit);
        }
        self.branch(c, flag, bit, |c, half| {
            self.descend(c, self.flags.at(bit), bit, 2 * prefix + half, visit);
        });
    }

    /// Visits both halves of a branch, for one AND: a CNOT turns the flag of one into that of the
    /// other.
    fn branch(
        &self,
        c: &mut Builder,
        flag: Qubit,
        bit: u128,
        mut half: impl FnMut(&mut Builder, u128),
    ) {
        let (factors, child) = ([flag.on(), self.row.at(bit).on()], self.flags.at(bit));
        c.frame(|c| {
            c.gate(Kind::And, factors, child);
            c.cx(flag, child);
        });
        half(c, 0);
        c.frame(|c| c.cx(flag, child));
        half(c, 1);
        c.frame(|c| c.gate(Kind::AndUndo, factors, child));
    }

    /// Writes the gates of the iteration by shape, with the tree taken apart: all its branches, and
    /// then all its leaves.
    fn sketch(&self, c: &mut Builder, visit: &mut Visit) {
        let (top, rows) = (self.row.at(self.row.len - 1), self.count);
        c.conjugate(|c| c.x(top), |_| ());
        c.for_each(Detail::Shape, Order::Sequential, rows - 2, |c, _| {
            self.branch(c, top, 0, |_, _| ())
        });
        c.for_each(Detail::Shape, Order::Sequential, rows, |c, _| visit(c, Some(top.on()), 0));
    }
}

/// Doubles a one-hot register: the 1 among the lower half of `leaves` moves to the upper half where
/// `chooser` of its place is 1.
pub(super) fn split_leaves(
    c: &mut Builder,
    detail: Detail,
    order: Order,
    leaves: Register,
    chooser: impl Fn(u128) -> Qubit,
) {
    let half = leaves.len / 2;
    c.for_each(detail, order, half, |c, place| {
        let (stays, moves) = (leaves.at(place), leaves.at(half + place));
        match half {
            // The only leaf is 1.
            1 => c.cx(chooser(place), moves),
            _ => c.gate(Kind::And, [stays.on(), chooser(place).on()], moves),
        }
        c.cx(moves, stays);
    });
}
