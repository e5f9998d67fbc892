//! The primal-dual active-set method on all rows at once, without a basis: the paper's problem `Oᵢ` by one sparse
//! factorisation.
//!
//! It is for layouts in which a frame moves nearly everything, or changes many inequalities. Levels are taken from the
//! strongest down. A **stage** minimises the squares of one level, whose rows are soft, while all stronger rows are hard: at
//! 0, or at the errors that earlier stages gave them. A level that can be satisfied needs no stage of its own, and each is
//! taken to be one until its rows prove otherwise.
//!
//! An answer is given only where the conditions for an optimum hold, and the factors leave no doubt about any rank.

use alloc::vec;
use alloc::vec::Vec;

use hierarchy_core::engine::{
    Flat, Halt, Ldl, Sum, Tableau, Tier, Weight, add_multiple, dot, nearest_whole, tolerance,
};

/// The most stages. Each keeps a factor.
const STAGE_LIMIT: usize = 4;

/// The most rounds of a search: about as many as cost what a guess does. It gives up sooner if its changes multiply.
const ROUND_LIMIT: u32 = 20;

/// So many changes in a round are no sign that the search is going astray.
const FEW_CHANGES: usize = 16;

/// The most solves with one factor for one tier.
const REFINEMENTS: usize = 4;

#[derive(Clone, Copy, Debug)]
struct Row {
    level: u16,
    is_equality: bool,
    /// Whether an earlier stage has left it an error, which has been taken from its constant.
    is_frozen: bool,
    weight: f64,
    /// Its largest coefficient.
    size: f64,
    constant: f64,
    residual: f64,
}

#[derive(Clone, Debug, Default)]
struct Stage {
    level: u16,
    /// Which inequalities are active.
    is_active: Vec<bool>,
    /// The last multiplier of each that is hard. Where hard rows depend on each other, their multipliers are not unique,
    /// and those nearest to the last are the likeliest to have the right signs.
    multipliers: Vec<f64>,
    /// What the factors were made for.
    weights: Vec<Weight>,
    factors: Ldl,
    /// What one solve with them has left of the way, if that has been seen.
    contraction: Option<f64>,
    has_error: bool,
}

/// How a stage's search ends.
enum Outcome {
    Optimum,
    /// The hard rows cannot hold. This is the weakest level among them that has no stage.
    Conflict(u16),
    Failure,
}

#[derive(Clone, Debug, Default)]
pub struct FullSpace {
    /// The strongest first. The weakest level always has one.
    stages: Vec<Stage>,
    point: Point,
    /// Whether more levels have had errors than there may be stages.
    pub has_many_levels: bool,
}

/// The values and residuals, and the steps that move them.
#[derive(Clone, Debug, Default)]
struct Point {
    rows: Vec<Row>,
    values: Vec<f64>,
    step: Vec<f64>,
    /// The size of the rounding errors in the values.
    noise: f64,
}

impl FullSpace {
    /// Takes the rows of `flat`, each with whether it is active at first, and a guess of its multiplier.
    pub fn reset(&mut self, tableau: &Tableau, flat: &Flat, start: impl Iterator<Item = (bool, f64)>) {
        self.point.rows.clear();
        self.point.rows.extend(flat.ids.iter().map(|&id| {
            let (row, size) = (&tableau[id], tableau.matrix().largest_in(id));
            Row {
                level: row.level,
                is_equality: row.is_equality,
                is_frozen: false,
                weight: row.weight,
                size,
                constant: 0.0,
                residual: 0.0,
            }
        }));
        self.stages.truncate(1);
        self.stages.resize_with(1, Stage::default);
        let stage = &mut self.stages[0];
        stage.level = self.point.rows.iter().map(|row| row.level).min().unwrap_or(0).min(REQUIRED - 1);
        stage.weights.clear();
        (stage.is_active, stage.multipliers) = start.unzip();
    }

    /// The optimum, by position, if it is found from the active sets of the last.
    pub fn solve(&mut self, tableau: &mut Tableau, flat: &mut Flat) -> Result<Option<&[f64]>, Halt> {
        'stages: loop {
            for (row, &id) in self.point.rows.iter_mut().zip(&flat.ids) {
                (row.constant, row.is_frozen) = (tableau[id].constant, false);
            }
            for place in 0..self.stages.len() {
                match self.stages[place].search(tableau, flat, &mut self.point)? {
                    Outcome::Optimum if place + 1 < self.stages.len() => {
                        self.stages[place].freeze(&mut self.point)
                    }
                    Outcome::Optimum => self.stages[place].has_error = true,
                    Outcome::Conflict(level)
                        if self.stages.len() < STAGE_LIMIT
                            && self.stages.iter().all(|stage| stage.level != level) =>
                    {
                        let (is_active, multipliers) =
                            (self.stages[place].is_active.clone(), vec![0.0; flat.ids.len()]);
                        let stage = Stage { level, is_active, multipliers, ..Stage::default() };
                        self.stages.insert(self.stages.partition_point(|stage| stage.level > level), stage);
                        continue 'stages;
                    }
                    Outcome::Conflict(_) => {
                        self.has_many_levels = true;
                        return Ok(None);
                    }
                    Outcome::Failure => return Ok(None),
                }
            }
            self.stages.retain(|stage| stage.has_error);
            return Ok(self.point.finish(tableau, flat).then_some(&self.point.values[..]));
        }
    }
}

/// The level of required rows.
const REQUIRED: u16 = 1000;

impl Stage {
    /// The main loop.
    fn search(&mut self, tableau: &mut Tableau, flat: &mut Flat, point: &mut Point) -> Result<Outcome, Halt> {
        let (mut fewest, mut is_wary) = (usize::MAX, false);
        for round in 0..ROUND_LIMIT {
            if self.reweigh(&point.rows) {
                tableau.meter.spend().inspect_err(|_| self.weights.clear())?;
                self.factorise(flat);
            }
            point.start(flat);
            let is_consistent = self.meet_hard_rows(flat, point);
            let length = point.advance(flat, self, Tier::Soft);
            if self.factors.least_pivot() < tolerance::DOUBT || !point.is_ordinary() {
                break;
            }
            let mut changes = self.change_active_set(flat, point, is_consistent, is_wary);
            if changes == 0 && !is_consistent {
                return Ok(self.conflict(point));
            } else if changes == 0 {
                match self.refine(flat, point, length) {
                    Some(false) => return Ok(Outcome::Optimum),
                    Some(true) => changes = self.change_active_set(flat, point, true, true),
                    None => break,
                }
            }
            if changes == 0 {
                return Ok(Outcome::Optimum);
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
        self.contraction = None;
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
            length = point.advance(flat, self, Tier::Hard);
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
            let next = point.advance(flat, self, Tier::Soft);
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
        let least_force = (has_hard && is_consistent).then(|| point.find_multipliers(flat, self));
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
    fn freeze(&mut self, point: &mut Point) {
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

impl Row {
    /// Whether it can enter and leave the active set of a stage.
    fn is_switchable(&self, level: u16) -> bool {
        self.level >= level && !self.is_equality && !self.is_frozen
    }

    fn error(&self) -> f64 {
        if self.is_equality { self.residual.abs() } else { (-self.residual).max(0.0) }
    }
}

impl Point {
    /// Goes to the last answer, where the variables that nothing determines are to stay.
    fn start(&mut self, flat: &Flat) {
        self.values.clone_from(&flat.origin);
        self.evaluate(flat);
    }

    fn evaluate(&mut self, flat: &Flat) {
        self.noise = tolerance::BOUNDARY / 4.0 * largest(&self.values);
        for (row, terms) in self.rows.iter_mut().zip(flat.gram.rows().rows()) {
            row.residual = row.constant + dot(terms, &self.values);
        }
    }

    /// Larger values are exact only on the tableau.
    fn is_ordinary(&self) -> bool {
        self.noise < tolerance::BOUNDARY / 4.0 * tolerance::ORDINARY
            && self.values.iter().all(|value| value.is_finite())
    }

    /// Leaves in `step` the force with which the rows of a tier pull on each variable.
    fn gather_forces(&mut self, flat: &mut Flat, stage: &Stage, tier: Tier) {
        flat.work += flat.solve_work();
        self.step.clear();
        self.step.resize(self.values.len(), 0.0);
        let mut terms = flat.gram.rows().rows();
        for ((row, &weight), terms) in self.rows.iter().zip(&stage.weights).zip(&mut terms) {
            if let (Weight::Hard(weight), Tier::Hard) | (Weight::Soft(weight), Tier::Soft) = (weight, tier) {
                add_multiple(&mut self.step, -weight * row.residual, terms);
            }
        }
        if tier == Tier::Hard {
            terms.for_each(|link| add_multiple(&mut self.step, -dot(link, &self.values), link));
        }
    }

    /// Takes Newton's step for one tier, and returns its length.
    fn advance(&mut self, flat: &mut Flat, stage: &Stage, tier: Tier) -> f64 {
        self.gather_forces(flat, stage, tier);
        stage.factors.solve(&flat.gram, tier, &mut self.step);
        self.values.iter_mut().zip(&self.step).for_each(|(value, step)| *value += step);
        self.evaluate(flat);
        largest(&self.step)
    }

    /// Leaves in `step` how far the soft rows' forces would stretch the hard rows if those were springs, beyond what the last
    /// multipliers balance. Returns the size of their rounding errors.
    fn find_multipliers(&mut self, flat: &mut Flat, stage: &Stage) -> f64 {
        self.gather_forces(flat, stage, Tier::Soft);
        for ((terms, weight), &multiplier) in
            flat.gram.rows().rows().zip(&stage.weights).zip(&stage.multipliers)
        {
            if multiplier != 0.0 && multiplier.is_finite() && matches!(weight, Weight::Hard(_)) {
                add_multiple(&mut self.step, multiplier, terms);
            }
        }
        let stiffness = self
            .rows
            .iter()
            .filter(|row| row.level == stage.level)
            .map(|row| row.weight * row.size * row.size);
        let doubt = stiffness
            .fold(0.0, |largest, stiffness| if stiffness > largest { stiffness } else { largest })
            * self.noise;
        stage.factors.solve(&flat.gram, Tier::Hard, &mut self.step);
        64.0 * doubt + tolerance::BOUNDARY * largest(&self.step)
    }

    /// Takes the noise off the values, and returns whether the required rows still hold.
    fn finish(&mut self, tableau: &Tableau, flat: &Flat) -> bool {
        // An answer that is no better than the last ties with it.
        let is_tie = self.rows.iter().zip(&flat.ids).zip(&flat.residuals).all(|((row, &id), &before)| {
            let now = Row { residual: row.residual + (tableau[id].constant - row.constant), ..*row };
            (now.error() - Row { residual: before, ..now }.error()).abs() <= self.noise * row.size
        });
        for (value, &before) in self.values.iter_mut().zip(&flat.origin) {
            if is_tie || (*value - before).abs() <= self.noise {
                *value = before;
            } else if (*value - nearest_whole(*value)).abs() <= self.noise {
                *value = nearest_whole(*value);
            }
        }
        // A variable that a row pins, as an edit does, has just that value.
        for (row, terms) in self.rows.iter().zip(flat.gram.rows().rows()) {
            if let [(position, coefficient)] = *terms
                && row.residual.abs() <= self.noise * row.size
                && !row.is_frozen
            {
                self.values[position as usize] = 0.0 - row.constant / coefficient;
            }
        }
        let holds = |(row, terms): (&Row, &[(u32, f64)])| {
            let sum = Sum::of_products(
                row.constant,
                0.0,
                terms.iter().map(|&(position, factor)| (factor, self.values[position as usize])),
            );
            Row { residual: sum.value, ..*row }.error()
                <= tolerance::FEASIBILITY / 4.0 * sum.peak.max(tolerance::LEAST_SCALE)
        };
        self.rows.iter().zip(flat.gram.rows().rows()).filter(|(row, _)| row.level == REQUIRED).all(holds)
    }
}

fn largest(numbers: &[f64]) -> f64 {
    numbers.iter().fold(0.0, |largest, number| if number.abs() > largest { number.abs() } else { largest })
}
