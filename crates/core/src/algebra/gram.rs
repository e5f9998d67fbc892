//! The pattern of the Gram matrix `AᵀW A` and of its Cholesky factor, for any diagonal `W >= 0`.
//!
//! A long row of `A` would fill the matrix. So it is **stretched**: groups of its terms become new columns, each tied
//! to its group by a new row, a **link**, that must hold exactly (Grcar, 1990).

use alloc::vec::Vec;
use core::ops::Range;

use super::Sparse;
use super::ordering::MinimumDegree;

/// A row of more terms than this is stretched, in groups of this many.
const LONG_ROW: usize = 24;
const GROUP: usize = 4;

/// Adjacent entries of a row of `L`, in columns that have the same pattern below it: a row of a **supernode**.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    /// The first column, and how many there are.
    pub column: u32,
    pub width: u32,
    /// The entries that each has below the row.
    pub depth: u32,
}

/// A sparse matrix `A`, prepared for factorisations of `AᵀW A`.
///
/// Its vectors have the given columns and the new ones, in the order of elimination.
#[derive(Clone, Debug, Default)]
pub struct Gram {
    /// The given rows, then the links, each sorted by position. A link's new column has the coefficient -1.
    rows: Sparse,
    /// The position of each link's new column.
    links: Vec<u32>,
    positions: Vec<u32>,
    /// The columns of `L` below the diagonal.
    starts: Vec<u32>,
    pub(super) indices: Vec<u32>,
    /// The rows of `L`.
    row_starts: Vec<u32>,
    runs: Vec<Run>,
    /// For each row of `A` and each pair of its terms, the place of their product.
    pub(super) products: Vec<u32>,
    multiplications: u64,

    // Scratch.
    stretched: Sparse,
    ordering: MinimumDegree,
    order: Vec<u32>,
    parents: Vec<u32>,
    marks: Vec<u32>,
    terms: Vec<(u32, f64)>,
}

impl Gram {
    /// Orders the `columns` of `rows`, and counts the work of a factorisation. [`Gram::lay_out`] must follow.
    ///
    /// If it `stretches`, long rows cause no fill. Their links are eliminated without a choice of pivots, so the caller
    /// must check what it solves.
    pub fn analyse(&mut self, rows: &Sparse, columns: usize, stretches: bool) {
        self.stretch(rows, columns, if stretches { LONG_ROW } else { usize::MAX });
        let size = columns + self.links.len();
        self.ordering.order(&self.stretched, size, &mut self.order);
        self.positions.resize(size, 0);
        self.order.iter().zip(0..).for_each(|(&column, position)| self.positions[column as usize] = position);
        self.links.iter_mut().for_each(|link| *link = self.positions[*link as usize]);
        self.rows.clear();
        for row in self.stretched.rows() {
            self.terms.extend(row.iter().map(|&(column, value)| (self.positions[column as usize], value)));
            self.terms.sort_unstable_by_key(|term| term.0);
            self.rows.push_row(self.terms.drain(..));
        }
        self.stretched.transpose_from(&self.rows, size);
        self.parents.clear();
        self.parents.resize(size, u32::MAX);
        self.order.clear();
        self.order.resize(size, 0);
        let mut counts = core::mem::take(&mut self.order);
        self.visit_entries(|_, column| counts[column as usize] += 1);
        self.multiplications = counts.iter().map(|&count| u64::from(count) * u64::from(count + 1) / 2).sum();
        self.order = counts;
    }

    fn stretch(&mut self, rows: &Sparse, columns: usize, longest: usize) {
        let mut links = Sparse::default();
        self.stretched.clear();
        self.links.clear();
        for row in rows.rows() {
            self.terms.extend_from_slice(row);
            let mut next = 0;
            while row.len() > longest && self.terms.len() - next > GROUP {
                let column = (columns + self.links.len()) as u32;
                // The new column is of the size of the largest term, so that the link is well scaled.
                let group = &self.terms[next..next + GROUP];
                let scale = group.iter().fold(0.0, |largest, term| term.1.abs().max(largest));
                links.push_row(
                    group.iter().map(|&(column, value)| (column, value / scale)).chain([(column, -1.0)]),
                );
                self.links.push(column);
                self.terms.push((column, scale));
                next += GROUP;
            }
            self.stretched.push_row(self.terms.drain(..).skip(next));
        }
        links.rows().for_each(|link| self.stretched.push_row(link.iter().copied()));
    }

    /// Calls `visit` with the row and column of each entry of `L`, row by row. A row's entries are on the paths up the
    /// elimination tree from the first columns of the rows of `A` that have its position.
    fn visit_entries(&mut self, mut visit: impl FnMut(u32, u32)) {
        self.marks.clear();
        self.marks.resize(self.positions.len(), u32::MAX);
        for (users, position) in self.stretched.rows().zip(0..) {
            for &(user, _) in users {
                let mut column = self.rows.row(user as usize)[0].0;
                while column < position
                    && core::mem::replace(&mut self.marks[column as usize], position) != position
                {
                    visit(position, column);
                    let parent = &mut self.parents[column as usize];
                    *parent = position.min(*parent);
                    column = *parent;
                }
            }
        }
    }

    /// The multiplications of a factorisation.
    pub fn multiplications(&self) -> u64 {
        self.multiplications
    }

    /// The same in the time of an entry that a sparse substitution visits, which is about 16 times as long.
    pub fn factorisation_work(&self) -> u64 {
        self.multiplications / 16
    }

    /// Makes room for the factor, unless it has too many entries to number.
    pub fn lay_out(&mut self) -> Option<()> {
        let mut ends = core::mem::take(&mut self.order);
        let mut total = 0_u32;
        for end in &mut ends {
            total = total.checked_add(core::mem::replace(end, total))?;
        }
        self.starts.clear();
        self.starts.extend(ends.iter().chain([&total]));
        let (mut indices, mut runs) = (core::mem::take(&mut self.indices), core::mem::take(&mut self.runs));
        let (starts, mut row_starts) =
            (core::mem::take(&mut self.starts), core::mem::take(&mut self.row_starts));
        indices.resize(total as usize, 0);
        runs.clear();
        runs.reserve(starts.len());
        row_starts.clear();
        row_starts.resize(starts.len(), 0);
        self.visit_entries(|row, column| {
            let (end, count) = (&mut ends[column as usize], &mut row_starts[row as usize + 1]);
            indices[*end as usize] = row;
            *end += 1;
            let depth = starts[column as usize + 1] - *end;
            // A column's pattern is within that of its parent, so it is the same if it is as long.
            let is_child = || indices[starts[column as usize - 1] as usize] == column;
            match runs.last_mut() {
                Some(run)
                    if *count > 0 && (run.column + run.width, run.depth) == (column, depth) && is_child() =>
                {
                    run.width += 1
                }
                _ => {
                    runs.push(Run { column, width: 1, depth });
                    *count += 1;
                }
            }
        });
        (1..row_starts.len()).for_each(|row| row_starts[row] += row_starts[row - 1]);
        (self.indices, self.runs, self.starts, self.row_starts, self.order) =
            (indices, runs, starts, row_starts, ends);

        self.products.clear();
        for row in self.rows.rows() {
            for (place, &(column, _)) in row.iter().enumerate() {
                let range = self.starts[column as usize] as usize..self.starts[column as usize + 1] as usize;
                let find = |term: &(u32, f64)| {
                    range.start + self.indices[range.clone()].partition_point(|&index| index < term.0)
                };
                self.products.extend(row[place + 1..].iter().map(|term| find(term) as u32));
            }
        }
        Some(())
    }

    /// The length of the vectors.
    pub fn size(&self) -> usize {
        self.positions.len()
    }

    /// The place of a given column in the vectors.
    #[inline]
    pub fn position(&self, column: usize) -> usize {
        self.positions[column] as usize
    }

    /// The rows over the positions: the given ones, then the links.
    pub fn rows(&self) -> &Sparse {
        &self.rows
    }

    /// The entries of the rows and of the factor, which a solve visits.
    pub fn entry_count(&self) -> u64 {
        (self.rows.entry_count() + self.indices.len() + self.size()) as u64
    }

    #[inline]
    pub(super) fn column(&self, column: usize) -> Range<usize> {
        self.starts[column] as usize..self.starts[column + 1] as usize
    }

    pub(super) fn row_of_factor(&self, row: usize) -> &[Run] {
        &self.runs[self.row_starts[row] as usize..self.row_starts[row + 1] as usize]
    }
}
