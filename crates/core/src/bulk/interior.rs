//! A primal-dual interior-point method with Mehrotra's predictor and corrector, for a guess of the active set.
//!
//! Each row has the residual `r = a·x + c` and pushes with a **force** `y`. At an optimum, `Aᵀy = 0`, and for each row
//!
//! ```text
//! r + compliance · y = Σ sign · s,   z = sign · (y - bound) >= 0,   s >= 0,   s z = 0
//! ```
//!
//! with a **pair** `(s, z)` for each bound on its force. An inequality's force is at least 0. That of a linear penalty is
//! at most its weight, either way. A squared penalty has the compliance `1 / weight`. Eliminating `s` and `y` from a Newton
//! step leaves `AᵀD A`, whose pattern never changes.
//!
//! Levels become weights, and `x` is measured from the last answer, to which it is tied by a slight pull.

use alloc::vec::Vec;

use super::Flat;
use crate::algebra::{Id, Ldl, Tier, Weight, add_multiple, dot, scatter};
use crate::tableau::{Halt, Side, Tableau};

/// The most iterations.
pub(super) const ITERATION_LIMIT: u64 = 60;

/// The fraction of the way to the nearest bound that a step takes.
const DAMPING: f64 = 0.995;

// The numbers below shape a guess. They change how good it is, and never an answer.

/// The slacks and forces at the start, in typical errors and weights. Well inside, the first steps are long.
const START_LENGTH: f64 = 10.0;
const START_FORCE: f64 = 100.0;

/// It ends once this fraction of the first infeasibility is left, and at most one in so many pairs is unclear: a few pivots
/// cost less than another iteration. It also ends at this fraction of the first gap, where only noise is left.
const NEARLY_FEASIBLE: f64 = 1e-5;
const PAIRS_PER_UNCLEAR: usize = 5000;
const LEAST_GAP: f64 = 1e-14;

/// The pull towards the last answer on all variables together, as a fraction of the lightest preference's force.
const PULL: f64 = 0.1;

/// The compliance that each row has at least, relative to the start. It bounds the condition of `AᵀD A`.
const LEAST_GIVE: f64 = 1e-8;

/// How far rows are moved apart, relative to the length at the start.
const SEPARATION: f64 = 1e-7;

/// A pivot that has cancelled to this fraction is taken as 0.
const LEAST_PIVOT: f64 = 1e-15;

/// What an error costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Penalty {
    /// Weight × error.
    Linear,
    /// Weight × error².
    Squared,
}

/// What seems to become of a row at the optimum.
#[derive(Clone, Copy, Debug)]
pub struct Guess {
    /// Whether it pushes with a force that is at none of its bounds. Under a linear penalty, its residual is then 0.
    pub is_active: bool,
    /// The side that best matches its force.
    pub side: Side,
    /// Greater for rows that are more surely active.
    pub firmness: f64,
    /// Its force.
    pub force: f64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Row {
    compliance: f64,
    /// What `D` has for the row beside its pairs.
    least_give: f64,
    residual: f64,
    force: f64,
    /// Its entry of `D`, and the right side of its equation.
    stiffness: f64,
    excess: f64,
    // The step.
    residual_step: f64,
    force_step: f64,
}

#[derive(Clone, Copy, Debug)]
struct Pair {
    row: u32,
    sign: f64,
    slack: f64,
    room: f64,
    inverse_room: f64,
    /// What `slack × room` is to become, over `room`.
    aim: f64,
    slack_step: f64,
    room_step: f64,
}

/// The method's state.
#[derive(Clone, Debug, Default)]
pub struct Interior {
    rows: Vec<Row>,
    pairs: Vec<Pair>,
    values: Vec<f64>,
    step: Vec<f64>,
    /// The stiffness of the pull towards the last answer, and the most force that it may have on all variables together.
    pull: f64,
    all_pull: f64,
    length: f64,
    factors: Ldl,
    guesses: Vec<Guess>,
}

impl Interior {
    /// A guess for each row of `flat`, given the weight of each that is not required. Returns `None` if the numbers defeat
    /// the method.
    pub fn guess(
        &mut self,
        tableau: &mut Tableau,
        flat: &mut Flat,
        penalty: Penalty,
        weights: &[f64],
    ) -> Result<Option<&[Guess]>, Halt> {
        self.start(tableau, flat, penalty, weights);
        let (mut infeasibility, mut first_gap) = (1.0, 0.0);
        for iteration in 0..ITERATION_LIMIT {
            tableau.meter.spend()?;
            flat.work += flat.factorisation_work() + 2 * flat.solve_work() + self.pairs.len() as u64;
            let gap = self.factorise(flat);
            let predicted = self.find_step(flat, penalty);
            if !gap.is_finite() || !predicted[0].is_finite() {
                return Ok(None);
            }
            first_gap = if iteration == 0 { gap } else { first_gap };
            let is_clear = || {
                infeasibility < NEARLY_FEASIBLE
                    && self.unclear_pairs() <= self.pairs.len() / PAIRS_PER_UNCLEAR
            };
            if self.pairs.is_empty() || gap < LEAST_GAP * first_gap || is_clear() {
                break;
            }
            self.aim(gap, predicted);
            let lengths = self.find_step(flat, penalty).map(|length| (DAMPING * length).min(1.0));
            self.advance(lengths);
            infeasibility *= 1.0 - lengths[0].min(lengths[1]);
        }
        Ok(Some(self.conclude()))
    }

    fn start(&mut self, tableau: &Tableau, flat: &Flat, penalty: Penalty, weights: &[f64]) {
        let rows = || {
            flat.ids
                .iter()
                .zip(weights)
                .zip(&flat.residuals)
                .map(|((&id, &weight), &residual)| (id, weight, residual))
        };
        // The typical length is that of an error, and the typical force that of a preference.
        let (mut errors, mut count, mut lightest, mut exponents, mut preferences) =
            (0.0, 0.0, f64::INFINITY, 0, 0_u64);
        for (id, weight, residual) in rows() {
            let (row, size) = (&tableau[id], tableau.matrix().largest_in(id));
            if row.satisfied_side().excludes(residual) {
                (errors, count) = (errors + residual.abs() / size, count + 1.0);
            }
            if row.is_preference() {
                let weight = weight * if penalty == Penalty::Linear { size } else { size * size };
                (lightest, exponents, preferences) =
                    (lightest.min(weight), exponents + (weight.to_bits() >> 48), preferences + 1);
            }
        }
        let length = if errors > 0.0 { errors / count } else { 1.0 } * START_LENGTH;
        let per_length = if penalty == Penalty::Linear { 1.0 } else { length };
        let typical = exponents.checked_div(preferences).map_or(1.0, |mean| f64::from_bits(mean << 48));
        let (force, lightest) = (typical * per_length * START_FORCE, lightest.min(typical) * per_length);
        let gap = force * length;
        (self.all_pull, self.length) = (PULL * lightest, length);
        self.rows.clear();
        self.pairs.clear();
        self.pairs.reserve(2 * flat.ids.len());
        for ((id, weight, residual), number) in rows().zip(0..) {
            let (given, size) = (&tableau[id], tableau.matrix().largest_in(id));
            let mut row =
                Row { residual, least_give: LEAST_GIVE * size * size * length / force, ..Row::default() };
            let mut pair = |sign: f64, slack, room| {
                self.pairs.push(Pair {
                    row: number,
                    sign,
                    slack,
                    room,
                    inverse_room: 0.0,
                    aim: 0.0,
                    slack_step: 0.0,
                    room_step: 0.0,
                })
            };
            if penalty == Penalty::Linear && !given.is_rigid() {
                // Rows that are a little apart do not meet in one point, so just one basis is optimal.
                row.residual += SEPARATION
                    * size
                    * length
                    * (1.0 + (scatter(id.index()) >> 40) as f64 / f64::from(1 << 24));
            }
            if given.is_preference() && penalty == Penalty::Linear {
                let room = if given.is_equality { weight } else { weight / 2.0 };
                row.force = weight - room;
                pair(1.0, residual.max(0.0) + gap / room, room);
                pair(-1.0, (-residual).max(0.0) + gap / room, room);
            } else {
                row.compliance = if given.is_required() { 0.0 } else { 1.0 / weight };
                if !given.is_equality {
                    let slack = residual.max(0.0) + length * size;
                    row.force = gap / slack;
                    pair(1.0, slack, row.force);
                }
            }
            self.rows.push(row);
        }
        self.values.clear();
        self.values.resize(flat.gram.size(), 0.0);
    }

    /// Factorises `AᵀD A` for the present point, aims at the optimum, and returns the mean of `s z`.
    fn factorise(&mut self, flat: &Flat) -> f64 {
        self.rows.iter_mut().for_each(|row| row.stiffness = row.compliance + row.least_give);
        let mut gap = 0.0;
        for pair in &mut self.pairs {
            (pair.inverse_room, pair.aim) = (1.0 / pair.room, 0.0);
            self.rows[pair.row as usize].stiffness += pair.slack * pair.inverse_room;
            gap += pair.slack * pair.room;
        }
        self.rows.iter_mut().for_each(|row| {
            (row.stiffness, row.excess) = (1.0 / row.stiffness, row.residual + row.compliance * row.force)
        });
        let furthest = self
            .values
            .iter()
            .fold(self.length, |furthest, value| if value.abs() > furthest { value.abs() } else { furthest });
        self.pull = self.all_pull / (furthest * self.values.len() as f64);
        let weights = self.rows.iter().map(|row| Weight::Soft(row.stiffness));
        self.factors.factorise(&flat.gram, weights, |_| self.pull, LEAST_PIVOT);
        gap / self.pairs.len().max(1) as f64
    }

    /// Mehrotra's corrector: aims at a point on the central path, as far along it as the `predicted` step got.
    fn aim(&mut self, gap: f64, predicted: [f64; 2]) {
        let [primal, dual] = predicted.map(|length| length.min(1.0));
        let after =
            |pair: &Pair| (pair.slack + primal * pair.slack_step) * (pair.room + dual * pair.room_step);
        let shrinkage = self.pairs.iter().map(after).sum::<f64>() / (gap * self.pairs.len() as f64);
        let target = gap * (shrinkage * shrinkage * shrinkage).min(1.0);
        for pair in &mut self.pairs {
            pair.aim = (target - pair.slack_step * pair.room_step) * pair.inverse_room;
            self.rows[pair.row as usize].excess -= pair.sign * pair.aim;
        }
    }

    /// Solves for the Newton step, and returns how much of it the slacks and the forces allow.
    fn find_step(&mut self, flat: &Flat, penalty: Penalty) -> [f64; 2] {
        self.step.clear();
        self.step.extend(self.values.iter().map(|value| -self.pull * value));
        for (row, terms) in self.rows.iter().zip(flat.gram.rows().rows()) {
            add_multiple(&mut self.step, row.force - row.stiffness * row.excess, terms);
        }
        self.factors.solve(&flat.gram, Tier::Soft, &mut self.step);
        for (row, terms) in self.rows.iter_mut().zip(flat.gram.rows().rows()) {
            row.residual_step = dot(terms, &self.step);
            row.force_step = -row.stiffness * (row.excess + row.residual_step);
        }
        let (mut primal, mut dual) = (0.0, 0.0);
        for pair in &mut self.pairs {
            pair.room_step = pair.sign * self.rows[pair.row as usize].force_step;
            let growth = pair.room_step * pair.inverse_room;
            pair.slack_step = pair.aim - pair.slack * (1.0 + growth);
            dual = if -growth > dual { -growth } else { dual };
            if -pair.slack_step > primal * pair.slack {
                primal = -pair.slack_step / pair.slack;
            }
        }
        let lengths = [primal, dual].map(|shrinkage: f64| (1.0 / shrinkage).min(2.0));
        // Compliance ties the forces to the residuals, so they must take the same step.
        if penalty == Penalty::Linear { lengths } else { [lengths[0].min(lengths[1]); 2] }
    }

    fn advance(&mut self, [primal, dual]: [f64; 2]) {
        self.values.iter_mut().zip(&self.step).for_each(|(value, step)| *value += primal * step);
        for row in &mut self.rows {
            (row.residual, row.force) =
                (row.residual + primal * row.residual_step, row.force + dual * row.force_step);
        }
        for pair in &mut self.pairs {
            (pair.slack, pair.room) =
                (pair.slack + primal * pair.slack_step, pair.room + dual * pair.room_step);
        }
    }

    /// Near the optimum, the predicted step takes all of one member of a pair, and none of the other (Tapia's indicator).
    fn unclear_pairs(&self) -> usize {
        self.pairs
            .iter()
            .filter(|pair| ((pair.room_step * pair.inverse_room + 0.5).abs() - 0.5).abs() > 0.2)
            .count()
    }

    fn conclude(&mut self) -> &[Guess] {
        self.guesses.clear();
        self.guesses.extend(self.rows.iter().map(|row| Guess {
            is_active: true,
            side: Side::Zero,
            firmness: row.stiffness,
            force: row.force,
        }));
        for pairs in self.pairs.chunk_by(|a, b| a.row == b.row) {
            let guess = &mut self.guesses[pairs[0].row as usize];
            let nearest = pairs
                .iter()
                .fold(&pairs[0], |nearest, pair| if pair.room < nearest.room { pair } else { nearest });
            guess.side = Side::towards(nearest.sign);
            guess.is_active = nearest.room_step * nearest.inverse_room > -0.5;
        }
        &self.guesses
    }
}
