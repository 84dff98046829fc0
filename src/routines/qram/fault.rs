//! Queries that return wrong words.
//!
//! A faulty query gives each address a uniformly random word of its own. That is written as its
//! effect on the rest of the circuit, so it is the same under every model of the QRAM.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Table, write_by_rotations};
use crate::circuit::{Builder, Channel, Fault, Op, Qubit, Register, Role, Routine};

/// The channel that has one site for each query.
pub(crate) struct WrongWords;

impl Channel for WrongWords {
    fn sites(&self, op: &Op) -> Option<u64> {
        let Op::Call(callee, _) = op else { return None };
        match callee.role() {
            Role::StoredRotation { .. } => Some(2),
            Role::Lookup { .. } => Some(1),
            _ => None,
        }
    }

    fn strike(&self, op: &Op, Fault { site, variant }: Fault, c: &mut Builder) {
        let Op::Call(query, wires) = op else { unreachable!("only a call has these sites") };
        let rng = &mut ChaCha8Rng::seed_from_u64(variant);
        let fault = Routine::build("wrong_words", |c| {
            let all = c.register("q", query.width());
            match query.role() {
                Role::StoredRotation { controls, address_bits } => {
                    let (controls, own) = (all.low(controls.into()), all.above(controls.into()));
                    let (address, target) =
                        (own.low(address_bits.into()), own.at(address_bits.into()));
                    wrong_angles(c, [controls, address], target, site == 0, rng);
                }
                Role::Lookup { address_bits } => {
                    wrong_words(
                        c,
                        all.low(address_bits.into()),
                        all.above(address_bits.into()),
                        rng,
                    );
                }
                role => unreachable!("{role:?} is no query"),
            }
        });
        c.call(&fault, wires.clone());
    }

    fn variants(&self) -> u64 {
        u64::MAX
    }
}

/// After a wrong read, each address has turned by a random angle. After either query the word's
/// register still holds something random for each address, and resetting it leaves random signs.
fn wrong_angles(
    c: &mut Builder,
    [controls, address]: [Register; 2],
    target: Qubit,
    is_read: bool,
    rng: &mut ChaCha8Rng,
) {
    let mut turn = |c: &mut Builder, draw: fn(&mut ChaCha8Rng) -> f64| {
        let angles = (0..1u128 << address.len).map(|_| TAU * draw(rng)).collect();
        c.multiplexed_ry(Some(angles), address, target);
    };
    turn(c, |rng| f64::from(rng.random::<bool>()));
    if is_read {
        c.when(controls.iter().map(Qubit::on), |c| turn(c, |rng| rng.random()));
    }
}

fn wrong_words(c: &mut Builder, address: Register, word: Register, rng: &mut ChaCha8Rng) {
    let masks = (0..1u128 << address.len).map(|_| rng.random_range(0..1 << word.len));
    write_by_rotations(c, &Table::new(address.len, word.len, Some(masks.collect())), address, word);
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::circuit::{Sites, Target, Uncompute, lower, reference};
    use crate::cost::Cost;
    use crate::routines::qram::{Angles, Qram, QramModel};

    const ANGLES: [f64; 4] = [0.3, 1.1, -0.7, 2.0];

    /// A controlled rotation by stored angles and then a lookup, on an even superposition.
    fn queries(model: QramModel) -> Routine {
        let qram = Qram { angles: Angles::Rotations, ..Qram::new(model) };
        let rotation = qram.rotation(2, Some(ANGLES.into()), 0.1);
        let lookup = qram.lookup(&Table::new(2, 2, Some(vec![1, 3, 0, 2])));
        Routine::build("queries", |c| {
            let (address, word) = (c.register("address", 2), c.register("word", 2));
            let (target, control) = (c.qubit("target"), c.qubit("control"));
            address.iter().chain([control]).for_each(|qubit| c.h(qubit));
            c.when([control.on()], |c| c.call(&rotation.adjoint(), (address, target)));
            c.call(&lookup, (address, word));
        })
    }

    #[test]
    fn each_query_that_is_counted_is_one_site_before_and_after_lowering() {
        for model in [QramModel::Multiplexor, QramModel::Unary, QramModel::BucketBrigade] {
            let (routine, target) = (queries(model), Target::native(Uncompute::Unitary, 0.1));
            let counted = Cost::of(&routine, target).qram_queries.to_f64() as u64;
            let sites =
                [lower(&routine, target), routine].map(|it| Sites::new(&it, &WrongWords).count);
            assert_eq!(sites, [counted; 2], "{model}");
        }
    }

    #[test]
    fn a_wrong_read_randomises_its_target_and_a_wrong_erasure_only_dephases() {
        const TRIALS: u64 = 2000;
        let routine = queries(QramModel::Multiplexor);
        let (sites, clean) = (Sites::new(&routine, &WrongWords), reference::run(&routine, 0));
        // Returns the mean overlap with the clean state, and the mean probability of each state.
        let mean = |site| {
            let (mut overlap, mut probabilities) = (0.0, vec![0.0; 64]);
            for variant in 0..TRIALS {
                let state = reference::run(&sites.strike(&routine, &[Fault { site, variant }]), 0);
                let product: Complex64 = clean.iter().zip(&state).map(|(a, b)| a.conj() * b).sum();
                overlap += product.norm_sqr() / TRIALS as f64;
                let shares = state.iter().map(|it| it.norm_sqr() / TRIALS as f64);
                probabilities.iter_mut().zip(shares).for_each(|(sum, share)| *sum += share);
            }
            (overlap, probabilities)
        };
        let is_near = |found: f64, expected: f64| (found - expected).abs() < 0.02;
        let chance = |all: &[f64], mask: usize, value: usize| -> f64 {
            all.iter().enumerate().filter(|(at, _)| at & mask == value).map(|(_, it)| it).sum()
        };
        let [(_, read), (overlap, erased), (_, looked_up)] = [0, 1, 2].map(mean);
        assert!(is_near(chance(&read, 0b110000, 0b110000), 0.25));
        assert!(chance(&read, 0b110000, 0b010000) < 1e-20, "the control is off");
        assert!(is_near(overlap, 0.25));
        assert!(erased.iter().zip(&clean).all(|(it, clean)| (it - clean.norm_sqr()).abs() < 1e-9));
        assert!((0..16).all(|pair| is_near(chance(&looked_up, 0b1111, pair), 1.0 / 16.0)));
    }
}
