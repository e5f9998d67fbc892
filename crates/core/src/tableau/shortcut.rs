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
    /// Whether the chain is being followed, and this is only its next step.
    is_one_step: bool,
    /// For a column that starts a chain, where its sketch is kept.
    sketch: Option<(u32, u32)>,
}

impl Shortcut {
    /// The chain that starts and ends at `column`.
    fn at(column: ColumnId) -> Self {
        Self { source: Some(column), factor: 1.0, inequality: None, is_one_step: false, sketch: None }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Shortcuts {
    by_column: Vec<Option<Shortcut>>,
    known: Vec<ColumnId>,
    sketches: Vec<Rate>,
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
        shortcuts.sketches.clear();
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
        self.start_backward();
        let [entry] = *self.matrix.row_entries(row) else {
            self.spread_backward(row, 1.0, u32::MAX);
            return self.finish_sketch();
        };
        if let Shortcut { source: Some(source), factor, .. } = self.shortcut(entry.column) {
            self.sketch_column(source, factor * entry.coefficient);
        }
    }

    /// Appends the sketch of `factor` times a column that starts a chain. It is kept for the rest of the chain.
    fn sketch_column(&mut self, id: ColumnId, factor: f64) {
        let start = self.pivot_row.len();
        if let Some(Shortcut { sketch: Some((first, end)), .. }) = self.shortcuts.by_column[id.index()] {
            self.pivot_row.extend_from_slice(&self.shortcuts.sketches[first as usize..end as usize]);
        } else {
            self.matrix.columns[id].sum.add(1.0);
            self.frontier.insert(self.matrix.columns[id].position);
            self.finish_sketch();
            let (rows, rates, shortcuts) = (&self.matrix.rows, &self.pivot_row[start..], &mut self.shortcuts);
            let first = shortcuts.sketches.len() as u32;
            shortcuts.sketches.extend(rates.iter().filter(|rate| !rows[rate.row].is_required()));
            shortcuts
                .sketches
                .extend(rates.iter().find(|rate| rows[rate.row].is_required() && !rows[rate.row].equality));
            let sketch = Some((first, shortcuts.sketches.len() as u32));
            shortcuts.by_column[id.index()] = Some(Shortcut { sketch, ..Shortcut::at(id) });
            shortcuts.known.push(id);
        }
        self.pivot_row[start..].iter_mut().for_each(|rate| rate.value *= factor);
    }

    /// Substitutes backward from the frontier, along chains by their shortcuts.
    #[inline]
    fn finish_sketch(&mut self) {
        while let Some(position) = self.frontier.pop_last() {
            let id = self.order.at(position);
            if self.matrix.columns[id].block.is_some() || self.link_of(id).is_none() {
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
            _ if !row.is_required() => return None,
            [_] => (None, 0.0),
            [own, other] | [other, own] if own.column == id => (Some(other.column), other.coefficient),
            _ => return None,
        };
        let inequality = (!row.equality).then_some(column.definition);
        Some(Shortcut {
            source,
            factor: -coefficient / column.diagonal,
            inequality,
            is_one_step: true,
            sketch: None,
        })
    }

    /// Follows the chain from `id` until it ends or is known, and lists its rows in the pivot row.
    fn shortcut(&mut self, id: ColumnId) -> Shortcut {
        let first_new = self.shortcuts.known.len();
        let mut next = Some(id);
        let mut rest = loop {
            let Some(column) = next else { break Shortcut { source: None, ..Shortcut::at(id) } };
            if let Some(known) = &mut self.shortcuts.by_column[column.index()] {
                if known.is_one_step {
                    // In a block a chain can run in a circle. It is cut here.
                    *known = Shortcut::at(column);
                }
                self.pivot_row.extend(known.inequality.map(|row| Rate { row, value: 1.0 }));
                break *known;
            }
            let Some(link) = self.link_of(column) else { break Shortcut::at(column) };
            self.pivot_row.push(Rate { row: self.matrix.columns[column].definition, value: 1.0 });
            self.shortcuts.by_column[column.index()] = Some(link);
            self.shortcuts.known.push(column);
            next = link.source;
        };
        for column in self.shortcuts.known[first_new..].iter().rev() {
            if let Some(link) = &mut self.shortcuts.by_column[column.index()] {
                if link.is_one_step {
                    let (factor, inequality) =
                        (link.factor * rest.factor, link.inequality.or(rest.inequality));
                    *link = Shortcut {
                        source: rest.source,
                        factor,
                        inequality,
                        is_one_step: false,
                        sketch: None,
                    };
                }
                rest = *link;
            }
        }
        rest
    }
}
