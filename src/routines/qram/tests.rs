use num_complex::Complex64;
use rand::RngExt;

use super::*;
use crate::choice::Choice;
use crate::circuit::{Kind, Target, Uncompute, lower};
use crate::cost::{Cost, Count};
use crate::routines::encoding::check::generator;
use crate::sim::{SimulationMethod, Simulator, SimulatorOptions};

const UNCOMPUTES: [Uncompute; 2] = [Uncompute::Measured, Uncompute::Unitary];

/// Each model that has gates, and select-swap at several trade-offs.
fn explicit_models() -> Vec<Qram> {
    let models = QramModel::ALL.iter().filter(|&&model| model != QramModel::Oracle);
    let swapping =
        [1, 2, 9].map(|bits| Qram { swap_bits: Some(bits), ..Qram::new(QramModel::SelectSwap) });
    models.copied().map(Qram::new).chain(swapping).collect()
}

fn random_table(address_bits: u128, word_bits: u128, seed: u64) -> Table {
    let mut rng = generator(seed);
    let words = (0..1 << address_bits).map(|_| rng.random_range(0..1 << word_bits)).collect();
    Table::new(address_bits, word_bits, Some(words))
}

fn random_angles(address_bits: u128, seed: u64) -> Arc<[f64]> {
    let mut rng = generator(seed);
    (0..1 << address_bits).map(|_| rng.random_range(-7.0..7.0)).collect()
}

fn cost(routine: &Routine, uncompute: Uncompute) -> Cost {
    Cost::of(routine, Target::native(uncompute, 1e-3))
}

/// The routine as it is written, and as each kind of file holds it.
fn forms(routine: &Routine) -> [Routine; 3] {
    let [measured, unitary] = UNCOMPUTES.map(|how| lower(routine, Target::native(how, 1e-3)));
    [routine.clone(), measured, unitary]
}

/// Applies `routine` to the uniform superposition of its first `bits` qubits.
fn superposed(routine: &Routine, bits: u128) -> Routine {
    Routine::build("superposed", |c| {
        let wires = c.register("wires", routine.width());
        wires.low(bits).iter().for_each(|qubit| c.h(qubit));
        c.call(routine, wires);
    })
}

/// The distance of what `routine` makes of `input` from the `expected` state, which is normalised
/// and has clean scratch.
fn distance(routine: &Routine, input: u128, expected: &[(u128, f64)]) -> f64 {
    let mut simulator = Simulator::new(SimulatorOptions {
        method: Some(SimulationMethod::Sparse),
        ..SimulatorOptions::default()
    });
    let state = simulator.run(routine, input, &mut generator(input as u64)).unwrap().state;
    let terms = expected.iter().map(|&(index, amplitude)| state.amplitude(index) * amplitude);
    (2.0 - 2.0 * terms.sum::<Complex64>().re).max(0.0).sqrt()
}

/// The rounding error of [`distance`], which is a square root.
const ROUNDING: f64 = 1e-6;

fn assert_looks_up(qram: Qram, table: &Table) {
    let (bits, words) = (table.address_bits, table.words().unwrap());
    let lookup = qram.lookup(table);
    let image = |address: u128, z: u128| address | (z ^ words[address as usize]) << bits;
    for address in 0..1 << bits {
        let z = address * 5 % (1 << table.word_bits);
        assert!(distance(&lookup, address | z << bits, &[(image(address, z), 1.0)]) < ROUNDING);
    }
    let amplitude = 0.5f64.powf(bits as f64 / 2.0);
    for (form, z) in
        forms(&superposed(&lookup, bits)).iter().flat_map(|form| [(form, 0), (form, 5)])
    {
        let expected: Vec<_> =
            (0..1 << bits).map(|address| (image(address, z), amplitude)).collect();
        assert!(distance(form, z << bits, &expected) < ROUNDING, "{qram:?} on {bits} bits");
    }
}

#[test]
fn every_model_returns_each_word_and_their_superposition_with_clean_scratch() {
    for qram in explicit_models() {
        (0..=5).for_each(|bits| assert_looks_up(qram, &random_table(bits, 3, bits as u64)));
        assert_looks_up(qram, &Table::new(4, 3, Some(vec![0, 0, 0, 0, 0, 6, 0, 0, 1])));
    }
}

#[test]
fn a_bucket_brigade_of_256_words_returns_them_all() {
    assert_looks_up(Qram::new(QramModel::BucketBrigade), &random_table(8, 4, 0));
}

#[test]
fn every_model_rotates_by_its_angles_and_a_control_switches_that_off() {
    const ERROR: f64 = 0.03;
    let methods =
        |qram| [Angles::Gradient, Angles::Rotations].map(|angles| Qram { angles, ..qram });
    for (qram, bits) in
        explicit_models().into_iter().flat_map(methods).zip([3, 4, 4, 0, 2].into_iter().cycle())
    {
        let angles = random_angles(bits, 7);
        let rotation = qram.rotation(bits, Some(angles.clone()), ERROR);
        // The registers are (control, address, target), with the target 1 and all else in
        // superposition.
        let amplitude = 0.5f64.powf((bits + 1) as f64 / 2.0);
        let one = 2 << bits;
        let column = |index: u128| {
            let angle = if index & 1 == 1 { angles[index as usize / 2] } else { 0.0 };
            let [[_, upper], [_, lower]] = Kind::Ry(angle.into()).matrix().unwrap();
            [(index, amplitude * upper.re), (index | one, amplitude * lower.re)]
        };
        let expected: Vec<_> = (0..one).flat_map(column).collect();
        for form in forms(&superposed(&rotation.controlled(), bits + 1)) {
            let error = distance(&form, one, &expected);
            assert!(error <= qram.error_within(ERROR) + ROUNDING, "{qram:?} errs by {error}");
        }
    }
}

#[test]
fn rotations_of_different_precision_share_one_phase_gradient() {
    let qram = Qram::new(QramModel::Unary);
    let [coarse, fine] = [0.1, 0.01].map(|error| qram.rotation(1, Some([0.0, 1.0].into()), error));
    let nested = Routine::build("nested", |c| {
        let wires = c.register("wires", 2);
        let copy = c.scratch("copy", 1).at(0);
        c.conjugate(
            |c| c.cx(wires.at(0), copy),
            |c| c.call(&coarse.adjoint(), (copy, wires.at(1))),
        );
    });
    let routine = Routine::build("both", |c| {
        let wires = c.register("wires", 2);
        c.repeat(3, |c| c.call(&fine, wires));
        c.call(&nested, wires);
    });
    for form in forms(&routine) {
        assert!(distance(&form, 1, &[(1, 1f64.cos()), (3, 1f64.sin())]) <= 0.13);
    }
    // The finer word has 9 bits, of which 6 need a rotation, there and back.
    assert_eq!(cost(&routine, Uncompute::Measured).rotations, Count::from(12u32));
}

#[test]
fn the_shape_bounds_the_count_closely_and_queries_are_the_same_in_every_model() {
    let methods =
        |qram| [Angles::Gradient, Angles::Rotations].map(|angles| Qram { angles, ..qram });
    for qram in
        explicit_models().into_iter().chain([Qram::new(QramModel::Oracle)]).flat_map(methods)
    {
        for (bits, uncompute) in
            [0, 1, 2, 7].into_iter().flat_map(|bits| UNCOMPUTES.map(|u| (bits, u)))
        {
            let [values, shape] = [Some(random_angles(bits, 1)), None]
                .map(|angles| cost(&qram.rotation(bits, angles, 1e-3), uncompute));
            let case = format!("{qram:?} {bits} {uncompute:?}");
            assert_eq!((&values.qram_queries, &shape.qram_queries), (&2u32.into(), &2u32.into()));
            assert_eq!(
                (&values.t_total, &values.qubits),
                (&shape.t_total, &shape.qubits),
                "{case}"
            );
            assert!(values.t_depth <= shape.t_depth, "{case}");
            assert!(
                values.gate_counts.iter().all(|(name, n)| *n <= shape.gate_counts[name]),
                "{case}"
            );
            assert!(values.exact);
            assert_eq!(
                shape.exact,
                matches!(qram.model, QramModel::Oracle | QramModel::Multiplexor)
            );
            assert_eq!(shape.excludes.is_empty(), qram.model != QramModel::Oracle);
        }
    }
}

#[test]
fn padding_does_not_change_the_toffolis() {
    for qram in explicit_models() {
        let [padded, shape] = [Some(vec![5; 9]), None]
            .map(|words| cost(&qram.lookup(&Table::new(4, 3, words)), Uncompute::Measured));
        assert_eq!(padded.t_total, shape.t_total, "{qram:?}");
    }
}

#[test]
fn lookups_cost_the_published_toffolis() {
    let toffolis = |model, swap_bits| {
        let lookup = Qram { swap_bits, ..Qram::new(model) }.lookup(&Table::new(10, 8, None));
        cost(&lookup, Uncompute::Measured).toffoli
    };
    assert_eq!(toffolis(QramModel::Unary, None), Count::from(1024u32 - 2));
    assert_eq!(toffolis(QramModel::BucketBrigade, None), Count::from(1024u32 - 2));
    // There are 128 rows of K = 8 words, erased with a one-hot register of 8 and 16 visits.
    let expected = (128u32 - 2) + 7 * 8 + (8 - 2) + (16 - 2);
    assert_eq!(toffolis(QramModel::SelectSwap, Some(3)), expected.into());
    assert_eq!(toffolis(QramModel::SelectSwap, None), expected.into());
}

#[test]
fn a_control_adds_a_toffoli_for_each_bit_of_the_angle_and_none_to_the_lookup() {
    for &model in
        &[QramModel::Oracle, QramModel::Unary, QramModel::SelectSwap, QramModel::BucketBrigade]
    {
        let rotation = Qram::new(model).rotation(20, None, 1e-3);
        let [plain, controlled] =
            [&rotation, &rotation.controlled()].map(|r| cost(r, Uncompute::Measured));
        assert_eq!(controlled.toffoli, plain.toffoli + turn::word_bits(1e-3));
    }
}

#[test]
fn cost_grows_with_the_address_and_the_precision_up_to_120_bits() {
    for &model in QramModel::ALL {
        let t_total = |bits, error| {
            cost(&Qram::new(model).rotation(bits, None, error), Uncompute::Measured).t_total
        };
        assert!((0..=120).map(|bits| t_total(bits, 1e-9)).is_sorted(), "{model:?}");
        assert!((1..200).map(|digits| t_total(12, 0.5f64.powi(digits))).is_sorted(), "{model:?}");
    }
}

#[test]
fn the_bucket_brigade_has_logarithmic_depth() {
    for table in [random_table(7, 4, 0), Table::new(100, 4, None)] {
        let depth =
            cost(&Qram::new(QramModel::BucketBrigade).lookup(&table), Uncompute::Measured).t_depth;
        assert_eq!(depth, Count::from(2 * (table.address_bits - 1)));
    }
}
