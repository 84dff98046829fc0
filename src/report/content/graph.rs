//! Which routines call which.

use std::collections::BTreeMap;

use petgraph::graph::DiGraph;

use crate::cost::{Breakdown, Count};

/// One node for each family of routines. An edge has the number of calls.
#[derive(Debug, Clone)]
pub(crate) struct Graph(pub(in crate::report) DiGraph<String, Count>);

impl Graph {
    pub fn of(roots: &[Breakdown]) -> Self {
        let (mut graph, mut nodes) = (DiGraph::<String, Count>::new(), BTreeMap::new());
        let mut pending: Vec<_> = roots.iter().rev().map(|root| (None, root)).collect();
        while let Some((caller, routine)) = pending.pop() {
            let name = &routine.name;
            let node = *nodes.entry(name).or_insert_with(|| graph.add_node(name.clone()));
            if let Some(caller) = caller {
                let edge = graph.find_edge(caller, node);
                let edge = edge.unwrap_or_else(|| graph.add_edge(caller, node, Count::ZERO));
                graph[edge] += &routine.calls;
            }
            pending.extend(routine.children.iter().rev().map(|child| (Some(node), child)));
        }
        Self(graph)
    }
}
