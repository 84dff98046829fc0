//! The plainest possible simulator, for tests to compare with.

use nalgebra::DMatrix;
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Control, Kind, Op, Routine};

/// The state, over all of the routine's qubits, that it makes of a basis state. Measurements are
/// drawn at random, with the basis state as the seed.
pub(crate) fn run(routine: &Routine, basis_state: usize) -> Vec<Complex64> {
    let state = vec![Complex64::ZERO; 1 << routine.qubits()];
    let mut simulator =
        ReferenceSimulator { state, random: ChaCha8Rng::seed_from_u64(basis_state as u64) };
    simulator.state[basis_state] = Complex64::ONE;
    simulator.call(routine, &(0..routine.qubits() as usize).collect::<Vec<_>>());
    simulator.state
}

/// The routine's matrix on its interface, between states with clean scratch.
pub(crate) fn clean_block(routine: &Routine) -> DMatrix<Complex64> {
    let size = 1 << routine.width();
    let columns = (0..size).flat_map(|column| run(routine, column).into_iter().take(size));
    DMatrix::from_iterator(size, size, columns)
}

/// The routine's matrix on its interface. Panics if scratch is left dirty.
pub(crate) fn unitary(routine: &Routine) -> DMatrix<Complex64> {
    let block = clean_block(routine);
    assert!(block.column_iter().all(|column| column.norm() > 1.0 - 1e-11), "dirty scratch");
    block
}

struct ReferenceSimulator {
    state: Vec<Complex64>,
    random: ChaCha8Rng,
}

impl ReferenceSimulator {
    fn call(&mut self, routine: &Routine, places: &[usize]) {
        let mut bits = vec![false; routine.bits().iter().map(|named| named.register.len).sum()];
        self.apply(routine, routine.ops(), places, &mut bits);
    }

    fn apply(&mut self, routine: &Routine, ops: &[Op], places: &[usize], held: &mut [bool]) {
        for op in ops {
            match op {
                Op::Gate(gate) => {
                    let (matrix, target) = (gate.kind.matrix().unwrap(), gate.target.0 as usize);
                    rotate(&mut self.state, places, &gate.controls, places[target], |_| matrix);
                }
                Op::Multiplexor(rotation) => {
                    let angles = rotation.angles.as_ref().unwrap().iter();
                    let matrices: Vec<_> =
                        angles.map(|&angle| Kind::Ry(angle.into()).matrix().unwrap()).collect();
                    let target = places[rotation.target.0 as usize];
                    rotate(&mut self.state, places, &rotation.controls, target, |index| {
                        let bits =
                            rotation.address.iter().map(|q| index >> places[q.0 as usize] & 1);
                        matrices[bits.rev().fold(0, |address, bit| 2 * address + bit)]
                    });
                }
                Op::Call(callee, wires) => {
                    let mut inner: Vec<_> = wires.iter().map(|q| places[q.0 as usize]).collect();
                    inner.extend(&places[routine.own_qubits() as usize..]);
                    self.call(callee, &inner);
                }
                Op::Repeat(count, body) => {
                    (0..*count).for_each(|_| self.apply(routine, body, places, held));
                }
                Op::Frame(body) => self.apply(routine, body, places, held),
                Op::Measure(qubit, bit) => held[bit.0] = self.measure(places[qubit.0 as usize]),
                Op::If { bits, value, body } => {
                    let digits = held[bits.start..][..bits.len].iter().rev();
                    if digits.fold(0, |number, &bit| 2 * number + u128::from(bit)) == *value {
                        self.apply(routine, body, places, held);
                    }
                }
                Op::Mark(_) => {}
                _ => panic!("the reference simulator cannot run {op:?}"),
            }
        }
    }

    fn measure(&mut self, place: usize) -> bool {
        let mut weights = [0.0; 2];
        self.state.iter().enumerate().for_each(|(i, a)| weights[i >> place & 1] += a.norm_sqr());
        let outcome = usize::from(self.random.random::<f64>() < weights[1]);
        for (index, amplitude) in self.state.iter_mut().enumerate() {
            *amplitude *= f64::from(index >> place & 1 == outcome) / weights[outcome].sqrt();
        }
        outcome == 1
    }
}

fn rotate(
    state: &mut [Complex64],
    places: &[usize],
    controls: &[Control],
    target: usize,
    matrix_at: impl Fn(usize) -> [[Complex64; 2]; 2],
) {
    let holds = |index: usize, control: &Control| {
        (index >> places[control.qubit.0 as usize] & 1 == 1) == control.value
    };
    for low in (0..state.len()).filter(|index| index >> target & 1 == 0) {
        if controls.iter().all(|control| holds(low, control)) {
            let high = low | 1 << target;
            let [[a, b], [c, d]] = matrix_at(low);
            (state[low], state[high]) =
                (a * state[low] + b * state[high], c * state[low] + d * state[high]);
        }
    }
}
