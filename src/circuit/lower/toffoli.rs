//! Toffolis and temporary ANDs in Clifford+T, each on (controls, target).

use std::sync::LazyLock;

use super::pass::in_basis;
use crate::circuit::{Builder, Kind, Qubit, Routine};

/// A temporary AND in 4 T gates and 2 layers (Gidney, arXiv:1709.06648). The target must be 0.
pub(super) fn and() -> Routine {
    build("and", |c, [a, b, target]| {
        let spread = |c: &mut Builder| [a, b].into_iter().for_each(|factor| c.cx(target, factor));
        c.h(target);
        c.gate(Kind::T, [], target);
        c.cx(a, target);
        c.cx(b, target);
        spread(c);
        layer(c, [(Kind::Tdg, a), (Kind::Tdg, b), (Kind::T, target)]);
        spread(c);
        c.h(target);
        c.gate(Kind::S, [], target);
    })
}

/// Erases a temporary AND with no T gate (Gidney, arXiv:1709.06648): measuring it in the X basis
/// leaves at worst a sign where both controls are 1.
pub(super) static MEASURED_AND_UNDO: LazyLock<Routine> = LazyLock::new(|| {
    build("and_undo", |c, [a, b, target]| {
        let outcome = c.bits("outcome", 1);
        c.h(target);
        c.measure(target, outcome.at(0));
        c.if_bits(outcome, 1, |c| {
            c.gate(Kind::Z, [a.on()], b);
            c.x(target);
        });
    })
});

/// A Toffoli as a temporary AND that is copied and erased: 4 T gates and one scratch qubit.
pub(super) fn through(and: &Routine, and_undo: &Routine) -> Routine {
    build("toffoli", |c, [a, b, target]| {
        let both = c.scratch("both", 1).at(0);
        c.call(and, (a, b, both));
        c.cx(both, target);
        c.call(and_undo, (a, b, both));
    })
}

/// A Toffoli in 7 T gates and 3 layers, with no scratch. Each T acts on one parity of
/// 4abt = a + b + t − (a⊕b) − (b⊕t) − (a⊕t) + (a⊕b⊕t).
pub(super) fn unitary() -> Routine {
    build("toffoli", |c, [a, b, target]| {
        let to_parities = [(b, target), (a, b), (target, a)];
        in_basis(&[Kind::H], target, c, |c| {
            layer(c, [(Kind::T, a), (Kind::T, b), (Kind::T, target)]);
            to_parities.iter().for_each(|&(from, to)| c.cx(from, to));
            layer(c, [(Kind::T, a), (Kind::Tdg, b), (Kind::Tdg, target)]);
            c.cx(b, target);
            c.gate(Kind::Tdg, [], target);
            c.cx(b, target);
            to_parities.iter().rev().for_each(|&(from, to)| c.cx(from, to));
        });
    })
}

fn build(name: &str, write: impl FnOnce(&mut Builder, [Qubit; 3])) -> Routine {
    Routine::build(name, |c| {
        let controls = c.register("controls", 2);
        let target = c.qubit("target");
        write(c, [controls.at(0), controls.at(1), target]);
    })
}

fn layer(c: &mut Builder, gates: [(Kind, Qubit); 3]) {
    gates.into_iter().for_each(|(kind, qubit)| c.gate(kind, [], qubit));
}
