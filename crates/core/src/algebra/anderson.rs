//! Anderson acceleration of a linear iteration `u ← u + p(u)`, which makes it as quick as GMRES (Walker and Ni, 2011).
//!
//! Iterative refinement is slow in the few directions in which its factorisation is poor. Each step shows how `p`
//! responds to it, and the next goes to where the steps so far say that `p` is least.

use alloc::vec::Vec;

use super::tolerance;

/// The steps since the iteration last changed.
#[derive(Clone, Debug, Default)]
pub struct Anderson {
    /// Combinations of the steps, each followed by what it takes from `p`. The latter are orthogonal. After them come
    /// the last step and the `p` before it.
    history: Vec<f64>,
    /// The square of the first `p` among them.
    first: f64,
}

impl Anderson {
    /// Starts on another iteration.
    pub fn forget(&mut self) {
        self.history.clear();
    }

    /// Replaces `p(u)` with the step to take. `product` is the inner product by which `p` is measured.
    pub fn accelerate(&mut self, step: &mut [f64], product: impl Fn(&[f64], &[f64]) -> f64) {
        let (size, pair) = (step.len(), 2 * step.len());
        let square = product(step, step);
        // Once `p` has shrunk much, the earlier steps tell more of their rounding errors than of it.
        if self.history.is_empty() || square * tolerance::ACCUMULATION * tolerance::ACCUMULATION < self.first
        {
            self.history.clear();
            self.first = square;
        }
        if let Some(start) = self.history.len().checked_sub(pair).filter(|_| size > 0) {
            let (earlier, last) = self.history.split_at_mut(start);
            add(&mut last[size..], -1.0, step);
            for known in earlier.chunks_exact(pair) {
                let response = &known[size..];
                add(last, -product(response, &last[size..]) / product(response, response), known);
            }
            if !product(&last[size..], &last[size..]).is_normal() {
                self.history.truncate(start);
            }
        }
        let known = self.history.len();
        self.history.extend(step.iter().chain(&*step));
        let (earlier, last) = self.history.split_at_mut(known);
        for known in earlier.chunks_exact(pair.max(1)) {
            let (moved, response) = known.split_at(size);
            let factor = product(response, &last[size..]) / product(response, response);
            add(step, factor, moved);
            add(step, -factor, response);
        }
        last[..size].copy_from_slice(step);
    }
}

fn add(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}
