//! Bases that are found in bulk, from which the simplex method goes on.

use alloc::vec::Vec;
use core::cmp::Reverse;

use hierarchy_core::engine::{
    ColumnId, Demand, Flat, Guess, Halt, Id, Interior, Penalty, Pivot, Rate, RowId, Side, Tableau, jitter,
    rank_demands, tolerance, weighted_demands,
};

use crate::objective::ObjectiveRow;
use crate::ranking::Ranking;

/// By how much a level is to outweigh all of the next. A linear penalty holds exactly once it outweighs what pulls on it.
const MARGIN: f64 = 4.0;
/// Weights are changed by about this fraction, so that a guess does not lie between vertices that tie.
const PERTURBATION: f64 = 0.01;

/// Where a basis that is found in bulk comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// The equalities, by rank.
    Crash,
    /// The tight rows of the guess, and its sides for the loose ones.
    Guess,
    /// Its tight rows alone. The dual simplex then takes in the loose preferences one by one, the strongest first.
    GuessWithoutSides,
}

impl Start {
    /// Those worth trying. No weights can stand for thousands of strict ranks, so there a guess can be far off.
    pub fn all<R: Ranking>() -> &'static [Self] {
        if R::IS_STRICT { &[Self::Crash, Self::Guess, Self::GuessWithoutSides] } else { &[Self::Guess] }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Crossover {
    pub flat: Flat,
    interior: Interior,
    /// Whether there is a guess, once one has been sought for the present solve.
    has_guess: Option<bool>,
}

impl Crossover {
    pub fn forget_guess(&mut self) {
        self.has_guess = None;
    }

    /// Installs the basis of a `start`, if there is one. Returns the anchors that it holds at the guess.
    pub fn start<R: Ranking>(
        &mut self,
        start: Start,
        tableau: &mut Tableau,
        objective: &mut ObjectiveRow<R>,
    ) -> Result<Option<Vec<RowId>>, Halt> {
        if start == Start::Crash {
            return Ok(self.crash(tableau, objective).then(Vec::new));
        }
        if self.has_guess.is_none() {
            self.has_guess = Some(self.guess::<R>(tableau)?);
        }
        Ok((self.has_guess == Some(true)).then(|| self.cross_over(tableau, objective, start == Start::Guess)))
    }

    /// Installs a crash basis for strict ranks, of each equality that is independent of all stronger ones: the optimum, but
    /// for the inequalities. Returns whether its values are sound.
    fn crash<R: Ranking>(&self, tableau: &mut Tableau, objective: &mut ObjectiveRow<R>) -> bool {
        let mut equalities: Vec<RowId> =
            self.by_rank::<R>(tableau).iter().rev().map(|&(place, _)| self.flat.ids[place]).collect();
        equalities.retain(|&row| tableau[row].is_equality);
        tableau.install(&equalities);
        objective.reset(tableau);
        tableau.refresh().and_then(|()| objective.accept_crash(tableau, &equalities)).is_ok()
    }

    fn guess<R: Ranking>(&mut self, tableau: &mut Tableau) -> Result<bool, Halt> {
        if self.flat.update(tableau, Tableau::last_answer).is_none() {
            return Ok(false);
        }
        self.interior.start(&self.flat, Penalty::Linear, self.demands::<R>(tableau), None);
        Ok(self.interior.guess(&mut tableau.meter, &mut self.flat)?.is_some())
    }

    /// Installs the rows that seem to be tight at the optimum. Variables that those leave free are held at the guess. Returns
    /// their anchors.
    fn cross_over<R: Ranking>(
        &self,
        tableau: &mut Tableau,
        objective: &mut ObjectiveRow<R>,
        takes_sides: bool,
    ) -> Vec<RowId> {
        let guesses = || self.flat.ids.iter().copied().zip(self.interior.last_guess());
        install(tableau, guesses());
        objective.reset(tableau);
        if takes_sides {
            take_sides(tableau, objective, guesses());
        }
        let mut displaced = Vec::new();
        for column in 0..tableau.matrix().column_count() {
            let anchor = tableau.basis().anchor(ColumnId::new(column));
            if tableau.is_tight(anchor) && tableau[anchor].level == 0 {
                tableau.set_offset(anchor, self.interior.displacement()[self.flat.gram.position(column)]);
                displaced.push(anchor);
            }
        }
        displaced
    }

    fn demands<R: Ranking>(&self, tableau: &Tableau) -> Vec<Demand> {
        let mut demands = weighted_demands(tableau, &self.flat, MARGIN);
        if R::IS_STRICT {
            let mut order = self.by_rank::<R>(tableau);
            order.retain(|&(place, _)| demands[place].weight.is_finite());
            rank_demands(&mut demands, &order);
        } else {
            let count = demands.len();
            demands
                .iter_mut()
                .enumerate()
                .for_each(|(place, demand)| demand.weight *= 1.0 + PERTURBATION * jitter(count + place));
        }
        demands
    }

    /// The place and the level of each row, the weakest first.
    fn by_rank<R: Ranking>(&self, tableau: &Tableau) -> Vec<(usize, u16)> {
        let mut order: Vec<(usize, u16)> =
            self.flat.ids.iter().map(|&id| tableau[id].level).enumerate().collect();
        order.sort_unstable_by_key(|&(place, _)| (R::of(&tableau[self.flat.ids[place]]), Reverse(place)));
        order
    }
}

/// Makes the active rows tight, the firmest first.
fn install<'a>(tableau: &mut Tableau, guesses: impl Iterator<Item = (RowId, &'a Guess)>) {
    let mut active = Vec::with_capacity(guesses.size_hint().0);
    active.extend(
        guesses
            .filter(|(_, guess)| guess.is_active)
            .map(|(row, guess)| (Reverse((tableau[row].is_rigid(), guess.firmness.to_bits() >> 56)), row)),
    );
    active.sort_unstable();
    tableau.install(&active.iter().map(|entry| entry.1).collect::<Vec<_>>());
}

/// Puts the loose preferences on the sides where they seem to lie.
fn take_sides<'a, R: Ranking>(
    tableau: &mut Tableau,
    objective: &mut ObjectiveRow<R>,
    guesses: impl Iterator<Item = (RowId, &'a Guess)>,
) {
    let crosses =
        |row, side| tableau[row].is_preference() && !tableau.is_tight(row) && side != tableau[row].side;
    let crossing =
        |(row, guess): (_, &Guess)| Rate { row, value: if guess.side == Side::Above { 1.0 } else { -1.0 } };
    let crossings: Vec<_> = guesses.filter(|&(row, guess)| crosses(row, guess.side)).map(crossing).collect();
    objective.cross(tableau, crossings.into_iter());
}

/// Takes a weightless `anchor` that holds its variable at a guess back towards the last answer, as far as the loose rows
/// let it. The first that it meets becomes tight in its place.
pub fn push_back<R: Ranking>(
    tableau: &mut Tableau,
    objective: &mut ObjectiveRow<R>,
    anchor: RowId,
) -> Result<(), Halt> {
    let offset = tableau[anchor].offset;
    if !tableau.is_tight(anchor) || offset == 0.0 {
        return Ok(());
    }
    tableau.refresh()?;
    tableau.solve_column(anchor);
    let (mut nearest, mut blocker) = (1.0, None);
    for &Rate { row, value } in tableau.pivot_column() {
        if tableau[row].side.excludes(-offset * value) {
            // The margin favours large entries, as in Harris's ratio test.
            let residual = tableau.residual(row);
            let fraction =
                (residual.value.abs() + tolerance::FEASIBILITY * residual.peak) / (offset * value).abs();
            if fraction < nearest {
                (nearest, blocker) = (fraction, Some(row));
            }
        }
    }
    // After a solve that its budget cut short, the anchor may have become a stay.
    if let Some(tightened) = blocker.filter(|_| tableau[anchor].level == 0) {
        tableau.spend()?;
        tableau.solve_row(tightened);
        let pivot = tableau.pivot_row_entry(anchor).map(|released| Pivot {
            tightened,
            released,
            side: Side::Free,
            offset: 0.0,
        });
        if let Some(pivot) = pivot
            && tableau.pivot(pivot)?
        {
            objective.note_pivot(tableau, pivot);
        }
    }
    if tableau.is_tight(anchor) {
        tableau.set_offset(anchor, 0.0);
    }
    Ok(())
}
