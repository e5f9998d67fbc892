//! Bases that are found in bulk, from which the simplex method goes on.

use alloc::vec::Vec;
use core::cmp::Reverse;

use hierarchy_core::engine::{Flat, Halt, Interior, Penalty, Rate, Side, Tableau, separate_tiers};

use crate::objective::ObjectiveRow;
use crate::ranking::Ranking;

/// By how much a tier is to outweigh all of the next. A linear penalty holds exactly once it outweighs what pulls on it.
const MARGIN: f64 = 4.0;

#[derive(Clone, Debug, Default)]
pub struct Crossover {
    pub flat: Flat,
    interior: Interior,
}

impl Crossover {
    /// Returns whether it has found a basis. Where ranks are strict, no weights can stand for them. There it is a crash
    /// basis, of each equality that is independent of all stronger ones: the optimum, but for the inequalities.
    pub fn install<R: Ranking>(
        &mut self,
        tableau: &mut Tableau,
        objective: &mut ObjectiveRow<R>,
    ) -> Result<bool, Halt> {
        if !R::IS_STRICT {
            return self.cross_over(tableau, objective);
        }
        let mut equalities = self.flat.ids.clone();
        equalities.retain(|&row| tableau[row].is_equality);
        equalities.sort_unstable_by_key(|&row| (Reverse(R::of(&tableau[row])), row));
        tableau.install(&equalities);
        objective.reset(tableau);
        Ok(tableau.refresh().and_then(|()| objective.accept_crash(tableau, &equalities)).is_ok())
    }

    /// Installs the rows that seem to be tight at the optimum, and puts the others on the sides where they seem to lie.
    /// Variables that those rows leave free return to their last answer. Returns whether there was a guess.
    fn cross_over<R: Ranking>(
        &mut self,
        tableau: &mut Tableau,
        objective: &mut ObjectiveRow<R>,
    ) -> Result<bool, Halt> {
        if self.flat.update(tableau).is_none() {
            return Ok(false);
        }
        let weights = self.weights::<R>(tableau);
        let Some(guesses) = self.interior.guess(tableau, &mut self.flat, Penalty::Linear, &weights)? else {
            return Ok(false);
        };
        let rows = || self.flat.ids.iter().copied().zip(guesses);
        let mut active = Vec::with_capacity(guesses.len());
        active.extend(
            rows().filter(|(_, guess)| guess.is_active).map(|(row, guess)| {
                (Reverse((tableau[row].is_rigid(), guess.firmness.to_bits() >> 56)), row)
            }),
        );
        active.sort_unstable();
        tableau.install(&active.iter().map(|entry| entry.1).collect::<Vec<_>>());
        objective.reset(tableau);
        let has_slope =
            |row, side| tableau[row].is_preference() && !tableau.is_tight(row) && side != tableau[row].side;
        let crossings = rows().filter(|&(row, guess)| has_slope(row, guess.side));
        let crossings: Vec<_> = crossings
            .map(|(row, guess)| Rate { row, value: if guess.side == Side::Above { 1.0 } else { -1.0 } })
            .collect();
        objective.cross(tableau, crossings.into_iter());
        Ok(true)
    }

    /// The weights for a guess, in which each rank outweighs the next.
    fn weights<R: Ranking>(&self, tableau: &Tableau) -> Vec<f64> {
        let row = |&place: &u32| &tableau[self.flat.ids[place as usize]];
        let mut weights: Vec<f64> = self.flat.ids.iter().map(|&id| R::weight(&tableau[id])).collect();
        let mut order = Vec::with_capacity(weights.len());
        order.extend((0..weights.len() as u32).filter(|place| row(place).is_preference()));
        order.sort_unstable_by_key(|place| (R::of(row(place)), *place));
        separate_tiers(&mut weights, &order, |a, b| R::of(row(a)) == R::of(row(b)), MARGIN);
        weights
    }
}
