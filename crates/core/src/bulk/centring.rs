//! Making room for rows that are added one at a time.
//!
//! The simplex method satisfies a new inequality just so, and leaves a layout packed. Each later one may then push all of
//! it, and `n` of them take `n²` steps. So once their pivots have cost as much, the interior-point method moves the values
//! to where the required inequalities have room to spare. Pushes end in that room.
//!
//! These values only show that the rows can hold. The next solve starts from the last answer again.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{Bulk, Demand, Flat, Interior, Penalty, schedule, typical};
use crate::algebra::{ColumnId, Id, RowId, tolerance};
use crate::tableau::Tableau;

/// The factorisations that centring is expected to take, with the analysis before them.
const FACTORISATIONS: u64 = 16;
/// The first time also gives up a basis that may be near the optimum, and a solve has to find that again.
const FIRST_FACTORISATIONS: u64 = 128;
/// The distance from the boundaries that is asked for, in typical constants of inequalities.
const ROOM: f64 = 1024.0;

/// Decides when to centre.
#[derive(Clone, Debug, Default)]
pub struct Centring {
    /// What tests force.
    pub bulk: Bulk,
    /// The work of additions since the last solve or centring.
    work: u64,
    /// The work that must have been done before the next try.
    patience: u64,
    space: Option<Box<(Flat, Interior)>>,
}

impl Centring {
    /// Forgets the additions so far.
    pub fn reset(&mut self) {
        *self = Self { bulk: self.bulk, ..Self::default() };
    }

    /// Notes the `work` of an addition. If it is time, and there is room, takes a feasible tableau there. Its basis is then
    /// of the required equalities, and its values are stale. Returns whether it has.
    pub fn centre(&mut self, tableau: &mut Tableau, work: u64) -> bool {
        self.work += work;
        let factorisations = if self.space.is_some() { FACTORISATIONS } else { FIRST_FACTORISATIONS };
        let is_due = self.work > self.patience.max(schedule::expected_work(tableau, factorisations));
        if !self.bulk.chooses(is_due) || !schedule::allows_bulk(tableau) {
            return false;
        }
        let (flat, interior) = &mut **self.space.get_or_insert_default();
        flat.work = 0;
        flat.analyse(tableau);
        self.patience = FACTORISATIONS * flat.factorisation_work();
        if !self.bulk.chooses(self.work > self.patience) {
            return false;
        }
        let values = find_centre(tableau, flat, interior);
        (self.patience, self.work) = (if values.is_some() { flat.work } else { 4 * self.work }, 0);
        let Some(values) = values else { return false };
        let rigid: Vec<RowId> = flat.ids.iter().copied().filter(|&row| tableau[row].is_rigid()).collect();
        tableau.install(&rigid);
        for column in (0..tableau.matrix().column_count()).map(ColumnId::new) {
            let anchor = tableau.basis().anchor(column);
            if tableau.is_tight(anchor) {
                tableau.set_offset(
                    anchor,
                    values[flat.gram.position(column.index())] + tableau[anchor].constant,
                );
            }
        }
        true
    }
}

/// Values by position that satisfy the required rows with room to spare.
fn find_centre(tableau: &mut Tableau, flat: &mut Flat, interior: &mut Interior) -> Option<Vec<f64>> {
    flat.update(tableau, Tableau::value)?;
    let demand = |(&id, &residual): (&RowId, &f64)| {
        let weight = if tableau[id].is_required() { f64::INFINITY } else { 0.0 };
        Demand { weight, is_equality: tableau[id].is_equality, residual, force: 0.0 }
    };
    let demands: Vec<Demand> = flat.ids.iter().zip(&flat.residuals).map(demand).collect();
    let gaps = flat
        .ids
        .iter()
        .zip(&flat.sizes)
        .filter(|&(&id, _)| tableau[id].is_required() && !tableau[id].is_equality);
    let room = ROOM * typical(&mut gaps.map(|(&id, size)| tableau[id].constant / size));

    interior.start(flat, Penalty::Squared, demands, Some(room));
    interior.guess(&mut tableau.meter, flat).ok()??;
    let mut values = core::mem::take(&mut flat.origin);
    values.iter_mut().zip(interior.displacement()).for_each(|(value, step)| *value += step);
    values.iter().all(|value| value.abs() < tolerance::ORDINARY).then_some(values)
}
