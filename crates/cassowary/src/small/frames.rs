//! One `solve`: from the suggestions to the changes.
//!
//! As on the sparse tableau, a tight edit gets a range of targets in which the basis stands, and the lines that the
//! variables follow there. A frame within the range does not touch the tableau.

use super::numbers::Outgrown;
use hierarchy_core::engine::{ColumnId, Id, Line, Variables, tolerance};

use super::bound::BoundId;
use super::numbers::{in_range, larger, smaller};
use super::ranges::{Ranging, TargetRange};
use super::sets::{Slot, Slots};
use super::{Small, Tracked};
use crate::ranking::Ranking;

/// The most edits that have ranges at once.
const RANGE_LIMIT: usize = 4;

impl<R: Ranking> Small<R> {
    #[inline]
    pub(super) fn answer(&mut self, values: &mut Variables) -> Result<(), Outgrown> {
        let Ranging { ranges, lines } = &mut self.ranges;
        if ranges.is_empty() {
            return self.answer_by_search(values);
        }
        for &(column, _) in values.former_targets() {
            let target = values.target(column);
            match ranges.iter_mut().find(|range| range.variable == column.index()) {
                Some(range) if range.least <= target && target <= range.most => range.target = target,
                _ => return self.answer_by_search(values),
            }
        }
        for range in ranges.iter_mut().filter(|range| range.answered != range.target) {
            let target = range.target;
            range.answered = target;
            for line in &lines[range.lines.clone()] {
                values.report(line.column, line.at(target));
            }
        }
        Ok(())
    }

    /// Tells the tableau how far the edits have moved within their ranges, and returns their slots.
    pub(super) fn end_ranges(&mut self) -> Slots {
        let mut slots = Slots::NONE;
        while let Some(TargetRange { variable, target, .. }) = self.ranges.ranges.pop() {
            slots |= self.suggest(variable, target);
        }
        // Even if an edit is back where the tableau has it, the last answer was elsewhere.
        slots.iter().for_each(|slot| self.tableau.moved |= self.tableau.columns[slot]);
        slots
    }

    /// Moves the target of a variable's edit. Returns its slot, if it is tight.
    #[inline(never)]
    fn suggest(&mut self, variable: usize, target: f64) -> Slots {
        match self.variables.get(variable) {
            Some(&Tracked { edit: Some(edit), .. }) => {
                self.retarget(edit, target).map(Slots::of).unwrap_or(Slots::NONE)
            }
            _ => Slots::NONE,
        }
    }

    #[inline]
    pub(super) fn retarget(&mut self, id: BoundId, target: f64) -> Option<Slot> {
        let bound = &mut self.bounds[id];
        let (side, slot) = (bound.side, bound.slot);
        if core::mem::replace(&mut bound.target, target) != target {
            match slot {
                Some(slot) => self.tableau.hold(slot, target),
                None => self.change_side(id, side),
            }
        }
        slot
    }

    /// Answers a frame that is in no range.
    #[inline(never)]
    fn answer_by_search(&mut self, values: &mut Variables) -> Result<(), Outgrown> {
        let (before, mut dragged) = (self.meter.iterations, self.end_ranges());
        for &(column, _) in values.former_targets() {
            dragged |= self.suggest(column.index(), in_range(values.target(column))?);
        }
        if self.has_edits {
            // Now, so that a later frame does not allocate.
            self.ranges.lines.clear();
            self.ranges.lines.reserve(self.variables.len());
            self.ranges.ranges.reserve(RANGE_LIMIT);
        }
        self.optimise()?;
        let moved = core::mem::take(&mut self.tableau.moved);
        for form in (moved & self.tableau.variables).iter().map(|id| &self.tableau.forms[id]) {
            values.report(ColumnId::new(form.index.into()), form.value);
        }
        for id in (moved & self.followed).iter() {
            let form = &self.tableau.forms[id];
            if let Some(stay) = self.variables[usize::from(form.index)].stay {
                self.retarget(stay, form.value);
            }
        }
        if self.meter.iterations == before {
            self.find_ranges(dragged);
        }
        Ok(())
    }

    /// Finds ranges for those of the `dragged` slots that move no stay, and nothing that another moves.
    fn find_ranges(&mut self, dragged: Slots) {
        let mut claimed = self.followed;
        for slot in dragged.iter().take(RANGE_LIMIT) {
            if (self.tableau.columns[slot] & claimed).is_empty() {
                claimed |= self.tableau.columns[slot];
                let range = self.find_range(slot);
                self.ranges.ranges.extend(range);
                self.is_behind = true;
            }
        }
    }

    fn find_range(&mut self, slot: Slot) -> Option<TargetRange> {
        let (now, start) = (self.tableau.point.get(slot), self.ranges.lines.len());
        let (mut least, mut most, mut fastest) = (f64::NEG_INFINITY, f64::INFINITY, 0.0);
        for id in self.tableau.columns[slot].iter() {
            let form = &self.tableau.forms[id];
            let speed = form.row.rate(slot);
            let line = Line::through(ColumnId::new(form.index.into()), form.value, speed, now);
            if form.slack > tolerance::FEASIBILITY {
                return None;
            }
            let (low, high) = if speed > 0.0 { (form.least, form.most) } else { (form.most, form.least) };
            let (low, high) = ((low - line.intercept) / speed, (high - line.intercept) / speed);
            (least, most, fastest) = (larger(least, low), smaller(most, high), larger(fastest, speed.abs()));
            if self.tableau.variables.contains(id) {
                self.ranges.lines.push(line);
            }
        }
        // Beyond this, the two terms of a line could cancel to less than their rounding errors allow.
        let reach = 1.0 / (tolerance::CANCELLATION * fastest);
        (now.abs() <= reach).then(|| TargetRange {
            variable: self.tableau.forms[self.tableau.held[slot]].index.into(),
            target: now,
            answered: now,
            least: larger(least, -reach),
            most: smaller(most, reach),
            lines: start..self.ranges.lines.len(),
        })
    }
}
