//! The gates that a file may apply, by name.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::definition::GateDefinition;
use super::fault::StatementFault;
use super::library::{DERIVED, LibraryGate, NATIVE};
use crate::qasm::Version;

/// PennyLane writes this gate in version 2, on any number of qubits, with the opposite sign to
/// version 3's.
const GLOBAL_PHASE: &str = "gphase";

/// PennyLane writes this gate on any number of qubits.
const IDENTITY: &str = "id";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum GateId {
    Native(usize),
    Derived(usize),
    Defined(usize),
    Opaque,
    /// `gphase` in version 3.
    GlobalPhase,
    /// `gphase` in version 2, which is checked and then dropped: no circuit there can observe it.
    DroppedPhase,
    /// `id` on no qubit or on several, which is dropped.
    Identity,
}

impl GateId {
    pub fn library_gate(self) -> Option<&'static LibraryGate> {
        match self {
            Self::Native(index) => Some(&NATIVE[index]),
            Self::Derived(index) => Some(&DERIVED[index]),
            _ => None,
        }
    }

    /// The gate that has this name in the library's own lists.
    pub fn named(name: &str) -> Self {
        in_library(name, Version::Three).expect("the library has the gate")
    }
}

fn library(version: Version) -> impl Iterator<Item = (&'static str, GateId)> {
    let list = |gates: &'static [LibraryGate], id: fn(usize) -> GateId| {
        gates.iter().enumerate().map(move |(index, gate)| (gate.name, id(index)))
    };
    let (derived, synonyms): (_, &[_]) = match version {
        Version::Two => (&DERIVED[..DERIVED.len() - 1], &[]),
        Version::Three => (&DERIVED[..], &[("CX", "cx"), ("phase", "p"), ("cphase", "cp")]),
    };
    let synonyms = synonyms.iter().map(|&(name, same)| (name, GateId::named(same)));
    list(&NATIVE, GateId::Native).chain(list(derived, GateId::Derived)).chain(synonyms)
}

fn in_library(name: &str, version: Version) -> Option<GateId> {
    library(version).find_map(|(known, id)| (known == name).then_some(id))
}

pub(super) struct GateTable {
    version: Version,
    by_name: FxHashMap<String, GateId>,
    pub definitions: Vec<Rc<GateDefinition>>,
}

impl GateTable {
    /// A table of the gates of the language itself.
    pub fn new(version: Version) -> Self {
        let other = match version {
            Version::Two => ("CX".into(), GateId::named("cx")),
            Version::Three => (GLOBAL_PHASE.into(), GateId::GlobalPhase),
        };
        let by_name = FxHashMap::from_iter([("U".into(), GateId::named("u")), other]);
        Self { version, by_name, definitions: Vec::new() }
    }

    /// Whether this is a name of the standard library, which is built in and so never opened.
    pub fn is_library(&self, file: &str) -> bool {
        file == "qelib1.inc" || file == self.library_name()
    }

    fn library_name(&self) -> &'static str {
        match self.version {
            Version::Two => "qelib1.inc",
            Version::Three => "stdgates.inc",
        }
    }

    pub fn include_library(&mut self) {
        for (name, id) in library(self.version) {
            self.by_name.entry(name.into()).or_insert(id);
        }
    }

    pub fn require_free(&self, name: &str) -> Result<(), StatementFault> {
        match self.by_name.get(name) {
            None if name != "barrier" => Ok(()),
            Some(&GateId::Derived(index)) if DERIVED[index].name == name => Ok(()),
            _ => Err(StatementFault::Redeclared(name.into())),
        }
    }

    pub fn define(&mut self, definition: GateDefinition) {
        self.define_as(&definition.name, GateId::Defined(self.definitions.len()));
        self.definitions.push(Rc::new(definition));
    }

    pub fn define_as(&mut self, name: &str, gate: GateId) {
        self.by_name.insert(name.into(), gate);
    }

    /// Qiskit declares `delay` as opaque; any library gate so declared keeps its meaning.
    pub fn declare_opaque(&mut self, name: &str) -> Result<(), StatementFault> {
        self.require_free(name)?;
        self.define_as(name, in_library(name, self.version).unwrap_or(GateId::Opaque));
        Ok(())
    }

    /// Whether the gate may be given one of Qiskit's labels. Only the file's own can ignore one.
    pub fn takes_labels(&self, name: &str) -> bool {
        matches!(self.by_name.get(name), Some(GateId::Defined(_)))
    }

    /// The gate of this name, which must take this many parameters, and with its `controls` this
    /// many qubits.
    pub fn find(
        &self,
        name: &str,
        parameters: usize,
        controls: usize,
        qubits: usize,
    ) -> Result<GateId, StatementFault> {
        let is_two = self.version == Version::Two;
        let id = match self.by_name.get(name) {
            Some(GateId::Derived(_)) if is_two && name == IDENTITY && qubits != 1 => {
                GateId::Identity
            }
            Some(&id) => id,
            None if name == GLOBAL_PHASE => GateId::DroppedPhase,
            None if in_library(name, self.version).is_some() => {
                let (name, library) = (name.into(), self.library_name());
                return Err(StatementFault::LibraryNotIncluded { name, library });
            }
            None => return Err(StatementFault::undeclared(name, "gate")),
        };
        let arity = match id {
            GateId::Native(index) => (NATIVE[index].parameters, NATIVE[index].qubits),
            GateId::Derived(index) => (DERIVED[index].parameters, DERIVED[index].qubits),
            GateId::Defined(index) => {
                (self.definitions[index].parameters.len(), self.definitions[index].qubits.len())
            }
            GateId::GlobalPhase => (1, 0),
            GateId::DroppedPhase => (1, qubits),
            GateId::Identity => (0, qubits),
            GateId::Opaque => return Err(StatementFault::Opaque(name.into())),
        };
        let unit = if controls == 0 { "qubit(s)" } else { "qubit(s) with its controls" };
        for (what, expected, given) in
            [("parameter(s)", arity.0, parameters), (unit, controls + arity.1, qubits)]
        {
            if given != expected {
                return Err(StatementFault::Arity { name: name.into(), what, expected, given });
            }
        }
        Ok(id)
    }

    /// The longest chain of definitions that an application of `gate` leads to.
    pub fn depth(&self, gate: GateId) -> usize {
        if let GateId::Defined(index) = gate { self.definitions[index].depth } else { 0 }
    }
}
