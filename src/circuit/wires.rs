//! Qubits and ranges of qubits.

use std::ops::Range;

use smallvec::SmallVec;

use super::Control;

/// The qubits needed to index `count` things.
pub(crate) fn index_bits(count: u128) -> u128 {
    count.next_power_of_two().ilog2().into()
}

/// A qubit, numbered within its routine. A QRAM for n = 10⁶ has more than 2⁶⁴.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Qubit(pub u128);

impl Qubit {
    /// The condition that this qubit is 1.
    pub fn on(self) -> Control {
        Control { qubit: self, value: true }
    }

    /// The condition that this qubit is 0.
    pub fn off(self) -> Control {
        Control { qubit: self, value: false }
    }
}

/// Consecutive qubits. Read as a number, the first is the lowest bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Register {
    pub start: u128,
    pub len: u128,
}

impl Register {
    pub fn at(self, index: u128) -> Qubit {
        assert!(index < self.len, "qubit {index} of a register of {}", self.len);
        Qubit(self.start + index)
    }

    pub fn slice(self, range: Range<u128>) -> Self {
        assert!(range.start <= range.end && range.end <= self.len, "{range:?} of {}", self.len);
        Self { start: self.start + range.start, len: range.end - range.start }
    }

    /// The lowest `len` qubits.
    pub fn low(self, len: u128) -> Self {
        self.slice(0..len)
    }

    /// All but the lowest `len` qubits.
    pub fn above(self, len: u128) -> Self {
        self.slice(len..self.len)
    }

    pub fn iter(self) -> impl DoubleEndedIterator<Item = Qubit> + Clone {
        (self.start..self.start + self.len).map(Qubit)
    }

    /// The condition that this register holds `value`.
    pub fn equals(self, value: u128) -> Vec<Control> {
        Wires::from(self).equals(value)
    }
}

/// Registers laid end to end: what a call hands to a routine. They are made from a qubit, a
/// register or a tuple of those.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Wires(SmallVec<[Register; 2]>);

impl Wires {
    pub fn len(&self) -> u128 {
        self.0.iter().map(|register| register.len).sum()
    }

    pub fn registers(&self) -> &[Register] {
        &self.0
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Qubit> + Clone + '_ {
        self.0.iter().flat_map(|register| register.iter())
    }

    /// The condition that these qubits hold `value`.
    pub fn equals(&self, value: u128) -> Vec<Control> {
        let bit = |place: u32| value.checked_shr(place).is_some_and(|rest| rest & 1 == 1);
        self.iter().zip(0..).map(|(qubit, place)| Control { qubit, value: bit(place) }).collect()
    }

    pub fn contains(&self, qubit: Qubit) -> bool {
        self.0
            .iter()
            .any(|register| (register.start..register.start + register.len).contains(&qubit.0))
    }

    pub fn push(&mut self, more: impl Into<Wires>) {
        more.into().0.into_iter().for_each(|register| self.push_register(register));
    }

    fn push_register(&mut self, register: Register) {
        match self.0.last_mut() {
            _ if register.len == 0 => {}
            Some(last) if last.start + last.len == register.start => last.len += register.len,
            _ => self.0.push(register),
        }
    }

    pub(super) fn are_distinct(&self) -> bool {
        let mut sorted = self.0.clone();
        sorted.sort_unstable_by_key(|register| register.start);
        sorted.windows(2).all(|pair| pair[0].start + pair[0].len <= pair[1].start)
    }
}

impl From<Register> for Wires {
    fn from(register: Register) -> Self {
        let mut wires = Self::default();
        wires.push_register(register);
        wires
    }
}

impl From<Qubit> for Wires {
    fn from(qubit: Qubit) -> Self {
        Register { start: qubit.0, len: 1 }.into()
    }
}

impl From<&Wires> for Wires {
    fn from(wires: &Wires) -> Self {
        wires.clone()
    }
}

impl<T: Into<Wires>> FromIterator<T> for Wires {
    fn from_iter<I: IntoIterator<Item = T>>(parts: I) -> Self {
        let mut wires = Self::default();
        parts.into_iter().for_each(|part| wires.push(part));
        wires
    }
}

macro_rules! wires_from_tuple {
    ($($part:ident $index:tt),+) => {
        impl<$($part: Into<Wires>),+> From<($($part,)+)> for Wires {
            fn from(parts: ($($part,)+)) -> Self {
                let mut wires = Self::default();
                $(wires.push(parts.$index);)+
                wires
            }
        }
    };
}

wires_from_tuple!(A 0, B 1);
wires_from_tuple!(A 0, B 1, C 2);
wires_from_tuple!(A 0, B 1, C 2, D 3);
wires_from_tuple!(A 0, B 1, C 2, D 3, E 4);
wires_from_tuple!(A 0, B 1, C 2, D 3, E 4, F 5);
