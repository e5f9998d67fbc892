//! The factors of a sparse square matrix `B`, and the solves with them.
//!
//! Rows and columns keep the labels that they had in a larger matrix, which index the vectors.

use alloc::vec::Vec;
use core::ops::Range;

use super::Sum;

/// One step of Gaussian elimination.
#[derive(Clone, Debug)]
struct Step {
    row: u32,
    column: u32,
    pivot: f64,
    /// The multiples of its row that were subtracted from later rows.
    lower: Range<u32>,
    /// What was left of its row, less the pivot.
    upper: Range<u32>,
}

/// An LU factorisation, made by [`Elimination`](super::Elimination).
#[derive(Clone, Debug, Default)]
pub struct Lu {
    steps: Vec<Step>,
    entries: Vec<(u32, f64)>,
}

impl Lu {
    /// Empties the factors, and makes room for typical ones of this size.
    pub(super) fn clear(&mut self, size: usize) {
        self.steps.clear();
        self.steps.reserve(size.max(16));
        self.entries.clear();
        self.entries.reserve(3 * size.max(16));
    }

    /// Appends an entry to the next step: first those of `U`, then those of `L`.
    #[inline]
    pub(super) fn push_entry(&mut self, label: u32, value: f64) {
        self.entries.push((label, value));
    }

    /// Completes a step, whose first `upper_count` entries are of `U`.
    pub(super) fn push_step(&mut self, row: u32, column: u32, pivot: f64, upper_count: usize) {
        let start = self.steps.last().map_or(0, |step| step.lower.end);
        let middle = start + upper_count as u32;
        self.steps.push(Step {
            row,
            column,
            pivot,
            upper: start..middle,
            lower: middle..self.entries.len() as u32,
        });
    }

    /// The number of entries.
    pub fn size(&self) -> usize {
        self.steps.len() + self.entries.len()
    }

    fn part(&self, range: &Range<u32>) -> &[(u32, f64)] {
        &self.entries[range.start as usize..range.end as usize]
    }

    /// Solves `B x + b = 0`. Takes `b` from `rows`, and leaves `x` in `columns`. What cancels to `tolerance` is 0.
    pub fn solve(&self, rows: &mut [Sum], columns: &mut [Sum], tolerance: f64) {
        for step in &self.steps {
            let value = rows[step.row as usize].beyond(tolerance);
            if value != 0.0 {
                self.part(&step.lower)
                    .iter()
                    .for_each(|&(row, multiple)| rows[row as usize].add(-multiple * value));
            }
        }
        for step in self.steps.iter().rev() {
            let mut sum = Sum::of(rows[step.row as usize].take(tolerance));
            for &(column, coefficient) in self.part(&step.upper) {
                sum.add(coefficient * columns[column as usize].value);
            }
            columns[step.column as usize].value = -sum.beyond(tolerance) / step.pivot;
        }
    }

    /// Solves `yᵀ B = gᵀ`. Takes `g` from `columns`, and calls `found` with the nonzeros of `y`. `rows` is
    /// scratch, and is left at 0.
    pub fn solve_transposed(
        &self,
        rows: &mut [Sum],
        columns: &mut [Sum],
        tolerance: f64,
        mut found: impl FnMut(u32, f64),
    ) {
        for step in &self.steps {
            let value = columns[step.column as usize].take(tolerance) / step.pivot;
            rows[step.row as usize].value = value;
            if value != 0.0 {
                for &(column, coefficient) in self.part(&step.upper) {
                    columns[column as usize].add(-coefficient * value);
                }
            }
        }
        for step in self.steps.iter().rev() {
            let mut sum = Sum::of(rows[step.row as usize].value);
            for &(row, multiple) in self.part(&step.lower) {
                sum.add(-multiple * rows[row as usize].value);
            }
            rows[step.row as usize].value = sum.beyond(tolerance);
        }
        for step in &self.steps {
            let value = core::mem::take(&mut rows[step.row as usize]).value;
            if value != 0.0 {
                found(step.row, value);
            }
        }
    }

    /// The same for entries that are not numbers, and to which `add` adds multiples of each other. It leaves `y` in `rows`,
    /// which must be 0 before.
    pub fn solve_transposed_symbolically<V: Default>(
        &self,
        rows: &mut [V],
        columns: &mut [V],
        add: &impl Fn(&mut V, f64, &V),
    ) {
        for step in &self.steps {
            let value = &mut rows[step.row as usize];
            add(value, 1.0 / step.pivot, &columns[step.column as usize]);
            for &(column, coefficient) in self.part(&step.upper) {
                add(&mut columns[column as usize], -coefficient, value);
            }
        }
        for step in self.steps.iter().rev() {
            let mut sum = core::mem::take(&mut rows[step.row as usize]);
            for &(row, multiple) in self.part(&step.lower) {
                add(&mut sum, -multiple, &rows[row as usize]);
            }
            rows[step.row as usize] = sum;
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use nalgebra::DVector;
    use rand::prelude::*;

    use super::*;
    use crate::algebra::Elimination;
    use crate::algebra::testing::{dense, random_terms};

    #[test]
    fn solves_match_dense_arithmetic_and_singular_matrices_are_refused() {
        let (mut random, mut elimination, mut counts) =
            (StdRng::seed_from_u64(2), Elimination::default(), [0; 2]);
        for size in (1..14).cycle().take(2000) {
            let rows: Vec<_> = (0..size).map(|_| random_terms(size, 6, &mut random)).collect();
            let (matrix, mut lu) = (dense(&rows, size), Lu::default());
            elimination.start(0..size as u32);
            for (terms, label) in rows.iter().zip(0..) {
                elimination.push_row(label, terms.iter().map(|&(column, value)| (column as u32, value)));
            }
            let is_regular = elimination.factorise(&mut lu).is_ok();
            assert_eq!(is_regular, matrix.rank(1e-9) == size, "{matrix}");
            counts[usize::from(is_regular)] += 1;
            if is_regular {
                let given = DVector::from_fn(size, |_, _| random.random_range(-1.0..1.0));
                let sums = || {
                    (
                        given.iter().map(|&value| Sum::of(value)).collect::<Vec<_>>(),
                        vec![Sum::default(); size],
                    )
                };
                let (mut b, mut x) = sums();
                lu.solve(&mut b, &mut x, 1e-14);
                assert!(
                    (&matrix * DVector::from_iterator(size, x.iter().map(|x| x.value)) + &given).amax()
                        < 1e-9
                );
                let ((mut g, mut scratch), mut y) = (sums(), DVector::zeros(size));
                lu.solve_transposed(&mut scratch, &mut g, 1e-14, |row, value| y[row as usize] = value);
                assert!((matrix.transpose() * y - &given).amax() < 1e-9);
            }
        }
        assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
    }
}
