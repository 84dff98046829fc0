//! What the pattern of the vectors' entries tells about their span.

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;

use super::{Entries, LARGEST_CONDITION, norm};

/// A vector that has one entry, once the coordinates of earlier pivots are left out.
#[derive(Debug)]
pub(super) struct Pivot {
    pub vector: usize,
    pub coordinate: usize,
    pub value: f64,
}

/// Returns the entries in order, with no zero and no coordinate twice, unless none is left or one
/// is not finite.
pub(super) fn tidied(mut entries: Entries) -> Option<Entries> {
    entries.sort_by_key(|&(at, _)| at);
    entries.dedup_by(|later, first| {
        let is_repeated = later.0 == first.0;
        if is_repeated {
            first.1 += later.1;
        }
        is_repeated
    });
    entries.retain(|&(_, value)| value != 0.0);
    (!entries.is_empty() && entries.iter().all(|(_, value)| value.is_finite())).then_some(entries)
}

/// Takes the coordinates that lie in the span out of `vectors`, which leaves the pivots empty.
/// Returns the pivots and each vector's other lost entries, unless a vector proves dependent.
pub(super) fn peel(
    dimension: usize,
    vectors: &mut [Entries],
) -> Option<(Vec<Pivot>, Vec<Entries>)> {
    let mut remaining: Vec<_> = vectors.iter().map(Vec::len).collect();
    let mut singles: Vec<_> = (0..vectors.len()).filter(|&index| remaining[index] == 1).collect();
    if singles.is_empty() {
        return Some((Vec::new(), vec![Vec::new(); vectors.len()]));
    }
    let mut users = vec![Vec::new(); dimension];
    for (index, entries) in vectors.iter().enumerate() {
        entries.iter().for_each(|&(at, _)| users[at].push(index));
    }
    let (mut pivots, mut owners) = (Vec::new(), vec![None; dimension]);
    while let Some(vector) = singles.pop() {
        let &(coordinate, value) = vectors[vector].iter().find(|(at, _)| owners[*at].is_none())?;
        owners[coordinate] = Some(vector);
        pivots.push(Pivot { vector, coordinate, value });
        for &user in &users[coordinate] {
            remaining[user] -= 1;
            if remaining[user] == 1 {
                singles.push(user);
            }
        }
    }
    let separate = |(index, entries): (usize, &mut Entries)| {
        let whole = norm(entries);
        let is_coupling = |entry: &mut (usize, f64)| owners[entry.0].is_some_and(|by| by != index);
        let coupling: Entries = entries.extract_if(.., is_coupling).collect();
        let is_independent = norm(entries) > whole / LARGEST_CONDITION;
        entries.retain(|&(at, _)| owners[at].is_none());
        is_independent.then_some(coupling)
    };
    Some((pivots, vectors.iter_mut().enumerate().map(separate).collect::<Option<_>>()?))
}

/// Groups the vectors that have entries so that the groups' supports are disjoint. Returns the
/// vectors and the support of each group.
pub(super) fn connected(dimension: usize, vectors: &[Entries]) -> Vec<(Vec<usize>, Vec<usize>)> {
    let mut sets = UnionFind::<usize>::new(vectors.len());
    let mut first_users = vec![None; dimension];
    for (index, entries) in vectors.iter().enumerate() {
        for &(at, _) in entries {
            sets.union(*first_users[at].get_or_insert(index), index);
        }
    }
    let mut groups = IndexMap::<usize, (Vec<_>, Vec<_>)>::new();
    for index in (0..vectors.len()).filter(|&index| !vectors[index].is_empty()) {
        groups.entry(sets.find_mut(index)).or_default().0.push(index);
    }
    for (at, user) in first_users.into_iter().enumerate() {
        if let Some(user) = user {
            groups[&sets.find_mut(user)].1.push(at);
        }
    }
    groups.into_values().collect()
}
