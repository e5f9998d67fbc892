//! The search for the active set of one stage.

use alloc::vec::Vec;

use hierarchy_core::engine::{Flat, Halt, Ldl, Sum, Tableau, Tier, Weight, add_multiple, dot, tolerance};

use super::point::{Point, REQUIRED, Row, largest};

/// The most rounds of a search: about as many as cost what a guess does. It gives up sooner if its changes multiply.
const ROUND_LIMIT: u32 = 20;

/// So many changes in a round are no sign that the search is going astray.
const FEW_CHANGES: usize = 16;

/// The most solves with one factor for one tier.
const REFINEMENTS: usize = 4;

#[derive(Clone, Debug, Default)]
pub struct Stage {
    pub level: u16,
    /// Which inequalities are active.
    pub is_active: Vec<bool>,
    /// The last multiplier of each that is hard. Where hard rows depend on each other, their multipliers are not unique,
    /// and those nearest to the last are the likeliest to have the right signs.
    pub multipliers: Vec<f64>,
    /// What the factors were made for.
    pub weights: Vec<Weight>,
    pub factors: Ldl,
    /// What one solve with them has left of the way, if that has been seen.
    pub contraction: Option<f64>,
    /// Whether they have passed [`Stage::check_ranks`].
    pub has_right_ranks: bool,
    pub has_error: bool,
}

/// How a stage's search ends.
pub enum Outcome {
    Optimum,
    /// The hard rows cannot hold. This is the weakest level among them that has no stage.
    Conflict(u16),
    Failure,
}

impl Stage {
    /// The main loop.
    pub fn search(
        &mut self,
        tableau: &mut Tableau,
        flat: &mut Flat,
        point: &mut Point,
    ) -> Result<Outcome, Halt> {
        let (mut fewest, mut is_wary) = (usize::MAX, false);
        for round in 0..ROUND_LIMIT {
            if self.reweigh(&point.rows) {
                tableau.meter.spend().inspect_err(|_| self.weights.clear())?;
                self.factorise(flat);
            }
            point.start(flat);
            let is_consistent = self.meet_hard_rows(flat, point);
            let length = point.advance(flat, &self.weights, &self.factors, Tier::Soft);
            if self.factors.least_pivot() < tolerance::DOUBT || !point.is_ordinary() {
                break;
            }
            let mut changes = self.change_active_set(flat, point, is_consistent, is_wary);
            if changes == 0 && !is_consistent {
                return Ok(self.conflict(point));
            } else if changes == 0 {
                match self.refine(flat, point, length) {
                    Some(false) => {}
                    Some(true) => changes = self.change_active_set(flat, point, true, true),
                    None => break,
                }
            }
            if changes == 0 {
                self.has_right_ranks = self.has_right_ranks || self.check_ranks(flat, point);
                return Ok(if self.has_right_ranks { Outcome::Optimum } else { Outcome::Failure });
            }
            if is_wary && is_consistent && changes / 4 > fewest.saturating_add(FEW_CHANGES) {
                break;
            }
            is_wary |= is_consistent && changes >= fewest;
            fewest = if is_consistent || round == 0 { fewest.min(changes) } else { fewest };
        }
        Ok(Outcome::Failure)
    }

    /// Gives each row the weight that the active set calls for. Returns whether any changed.
    fn reweigh(&mut self, rows: &[Row]) -> bool {
        let mut has_changed = self.weights.len() != rows.len();
        self.weights.resize(rows.len(), Weight::None);
        for ((weight, row), &is_active) in self.weights.iter_mut().zip(rows).zip(&self.is_active) {
            let new = match *weight {
                _ if row.level < self.level || !(row.is_equality || row.is_frozen || is_active) => {
                    Weight::None
                }
                Weight::None if row.level == self.level => Weight::Soft(row.weight),
                Weight::None => Weight::Hard(1.0 / (row.size * row.size)),
                _ => continue,
            };
            has_changed |= core::mem::replace(weight, new) != new;
        }
        has_changed
    }

    fn factorise(&mut self, flat: &mut Flat) {
        flat.work += flat.factorisation_work();
        self.factors.factorise(&flat.gram, self.weights.iter().copied(), |_| 0.0, tolerance::DROP);
        (self.contraction, self.has_right_ranks) = (None, false);
    }

    /// The factors see the squares of coefficients, so rows that are dependent to six digits look wholly so. This tries
    /// the directions that they take to be free on the rows themselves.
    fn check_ranks(&self, flat: &mut Flat, point: &mut Point) -> bool {
        let has_hard = self.weights.iter().any(|weight| matches!(weight, Weight::Hard(_)));
        let tiers = [has_hard.then_some(Tier::Hard), self.factors.holds_any().then_some(Tier::Soft)];
        tiers.into_iter().flatten().all(|tier| {
            flat.work += flat.solve_work();
            self.factors.free_direction(&flat.gram, tier, &mut point.step);
            let noise = tolerance::DROP * largest(&point.step);
            flat.gram.rows().rows().zip(&point.rows).zip(&self.weights).all(|((terms, row), weight)| {
                let mut change = Sum::default();
                terms
                    .iter()
                    .for_each(|&(position, factor)| change.add(factor * point.step[position as usize]));
                matches!((weight, tier), (Weight::None, _) | (Weight::Soft(_), Tier::Hard))
                    || change.beyond(tolerance::FEASIBILITY).abs() <= noise * row.size
            })
        })
    }

    /// Moves to where the hard rows hold, and returns whether they can. If not, their squares are least.
    fn meet_hard_rows(&self, flat: &mut Flat, point: &mut Point) -> bool {
        let holds = |point: &Point| {
            let mut rows = point.rows.iter().zip(&self.weights);
            rows.all(|(row, weight)| {
                !matches!(weight, Weight::Hard(_)) || row.residual.abs() <= point.noise * row.size
            })
        };
        let mut length = f64::INFINITY;
        for _ in 0..REFINEMENTS {
            if holds(point) || length <= point.noise {
                break;
            }
            length = point.advance(flat, &self.weights, &self.factors, Tier::Hard);
        }
        holds(point)
    }

    /// Solves again, until a step of `length` has left only noise. Returns whether that moved anything noticeably, or
    /// `None` if the steps do not shrink.
    fn refine(&mut self, flat: &mut Flat, point: &mut Point, mut length: f64) -> Option<bool> {
        let mut has_moved = false;
        for _ in 0..REFINEMENTS {
            if length * self.contraction.unwrap_or(1.0) <= point.noise {
                return self.meet_hard_rows(flat, point).then_some(has_moved);
            }
            let next = point.advance(flat, &self.weights, &self.factors, Tier::Soft);
            (self.contraction, length, has_moved) =
                (Some(next / length), next, has_moved || next > point.noise);
        }
        None
    }

    /// Adds the inequalities that are violated, and drops those that are pulled off their boundaries. Returns how many.
    /// If it `is_wary`, it drops none while it adds any.
    fn change_active_set(
        &mut self,
        flat: &mut Flat,
        point: &mut Point,
        is_consistent: bool,
        is_wary: bool,
    ) -> usize {
        let (level, noise) = (self.level, point.noise);
        let is_free = |row: &Row| row.is_switchable(level);
        if !is_consistent && let dropped @ 1.. = self.resolve_dependence(flat, point) {
            return dropped;
        }
        let (mut added, mut has_hard) = (0, false);
        for (place, row) in point.rows.iter().enumerate().filter(|(_, row)| is_free(row)) {
            match self.weights[place] {
                Weight::None if row.residual < -noise * row.size => {
                    // Until its multiplier is known, it is the last to be dropped.
                    (self.is_active[place], self.multipliers[place], added) =
                        (true, f64::INFINITY, added + 1);
                }
                Weight::Hard(_) => has_hard = true,
                _ => {}
            }
        }
        if is_wary && is_consistent && added > 0 {
            return added;
        }
        let least_force = (has_hard && is_consistent).then(|| self.find_multipliers(flat, point));
        let mut dropped = 0;
        for (place, (row, terms)) in
            point.rows.iter().zip(flat.gram.rows().rows()).enumerate().filter(|(_, (row, _))| is_free(row))
        {
            let is_leaver = match (self.weights[place], least_force) {
                (Weight::None, _) => false,
                (Weight::Hard(weight), Some(least)) => {
                    let last = Some(self.multipliers[place]).filter(|last| last.is_finite()).unwrap_or(0.0);
                    self.multipliers[place] = last - weight * dot(terms, &point.step);
                    self.multipliers[place] * row.size < -least
                }
                _ => row.residual > noise * row.size,
            };
            if is_leaver {
                (self.is_active[place], self.multipliers[place], dropped) = (false, 0.0, dropped + 1);
            }
        }
        added + dropped
    }

    /// Hard inequalities that cannot all be at 0 leave some of them slack. Dropping one of each such set is enough: as in a
    /// dual ratio test, that whose multiplier runs out first. Among those that share a variable, that is the least ratio.
    fn resolve_dependence(&mut self, flat: &Flat, point: &mut Point) -> usize {
        let slack: Vec<(usize, f64)> = (point.rows.iter().enumerate())
            .filter(|&(place, row)| {
                row.is_switchable(self.level)
                    && matches!(self.weights[place], Weight::Hard(_))
                    && row.residual > point.noise * row.size
            })
            .map(|(place, row)| {
                (place, self.multipliers[place].max(0.0) * row.size * row.size / row.residual)
            })
            .collect();
        let positions = |place| flat.gram.rows().row(place).iter().map(|term| term.0 as usize);
        point.step.fill(f64::INFINITY);
        for &(place, ratio) in &slack {
            positions(place).for_each(|position| point.step[position] = point.step[position].min(ratio));
        }
        let leavers = slack
            .iter()
            .filter(|&&(place, ratio)| positions(place).all(|position| point.step[position] == ratio));
        leavers.map(|&(place, _)| (self.is_active[place], self.multipliers[place]) = (false, 0.0)).count()
    }

    /// Leaves in `step` how far the soft rows' forces would stretch the hard rows if those were springs, beyond what the last
    /// multipliers balance. Returns the size of their rounding errors.
    fn find_multipliers(&self, flat: &mut Flat, point: &mut Point) -> f64 {
        point.gather_forces(flat, &self.weights, Tier::Soft);
        for ((terms, weight), &multiplier) in
            flat.gram.rows().rows().zip(&self.weights).zip(&self.multipliers)
        {
            if multiplier != 0.0 && multiplier.is_finite() && matches!(weight, Weight::Hard(_)) {
                add_multiple(&mut point.step, multiplier, terms);
            }
        }
        let stiffness = point
            .rows
            .iter()
            .filter(|row| row.level == self.level)
            .map(|row| row.weight * row.size * row.size);
        let doubt = stiffness
            .fold(0.0, |largest, stiffness| if stiffness > largest { stiffness } else { largest })
            * point.noise;
        self.factors.solve(&flat.gram, Tier::Hard, &mut point.step);
        64.0 * doubt + tolerance::BOUNDARY * largest(&point.step)
    }

    fn conflict(&self, point: &Point) -> Outcome {
        let broken = point.rows.iter().zip(&self.weights).filter(|(row, weight)| {
            matches!(weight, Weight::Hard(_)) && !row.is_frozen && row.residual.abs() > point.noise * row.size
        });
        broken
            .map(|(row, _)| row.level)
            .min()
            .filter(|&level| level < REQUIRED)
            .map_or(Outcome::Failure, Outcome::Conflict)
    }

    /// The errors of a level are the same in all its optima, so later stages hold its rows at them.
    pub fn freeze(&mut self, point: &mut Point) {
        self.has_error = false;
        for row in point
            .rows
            .iter_mut()
            .filter(|row| row.level == self.level && row.error() > point.noise * row.size)
        {
            (row.constant, row.is_frozen, self.has_error) = (row.constant - row.residual, true, true);
        }
    }
}
