//! Statements as they are parsed: their names are resolved, but loop variables have no values yet.

use std::ops::{Range, RangeInclusive};

use smallvec::SmallVec;

use super::condition::Condition;
use crate::circuit::Mark;
use crate::qasm::read::budget::Budget;
use crate::qasm::read::expression::{Domain, Expressions};
use crate::qasm::read::fault::StatementFault;
use crate::qasm::read::modifiers::GateCall;
use crate::qasm::read::registers::Operand;
use crate::qasm::read::value::{ParameterValue, ParameterValues};

pub(super) struct Statement<'a> {
    /// The bytes of the text that it takes.
    pub span: Range<usize>,
    pub action: Action<'a>,
}

pub(super) enum Action<'a> {
    Apply {
        name: &'a str,
        call: GateCall,
        operands: References<'a>,
    },
    Measure {
        from: Reference<'a>,
        to: Reference<'a>,
    },
    Reset(Reference<'a>),
    /// A barrier or a delay, whose operands are only checked.
    Idle(References<'a>),
    Mark(Mark),
    Branch(Box<Branch<'a>>),
    Loop(Box<Loop<'a>>),
}

pub(super) struct Branch<'a> {
    pub condition: Condition<'a>,
    pub then: Vec<Statement<'a>>,
    pub otherwise: Vec<Statement<'a>>,
}

pub(super) struct Loop<'a> {
    pub variable: NumberType,
    pub values: LoopValues,
    /// Whether the body names the variable. If not, all its rounds are alike.
    pub uses_variable: bool,
    pub body: Vec<Statement<'a>>,
}

pub(super) enum LoopValues {
    /// The first value, any step, and the last value, which is included.
    Range(Expressions),
    Set(Expressions),
}

/// The declared type of a constant or of a loop variable.
pub(super) struct NumberType {
    pub domain: Domain,
    pub range: RangeInclusive<f64>,
}

impl NumberType {
    pub const INT: Self = Self { domain: Domain::Whole, range: f64::MIN..=f64::MAX };

    /// Refuses a value that this type would wrap around or round.
    pub fn check(&self, value: ParameterValue) -> Result<ParameterValue, StatementFault> {
        value.angle()?;
        if !self.range.contains(&value.number()) {
            return Err(StatementFault::OutOfRange(value.number()));
        }
        match self.domain {
            Domain::Whole => value.whole().map(ParameterValue::of_whole),
            Domain::Real => Ok(value),
        }
    }
}

/// A register or one of its elements.
pub(super) enum Reference<'a> {
    Fixed(Operand),
    Computed(Box<ComputedElement<'a>>),
}

pub(super) type References<'a> = SmallVec<[Reference<'a>; 2]>;

pub(super) struct ComputedElement<'a> {
    pub name: &'a str,
    pub register: Operand,
    pub index: Expressions,
}

/// The values of the loop variables, outermost first, and the budget that pays for using them.
pub(super) struct Environment<'a> {
    pub variables: &'a [ParameterValue],
    pub budget: &'a mut Budget,
}

impl Environment<'_> {
    pub fn values(&mut self, list: &Expressions) -> Result<ParameterValues, StatementFault> {
        self.budget.spend_on_items(list.terms())?;
        list.evaluate(self.variables)
    }

    pub fn operand(&mut self, reference: &Reference) -> Result<Operand, StatementFault> {
        match reference {
            Reference::Fixed(operand) => Ok(*operand),
            Reference::Computed(element) => {
                element.register.element(element.name, self.values(&element.index)?[0].whole()?)
            }
        }
    }

    pub fn operands(
        &mut self,
        references: &[Reference],
    ) -> Result<SmallVec<[Operand; 4]>, StatementFault> {
        self.budget.spend_on_items(references.len())?;
        references.iter().map(|reference| self.operand(reference)).collect()
    }
}
