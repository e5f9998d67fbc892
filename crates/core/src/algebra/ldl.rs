//! The sparse factorisation `L D Lᵀ` of `P + AᵀQ A`.
//!
//! A long row `a` of `A` would fill the matrix, so it becomes a border instead: `[P + … aᵀ; a  -1/q]`. The
//! result is quasi-definite, which has such a factorisation in any order (Vanderbei, 1995).

use alloc::vec::Vec;

use super::ordering::MinimumDegree;
use super::{Singular, Sparse, add_multiple, dot};

/// Rows with more entries than this become borders.
const LONG_ROW: usize = 48;

/// The factors.
#[derive(Clone, Debug, Default)]
pub struct Ldl {
    /// The node that is eliminated in each step, and the step of each node.
    order: Vec<u32>,
    steps: Vec<u32>,
    /// The columns of `L` below the diagonal, numbered by step.
    starts: Vec<usize>,
    ends: Vec<usize>,
    lower: Vec<(u32, f64)>,
    pivots: Vec<f64>,

    // Scratch.
    matrix: Sparse,
    ordering: MinimumDegree,
    parents: Vec<Option<u32>>,
    marks: Vec<u32>,
    pattern: Vec<u32>,
    work: Vec<f64>,
}

impl Ldl {
    /// `rows` is `A` and `columns` is its transpose.
    pub fn factorise(
        &mut self,
        diagonal: &[f64],
        rows: &Sparse,
        columns: &Sparse,
        weights: &[f64],
    ) -> Result<(), Singular> {
        self.assemble(diagonal, rows, columns, weights);
        self.ordering.order(&self.matrix, &mut self.order);
        self.steps.resize(self.order.len(), 0);
        for (step, &node) in self.order.iter().enumerate() {
            self.steps[node as usize] = step as u32;
        }
        self.analyse();
        (0..self.order.len()).try_for_each(|step| self.eliminate(step))
    }

    fn assemble(&mut self, diagonal: &[f64], rows: &Sparse, columns: &Sparse, weights: &[f64]) {
        let borders: Vec<u32> =
            (0..rows.len() as u32).filter(|&row| rows.row(row as usize).len() > LONG_ROW).collect();
        let size = diagonal.len() + borders.len();
        self.work.clear();
        self.work.resize(size, 0.0);
        self.marks.clear();
        self.marks.resize(size, 0);
        self.matrix.clear();
        for (node, (column, &own)) in columns.rows().zip(diagonal).enumerate() {
            let mut add = |other: u32, value: f64| {
                if core::mem::replace(&mut self.marks[other as usize], node as u32 + 1) != node as u32 + 1 {
                    self.pattern.push(other);
                }
                self.work[other as usize] += value;
            };
            add(node as u32, own);
            for &(row, value) in column {
                match borders.binary_search(&row) {
                    Ok(border) => add((diagonal.len() + border) as u32, value),
                    Err(_) => {
                        let factor = weights[row as usize] * value;
                        rows.row(row as usize).iter().for_each(|&(other, rate)| add(other, factor * rate));
                    }
                }
            }
            self.matrix.push_row(
                self.pattern.drain(..).map(|other| (other, core::mem::take(&mut self.work[other as usize]))),
            );
        }
        for row in borders {
            let own = (self.matrix.len() as u32, -1.0 / weights[row as usize]);
            self.matrix.push_row(rows.row(row as usize).iter().copied().chain([own]));
        }
    }

    /// Finds the elimination tree, and makes room for each column of `L`.
    fn analyse(&mut self) {
        let size = self.order.len();
        self.parents.clear();
        self.parents.resize(size, None);
        self.ends.clear();
        self.ends.resize(size, 0);
        for step in 0..size as u32 {
            self.marks[step as usize] = step;
            for &(node, _) in self.matrix.row(self.order[step as usize] as usize) {
                let mut earlier = self.steps[node as usize];
                while earlier < step && core::mem::replace(&mut self.marks[earlier as usize], step) != step {
                    self.ends[earlier as usize] += 1;
                    earlier = *self.parents[earlier as usize].get_or_insert(step);
                }
            }
        }
        let mut total = 0;
        for end in &mut self.ends {
            total += core::mem::replace(end, total);
        }
        self.starts.clone_from(&self.ends);
        self.lower.resize(total, (0, 0.0));
        self.pivots.resize(size, 0.0);
    }

    /// Computes row `step` of `L` from the rows above it.
    fn eliminate(&mut self, step: usize) -> Result<(), Singular> {
        // The row's nonzeros are the paths up the tree from those of the matrix. They are stacked so that
        // each comes off before its ancestors.
        self.marks[step] = step as u32;
        for &(node, value) in self.matrix.row(self.order[step] as usize) {
            let start = self.steps[node as usize];
            if start as usize <= step {
                self.work[start as usize] = value;
                let (height, mut next) = (self.pattern.len(), Some(start));
                while let Some(earlier) = next.filter(|&earlier| self.marks[earlier as usize] != step as u32)
                {
                    self.marks[earlier as usize] = step as u32;
                    self.pattern.push(earlier);
                    next = self.parents[earlier as usize];
                }
                self.pattern[height..].reverse();
            }
        }
        let mut pivot = core::mem::take(&mut self.work[step]);
        while let Some(earlier) = self.pattern.pop().map(|earlier| earlier as usize) {
            let value = core::mem::take(&mut self.work[earlier]);
            add_multiple(&mut self.work, -value, &self.lower[self.starts[earlier]..self.ends[earlier]]);
            let multiple = value / self.pivots[earlier];
            pivot -= multiple * value;
            self.lower[self.ends[earlier]] = (step as u32, multiple);
            self.ends[earlier] += 1;
        }
        self.pivots[step] = pivot;
        if pivot.is_normal() { Ok(()) } else { Err(Singular) }
    }

    /// Solves in place.
    pub fn solve(&mut self, vector: &mut [f64]) {
        for (work, &node) in self.work.iter_mut().zip(&self.order) {
            *work = vector.get(node as usize).copied().unwrap_or(0.0);
        }
        let column = |step: usize| &self.lower[self.starts[step]..self.ends[step]];
        for step in 0..self.order.len() {
            let value = self.work[step];
            add_multiple(&mut self.work, -value, column(step));
        }
        for step in (0..self.order.len()).rev() {
            self.work[step] = self.work[step] / self.pivots[step] - dot(column(step), &self.work);
        }
        for (value, &step) in vector.iter_mut().zip(&self.steps) {
            *value = self.work[step as usize];
        }
    }
}
