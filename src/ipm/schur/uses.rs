//! The constraints of one block, indexed by the entries that they use.

use std::cmp::Reverse;
use std::ops::Range;

use crate::linalg::Entry;

/// The entries that the constraint in one place has in one block.
pub(super) struct Piece<'a> {
    pub place: usize,
    pub entries: &'a [Entry],
}

/// An entry of a block's lower triangle that some constraint uses.
pub(super) struct Position {
    pub row: usize,
    pub column: usize,
    users: Range<usize>,
}

/// A constraint's place, and the weight that a position has in inner products with it.
pub(super) struct User {
    pub place: usize,
    pub weight: f64,
}

pub(super) struct Uses {
    /// Those that the later places use come first.
    pub positions: Vec<Position>,
    users: Vec<User>,
}

impl Uses {
    pub fn new(pieces: &[Piece]) -> Self {
        let of_piece = |&Piece { place, entries }| entries.iter().map(move |entry| (place, entry));
        let mut all: Vec<(usize, &Entry)> = pieces.iter().rev().flat_map(of_piece).collect();
        all.sort_by_key(|(_, entry)| entry.position());
        let (mut positions, mut end) = (Vec::new(), 0);
        for same in all.chunk_by(|a, b| a.1.position() == b.1.position()) {
            let (start, Entry { row, column, .. }) = (end, *same[0].1);
            end += same.len();
            positions.push(Position { row, column, users: start..end });
        }
        positions.sort_by_key(|position| Reverse(all[position.users.start].0));
        let user = |&(place, entry): &(usize, &Entry)| User {
            place,
            weight: entry.multiplicity() * entry.value,
        };
        Self { positions, users: all.iter().map(user).collect() }
    }

    /// The users of a position, from the last place back.
    #[inline]
    pub fn users(&self, position: &Position) -> &[User] {
        &self.users[position.users.clone()]
    }

    /// The number of a position's users in the places from `first` on.
    pub fn users_from(&self, position: &Position, first: usize) -> usize {
        self.users(position).partition_point(|user| user.place >= first)
    }

    /// The positions that the places from `first` on use.
    pub fn needed_from(&self, first: usize) -> &[Position] {
        let is_needed = |position: &Position| self.users(position)[0].place >= first;
        &self.positions[..self.positions.partition_point(is_needed)]
    }

    /// The number of entries of the whole block that the positions stand for.
    pub fn entry_count(&self) -> usize {
        self.positions.iter().map(|it| if it.row == it.column { 1 } else { 2 }).sum()
    }
}
