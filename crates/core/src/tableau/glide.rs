//! Frames of a drag that keep their basis.
//!
//! While the basis stands, each value is linear in the constant `t` of an edit: `x = intercept + speed * t`. A
//! **glide** keeps those lines, and the range of `t` in which no loose row leaves its side. A frame within the
//! range then looks at no row at all. Values are computed from the lines, not by adding steps, so they do not
//! drift.

use alloc::vec::Vec;
use core::ops::Range;

use super::{ColumnId, Rate, RowId, Side, Tableau};
use crate::{sum::Sum, table::make_room, tolerance};

/// A glide is not used for a constant this many times smaller than the one it was made at, beside which the
/// rounding errors of its intercepts would be large.
const SHRINKAGE: f64 = 1024.0;

/// The most edits that glide at once.
const GLIDE_LIMIT: usize = 8;

/// Planning costs about a frame, so a glide pays once it has been used this often.
const BREAK_EVEN: u32 = 2;

#[derive(Clone, Copy, Debug)]
struct Line {
    column: ColumnId,
    intercept: f64,
    speed: f64,
}

#[derive(Clone, Debug)]
struct Glide {
    row: RowId,
    lines: Range<usize>,
    least: f64,
    most: f64,
    smallest_size: f64,
    /// Whether a stay, which follows each answer, stops the constant from turning down, or up.
    only_rises: bool,
    only_falls: bool,
}

/// The glides of the present basis. No two share a column or a loose row.
#[derive(Clone, Debug, Default)]
pub(super) struct Glides {
    glides: Vec<Glide>,
    lines: Vec<Line>,
    /// The loose rows that limit a glide, and the anchors of its columns. They are flagged.
    claimed: Vec<RowId>,
    is_outdated: bool,
    /// Whether glides are all that happened since the last answer.
    is_undisturbed: bool,
    /// Edits that this frame moved without a glide.
    wanted: smallvec::SmallVec<[RowId; GLIDE_LIMIT]>,

    // When planning does not pay, it is tried ever more rarely.
    uses: u32,
    wait: u32,
    backoff: u32,
}

impl Glides {
    /// Notes that something changed other than by a glide.
    #[inline]
    pub fn outdate(&mut self) {
        (self.is_outdated, self.is_undisturbed) = (true, false);
    }

    pub fn reserve(&mut self, rows: usize, columns: usize) {
        make_room(&mut self.glides, GLIDE_LIMIT);
        make_room(&mut self.lines, columns);
        make_room(&mut self.claimed, rows);
    }
}

impl Tableau {
    /// Changes the constant of an edit, by a glide if there is one.
    #[inline]
    pub(crate) fn retarget(&mut self, row: RowId, constant: f64) {
        if self[row].constant != constant && !self.glide(row, constant) {
            if self[row].is_tight() && self.glides.wanted.len() < GLIDE_LIMIT {
                self.glides.wanted.push(row);
            }
            self.set_constant(row, constant);
        }
    }

    #[inline]
    fn glide(&mut self, row: RowId, constant: f64) -> bool {
        let Glides { glides, lines, is_outdated: false, uses, .. } = &mut self.glides else { return false };
        let Some(glide) = glides.iter_mut().find(|glide| glide.row == row) else { return false };
        if !(glide.least..=glide.most).contains(&constant) || constant.abs() < glide.smallest_size {
            return false;
        }
        glide.least = if glide.only_rises { constant } else { glide.least };
        glide.most = if glide.only_falls { constant } else { glide.most };
        *uses = uses.saturating_add(1);
        self.matrix.rows[row].constant = constant;
        for line in &lines[glide.lines.clone()] {
            self.matrix.columns[line.column].store(
                line.column,
                line.intercept + line.speed * constant,
                &mut self.moved,
            );
        }
        true
    }

    /// After an answer, plans glides for the edits that moved without one, if the frame `was_calm`.
    #[inline]
    pub(crate) fn plan_glides(&mut self, was_calm: bool) {
        if was_calm && !self.glides.wanted.is_empty() {
            self.plan_wanted_glides();
        }
        self.glides.wanted.clear();
        self.glides.is_undisturbed = true;
    }

    /// Whether the basis is known to be optimal and the values fresh. Once it is not, only an answer makes it
    /// so: a method that is cut short may have taken work off the lists without finishing it.
    #[inline]
    pub(crate) fn is_still_optimal(&mut self) -> bool {
        self.glides.is_undisturbed &= self.required.is_empty() && self.preferred.is_empty();
        self.glides.is_undisturbed
    }

    fn plan_wanted_glides(&mut self) {
        let glides = &mut self.glides;
        if !glides.claimed.is_empty() {
            glides.backoff = if core::mem::take(&mut glides.uses) < BREAK_EVEN {
                (2 * glides.backoff + 1).min(64)
            } else {
                0
            };
            glides.wait = glides.backoff / 2;
            // Those that still glided are planned again with the newcomers, which they may overlap.
            for glide in glides.glides.drain(..) {
                if !glides.wanted.contains(&glide.row) && glides.wanted.len() < GLIDE_LIMIT {
                    glides.wanted.push(glide.row);
                }
            }
            glides.lines.clear();
            for row in glides.claimed.drain(..) {
                self.matrix.rows[row].listed.claimed = false;
            }
        }
        if let Some(wait) = glides.wait.checked_sub(1) {
            glides.wait = wait;
            return;
        }
        glides.is_outdated = false;
        while let Some(row) = self.glides.wanted.pop() {
            let glide = self.plan(row);
            self.glides.glides.extend(glide);
        }
    }

    /// Returns `None` if the edit overlaps another, or moves a row that the method tracks.
    fn plan(&mut self, row: RowId) -> Option<Glide> {
        if !self[row].is_tight() || self[row].offset != 0.0 {
            return None;
        }
        self.solve_column(row);
        let (now, start) = (self[row].constant, self.glides.lines.len());
        let smallest_size = if now.abs() > SHRINKAGE { now.abs() / SHRINKAGE } else { 0.0 };
        // The bounds keep the values far from overflow.
        let (least, most) = (-1e100, 1e100);
        let mut glide = Glide {
            row,
            lines: start..start,
            least,
            most,
            smallest_size,
            only_rises: false,
            only_falls: false,
        };
        for place in 0..self.direction.len() {
            // Raising the constant moves the values as lowering the residual does.
            let (column, speed) = (self.direction[place].0, -self.direction[place].1);
            let mut intercept = Sum::of(self.matrix.columns[column].value);
            intercept.add(-speed * now);
            self.claim(self.anchor(column)).filter(|()| speed.abs().max(intercept.peak) < most)?;
            self.glides.lines.push(Line { column, intercept: intercept.beyond(tolerance::ROUNDING), speed });
        }
        for place in 0..self.pivot_column.len() {
            self.limit(&mut glide, self.pivot_column[place])?;
        }
        glide.lines.end = self.glides.lines.len();
        Some(glide)
    }

    /// Narrows the range of `glide` to where the loose row of `rate` stays on its side.
    #[inline]
    fn limit(&mut self, glide: &mut Glide, Rate { row, value }: Rate) -> Option<()> {
        let (side, speed, now) = (self[row].side, -value, self[glide.row].constant);
        if side == Side::Tracked {
            return None;
        }
        let is_stay = self.is_anchor(row);
        if !is_stay {
            self.claim(row)?;
        }
        let crossing = now - self.residual(row).beyond(tolerance::BOUNDARY) / speed;
        if side.excludes(speed) {
            glide.most = glide.most.min(crossing.max(now));
            glide.only_falls |= is_stay;
        }
        if side.excludes(-speed) {
            glide.least = glide.least.max(crossing.min(now));
            glide.only_rises |= is_stay;
        }
        Some(())
    }

    #[inline]
    fn claim(&mut self, row: RowId) -> Option<()> {
        let was_claimed = core::mem::replace(&mut self.matrix.rows[row].listed.claimed, true);
        (!was_claimed).then(|| self.glides.claimed.push(row))
    }
}
