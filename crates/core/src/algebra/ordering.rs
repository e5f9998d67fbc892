//! An order of elimination that keeps a symmetric factorisation sparse: approximate minimum degree (Amestoy,
//! Davis and Duff, 1996), without supervariables.
//!
//! Eliminating a node joins all its neighbours. They are kept as one **clique**, named after that node, so the
//! graph never grows.

use alloc::vec::Vec;

use smallvec::SmallVec;

use super::Sparse;
use super::buckets::Buckets;

#[derive(Clone, Debug, Default)]
struct Node {
    /// Until it is eliminated, its neighbours outside cliques. Then the members of its clique.
    neighbours: SmallVec<[u32; 8]>,
    cliques: SmallVec<[u32; 4]>,
    /// Until it is eliminated, its degree. Then how many members its clique has outside the newest.
    count: u32,
    /// The last clique that this node was found in, or this clique was compared with.
    seen: Option<u32>,
    is_eliminated: bool,
}

#[derive(Clone, Debug, Default)]
pub struct MinimumDegree {
    nodes: Vec<Node>,
    by_degree: Buckets,
}

impl MinimumDegree {
    /// Fills `order` with the nodes of the symmetric `matrix`.
    pub fn order(&mut self, matrix: &Sparse, order: &mut Vec<u32>) {
        // Hubs go last. Updating their degrees would take quadratic time.
        let hub_degree = 16 + 8 * matrix.len().isqrt();
        let is_hub = |node: u32| matrix.row(node as usize).len() > hub_degree;
        let all = 0..matrix.len() as u32;
        self.nodes.clear();
        self.by_degree.reset(matrix.len());
        for node in all.clone() {
            let others = matrix.row(node as usize).iter().map(|entry| entry.0);
            let neighbours: SmallVec<_> = others.filter(|&other| other != node && !is_hub(other)).collect();
            if !is_hub(node) {
                self.by_degree.push(neighbours.len(), node);
            }
            self.nodes.push(Node { count: neighbours.len() as u32, neighbours, ..Node::default() });
        }
        order.clear();
        while let Some((degree, id)) = self.by_degree.pop() {
            let node = &self.nodes[id as usize];
            if !node.is_eliminated && node.count as usize == degree {
                order.push(id);
                self.eliminate(id, matrix.len() - order.len());
            }
        }
        order.extend(all.filter(|&node| is_hub(node)));
    }

    fn eliminate(&mut self, id: u32, remaining: usize) {
        let members = self.merge_cliques(id);
        for &member in &members {
            for place in 0..self.nodes[member as usize].cliques.len() {
                let clique = self.nodes[member as usize].cliques[place];
                let clique = &mut self.nodes[clique as usize];
                if clique.seen.replace(id) != Some(id) {
                    clique.count = clique.neighbours.len() as u32;
                }
                clique.count = clique.count.saturating_sub(1);
            }
        }
        for &member in &members {
            let Node { mut neighbours, mut cliques, .. } = core::mem::take(&mut self.nodes[member as usize]);
            self.nodes[member as usize].seen = Some(id);
            neighbours.retain(|other| self.nodes[*other as usize].seen != Some(id));
            // A clique with no members outside the new one is absorbed by it.
            cliques.retain(|clique| self.nodes[*clique as usize].count > 0);
            let outside: usize =
                cliques.iter().map(|&clique| self.nodes[clique as usize].count as usize).sum();
            let degree = (neighbours.len() + members.len() - 1 + outside).min(remaining);
            cliques.push(id);
            let node = &mut self.nodes[member as usize];
            (node.neighbours, node.cliques, node.count) = (neighbours, cliques, degree as u32);
            self.by_degree.push(degree, member);
        }
        self.nodes[id as usize].neighbours = members;
    }

    /// Marks `id` as eliminated, empties its cliques, and returns all its neighbours, marked as seen.
    fn merge_cliques(&mut self, id: u32) -> SmallVec<[u32; 8]> {
        let gone = Node { is_eliminated: true, seen: Some(id), ..Node::default() };
        let Node { neighbours: mut members, cliques, .. } =
            core::mem::replace(&mut self.nodes[id as usize], gone);
        for &member in &members {
            self.nodes[member as usize].seen = Some(id);
        }
        for clique in cliques {
            for member in core::mem::take(&mut self.nodes[clique as usize].neighbours) {
                if self.nodes[member as usize].seen.replace(id) != Some(id) {
                    members.push(member);
                }
            }
        }
        members
    }
}
