//! Boxes that are so near each other that a small change of their values, such as rounding, could make them overlap.

use alloc::vec::Vec;

use super::choice::Choice;
use super::geometry::{Gaps, Rectangle};
use super::registry::Registry;
use super::tree::Tree;
use crate::worklist::entry;
use crate::{Constraint, Variable};

#[derive(Clone, Debug, Default)]
pub(crate) struct Neighbours {
    /// Boxes are near if they are closer than this.
    reach: f64,
    /// By box.
    places: Vec<Rectangle>,
    tree: Tree<Rectangle>,
}

impl Neighbours {
    /// The boxes of the last answer, at `values`.
    pub fn new(reach: f64, registry: &Registry, values: &[f64]) -> Self {
        let mut neighbours = Self { reach, ..Self::default() };
        let answered = registry.records().filter(|(_, record)| record.answered);
        answered.for_each(|(index, _)| neighbours.put(registry, index, values));
        neighbours
    }

    fn place(&self, index: usize) -> Rectangle {
        self.places.get(index).copied().unwrap_or_default()
    }

    pub fn put(&mut self, registry: &Registry, index: usize, values: &[f64]) {
        let place = place_at(registry, index, |variable| values[variable.index()]);
        *entry(&mut self.places, index) = place;
        self.tree.set(index, place);
    }

    /// The rivals that are near a box, in the order of their indices.
    pub fn near(&mut self, registry: &Registry, index: usize) -> Vec<usize> {
        let (region, mut found) = (self.place(index).grown(self.reach), Vec::new());
        self.tree.search(|bounds| bounds.meets(&region), |other| found.push(other));
        found.retain(|&other| {
            registry.are_rivals([index, other]) && registry.get(other).is_some_and(|it| it.answered)
        });
        found.sort_unstable();
        found
    }

    /// The constraint for the side on which two boxes are furthest apart, unless they overlap.
    pub fn separation(&self, registry: &Registry, pair: [usize; 2]) -> Option<Constraint> {
        let gaps = Gaps::between(&self.place(pair[0]), &self.place(pair[1]));
        registry.separation(Choice { pair, side: gaps.widest() }).filter(|_| !gaps.overlap())
    }

    /// How far other values take one of some boxes at most.
    pub fn shift(&self, registry: &Registry, boxes: &[usize], value: impl Fn(Variable) -> f64) -> f64 {
        let shifts =
            boxes.iter().map(|&index| place_at(registry, index, &value).distance(&self.place(index)));
        shifts.filter(|shift| shift.is_finite()).fold(0.0, f64::max)
    }

    /// Widens the reach if a box that is shifted so far may meet more than its neighbours.
    pub fn widen(&mut self, shift: f64) -> bool {
        let has_strayed = 2.0 * shift > self.reach;
        if has_strayed {
            self.reach = 4.0 * shift;
        }
        has_strayed
    }

    /// The pairs that are apart here and overlap at other values, each with how deep.
    pub fn overlaps(
        mut self,
        registry: &Registry,
        value: impl Fn(Variable) -> f64,
    ) -> Vec<([usize; 2], f64)> {
        let mut found = Vec::new();
        for (first, _) in registry.records().filter(|(_, record)| record.answered) {
            for second in self.near(registry, first).into_iter().filter(|&second| second > first) {
                let [one, other] = [first, second].map(|index| place_at(registry, index, &value));
                let gaps = Gaps::between(&one, &other);
                if gaps.overlap() && !Gaps::between(&self.place(first), &self.place(second)).overlap() {
                    found.push(([first, second], -gaps.on(gaps.widest())));
                }
            }
        }
        found
    }
}

fn place_at(registry: &Registry, index: usize, value: impl Fn(Variable) -> f64) -> Rectangle {
    registry.get(index).map(|record| record.rectangle(value)).unwrap_or_default()
}
