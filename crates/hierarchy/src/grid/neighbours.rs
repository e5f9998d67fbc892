//! Boxes that are so near each other that rounding could make them overlap.

use alloc::vec::Vec;

use crate::boxes::{Choice, Gaps, Rectangle, Registry, Tree};
use crate::worklist::entry;

#[derive(Clone, Debug, Default)]
pub(super) struct Neighbours {
    /// Boxes are near if they are closer than this.
    pub reach: f64,
    /// By box.
    places: Vec<Rectangle>,
    tree: Tree<Rectangle>,
}

impl Neighbours {
    pub fn new(reach: f64) -> Self {
        Self { reach, ..Self::default() }
    }

    pub fn place(&self, index: usize) -> Rectangle {
        self.places.get(index).copied().unwrap_or_default()
    }

    pub fn put(&mut self, index: usize, place: Rectangle) {
        *entry(&mut self.places, index) = place;
        self.tree.set(index, place);
    }

    /// The rivals that are near a box, in the order of their indices.
    pub fn near(&mut self, registry: &Registry, index: usize) -> Vec<usize> {
        let (region, mut found) = (self.place(index).grown(self.reach), Vec::new());
        self.tree.search(|bounds| bounds.meets(&region), |other| found.push(other));
        found.retain(|&other| registry.are_rivals([index, other]));
        found.sort_unstable();
        found
    }

    /// The side on which two boxes are furthest apart, unless they overlap.
    pub fn side(&self, pair: [usize; 2]) -> Option<Choice> {
        let gaps = Gaps::between(&self.place(pair[0]), &self.place(pair[1]));
        (!gaps.overlap()).then(|| Choice { pair, side: gaps.widest() })
    }
}
