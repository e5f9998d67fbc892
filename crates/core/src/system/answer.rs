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
pub struct Changes<'a>(core::slice::Iter<'a, (Variable, f64)>);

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
    pub(crate) fn solve(&mut self, method: &mut dyn Method) -> Result<Changes<'_>, Error> {
        let (before, is_frame) = (self.tableau.iterations(), !self.suggested.is_empty());
        self.optimise(method)?;
        self.changes.clear();
        self.changes.reserve(self.variables.len());
        self.tableau.settle(|column, value| {
            let record = &mut self.variables[column];
            if record.value != value && record.live {
                record.value = value;
                self.changes
                    .push((Variable { index: column.index() as u32, generation: record.generation }, value));
            }
        });
        self.tableau.plan_glides(self.tableau.iterations() == before);
        // Stays that have followed a large layout leave work for the next solve. The first frame of a drag should
        // not pay for that, so it is done ahead. If it fails, the next solve says so.
        if !is_frame && self.budget.is_none() && self.tableau.disturbed_preferences() > BACKLOG_LIMIT {
            _ = self.optimise(method);
        }
        Ok(Changes(self.changes.iter()))
    }

    /// Takes the tableau to an optimum, without making that the answer.
    #[inline(always)]
    pub(super) fn optimise(&mut self, method: &mut dyn Method) -> Result<(), Error> {
        self.tableau.reserve_lists();
        for column in self.suggested.drain(..) {
            let record = &mut self.variables[column];
            record.suggested = false;
            if let Some(row) = record.edit {
                self.tableau.retarget(row, -record.target);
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
        Statistics { iterations: self.tableau.iterations(), pivots: self.tableau.pivots() }
    }
}
