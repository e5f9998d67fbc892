//! The search for the right active set (section 4.1).
//!
//! It starts with the **primal-dual** active-set method (Hintermüller, Ito and Kunisch, 2002): step all the way to the
//! optimum of the active set, and change at once every inequality that is then violated or has a negative multiplier.
//! That usually ends in a few rounds, but can go in circles. Then comes the paper's **primal** method: one change at a
//! time, through feasible points that never get worse.

use alloc::vec::Vec;
use core::cmp::Reverse;

use hierarchy_core::engine::{
    Feasibility, Halt, Objective, RowId, Rule, Side, Tableau, change_side, patience,
};

use crate::active_set::ActiveSet;
use crate::line_search::LineSearch;
use crate::multipliers::{Leaver, Multipliers};
use crate::newton::Newton;
use crate::placement::Placement;

/// A round releases nothing if it added more than one inequality for this many leavers.
const OUTDATING: u64 = 4;

/// The most rounds of the primal-dual method in one search.
const ROUND_LIMIT: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Search {
    active: ActiveSet,
    placement: Placement,
    newton: Newton,
    multipliers: Multipliers,
    line_search: LineSearch,

    /// Whether this search is left to the primal method, which does not leave a point that is optimal.
    is_primal: bool,
    /// The active set after each round of the primal-dual method.
    visited: Vec<u64>,
    /// The releases of the primal method: from which active set, of which row, and whether under Bland's rule. Sorted.
    tried: Vec<(u64, RowId, bool)>,
}

impl Search {
    pub fn find_optimum(&mut self, tableau: &mut Tableau, feasibility: &mut Feasibility) -> Result<(), Halt> {
        self.active.parts.cover(tableau);
        self.is_primal = self.is_primal
            || feasibility.first_rule == Rule::Bland
            || !self.primal_dual(tableau, feasibility)?;
        if self.is_primal {
            self.primal(tableau, feasibility)?;
            self.tried.clear();
        }
        self.is_primal = false;
        self.visited.clear();
        Ok(())
    }

    pub fn active_set(&mut self) -> &mut dyn Objective {
        &mut self.active
    }

    /// Starts anew from a basis that was installed, with the equalities and the tight rows engaged.
    pub fn start_anew(&mut self, tableau: &mut Tableau) {
        *self = Self { is_primal: true, ..Self::default() };
        for row in tableau.rows() {
            let before = tableau[row];
            if before.is_preference() {
                self.active.changed(tableau, row, &before);
            }
        }
    }

    /// After that, engages the preferences among `rows`, and lets the search leave the present values at once.
    pub fn engage(&mut self, tableau: &mut Tableau, rows: &[RowId]) {
        self.is_primal = false;
        for &row in rows {
            if tableau[row].is_preference() && tableau.is_tight(row) {
                tableau.set_offset(row, 0.0);
            } else if tableau[row].is_preference() {
                change_side(tableau, &mut self.active, row, Side::Tracked);
            }
        }
    }

    /// Returns whether it has found the optimum.
    fn primal_dual(&mut self, tableau: &mut Tableau, feasibility: &mut Feasibility) -> Result<bool, Halt> {
        let limit = tableau.meter.iterations + patience(tableau);
        while self.visited.len() < ROUND_LIMIT && tableau.meter.iterations <= limit {
            self.step_to_optimum(tableau)?;
            self.multipliers.find_leavers(tableau, &mut self.active.parts);
            let added = self.add_violated(tableau, feasibility)?;
            // After many additions the multipliers are out of date, and acting on them would undo the gain.
            let is_outdated = added * OUTDATING > self.multipliers.leavers.len() as u64;
            if !is_outdated && !self.remove_leavers(tableau)? && added == 0 {
                return Ok(true);
            }
            if self.visited.contains(&self.active.signature()) {
                break;
            }
            self.visited.push(self.active.signature());
        }
        Ok(false)
    }

    fn primal(&mut self, tableau: &mut Tableau, feasibility: &mut Feasibility) -> Result<(), Halt> {
        // A search that was cut short by the budget may repeat its last release.
        self.tried.clear();
        self.add_violated(tableau, feasibility)?;
        let (mut rule, mut stalled) = (feasibility.first_rule, 0);
        loop {
            rule = if stalled >= patience(tableau) { Rule::Bland } else { rule };
            self.step_to_optimum(tableau)?;
            let has_moved = !self.newton.moves.is_empty();
            if let Some(blocker) = self.line_search.shorten(tableau, &mut self.newton, rule)? {
                stalled = if blocker.fraction > 0.0 { 0 } else { stalled + 1 };
                self.active.add(tableau, blocker.row)?;
                continue;
            }
            // Bland's rule is slow, and has done its job once the point has moved.
            (stalled, rule) = if has_moved { (0, feasibility.first_rule) } else { (stalled + 1, rule) };
            self.multipliers.find_leavers(tableau, &mut self.active.parts);
            if !self.remove_one_leaver(tableau, &mut rule)? {
                self.active.parts.pass_all();
                return self.add_violated(tableau, feasibility).map(drop);
            }
        }
    }

    /// Moves to the optimum of the active set, whatever that violates: the paper's problem `Oᵢ`.
    fn step_to_optimum(&mut self, tableau: &mut Tableau) -> Result<(), Halt> {
        tableau.refresh()?;
        self.placement.place(tableau, &mut self.active, &mut self.newton.disturbed)?;
        self.newton.step(tableau, &mut self.active.parts)
    }

    /// Pivots until the required rows hold, and engages the preferences that are violated. Returns the iterations.
    fn add_violated(&mut self, tableau: &mut Tableau, feasibility: &mut Feasibility) -> Result<u64, Halt> {
        let before = tableau.meter.iterations;
        feasibility.restore(tableau, &mut self.active)?;
        while let Some(row) = tableau.suspects().preferred.pop() {
            if tableau[row].side == Side::Tracked {
                &mut self.newton.disturbed
            } else {
                &mut self.newton.suspects
            }
            .push(row);
        }
        while let Some(&row) = self.newton.suspects.last() {
            if tableau[row].is_preference() && tableau.violation(row)?.is_some() {
                self.active.add(tableau, row)?;
            }
            self.newton.suspects.pop();
        }
        Ok(tableau.meter.iterations - before)
    }

    /// Returns whether there were any.
    fn remove_leavers(&mut self, tableau: &mut Tableau) -> Result<bool, Halt> {
        self.multipliers.thin_leavers(tableau);
        self.multipliers
            .leavers
            .iter()
            .try_fold(false, |any, leaver| Ok(self.active.remove(tableau, leaver.row)? | any))
    }

    /// Releases the steepest leaver, or under Bland's rule the least index. Returns whether there was one.
    fn remove_one_leaver(&mut self, tableau: &mut Tableau, rule: &mut Rule) -> Result<bool, Halt> {
        self.multipliers.leavers.sort_unstable_by_key(|leaver| {
            (
                leaver.level,
                if *rule == Rule::Bland { 0 } else { leaver.steepness.to_bits() },
                Reverse(leaver.row),
            )
        });
        while let Some(Leaver { row, .. }) = self.multipliers.leavers.pop() {
            // A release that is due again has led in a circle. If it did so under Bland's rule, which exact arithmetic
            // rules out, its multiplier is a rounding error.
            if *rule != Rule::Bland && !self.note_release(row, false) {
                *rule = Rule::Bland;
            }
            if *rule == Rule::Bland {
                if !self.note_release(row, true) {
                    continue;
                }
                self.disengage_idle(tableau, row);
            }
            if self.active.remove(tableau, row)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Returns whether the release is new.
    fn note_release(&mut self, row: RowId, is_bland: bool) -> bool {
        let release = (self.active.signature(), row, is_bland);
        self.tried.binary_search(&release).map_err(|place| self.tried.insert(place, release)).is_err()
    }

    /// Disengages the dependent inequalities without error that the tight `row` moves. Bland's argument needs the
    /// inequalities that act as constraints to be independent.
    fn disengage_idle(&mut self, tableau: &mut Tableau, row: RowId) {
        tableau.solve_column(row);
        let is_idle = |&row: &RowId| {
            tableau[row].side == Side::Tracked
                && !tableau[row].is_equality
                && tableau.residual(row).significant() == 0.0
        };
        let idle: Vec<RowId> = tableau.pivot_column().iter().map(|rate| rate.row).filter(is_idle).collect();
        idle.into_iter().for_each(|row| change_side(tableau, &mut self.active, row, Side::Above));
    }
}
