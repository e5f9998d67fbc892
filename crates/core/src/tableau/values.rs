//! The values that the basis gives to the variables, and the loose rows that they may have violated.
//!
//! A value is always computed from its definition, never by adding a step to the old value, so that neither a
//! long drag nor a visit to huge numbers leaves an error behind.

use alloc::vec::Vec;

use super::problem::Problem;
use super::{Halt, Row, Side};
use crate::algebra::{ColumnId, RowId, Sum, Table, WorkList, tolerance};
use crate::basis::{Basis, Reached};

/// The most rounds of iterative refinement in a block.
const REFINEMENTS: usize = 3;

/// The loose rows whose residuals have moved the wrong way. Adding looks only at the required ones.
///
/// A row stays in its list when its strength changes, or when another takes its id. So readers check its kind.
#[derive(Clone, Debug, Default)]
pub struct Suspects {
    /// The required rows.
    pub required: WorkList<RowId>,
    /// The preferences, and those that are tracked and have changed at all.
    pub preferred: WorkList<RowId>,
}

impl Suspects {
    #[inline]
    pub(super) fn push(&mut self, id: RowId, row: &Row) {
        if row.is_required() { &mut self.required } else { &mut self.preferred }.push(id);
    }
}

#[derive(Clone, Debug, Default)]
pub struct Values {
    pub all: Table<ColumnId, f64>,
    /// Tight rows that the values may not satisfy.
    pub stale: WorkList<RowId>,
    /// Columns whose values changed since the last answer.
    pub moved: WorkList<ColumnId>,
    pub suspects: Suspects,
    /// The largest value there has been, which bounds the rounding errors of all.
    pub largest: f64,
    /// The entries that all refreshes have visited.
    pub work: u64,

    // Scratch for a block.
    before: Vec<(ColumnId, f64)>,
    residuals: Vec<Sum>,
}

impl Values {
    /// Sets a value, and returns by how much it changed.
    #[inline(always)]
    pub fn store(&mut self, column: ColumnId, value: f64) -> f64 {
        let change = value - core::mem::replace(&mut self.all[column], value);
        if change != 0.0 {
            self.moved.push(column);
            self.largest = if value.abs() > self.largest { value.abs() } else { self.largest };
        }
        change
    }

    /// The value that `row`, in which `column` has the coefficient `diagonal`, gives to it.
    #[inline(always)]
    pub fn evaluate(&self, problem: &Problem, column: ColumnId, (row, diagonal): (RowId, f64)) -> f64 {
        let others = problem.matrix.row(row).iter().filter(|entry| entry.column != column);
        let Row { constant, offset, .. } = problem.rows[row];
        let sum = Sum::of_products(
            constant,
            -offset,
            others.map(|entry| (entry.coefficient, self.all[entry.column])),
        );
        // A lone term is as it was given.
        0.0 - if sum.value.abs() == sum.peak { sum.value } else { sum.snapped(tolerance::ROUNDING) }
            / diagonal
    }

    /// Evaluates all that is downstream of the stale rows.
    pub fn refresh(&mut self, problem: &Problem, basis: &mut Basis) -> Result<(), Halt> {
        basis.start_sweep();
        while let Some(row) = self.stale.pop() {
            basis.schedule(row, None);
        }
        let mut outcome = Ok(());
        while let Some(reached @ Reached { column, is_block, .. }) = basis.sweep() {
            if is_block {
                outcome = self.evaluate_block(problem, basis, reached).and(outcome);
            } else {
                let value = self.evaluate(problem, column, basis.definition(column));
                outcome = self.assign(problem, basis, reached, column, value).and(outcome);
            }
        }
        outcome
    }

    /// Sets a value, and passes the change on to the rows that use it.
    #[inline(always)]
    fn assign(
        &mut self,
        problem: &Problem,
        basis: &mut Basis,
        at: Reached,
        column: ColumnId,
        value: f64,
    ) -> Result<(), Halt> {
        if !value.is_finite() {
            return Err(Halt::Overflow);
        }
        let change = self.store(column, value);
        let uses = if change == 0.0 { &[] } else { problem.matrix.column(column) };
        self.work += 1 + uses.len() as u64;
        for item in uses {
            if !basis.schedule(item.row, Some(at)) {
                let row = &problem.rows[item.row];
                if row.side == Side::Tracked || row.side.excludes(change * item.coefficient) {
                    self.suspects.push(item.row, row);
                }
            }
        }
        Ok(())
    }

    fn evaluate_block(&mut self, problem: &Problem, basis: &mut Basis, at: Reached) -> Result<(), Halt> {
        // Starting from 0 makes the values depend on the basis alone.
        self.before.clear();
        self.before
            .extend(basis.block_of(at.column).iter().map(|&id| (id, core::mem::take(&mut self.all[id]))));
        let mut outcome = self.solve_block(problem, basis, at.column);
        for place in 0..self.before.len() {
            let (member, before) = self.before[place];
            let value = core::mem::replace(&mut self.all[member], before);
            outcome = self.assign(problem, basis, at, member, value).and(outcome);
        }
        outcome
    }

    /// Solves for a block's values, and refines them against the rows as they were given.
    fn solve_block(&mut self, problem: &Problem, basis: &mut Basis, column: ColumnId) -> Result<(), Halt> {
        for round in 0..=REFINEMENTS {
            self.residuals.clear();
            self.residuals.extend(self.before.iter().map(|&(member, _)| {
                let (row, _) = basis.definition(member);
                problem.residual(row, &self.all, problem.rows[row].offset)
            }));
            if round == REFINEMENTS || self.residuals.iter().all(|sum| sum.significant() == 0.0) {
                break;
            }
            if round > 0 {
                // These are exact, however large their terms.
                self.residuals.iter_mut().for_each(|sum| sum.peak = sum.scale());
            } else {
                self.residuals.iter_mut().for_each(|sum| sum.value = sum.snapped(tolerance::ROUNDING));
            }
            let mut largest = Sum::default();
            basis.solve_block(column, &self.residuals, tolerance::ROUNDING, |member, correction| {
                let mut sum = Sum::of(self.all[member]);
                sum.add(correction);
                self.all[member] = sum.beyond(tolerance::DROP) + 0.0;
                largest.add(correction);
            });
            for &(member, _) in &self.before {
                let value = &mut self.all[member];
                if value.abs() > 0.5 {
                    *value = Sum { value: *value, peak: largest.peak.max(value.abs()) }
                        .snapped(tolerance::EVALUATION);
                }
            }
        }
        let is_acceptable = |sum: &Sum| sum.value.abs() <= tolerance::FEASIBILITY * sum.peak.max(1.0);
        if self.residuals.iter().all(is_acceptable) { Ok(()) } else { Err(Halt::Numerical) }
    }
}
