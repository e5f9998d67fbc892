//! An order of the columns of `A` that keeps the factor of `AᵀA` sparse: approximate minimum degree (Amestoy, Davis
//! and Duff, 1996).
//!
//! The columns of a row are a **clique**. Eliminating a column merges its cliques into one, so the graph never grows.
//! Columns that come to have the same cliques are merged too, and are eliminated together.

use alloc::vec::Vec;
use core::ops::Range;

use super::buckets::Buckets;
use super::{Sparse, scatter};

#[derive(Clone, Debug, Default)]
struct Node {
    /// Its cliques, in `lists`.
    cliques: Range<u32>,
    /// How many columns it stands for; 0 once it is eliminated or merged.
    weight: u32,
    degree: u32,
    /// The last clique that it was put in.
    seen: u32,
    /// The next and the last of the columns that it stands for.
    next: Option<u32>,
    last: u32,
}

#[derive(Clone, Debug, Default)]
struct Clique {
    /// Its nodes, in `members`. Some may be gone.
    nodes: Range<u32>,
    /// The weight of its nodes, and of those outside the clique that it was last compared with. The first is 0 once
    /// another has absorbed it.
    weight: u32,
    outside: u32,
    seen: u32,
}

#[derive(Clone, Debug, Default)]
pub struct MinimumDegree {
    nodes: Vec<Node>,
    cliques: Vec<Clique>,
    lists: Vec<u32>,
    members: Vec<u32>,
    by_degree: Buckets,
    /// A hash of the cliques of each node of the newest clique.
    hashes: Vec<(u32, u32)>,
}

fn span(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl MinimumDegree {
    /// Fills `order` with the `size` columns of `rows`.
    pub fn order(&mut self, rows: &Sparse, size: usize, order: &mut Vec<u32>) {
        order.clear();
        self.load(rows, size, order);
        let hubs = order.len();
        while let Some((degree, id)) = self.by_degree.pop() {
            let node = &self.nodes[id as usize];
            if node.weight > 0 && node.degree as usize == degree {
                order.extend(core::iter::successors(Some(id), |&column| self.nodes[column as usize].next));
                self.eliminate(id, (size - order.len()) as u32);
            }
        }
        order.rotate_left(hubs);
    }

    /// Makes the graph without the hubs, which go last: updating their degrees would take quadratic time.
    fn load(&mut self, rows: &Sparse, size: usize, hubs: &mut Vec<u32>) {
        let joining = || rows.rows().filter(|row| row.len() > 1);
        self.nodes.clear();
        self.nodes.extend((0..size as u32).map(|last| Node {
            weight: 1,
            last,
            seen: u32::MAX,
            ..Node::default()
        }));
        joining().flatten().for_each(|term| self.nodes[term.0 as usize].cliques.end += 1);
        let mut total = 0;
        for (node, id) in self.nodes.iter_mut().zip(0..) {
            let count = core::mem::replace(&mut node.cliques, total..total).end;
            if count as usize > 16 + 8 * size.isqrt() {
                node.weight = 0;
                hubs.push(id);
            }
            total += count * node.weight;
        }
        self.lists.resize(total as usize, 0);
        self.cliques.clear();
        self.cliques.reserve(rows.len() + size);
        self.members.clear();
        self.members.reserve(2 * total as usize);
        for row in joining() {
            let start = self.members.len() as u32;
            self.members
                .extend(row.iter().map(|term| term.0).filter(|&id| self.nodes[id as usize].weight > 0));
            let weight = self.members.len() as u32 - start;
            for &id in &self.members[start as usize..] {
                let node = &mut self.nodes[id as usize];
                self.lists[node.cliques.end as usize] = self.cliques.len() as u32;
                (node.cliques.end, node.degree) =
                    (node.cliques.end + 1, (node.degree + weight - 1).min(size as u32));
            }
            self.cliques.push(Clique { nodes: start..start + weight, weight, outside: 0, seen: u32::MAX });
        }
        self.by_degree.reset(size);
        self.nodes.iter().zip(0..).for_each(|(node, id)| self.by_degree.push(node.degree as usize, id));
    }

    fn eliminate(&mut self, id: u32, remaining: u32) {
        let (new, start, mut weight) = (self.cliques.len() as u32, self.members.len(), 0);
        let eliminated = core::mem::take(&mut self.nodes[id as usize].weight);
        for &clique in &self.lists[span(&self.nodes[id as usize].cliques)] {
            let clique = &mut self.cliques[clique as usize];
            clique.weight = 0;
            for place in span(&core::mem::take(&mut clique.nodes)) {
                let member = self.members[place];
                let node = &mut self.nodes[member as usize];
                if node.weight > 0 && core::mem::replace(&mut node.seen, new) != new {
                    weight += node.weight;
                    self.members.push(member);
                }
            }
        }
        self.cliques.push(Clique {
            nodes: start as u32..self.members.len() as u32,
            weight,
            outside: 0,
            seen: new,
        });
        for node in self.members[start..].iter().map(|&member| &self.nodes[member as usize]) {
            for &clique in &self.lists[span(&node.cliques)] {
                let clique = &mut self.cliques[clique as usize];
                let outside = if core::mem::replace(&mut clique.seen, new) == new {
                    clique.outside
                } else {
                    clique.weight
                };
                clique.outside = outside.saturating_sub(node.weight);
            }
        }
        self.hashes.clear();
        for &member in &self.members[start..] {
            // A clique with no nodes outside the new one is absorbed by it. At least one is, which makes room.
            let node = &mut self.nodes[member as usize];
            let (mut end, mut outside, mut hash) = (node.cliques.start as usize, 0_u32, 0_u32);
            for place in span(&node.cliques) {
                let clique = self.lists[place];
                let kept = self.cliques[clique as usize].outside;
                self.lists[end] = clique;
                (end, outside) = (end + usize::from(kept > 0), outside.saturating_add(kept));
                hash = hash.wrapping_add(if kept > 0 { (scatter(clique as usize) >> 32) as u32 } else { 0 });
            }
            self.lists[end] = new;
            node.cliques.end = end as u32 + 1;
            node.degree = outside
                .min(node.degree.saturating_sub(eliminated))
                .saturating_add(weight - node.weight)
                .min(remaining);
            self.hashes.push((hash, member));
        }
        self.merge_alike();
        for &(_, member) in self.hashes.iter().filter(|entry| self.nodes[entry.1 as usize].weight > 0) {
            self.by_degree.push(self.nodes[member as usize].degree as usize, member);
        }
    }

    /// Merges the nodes of the newest clique that have the same cliques. Their lists are in ascending order.
    fn merge_alike(&mut self) {
        self.hashes.sort_unstable();
        for run in self.hashes.chunk_by(|a, b| a.0 == b.0) {
            let kept = run[0].1 as usize;
            for &(_, id) in &run[1..] {
                let Node { weight, last, ref cliques, .. } = self.nodes[id as usize];
                if self.lists[span(cliques)] == self.lists[span(&self.nodes[kept].cliques)] {
                    self.nodes[id as usize].weight = 0;
                    let node = &mut self.nodes[kept];
                    (node.weight, node.degree) = (node.weight + weight, node.degree.saturating_sub(weight));
                    let before = core::mem::replace(&mut node.last, last);
                    self.nodes[before as usize].next = Some(id);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Gram;

    fn multiplications(rows: impl Iterator<Item = [usize; 2]>, size: usize) -> u64 {
        let (mut sparse, mut gram) = (Sparse::default(), Gram::default());
        rows.for_each(|row| sparse.push_row(row.map(|column| (column as u32, 1.0))));
        gram.analyse(&sparse, size, true);
        let mut positions: Vec<usize> = (0..size).map(|column| gram.position(column)).collect();
        positions.sort_unstable();
        assert!(positions.into_iter().eq(0..size));
        gram.multiplications()
    }

    #[test]
    fn trees_do_not_fill_and_a_mesh_fills_far_less_than_its_band() {
        assert_eq!(multiplications((1..1000).map(|node| [node, (node - 1) / 3]), 1000), 999);
        assert_eq!(multiplications((1..1000).map(|node| [0, node]), 1000), 999);
        let edges = (0..2500).flat_map(|node| {
            [(node % 50 > 0).then(|| [node, node - 1]), (node >= 50).then(|| [node, node - 50])]
        });
        assert!(multiplications(edges.flatten(), 2500) < 2500 * 50 * 50 / 2 / 4);
    }
}
