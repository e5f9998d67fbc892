//! Solving, and telling the caller what changed.

use core::iter::FusedIterator;

use super::System;
use crate::method::Method;
use crate::table::Id;
use crate::{Error, Variable};

/// The most preferences that a solve outside a drag leaves for the next to look at.
const BACKLOG_LIMIT: usize = 64;

/// The variables that a [`solve`](crate::Solver::solve) changed, with their new values, each once.
#[derive(Clone, Debug)]
pub struct Changes<'a>(pub(super) core::slice::Iter<'a, (Variable, f64)>);

impl<'a> Changes<'a> {
    /// The changes that are left, as a slice.
    #[must_use]
    pub fn as_slice(&self) -> &'a [(Variable, f64)] {
        self.0.as_slice()
    }
}

impl Iterator for Changes<'_> {
    type Item = (Variable, f64);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().copied()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl ExactSizeIterator for Changes<'_> {}

impl FusedIterator for Changes<'_> {}

/// The work that a solver has done since it was made. The counts are repeatable, but may change between
/// releases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Steps of the algorithms, as the budget counts them.
    pub iterations: u64,
    /// Changes of basis.
    pub pivots: u64,
}

impl System {
    #[inline]
    pub(crate) fn solve(&mut self, method: &mut dyn Method) -> Result<Changes<'_>, Error> {
        let count = self.variables.len();
        self.variables.changes.clear();
        self.variables.changes.reserve(count);
        if let Some(small) = &mut self.small
            && small.form.solve(&mut self.variables).is_ok()
        {
            small.answered_age = self.next_age;
        } else {
            self.solve_by_tableau(method)?;
        }
        Ok(Changes(self.variables.changes.iter()))
    }

    #[inline(never)]
    fn solve_by_tableau(&mut self, method: &mut dyn Method) -> Result<(), Error> {
        // A solver without variables may yet start small.
        if self.small.is_some() {
            self.outgrow(method);
        }
        let (before, is_frame) = (self.tableau.iterations(), !self.variables.suggested.is_empty());
        self.optimise(method)?;
        self.tableau.settle(|column, value| {
            if self.variables[column].live {
                self.variables.report(column.index(), value);
            }
        });
        self.tableau.plan_glides(self.tableau.iterations() == before);
        // Stays that have followed a large layout leave work for the next solve. The first frame of a drag should
        // not pay for that, so it is done ahead. If it fails, the next solve says so.
        if !is_frame && self.budget.is_none() && self.tableau.disturbed_preferences() > BACKLOG_LIMIT {
            _ = self.optimise(method);
        }
        Ok(())
    }

    /// Takes the tableau to an optimum, without making that the answer.
    #[inline(always)]
    pub(super) fn optimise(&mut self, method: &mut dyn Method) -> Result<(), Error> {
        self.tableau.reserve_lists();
        while let Some((index, target)) = self.variables.next_suggestion() {
            let edit = self.variables.as_slice()[index].edit;
            if let Some(row) = edit.and_then(|slot| self.constraints[slot].row()) {
                self.tableau.retarget(row, -target);
            }
        }
        if self.tableau.is_still_optimal() {
            return Ok(());
        }
        self.retrying(method, |this, method| {
            method.optimise(&mut this.tableau).map_err(|halt| this.error_of(halt))
        })
    }

    pub(crate) fn statistics(&self) -> Statistics {
        let small = self.small.as_ref().map(|small| small.form.work()).unwrap_or_default();
        Statistics {
            iterations: self.tableau.iterations() + small.iterations,
            pivots: self.tableau.pivots() + small.pivots,
        }
    }
}
