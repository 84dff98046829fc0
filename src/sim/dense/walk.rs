//! The order in which a pass visits the vectors of a tile.

use super::pass::VectorPass;

/// A part of the state. The masks are over the index of a vector in the whole state.
#[derive(Clone, Copy)]
pub(super) struct Tile {
    /// The bits that vary within the tile.
    pub inside: usize,
    /// The values of the other bits.
    pub base: usize,
    /// Every vector with a bit set outside these is still zero.
    pub live: usize,
}

impl Tile {
    /// Whether the pass's controls hold anywhere in the tile.
    #[inline(always)]
    pub fn is_reached_by<T>(self, pass: &VectorPass<T>) -> bool {
        (self.base ^ pass.control_values) & pass.controls & !self.inside == 0
    }
}

/// A tile has fewer than 2 to this power vectors.
const MAX_BITS: usize = 32;

/// Counts through the bits that are neither target nor control. When the counter carries up to bit
/// k, the index and the entry each change by one exclusive or, which depends on k alone.
pub(super) struct TileWalk {
    pub count: usize,
    pub index: usize,
    pub entry: usize,
    /// The distance to the partner across the target.
    pub partner: usize,
    pub has_one_entry: bool,
    carries: [[u32; 2]; MAX_BITS],
}

impl TileWalk {
    /// The walk of a pass, or `None` if its controls rule out the whole tile. A complex pass
    /// indexes pairs of vectors.
    #[inline(always)]
    pub fn new<T>(pass: &VectorPass<T>, tile: Tile) -> Option<Self> {
        if !tile.is_reached_by(pass) {
            return None;
        }
        let mut weights = [0u32; usize::BITS as usize];
        let mut entry = 0;
        for (weight, &bit) in pass.selects.iter().enumerate() {
            weights[usize::from(bit)] = 1 << weight;
            entry |= (tile.base >> bit & 1) << weight;
        }
        let carries = [[0; 2]; MAX_BITS];
        let mut walk = Self { count: 1, index: 0, entry, partner: 0, has_one_entry: true, carries };
        let (mut rest, mut local) = (tile.inside & !usize::from(pass.is_complex), 1);
        let mut carry = [0; 2];
        while rest != 0 {
            let bit = rest & rest.wrapping_neg();
            if bit == pass.target {
                walk.partner = local;
            } else if bit & pass.control_values != 0 {
                walk.index |= local;
            } else if bit & tile.live & !pass.controls != 0 {
                carry =
                    [carry[0] | local as u32, carry[1] | weights[bit.trailing_zeros() as usize]];
                walk.carries[walk.count.trailing_zeros() as usize] = carry;
                walk.count <<= 1;
            }
            (rest, local) = (rest ^ bit, local << 1);
        }
        walk.has_one_entry = carry[1] == 0;
        Some(walk)
    }

    /// How the index and the entry change after the visit with this number.
    #[inline(always)]
    pub fn carry(&self, visit: usize) -> (usize, usize) {
        let [index, entry] = self.carries[visit.trailing_ones() as usize % MAX_BITS];
        (index as usize, entry as usize)
    }
}
