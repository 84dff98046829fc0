//! Random formulas, each beside its matrix as plain dense linear algebra gives it.

use std::collections::{BTreeMap, BTreeSet};

use super::*;
use crate::api::Circuit;
use crate::circuit::{Op, Routine};
use crate::cost::Count;
use crate::job::{count, export};
use crate::linalg::{svec_len, svec_positions};

/// A formula is simulated if its gates times its amplitudes, for all columns, are at most this many.
const MOST_WORK: f64 = 2e9;

struct Random {
    rng: ChaCha8Rng,
    /// The polynomials that the formula may still take.
    polynomials: usize,
}

type Pair = (BlockEncoding, ComplexMatrix);

impl Random {
    fn leaf(&mut self, size: [usize; 2]) -> Pair {
        use Construction::{Frobenius, Mu, Pauli, Sparse, Svd};
        let matrix = random_matrix(size, self.rng.random_bool(0.5), &mut self.rng);
        let matrix = matrix.scale(self.pick(&[1.0, 1.0, 1e-3, 50.0]));
        let construction = self.pick(&[Frobenius, Mu, Sparse, Svd, Svd, Svd, Pauli]);
        (BlockEncoding::of(Leaf::from(matrix.clone()).by(construction)).unwrap(), matrix)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.random_range(0..choices.len())]
    }

    fn formula(&mut self, size: [usize; 2], depth: usize) -> Pair {
        if depth == 0 {
            return self.leaf(size);
        }
        std::iter::repeat_with(|| self.operation(size, depth - 1)).flatten().next().unwrap()
    }

    /// Returns a random operation on random operands, if one of that kind has this size.
    fn operation(&mut self, size @ [rows, columns]: [usize; 2], depth: usize) -> Option<Pair> {
        let other = self.rng.random_range(0..=depth);
        let (encoding, matrix) = match self.rng.random_range(0..9) {
            0 => {
                let [(a, left), (b, right)] = [depth, other].map(|it| self.formula(size, it));
                let factor =
                    self.pick(&[c64(1.0, 0.0), c64(-0.5, 0.0), c64(0.0, 2.0), c64(0.3, -0.4)]);
                (a.plus(&b.scaled(factor).unwrap()), left + right * factor)
            }
            1 => {
                let inner = self.pick(&[1, 2, 3, 6]);
                let (a, left) = self.formula([rows, inner], depth);
                let (b, right) = self.formula([inner, columns], other);
                (a.times(&b), left * right)
            }
            2 => {
                let (a, matrix) = self.formula([columns, rows], depth);
                let both = [(a.adjoint(), matrix.adjoint()), (a.transpose(), matrix.transpose())];
                both.into_iter().nth(self.pick(&[0, 1]))?
            }
            3 => {
                let low = size
                    .map(|side| self.pick(&Vec::from_iter((1..=side).filter(|it| side % it == 0))));
                let (a, left) = self.formula([rows / low[0], columns / low[1]], depth);
                let (b, right) = self.formula(low, 0);
                (a.kronecker(&b), left.kronecker(&right))
            }
            4 => {
                let order = (2..4).find(|&order| size == [svec_len(order); 2])?;
                let [(g, left), (k, right)] = [other, 0].map(|it| self.formula([order; 2], it));
                let v = symmetriser(order);
                (g.sym_kron(&k), &v * left.kronecker(&right) * v.transpose())
            }
            5 => return self.blocks(size, other),
            kind => {
                self.polynomials = self.polynomials.checked_sub(1)?;
                return Some(self.polynomial(kind, size, depth));
            }
        };
        Some((encoding.unwrap(), matrix))
    }

    fn blocks(&mut self, size: [usize; 2], depth: usize) -> Option<Pair> {
        let [heights, widths] = size.map(|side| match self.rng.random_range(0..side) {
            0 => vec![side],
            first => vec![first, side - first],
        });
        let (mut blocks, mut whole) = (Vec::new(), ComplexMatrix::zeros(size[0], size[1]));
        for (i, &height) in heights.iter().enumerate() {
            let block = |(j, &width): (usize, &usize)| {
                let depth = if i + j == 0 { depth } else { 0 };
                let (block, matrix) =
                    self.rng.random_bool(0.7).then(|| self.formula([height, width], depth))?;
                whole.view_mut((i * heights[0], j * widths[0]), (height, width)).copy_from(&matrix);
                Some(block)
            };
            blocks.push(widths.iter().enumerate().map(block).collect());
        }
        Some((BlockEncoding::blocks(&blocks).ok()?, whole))
    }

    fn polynomial(&mut self, kind: usize, [rows, columns]: [usize; 2], depth: usize) -> Pair {
        let size = if kind == 6 { [columns, rows] } else { [rows, columns] };
        let (a, matrix) = self.formula(size, depth);
        let norm = spectral_norm(&matrix).max(f64::MIN_POSITIVE);
        let (a, matrix) = (a.scaled(norm.recip()).unwrap(), matrix.unscale(norm));
        let identity = ComplexMatrix::identity(rows, rows);
        let (encoding, matrix) = match (kind, rows == columns, self.rng.random_bool(0.5)) {
            (6, ..) => (a.pseudo_inverse(), matrix.pseudo_inverse(1e-12).unwrap()),
            (7, true, true) => {
                let sum = (&matrix + matrix.adjoint()) * c64(0.0, -0.7);
                let term =
                    |term: &ComplexMatrix, k: u32| term * &sum / Complex64::from(f64::from(k));
                let series = (1..30).fold((identity.clone(), identity), |(all, last), k| {
                    (all + term(&last, k), term(&last, k))
                });
                (a.plus(&a.adjoint().unwrap()).unwrap().evolution(0.7), series.0)
            }
            (7, true, false) => {
                // The product of two roots can be checked without computing a root.
                let gram = a.adjoint().unwrap().times(&a).unwrap();
                let shifted = gram.plus(&BlockEncoding::identity(rows).unwrap()).unwrap();
                let root = shifted.power(-0.5).unwrap();
                (root.times(&root), (matrix.adjoint() * matrix + identity).try_inverse().unwrap())
            }
            (_, _, true) => (a.amplified(), matrix),
            _ => {
                let cubic = Function::Chebyshev { coefficients: vec![0.0, 1.0, 0.0, 0.25] };
                (a.function(cubic), &matrix * matrix.adjoint() * &matrix + matrix.scale(0.25))
            }
        };
        (encoding.unwrap(), matrix)
    }
}

/// The matrix V that takes vec to svec.
fn symmetriser(order: usize) -> ComplexMatrix {
    let mut v = ComplexMatrix::zeros(svec_len(order), order * order);
    for (row, (i, j)) in svec_positions(order).enumerate() {
        let entry = Complex64::from(if i == j { 1.0 } else { 0.5f64.sqrt() });
        (v[(row, i * order + j)], v[(row, j * order + i)]) = (entry, entry);
    }
    v
}

#[test]
fn random_formulas_keep_their_contracts_and_their_counts() {
    let (mut tried, mut routines) = (0, BTreeSet::new());
    for seed in 0.. {
        let mut random = Random { rng: generator(seed), polynomials: 2 };
        let rows = random.pick(&[2, 3, 3, 5, 6]);
        let size = [rows, random.pick(&[rows, rows, 1, 3])];
        let (encoding, matrix) = random.formula(size, 1 + seed as usize % 3);
        let (qram, eps) = (QramModel::Multiplexor, random.pick(&[0.1, 1e-3]));
        if matrix.norm() == 0.0 {
            continue;
        }
        let circuit =
            design(&encoding, qram, eps).circuit(options(qram).qram, Detail::Shape).unwrap();
        let gates = crate::sim::unrolled_operations(&circuit.routine);
        if gates * (circuit.width() as f64).exp2() * size[1] as f64 > MOST_WORK {
            continue;
        }
        let cost = assert_keeps_contract(&encoding, &matrix, qram, eps);
        assert_eq!(tally_of_export(&encoding, eps), cost.gate_counts, "{encoding}");
        note_routines(&circuit.routine, &mut routines);
        tried += 1;
        if tried == 150 {
            break;
        }
    }
    let kinds =
        ["sum", "product", "kronecker", "sym_kron", "blocks", "line_up", "inverse", "power"];
    for kind in
        kinds.into_iter().chain(["amplified", "polynomial", "evolution_of", "pauli_encoding"])
    {
        assert!(routines.contains(kind), "no formula had a {kind}");
    }
}

/// The gates of the exported text, as the OpenQASM reader finds them.
fn tally_of_export(encoding: &BlockEncoding, eps: f64) -> BTreeMap<String, Count> {
    let source = export::Source::formula(encoding.clone().with_eps(eps).unwrap());
    let text = export::run(export::Request::new(source), &()).unwrap().qasm;
    let request = count::Request::new(Circuit::from_qasm(text).unwrap());
    count::run(request, &()).unwrap().body.cost.gate_counts
}

fn note_routines(routine: &Routine, names: &mut BTreeSet<String>) {
    names.insert(routine.family().into());
    Op::walk(routine.ops(), &mut |op| {
        if let Op::Call(callee, _) = op {
            note_routines(callee, names);
        }
    });
}
