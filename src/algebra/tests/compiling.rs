//! What the compiler makes of layouts, shapes and goals.

use super::*;
use crate::algebra::Shape;
use crate::cost::Goal;

fn shaped(name: &str, shape: Shape) -> BlockEncoding {
    BlockEncoding::of(Leaf::from(shape).named(name)).unwrap()
}

/// The goal's count times α, with the constructions and the number of amplified parts.
fn outcome(
    encoding: &BlockEncoding,
    goal: Goal,
    qram: QramModel,
) -> (f64, Vec<Construction>, usize) {
    let design = design(encoding, qram, 1e-3);
    let (count, chosen) = (goal.logical(&design.cost(&options(qram))).unwrap(), design.chosen());
    let constructions = chosen.iter().filter_map(|part| part.construction).collect();
    let weight = if goal == Goal::Qubits { 1.0 } else { design.alpha() };
    (count.to_f64() * weight, constructions, chosen.iter().filter(|part| part.amplified).count())
}

#[test]
fn no_fixed_constructions_beat_the_compilers_choice() {
    let band = ComplexMatrix::from_fn(32, 32, |i, j| [2.0, -1.0, 0.0][i.abs_diff(j).min(2)].into());
    let dense = random_matrix([32, 32], false, &mut generator(0));
    let formula = |constructions: [Option<Construction>; 2]| {
        let [a, b] =
            [(&band, constructions[0]), (&dense, constructions[1])].map(|(it, construction)| {
                BlockEncoding::of(Leaf { construction, ..it.clone().into() }).unwrap()
            });
        a.times(&b).unwrap().plus(&a).unwrap()
    };
    for (goal, qram) in [
        (Goal::TCount, QramModel::SelectSwap),
        (Goal::Queries, QramModel::Oracle),
        (Goal::Qubits, QramModel::Multiplexor),
    ] {
        let (least, ..) = outcome(&formula([None; 2]).minimizing(goal).unwrap(), goal, qram);
        let pairs =
            Construction::ALL.iter().flat_map(|&a| Construction::ALL.iter().map(move |&b| [a, b]));
        let fixed: Vec<_> =
            pairs.map(|pair| outcome(&formula(pair.map(Some)), goal, qram).0).collect();
        assert!(fixed.iter().all(|&other| least <= other), "{goal}");
        assert!(least < fixed[0], "{goal} saves nothing");
    }
}

#[test]
fn the_factors_of_a_long_product_are_amplified_and_a_lone_matrix_is_not() {
    let leaf = Leaf::from(Shape::new(1 << 20, 1 << 20)).by(Construction::Frobenius);
    let matrix = BlockEncoding::of(leaf).unwrap();
    let (goal, qram) = (Goal::Queries, QramModel::Oracle);
    let amplified = |it: &BlockEncoding| outcome(&it.clone().minimizing(goal).unwrap(), goal, qram);
    let cube = matrix.power(3.0).unwrap();
    assert_eq!((amplified(&matrix).2, amplified(&cube).2), (0, 1));
    assert!(1e3 * amplified(&cube).0 < outcome(&cube, goal, qram).0);
}

#[test]
fn a_shape_has_the_counts_of_a_matrix_of_that_shape() {
    let qram = QramModel::Multiplexor;
    for (&construction, is_complex) in
        Construction::ALL.iter().flat_map(|it| [(it, false), (it, true)])
    {
        let matrix = ComplexMatrix::from_fn(4, 3, |i, j| {
            c64(
                ((3 * i + j + 1) as f64).powi(2).sin(),
                f64::from(is_complex) * ((i * j + j + 1) as f64).cos(),
            )
        });
        let shape = Shape { is_complex, ..Shape::new(4, 3) };
        let [values, shape] = [Leaf::from(matrix.unscale(spectral_norm(&matrix))), shape.into()]
            .map(|leaf| design(&BlockEncoding::of(leaf.by(construction)).unwrap(), qram, 1e-3));
        assert!(values.alpha() <= shape.alpha() * (1.0 + 1e-12), "{construction}");
        let [values, shape] = [values, shape].map(|design| design.cost(&options(qram)));
        assert_eq!(
            (values.qubits, values.toffoli),
            (shape.qubits, shape.toffoli),
            "{construction}"
        );
        assert!(values.rotations <= shape.rotations, "{construction}");
        assert!(values.gate_counts == shape.gate_counts || construction == Construction::Pauli);
    }
}

#[test]
fn vast_shapes_are_counted_and_never_built() {
    let shape = Shape {
        kappa: Some(1e4),
        is_complex: true,
        sparsity: Some(5),
        ..Shape::new(1 << 40, 1 << 40)
    };
    let (a, b) = (shaped("A", shape), shaped("B", shape));
    let encoding = a.kronecker(&b).unwrap().inverse().unwrap().minimizing(Goal::TCount).unwrap();
    let design = design(&encoding, QramModel::SelectSwap, 1e-6);
    assert_eq!(design.kappa_eff().map(f64::round), Some(25.0 * 1e8));
    assert!(design.chosen().iter().all(|part| part.construction == Some(Construction::Sparse)));
    assert!(encoding.require_values().is_err());
}

#[test]
fn a_block_matrix_has_the_norm_of_its_blocks_alphas() {
    let [one, five] = [1.0, 5.0].map(|norm| Some(shaped("A", Shape { norm, ..Shape::new(1, 1) })));
    let alpha = |rows: &[Vec<_>]| {
        design(&BlockEncoding::blocks(rows).unwrap(), QramModel::Oracle, 0.1).alpha()
    };
    assert!((alpha(&[vec![one.clone(), None], vec![None, five.clone()]]) - 5.0).abs() < 1e-12);
    assert!((alpha(&[vec![one.clone(), five.clone()]]) - 26f64.sqrt()).abs() < 1e-12);
    assert!((alpha(&[vec![one.clone(), five.clone()], vec![five, one]]) - 6.0).abs() < 1e-12);
}

#[test]
fn a_stored_matrix_takes_a_neighbours_layout_if_that_costs_no_qubit() {
    let square = |order| shaped("A", Shape::new(order, order));
    let queries = |it: &BlockEncoding| {
        outcome(it, Goal::Queries, QramModel::Oracle).0 / design(it, QramModel::Oracle, 0.1).alpha()
    };
    // The index of 3 × 3 takes 4 qubits, as that of 9 does. That of 5 × 3 takes 5, and 15 only 4.
    for (orders, permutations) in [([3, 3], 0.0), ([5, 3], 1.0)] {
        let (kronecker, other) = (
            square(orders[0]).kronecker(&square(orders[1])).unwrap(),
            square(orders[0] * orders[1]),
        );
        let extra =
            queries(&kronecker.times(&other).unwrap()) - queries(&kronecker) - queries(&other);
        assert_eq!(extra.round(), 2.0 * permutations);
    }
}

#[test]
fn a_claim_that_the_entries_contradict_is_refused() {
    let matrix = BlockEncoding::of(dmatrix![4.0, 0.0; 0.0, -0.5]).unwrap();
    let lopsided = BlockEncoding::of(dmatrix![1.0, 1.0; 0.0, 1.0]).unwrap();
    for (refused, cause) in [
        (matrix.power_within(-1.0, 7.9), "condition number of `matrix` is 8"),
        (matrix.function(Function::Sign { gap: Some(0.6) }), "comes within 5.0"),
        (matrix.function(Function::Step { centre: 4.0, gap: None }), "leaves no gap"),
        (matrix.power(0.5), "positive definite"),
        (lopsided.evolution(1.0), "must be Hermitian"),
        (shaped("A", Shape::new(4, 4)).inverse(), "`kappa` is needed"),
    ] {
        let message = refused.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let generous = matrix.power_within(-1.0, 20.0).unwrap();
    let kappa_eff = design(&generous, QramModel::Multiplexor, 0.1).kappa_eff().unwrap();
    assert!((kappa_eff - 20.0 * 16.25f64.sqrt() / 4.0).abs() < 1e-9);
}

#[test]
fn a_chain_evolves_by_a_product_formula_for_a_short_time_and_by_a_polynomial_for_a_long_one() {
    let chain = |spins: usize| {
        let word = |at: usize, letters: &str| format!("{}{letters}", "I".repeat(at));
        let words = (0..spins - 1).flat_map(|at| [word(at, "ZZ"), word(at, "X")]);
        let sum = PauliSum::new(words.map(|word| (format!("{word:I<spins$}"), 0.5))).unwrap();
        BlockEncoding::of(sum).unwrap()
    };
    let evolution =
        |spins, time| chain(spins).evolution(time).unwrap().minimizing(Goal::TCount).unwrap();
    let is_product = |time| {
        design(&evolution(50, time), QramModel::SelectSwap, 1e-3).chosen()[0]
            .product_formula
            .is_some()
    };
    assert!(is_product(0.01) && !is_product(100.0));

    let sum = evolution(3, 0.5).plus(&chain(3)).unwrap();
    assert!(
        design(&sum, QramModel::Multiplexor, 1e-3)
            .chosen()
            .iter()
            .any(|it| it.product_formula.is_some())
    );
    assert_keeps_contract(&sum, sum.matrix().unwrap(), QramModel::Multiplexor, 1e-3);
}

#[test]
fn a_true_condition_number_reaches_the_least_singular_value_where_no_entries_are_computed() {
    // These 16 strings anticommute, so every singular value is 4, and their weights add up to 16.
    let word = |at: usize, letter| format!("{:I<12}", format!("{}{letter}", "Z".repeat(at)));
    let sum = PauliSum::new((0..8).flat_map(|at| ['X', 'Y'].map(|letter| (word(at, letter), 1.0))));
    let hamiltonian = BlockEncoding::of(sum.unwrap()).unwrap();
    let kappa_eff = |it: BlockEncoding| design(&it, QramModel::Oracle, 0.1).kappa_eff().unwrap();
    assert_eq!(kappa_eff(hamiltonian.power_within(-1.0, 1.0).unwrap()), 4.0);
    let refused = hamiltonian.plus(&hamiltonian).unwrap().power_within(-1.0, 1.0).unwrap_err();
    assert!(refused.to_string().contains("no known lower bound"), "{refused}");

    let block = Some(shaped("A", Shape { kappa: Some(100.0), ..Shape::new(1, 1) }));
    let diagonal = BlockEncoding::blocks(&[vec![block.clone(), None], vec![None, block]]).unwrap();
    assert!((kappa_eff(diagonal.inverse().unwrap()) - 100.0).abs() < 1e-9);
}

#[test]
fn no_matrix_is_formed_that_would_not_fit_in_memory() {
    let [tall, long] = [2048, 200_000]
        .map(|rows| BlockEncoding::of(ComplexMatrix::from_element(rows, 1, 1e-3.into())).unwrap());
    let inner = long.adjoint().unwrap().times(&long).unwrap();
    let product = tall.times(&inner).unwrap();
    assert!((product.matrix().unwrap()[0].re - 2e-4).abs() < 1e-12);
    let outer = tall.times(&tall.adjoint().unwrap()).unwrap();
    assert!((0..32).fold(outer.clone(), |sum, _| sum.plus(&outer).unwrap()).matrix().is_none());
}
