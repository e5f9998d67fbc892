//! What a solver has been told, and its last answer. Inspection and saving read this, and an engine can be built
//! anew from it.

mod constraints;
mod variables;

pub use constraints::{Constraints, Item, Purpose, Slot};
pub use variables::{Variables, combine};

use crate::algebra::Sum;
use crate::algebra::tolerance::{FEASIBILITY, LEAST_SCALE};

/// The variables, constraints and settings.
#[derive(Clone, Debug, Default)]
pub struct Store {
    /// The variables, with the last answer and the suggestions since.
    pub variables: Variables,
    /// The constraints, stays and edits.
    pub constraints: Constraints,
    /// The constraints of a lesser age were there for the last answer.
    pub answered_age: u64,
    /// The iterations that a call may take, if that was set.
    pub budget: Option<u64>,
    /// The contradiction that is forgiven, and the coefficient that is dropped.
    pub tolerance: f64,
}

impl Store {
    /// A live constraint. A stay or an edit has its present target as its constant.
    pub fn item(&self, slot: Slot) -> Item<'_> {
        let item = self.constraints.item(slot);
        match item.purpose {
            Purpose::Plain => item,
            Purpose::Stay => Item { constant: self.variables.answer(item.column()), ..item },
            Purpose::Edit => Item { constant: self.variables.target(item.column()), ..item },
        }
    }

    /// Every constraint, the oldest first. An edit has the target of the last answer: a suggestion that is waiting
    /// goes on waiting.
    pub fn items_as_answered(&self) -> impl Iterator<Item = Item<'_>> {
        let mut waiting = self.variables.former_targets().to_vec();
        waiting.sort_unstable_by_key(|&(column, _)| column);
        self.constraints.by_age().into_iter().map(move |slot| {
            let item = self.item(slot);
            let place = (item.purpose == Purpose::Edit)
                .then(|| waiting.binary_search_by_key(&item.column(), |entry| entry.0));
            Item {
                constant: if let Some(Ok(place)) = place { waiting[place].1 } else { item.constant },
                ..item
            }
        })
    }

    /// The left side less the right side of a constraint at the last answer.
    pub fn excess(&self, item: &Item<'_>) -> Sum {
        let products = item.columns().map(|(column, factor)| (factor, self.variables.answer(column)));
        Sum::of_products(-item.constant, 0.0, products)
    }

    /// The same, or 0 if it is within the tolerance that answers have.
    pub fn noticeable_excess(&self, item: &Item<'_>) -> f64 {
        Some(noticeable(self.excess(item))).filter(|excess| excess.abs() > self.tolerance).unwrap_or(0.0)
    }
}

/// A residual, or 0 if it is within the tolerance that answers have.
pub fn noticeable(residual: Sum) -> f64 {
    let is_none = residual.value.is_finite()
        && Sum { peak: residual.peak.max(LEAST_SCALE), ..residual }.is_forgiven(FEASIBILITY);
    if is_none { 0.0 } else { residual.value }
}
