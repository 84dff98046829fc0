//! What one block adds to one panel of the Schur complement.

use super::uses::{Piece, Position, Uses};
use crate::linalg::{Block, BlockMatrix, BlockShape, Entry, dense, vectorised};

/// The columns of a panel, which fill a register of 512 bits.
pub(super) const LANES: usize = 8;
pub(super) type Lanes = [f64; LANES];

/// A piece of a higher rank than this has its image formed whole.
const HIGHEST_RANK: usize = 32;
/// So has one that fills more than this share of its block, unless the block is tiny.
const MOST_DENSITY: f64 = 0.25;
const LARGEST_TINY_ORDER: usize = 8;

type SparseVector = Vec<(usize, f64)>;

/// The matrices P and Q, and what forms the symmetric part of P·A·Q whole in one block.
pub(super) struct Operands<'a> {
    pub left: &'a BlockMatrix,
    pub right: &'a BlockMatrix,
    pub image: &'a (dyn Fn(usize, &Block) -> Block + Sync),
}

pub(super) struct Tile {
    pub block: usize,
    images: Images,
}

enum Images {
    /// In a separable block an image has entries only where its piece has. These are the indices of
    /// the positions that the pieces use, with their values there.
    Scalars(Vec<(usize, Lanes)>),
    Matrices {
        /// A lane whose piece is Σ uvᵀ has the image Σ (Pu)(Qv)ᵀ, of which single entries are cheap.
        terms: Vec<(usize, Vec<[SparseVector; 2]>)>,
        /// The other lanes, with their pieces.
        whole: Vec<(usize, Vec<Entry>)>,
    },
}

/// Buffers that serve one tile after another.
#[derive(Default)]
pub(super) struct Workspace {
    /// For each row of the block, its entry of Pu and of Qv for each term.
    factors: Vec<[Lanes; 2]>,
    column: Vec<f64>,
    /// The images at each position that is needed.
    sampled: Vec<Lanes>,
}

impl Tile {
    /// The tile of these pieces, which share a panel, and the operations that it takes.
    pub fn new(block: usize, shape: BlockShape, pieces: &[Piece], uses: &Uses) -> (Self, f64) {
        let (first, order) = (pieces[0].place, shape.order());
        let needed = uses.needed_from(first);
        if shape.is_separable() {
            let (mut scalars, mut flops) = (Vec::new(), 0.0);
            for (index, position) in needed.iter().enumerate() {
                let users = &uses.users(position)[..uses.users_from(position, first)];
                let mut values = [0.0; LANES];
                for user in users.iter().rev().take_while(|it| it.place / LANES == first / LANES) {
                    values[user.place % LANES] = user.weight;
                    flops += 2.0 * (1 + users.len()) as f64;
                }
                scalars.extend((values != [0.0; LANES]).then_some((index, values)));
            }
            return (Self { block, images: Images::Scalars(scalars) }, flops);
        }

        let users: usize = needed.iter().map(|position| uses.users_from(position, first)).sum();
        let (mut terms, mut whole, mut flops) = (Vec::new(), Vec::new(), 0.0);
        for &Piece { place, entries } in pieces {
            let is_dense = order > LARGEST_TINY_ORDER
                && entries.len() as f64 > MOST_DENSITY * shape.svec_len() as f64;
            let low_rank =
                (shape.cell_order() == order && !is_dense).then(|| outer_products(entries));
            if let Some(products) = low_rank.filter(|products| products.len() <= HIGHEST_RANK) {
                flops += 4.0 * (2 * entries.len() * order + products.len() * needed.len()) as f64;
                terms.push((place % LANES, products));
            } else {
                flops +=
                    shape.product_flops() as f64 + dense::product_flops(shape, 2 * entries.len());
                whole.push((place % LANES, entries.to_vec()));
            }
            flops += 2.0 * users as f64;
        }
        (Self { block, images: Images::Matrices { terms, whole } }, flops)
    }

    /// Adds to the `rows` of the panel, from the place `first` of its first column on.
    pub fn add_to(
        &self,
        rows: &mut [Lanes],
        first: usize,
        uses: &Uses,
        operands: &Operands,
        workspace: &mut Workspace,
    ) {
        let [left, right] = [operands.left, operands.right].map(|it| &it.blocks[self.block]);
        vectorised(
            #[inline(always)]
            || match &self.images {
                Images::Scalars(scalars) => {
                    let (left, right) = (left.values(), right.values());
                    for (index, values) in scalars {
                        let position = &uses.positions[*index];
                        let scale = left[position.row] * right[position.row];
                        let mut values = *values;
                        values.iter_mut().for_each(|value| *value *= scale);
                        spread(&values, position, uses, first, rows);
                    }
                }
                Images::Matrices { terms, whole } => {
                    let needed = uses.needed_from(first);
                    workspace.sample(terms, [left, right], needed);
                    for (lane, entries) in whole {
                        let piece = Block::from_entries(left.shape(), entries);
                        let image = (operands.image)(self.block, &piece);
                        for (values, position) in workspace.sampled.iter_mut().zip(needed) {
                            values[*lane] = image.get(position.row, position.column);
                        }
                    }
                    for (values, position) in workspace.sampled.iter().zip(needed) {
                        spread(values, position, uses, first, rows);
                    }
                }
            },
        );
    }
}

/// Adds the images' `values` at one position to the row of each constraint that uses it.
#[inline(always)]
fn spread(values: &Lanes, position: &Position, uses: &Uses, first: usize, rows: &mut [Lanes]) {
    let values = *values;
    for user in uses.users(position) {
        if user.place < first {
            break;
        }
        let row = &mut rows[user.place];
        for lane in 0..LANES {
            row[lane] += user.weight * values[lane];
        }
    }
}

impl Workspace {
    /// Fills `sampled` with the symmetric part of each lane's Σ (Pu)(Qv)ᵀ at the `needed` positions.
    #[inline(always)]
    fn sample(
        &mut self,
        terms: &[(usize, Vec<[SparseVector; 2]>)],
        operands: [&Block; 2],
        needed: &[Position],
    ) {
        let order = operands[0].shape().order();
        let rank = terms.iter().map(|(_, products)| products.len()).max().unwrap_or(0);
        self.factors.clear();
        self.factors.resize(order * rank, [[0.0; LANES]; 2]);
        self.column.resize(order, 0.0);
        for (lane, products) in terms {
            for (term, vectors) in products.iter().enumerate() {
                for (side, vector) in vectors.iter().enumerate() {
                    self.column.fill(0.0);
                    for &(index, value) in vector {
                        let column = &operands[side].values()[index * order..][..order];
                        self.column.iter_mut().zip(column).for_each(|(sum, it)| *sum += value * it);
                    }
                    for (row, &value) in self.column.iter().enumerate() {
                        self.factors[row * rank + term][side][*lane] = value;
                    }
                }
            }
        }
        self.sampled.resize(needed.len(), [0.0; LANES]);
        for (values, position) in self.sampled.iter_mut().zip(needed) {
            let of_row = &self.factors[position.row * rank..][..rank];
            let of_column = &self.factors[position.column * rank..][..rank];
            let mut sum = [0.0; LANES];
            for ([p, q], [r, s]) in of_row.iter().zip(of_column) {
                for lane in 0..LANES {
                    sum[lane] += p[lane] * s[lane] + r[lane] * q[lane];
                }
            }
            for lane in 0..LANES {
                values[lane] = 0.5 * sum[lane];
            }
        }
    }
}

/// Writes a symmetric matrix as a short sum of products uvᵀ. Each entry goes to the busier of its
/// row and its column, which makes two products of a whole row and its mirror image.
fn outer_products(entries: &[Entry]) -> Vec<[SparseVector; 2]> {
    let mut ends: Vec<_> = entries.iter().flat_map(|entry| [entry.row, entry.column]).collect();
    ends.sort_unstable();
    let degree =
        |at| ends.partition_point(|&end| end <= at) - ends.partition_point(|&end| end < at);
    let oriented = |&Entry { row, column, value, .. }: &Entry| {
        if degree(row) > degree(column) { (row, (column, value)) } else { (column, (row, value)) }
    };
    let mut by_hub: Vec<_> = entries.iter().map(oriented).collect();
    by_hub.sort_by_key(|&(hub, _)| hub);
    let mut products = Vec::new();
    for same in by_hub.chunk_by(|a, b| a.0 == b.0) {
        let (hub, row) = (same[0].0, same.iter().map(|&(_, entry)| entry));
        let mirrored: SparseVector = row.clone().filter(|&(index, _)| index != hub).collect();
        products.push([vec![(hub, 1.0)], row.collect()]);
        products.extend((!mirrored.is_empty()).then(|| [mirrored, vec![(hub, 1.0)]]));
    }
    products
}
