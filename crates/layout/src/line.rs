//! What stacks and grids are made of: things in a line along one axis, and a rectangle in its room across one.

use alloc::vec::Vec;

use hierarchy::{Constraint, Expression, Variable, constraint};

use crate::draft::Draft;
use crate::{Align, Axis, Error, Rect, levels};

/// The start and the end of some room.
pub type Span = [Expression; 2];

/// The room in a container, less its margins.
pub fn inside(container: &Rect, axis: Axis, margins: [[f64; 2]; 2]) -> Span {
    let ([start, end], [before, after]) = (container.edges.along(axis), margins[axis as usize]);
    [start + before, end - after]
}

/// Children or tracks, one after the other.
pub struct Line<'a> {
    constraints: &'a mut Vec<Constraint>,
    spacing: f64,
    /// Where the next one starts.
    cursor: Expression,
    /// The size and the share of each.
    sizes: Vec<(Expression, f64)>,
    is_spaced: bool,
}

impl<'a> Line<'a> {
    pub fn new(constraints: &'a mut Vec<Constraint>, start: Expression, spacing: f64) -> Self {
        Self { constraints, spacing, cursor: start, sizes: Vec::new(), is_spaced: false }
    }

    /// Appends a span and the spacing after it.
    pub fn push(&mut self, [start, end]: [Variable; 2], share: f64) {
        let cursor = core::mem::replace(&mut self.cursor, end + self.spacing);
        self.constraints.push(constraint!(start == cursor));
        self.sizes.push((end - start, share));
        self.is_spaced = true;
    }

    pub fn push_rect(&mut self, rect: &Rect, axis: Axis, share: f64) {
        let span = rect.placed().along(axis);
        self.push(span, share);
        if let Some(slot) = &rect.slot {
            // The slot of a hidden child has any size, so that it is in no other's way.
            self.cursor = span[0] + slot.room[axis as usize] + self.spacing * slot.shown;
            self.sizes.last_mut().filter(|_| share == 0.0).into_iter().for_each(|size| {
                size.0 = slot.room[axis as usize].into();
            });
        }
    }

    /// Appends room that adds to the spacing.
    pub fn push_gap(&mut self, length: f64) {
        self.cursor += length;
    }

    pub fn push_spacer(&mut self, size: Variable, share: f64) {
        self.constraints.push(constraint!(size >= 0));
        self.cursor += size;
        self.sizes.push((size.into(), share));
    }

    /// Ends the line, and gives out the spare room. `units` names the variables for the size of one share.
    pub fn finish(
        self,
        draft: &mut Draft<'_>,
        owner: &str,
        units: [&str; 2],
        end: Expression,
    ) -> Result<(), Error> {
        let Self { constraints, spacing, cursor, sizes, is_spaced } = self;
        reach(constraints, cursor - if is_spaced { spacing } else { 0.0 }, end, !sizes.is_empty());
        let (sharers, others): (Vec<_>, Vec<_>) = sizes.into_iter().partition(|size| size.1 > 0.0);
        if sharers.is_empty() {
            return Ok(());
        }
        constraints.extend(others.into_iter().map(|(size, _)| constraint!(size <= 0).with(levels::SQUEEZE)));
        if sharers.len() == 1 {
            return Ok(());
        }
        // A share is as large as all can have, and then as small as none exceeds. So where some meet a bound, the
        // others are in proportion under every comparator; equalities alone would leave ties.
        let [least, most] = [draft.variable(owner, units[0], 0.0)?, draft.variable(owner, units[1], 0.0)?];
        let (mut room, mut shares) = (Expression::default(), 0.0);
        for (size, share) in sharers {
            constraints.extend([constraint!(&size >= share * least), constraint!(&size <= share * most)]);
            (room, shares) = (room + size, shares + share);
        }
        constraints.push(constraint!(&room <= shares * least).with(levels::LEAST_SHARE));
        constraints.push(constraint!(room >= shares * most).with(levels::MOST_SHARE));
        Ok(())
    }
}

/// Keeps an edge inside, and prefers it at the end if it `fills`.
fn reach(constraints: &mut Vec<Constraint>, edge: Expression, end: Expression, fills: bool) {
    constraints.push(constraint!(&edge <= &end));
    constraints.extend(fills.then(|| constraint!(edge >= end).with(levels::FILL)));
}

/// Rectangles that lie side by side in the same room.
#[derive(Clone, Default)]
pub struct Band {
    /// That of the last one that was aligned by it.
    baseline: Option<Variable>,
    /// Whether one need not fill the room.
    is_loose: bool,
}

impl Band {
    pub fn place(
        &mut self,
        constraints: &mut Vec<Constraint>,
        rect: &Rect,
        axis: Axis,
        align: Align,
        room: &Span,
    ) {
        let ([start, end], [first, last]) = (rect.placed().along(axis), room);
        self.is_loose |= align != Align::Fill;
        constraints.push(match align {
            Align::Fill | Align::Start => constraint!(start == first),
            Align::End | Align::Baseline => constraint!(start >= first),
            Align::Center => constraint!(start - first == last - end),
        });
        if align == Align::End {
            constraints.push(constraint!(end == last));
        } else {
            reach(constraints, end.into(), last.clone(), align == Align::Fill);
        }
        if align == Align::Baseline {
            let baseline = rect.placed().baseline;
            constraints.push(match self.baseline.replace(baseline) {
                Some(other) => constraint!(baseline == other),
                None => constraint!(baseline <= first).with(levels::TIGHT),
            });
        }
    }

    /// Prefers the room to be thin, unless the rectangles' own hugging sees to that.
    pub fn finish(self, constraints: &mut Vec<Constraint>, [first, last]: Span) {
        constraints.extend(self.is_loose.then(|| constraint!(last <= first).with(levels::TIGHT)));
    }
}
