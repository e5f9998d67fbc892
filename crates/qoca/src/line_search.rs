//! The paper's step length α: how much of a step can be kept before it violates an inequality.

use alloc::vec::Vec;

use hierarchy_core::engine::{Halt, Perturbation, Rate, RowId, Rule, Sum, Tableau, tolerance};

use crate::newton::Newton;

/// The inequality that a step crosses first, and the fraction of the step at which it does.
#[derive(Clone, Copy, Debug)]
pub struct Blocker {
    pub row: RowId,
    pub fraction: f64,
}

#[derive(Clone, Debug, Default)]
pub struct LineSearch {
    /// Each row that the full step violates, with its residual there.
    violated: Vec<Rate>,
    /// Each moved coordinate, with its values before and after the full step.
    spans: Vec<(RowId, f64, f64)>,
    ties: Perturbation,
}

impl LineSearch {
    /// If the last step of `newton` violated anything, goes back to the first inequality that it crossed.
    pub fn shorten(
        &mut self,
        tableau: &mut Tableau,
        newton: &mut Newton,
        rule: Rule,
    ) -> Result<Option<Blocker>, Halt> {
        self.violated.clear();
        while let Some(row) = newton.suspects.pop().or_else(|| tableau.suspects().required.pop()) {
            self.violated.extend(tableau.violation(row)?.map(|residual| Rate { row, value: residual.value }));
        }
        if self.violated.is_empty() {
            return Ok(None);
        }
        // A coordinate that moved twice started where its first move did.
        newton.moves.sort_by_key(|&(row, _)| row);
        newton.moves.dedup_by_key(|&mut (row, _)| row);
        self.spans.clear();
        self.spans.extend(newton.moves.iter().map(|&(row, from)| (row, from, tableau[row].offset)));
        self.interpolate(tableau, 0.0)?;
        while let Some((place, fraction, tie)) = self.first_crossing(tableau, rule) {
            let row = self.violated[place].row;
            if !self.is_crossed(tableau, row) {
                self.violated.swap_remove(place);
                continue;
            }
            if fraction == 0.0 {
                self.violated.iter().for_each(|&rate| self.ties.shift_distance(tableau, rate, tie));
            }
            tableau.suspect(row);
            return self.interpolate(tableau, fraction).map(|()| Some(Blocker { row, fraction }));
        }
        self.interpolate(tableau, 1.0).map(|()| None)
    }

    /// From the start of the step, the row that is crossed first: its place, the fraction of the step at which that
    /// happens, and the made-up fraction that breaks ties.
    fn first_crossing(&self, tableau: &Tableau, rule: Rule) -> Option<(usize, f64, f64)> {
        let crossings = self.violated.iter().enumerate().map(|(place, &Rate { row, value: after })| {
            let before = tableau.residual(row).significant();
            let fraction = if before > 0.0 && after < 0.0 { before / (before - after) } else { 0.0 };
            (row, (place, fraction, if rule == Rule::Bland { 0.0 } else { self.ties.of(row) / after.abs() }))
        });
        crossings
            .min_by_key(|&(row, (_, fraction, tie))| (fraction.to_bits(), tie.to_bits(), row))
            .map(|first| first.1)
    }

    /// Whether the step really takes `row` off its side, or only its rounding errors do.
    fn is_crossed(&self, tableau: &mut Tableau, row: RowId) -> bool {
        tableau.solve_row(row);
        let mut change = Sum::default();
        for rate in tableau.pivot_row() {
            if let Ok(place) = self.spans.binary_search_by_key(&rate.row, |span| span.0) {
                change.add(rate.value * (self.spans[place].2 - self.spans[place].1));
            }
        }
        tableau[row].side.excludes(change.beyond(tolerance::DROP))
    }

    fn interpolate(&self, tableau: &mut Tableau, fraction: f64) -> Result<(), Halt> {
        for &(row, from, to) in &self.spans {
            tableau.set_offset(row, if fraction == 1.0 { to } else { from + fraction * (to - from) });
            tableau.suspect(row);
        }
        tableau.refresh()
    }
}
