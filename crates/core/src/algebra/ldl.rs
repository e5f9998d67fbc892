//! The sparse factorisation `L D Lᵀ` of `AᵀW A + P`, for diagonal `W >= 0` and `P >= 0`, by columns from left to right.
//!
//! The pattern is the same for all weights, so rows can come and go. The matrix may be singular: a pivot that has
//! cancelled to a rounding error is raised, as if `P` were larger there.

use alloc::vec::Vec;

use super::Gram;
use super::gram::Run;

/// The factors, for one [`Gram`].
#[derive(Clone, Debug, Default)]
pub struct Ldl {
    lower: Vec<f64>,
    pivots: Vec<f64>,
    /// Scratch: the place of each row in the column that is being computed.
    places: Vec<u32>,
}

impl Ldl {
    /// Factorises, given the weight of each row, and a function from a position and its entry of `AᵀW A` to its entry
    /// of `P`. Returns whether no pivot had to be raised.
    pub fn factorise(
        &mut self,
        gram: &Gram,
        weights: &[f64],
        mut shift: impl FnMut(usize, f64) -> f64,
    ) -> bool {
        self.assemble(gram, weights);
        self.places.resize(gram.size(), 0);
        let mut is_definite = true;
        for column in 0..gram.size() {
            let diagonal = self.pivots[column] + shift(column, self.pivots[column]);
            let (pivot, least) = (self.eliminate(gram, column, diagonal), f64::EPSILON * diagonal);
            is_definite &= pivot > least;
            self.pivots[column] =
                if pivot > least { pivot } else { least.max(-pivot).max(f64::MIN_POSITIVE) };
            let inverse = 1.0 / self.pivots[column];
            self.lower[gram.column(column)].iter_mut().for_each(|entry| *entry *= inverse);
        }
        is_definite
    }

    fn assemble(&mut self, gram: &Gram, weights: &[f64]) {
        self.lower.clear();
        self.lower.resize(gram.indices.len(), 0.0);
        self.pivots.clear();
        self.pivots.resize(gram.size(), 0.0);
        let mut products = gram.products.as_slice();
        for (row, &weight) in gram.rows().rows().zip(weights) {
            let (own, rest) = products.split_at(row.len() * row.len().saturating_sub(1) / 2);
            products = rest;
            if weight == 0.0 {
                continue;
            }
            let mut places = own.iter();
            for (first, &(position, value)) in row.iter().enumerate() {
                self.pivots[position as usize] += weight * value * value;
                for (other, &place) in row[first + 1..].iter().zip(&mut places) {
                    self.lower[place as usize] += weight * value * other.1;
                }
            }
        }
    }

    /// Subtracts the columns to the left from one whose diagonal entry is `pivot`. Returns what is left of that.
    fn eliminate(&mut self, gram: &Gram, column: usize, mut pivot: f64) -> f64 {
        let range = gram.column(column);
        for (&row, place) in gram.indices[range.clone()].iter().zip(0..) {
            self.places[row as usize] = place;
        }
        let (lower, target) = self.lower[..range.end].split_at_mut(range.start);
        for &Run { column: first, width, depth } in gram.row_of_factor(column) {
            let (mut earlier, end) = (first as usize, (first + width) as usize);
            let tail = |earlier: usize| gram.column(earlier).end - depth as usize..gram.column(earlier).end;
            let update = Update { rows: &gram.indices[tail(earlier)], places: &self.places };
            let mut source = |earlier: usize| {
                let tail = tail(earlier);
                let (entry, own) = (lower[tail.start - 1], self.pivots[earlier]);
                pivot -= entry * entry * own;
                (entry * own, &lower[tail])
            };
            // Four columns at once pass over the target once.
            while earlier + 4 <= end {
                let [(p, a), (q, b), (r, c), (s, d)] = [0, 1, 2, 3].map(|offset| source(earlier + offset));
                if [p, q, r, s] != [0.0; 4] {
                    let sums = a.iter().zip(b).zip(c).zip(d);
                    update.subtract(target, sums.map(|(((a, b), c), d)| (p * a + q * b) + (r * c + s * d)));
                }
                earlier += 4;
            }
            for (factor, entries) in (earlier..end).map(source).filter(|source| source.0 != 0.0) {
                update.subtract(target, entries.iter().map(|entry| factor * entry));
            }
        }
        pivot
    }

    /// Replaces `b` with the `x` for which `L D Lᵀ x = b`.
    pub fn solve(&self, gram: &Gram, vector: &mut [f64]) {
        let entries = |column| gram.indices[gram.column(column)].iter().zip(&self.lower[gram.column(column)]);
        for (column, pivot) in self.pivots.iter().enumerate() {
            let value = vector[column];
            entries(column).for_each(|(&row, entry)| vector[row as usize] -= entry * value);
            vector[column] = value / pivot;
        }
        for column in (0..self.pivots.len()).rev() {
            vector[column] =
                entries(column).fold(vector[column], |sum, (&row, entry)| sum - entry * vector[row as usize]);
        }
    }
}

/// The pattern of earlier columns below the present one's diagonal.
struct Update<'a> {
    rows: &'a [u32],
    places: &'a [u32],
}

impl Update<'_> {
    #[inline(always)]
    fn subtract(&self, target: &mut [f64], entries: impl Iterator<Item = f64>) {
        // Most of the work is between columns of the same pattern, which need no indices.
        if self.rows.len() == target.len() {
            target.iter_mut().zip(entries).for_each(|(target, entry)| *target -= entry);
        } else {
            entries
                .zip(self.rows)
                .for_each(|(entry, &row)| target[self.places[row as usize] as usize] -= entry);
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use nalgebra::DVector;
    use rand::prelude::*;

    use super::*;
    use crate::algebra::testing::{dense, random_terms};
    use crate::algebra::{Sparse, add_multiple, tolerance};

    #[test]
    fn least_squares_match_dense_arithmetic_at_any_rank() {
        let (mut random, mut gram, mut ldl) = (StdRng::seed_from_u64(6), Gram::default(), Ldl::default());
        for (size, longest) in [(1, 1), (5, 2), (8, 4), (12, 3), (40, 20)].into_iter().cycle().take(300) {
            let count = random.random_range(1..=2 * size);
            let rows: Vec<_> = (0..count).map(|_| random_terms(size, longest, &mut random)).collect();
            let mut sparse = Sparse::default();
            for row in &rows {
                sparse.push_row(row.iter().map(|&(column, value)| (column as u32, value)));
            }
            gram.analyse(&sparse, size, true);
            gram.lay_out().unwrap();
            ldl.factorise(&gram, &vec![1.0; count], |_, diagonal| tolerance::EVALUATION * diagonal);
            let targets = DVector::from_fn(count, |_, _| random.random_range(-9.0..9.0));
            let mut values = vec![0.0; size];
            gram.rows()
                .rows()
                .zip(&targets)
                .for_each(|(row, &target)| add_multiple(&mut values, target, row));
            ldl.solve(&gram, &mut values);
            let matrix = dense(&rows, size);
            let errors =
                &matrix * DVector::from_fn(size, |column, _| values[gram.position(column)]) - targets;
            assert!((matrix.transpose() * errors).amax() < 1e-6);
        }
    }
}
