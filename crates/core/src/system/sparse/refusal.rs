//! A failure of the tableau, in a user's terms.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::program::{Failure, Proof};
use crate::algebra::{Id, RowId};
use crate::system::store::{Slot, Store};
use crate::tableau::{Halt, Tableau};
use crate::{Conflict, ConstraintId, Error};

/// The budget of a call where none was set. It is far above what a call needs.
pub fn default_budget(tableau: &Tableau) -> u64 {
    100_000 + 100 * tableau.matrix().row_count() as u64
}

pub fn budget_in_force(store: &Store, tableau: &Tableau) -> u64 {
    store.budget.unwrap_or(default_budget(tableau))
}

/// The error of a call that was to add or change the rows `changed`.
#[cold]
pub fn error_of(store: &Store, tableau: &Tableau, failure: Failure, changed: &[RowId]) -> Error {
    match failure {
        Failure::Conflict(proof) => {
            conflict(store, tableau, *proof, changed).map_or(Error::Numerical, Error::Unsatisfiable)
        }
        Failure::Halt(Halt::Budget) => Error::BudgetSpent(budget_in_force(store, tableau)),
        Failure::Halt(Halt::Overflow) => Error::Overflow,
        Failure::Halt(Halt::Numerical | Halt::Effort | Halt::Contradiction(_)) => Error::Numerical,
    }
}

/// The error for stored constraints that contradict each other, as the pivot row of `row` proves.
pub fn contradiction(store: &Store, tableau: &Tableau, row: RowId) -> Error {
    error_of(store, tableau, Failure::Conflict(Box::new(Proof::of(tableau, row))), &[row])
}

/// Returns `None` if no changed row is in the proof, which only rounding can cause.
fn conflict(store: &Store, tableau: &Tableau, mut proof: Proof, changed: &[RowId]) -> Option<Box<Conflict>> {
    proof.cancelling.sort_unstable();
    let is_cancelling = |row: &RowId| proof.cancelling.binary_search(row).is_ok();
    let mut in_batch: Vec<(usize, f64)> = Vec::new();
    for (place, row) in changed.iter().enumerate() {
        if let Ok(found) = proof.members.binary_search_by_key(row, |member| member.row) {
            in_batch.push((place, core::mem::take(&mut proof.members[found].value)));
        }
    }
    let cancelling_in_batch =
        in_batch.iter().map(|entry| entry.0).filter(|&place| is_cancelling(&changed[place])).collect();
    let (refused, multiple) = in_batch.pop()?;
    let mut rows: Vec<RowId> =
        proof.members.iter().filter(|member| member.value != 0.0).map(|member| member.row).collect();
    rows.sort_unstable_by_key(|&row| tableau[row].age);
    let id = |&row: &RowId| -> ConstraintId { store.constraints.id(Slot::new(tableau[row].owner as usize)) };
    Some(Box::new(Conflict {
        constraints: rows.iter().map(id).collect(),
        gap: (proof.gap / multiple).abs(),
        refused,
        switched: None,
        earlier_in_batch: in_batch.into_iter().map(|(place, _)| place).collect(),
        cancelling: rows.iter().filter(|row| is_cancelling(row)).map(id).collect(),
        cancelling_in_batch,
    }))
}
