//! Keeping the required rows satisfied: adding one (section 2.3), removing one (section 2.4), conflicts and undo.
//! Nothing here knows of comparators.
//!
//! A violated required row is made tight in the place of a row that can move so as to help it. If there is none,
//! its row of the tableau proves that the required rows contradict each other.

mod contradiction;
mod journal;
mod objective;
mod perturbation;
mod pricing;
mod progress;
mod stability;

pub use contradiction::{Judge, cancelling, members};
pub use objective::{Objective, change_side};
pub use perturbation::Perturbation;
pub use pricing::{Pricing, Scope, Violation};
pub use progress::{Progress, Rule, patience};
pub use stability::{Least, choose_soundly};

use crate::algebra::{Entry, RowId, tolerance};
use crate::basis::Rate;
use crate::tableau::{Halt, Pivot, Side, Tableau};
use journal::Journal;

/// The state of the search for feasibility. A solver's dual simplex shares its pricing and its judge.
#[derive(Clone, Debug, Default)]
pub struct Feasibility {
    /// The rule with which every loop starts. Few inputs reach Bland's otherwise, and tests must.
    pub first_rule: Rule,
    /// The violated rows.
    pub pricing: Pricing,
    /// Which contradictions are only rounding.
    pub judge: Judge,
    /// Whether anchors hold their variables away from the last answer, to make room for additions. Costs then do not count.
    pub is_centred: bool,
    journal: Journal,
}

impl Feasibility {
    /// Pivots until every required row holds, and leaves the values fresh.
    #[inline]
    pub fn restore(&mut self, tableau: &mut Tableau, objective: &mut dyn Objective) -> Result<(), Halt> {
        if tableau.is_feasible() {
            return Ok(());
        }
        self.pricing.start(tableau, Scope::Required, self.first_rule);
        let outcome = self.search(tableau, objective);
        self.pricing.finish(tableau);
        outcome
    }

    fn search(&mut self, tableau: &mut Tableau, objective: &mut dyn Objective) -> Result<(), Halt> {
        while let Some(violation @ Violation { row, .. }) = self.pricing.next(tableau)? {
            if !self.is_centred && self.release_free_anchor(tableau, objective, row)? {
                continue;
            }
            if let Some(direction) = self.pricing.confirm(tableau, violation)? {
                self.enforce(tableau, objective, row, direction)?;
            }
        }
        Ok(())
    }

    /// Makes the violated `row` tight in the place of an anchor that costs nothing to release, if one is soon found.
    /// No ratio test could do better.
    pub fn release_free_anchor(
        &mut self,
        tableau: &mut Tableau,
        objective: &mut dyn Objective,
        row: RowId,
    ) -> Result<bool, Halt> {
        // Stale values may accuse an inequality wrongly, but an equality may be tight in any case.
        if !tableau.is_fresh() && tableau[row].side != Side::Zero {
            return Ok(false);
        }
        let Some(released) = tableau.solve_row_until(row, |anchor| objective.is_free(anchor)) else {
            return Ok(false);
        };
        tableau.spend()?;
        self.journal.pivot(
            tableau,
            objective,
            Pivot { tightened: row, released, side: Side::Free, offset: 0.0 },
        )
    }

    /// Moves the residual of the required pivot `row` in `direction` to 0, or finds that it cannot be.
    pub fn enforce(
        &mut self,
        tableau: &mut Tableau,
        objective: &mut dyn Objective,
        row: RowId,
        direction: f64,
    ) -> Result<(), Halt> {
        loop {
            let choice = match self.pricing.rule() {
                Rule::Bland => least_helpful_index(tableau, direction),
                Rule::Greedy if self.is_centred => newest_helpful(tableau, direction),
                _ => objective.cheapest_release(tableau, direction, &self.pricing.ties),
            };
            let Some(released) = choice else { return self.judge.forgive(tableau, row) };
            if self.tighten(tableau, objective, row, released, direction)? {
                return Ok(());
            }
        }
    }

    /// The pivot of the dual simplex, which moves the residual of `row` in `direction` to 0. Returns what
    /// [`Tableau::pivot`] does.
    pub fn tighten(
        &mut self,
        tableau: &mut Tableau,
        objective: &mut dyn Objective,
        row: RowId,
        released: Rate,
        direction: f64,
    ) -> Result<bool, Halt> {
        tableau.spend()?;
        let side = tableau[released.row].side_towards(direction * released.value);
        self.pricing.ties.shift_costs(tableau, row, released, direction);
        self.journal.pivot(tableau, objective, Pivot { tightened: row, released, side, offset: 0.0 })
    }

    /// Satisfies a new required row without a search, if it already holds or has a variable to itself. Most rows of
    /// a layout do. Otherwise it is left for [`Feasibility::restore`]. The values must be fresh.
    #[inline]
    pub(crate) fn activate(&mut self, tableau: &mut Tableau, objective: &dyn Objective, row: RowId) {
        let (side, residual) = (tableau[row].satisfied_side(), tableau.residual(row).significant());
        let mut holds = residual.is_finite() && !side.excludes(residual);
        let anchor = |tableau: &Tableau, entry: &Entry| tableau.basis().anchor(entry.column);
        let is_anchored = |entry: &Entry| tableau.is_tight(anchor(tableau, entry));
        let entry = match *tableau.terms(row) {
            // An anchor that holds a variable just on a bound would offer to cross it for free, and a later pivot
            // would have to bring the variable back.
            [entry] if residual == 0.0 && side != Side::Zero => Some(entry).filter(|entry| {
                let is_free = |anchor| tableau[anchor].level == 0 && objective.is_free(anchor);
                let is_just_on = tableau.value(entry.column) == -tableau[row].constant / entry.coefficient;
                is_anchored(entry) && is_just_on && is_free(anchor(tableau, entry))
            }),
            _ if holds && side != Side::Zero => None,
            ref terms => {
                let least = tolerance::PIVOT * tableau.matrix().largest_in(row);
                let is_alone =
                    |entry: &Entry| tableau.matrix().column(entry.column).len() == 1 && is_anchored(entry);
                terms.iter().rfind(|entry| is_alone(entry) && entry.coefficient.abs() >= least).copied()
            }
        };
        // Such a pivot changes no multiplier, so the objective need not hear of it.
        if let Some(entry) = entry.filter(|&entry| tableau.pivot_in_place(row, entry)) {
            self.journal.note(row, anchor(tableau, &entry));
            holds = true;
        }
        tableau.set_side(row, side);
        if !holds {
            tableau.suspect(row);
        }
    }

    /// Takes the effect of `row` away (section 2.4). If it is tight, it is exchanged for the anchor of a variable that
    /// it determines, which holds that variable at its last answer.
    pub(crate) fn loosen(
        &mut self,
        tableau: &mut Tableau,
        objective: &mut dyn Objective,
        row: RowId,
    ) -> Result<(), Halt> {
        let Some(mut column) = tableau.basis().defined_by(row) else {
            change_side(tableau, objective, row, Side::Free);
            return Ok(());
        };
        if !tableau.basis().block_of(column).is_empty() {
            // In a block the matching says nothing about which columns the row moves, so take the fastest.
            tableau.solve_column(row);
            let block = tableau.basis().block_of(column);
            let members = tableau.direction().iter().filter(|(id, _)| block.binary_search(id).is_ok());
            column = members.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).ok_or(Halt::Numerical)?.0;
        }
        let tightened = tableau.basis().anchor(column);
        tableau.solve_row(tightened);
        let released = tableau.pivot_row_entry(row).ok_or(Halt::Numerical)?;
        let is_done = self.journal.pivot(
            tableau,
            objective,
            Pivot { tightened, released, side: Side::Free, offset: 0.0 },
        )?;
        if is_done { Ok(()) } else { Err(Halt::Numerical) }
    }

    /// Starts a change of `rows` that may be refused.
    pub(crate) fn begin(&mut self, rows: &[RowId]) {
        self.journal.open();
        self.judge.on_trial.extend_from_slice(rows);
    }

    /// Notes a basis that centring has installed. The pivots before it cannot be undone, and need not be: the next solve
    /// starts from the last answer.
    pub(crate) fn note_centring(&mut self) {
        self.journal.close();
        self.is_centred = true;
    }

    /// Keeps the change.
    pub(crate) fn commit(&mut self) {
        self.journal.close();
        self.judge.on_trial.clear();
    }

    /// Undoes the pivots of the change. If that fails, the basis must be abandoned.
    pub(crate) fn roll_back(
        &mut self,
        tableau: &mut Tableau,
        objective: &mut dyn Objective,
    ) -> Result<(), Halt> {
        let outcome = self.journal.roll_back(tableau, objective);
        self.commit();
        outcome
    }
}

/// Bland's rule: the row of least index that can help. A row that need not hold goes first, as it never becomes
/// tight again while required rows are violated.
fn least_helpful_index(tableau: &Tableau, direction: f64) -> Option<Rate> {
    let helpful =
        tableau.pivot_row().iter().filter(|rate| tableau[rate.row].can_move(direction * rate.value));
    helpful.min_by_key(|rate| (tableau[rate.row].is_required(), rate.row)).copied()
}

/// Among the rows that help about as much as any, that of the newest variable. The least depends on it.
fn newest_helpful(tableau: &Tableau, direction: f64) -> Option<Rate> {
    let helpful =
        || tableau.pivot_row().iter().filter(|rate| tableau[rate.row].can_move(direction * rate.value));
    let least = tolerance::PIVOT * helpful().fold(0.0, |largest, rate| rate.value.abs().max(largest));
    let newest = |rate: &&Rate| {
        (tableau.terms(rate.row).iter().map(|entry| entry.column).max(), rate.value.abs().to_bits())
    };
    helpful().filter(|rate| rate.value.abs() >= least).max_by_key(newest).copied()
}
