//! The gates of a [`Circuit`] as data, with its hierarchy.

use super::Circuit;
use super::routine::program;
use crate::error::Error;
pub use crate::qasm::netlist::{Action, Definition, Netlist, Operation};
use crate::qasm::{Layout, ReadPurpose};

impl Circuit {
    /// Lowers the circuit to the gates of `qelib1.inc`. Those of an export stay as they are.
    ///
    /// It fails where writing the circuit as OpenQASM 2 would.
    ///
    /// ```
    /// use qipm::netlist::Action;
    ///
    /// let text = r#"include "qelib1.inc"; gate turn a { rz(0.5) a; h a; } qreg q[2]; turn q[1];"#;
    /// let netlist = qipm::Circuit::from_qasm(text)?.netlist()?;
    /// assert_eq!(netlist.definitions[0].body[0].action, Action::Gate("rz", vec![0.5]));
    /// assert_eq!(netlist.body[0].qubits, [1]);
    /// # Ok::<(), qipm::Error>(())
    /// ```
    pub fn netlist(&self) -> Result<Netlist, Error> {
        let program = program(&self.parsed(ReadPurpose::Run)?.routine);
        let netlist =
            program.and_then(|it| it.check_size(Layout::Definitions).map(|()| it.netlist()));
        netlist.map_err(|error| self.name_in(Error::out_of_reach(error)))
    }
}
