//! A call graph as Graphviz source, and as SVG.
//!
//! The picture gives each routine a row, callers first. From a routine's dot a line runs along a
//! lane of its own, and branches off to the dot of each routine that it calls.

use std::ops::RangeInclusive;

use petgraph::Direction::{Incoming, Outgoing};
use petgraph::dot::Dot;
use petgraph::graph::NodeIndex;
use petgraph::visit::DfsPostOrder;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::plot::{COLOURS, FONT, INK, picture};
use super::printable;
use crate::report::{Cell, Graph};

const ROW_HEIGHT: i32 = 22;
const LANE_WIDTH: i32 = 13;
const CHARACTER_WIDTH: i32 = 8;
const MARGIN: i32 = 12;

pub(super) fn dot(Graph(graph): &Graph) -> String {
    let labelled = graph.map(|_, name| printable(name), |_, calls| Cell::from(calls));
    let source =
        Dot::with_attr_getters(&labelled, &[], &|_, _| String::new(), &|_, _| "shape = box".into());
    source.to_string()
}

pub(super) fn svg(calls: &Graph) -> String {
    let Graph(graph) = calls;
    let order = callers_first(calls);
    let mut rows = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(node, row)| rows[node.index()] = row);
    let (lanes, spans) = assign_lanes(calls, &order, &rows);

    let x = |lane: usize| MARGIN + LANE_WIDTH * lane as i32;
    let y = |row: i32| MARGIN + ROW_HEIGHT * row;
    let place = |node: NodeIndex| (x(lanes[node.index()]), y(rows[node.index()]));
    let colour = |node: NodeIndex| COLOURS[lanes[node.index()] % COLOURS.len()];
    let names_at = x(lanes.iter().max().map_or(0, |lane| lane + 1));
    let longest = graph.node_weights().map(|name| name.chars().count()).max().unwrap_or(0);
    let size = (names_at + CHARACTER_WIDTH * longest as i32 + MARGIN, y(order.len() as i32));
    picture((size.0 as u32, size.1 as u32), |canvas| {
        for &caller in &order {
            let ((left, top), span) = (place(caller), &spans[caller.index()]);
            canvas.draw(&PathElement::new([(left, top), (names_at - 4, top)], INK.mix(0.12)))?;
            let lane = [(left, y(*span.start())), (left, y(*span.end()))];
            canvas.draw(&PathElement::new(lane, colour(caller).stroke_width(2)))?;
        }
        for &caller in &order {
            for callee in graph.neighbors(caller) {
                let branch = (place(caller).0, place(callee).1);
                canvas.draw(&PathElement::new([branch, place(callee)], colour(caller)))?;
                canvas.draw(&Circle::new(branch, 2, INK.filled()))?;
            }
        }
        for &node in &order {
            canvas.draw(&Circle::new(place(node), 5, colour(node).filled()))?;
            let font = (FONT, 17).into_font().color(&INK).pos(Pos::new(HPos::Left, VPos::Center));
            canvas.draw(&Text::new(printable(&graph[node]), (names_at, place(node).1), font))?;
        }
        Ok(())
    })
}

/// A topological order, as far as cycles among families allow.
fn callers_first(Graph(graph): &Graph) -> Vec<NodeIndex> {
    let (mut search, mut order) = (DfsPostOrder::empty(graph), Vec::new());
    let roots: Vec<_> = graph.externals(Incoming).collect();
    for start in roots.into_iter().rev().chain(graph.node_indices()) {
        search.move_to(start);
        order.extend(std::iter::from_fn(|| search.next(graph)));
    }
    order.reverse();
    order
}

/// For each node, the first lane right of its callers' that is free over the rows that it spans.
fn assign_lanes(
    Graph(graph): &Graph,
    order: &[NodeIndex],
    rows: &[i32],
) -> (Vec<usize>, Vec<RangeInclusive<i32>>) {
    let span = |node: NodeIndex| {
        let reached =
            || graph.neighbors_directed(node, Outgoing).map(|callee| rows[callee.index()]);
        reached().fold(rows[node.index()], i32::min)..=reached().fold(rows[node.index()], i32::max)
    };
    let spans: Vec<_> = graph.node_indices().map(span).collect();
    let mut lanes = vec![0; order.len()];
    for (placed, &node) in order.iter().enumerate() {
        let own = &spans[node.index()];
        let is_in_the_way = |other: &NodeIndex, lane| {
            let span = &spans[other.index()];
            lanes[other.index()] == lane && span.start() <= own.end() && own.start() <= span.end()
        };
        let callers = order[..placed].iter().filter(|&&other| graph.contains_edge(other, node));
        let mut lane = callers.map(|caller| lanes[caller.index()] + 1).max().unwrap_or(0);
        while order[..placed].iter().any(|other| is_in_the_way(other, lane)) {
            lane += 1;
        }
        lanes[node.index()] = lane;
    }
    (lanes, spans)
}
