//! A finished routine.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, OnceLock, Weak};

use super::{Bits, Builder, Op, Register};

/// A register with the name that exports and pictures show.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Named<T> {
    pub name: String,
    pub register: T,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    /// An ordinary routine, which is tallied by the gates that it holds.
    #[default]
    Subroutine,
    /// A gate of a standard library: tallied under its own name, and costed by its body.
    LibraryGate,
    /// The routine that prepares or unprepares the state that [`Routine::with_phase_gradient`]
    /// lends.
    PhaseGradient,
    /// A rotation by an angle that one query reads and another erases. Its qubits are so many
    /// controls, the address and the target.
    StoredRotation { controls: u8, address_bits: u16 },
    /// One query, on an address and a word.
    Lookup { address_bits: u16 },
}

/// Identifies a routine for as long as it lives: the key of a reader's cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RoutineId(usize);

/// A circuit with named registers. Cloning shares it.
#[derive(Clone)]
pub(crate) struct Routine(pub(super) Arc<Definition>);

/// A link that does not keep a routine alive, but keeps any other from taking its identity.
pub(crate) struct WeakRoutine(Weak<Definition>);

impl WeakRoutine {
    pub fn id(&self) -> RoutineId {
        RoutineId(self.0.as_ptr().addr())
    }

    pub fn is_alive(&self) -> bool {
        self.0.strong_count() > 0
    }
}

pub(super) struct Definition {
    pub name: String,
    pub role: Role,
    pub interface: Vec<Named<Register>>,
    pub body: Arc<Body>,
    pub alternatives: Alternatives,
    pub derived: Derived,
}

/// Other routines with the same action, which cost less in some uses.
#[derive(Default)]
pub(super) struct Alternatives {
    /// The routine for targets that allow measurement.
    pub forward: Option<Routine>,
    /// Its adjoint for such targets.
    pub backward: Option<Routine>,
    /// The routine from which the controlled form is derived.
    pub to_control: Option<Routine>,
}

impl Alternatives {
    pub fn iter(&self) -> impl Iterator<Item = &Routine> {
        self.forward.iter().chain(&self.backward).chain(&self.to_control)
    }
}

/// Forms that are derived on first use, so that all callers share them.
#[derive(Default)]
pub(super) struct Derived {
    pub adjoint: OnceLock<Routine>,
    /// The routine whose adjoint this is. The link is weak, because that routine holds this one.
    pub adjoint_of: Weak<Definition>,
    pub controlled: OnceLock<Routine>,
    /// The routine with a last register for a phase gradient that its caller prepares.
    pub borrower: OnceLock<Routine>,
    /// The routine in native gates, for each way to uncompute and to treat unreached addresses.
    /// `None` stands for the routine itself.
    pub native: [[OnceLock<Option<Routine>>; 2]; 2],
    pub note: OnceLock<Box<dyn Any + Send + Sync>>,
}

pub(super) struct Body {
    pub scratch: Vec<Named<Register>>,
    pub bits: Vec<Named<Bits>>,
    pub ops: Vec<Op>,
    /// The scratch qubits of the body and of its callees, at the peak.
    peak_scratch: u128,
    /// The widest phase gradient that the body or its callees prepare.
    pub gradient_bits: u128,
}

impl Body {
    pub fn new(
        scratch: Vec<Named<Register>>,
        bits: Vec<Named<Bits>>,
        mut ops: Vec<Op>,
    ) -> Arc<Self> {
        ops.shrink_to_fit();
        let (mut lent, mut gradient_bits) = (0, 0);
        Op::walk(&ops, &mut |op| {
            if let Op::Call(callee, _) = op {
                lent = lent.max(callee.0.body.peak_scratch);
                gradient_bits = gradient_bits.max(match callee.role() {
                    Role::PhaseGradient => callee.width(),
                    _ => callee.0.body.gradient_bits,
                });
            }
        });
        Arc::new(Self {
            peak_scratch: total_len(&scratch) + lent,
            gradient_bits,
            scratch,
            bits,
            ops,
        })
    }
}

fn total_len(registers: &[Named<Register>]) -> u128 {
    registers.iter().map(|named| named.register.len).sum()
}

impl Routine {
    /// Runs `write`, which declares the registers and then applies the gates.
    pub fn build(name: impl Into<String>, write: impl FnOnce(&mut Builder)) -> Self {
        let mut builder = Builder::default();
        write(&mut builder);
        builder.finish(name)
    }

    /// This routine, which `undo` undoes on targets that allow measurement. As with a temporary
    /// AND, `undo` need only work on the states that this routine makes.
    pub fn with_measured_undo(&self, undo: &Routine) -> Self {
        assert_eq!(self.width(), undo.width(), "{} and its undoing differ", self.name());
        let alternatives = Alternatives { backward: Some(undo.clone()), ..Alternatives::default() };
        self.variant(self.0.body.clone(), alternatives)
    }

    /// This routine, whose controlled form is that of `equal`, which must have the same action.
    pub fn controlled_as(&self, equal: &Routine) -> Self {
        assert_eq!(self.width(), equal.width(), "{} and its other form differ", self.name());
        let alternatives =
            Alternatives { to_control: Some(equal.clone()), ..Alternatives::default() };
        self.variant(self.0.body.clone(), alternatives)
    }

    /// This routine, and then a measurement of its whole interface.
    pub fn measuring_all(&self) -> Self {
        Self::build(self.name(), |c| {
            let qubits = c.register("q", self.width());
            let bits = c.bits("c", self.width() as usize);
            c.call(self, qubits);
            qubits.iter().enumerate().for_each(|(index, qubit)| c.measure(qubit, bits.at(index)));
        })
    }

    /// What runs in this routine's place on targets that allow measurement.
    pub(super) fn measured_form(&self) -> Option<&Routine> {
        self.0.alternatives.forward.as_ref()
    }

    /// A routine with this one's name and registers, and with `ops` as its body.
    pub(super) fn with_ops(&self, ops: Vec<Op>) -> Self {
        let body = Body::new(self.scratch().to_vec(), self.bits().to_vec(), ops);
        self.variant(body, Alternatives::default())
    }

    fn variant(&self, body: Arc<Body>, alternatives: Alternatives) -> Self {
        Self(Arc::new(Definition {
            name: self.0.name.clone(),
            role: self.0.role,
            interface: self.0.interface.clone(),
            body,
            alternatives,
            derived: Derived::default(),
        }))
    }

    pub fn id(&self) -> RoutineId {
        RoutineId(Arc::as_ptr(&self.0).addr())
    }

    pub fn downgrade(&self) -> WeakRoutine {
        WeakRoutine(Arc::downgrade(&self.0))
    }

    /// What `write` returns, kept with the routine from the first call on. There is room for one
    /// note, which counting uses.
    pub fn note<T: Any + Send + Sync>(&self, write: impl FnOnce() -> T) -> &T {
        let note = self.0.derived.note.get_or_init(|| Box::new(write()));
        note.downcast_ref().expect("all notes have one type")
    }

    /// The routine's name, which need not be unique.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn role(&self) -> Role {
        self.0.role
    }

    /// The registers that a caller hands over.
    pub fn interface(&self) -> &[Named<Register>] {
        &self.0.interface
    }

    /// This routine's own scratch registers, which it finds and leaves at zero.
    pub fn scratch(&self) -> &[Named<Register>] {
        &self.0.body.scratch
    }

    /// All the registers in use at the peak: the interface, the scratch, and `work` for the scratch
    /// that is lent to callees.
    pub fn all_registers(&self) -> Vec<Named<Register>> {
        let start = self.own_qubits();
        let register = Register { start, len: self.qubits() - start };
        let lent = (register.len > 0).then(|| Named { name: "work".into(), register });
        self.interface().iter().chain(self.scratch()).cloned().chain(lent).collect()
    }

    pub fn bits(&self) -> &[Named<Bits>] {
        &self.0.body.bits
    }

    pub fn ops(&self) -> &[Op] {
        &self.0.body.ops
    }

    /// The qubits of the interface.
    pub fn width(&self) -> u128 {
        total_len(self.interface())
    }

    /// The qubits that the body names. The scratch of a callee starts here.
    pub fn own_qubits(&self) -> u128 {
        self.width() + total_len(self.scratch())
    }

    /// The qubits in use at the peak.
    pub fn qubits(&self) -> u128 {
        self.width() + self.0.body.peak_scratch
    }
}

impl fmt::Debug for Routine {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}[{}]", self.name(), self.width())
    }
}
