//! The bucket brigade, in the circuit form of Arunachalam et al. (arXiv:1502.03450).
//!
//! The address opens one path down a binary tree, and the leaf that it reaches writes its word. N
//! words take N − 2 temporary ANDs, in log₂N − 1 layers, on 3N/2 qubits.

use super::{Table, unary};
use crate::circuit::{Builder, Detail, Order, Register, Routine, Shared};

/// Borrows a qubit for each address, and sets the one that `address` names.
pub(super) fn route(c: &mut Builder, table: &Table, address: Register) -> Register {
    let leaves = c.scratch("leaves", 1 << address.len);
    c.call(&tree(address.len, table.detail()), (address, leaves));
    leaves
}

/// Adds to `word` the entry of whichever leaf is set. The data is classical, so CNOTs suffice.
pub(super) fn read(c: &mut Builder, table: &Table, leaves: Register, word: Register) {
    table.for_each_one(c, 0, leaves.len, |c, leaf, place| c.cx(leaves.at(leaf), word.at(place)));
}

/// Builds |a⟩|0…0⟩ → |a⟩|one-hot a⟩, as a tree of one level less and then a last level.
fn tree(levels: u128, detail: Detail) -> Routine {
    static BUILT: Shared<(u128, Detail)> = Shared::new();
    let write = |c: &mut Builder| {
        let address = c.register("address", levels);
        let leaves = c.register("leaves", 1 << levels);
        let Some(last) = levels.checked_sub(1) else {
            return c.x(leaves.at(0));
        };
        c.call(&tree(last, detail), (address.low(last), leaves.low(1 << last)));
        c.call(&route_level(leaves.len, detail), (address.at(last), leaves));
    };
    BUILT.get((levels, detail), || Routine::build("route", write))
}

/// Adds, on (address bit, leaves), one more level to a tree that ends in the lower half of the
/// leaves. Each router gets its own copy of the bit, so that all switch at once.
pub(crate) fn route_level(leaves: u128, detail: Detail) -> Routine {
    Routine::build("route_level", |c| {
        let bit = c.qubit("address");
        let leaves = c.register("leaves", leaves);
        let copies = c.scratch("copies", leaves.len / 2);
        c.conjugate(
            |c| c.for_each(detail, Order::Sequential, copies.len, |c, at| c.cx(bit, copies.at(at))),
            |c| unary::split_leaves(c, detail, Order::Parallel, leaves, |at| copies.at(at)),
        );
    })
}
