//! Ranging: frames of a drag that keep their basis.
//!
//! While the basis stands, each value is linear in the target `t` of a tight edit: `x = intercept + speed * t`.
//! Those lines are kept, with the **range** of `t` in which no loose row leaves its side. A frame within the range
//! then looks at no row at all. Values are computed from the lines, not by adding steps, so they do not drift.

use alloc::vec::Vec;

use smallvec::SmallVec;

use crate::algebra::{ColumnId, RowId, Sum, WorkList, make_room, nearest_whole, tolerance};
use crate::basis::Rate;
use crate::tableau::{Side, Tableau};

/// The most edits that have ranges at once.
const RANGE_LIMIT: usize = 8;

/// A variable as a function of a target.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    /// The variable.
    pub column: ColumnId,
    /// Its value at the target 0.
    pub intercept: f64,
    speed: f64,
    /// How far rounding may take it from a whole value.
    margin: f64,
}

impl Line {
    /// The line that has `value` at the target `now`.
    pub fn through(column: ColumnId, value: f64, speed: f64, now: f64) -> Self {
        let mut intercept = Sum::of(value);
        intercept.add(-speed * now);
        let margin = if nearest_whole(speed) == speed { 0.0 } else { tolerance::ROUNDING * intercept.peak };
        Self { column, intercept: intercept.snapped(tolerance::ROUNDING), speed, margin }
    }

    /// The value at `target`.
    #[inline]
    pub fn at(&self, target: f64) -> f64 {
        let value = self.intercept + self.speed * target;
        if self.margin != 0.0 && (value - nearest_whole(value)).abs() < self.margin {
            nearest_whole(value)
        } else {
            value
        }
    }
}

#[derive(Clone, Debug)]
struct Range {
    edit: RowId,
    lines: core::ops::Range<usize>,
    least: f64,
    most: f64,
    smallest_size: f64,
    /// Whether a stay, which follows each answer, stops the target from turning down, or up.
    only_rises: bool,
    only_falls: bool,
}

/// The ranges of the present basis. No two share a column or a loose row.
#[derive(Clone, Debug, Default)]
pub struct Ranging {
    ranges: Vec<Range>,
    lines: Vec<Line>,
    /// The loose rows that limit a range, and the anchors of its columns.
    claimed: WorkList<RowId>,
    is_valid: bool,
    /// Tight edits that this frame moved without a range.
    wanted: SmallVec<[RowId; RANGE_LIMIT]>,
}

impl Ranging {
    /// Notes that something other than a target has changed.
    #[inline]
    pub fn invalidate(&mut self) {
        self.is_valid = false;
    }

    /// Makes room for the longest ranges, so that no frame allocates.
    #[inline]
    pub fn reserve(&mut self, tableau: &mut Tableau) {
        if self.claimed.capacity() >= tableau.matrix().row_capacity()
            && self.lines.capacity() >= tableau.matrix().column_count()
        {
            return;
        }
        tableau.reserve_column();
        make_room(&mut self.ranges, RANGE_LIMIT);
        make_room(&mut self.lines, tableau.matrix().column_count().next_power_of_two());
        self.claimed.reserve(tableau.matrix().row_capacity());
    }

    /// Gives an edit a new target. Returns whether the basis is known to stay optimal, with fresh values.
    #[inline]
    pub fn retarget(&mut self, tableau: &mut Tableau, edit: RowId, target: f64) -> bool {
        if tableau[edit].constant == -target || self.follow(tableau, edit, target) {
            return true;
        }
        if tableau.is_tight(edit) && self.wanted.len() < RANGE_LIMIT {
            self.wanted.push(edit);
        }
        self.is_valid = false;
        tableau.set_constant(edit, -target);
        false
    }

    #[inline]
    fn follow(&mut self, tableau: &mut Tableau, edit: RowId, target: f64) -> bool {
        let Some(range) = self.ranges.iter_mut().find(|range| range.edit == edit) else { return false };
        if !self.is_valid
            || !(range.least..=range.most).contains(&target)
            || target.abs() < range.smallest_size
        {
            return false;
        }
        range.least = if range.only_rises { target } else { range.least };
        range.most = if range.only_falls { target } else { range.most };

        tableau.shift(
            edit,
            -target,
            self.lines[range.lines.clone()].iter().map(|line| (line.column, line.at(target))),
        );
        true
    }

    /// After an answer, finds ranges for the edits that moved without one, if the frame `was_calm`.
    #[inline]
    pub fn renew(&mut self, tableau: &mut Tableau, was_calm: bool) {
        if was_calm && !self.wanted.is_empty() {
            self.find_wanted(tableau);
        }
        self.wanted.clear();
    }

    fn find_wanted(&mut self, tableau: &mut Tableau) {
        if !self.claimed.is_empty() {
            // The others are found again with the newcomers, which they may overlap.
            for range in self.ranges.drain(..) {
                if !self.wanted.contains(&range.edit) && self.wanted.len() < RANGE_LIMIT {
                    self.wanted.push(range.edit);
                }
            }
            self.lines.clear();
            self.claimed.drain(drop);
        }
        self.is_valid = true;
        while let Some(edit) = self.wanted.pop() {
            let range = self.find(tableau, edit);
            self.ranges.extend(range);
        }
    }

    /// Returns `None` if the edit overlaps another, moves a row that the method tracks, or has large values, which
    /// only their definitions give exactly.
    fn find(&mut self, tableau: &mut Tableau, edit: RowId) -> Option<Range> {
        if !tableau.is_tight(edit) || tableau[edit].offset != 0.0 {
            return None;
        }
        tableau.solve_column(edit);
        let (now, start) = (-tableau[edit].constant, self.lines.len());
        let mut fastest = Sum::of(1.0);
        for &(column, speed) in tableau.direction() {
            let line = Line::through(column, tableau.value(column), speed, now);
            self.claim(tableau.basis().anchor(column))
                .filter(|()| line.intercept.abs() < tolerance::ORDINARY)?;
            fastest.add(speed);
            self.lines.push(line);
        }
        // A target that shrinks much leaves the range, as the rounding errors of its intercepts would be large.
        let smallest_size =
            if now.abs() > tolerance::ACCUMULATION { now.abs() / tolerance::ACCUMULATION } else { 0.0 };
        let (lines, most) = (
            start..self.lines.len(),
            Some(tolerance::ORDINARY / fastest.peak).filter(|&most| now.abs() < most)?,
        );
        let mut range =
            Range { edit, lines, least: -most, most, smallest_size, only_rises: false, only_falls: false };
        tableau.pivot_column().iter().try_for_each(|&rate| self.narrow(tableau, &mut range, now, rate))?;
        Some(range)
    }

    /// Narrows `range` to where the loose row of `rate` stays on its side.
    fn narrow(
        &mut self,
        tableau: &Tableau,
        range: &mut Range,
        now: f64,
        Rate { row, value: speed }: Rate,
    ) -> Option<()> {
        let (side, is_stay) =
            (Some(tableau[row].side).filter(|&side| side != Side::Tracked)?, tableau.is_anchor(row));
        if !is_stay {
            self.claim(row)?;
        }
        let crossing = now - tableau.residual(row).significant() / speed;
        if side.excludes(speed) {
            range.most = range.most.min(crossing.max(now));
            range.only_falls |= is_stay;
        }
        if side.excludes(-speed) {
            range.least = range.least.max(crossing.min(now));
            range.only_rises |= is_stay;
        }
        Some(())
    }

    fn claim(&mut self, row: RowId) -> Option<()> {
        let before = self.claimed.len();
        self.claimed.push(row);
        (self.claimed.len() > before).then_some(())
    }
}
