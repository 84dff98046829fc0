//! Splits blocks that the data leave disconnected, gathers all scalars in one diagonal block,
//! and drops the parts that no constraint uses.

use rustc_hash::FxHashSet;

use super::{Applied, Transformation};
use crate::linalg::{Block, BlockMatrix, SparseMatrix};
use crate::sdp::selection::{Selection, connected_parts};
use crate::sdp::{Certificate, Point, Problem, Side};

struct Regrouping {
    kept: Selection,
    /// The entries of C on the dropped parts, where X = 0 and S = C.
    dropped_cost: SparseMatrix,
}

pub(super) fn run(problem: &mut Problem) -> Applied {
    let entries = problem.a.iter().flat_map(SparseMatrix::entries);
    let constrained: FxHashSet<_> = entries.map(|entry| (entry.block, entry.column)).collect();
    let (used, unused): (Vec<_>, Vec<_>) = connected_parts(problem)
        .into_iter()
        .partition(|part| part.iter().any(|index| constrained.contains(index)));
    let [kept, dropped] = [used, unused].map(|parts| Selection::new(&problem.structure, [parts]));

    let descent = descent_direction(&dropped.select(&problem.c).to_blocks(&dropped.to));
    let certificate = descent.and_then(|descent| {
        let ray = Point { x: dropped.embed_blocks(descent), ..Point::zeros(problem) };
        Certificate::new(problem, Side::Dual, &ray)
    });
    let dropped_cost = problem.c.entries().iter().filter(|entry| dropped.holds(entry));
    let dropped_cost = dropped_cost.copied().collect();
    *problem = kept.select_problem(problem);
    Applied {
        transformation: Box::new(Regrouping { kept, dropped_cost }),
        rays: Vec::from_iter(certificate),
    }
}

/// An X ⪰ 0 with cost•X < 0, if there is one.
fn descent_direction(cost: &BlockMatrix) -> Option<BlockMatrix> {
    let direction: BlockMatrix = cost.blocks.iter().map(Block::descent_direction).collect();
    (direction.trace() > 0.0).then_some(direction)
}

impl Transformation for Regrouping {
    fn restore(&self, point: Point, tau: f64) -> Point {
        let mut s = self.kept.embed_blocks(point.s);
        self.dropped_cost.add_to(tau, &mut s);
        Point { x: self.kept.embed_blocks(point.x), y: point.y, s }
    }

    fn reduce(&self, point: Point) -> Point {
        self.kept.select_point(point)
    }
}
