//! The variables that a rectangle is made of.

use hierarchy::{Expression, Variable};

use crate::draft::Draft;
use crate::{Axis, Error};

/// The variables of a rectangle. Along a row they count from the window's leading edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Edges {
    /// By axis: the start and the end.
    spans: [[Variable; 2]; 2],
    /// The bottom, unless it has its own.
    pub baseline: Variable,
}

impl Edges {
    /// Edges at the origin, with any width, height and baseline that are given.
    pub fn new(draft: &mut Draft<'_>, name: &str, start: [Option<f64>; 3]) -> Result<Self, Error> {
        let [width, height, baseline] = start;
        let mut edge = |part, value: Option<f64>| draft.variable(name, part, value.unwrap_or(0.0));
        let spans = [
            [edge("leading", None)?, edge("trailing", width)?],
            [edge("top", None)?, edge("bottom", height)?],
        ];
        Ok(Self {
            spans,
            baseline: if baseline.is_some() { edge("baseline", baseline)? } else { spans[1][1] },
        })
    }

    pub fn along(&self, axis: Axis) -> [Variable; 2] {
        self.spans[axis as usize]
    }

    pub fn size(&self, axis: Axis) -> Expression {
        let [start, end] = self.along(axis);
        end - start
    }

    pub fn own_baseline(&self) -> Option<Variable> {
        (self.baseline != self.spans[1][1]).then_some(self.baseline)
    }

    pub fn variables(self) -> impl Iterator<Item = Variable> {
        let [[leading, trailing], [top, bottom]] = self.spans;
        [leading, trailing, top, bottom, self.baseline]
            .into_iter()
            .take(4 + usize::from(self.own_baseline().is_some()))
    }
}
