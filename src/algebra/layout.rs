//! Where the rows or the columns of an expression lie among the basis states of a register.

use crate::circuit::index_bits;
use crate::linalg::{svec_len, svec_positions};

/// Up to this width, a stored matrix with gaps costs less than a permutation and its scratch.
const NARROW_BITS: u128 = 4;

/// The layouts of a matrix's rows and of its columns.
pub(super) type Sides = [Layout; 2];

/// The places of some coordinates. Basis states that hold none are padding.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Layout {
    /// Coordinate i is at |i⟩.
    Plain(u128),
    /// Coordinate (i, j) of a Kronecker product is at |i⟩|j⟩.
    Pair(Box<[Layout; 2]>),
    /// Entry (i, j), i ≥ j, of a symmetric matrix of this order is at |i⟩|j⟩.
    Svec(usize),
    /// The parts stand one after another, and the highest qubits tell them apart.
    Stack(Vec<Layout>),
}

impl Layout {
    pub fn pair(high: Self, low: Self) -> Self {
        let has_no_gaps = matches!(high, Self::Plain(_)) && low.fills(low.bits());
        Self::Pair(Box::new([high, low])).plain_if(has_no_gaps)
    }

    pub fn stack(mut parts: Vec<Self>) -> Self {
        let (bits, last) = (widest(&parts), parts.len() - 1);
        if last == 0 {
            return parts.remove(0);
        }
        let has_no_gaps = parts[..last].iter().all(|part| part.fills(bits))
            && matches!(parts[last], Self::Plain(_));
        Self::Stack(parts).plain_if(has_no_gaps)
    }

    fn fills(&self, bits: u128) -> bool {
        matches!(self, Self::Plain(count) if count.is_power_of_two() && index_bits(*count) == bits)
    }

    fn plain_if(self, has_no_gaps: bool) -> Self {
        if has_no_gaps && self.is_tight() { self.plain() } else { self }
    }

    /// The plain layout of as many coordinates.
    pub fn plain(&self) -> Self {
        Self::Plain(self.dimension())
    }

    /// Whether the register is no wider than that of the plain layout.
    fn is_tight(&self) -> bool {
        self.bits() == self.plain().bits()
    }

    /// Whether a stored matrix should take this layout, and not be permuted into it.
    pub fn suits_a_leaf(&self) -> bool {
        self.is_tight() || self.bits() <= NARROW_BITS
    }

    pub fn dimension(&self) -> u128 {
        match self {
            Self::Plain(dimension) => *dimension,
            Self::Pair(factors) => factors.iter().map(Self::dimension).product(),
            Self::Svec(order) => svec_len(*order) as u128,
            Self::Stack(parts) => parts.iter().map(Self::dimension).sum(),
        }
    }

    /// The width of the register: at least 1, because a sign needs a rotation to ride on.
    pub fn bits(&self) -> u128 {
        match self {
            Self::Plain(dimension) => index_bits(*dimension).max(1),
            Self::Pair(factors) => factors.iter().map(Self::bits).sum(),
            Self::Svec(order) => 2 * Self::Plain(*order as u128).bits(),
            Self::Stack(parts) => widest(parts) + index_bits(parts.len() as u128),
        }
    }

    /// The basis state of each coordinate.
    pub fn positions(&self) -> Vec<u128> {
        match self {
            Self::Plain(dimension) => (0..*dimension).collect(),
            Self::Pair(factors) => {
                let (shift, lows) = (factors[1].bits(), factors[1].positions());
                let beside = |high: u128| lows.iter().map(move |low| high << shift | low);
                factors[0].positions().into_iter().flat_map(beside).collect()
            }
            Self::Svec(order) => {
                let shift = self.bits() / 2;
                svec_positions(*order).map(|(i, j)| (i as u128) << shift | j as u128).collect()
            }
            Self::Stack(parts) => {
                let shift = widest(parts);
                let placed = |(part, index): (&Self, u128)| {
                    part.positions().into_iter().map(move |position| index << shift | position)
                };
                parts.iter().zip(0..).flat_map(placed).collect()
            }
        }
    }
}

fn widest(parts: &[Layout]) -> u128 {
    parts.iter().map(Layout::bits).fold(0, u128::max)
}
