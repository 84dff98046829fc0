//! Circuits of the user's own.

use std::ops::Range;

use num_complex::Complex64;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::circuit::{self, Kind, Target, Uncompute, Wires, lower};
use crate::cost::Cost;
use crate::error::{Error, require_fraction};
use crate::qasm::{Layout, Program, Version, WriteError};
use crate::sim::Simulator;

/// Native gates keep their rotations, so any synthesis error gives the same file.
const ANY_SYNTHESIS_ERROR: f64 = 0.5;

/// A unitary circuit with named registers. Cloning shares it.
///
/// It is written once, and the same body is counted, exported and simulated.
///
/// ```
/// use qipm::Routine;
///
/// let bell = Routine::build("bell", |c| {
///     let pair = c.register("pair", 2);
///     c.h(pair.at(0));
///     c.cx(pair.at(0), pair.at(1));
/// });
/// assert!((bell.simulate(0)?[0b11].re - 0.5f64.sqrt()).abs() < 1e-12);
/// assert!(bell.to_qasm()?.contains("cx pair[0]"));
///
/// // A repeat is never unrolled to be counted.
/// let many = Routine::build("many", |c| {
///     let wires = c.register("wires", 3);
///     c.repeat(10u128.pow(30), |c| c.call(&bell.controlled(), [wires]));
/// });
/// assert!(many.count(1e-3)?.t_total().to_f64() >= 4e30);
/// # Ok::<(), qipm::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Routine(pub(super) circuit::Routine);

/// A qubit of the routine being written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Qubit(circuit::Qubit);

/// Consecutive qubits. Read as a number, the first is the lowest bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(circuit::Register);

/// A routine being written.
///
/// # Panics
/// On a mistake in the circuit, such as a call with the wrong number of qubits, or a qubit that
/// controls itself.
pub struct Builder<'a>(&'a mut circuit::Builder);

impl Routine {
    /// Runs `write`, which declares the registers and then applies the gates.
    pub fn build(name: &str, write: impl FnOnce(&mut Builder)) -> Self {
        Self(circuit::Routine::build(name, inner(write)))
    }

    /// The inverse of this routine.
    #[must_use]
    pub fn adjoint(&self) -> Self {
        Self(self.0.adjoint())
    }

    /// This routine where one more qubit, which comes first, is 1.
    #[must_use]
    pub fn controlled(&self) -> Self {
        Self(self.0.controlled())
    }

    /// The counts of the file that [`to_qasm`](Self::to_qasm) writes. All rotations together may err
    /// by `synthesis_error` once they are made of T gates.
    pub fn count(&self, synthesis_error: f64) -> Result<Cost, Error> {
        let error =
            require_fraction("synthesis_error", synthesis_error).map_err(Error::bad_input)?;
        Ok(Cost::of(&self.0, Target::native(Uncompute::Unitary, error)))
    }

    /// The routine as OpenQASM 2 on the gates of `qelib1.inc`, with one definition for each
    /// routine.
    pub fn to_qasm(&self) -> Result<String, Error> {
        let header = concat!("qipm ", env!("CARGO_PKG_VERSION"));
        let text = program(&self.0)
            .and_then(|program| program.text(Version::Two, Layout::Definitions, header));
        text.map_err(Error::out_of_reach)
    }

    /// The amplitudes that the routine makes of a basis state, with qubit 0 lowest and the scratch
    /// qubits highest.
    pub fn simulate(&self, basis_state: u128) -> Result<Vec<Complex64>, Error> {
        let width = self.0.width();
        if u128::from(u128::BITS - basis_state.leading_zeros()) > width {
            return Err(Error::BadInput(format!(
                "{width} qubits have no basis state {basis_state}"
            )));
        }
        let never_drawn_from = &mut ChaCha8Rng::seed_from_u64(0);
        let outcome = Simulator::default()
            .run(&self.0, basis_state, never_drawn_from)
            .map_err(Error::out_of_reach)?;
        Ok(outcome.state.amplitudes().map_err(Error::out_of_reach)?.collect())
    }
}

impl Register {
    /// The qubit at `index`, counted from the lowest.
    ///
    /// # Panics
    /// If the register is shorter.
    pub fn at(self, index: u128) -> Qubit {
        Qubit(self.0.at(index))
    }

    /// The qubits in `range`, counted from the lowest.
    ///
    /// # Panics
    /// If the register is shorter.
    #[must_use]
    pub fn slice(self, range: Range<u128>) -> Self {
        Self(self.0.slice(range))
    }

    /// The qubits, lowest first.
    pub fn iter(self) -> impl Iterator<Item = Qubit> {
        self.0.iter().map(Qubit)
    }
}

impl From<Qubit> for Register {
    fn from(qubit: Qubit) -> Self {
        Self(circuit::Register { start: qubit.0.0, len: 1 })
    }
}

impl Builder<'_> {
    /// Declares the next register that a caller hands over. These come before any scratch.
    pub fn register(&mut self, name: &str, qubits: u128) -> Register {
        Register(self.0.register(name, qubits))
    }

    /// Borrows qubits that are zero, and must be zero again when the routine ends.
    pub fn scratch(&mut self, name: &str, qubits: u128) -> Register {
        Register(self.0.scratch(name, qubits))
    }

    /// Applies the Pauli X gate.
    pub fn x(&mut self, target: Qubit) {
        self.0.x(target.0);
    }

    /// Applies the Pauli Z gate.
    pub fn z(&mut self, target: Qubit) {
        self.0.z(target.0);
    }

    /// Applies the Hadamard gate.
    pub fn h(&mut self, target: Qubit) {
        self.0.h(target.0);
    }

    /// Applies the S gate, diag(1, i).
    pub fn s(&mut self, target: Qubit) {
        self.0.gate(Kind::S, [], target.0);
    }

    /// Applies the T gate, diag(1, exp(iπ/4)).
    pub fn t(&mut self, target: Qubit) {
        self.0.gate(Kind::T, [], target.0);
    }

    /// Applies the rotation exp(−i·radians·Y/2).
    pub fn ry(&mut self, radians: f64, target: Qubit) {
        self.0.ry(finite(radians), target.0);
    }

    /// Applies the rotation exp(−i·radians·Z/2).
    pub fn rz(&mut self, radians: f64, target: Qubit) {
        self.0.gate(Kind::Rz(finite(radians).into()), [], target.0);
    }

    /// Applies X to `target` where `control` is 1.
    pub fn cx(&mut self, control: Qubit, target: Qubit) {
        self.0.cx(control.0, target.0);
    }

    /// Applies `routine` to the registers, laid end to end.
    pub fn call(&mut self, routine: &Routine, registers: impl IntoIterator<Item = Register>) {
        self.0
            .call(&routine.0, registers.into_iter().map(|register| register.0).collect::<Wires>());
    }

    /// Applies `body` where `register` holds `value`. The body must not touch that register.
    pub fn when(
        &mut self,
        register: impl Into<Register>,
        value: u128,
        body: impl FnOnce(&mut Builder),
    ) {
        let register = register.into().0;
        assert!(
            u128::from(u128::BITS - value.leading_zeros()) <= register.len,
            "{value} does not fit its register"
        );
        self.0.when(register.equals(value), inner(body));
    }

    /// Applies `outer`, then `middle`, then the inverse of `outer`. A control touches only
    /// `middle`.
    pub fn conjugate(
        &mut self,
        outer: impl FnOnce(&mut Builder),
        middle: impl FnOnce(&mut Builder),
    ) {
        self.0.conjugate(inner(outer), inner(middle));
    }

    /// Applies `body` `count` times.
    pub fn repeat(&mut self, count: u128, body: impl FnOnce(&mut Builder)) {
        self.0.repeat(count, inner(body));
    }
}

/// The routine in native gates, arranged as OpenQASM has it.
pub(super) fn program(routine: &circuit::Routine) -> Result<Program, WriteError> {
    Program::new(&lower(routine, Target::native(Uncompute::Unitary, ANY_SYNTHESIS_ERROR)))
}

fn inner(write: impl FnOnce(&mut Builder)) -> impl FnOnce(&mut circuit::Builder) {
    |builder| write(&mut Builder(builder))
}

fn finite(radians: f64) -> f64 {
    assert!(radians.is_finite(), "the angle is {radians}");
    radians
}
