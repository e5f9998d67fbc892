//! Tarjan's strongly connected components of the columns, in which each is linked to those that define it.

use alloc::vec::Vec;

use super::matching::Matching;
use crate::algebra::{ColumnId, Matrix};

/// The mark of a column whose component is complete. That of an open one is its height on the stack.
const DONE: u32 = u32::MAX;

/// A column on the path of the depth-first search.
#[derive(Clone, Debug)]
struct Visit {
    column: ColumnId,
    /// How many of its links are still to be followed.
    rest: u32,
    /// The least mark that is reachable from here and not done.
    low: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Components {
    path: Vec<Visit>,
    open: Vec<ColumnId>,
    /// The components, each after those that it leads to, and where each starts.
    finished: Vec<ColumnId>,
    starts: Vec<u32>,
}

impl Components {
    pub fn new() -> Self {
        Self {
            path: Vec::with_capacity(32),
            open: Vec::with_capacity(32),
            finished: Vec::with_capacity(32),
            starts: Vec::with_capacity(32),
        }
    }

    /// Finds the components of the `seeds`, and of all columns downstream of them or else upstream. Returns how
    /// many links that took, or `None`, with nothing found, if it takes more than `limit`.
    pub fn find<const DOWNSTREAM: bool>(
        &mut self,
        matrix: &Matrix,
        matching: &mut Matching,
        seeds: &[ColumnId],
        limit: usize,
    ) -> Option<usize> {
        self.finished.clear();
        let mut allowance = limit;
        for &seed in seeds.iter().rev() {
            if matching.columns[seed].mark == 0
                && self.search::<DOWNSTREAM>(matrix, matching, seed, &mut allowance).is_none()
            {
                self.open
                    .drain(..)
                    .chain(self.finished.drain(..))
                    .for_each(|id| matching.columns[id].mark = 0);
                self.path.clear();
                self.starts.clear();
                return None;
            }
        }
        Some(limit - allowance)
    }

    /// Calls `visit` with each component that was found, before those that it leads to.
    pub fn drain(&mut self, matching: &mut Matching, mut visit: impl FnMut(&mut Matching, &[ColumnId])) {
        let mut end = self.finished.len();
        while let Some(start) = self.starts.pop() {
            let component = &self.finished[start as usize..end];
            component.iter().for_each(|&member| matching.columns[member].mark = 0);
            visit(matching, component);
            end = start as usize;
        }
    }

    fn search<const DOWNSTREAM: bool>(
        &mut self,
        matrix: &Matrix,
        matching: &mut Matching,
        root: ColumnId,
        allowance: &mut usize,
    ) -> Option<()> {
        let mut visit = self.enter::<DOWNSTREAM>(matrix, matching, root, allowance)?;
        loop {
            while let Some(link) = visit.rest.checked_sub(1) {
                visit.rest = link;
                let next = if DOWNSTREAM {
                    matching.rows[matrix.column(visit.column)[link as usize].row]
                } else {
                    Some(matrix.row(matching.columns[visit.column].definition)[link as usize].column)
                };
                let Some(next) = next else { continue };
                match matching.columns[next].mark {
                    0 => {
                        self.path.push(visit);
                        visit = self.enter::<DOWNSTREAM>(matrix, matching, next, allowance)?;
                    }
                    mark => visit.low = visit.low.min(mark),
                }
            }
            if visit.low == matching.columns[visit.column].mark {
                self.close(matching, visit.column);
            }
            let Some(parent) = self.path.pop() else { return Some(()) };
            visit = Visit { low: parent.low.min(visit.low), ..parent };
        }
    }

    #[inline]
    fn enter<const DOWNSTREAM: bool>(
        &mut self,
        matrix: &Matrix,
        matching: &mut Matching,
        id: ColumnId,
        allowance: &mut usize,
    ) -> Option<Visit> {
        self.open.push(id);
        let column = &mut matching.columns[id];
        column.mark = self.open.len() as u32;
        let links = if DOWNSTREAM { matrix.column(id).len() } else { matrix.row(column.definition).len() };
        *allowance = allowance.checked_sub(links)?;
        Some(Visit { column: id, rest: links as u32, low: column.mark })
    }

    /// Completes the component whose first column is `root`.
    fn close(&mut self, matching: &mut Matching, root: ColumnId) {
        self.starts.push(self.finished.len() as u32);
        while let Some(member) = self.open.pop() {
            matching.columns[member].mark = DONE;
            self.finished.push(member);
            if member == root {
                break;
            }
        }
    }
}
