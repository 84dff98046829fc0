use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::circuit::{Detail, Target, Uncompute};
use crate::cost::Cost;
use crate::linalg::BlockShape::{Dense, Diagonal as Diag};
use crate::linalg::{BlockMatrix, BlockStructure, Matrix};
use crate::routines::encoding::check::{assert_encodes, generator, random_blocks, random_matrix};
use crate::routines::qram::{Qram, QramModel};

fn plain() -> Compilation {
    Compilation::plain(Qram::new(QramModel::Multiplexor))
}

/// Checks the circuit and the classical algebra against a matrix that neither produced, and
/// the count by shape against the count by values.
fn assert_is(formula: &Formula, matrix: &Matrix, how: Compilation) {
    assert!((formula.to_dense() - matrix).norm() < 1e-12);
    assert!((formula.clone().transposed().to_dense() - matrix.transpose()).norm() < 1e-12);
    assert_eq!(formula.rows().extent() - 1, *formula.rows().positions().last().unwrap() as u128);
    let encoding = formula.encode(how, 1e-4).unwrap();
    assert!(encoding.block_error <= 1e-4);
    assert_encodes(&encoding, matrix, &formula.rows(), &formula.columns());

    let target = Target::native(Uncompute::Unitary, 1e-3);
    let by_shape = formula.encode(Compilation { detail: Detail::Shape, ..how }, 1e-4).unwrap();
    let [by_shape, by_values] = [by_shape, encoding].map(|each| Cost::of(&each.routine, target));
    assert_eq!((by_shape.qubits, by_shape.gate_counts), (by_values.qubits, by_values.gate_counts));
}

fn stored(rows: Space, columns: usize, rng: &mut ChaCha8Rng) -> (Formula, Matrix) {
    let matrix = random_matrix(rows.dimension(), columns, rng);
    (Stored::new("a", rows, Space::Plain(columns), matrix.clone()).into(), matrix)
}

fn structures() -> impl Strategy<Value = BlockStructure> {
    let shapes = vec![
        vec![Dense(2), Dense(3), Diag(2)],
        vec![Dense(5)],
        vec![Dense(2), Dense(1)],
        vec![Diag(3), Dense(1)],
        vec![Dense(1)],
    ];
    prop::sample::select(shapes).prop_map(BlockStructure::new)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 16, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn a_stored_matrix_of_any_size_is_encoded(rows in 1..10usize, columns in 1..10usize, seed: u64) {
        let mut matrix = random_matrix(rows, columns, &mut generator(seed));
        matrix.row_mut(rows / 2).fill(0.0);
        matrix.column_mut(columns / 2).fill(-0.0);
        matrix[(0, 0)] = -0.5;
        let formula = Stored::new("a", Space::Plain(rows), Space::Plain(columns), matrix.clone());
        prop_assert!((formula.frobenius_norm - matrix.norm()).abs() < 1e-12);
        assert_is(&formula.into(), &matrix, plain());
    }

    #[test]
    fn sym_kron_is_encoded_for_unequal_blocks(structure in structures(), blockwise: bool, seed: u64) {
        let rng = &mut generator(seed);
        let (g, k) = (random_blocks(&structure, rng), random_blocks(&structure, rng));
        let how = Compilation { blockwise, ..plain() };
        assert_is(&SymKron::new([("g", g.clone()), ("k", k.clone())]).into(), &g.sym_kron(&k), how);
        let identity = BlockMatrix::identity(&structure);
        assert_is(&SymKron::new([("k", k.clone())]).into(), &identity.sym_kron(&k), how);
    }

    #[test]
    fn products_sums_and_multiples_compose(seed: u64) {
        let rng = &mut generator(seed);
        let (a, dense_a) = stored(Space::Plain(3), 5, rng);
        let (b, dense_b) = stored(Space::Plain(5), 2, rng);
        let (c, dense_c) = stored(Space::Plain(2), 3, rng);
        let formula = a * b + c.clone().transposed().scaled(-2.0) + c.transposed();
        let matrix = dense_a * dense_b - dense_c.transpose();
        assert_is(&formula, &matrix, plain());
    }

    #[test]
    fn a_block_matrix_is_encoded(seed: u64) {
        let rng = &mut generator(seed);
        let spaces = [Space::Plain(3), Space::Plain(2)];
        let (a, dense_a) = stored(spaces[0].clone(), 2, rng);
        let identity = Formula::Identity(spaces[0].clone());
        let blocks = vec![(0, 0, identity), (0, 1, a.clone()), (1, 0, a.transposed())];
        let mut matrix = Matrix::zeros(5, 5);
        matrix.view_mut((0, 0), (3, 3)).fill_with_identity();
        matrix.view_mut((0, 3), (3, 2)).copy_from(&dense_a);
        matrix.view_mut((3, 0), (2, 3)).copy_from(&dense_a.transpose());
        assert_is(&Formula::blocks(&spaces, &spaces, blocks), &matrix, plain());
    }
}

#[test]
fn sym_kron_has_the_product_of_the_frobenius_norms_as_alpha() {
    let (structure, rng) = (BlockStructure::new([Dense(3)]), &mut generator(2));
    let (g, k) = (random_blocks(&structure, rng), random_blocks(&structure, rng));
    let expected = g.norm() * k.norm();
    let formula = Formula::from(SymKron::new([("g", g), ("k", k)]));
    assert!((formula.alpha(plain()) - expected).abs() < 1e-12);
}

#[test]
fn a_pre_amplified_product_of_contractions_has_alpha_two() {
    let rng = &mut generator(3);
    let mut orthogonal = || {
        let q = random_matrix(4, 4, rng).qr().q();
        let leaf = Stored::new("q", Space::Plain(4), Space::Plain(4), q.clone());
        (Formula::from(leaf.with_norm_bound(1.0)), q)
    };
    let ((a, dense_a), (b, dense_b)) = (orthogonal(), orthogonal());
    let (product, how) = (a * b, Compilation { amplified: true, ..plain() });
    assert!(
        (product.alpha(plain()) - 4.0).abs() < 1e-12 && (product.alpha(how) - 2.0).abs() < 1e-12
    );
    assert_is(&product, &(dense_a * dense_b), how);
}

#[test]
fn a_formula_keeps_its_contract_and_size_without_its_values() {
    let (structure, rng) = (BlockStructure::new([Dense(3), Diag(2)]), &mut generator(4));
    let left = Formula::from(SymKron::new([("k", random_blocks(&structure, rng))]));
    let formula = left * stored(Space::Svec(structure), 8, rng).0;
    let shape: Formula = serde_json::from_str(&serde_json::to_string(&formula).unwrap()).unwrap();
    let by_shape = shape.encode(Compilation { detail: Detail::Shape, ..plain() }, 0.1).unwrap();
    let by_values = formula.encode(plain(), 0.1).unwrap();
    assert_eq!((by_shape.alpha, by_shape.width()), (by_values.alpha, by_values.width()));
    assert_eq!(shape.words(), formula.words());
}
