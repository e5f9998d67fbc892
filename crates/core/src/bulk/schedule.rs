//! The one rule for changing over: pivot until that has cost as much as changing over would, then work in bulk. So a
//! call takes at most a few times as long as by the better of the two. Costs are counts, the same in every run.
//!
//! A [`Schedule`] takes the cost in bulk to be what it was last time. Going back to pivots costs about as much again, as
//! their basis must be found anew. So while call after call ends in bulk, they get a turn ever more rarely, with half of
//! what those calls have cost.

use crate::tableau::Tableau;

/// What work in bulk is taken to cost at least: for each entry of the matrix, and however small that is.
const WORK_PER_ENTRY: u64 = 16;
const SETTING_UP: u64 = 4096;

/// Pivots get a turn whenever the calls that have ended in bulk in a row are a power of this.
const TURNS: u64 = 8;

/// Whether a solver works in bulk. Only tests change it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bulk {
    /// Where that seems to pay.
    #[default]
    WhereItPays,
    /// In the place of the first pivot of every solve and every addition.
    Always,
    /// It only pivots.
    Never,
}

/// What the rule remembers.
#[derive(Clone, Copy, Debug, Default)]
pub struct Schedule {
    /// Whether the rule applies.
    pub bulk: Bulk,
    /// What work in bulk is expected to cost, or 0 until it has been tried.
    cost: u64,
    /// How many calls in a row have ended in bulk.
    streak: u64,
}

impl Schedule {
    /// The work that pivots get in the next call.
    pub fn allowance(&self, tableau: &Tableau) -> u64 {
        let estimate = SETTING_UP + WORK_PER_ENTRY * tableau.matrix().entry_count() as u64;
        let has_turn = self.streak.checked_ilog(TURNS).is_none_or(|power| TURNS.pow(power) == self.streak);
        match self.bulk {
            Bulk::WhereItPays if has_turn => {
                (2 * self.cost).max(estimate).saturating_mul((self.streak / 4).max(1))
            }
            Bulk::WhereItPays | Bulk::Always => 0,
            Bulk::Never => u64::MAX,
        }
    }

    /// Notes the end of a call, and whether work in bulk has led to it.
    pub fn note_end(&mut self, is_in_bulk: bool) {
        self.streak = if is_in_bulk { self.streak + 1 } else { 0 };
    }

    /// Notes what work in bulk is expected to cost next time.
    pub fn note_cost(&mut self, cost: u64) {
        self.cost = cost;
    }
}
