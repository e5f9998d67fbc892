//! A tree of bounding rectangles, which finds the boxes near a place.
//!
//! It is a complete binary tree, split at medians. A box that moves keeps its leaf and widens the nodes above it,
//! which is cheap but slowly spoils the tree. It is built anew once searches have wasted as much as that costs.

use alloc::vec::Vec;

use super::geometry::Rectangle;
use crate::worklist::{Worklist, entry};

/// Building costs about as much as this many visits of a node, for each box.
const BUILDING: usize = 32;

/// What a node knows of the boxes below it. The default stands for none.
pub(crate) trait Bounds: Copy + Default + PartialEq {
    fn union(&self, other: &Self) -> Self;

    /// The point by which a box is sorted into the tree.
    fn anchor(&self) -> [f64; 2];
}

impl Bounds for Rectangle {
    fn union(&self, other: &Self) -> Self {
        Self::union(self, other)
    }

    fn anchor(&self) -> [f64; 2] {
        [self.centre(0), self.centre(1)]
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tree<B> {
    /// By box: its bounds, and its node.
    items: Vec<(B, Option<usize>)>,
    /// The root is at 1, the children of `n` are at `2n` and `2n + 1`, and the second half are the leaves.
    nodes: Vec<B>,
    /// By leaf: its box.
    owners: Vec<usize>,
    free_leaves: Vec<usize>,
    /// The boxes whose leaves are out of date.
    changed: Worklist,
    /// The visits since the last build beyond those that a good tree needs.
    waste: usize,
    /// Scratch: the nodes that a search has yet to open, each with its time.
    stack: Vec<(f64, usize)>,
}

impl<B: Bounds> Tree<B> {
    pub fn set(&mut self, item: usize, bounds: B) {
        if core::mem::replace(&mut entry(&mut self.items, item).0, bounds) != bounds {
            self.changed.insert(item);
        }
    }

    /// Calls `visit` with each box whose bounds pass a test that their unions then pass too, in no fixed order.
    pub fn search(&mut self, passes: impl Fn(&B) -> bool, mut visit: impl FnMut(usize)) {
        self.refresh();
        let leaves = self.owners.len();
        let (mut node, mut visits, mut found) = (leaves.min(1), 0_usize, 0);
        while node != 0 {
            visits += 1;
            if passes(&self.nodes[node]) {
                if node < leaves {
                    node *= 2;
                    continue;
                }
                found += 1;
                visit(self.owners[node - leaves]);
            }
            // Up past all second children, and on to the sibling.
            node >>= node.trailing_ones();
            node += usize::from(node != 0);
        }
        self.account(visits, found);
    }

    /// Calls `visit` with the boxes that have a `time`, the earlier ones mostly first, and not with those after the
    /// time that it last returned. No union may have a later time than its parts.
    pub fn search_in_time(&mut self, time: impl Fn(&B) -> Option<f64>, mut visit: impl FnMut(usize) -> f64) {
        self.refresh();
        let (leaves, mut horizon, mut visits, mut found) = (self.owners.len(), f64::INFINITY, 0, 0);
        let timed = |node: usize| Some((time(self.nodes.get(node)?)?, node));
        self.stack.extend(timed(1));
        while let Some((start, node)) = self.stack.pop() {
            if start > horizon {
                continue;
            } else if node >= leaves {
                found += 1;
                horizon = visit(self.owners[node - leaves]);
                continue;
            }
            visits += 2;
            match [2 * node, 2 * node + 1].map(timed) {
                [Some(first), Some(second)] if first.0 < second.0 => self.stack.extend([second, first]),
                children => self.stack.extend(children.into_iter().flatten()),
            }
        }
        self.account(visits, found);
    }

    fn account(&mut self, visits: usize, found: usize) {
        let fair = 4 * (self.owners.len() + 1).ilog2() as usize * (found + 1);
        self.waste = self.waste.saturating_add(visits.saturating_sub(fair));
    }

    fn refresh(&mut self) {
        if self.changed.members().is_empty() {
            return;
        }
        let changed = self.changed.take();
        let homeless = changed.iter().filter(|&&item| self.items[item].1.is_none()).count();
        let count = self.items.len();
        if homeless > self.free_leaves.len() || 2 * changed.len() > count || self.waste > BUILDING * count {
            return self.build();
        }
        for item in changed {
            if let Some(mut node) = self.items[item].1.or_else(|| self.free_leaves.pop()) {
                self.seat(item, node);
                while node > 1 && self.fit(node / 2) {
                    node /= 2;
                }
            }
        }
    }

    fn build(&mut self) {
        let mut centres = Vec::with_capacity(self.items.len());
        for (item, (bounds, leaf)) in self.items.iter_mut().enumerate() {
            *leaf = None;
            if *bounds != B::default() {
                centres.push((bounds.anchor(), item));
            }
        }
        let leaves = centres.len().next_power_of_two();
        self.nodes.clear();
        self.nodes.resize(2 * leaves, B::default());
        self.owners.resize(leaves, 0);
        self.free_leaves.clear();
        self.waste = 0;
        self.split(1, &mut centres);
    }

    fn split(&mut self, node: usize, centres: &mut [Centre]) {
        if node >= self.owners.len() {
            return match centres.first() {
                Some(&(_, item)) => self.seat(item, node),
                None => self.free_leaves.push(node),
            };
        }
        let (first, second) = halves(centres);
        self.split(2 * node, first);
        self.split(2 * node + 1, second);
        self.fit(node);
    }

    fn seat(&mut self, item: usize, node: usize) {
        let leaves = self.owners.len();
        self.items[item].1 = Some(node);
        (self.nodes[node], self.owners[node - leaves]) = (self.items[item].0, item);
    }

    /// Fits a node to its children, and returns whether it changed.
    fn fit(&mut self, node: usize) -> bool {
        let bounds = self.nodes[2 * node].union(&self.nodes[2 * node + 1]);
        core::mem::replace(&mut self.nodes[node], bounds) != bounds
    }
}

/// The centre of an item, and that item.
type Centre = ([f64; 2], usize);

/// Parts the centres at their median, along the axis on which they spread the most.
fn halves(centres: &mut [Centre]) -> (&mut [Centre], &mut [Centre]) {
    let half = centres.len() / 2;
    if half > 0 {
        let points = centres.iter().map(|&(centre, _)| Rectangle { low: centre, high: centre });
        let spread = points.fold(Rectangle::default(), |all, point| all.union(&point));
        let axis = usize::from(spread.size(1) > spread.size(0));
        centres.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    }
    centres.split_at_mut(half)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_finds_what_a_scan_finds_while_boxes_come_move_and_go() {
        let place = |seed: usize| {
            Rectangle::new([seed * 37 % 101, seed * 53 % 89, seed % 17, seed % 13].map(|n| n as f64))
        };
        let (mut tree, mut all) = (Tree::default(), [Rectangle::default(); 70]);
        for step in 0..2000 {
            let item = step * 31 % all.len();
            all[item] = if step % 9 == 0 { Rectangle::default() } else { place(step) };
            tree.set(item, all[item]);
            let (region, mut found) = (place(step * 7 + 3), Vec::new());
            tree.search(|bounds: &Rectangle| bounds.meets(&region), |item| found.push(item));
            found.sort_unstable();
            assert!(found.into_iter().eq((0..all.len()).filter(|&item| all[item].meets(&region))));
        }
    }
}
