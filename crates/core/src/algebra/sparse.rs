//! A plain sparse matrix.

use alloc::vec::Vec;

/// A matrix stored row by row, each row as `(column, value)` pairs in any order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sparse {
    ends: Vec<usize>,
    entries: Vec<(u32, f64)>,
}

impl Sparse {
    /// An empty matrix with room for so many rows and entries.
    pub fn with_capacity(rows: usize, entries: usize) -> Self {
        Self { ends: Vec::with_capacity(rows), entries: Vec::with_capacity(entries) }
    }

    /// The number of entries.
    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// Removes all rows.
    pub fn clear(&mut self) {
        self.ends.clear();
        self.entries.clear();
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Appends a row.
    #[inline]
    pub fn push_row(&mut self, entries: impl IntoIterator<Item = (u32, f64)>) {
        self.entries.extend(entries);
        self.ends.push(self.entries.len());
    }

    /// The entries of a row.
    #[inline]
    pub fn row(&self, row: usize) -> &[(u32, f64)] {
        &self.entries[row.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[row]]
    }

    /// Changes the signs of a row's entries.
    pub fn negate_row(&mut self, row: usize) {
        let start = row.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        self.entries[start..self.ends[row]].iter_mut().for_each(|entry| entry.1 = -entry.1);
    }

    /// Every row.
    pub fn rows(&self) -> impl Iterator<Item = &[(u32, f64)]> {
        let mut start = 0;
        self.ends.iter().map(move |&end| &self.entries[core::mem::replace(&mut start, end)..end])
    }

    /// Becomes the transpose of `source`, which has `columns` columns.
    pub fn transpose_from(&mut self, source: &Self, columns: usize) {
        self.ends.clear();
        self.ends.resize(columns, 0);
        for &(column, _) in &source.entries {
            self.ends[column as usize] += 1;
        }
        // Each end first holds the row's start, and reaches its end as the row fills.
        let mut total = 0;
        for end in &mut self.ends {
            total += core::mem::replace(end, total);
        }
        self.entries.resize(total, (0, 0.0));
        for (row, entries) in source.rows().enumerate() {
            for &(column, value) in entries {
                self.entries[self.ends[column as usize]] = (row as u32, value);
                self.ends[column as usize] += 1;
            }
        }
    }
}

/// The product of a row and a dense vector.
#[inline]
pub fn dot(row: &[(u32, f64)], vector: &[f64]) -> f64 {
    row.iter().fold(0.0, |sum, &(column, value)| sum + value * vector[column as usize])
}

/// Adds `factor` times a row to a dense vector.
#[inline]
pub fn add_multiple(vector: &mut [f64], factor: f64, row: &[(u32, f64)]) {
    for &(column, value) in row {
        vector[column as usize] += factor * value;
    }
}
