//! Bases that are found in bulk, from which the simplex method goes on.

use alloc::vec::Vec;
use core::cmp::Reverse;

use hierarchy_core::engine::{Cascade, Halt, Rate, RowId, Side, Tableau};

use crate::objective::ObjectiveRow;
use crate::ranking::Ranking;

/// A crash basis is of use if it violates at most one inequality in so many.
const NEARLY_ALL: usize = 16;

/// Finds a crash basis for strict ranks, of each equality that is independent of all stronger ones. That is the optimum
/// if it violates no inequality. Where it violates many, the dual simplex does better from where it is, and this gives
/// `None`.
pub fn crash<R: Ranking>(tableau: &Tableau) -> Option<(Tableau, ObjectiveRow<R>)> {
    let (mut equalities, inequalities): (Vec<RowId>, Vec<RowId>) =
        tableau.rows().filter(|&row| tableau[row].level > 0).partition(|&row| tableau[row].is_equality);
    equalities.sort_unstable_by_key(|&row| (Reverse(R::of(&tableau[row])), row));
    let (mut tableau, mut objective) = (tableau.clone(), ObjectiveRow::new());
    tableau.install(&equalities).then_some(())?;
    objective.reset(&tableau);
    tableau.refresh().and_then(|()| objective.accept_crash(&mut tableau, &equalities)).ok()?;
    let violated = inequalities.iter().filter(|&&row| !matches!(tableau.violation(row), Ok(None))).count();
    (NEARLY_ALL * violated <= inequalities.len()).then_some((tableau, objective))
}

/// Makes the rows tight that `cascade` has found active, and puts the loose preferences on the sides where they lie.
pub fn cross_over<R: Ranking>(
    tableau: &mut Tableau,
    objective: &mut ObjectiveRow<R>,
    cascade: &Cascade,
) -> Result<(), Halt> {
    tableau.install(cascade.active());
    objective.reset(tableau);
    let crosses = |&Rate { row, value }: &Rate| {
        tableau[row].is_preference() && !tableau.is_tight(row) && tableau[row].side != Side::towards(value)
    };
    let mut crossings: Vec<Rate> = cascade.sides().iter().copied().filter(crosses).collect();
    tableau.refresh()?;
    for &row in cascade.determined() {
        crossings.extend(tableau.violation(row)?.map(|residual| Rate { row, value: residual.value }));
    }
    objective.cross(tableau, crossings.into_iter());
    Ok(())
}
