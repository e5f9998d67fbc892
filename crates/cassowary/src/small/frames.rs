//! One `solve`: from the suggestions to the changes.
//!
//! While the basis stands, each form is linear in the target `t` of a tight edit: `intercept + speed * t`. A
//! **glide** keeps those lines, and the range of `t` in which no form leaves its own. A frame within the range
//! does not touch the grid.

use alloc::vec::Vec;
use core::ops::Range;

use hierarchy_core::engine::{Outgrown, Sum, Values, tolerance};

use super::bound::BoundId;
use super::numbers::{in_range, larger, smaller};
use super::sets::{Slot, Slots};
use super::{Small, Tracked};
use crate::ranking::Ranking;

/// The most edits that glide at once.
const GLIDE_LIMIT: usize = 4;

#[derive(Clone, Copy, Debug)]
struct Line {
    variable: usize,
    intercept: f64,
    speed: f64,
}

#[derive(Clone, Debug)]
struct Glide {
    /// The edited variable.
    variable: usize,
    /// The last suggestion, and the last that was answered. The grid has neither.
    target: f64,
    answered: f64,
    least: f64,
    most: f64,
    lines: Range<usize>,
}

/// The glides of the present basis. No two share a form.
#[derive(Clone, Debug, Default)]
pub struct Glides {
    glides: Vec<Glide>,
    lines: Vec<Line>,
}

impl<R: Ranking> Small<R> {
    #[inline]
    pub(super) fn answer(&mut self, values: &mut Values) -> Result<(), Outgrown> {
        let Glides { glides, lines } = &mut self.glides;
        if glides.is_empty() {
            return self.answer_by_search(None, values);
        }
        while let Some((variable, target)) = values.next_suggestion() {
            match glides.iter_mut().find(|glide| glide.variable == variable) {
                Some(glide) if glide.least <= target && target <= glide.most => glide.target = target,
                _ => return self.answer_by_search(Some((variable, target)), values),
            }
        }
        for glide in glides.iter_mut().filter(|glide| glide.answered != glide.target) {
            let target = glide.target;
            glide.answered = target;
            for line in &lines[glide.lines.clone()] {
                values.report(line.variable, line.intercept + line.speed * target);
            }
        }
        Ok(())
    }

    /// Tells the grid how far the edits have glided, and returns their slots.
    #[inline]
    pub(super) fn end_glides(&mut self) -> Slots {
        let mut slots = Slots::NONE;
        while let Some(Glide { variable, target, .. }) = self.glides.glides.pop() {
            slots |= self.suggest(variable, target);
        }
        // Even if an edit is back where the grid has it, the last answer was elsewhere.
        slots.iter().for_each(|slot| self.grid.moved |= self.grid.columns[slot]);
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
    fn retarget(&mut self, id: BoundId, target: f64) -> Option<Slot> {
        let bound = &mut self.bounds[id];
        let (side, slot) = (bound.side, bound.slot);
        if core::mem::replace(&mut bound.target, target) != target {
            match slot {
                Some(slot) => self.grid.hold(slot, target),
                None => self.turn(id, side),
            }
        }
        slot
    }

    /// Answers a frame that cannot glide. Its `first` suggestion may have been taken already.
    #[inline(never)]
    fn answer_by_search(
        &mut self,
        mut first: Option<(usize, f64)>,
        values: &mut Values,
    ) -> Result<(), Outgrown> {
        let (before, mut dragged) = (self.work.iterations, self.end_glides());
        while let Some((variable, target)) = first.take().or_else(|| values.next_suggestion()) {
            dragged |= self.suggest(variable, in_range(target)?);
        }
        if self.has_edits {
            // Now, so that a later frame does not allocate.
            self.glides.lines.clear();
            self.glides.lines.reserve(self.variables.len());
            self.glides.glides.reserve(GLIDE_LIMIT);
        }
        self.optimise()?;
        let moved = core::mem::take(&mut self.grid.moved);
        for form in (moved & self.grid.variables).iter().map(|id| &self.grid.forms[id]) {
            values.report(form.index.into(), form.value);
        }
        for id in (moved & self.followed).iter() {
            let form = &self.grid.forms[id];
            if let Some(stay) = self.variables[usize::from(form.index)].stay {
                self.retarget(stay, form.value);
            }
        }
        if self.work.iterations == before {
            self.plan_glides(dragged);
        }
        Ok(())
    }

    /// Plans glides for those of the `dragged` slots that move no stay, and nothing that another moves.
    #[inline]
    fn plan_glides(&mut self, dragged: Slots) {
        let mut claimed = self.followed;
        for slot in dragged.iter().take(GLIDE_LIMIT) {
            if (self.grid.columns[slot] & claimed).is_empty() {
                claimed |= self.grid.columns[slot];
                let glide = self.plan(slot);
                self.glides.glides.extend(glide);
                self.is_behind = true;
            }
        }
    }

    fn plan(&mut self, slot: Slot) -> Option<Glide> {
        let (now, start) = (self.grid.point.get(slot), self.glides.lines.len());
        let (mut least, mut most, mut fastest) = (f64::NEG_INFINITY, f64::INFINITY, 0.0);
        for id in self.grid.columns[slot].iter() {
            let form = &self.grid.forms[id];
            let speed = form.row.rate(slot);
            let intercept =
                Sum { value: form.value - speed * now, peak: form.value.abs() }.beyond(tolerance::ROUNDING);
            if form.slack > tolerance::FEASIBILITY {
                return None;
            }
            let (low, high) = if speed > 0.0 { (form.least, form.most) } else { (form.most, form.least) };
            let (low, high) = ((low - intercept) / speed, (high - intercept) / speed);
            (least, most, fastest) = (larger(least, low), smaller(most, high), larger(fastest, speed.abs()));
            if self.grid.variables.contains(id) {
                self.glides.lines.push(Line { variable: form.index.into(), intercept, speed });
            }
        }
        // Beyond this, the two terms of a line could cancel to less than their rounding errors allow.
        let reach = 1.0 / (tolerance::CANCELLATION * fastest);
        (now.abs() <= reach).then(|| Glide {
            variable: self.grid.forms[self.grid.held[slot]].index.into(),
            target: now,
            answered: now,
            least: larger(least, -reach),
            most: smaller(most, reach),
            lines: start..self.glides.lines.len(),
        })
    }
}
