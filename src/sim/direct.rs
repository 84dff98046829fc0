//! Turning a tiny circuit into kernels in one walk, since compiling it would take longer than
//! running it.
//!
//! The gates on each target are multiplied together while they share one control at most. Nothing
//! is planned, recognised or kept.

use smallvec::smallvec;

use super::compile::{CompiledBody, Instruction, TINY};
use super::kernel::{
    self, GateMatrix, IDENTITY, Kernel, Literal, Literals, NOT, Place, Places, is_diagonal,
    is_equal,
};
use crate::circuit::{Control, Op, Qubit, Routine, Wires};

/// With more qubits, the passes that the compiler saves are worth its time.
const MOST_QUBITS: usize = 12;
/// Beyond this many gates, or this many gates times amplitudes, a circuit is compiled. Below, it
/// runs within about a millisecond even if no two of its gates are multiplied together.
const MOST_GATES: usize = 1 << 12;
const MOST_WORK: usize = 1 << 21;
/// Room for so many kernels is made at once, which spares most tiny circuits any moving of them.
const FIRST_KERNELS: usize = 128;

/// The operations in `parts`, which stand for the body of `routine`, if they are tiny and unitary.
pub(super) fn operations(routine: &Routine, parts: &[&[Op]]) -> Option<usize> {
    let qubits = usize::try_from(routine.qubits()).ok().filter(|&it| it <= MOST_QUBITS)?;
    let most = MOST_GATES.min(MOST_WORK >> qubits);
    let mut room = most;
    parts.iter().try_for_each(|ops| admit(ops, &mut room))?;
    Some(most - room)
}

/// The program of `parts`, if they are tiny and unitary.
pub(super) fn program(routine: &Routine, parts: &[&[Op]]) -> Option<CompiledBody> {
    let room = operations(routine, parts)?.min(FIRST_KERNELS);
    let qubits = routine.qubits() as usize;
    let places: Vec<Place> = (0..qubits as Place).collect();
    let mut walk = Walk { kernels: Vec::with_capacity(room), ..Walk::default() };
    parts.iter().try_for_each(|ops| walk.add(ops, &places))?;
    (0..qubits).for_each(|target| walk.release(target));
    Some(CompiledBody {
        is_complex: !walk.kernels.iter().all(Kernel::is_real),
        steps: vec![Instruction::Kernels(walk.kernels)],
        stores: places,
        bits: routine.bits().iter().map(|named| named.register.len).sum(),
        gates: walk.gates,
        ..CompiledBody::default()
    })
}

/// Takes the operations out of `room`, or returns `None` if they need the compiler. A callee must
/// be as small as a library gate, since the compiler would keep a larger one for later circuits.
fn admit(ops: &[Op], room: &mut usize) -> Option<()> {
    *room = room.checked_sub(ops.len())?;
    ops.iter().try_for_each(|op| match op {
        Op::Gate(_) | Op::Mark(_) => Some(()),
        Op::Frame(body) => admit(body, room),
        Op::Call(callee, _) if callee.qubits() == callee.width() => {
            let before = *room;
            admit(callee.ops(), room).filter(|()| (before - *room) as f64 <= TINY)
        }
        _ => None,
    })
}

/// The products that are held back all commute, so they may be released in any order.
#[derive(Default)]
struct Walk {
    /// The product of the latest gates on each target, for each value of its select. Without a
    /// select, only the first counts.
    products: [Option<[GateMatrix; 2]>; MOST_QUBITS],
    selects: [Option<Place>; MOST_QUBITS],
    kernels: Vec<Kernel>,
    gates: u128,
}

impl Walk {
    /// Adds operations that have been admitted. It returns `None` at an unknown angle.
    fn add(&mut self, ops: &[Op], places: &[Place]) -> Option<()> {
        let place = |qubit: Qubit| places[qubit.0 as usize];
        let placed = |wires: &Wires| wires.iter().map(place).collect::<Places>();
        for op in ops {
            match op {
                Op::Gate(gate) => {
                    let (matrix, target) = (gate.kind.matrix()?, place(gate.target));
                    let literal = |control: &Control| (place(control.qubit), control.value);
                    match &gate.controls[..] {
                        [] => self.hold(&matrix, None, target),
                        [control] => self.hold(&matrix, Some(literal(control)), target),
                        all => self.append(matrix, all.iter().map(literal).collect(), target),
                    }
                    self.gates += 1;
                }
                Op::Call(callee, wires) => self.add(callee.ops(), &placed(wires))?,
                _ => self.add(op.body(), places)?,
            }
        }
        Some(())
    }

    /// Multiplies a gate into the product on its target.
    #[inline]
    fn hold(&mut self, matrix: &GateMatrix, control: Option<Literal>, target: Place) {
        self.release_conflicts(matrix, control.as_slice(), target);
        let at = target as usize;
        if let (Some((control, _)), Some(select)) = (control, self.selects[at])
            && control != select
        {
            self.release(at);
        }
        let products = self.products[at].get_or_insert([IDENTITY; 2]);
        let multiply = |product: &mut GateMatrix| match is_equal(matrix, &NOT) {
            true => product.swap(0, 1),
            false => *product = kernel::product(matrix, product),
        };
        match control {
            Some((control, value)) => {
                if self.selects[at].replace(control).is_none() {
                    products[1] = products[0];
                }
                multiply(&mut products[usize::from(value)]);
            }
            None if self.selects[at].is_some() => products.iter_mut().for_each(multiply),
            None => multiply(&mut products[0]),
        }
    }

    /// Makes a kernel of a gate with several controls.
    fn append(&mut self, matrix: GateMatrix, controls: Literals, target: Place) {
        self.release_conflicts(&matrix, &controls, target);
        self.release(target as usize);
        self.kernels.extend(Kernel::gate(matrix, controls, target).simplified());
    }

    /// Releases the products on other targets with which a gate does not commute.
    #[inline]
    fn release_conflicts(&mut self, matrix: &GateMatrix, controls: &[Literal], target: Place) {
        for &(control, _) in controls {
            let products = &self.products[control as usize];
            if products.as_ref().is_some_and(|products| !products.iter().all(is_diagonal)) {
                self.release(control as usize);
            }
        }
        if !is_diagonal(matrix) {
            for other in 0..MOST_QUBITS {
                if self.selects[other] == Some(target) {
                    self.release(other);
                }
            }
        }
    }

    fn release(&mut self, target: usize) {
        let Some([low, high]) = self.products[target].take() else { return };
        let place = target as Place;
        let kernel = match self.selects[target].take() {
            None => Kernel::gate(low, Literals::new(), place),
            Some(select) if is_equal(&low, &IDENTITY) => {
                Kernel::gate(high, smallvec![(select, true)], place)
            }
            Some(select) => Kernel {
                target: Some(place),
                controls: Literals::new(),
                selects: smallvec![select],
                table: smallvec![low, high],
            },
        };
        self.kernels.extend(kernel.simplified());
    }
}
