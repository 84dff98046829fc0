//! The Schur complement, with entries Aᵢ•(P·Aⱼ·Q), formed from the constraints' non-zero entries.
//!
//! P and Q are X and S⁻¹ for the HKM direction, and both are W for NT. The constraints are put in
//! order, the densest first, so that each needs its image P·Aⱼ·Q only at the entries of the sparser
//! ones (Fujisawa, Kojima and Nakata, 1997). A *panel* of columns is formed at once, one in each
//! lane of a vector register, and threads share the panels.

mod pattern;
#[cfg(test)]
mod tests;
mod tile;
mod uses;

use std::cmp::Reverse;
use std::ops::Range;

use self::tile::{LANES, Lanes, Operands, Tile, Workspace};
use self::uses::{Piece, Uses};
use crate::linalg::{Block, BlockMatrix, Cholesky, Pattern, Vector, parallel};
use crate::sdp::Problem;

/// The panels are dealt into this many runs, each of which sets up its own workspace.
const RUNS: usize = 16;

/// All that depends only on where a problem's constraints have entries, and on their values.
pub(super) struct Schur {
    /// The constraint that has each *place*, which is a row and a column of the matrix.
    constraints: Vec<usize>,
    /// For each block, the constraints that use each of its entries.
    uses: Vec<Uses>,
    panels: Vec<Vec<Tile>>,
    pattern: Pattern,
    assembly_flops: f64,
}

/// A factorised Schur complement.
pub(super) struct Factorised<'a> {
    constraints: &'a [usize],
    cholesky: Cholesky<'a>,
    diagonal: Vec<f64>,
}

/// The memory of an earlier factor of the same [`Schur`], or none. Fresh memory would be cleared by
/// one thread, while the others wait.
#[derive(Debug, Default)]
pub(super) struct Spare(Option<Vec<f64>>);

/// A copy is made for a checkpoint, which has no use for the memory.
impl Clone for Spare {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Schur {
    pub fn new(problem: &Problem) -> Self {
        let shapes = problem.structure.shapes();
        let mut constraints: Vec<_> = (0..problem.constraint_count()).collect();
        constraints.sort_by_key(|&constraint| Reverse(problem.a[constraint].entries().len()));
        let mut pieces: Vec<Vec<Piece>> = shapes.iter().map(|_| Vec::new()).collect();
        for (place, &constraint) in constraints.iter().enumerate() {
            for entries in problem.a[constraint].pieces() {
                pieces[entries[0].block].push(Piece { place, entries });
            }
        }
        let uses: Vec<_> = pieces.iter().map(|pieces| Uses::new(pieces)).collect();
        let pattern = pattern::of(constraints.len(), shapes, &pieces, &uses);

        let mut panels: Vec<_> = constraints.chunks(LANES).map(|_| Vec::new()).collect();
        let mut assembly_flops = 0.0;
        for (block, pieces) in pieces.iter().enumerate() {
            for pieces in pieces.chunk_by(|a, b| a.place / LANES == b.place / LANES) {
                let (tile, flops) = Tile::new(block, shapes[block], pieces, &uses[block]);
                panels[pieces[0].place / LANES].push(tile);
                assembly_flops += flops;
            }
        }
        Self { constraints, uses, panels, pattern, assembly_flops }
    }

    /// The operations of [`Self::factorise`].
    pub fn factorisation_flops(&self) -> f64 {
        self.assembly_flops + self.pattern.flops().0
    }

    /// The operations of [`Factorised::solve`].
    pub fn solve_flops(&self) -> f64 {
        self.pattern.flops().1
    }

    /// The number of entries in a block, on both sides of the diagonal, that any constraint uses.
    pub fn used_entries(&self, block: usize) -> usize {
        self.uses[block].entry_count()
    }

    /// Forms the matrix, enlarges its diagonal by the share `shift`, and factorises it if it is
    /// then positive definite. `image(block, a)` must give the symmetric part of P·a·Q in that block,
    /// and is asked for the constraints that are dense there.
    pub fn factorise(
        &self,
        [left, right]: [&BlockMatrix; 2],
        image: &(dyn Fn(usize, &Block) -> Block + Sync),
        shift: f64,
        spare: Spare,
    ) -> Option<Factorised<'_>> {
        let mut entries =
            spare.0.unwrap_or_else(|| vec![0.0; self.pattern.start(self.constraints.len())]);
        self.assemble(&Operands { left, right, image }, &mut entries);
        let enlarge = |place| {
            let entry = &mut entries[self.pattern.diagonal(place)];
            // Only rounding can make it negative.
            *entry = entry.abs() * (1.0 + shift);
            *entry
        };
        let diagonal = (0..self.constraints.len()).map(enlarge).collect();
        let cholesky = self.pattern.factorise(entries)?;
        Some(Factorised { constraints: &self.constraints, cholesky, diagonal })
    }

    /// Writes the matrix over its stored `entries`.
    fn assemble(&self, operands: &Operands, entries: &mut [f64]) {
        let order = self.constraints.len();
        // The first panels cost the most, so each run takes its share of them.
        let mut runs: Vec<Vec<_>> = self.panels.iter().take(RUNS).map(|_| Vec::new()).collect();
        let mut rest = entries;
        for (panel, tiles) in self.panels.iter().enumerate() {
            let places = panel * LANES..order.min((panel + 1) * LANES);
            let length = self.pattern.start(places.end) - self.pattern.start(places.start);
            let stored = rest.split_off_mut(..length).expect("the panels tile the matrix");
            runs[panel % RUNS].push((places, tiles, stored));
        }
        parallel::for_each(&mut runs, self.assembly_flops, &|_, run| {
            let (mut rows, mut workspace) = (vec![[0.0; LANES]; order], Workspace::default());
            for (places, tiles, stored) in run {
                for tile in tiles.iter() {
                    let uses = &self.uses[tile.block];
                    tile.add_to(&mut rows, places.start, uses, operands, &mut workspace);
                }
                self.store(&mut rows, places.clone(), stored);
            }
        });
    }

    /// Moves a panel's `rows` into the entries that are `stored` for its columns, and leaves zeros.
    fn store(&self, rows: &mut [Lanes], places: Range<usize>, stored: &mut [f64]) {
        let offset = self.pattern.start(places.start);
        for (lane, place) in places.clone().enumerate() {
            let column = &mut stored[self.pattern.diagonal(place) - offset..];
            match self.pattern.rows(place) {
                Some(at) => column.iter_mut().zip(at).for_each(|(it, &row)| *it = rows[row][lane]),
                None => column.iter_mut().zip(&rows[place..]).for_each(|(it, row)| *it = row[lane]),
            }
        }
        if self.pattern.rows(places.start).is_some() {
            let used = places.flat_map(|place| self.pattern.rows(place)).flatten();
            used.for_each(|&row| rows[row] = [0.0; LANES]);
        } else {
            rows[places.start..].fill([0.0; LANES]);
        }
    }
}

impl Factorised<'_> {
    /// Returns the solution for this right side. Both are in the problem's order of constraints.
    pub fn solve(&self, side: &Vector) -> Vector {
        self.unplaced(self.cholesky.solve(side.select_rows(self.constraints)))
    }

    /// Like [`Self::solve`], for a caller that has a thread standing by.
    pub fn solve_shared(&self, side: &Vector) -> Vector {
        self.unplaced(self.cholesky.solve_shared(side.select_rows(self.constraints)))
    }

    fn unplaced(&self, placed: Vector) -> Vector {
        let mut solution = Vector::zeros(placed.len());
        self.constraints.iter().zip(&placed).for_each(|(&at, &value)| solution[at] = value);
        solution
    }

    pub fn into_spare(self) -> Spare {
        Spare(self.cholesky.into_entries())
    }

    /// The least share of a diagonal entry that elimination has left of it.
    pub fn least_pivot(&self) -> f64 {
        let pivots = self.cholesky.pivots().into_iter().zip(&self.diagonal);
        pivots.map(|(root, entry)| root * root / entry).fold(1.0, f64::min)
    }
}
