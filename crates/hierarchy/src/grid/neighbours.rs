//! Boxes that are so near each other that rounding could make them overlap.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::point::{NOISE, Step};
use super::rule::Rule;
use crate::boxes::{Boxes, Gaps, Rectangle};
use crate::worklist::entry;
use crate::{BoxId, Expression};

#[derive(Clone, Debug, Default)]
pub(super) struct Neighbours {
    /// Rounding brings no two boxes closer by this much.
    reach: f64,
    /// By box: where it was at the last rounding.
    places: Vec<Rectangle>,
    /// The pairs that overlap when rounded, and how deep.
    pub overlaps: BTreeMap<[BoxId; 2], f64>,
}

impl Neighbours {
    pub fn new(boxes: &Boxes, step: Step) -> Self {
        let sway = |expression: &Expression| expression.terms().iter().map(|term| term.1.abs()).sum::<f64>();
        let sways = boxes.registry.records().map(|(_, record)| record.expressions.each_ref().map(sway));
        let most =
            sways.map(|[left, top, width, height]| (left + width).max(top + height)).fold(0.0, f64::max);
        Self { reach: 2.0 * most * step.size, ..Self::default() }
    }

    /// Notes that a box has moved, and calls `visit` with the boxes near the place that it has left.
    pub fn leave(&mut self, boxes: &mut Boxes, index: usize, visit: impl FnMut(usize)) {
        let left = core::mem::replace(entry(&mut self.places, index), boxes.place(index));
        boxes.search_about(index, &left.grown(self.reach), visit);
    }

    /// Calls `visit` with the boxes near one.
    pub fn near(&self, boxes: &mut Boxes, index: usize, visit: impl FnMut(usize)) {
        boxes.search_about(index, &boxes.place(index).grown(self.reach), visit);
    }

    /// Notes whether two boxes overlap at the `rounded` values.
    pub fn check(&mut self, boxes: &Boxes, pair: [usize; 2], step: Step, rounded: impl Fn(usize) -> f64) {
        let [Some(first), Some(second)] = pair.map(|index| boxes.registry.get(index)) else { return };
        let [first, second] =
            [first, second].map(|record| record.rectangle(|variable| rounded(variable.index())));
        let gaps = Gaps::between(&first, &second);
        let depth = -gaps.on(gaps.widest());
        if gaps.overlap() && depth > NOISE * step.size {
            self.overlaps.insert(pair.map(|index| boxes.registry.id(index)), depth);
        }
    }
}

/// The rule that two boxes stay on the side where they are furthest apart.
pub(super) fn separation(boxes: &Boxes, [first, second]: [usize; 2]) -> Option<Rule> {
    let side = Gaps::between(&boxes.place(first), &boxes.place(second)).widest();
    Some(Rule::new(&boxes.registry.get(first)?.separation(side, boxes.registry.get(second)?)).combined())
}
