//! Applying many passes to one cached tile of the state before going on to the next.

use std::sync::{Mutex, PoisonError};

use pulp::Arch;

use super::buffer::Buffer;
use super::loops;
use super::pass::VectorPass;
use super::real::Real;
use super::walk::Tile;
use crate::cancellation::{Cancellation, Cancelled, Throttled};

/// A tile fills half of a level-2 cache of 1 MiB, and leaves room for tables.
pub(super) const TILE_BYTES: usize = 512 << 10;
/// A tile is made of consecutive pieces at least this long, which memory delivers at full speed.
const PIECE_BYTES: usize = 1 << 10;
/// Less work than this, in bytes visited, is not worth handing to another thread.
const SHARED_BYTES: usize = 8 << 20;

/// Passes whose targets all lie within the same tiles.
pub(super) struct TileSweep<T> {
    inside: usize,
    passes: Vec<VectorPass<T>>,
}

/// The state as vectors.
#[derive(Clone, Copy)]
pub(super) struct Geometry {
    pub arch: Arch,
    pub lanes: usize,
    pub vectors: usize,
}

impl<T: Real> TileSweep<T> {
    /// Groups passes greedily, moving one ahead of others only if it commutes with them. The plan
    /// does not depend on the number of threads, and so neither does the rounding.
    pub fn plan(mut passes: Vec<VectorPass<T>>, geometry: Geometry) -> Vec<Self> {
        let vector_bytes = geometry.lanes * size_of::<T>();
        let tile_bits = (TILE_BYTES / vector_bytes).ilog2();
        if geometry.vectors <= 2 << tile_bits {
            return vec![Self { inside: geometry.vectors - 1, passes }];
        }
        let mut sweeps = Vec::new();
        while !passes.is_empty() {
            let mut inside = PIECE_BYTES / vector_bytes - 1;
            let (mut skipped_writes, mut skipped_reads) = (0, 0);
            let joins = |pass: &mut VectorPass<T>| {
                let commutes =
                    (pass.writes | pass.reads) & skipped_writes | pass.writes & skipped_reads == 0;
                let joins = commutes && (inside | pass.target).count_ones() <= tile_bits;
                if joins {
                    inside |= pass.target;
                } else {
                    skipped_writes |= pass.writes;
                    skipped_reads |= pass.reads;
                }
                joins
            };
            let passes: Vec<_> = passes.extract_if(.., joins).collect();
            // A control that stays outside lets whole tiles be skipped.
            let mut outside = passes.iter().fold(!inside, |shared, pass| shared & pass.controls);
            while inside.count_ones() < tile_bits {
                if inside | outside == geometry.vectors - 1 {
                    outside = 0;
                }
                let taken = inside | outside;
                inside |= (taken + 1) & !taken;
            }
            sweeps.push(Self { inside, passes });
        }
        sweeps
    }

    /// Applies the passes to the `state`, and returns the bits that are live afterwards.
    pub fn run(
        &self,
        geometry: Geometry,
        live: usize,
        state: &mut [T],
        spare: &Spare<T>,
        cancellation: &mut Throttled,
    ) -> Result<usize, Cancelled> {
        cancellation.spend(self.passes.len() * geometry.vectors)?;
        let live_after = self.passes.iter().fold(live, |live, pass| live | pass.target);
        if self.inside == geometry.vectors - 1 {
            let tile = Tile { inside: self.inside, base: 0, live };
            loops::apply(geometry.arch, &self.passes, tile, state);
        } else {
            let visited = (geometry.lanes * size_of::<T>()) << live_after.count_ones();
            let is_shared = visited * self.passes.len() >= SHARED_BYTES;
            let cancellation = cancellation.cancellation;
            SweepRun { sweep: self, geometry, live, live_after, is_shared, spare, cancellation }
                .split(vec![(0, state)], 0)?;
        }
        Ok(live_after)
    }
}

/// Tile-sized buffers that no thread is using.
pub(super) type Spare<T> = Mutex<Vec<Buffer<T>>>;

/// A consecutive part of the state, with the bits of its index that are inside the tile.
type StateSlice<'a, T> = (usize, &'a mut [T]);

struct SweepRun<'a, T> {
    sweep: &'a TileSweep<T>,
    geometry: Geometry,
    live: usize,
    live_after: usize,
    is_shared: bool,
    spare: &'a Spare<T>,
    cancellation: Cancellation<'a>,
}

impl<T: Real> SweepRun<'_, T> {
    /// Halves the pieces, highest bit first, until those that remain make up one tile.
    fn split(&self, pieces: Vec<StateSlice<T>>, base: usize) -> Result<(), Cancelled> {
        let (inside, piece_len) = (self.sweep.inside, pieces[0].1.len());
        let vectors = piece_len / self.geometry.lanes;
        if inside & (vectors - 1) == vectors - 1 {
            return self.cancellation.check().map(|()| self.tile(pieces, base));
        }
        let bit = vectors / 2;
        let halves = pieces.into_iter().map(|(index, piece)| {
            let (low, high) = piece.split_at_mut(piece_len / 2);
            ((index, low), (index | bit & inside, high))
        });
        if bit & inside != 0 {
            return self.split(halves.flat_map(<[_; 2]>::from).collect(), base);
        }
        let (lows, highs) = halves.unzip();
        if bit & self.live == 0 {
            self.split(lows, base)
        } else if self.is_shared {
            let (low, high) =
                rayon::join(|| self.split(lows, base), || self.split(highs, base | bit));
            low.and(high)
        } else {
            self.split(lows, base)?;
            self.split(highs, base | bit)
        }
    }

    fn tile(&self, mut pieces: Vec<StateSlice<T>>, base: usize) {
        let tile = Tile { inside: self.sweep.inside, base, live: self.live };
        if !self.sweep.passes.iter().any(|pass| tile.is_reached_by(pass)) {
            return;
        }
        let apply = |numbers: &mut [T]| {
            loops::apply(self.geometry.arch, &self.sweep.passes, tile, numbers);
        };
        if let [(_, whole)] = &mut pieces[..] {
            return apply(whole);
        }
        // Pieces that lie a power of two apart would compete for the same cache sets.
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let taken = spare().pop();
        let mut buffer = taken.unwrap_or_else(|| Buffer::small(TILE_BYTES / size_of::<T>()));
        let piece_len = pieces[0].1.len();
        for (copy, (index, piece)) in buffer.chunks_exact_mut(piece_len).zip(&pieces) {
            if index & !self.live == 0 {
                copy.copy_from_slice(piece)
            } else {
                copy.fill(T::zeroed())
            }
        }
        apply(&mut buffer);
        for (copy, (index, piece)) in buffer.chunks_exact(piece_len).zip(pieces) {
            if index & !self.live_after == 0 {
                piece.copy_from_slice(copy);
            }
        }
        spare().push(buffer);
    }
}
