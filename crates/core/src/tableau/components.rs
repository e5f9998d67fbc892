//! Tarjan's strongly connected components of the columns, in which each is linked to those that define it.

use alloc::vec::Vec;
use core::ops::Range;

use super::matrix::{ColumnId, Matrix};

/// The mark of a column whose component is complete. That of an open one is its height on the stack.
const DONE: u32 = u32::MAX;

/// A column on the path of the depth-first search.
#[derive(Clone, Debug)]
struct Visit {
    column: ColumnId,
    /// Its links that are still to be followed.
    rest: Range<u32>,
    /// The least mark that is reachable from here and not done.
    low: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Components {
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
        matrix: &mut Matrix,
        seeds: &[ColumnId],
        limit: usize,
    ) -> Option<usize> {
        self.finished.clear();
        let mut allowance = limit;
        for &seed in seeds.iter().rev() {
            if matrix.columns[seed].mark == 0
                && self.search::<DOWNSTREAM>(matrix, seed, &mut allowance).is_none()
            {
                self.open.drain(..).chain(self.finished.drain(..)).for_each(|id| matrix.columns[id].mark = 0);
                self.path.clear();
                self.starts.clear();
                return None;
            }
        }
        Some(limit - allowance)
    }

    /// Calls `visit` with each component that was found, before those that it leads to.
    #[inline]
    pub fn drain(&mut self, matrix: &mut Matrix, mut visit: impl FnMut(&mut Matrix, &[ColumnId])) {
        let mut end = self.finished.len();
        while let Some(start) = self.starts.pop() {
            let component = &self.finished[start as usize..end];
            component.iter().for_each(|&member| matrix.columns[member].mark = 0);
            visit(matrix, component);
            end = start as usize;
        }
    }

    #[inline]
    fn search<const DOWNSTREAM: bool>(
        &mut self,
        matrix: &mut Matrix,
        root: ColumnId,
        allowance: &mut usize,
    ) -> Option<()> {
        let mut visit = self.enter::<DOWNSTREAM>(matrix, root, allowance)?;
        loop {
            while let Some(link) = visit.rest.next_back() {
                let next = if DOWNSTREAM {
                    matrix.rows[matrix.uses.0[link as usize].row].defines
                } else {
                    Some(matrix.entries.as_slice()[link as usize].column)
                };
                let Some(next) = next else { continue };
                match matrix.columns[next].mark {
                    0 => {
                        self.path.push(visit);
                        visit = self.enter::<DOWNSTREAM>(matrix, next, allowance)?;
                    }
                    mark => visit.low = visit.low.min(mark),
                }
            }
            if visit.low == matrix.columns[visit.column].mark {
                self.close(matrix, visit.column);
            }
            let Some(parent) = self.path.pop() else { return Some(()) };
            visit = Visit { low: parent.low.min(visit.low), ..parent };
        }
    }

    #[inline(always)]
    fn enter<const DOWNSTREAM: bool>(
        &mut self,
        matrix: &mut Matrix,
        id: ColumnId,
        allowance: &mut usize,
    ) -> Option<Visit> {
        self.open.push(id);
        let column = &mut matrix.columns[id];
        column.mark = self.open.len() as u32;
        let rest = if DOWNSTREAM {
            column.uses.range()
        } else {
            matrix.rows[column.definition].start..matrix.rows[column.definition].end
        };
        *allowance = allowance.checked_sub((rest.end - rest.start) as usize)?;
        Some(Visit { column: id, rest, low: column.mark })
    }

    /// Completes the component whose first column is `root`.
    #[inline(always)]
    fn close(&mut self, matrix: &mut Matrix, root: ColumnId) {
        self.starts.push(self.finished.len() as u32);
        while let Some(member) = self.open.pop() {
            matrix.columns[member].mark = DONE;
            self.finished.push(member);
            if member == root {
                break;
            }
        }
    }
}
