//! The sparse factorisation `L D Lᵀ` of `M·AᵀH A + AᵀS A + P` as `M` grows without bound, for diagonal `H`, `S` and `P`.
//!
//! The rows with a weight in `H` are **hard**, and are constraints; those with one in `S` are **soft**. Each entry has a
//! hard and a soft part. A column whose hard pivot is not 0 is eliminated by the hard part, as in the null-space method,
//! and otherwise by the soft part. If both pivots are 0, nothing determines it, and it is **held**. The pattern is the
//! same for all weights, so constraints can come and go, and may depend on each other.

use alloc::vec::Vec;

use super::gram::Run;
use super::{Gram, jitter, tolerance::DROP};

/// Which pivots a solve uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    /// It solves `AᵀH A x = b`.
    Hard,
    /// It solves `(AᵀS A + P) x = b` among the `x` that change no hard row.
    Soft,
}

/// A row's weights.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Weight {
    /// It is left out.
    None,
    /// Its entry of `H`.
    Hard(f64),
    /// Its entry of `S`.
    Soft(f64),
}

#[derive(Clone, Copy, Debug, Default)]
struct Pivot {
    hard: f64,
    soft: f64,
}

/// The factors, for one [`Gram`].
#[derive(Clone, Debug, Default)]
pub struct Ldl {
    lower: Vec<f64>,
    /// For a column `l` with a hard pivot, the `v` with which eliminating it takes `l vᵀ + v lᵀ` from the soft part.
    couplings: Vec<f64>,
    /// Just one part is other than 0, or none.
    pivots: Vec<Pivot>,
    inverses: Vec<Pivot>,
    /// The least pivot that was taken, as a fraction of what it was before it cancelled.
    least_pivot: f64,
    /// Scratch: the place of each row in the column that is being computed.
    places: Vec<u32>,
}

impl Ldl {
    /// Factorises, given the weight of each row but the links, and `P` by position. A soft pivot that cancels to `tolerance`
    /// is 0.
    pub fn factorise(
        &mut self,
        gram: &Gram,
        weights: &[Weight],
        diagonal: &dyn Fn(usize) -> f64,
        tolerance: f64,
    ) {
        self.assemble(gram, weights, diagonal);
        self.inverses.resize(gram.size(), Pivot::default());
        self.places.resize(gram.size(), 0);
        self.least_pivot = 1.0;
        (0..gram.size()).for_each(|column| self.eliminate(gram, column, tolerance));
    }

    /// Leaves the hard part in `lower`, and the soft part in `couplings`.
    fn assemble(&mut self, gram: &Gram, weights: &[Weight], diagonal: &dyn Fn(usize) -> f64) {
        for part in [&mut self.lower, &mut self.couplings] {
            part.clear();
            part.resize(gram.indices.len(), 0.0);
        }
        self.pivots.clear();
        self.pivots.extend((0..gram.size()).map(|position| Pivot { hard: 0.0, soft: diagonal(position) }));
        let mut products = gram.products.as_slice();
        for (row, weight) in
            gram.rows().rows().zip(weights.iter().copied().chain(core::iter::repeat(Weight::Hard(1.0))))
        {
            let (own, rest) = products.split_at(row.len() * row.len().saturating_sub(1) / 2);
            products = rest;
            let (part, weight, is_hard) = match weight {
                Weight::None => continue,
                Weight::Hard(weight) => (&mut self.lower, weight, true),
                Weight::Soft(weight) => (&mut self.couplings, weight, false),
            };
            let mut places = own.iter();
            for (first, &(position, value)) in row.iter().enumerate() {
                let pivot = &mut self.pivots[position as usize];
                *if is_hard { &mut pivot.hard } else { &mut pivot.soft } += weight * value * value;
                row[first + 1..]
                    .iter()
                    .zip(&mut places)
                    .for_each(|(other, &place)| part[place as usize] += weight * value * other.1);
            }
        }
    }

    /// Computes one column from those to its left.
    fn eliminate(&mut self, gram: &Gram, column: usize, tolerance: f64) {
        let (range, before) = (gram.column(column), self.pivots[column]);
        gram.indices[range.clone()]
            .iter()
            .zip(0..)
            .for_each(|(&row, place)| self.places[row as usize] = place);
        let ((lower, hard), (couplings, soft)) =
            (self.lower.split_at_mut(range.start), self.couplings.split_at_mut(range.start));
        let (hard, soft) = (&mut hard[..range.len()], &mut soft[..range.len()]);
        let (mut pivot, mut soft_size) = (before, before.soft);
        for &Run { column: first, width, depth } in gram.row_of_factor(column) {
            let (mut earlier, end) = (first as usize, (first + width) as usize);
            let tail = |earlier: usize| gram.column(earlier).end - depth as usize..gram.column(earlier).end;
            let update = Update { rows: &gram.indices[tail(earlier)], places: &self.places };
            while let Some([a, b, c, d]) = self.pivots[earlier..end].first_chunk()
                && a.hard + b.hard + c.hard + d.hard == 0.0
            {
                let mut source = |offset: usize, own: &Pivot| {
                    let tail = tail(earlier + offset);
                    let multiple = lower[tail.start - 1];
                    pivot.soft -= multiple * multiple * own.soft;
                    (multiple * own.soft, &lower[tail])
                };
                update.subtract_four(soft, [source(0, a), source(1, b), source(2, c), source(3, d)]);
                earlier += 4;
            }
            for (own, tail) in self.pivots[earlier..end].iter().zip((earlier..end).map(tail)) {
                let multiple = lower[tail.start - 1];
                if own.hard == 0.0 {
                    pivot.soft -= multiple * multiple * own.soft;
                    update.subtract(soft, multiple * own.soft, &lower[tail]);
                } else {
                    let coupling = couplings[tail.start - 1];
                    pivot.hard -= multiple * multiple * own.hard;
                    pivot.soft -= 2.0 * multiple * coupling;
                    soft_size += (multiple * coupling).abs();
                    update.subtract(hard, multiple * own.hard, &lower[tail.clone()]);
                    update.subtract(soft, coupling, &lower[tail.clone()]);
                    update.subtract(soft, multiple, &couplings[tail]);
                }
            }
        }
        (self.pivots[column], self.inverses[column]) = if pivot.hard > DROP * before.hard {
            let inverse = 1.0 / pivot.hard;
            self.least_pivot = self.least_pivot.min(pivot.hard / before.hard);
            for (hard, soft) in hard.iter_mut().zip(soft) {
                *hard *= inverse;
                *soft -= 0.5 * pivot.soft * *hard;
            }
            (Pivot { soft: 0.0, ..pivot }, Pivot { hard: inverse, soft: 0.0 })
        } else if pivot.soft > tolerance * soft_size {
            let inverse = 1.0 / pivot.soft;
            if pivot.soft < self.least_pivot * soft_size {
                self.least_pivot = pivot.soft / soft_size;
            }
            hard.iter_mut().zip(soft).for_each(|(entry, soft)| *entry = *soft * inverse);
            (Pivot { hard: 0.0, ..pivot }, Pivot { hard: 0.0, soft: inverse })
        } else {
            hard.fill(0.0);
            (Pivot::default(), Pivot::default())
        };
    }

    /// The least pivot, as a fraction of what it was before it cancelled. One that is not far above the tolerance may be
    /// a rounding error.
    pub fn least_pivot(&self) -> f64 {
        self.least_pivot
    }

    /// Whether some column is held.
    pub fn holds_any(&self) -> bool {
        self.pivots.iter().any(|pivot| pivot.hard == 0.0 && pivot.soft == 0.0)
    }

    /// Replaces `b` with `x`. Columns that the `tier` does not determine stay at 0, as far as it lets them.
    pub fn solve(&self, gram: &Gram, tier: Tier, vector: &mut [f64]) {
        let entries = |column| gram.indices[gram.column(column)].iter().zip(&self.lower[gram.column(column)]);
        for (column, inverse) in self.inverses.iter().enumerate() {
            let value = vector[column];
            if value != 0.0 {
                entries(column).for_each(|(&row, entry)| vector[row as usize] -= entry * value);
                vector[column] = value * if tier == Tier::Hard { inverse.hard } else { inverse.soft };
            }
        }
        self.substitute_back(gram, vector);
    }

    /// Writes a scattered direction that, by the factors, changes no row of `tier` or a harder one.
    pub fn free_direction(&self, gram: &Gram, tier: Tier, vector: &mut [f64]) {
        for (column, (value, pivot)) in vector.iter_mut().zip(&self.pivots).enumerate() {
            let is_free = pivot.hard == 0.0 && (tier == Tier::Hard || pivot.soft == 0.0);
            *value = if is_free { jitter(column) } else { 0.0 };
        }
        self.substitute_back(gram, vector);
    }

    fn substitute_back(&self, gram: &Gram, vector: &mut [f64]) {
        for column in (0..self.inverses.len()).rev() {
            let entries = gram.indices[gram.column(column)].iter().zip(&self.lower[gram.column(column)]);
            vector[column] =
                entries.fold(vector[column], |sum, (&row, entry)| sum - entry * vector[row as usize]);
        }
    }
}

/// The part of an earlier column that lies below the present one's diagonal.
struct Update<'a> {
    rows: &'a [u32],
    places: &'a [u32],
}

impl Update<'_> {
    /// Four columns at once pass over the target once.
    fn subtract_four(&self, target: &mut [f64], [(p, a), (q, b), (r, c), (s, d)]: [(f64, &[f64]); 4]) {
        if [p, q, r, s] == [0.0; 4] {
            return;
        }
        let sums = a.iter().zip(b).zip(c).zip(d).map(|(((a, b), c), d)| (p * a + q * b) + (r * c + s * d));
        if a.len() == target.len() {
            target.iter_mut().zip(sums).for_each(|(target, sum)| *target -= sum);
        } else {
            sums.zip(self.rows).for_each(|(sum, &row)| target[self.places[row as usize] as usize] -= sum);
        }
    }

    fn subtract(&self, target: &mut [f64], factor: f64, source: &[f64]) {
        if factor == 0.0 {
            return;
        }
        // Most of the work is between columns of the same pattern, which need no indices.
        if source.len() == target.len() {
            target.iter_mut().zip(source).for_each(|(target, source)| *target -= factor * source);
        } else {
            self.rows
                .iter()
                .zip(source)
                .for_each(|(&row, source)| target[self.places[row as usize] as usize] -= factor * source);
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use nalgebra::{DMatrix, DVector};
    use rand::prelude::*;

    use super::*;
    use crate::algebra::testing::{dense, random_terms};
    use crate::algebra::{Sparse, add_multiple, dot};

    /// The orthogonal projection onto the null space of `matrix`.
    fn onto_null_space(matrix: &DMatrix<f64>) -> DMatrix<f64> {
        let eigen = (matrix.transpose() * matrix).symmetric_eigen();
        let is_null = eigen.eigenvalues.map(|value| f64::from(value.abs() < 1e-9));
        &eigen.eigenvectors * DMatrix::from_diagonal(&is_null) * eigen.eigenvectors.transpose()
    }

    #[test]
    fn constrained_least_squares_match_dense_arithmetic() {
        let (mut random, mut gram, mut ldl) = (StdRng::seed_from_u64(6), Gram::default(), Ldl::default());
        for (size, longest) in [(1, 1), (5, 2), (8, 4), (12, 3), (40, 40)].into_iter().cycle().take(300) {
            let count = random.random_range(1..2 * size.min(12) + 1);
            let rows: Vec<_> = (0..count).map(|_| random_terms(size, longest, &mut random)).collect();
            let (mut sparse, hard_count) = (Sparse::default(), random.random_range(0..=count / 2));
            rows.iter()
                .for_each(|row| sparse.push_row(row.iter().map(|&(column, value)| (column as u32, value))));
            gram.analyse(&sparse, size, true);
            gram.lay_out().unwrap();
            let weight = |row| if row < hard_count { Weight::Hard(1.0) } else { Weight::Soft(1.0) };
            ldl.factorise(&gram, &(0..count).map(weight).collect::<Vec<_>>(), &|_| 0.0, 1e-10);
            if ldl.least_pivot() < 1e-5 {
                continue;
            }
            // The hard rows can be met, and the soft ones may conflict.
            let matrix = dense(&rows, size);
            let mut targets = &matrix * DVector::from_fn(size, |_, _| random.random_range(-9.0..9.0));
            targets.iter_mut().skip(hard_count).for_each(|target| *target += random.random_range(-9.0..9.0));
            let mut values = vec![0.0; gram.size()];
            for (tier, part) in [(Tier::Hard, 0..hard_count), (Tier::Soft, hard_count..count)] {
                let mut step = vec![0.0; gram.size()];
                part.for_each(|row| {
                    add_multiple(
                        &mut step,
                        targets[row] - dot(gram.rows().row(row), &values),
                        gram.rows().row(row),
                    )
                });
                ldl.solve(&gram, tier, &mut step);
                values.iter_mut().zip(step).for_each(|(value, step)| *value += step);
            }
            let errors =
                &matrix * DVector::from_fn(size, |column, _| values[gram.position(column)]) - targets;
            let (hard, soft) =
                (matrix.rows(0, hard_count).into_owned(), matrix.rows(hard_count, count - hard_count));
            assert!(errors.rows(0, hard_count).amax() < 1e-7);
            assert!(
                (onto_null_space(&hard) * soft.transpose() * errors.rows(hard_count, count - hard_count))
                    .amax()
                    < 1e-6
            );
        }
    }
}
