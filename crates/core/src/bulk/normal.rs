//! The normal equations `(AᵀW A + P) x = Aᵀb`: the one linear system of all work in bulk.
//!
//! `P` is a little more than the rounding errors of the diagonal, so the system always factorises, whatever rows depend
//! on each other and whatever variables they leave free. The ordering is kept while `A` stays the same, and the factors
//! while `W` does too.

use alloc::borrow::ToOwned;
use alloc::vec::Vec;

use crate::algebra::{Gram, Ldl, Sparse, add_multiple, dot, largest, tolerance};

#[derive(Clone, Debug, Default)]
pub struct Normal {
    /// `A` as it was given, and as it is factorised.
    source: Sparse,
    pub gram: Gram,
    /// The `W` and the least entry of `P` that the factors are of.
    weights: Vec<f64>,
    damping: Option<f64>,
    factors: Ldl,
    /// `P`, by position.
    shifts: Vec<f64>,
    /// The last solution `x`, by position, and `A x`.
    pub step: Vec<f64>,
    pub changes: Vec<f64>,
    /// The work since it was last taken, in the units of [`Tableau::work`](crate::tableau::Tableau::work).
    pub work: u64,
}

impl Normal {
    /// Takes `rows` as `A`, and leaves others in their place. Returns `None` if the factor would be too large.
    pub fn adopt(&mut self, rows: &mut Sparse, columns: usize) -> Option<()> {
        if *rows != self.source {
            self.damping = None;
            self.gram.analyse(rows, columns, true);
            if self.gram.lay_out().is_none() {
                *self = Self::default();
                return None;
            }
            self.work += 4 * self.gram.entry_count();
            core::mem::swap(rows, &mut self.source);
        }
        Some(())
    }

    /// Factorises for these `weights`, with at least `damping` in `P`.
    pub fn factorise(&mut self, weights: &[f64], damping: f64) {
        if weights != self.weights || Some(damping) != self.damping {
            weights.clone_into(&mut self.weights);
            self.damping = Some(damping);
            self.shifts.resize(self.gram.size(), 0.0);
            self.factors.factorise(&self.gram, weights, |position, diagonal| {
                self.shifts[position] = damping + tolerance::ROUNDING * diagonal;
                self.shifts[position]
            });
            self.work += self.gram.factorisation_work() + self.gram.entry_count() / 4;
        }
    }

    /// Solves for `step` and `changes`, with `b` by rows.
    pub fn solve(&mut self, right: impl Iterator<Item = f64>) {
        self.step.clear();
        self.step.resize(self.gram.size(), 0.0);
        for (terms, factor) in self.gram.rows().rows().zip(right) {
            add_multiple(&mut self.step, factor, terms);
        }
        self.factors.solve(&self.gram, &mut self.step);
        self.find_changes();
    }

    /// The largest entry of `P x`: the part of `Aᵀb` that the step leaves unbalanced.
    pub fn imbalance(&self) -> f64 {
        largest(self.shifts.iter().zip(&self.step).map(|(shift, step)| shift * step))
    }

    /// Takes another `step` for the solution.
    pub fn take_step(&mut self, step: &[f64]) {
        self.step.copy_from_slice(step);
        self.find_changes();
    }

    fn find_changes(&mut self) {
        self.changes.clear();
        self.changes.extend(self.gram.rows().rows().map(|terms| dot(terms, &self.step)));
        self.work += self.gram.entry_count() / 4 + self.changes.len() as u64 / 2;
    }
}
