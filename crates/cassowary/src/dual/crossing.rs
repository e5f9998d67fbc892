//! Changing the sides of many preferences at once.
//!
//! When a drag turns round, every stay that it has overcome goes over to its other side. None of that needs a pivot, but
//! each ratio test that says so may read a row as long as the layout. One pass over the basis tests them all.

use alloc::vec::Vec;

use hierarchy_core::engine::{Halt, Side, Tableau};

use crate::objective::{ObjectiveRow, crossings, repricing_work};
use crate::ranking::Ranking;

/// The iterations since the last pivot.
pub struct Streak {
    pivots: u64,
    /// The work at its start, and how much more makes it long.
    start: u64,
    length: u64,
}

impl Streak {
    pub fn new(tableau: &Tableau) -> Self {
        Self { pivots: tableau.meter.pivots, start: tableau.work(), length: repricing_work(tableau) }
    }

    /// Whether it has cost as much as that pass. The next must then be twice as long, in case the pass is in vain.
    #[inline]
    pub fn is_long(&mut self, tableau: &Tableau) -> bool {
        if core::mem::replace(&mut self.pivots, tableau.meter.pivots) != tableau.meter.pivots {
            self.start = tableau.work();
        }
        let is_long = tableau.work() - self.start > self.length;
        self.length *= if is_long { 2 } else { 1 };
        is_long
    }
}

/// Puts every preference on the side on which it lies, unless that makes a reduced cost negative.
#[cold]
pub fn cross_all<R: Ranking>(tableau: &mut Tableau, objective: &mut ObjectiveRow<R>) -> Result<(), Halt> {
    tableau.refresh()?;
    let mut rates = Vec::new();
    crossings(tableau, &mut rates)?;
    let sides: Vec<Side> = rates.iter().map(|rate| tableau[rate.row].side).collect();
    let mut trial = objective.clone();
    trial.cross(tableau, rates.iter().copied());
    if trial
        .candidates
        .iter()
        .any(|&row| tableau.is_tight(row) && trial.negative_cost(tableau, row).is_some())
    {
        rates.iter().zip(sides).for_each(|(rate, side)| tableau.set_side(rate.row, side));
    } else {
        *objective = trial;
    }
    Ok(())
}
