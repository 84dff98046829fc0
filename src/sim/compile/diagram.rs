//! Reduced ordered decision diagrams of functions from bits to 64-bit numbers.
//!
//! Equal functions are the same node. A Boolean function has the values 0 and 1.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// A function, as the number of its node.
pub(super) type Function = u32;
/// A variable, as its place in the order. The lowest is decided first.
pub(super) type Level = u32;

pub(super) const FALSE: Function = 0;
pub(super) const TRUE: Function = 1;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Constant(u64),
    /// The functions that remain if the variable is 0, and if it is 1.
    Decision(Level, [Function; 2]),
}

/// An operation on values. Sums and products wrap around.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Xor,
    Sum,
    Product,
}

pub(super) struct Diagrams {
    nodes: IndexSet<Node, FxBuildHasher>,
    /// The last variable that each node depends on, or 0.
    last_levels: Vec<Level>,
    results: FxHashMap<(Operation, Function, Function), Function>,
    most_results: usize,
}

impl Diagrams {
    /// Diagrams on which all operations fail, once they have combined so many pairs of nodes.
    pub fn new(most_results: usize) -> Self {
        let nodes = [0, 1].map(Node::Constant).into_iter().collect();
        Self { nodes, last_levels: vec![0; 2], results: FxHashMap::default(), most_results }
    }

    pub fn constant(&mut self, value: u64) -> Function {
        self.intern(Node::Constant(value), 0)
    }

    fn intern(&mut self, node: Node, last_level: Level) -> Function {
        let (number, is_new) = self.nodes.insert_full(node);
        self.last_levels.extend(is_new.then_some(last_level));
        number as Function
    }

    /// The last variable that a function depends on, or 0 if it is constant.
    pub fn last_level(&self, function: Function) -> Level {
        self.last_levels[function as usize]
    }

    pub fn variable(&mut self, level: Level) -> Function {
        self.decision(level, [FALSE, TRUE])
    }

    fn decision(&mut self, level: Level, [low, high]: [Function; 2]) -> Function {
        let last_level = level.max(self.last_level(low)).max(self.last_level(high));
        if low == high { low } else { self.intern(Node::Decision(level, [low, high]), last_level) }
    }

    pub fn apply(&mut self, operation: Operation, a: Function, b: Function) -> Option<Function> {
        let (a, b) = (a.min(b), a.max(b));
        match (operation, a) {
            (Operation::Product, FALSE) => return Some(FALSE),
            (Operation::Product, TRUE) | (_, FALSE) => return Some(b),
            (Operation::Xor, _) if a == b => return Some(FALSE),
            _ => {}
        }
        let nodes = [self.nodes[a as usize], self.nodes[b as usize]];
        let level = match nodes {
            [Node::Constant(x), Node::Constant(y)] => {
                return Some(self.constant(match operation {
                    Operation::Xor => x ^ y,
                    Operation::Sum => x.wrapping_add(y),
                    Operation::Product => x.wrapping_mul(y),
                }));
            }
            [Node::Decision(first, _), Node::Decision(second, _)] => first.min(second),
            [Node::Decision(level, _), _] | [_, Node::Decision(level, _)] => level,
        };
        if let Some(&known) = self.results.get(&(operation, a, b)) {
            return Some(known);
        }
        if self.results.len() >= self.most_results {
            return None;
        }
        let cofactors = |function, node| match node {
            Node::Decision(own, cofactors) if own == level => cofactors,
            _ => [function; 2],
        };
        let (of_a, of_b) = (cofactors(a, nodes[0]), cofactors(b, nodes[1]));
        let low = self.apply(operation, of_a[0], of_b[0])?;
        let high = self.apply(operation, of_a[1], of_b[1])?;
        let result = self.decision(level, [low, high]);
        self.results.insert((operation, a, b), result);
        Some(result)
    }

    /// The variables that a function depends on, in order.
    pub fn support(&self, function: Function) -> Vec<Level> {
        let (mut reached, mut levels) = (IndexSet::<_, FxBuildHasher>::default(), Vec::new());
        reached.insert(function);
        let mut visited = 0;
        while let Some(&next) = reached.get_index(visited) {
            if let Node::Decision(level, cofactors) = self.nodes[next as usize] {
                levels.push(level);
                reached.extend(cofactors);
            }
            visited += 1;
        }
        levels.sort_unstable();
        levels.dedup();
        levels
    }

    /// The value of a function where the variables have these values.
    pub fn value(&self, mut function: Function, variable: impl Fn(Level) -> bool) -> u64 {
        loop {
            match self.nodes[function as usize] {
                Node::Constant(value) => return value,
                Node::Decision(level, next) => function = next[usize::from(variable(level))],
            }
        }
    }
}
