//! The search for the active set of one stage, and the proof that it is right.

use alloc::vec::Vec;

use hierarchy_core::engine::{
    Demand, Flat, Halt, Interior, Meter, Penalty, Tier, Weight, add_multiple, dot, tolerance,
};

use super::equations::Equations;
use super::point::{Point, Role, Row, largest};
use super::proximal;

/// The most rounds of the primal-dual method in a row.
const ROUND_LIMIT: u32 = 8;
/// It goes on while its changes are this few, or nearly halve.
const FEW_CHANGES: usize = 16;
/// The most guesses from one start of the interior-point method.
const GUESS_LIMIT: u32 = 3;

#[derive(Clone, Debug, Default)]
pub struct Stage {
    pub level: u16,
    pub has_error: bool,
    /// Which inequalities are active.
    pub is_active: Vec<bool>,
    /// The multiplier of each that is hard. Where hard rows depend on each other, those are not unique, and the nearest to
    /// the last are the likeliest to have the right signs.
    pub multipliers: Vec<f64>,
    /// The size of their rounding errors.
    doubt: f64,
    /// Its last optimum, which leaves room where only weaker levels do not.
    pub values: Vec<f64>,
    pub equations: Equations,
}

/// What all stages share.
#[derive(Clone, Debug, Default)]
pub struct Workspace {
    pub point: Point,
    pub interior: Interior,
    /// The active set and the multipliers that the primal-dual method tries.
    is_active: Vec<bool>,
    multipliers: Vec<f64>,
    /// Where the search of a stage started, and how far its first round took the variables that moved.
    start: Vec<f64>,
    distance: f64,
}

/// How a search ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Optimum,
    /// The active set was too far off, and a better guess may help.
    Failure,
    /// None will: the hard rows of the active set cannot hold, or the numbers are beyond this method.
    Trouble,
}

impl Stage {
    pub fn new(level: u16, is_active: Vec<bool>) -> Self {
        Self { level, multipliers: alloc::vec![0.0; is_active.len()], is_active, ..Self::default() }
    }

    /// Tries the last active set and those near it. Then the interior-point method guesses, from as far inside as the
    /// optimum seems to have moved.
    pub fn search(
        &mut self,
        meter: &mut Meter,
        flat: &mut Flat,
        space: &mut Workspace,
        is_cold: bool,
    ) -> Result<Outcome, Halt> {
        space.start.clone_from(&space.point.values);
        let mut outcome = self.primal_dual(meter, flat, space)?;
        if outcome == Outcome::Failure {
            self.start_guessing(
                flat,
                space,
                Some(space.distance).filter(|&distance| !is_cold && distance > 0.0),
            );
        }
        let mut guesses = 0;
        while outcome == Outcome::Failure && guesses < GUESS_LIMIT && self.take_guess(meter, flat, space)? {
            (outcome, guesses) = (self.primal_dual(meter, flat, space)?, guesses + 1);
        }
        Ok(outcome)
    }

    /// After that has failed, goes from a close guess by the proximal method.
    pub fn search_without_ranks(
        &mut self,
        meter: &mut Meter,
        flat: &mut Flat,
        space: &mut Workspace,
        is_answer: bool,
    ) -> Result<Outcome, Halt> {
        self.start_guessing(flat, space, None);
        if !space.point.is_ordinary() || !self.take_guess(meter, flat, space)? {
            return Ok(Outcome::Trouble);
        }
        self.take_guess(meter, flat, space)?;
        let Self { equations, multipliers, .. } = self;
        let Some(doubt) =
            proximal::converge(meter, flat, &mut space.point, equations, multipliers, is_answer)?
        else {
            return Ok(Outcome::Trouble);
        };
        self.doubt = doubt;
        for (is_active, &weight) in self.is_active.iter_mut().zip(equations.weights()) {
            *is_active = weight != Weight::None;
        }
        Ok(Outcome::Optimum)
    }

    fn start_guessing(&self, flat: &Flat, space: &mut Workspace, distance: Option<f64>) {
        space.point.values.clone_from(&space.start);
        space.point.evaluate(flat);
        space.interior.start(
            flat,
            Penalty::Squared,
            self.demands(&space.point, distance.is_some()),
            distance,
        );
    }

    /// Goes to the next point of the interior-point method, and takes its active set. Returns whether it has one.
    fn take_guess(
        &mut self,
        meter: &mut Meter,
        flat: &mut Flat,
        space: &mut Workspace,
    ) -> Result<bool, Halt> {
        let Workspace { point, interior, start, .. } = space;
        let Some(guesses) = interior.guess(meter, flat)? else { return Ok(false) };
        for ((is_active, multiplier), guess) in
            self.is_active.iter_mut().zip(&mut self.multipliers).zip(guesses)
        {
            (*is_active, *multiplier) = (guess.is_active, if guess.is_active { guess.force } else { 0.0 });
        }
        for ((value, start), step) in point.values.iter_mut().zip(start).zip(interior.displacement()) {
            *value = *start + step;
        }
        point.evaluate(flat);
        Ok(true)
    }

    fn demands(&self, point: &Point, is_near: bool) -> Vec<Demand> {
        let demand = |(row, &multiplier): (&Row, &f64)| {
            let (weight, force) = match row.role {
                Role::Absent => (0.0, 0.0),
                Role::Soft if row.is_equality => (row.weight, -row.weight * row.residual),
                Role::Soft => (row.weight, row.weight * row.error()),
                Role::Hard if row.is_switchable() => (f64::INFINITY, multiplier.max(0.0)),
                Role::Hard => (f64::INFINITY, multiplier),
            };
            Demand {
                weight,
                is_equality: !row.is_switchable(),
                residual: row.residual,
                force: if is_near { force } else { 0.0 },
            }
        };
        point.rows.iter().zip(&self.multipliers).map(demand).collect()
    }

    /// The primal-dual active-set method: solves for the active set, and changes all that is wrong with it, while that
    /// gets less. Only an optimum is kept.
    pub fn primal_dual(
        &mut self,
        meter: &mut Meter,
        flat: &mut Flat,
        space: &mut Workspace,
    ) -> Result<Outcome, Halt> {
        space.is_active.clone_from(&self.is_active);
        space.multipliers.clone_from(&self.multipliers);
        let (mut last_changes, mut was_dependent) = (None, false);
        for round in 0..ROUND_LIMIT {
            let point = &mut space.point;
            self.equations.set(meter, flat, &|row| point.rows[row].weight_if(space.is_active[row]), 0.0)?;
            let is_consistent = self.equations.meet_hard_rows(flat, point);
            let length =
                if is_consistent || round == 0 { self.equations.relax_soft_rows(flat, point) } else { 0.0 };
            if round == 0 {
                space.distance = typical_distance(&space.start, &point.values);
            }
            if !is_consistent {
                if !drop_dependent_row(space) {
                    return Ok(Outcome::Trouble);
                } else if core::mem::replace(&mut was_dependent, true) || last_changes > Some(FEW_CHANGES) {
                    break;
                }
                continue;
            }
            if self.equations.factors().least_pivot() < tolerance::DOUBT || !point.is_ordinary() {
                return Ok(Outcome::Failure);
            }
            let mut changes = self.change_active_set(flat, space);
            if changes == 0 {
                match self.equations.refine(flat, &mut space.point, length) {
                    Some(has_moved) if has_moved => changes = self.change_active_set(flat, space),
                    Some(_) => {}
                    None => return Ok(Outcome::Trouble),
                }
            }
            if changes == 0 {
                core::mem::swap(&mut self.is_active, &mut space.is_active);
                core::mem::swap(&mut self.multipliers, &mut space.multipliers);
                let is_sure = self.equations.has_right_ranks(flat, &mut space.point);
                return Ok(if is_sure { Outcome::Optimum } else { Outcome::Trouble });
            } else if last_changes
                .replace(changes)
                .is_some_and(|last| changes > FEW_CHANGES.max(last * 3 / 5))
            {
                break;
            }
        }
        Ok(Outcome::Failure)
    }

    /// Adds the inequalities that are violated, and drops those that are pulled off their boundaries. Returns how many.
    fn change_active_set(&mut self, flat: &mut Flat, space: &mut Workspace) -> usize {
        let Workspace { point, is_active, multipliers, .. } = space;
        let mut rows = point.rows.iter().zip(is_active.iter());
        if rows.any(|(row, &is_active)| is_active && row.role == Role::Hard && row.is_switchable()) {
            self.find_multipliers(flat, point, multipliers);
        }
        let mut changes = 0;
        for ((row, is_active), multiplier) in point.rows.iter().zip(is_active).zip(multipliers) {
            let is_wrong = match (*is_active, row.role) {
                _ if !row.is_switchable() => false,
                (false, _) => row.residual < -point.noise * row.size,
                (true, Role::Hard) => *multiplier * row.size < -self.doubt,
                (true, _) => row.residual > point.noise * row.size,
            };
            if is_wrong {
                (*is_active, *multiplier, changes) = (!*is_active, 0.0, changes + 1);
            }
        }
        changes
    }

    /// Corrects the `multipliers` by the least that balances the soft rows' forces.
    fn find_multipliers(&mut self, flat: &mut Flat, point: &mut Point, multipliers: &mut [f64]) {
        let weights = self.equations.weights();
        point.gather_forces(flat, weights, Tier::Soft);
        let (mut stiffness, mut greatest) = (0.0, 0.0);
        for ((row, weight), multiplier) in point.rows.iter().zip(weights).zip(multipliers.iter_mut()) {
            match *weight {
                Weight::Hard(_) => greatest = largest(&[greatest, *multiplier * row.size]),
                Weight::Soft(weight) => {
                    (*multiplier, stiffness) = (0.0, largest(&[stiffness, weight * row.size * row.size]))
                }
                Weight::None => *multiplier = 0.0,
            }
        }
        if point.is_drowned(stiffness, greatest) {
            multipliers.fill(0.0);
            greatest = 0.0;
        }
        for (terms, &multiplier) in
            flat.gram.rows().rows().zip(multipliers.iter()).filter(|(_, multiplier)| **multiplier != 0.0)
        {
            add_multiple(&mut point.step, multiplier, terms);
        }
        flat.gram.pass_on(&mut point.step);
        self.equations.factors().solve(&flat.gram, Tier::Hard, &mut point.step);
        self.doubt = point.force_doubt(stiffness, greatest) + tolerance::BOUNDARY * largest(&point.step);
        for ((terms, weight), multiplier) in flat.gram.rows().rows().zip(weights).zip(multipliers) {
            if let Weight::Hard(weight) = weight {
                *multiplier -= weight * dot(terms, &point.step);
            }
        }
    }

    /// The errors of a level are the same in all its optima, and a row that pushes in one is at 0 in all. Later stages
    /// hold those rows there. A push counts from `margin` times its rounding error.
    pub fn freeze(&mut self, point: &mut Point, margin: f64) {
        self.has_error = false;
        self.values.clone_from(&point.values);
        point.least_noise = point.noise;
        for ((row, &is_active), multiplier) in
            point.rows.iter_mut().zip(&self.is_active).zip(&self.multipliers)
        {
            if row.role == Role::Soft && row.error() > point.noise * row.size {
                // An inequality whose error may be rounding is only relaxed by it, and can still go slack.
                row.is_frozen = row.is_equality || row.error() > margin * point.noise * row.size;
                (row.constant, row.residual, self.has_error) = (row.constant - row.residual, 0.0, true);
            } else if row.role == Role::Hard && is_active && row.is_switchable() {
                row.is_frozen = multiplier * row.size > margin * self.doubt;
            }
        }
    }
}

/// Active rows that cannot all be at 0 depend on each other, in proportion to their least residuals. As in a dual ratio test,
/// this shifts the multipliers by a multiple of those, and drops the inequality whose multiplier runs out first.
/// Returns whether there is one.
fn drop_dependent_row(Workspace { point, is_active, multipliers, .. }: &mut Workspace) -> bool {
    let (mut least, mut leaver) = (f64::INFINITY, None);
    let rate = |row: &Row| row.residual / (row.size * row.size);
    let is_broken = |row: &Row, is_active| {
        matches!(row.weight_if(is_active), Weight::Hard(_)) && row.residual.abs() > point.noise * row.size
    };
    for (place, row) in point.rows.iter().enumerate() {
        if is_broken(row, is_active[place])
            && row.is_switchable()
            && row.residual > 0.0
            && multipliers[place].max(0.0) < least * rate(row)
        {
            (least, leaver) = (multipliers[place].max(0.0) / rate(row), Some(place));
        }
    }
    let Some(leaver) = leaver else { return false };
    for ((row, &is_active), multiplier) in point.rows.iter().zip(is_active.iter()).zip(multipliers) {
        *multiplier -= if is_broken(row, is_active) { least * rate(row) } else { 0.0 };
    }
    is_active[leaver] = false;
    true
}

/// The mean of the distances, each weighted by itself, so that variables at rest do not count.
fn typical_distance(from: &[f64], to: &[f64]) -> f64 {
    let distances = from.iter().zip(to).map(|(from, to)| (to - from).abs());
    let (sum, squares) = distances
        .fold((0.0, 0.0), |(sum, squares), distance| (sum + distance, squares + distance * distance));
    if sum > 0.0 { squares / sum } else { 0.0 }
}
