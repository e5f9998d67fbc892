//! Finding the inequalities that should leave the active set.
//!
//! A dependent's cost has the **gradient** `weight * residual`. The **multiplier** of a tight inequality is the sum of
//! those that reach it, from the strongest level in which that is not 0. If it is negative, the inequality should leave.

use alloc::vec::Vec;
use core::cmp::Reverse;

use hierarchy_core::engine::{ColumnId, Rate, RowId, Sum, Table, Tableau, WorkList, tolerance};

use crate::parts::{Dependent, Part, Parts};

/// An inequality that should leave the active set.
#[derive(Clone, Copy, Debug)]
pub struct Leaver {
    pub row: RowId,
    /// The level that gains by that, and how steeply.
    pub level: u16,
    pub steepness: f64,
}

#[derive(Clone, Copy, Debug, Default)]
enum Verdict {
    /// The row is not being examined.
    #[default]
    Closed,
    /// Its multiplier is 0 in all stronger levels; this much of the present one has been summed.
    Open(Sum),
}

#[derive(Clone, Debug, Default)]
pub struct Multipliers {
    pub leavers: Vec<Leaver>,

    // Scratch.
    verdicts: Table<RowId, Verdict>,
    open: Vec<RowId>,
    taken: WorkList<ColumnId>,
    gradients: Vec<(RowId, Sum)>,
}

impl Multipliers {
    /// Lists the leavers of the parts whose gradients changed. The point must be the optimum of the active set.
    pub fn find_leavers(&mut self, tableau: &mut Tableau, parts: &mut Parts) {
        self.leavers.clear();
        self.verdicts.cover(tableau.matrix().row_count(), tableau.matrix().row_capacity());
        let mut unchecked = core::mem::take(&mut parts.unchecked);
        unchecked.retain(|&part| {
            let found = self.leavers.len();
            self.examine(tableau, parts, &parts.parts[part]);
            parts.parts[part].is_unchecked = self.leavers.len() > found;
            parts.parts[part].is_unchecked
        });
        parts.unchecked = unchecked;
    }

    /// Keeps only the leavers that are steeper than all that they share a variable with. A chain of boxes
    /// is then split where that gains the most, instead of falling to pieces.
    pub fn thin_leavers(&mut self, tableau: &Tableau) {
        if self.leavers.len() < 2 {
            return;
        }
        self.leavers
            .sort_unstable_by_key(|leaver| (Reverse((leaver.level, leaver.steepness.to_bits())), leaver.row));
        self.leavers.retain(|leaver| {
            let (terms, before) = (tableau.terms(leaver.row), self.taken.len());
            terms.iter().for_each(|entry| self.taken.push(entry.column));
            self.taken.len() - before == terms.len()
        });
        self.taken.drain(drop);
    }

    fn examine(&mut self, tableau: &mut Tableau, parts: &Parts, part: &Part) {
        self.open.clone_from(&part.inequalities);
        for &row in &self.open {
            self.verdicts[row] = Verdict::Open(Sum::default());
        }
        for stage in part.stages.iter().map(|&id| &parts.stages[id]) {
            for dependent in &stage.dependents {
                let row = &tableau[dependent.row];
                if dependent.residual > 0.0 && !row.is_equality {
                    self.leavers.push(Leaver {
                        row: dependent.row,
                        level: stage.level,
                        steepness: row.weight * dependent.residual,
                    });
                }
            }
            if !self.open.is_empty() {
                let noise = self.sum_gradients(tableau, &stage.dependents);
                self.judge(tableau, parts, stage.level, noise);
            }
        }
        for &row in &self.open {
            self.verdicts[row] = Verdict::Closed;
        }
    }

    /// Passes the gradients of one level on to the open rows, a band of weights at a time. Returns the size below
    /// which a multiplier may be a rounding error.
    fn sum_gradients(&mut self, tableau: &mut Tableau, mut dependents: &[Dependent]) -> f64 {
        let mut noise = 0.0_f64;
        while let Some(first) = dependents.first() {
            let least = tableau[first.row].weight / tolerance::WEIGHT_BAND;
            let count = dependents.partition_point(|dependent| tableau[dependent.row].weight >= least);
            self.gradients.clear();
            for dependent in dependents[..count].iter().filter(|dependent| dependent.residual != 0.0) {
                let weight = tableau[dependent.row].weight;
                self.gradients.push((dependent.row, Sum::of(weight * dependent.residual)));
                noise = noise.max(tolerance::TIE * weight * dependent.scale);
            }
            tableau.solve_combination(
                self.gradients.iter().map(|&(row, gradient)| Rate { row, value: gradient.value }),
            );
            for rate in tableau.pivot_row() {
                if let Verdict::Open(sum) = &mut self.verdicts[rate.row] {
                    sum.add(rate.value);
                }
            }
            dependents = &dependents[count..];
        }
        noise
    }

    /// Closes the open rows whose multiplier is not 0 in `level`.
    fn judge(&mut self, tableau: &mut Tableau, parts: &Parts, level: u16, noise: f64) {
        let mut open = core::mem::take(&mut self.open);
        open.retain(|&row| {
            let verdict = core::mem::take(&mut self.verdicts[row]);
            let Verdict::Open(sum) = verdict else { return false };
            let is_uncertain = sum.peak != 0.0 && sum.value.abs() <= noise;
            let multiplier =
                if is_uncertain { self.multiplier_by_column(tableau, parts, row, level) } else { sum.value };
            if multiplier < 0.0 {
                self.leavers.push(Leaver { row, level, steepness: -multiplier });
            } else if multiplier == 0.0 {
                self.verdicts[row] = Verdict::Open(Sum::default());
            }
            multiplier == 0.0
        });
        self.open = open;
    }

    /// The multiplier in `level` of the tight `row`, term by term, each with the bound of its rounding error.
    fn multiplier_by_column(&mut self, tableau: &mut Tableau, parts: &Parts, row: RowId, level: u16) -> f64 {
        tableau.solve_column(row);
        self.gradients.clear();
        for rate in tableau.pivot_column().iter().filter(|rate| tableau[rate.row].level == level) {
            let member = parts.members[rate.row];
            let Some(stage) = member.stage else { continue };
            let Dependent { residual, scale, .. } = parts.stages[stage].dependents[member.place as usize];
            let stiffness = tableau[rate.row].weight * rate.value;
            if residual != 0.0 {
                self.gradients
                    .push((rate.row, Sum { value: stiffness * residual, peak: stiffness.abs() * scale }));
            }
        }
        self.gradients.sort_unstable_by_key(|(row, gradient)| (Reverse(gradient.peak.to_bits()), *row));
        let mut total = Sum::default();
        for (_, gradient) in &self.gradients {
            total = Sum { value: total.value + gradient.value, peak: total.peak.max(gradient.peak) };
            if total.beyond(tolerance::BOUNDARY) == 0.0 {
                total = Sum::default();
            }
        }
        total.value
    }
}
