//! Many rows of one tableau, with each chain of required rows walked only once.
//!
//! A required row of two terms makes one variable a multiple of another, plus a constant. When `k` boxes push
//! each other, each one's row of the tableau runs along that chain, which would take `k²` steps in all.

use alloc::vec::Vec;

use super::{ColumnId, Rate, RowId, Tableau};
use crate::table::Id;

/// Where a chain of definitions leads.
#[derive(Clone, Copy, Debug)]
struct Shortcut {
    /// The column at its start, unless that is a constant.
    source: Option<ColumnId>,
    /// How fast this column moves with the source.
    factor: f64,
    /// The nearest inequality on the way.
    inequality: Option<RowId>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Shortcuts {
    by_column: Vec<Option<Shortcut>>,
    known: Vec<ColumnId>,
    /// The count of pivots at which they were found.
    pivots: u64,
}

impl Tableau {
    /// Starts a series of calls of [`Tableau::sketch_row`].
    pub fn begin_sketches(&mut self) {
        let shortcuts = &mut self.shortcuts;
        for column in shortcuts.known.drain(..) {
            shortcuts.by_column[column.index()] = None;
        }
        shortcuts.by_column.resize(self.matrix.columns.len(), None);
        shortcuts.pivots = self.pivots;
    }

    /// Like [`Tableau::solve_row`] for the entries of rows that are not required. The entries of required rows
    /// say only that the row may be involved, and a chain that an earlier sketch listed is represented by just
    /// one of its inequalities.
    pub fn sketch_row(&mut self, row: RowId) {
        if self.shortcuts.pivots != self.pivots {
            self.begin_sketches();
        }
        self.pivot_row.clear();
        self.pivot_row_owner = None;
        self.frontier.start_backward(self.order.len());
        self.spread_backward(row, 1.0, u32::MAX);
        while let Some(position) = self.frontier.pop_last() {
            let id = self.order.at(position);
            if self.link_of(id).is_none() {
                self.visit_backward(position);
                continue;
            }
            let value = self.matrix.columns[id].sum.take(crate::tolerance::DROP);
            if value != 0.0
                && let Shortcut { source: Some(source), factor, .. } = self.shortcut(id)
            {
                let source = &mut self.matrix.columns[source];
                source.sum.add(factor * value);
                self.frontier.insert(source.position);
            }
        }
    }

    /// If the column is defined by a required row with at most one other term, that step of a chain.
    #[inline]
    fn link_of(&self, id: ColumnId) -> Option<Shortcut> {
        let column = &self.matrix.columns[id];
        let row = &self[column.definition];
        let (source, coefficient) = match self.matrix.entries.of(row) {
            _ if !row.is_required() || column.block.is_some() => return None,
            [_] => (None, 0.0),
            [own, other] | [other, own] if own.column == id => (Some(other.column), other.coefficient),
            _ => return None,
        };
        Some(Shortcut {
            source,
            factor: -coefficient / column.diagonal,
            inequality: (!row.equality).then_some(column.definition),
        })
    }

    /// Follows the chain from `id` until it ends or is known, and lists its rows in the pivot row.
    fn shortcut(&mut self, id: ColumnId) -> Shortcut {
        let first_new = self.shortcuts.known.len();
        let mut rest = Shortcut { source: Some(id), factor: 1.0, inequality: None };
        while let Some(column) = rest.source {
            if let Some(known) = self.shortcuts.by_column[column.index()] {
                self.pivot_row.extend(known.inequality.map(|row| Rate { row, value: 1.0 }));
                rest = known;
                break;
            }
            let Some(link) = self.link_of(column) else { break };
            self.pivot_row.push(Rate { row: self.matrix.columns[column].definition, value: 1.0 });
            self.shortcuts.by_column[column.index()] = Some(link);
            self.shortcuts.known.push(column);
            rest.source = link.source;
        }
        for column in self.shortcuts.known[first_new..].iter().rev() {
            if let Some(link) = &mut self.shortcuts.by_column[column.index()] {
                rest = Shortcut {
                    source: rest.source,
                    factor: link.factor * rest.factor,
                    inequality: link.inequality.or(rest.inequality),
                };
                *link = rest;
            }
        }
        rest
    }
}
