//! The search for the right active set.
//!
//! It first **leaps**: it steps all the way to the optimum of the active set, and changes at once every
//! inequality that is then violated or pulled off its boundary. That usually ends in a few rounds, but can go in
//! circles. It then **walks**, as the paper does: one change at a time, through feasible points that never get
//! worse.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::cmp::Reverse;

use hierarchy_core::engine::{Halt, Id, Pivot, Preferences, Rate, RowId, Side, Sum, Tableau, tolerance};

use crate::active_set::{ActiveSet, weakest_entry};
use crate::release::Leaver;

/// A leap releases nothing if it added more than one inequality for this many leavers.
const OUTDATING: u64 = 4;

/// The most leaps in one search.
const LEAP_LIMIT: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Search {
    is_walking: bool,
    /// A hash of the active set, and its value at each leap so far.
    signature: u64,
    visited: Vec<u64>,
    /// The releases of this walk: from which active set, of which row, and whether under Bland's rule.
    tried: BTreeSet<(u64, RowId, bool)>,
    has_circled: bool,

    // Scratch.
    blockers: Vec<(RowId, f64)>,
    /// Each moved coordinate, with its values before and after the full step.
    spans: Vec<(RowId, f64, f64)>,
}

impl Search {
    /// A search that starts by walking, and so does not leave a point that is optimal.
    pub fn in_place() -> Self {
        Self { is_walking: true, ..Self::default() }
    }

    /// Notes that `row` entered or left the active set.
    pub fn note(&mut self, row: RowId) {
        let hash = (row.index() as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.signature ^= (hash ^ hash >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    }

    pub fn note_pivot(&mut self, tableau: &Tableau, tightened: RowId, released: RowId) {
        if tableau[tightened].is_required() {
            self.note(tightened);
        }
        if tableau[released].side() != Side::Tracked {
            self.note(released);
        }
    }
}

impl ActiveSet {
    pub fn find_optimum(&mut self, tableau: &mut Tableau) -> Result<(), Halt> {
        let limit = tableau.iterations() + tableau.patience();
        self.search.is_walking |= tableau.patience() == 0;
        while !self.search.is_walking && self.leap(tableau)? {
            let Search { is_walking, signature, visited, .. } = &mut self.search;
            *is_walking =
                visited.contains(signature) || visited.len() >= LEAP_LIMIT || tableau.iterations() > limit;
            visited.push(*signature);
        }
        if self.search.is_walking {
            // A walk that was cut short by the budget may repeat its last release.
            (self.search.tried, self.search.has_circled) = Default::default();
            self.walk(tableau)?;
            self.search.tried.clear();
            self.parts.pass_all();
        }
        self.search.is_walking = false;
        self.search.visited.clear();
        Ok(())
    }

    /// Returns whether the active set changed.
    fn leap(&mut self, tableau: &mut Tableau) -> Result<bool, Halt> {
        self.step_to_optimum(tableau)?;
        self.find_leavers(tableau);
        let before = tableau.iterations();
        self.restore_feasibility(tableau)?;
        let added = tableau.iterations() - before;
        // After many additions the multipliers are out of date, and acting on them would undo the gain.
        if added * OUTDATING > self.multipliers.leavers.len() as u64 {
            return Ok(true);
        }
        self.multipliers.thin_leavers(tableau);
        let mut changed = added > 0;
        for place in 0..self.multipliers.leavers.len() {
            changed |= self.release(tableau, self.multipliers.leavers[place].row)?;
        }
        Ok(changed)
    }

    /// Pivots until the required rows hold, and engages the preferences that are violated.
    fn restore_feasibility(&mut self, tableau: &mut Tableau) -> Result<(), Halt> {
        tableau.repair(self, Preferences::Ignore)?;
        while let Some(row) = tableau.next_disturbed_preference() {
            match tableau[row].side() {
                Side::Tracked => self.newton.disturbed.push(row),
                _ => self.newton.suspects.push(row),
            }
        }
        while let Some(&row) = self.newton.suspects.last() {
            if tableau[row].is_preference() && tableau.violation(row)?.is_some() {
                tableau.spend_iteration()?;
                tableau.turn(self, row, Side::Tracked);
            }
            self.newton.suspects.pop();
        }
        Ok(())
    }

    fn walk(&mut self, tableau: &mut Tableau) -> Result<(), Halt> {
        self.restore_feasibility(tableau)?;
        let mut stalled = 0;
        loop {
            let bland = stalled >= tableau.patience() || self.search.has_circled;
            self.step_to_optimum(tableau)?;
            let moved = !self.newton.moves.is_empty();
            if let Some((blocker, fraction)) = self.retreat(tableau, bland)? {
                stalled = if fraction > 0.0 { 0 } else { stalled + 1 };
                self.activate(tableau, blocker)?;
                continue;
            }
            stalled = if moved { 0 } else { stalled + 1 };
            self.find_leavers(tableau);
            if !self.release_one(tableau, bland)? {
                return self.restore_feasibility(tableau);
            }
        }
    }

    /// If the last step violated anything, goes back to the first inequality that it crossed. Returns that,
    /// and the fraction of the step that is kept (the paper's α).
    fn retreat(&mut self, tableau: &mut Tableau, bland: bool) -> Result<Option<(RowId, f64)>, Halt> {
        self.search.blockers.clear();
        while let Some(row) = self.newton.suspects.pop().or_else(|| tableau.next_disturbed_requirement()) {
            self.search.blockers.extend(tableau.violation(row)?.map(|residual| (row, residual.value)));
        }
        if self.search.blockers.is_empty() {
            return Ok(None);
        }
        // A coordinate that moved twice started where its first move did.
        self.newton.moves.sort_by_key(|&(row, _)| row);
        self.newton.moves.dedup_by_key(|&mut (row, _)| row);
        self.search.spans.clear();
        self.search
            .spans
            .extend(self.newton.moves.iter().map(|&(row, from)| (row, from, tableau[row].offset())));
        self.interpolate(tableau, 0.0)?;
        while let Some((place, fraction, tie)) = self.first_crossing(tableau, bland) {
            let (first, _) = self.search.blockers[place];
            if !self.is_crossed(tableau, first) {
                self.search.blockers.swap_remove(place);
                continue;
            }
            if fraction == 0.0 {
                for &(row, after) in &self.search.blockers {
                    tableau.shift_made_up_distance(Rate { row, value: after }, tie);
                }
            }
            self.interpolate(tableau, fraction)?;
            return Ok(Some((first, fraction)));
        }
        self.interpolate(tableau, 1.0).map(|()| None)
    }

    /// From the start of the step, the blocker that is crossed first: its place, the fraction of the step at
    /// which that happens, and the made-up fraction that breaks ties.
    fn first_crossing(&self, tableau: &Tableau, bland: bool) -> Option<(usize, f64, f64)> {
        let crossings = self.search.blockers.iter().enumerate().map(|(place, &(row, after))| {
            let before = tableau.residual(row).beyond(tolerance::BOUNDARY);
            let fraction = if before > 0.0 && after < 0.0 { before / (before - after) } else { 0.0 };
            (row, (place, fraction, if bland { 0.0 } else { tableau.made_up(row) / after.abs() }))
        });
        crossings
            .min_by_key(|&(row, (_, fraction, tie))| (fraction.to_bits(), tie.to_bits(), row))
            .map(|first| first.1)
    }

    /// Whether the step really takes `row` off its side, or only its rounding errors do.
    fn is_crossed(&self, tableau: &mut Tableau, row: RowId) -> bool {
        tableau.solve_row(row);
        let (spans, mut change) = (&self.search.spans, Sum::default());
        for rate in tableau.pivot_row() {
            if let Ok(place) = spans.binary_search_by_key(&rate.row, |span| span.0) {
                change.add(rate.value * (spans[place].2 - spans[place].1));
            }
        }
        tableau[row].side().excludes(change.beyond(tolerance::DROP))
    }

    fn interpolate(&mut self, tableau: &mut Tableau, fraction: f64) -> Result<(), Halt> {
        for &(row, from, to) in &self.search.spans {
            tableau.set_offset(row, if fraction == 1.0 { to } else { from + fraction * (to - from) });
            tableau.suspect(row);
        }
        tableau.refresh().map(drop)
    }

    /// Puts an inequality that is on its boundary into the active set.
    fn activate(&mut self, tableau: &mut Tableau, row: RowId) -> Result<(), Halt> {
        tableau.suspect(row);
        tableau.spend_iteration()?;
        if tableau[row].is_preference() {
            tableau.turn(self, row, Side::Tracked);
            return Ok(());
        }
        tableau.solve_row(row);
        while let Some(released) = weakest_entry(tableau, |rate| !tableau[rate.row].is_required()) {
            let side = tableau.side_after_release(self, released.row, 1.0);
            if tableau.pivot(self, Pivot { tightened: row, released, side, offset: 0.0 })? {
                return Ok(());
            }
        }
        Err(Halt::Numerical)
    }

    /// Releases the leaver with the strongest pull, or under Bland's rule the least index. Returns whether
    /// there was one.
    fn release_one(&mut self, tableau: &mut Tableau, mut bland: bool) -> Result<bool, Halt> {
        self.multipliers.leavers.sort_unstable_by_key(|leaver| {
            (leaver.level, if bland { 0 } else { leaver.pull.to_bits() }, Reverse(leaver.row))
        });
        while let Some(Leaver { row, .. }) = self.multipliers.leavers.pop() {
            // A release that is due again has led in a circle. If it did so under Bland's rule, which exact
            // arithmetic rules out, its pull is a rounding error.
            if !bland && !self.search.tried.insert((self.search.signature, row, false)) {
                (bland, self.search.has_circled) = (true, true);
            }
            if bland && !self.search.tried.insert((self.search.signature, row, true)) {
                continue;
            }
            if bland {
                self.disengage_idle(tableau, row);
            }
            if self.release(tableau, row)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Disengages the dependent inequalities without error that the tight `row` moves. Bland's argument needs
    /// the inequalities that act as constraints to be independent.
    fn disengage_idle(&mut self, tableau: &mut Tableau, row: RowId) {
        tableau.solve_column(row);
        let idle = tableau.pivot_column().iter().map(|rate| (rate.row, 0.0)).filter(|&(row, _)| {
            let is_engaged_inequality = tableau[row].side() == Side::Tracked && !tableau[row].is_equality();
            is_engaged_inequality && tableau.residual(row).beyond(tolerance::BOUNDARY) == 0.0
        });
        self.search.blockers.clear();
        self.search.blockers.extend(idle);
        while let Some((row, _)) = self.search.blockers.pop() {
            tableau.turn(self, row, Side::Above);
        }
    }
}
