//! A guess of a level's optimum from afar: a primal-dual interior-point method with Mehrotra's predictor and corrector.
//!
//! Each bound on a row's multiplier `y` has a **pair** of a slack `s` and a dual slack `z`, and for each row
//!
//! ```text
//! r + e y = Σ sign · s,   z = sign · (y - bound),   s >= 0,   z >= 0,   s z = 0
//! ```
//!
//! where `e` is `1 / weight` under a squared penalty, and otherwise 0. Eliminating `s`, `z` and `y` from a Newton step
//! leaves the normal equations. The numbers here change how good a guess is, and never an answer.

use alloc::vec::Vec;

use super::level::{Level, Penalty, Point, State};
use super::normal::Normal;
use crate::algebra::{largest, tolerance};
use crate::tableau::Side;

/// The first slacks are this many typical errors, and the first multipliers its square. From well inside, the first
/// steps are long.
const DEPTH: f64 = 10.0;
/// The fraction of the way to the nearest bound that a step takes.
const STEP_FRACTION: f64 = 0.995;
/// The fraction of the infeasibility that may be left at a guess, and of the gap from one guess to the next.
const PROGRESS: f64 = 1e-3;
/// The most iterations. A dozen or two are usual, but long chains of averages take hundreds.
pub const ITERATION_LIMIT: u32 = 300;

#[derive(Clone, Copy, Debug, Default)]
struct Row {
    /// `e`.
    inverse_weight: f64,
    residual: f64,
    multiplier: f64,
    /// The right side of its equation in a step.
    excess: f64,
    multiplier_step: f64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Pair {
    row: u32,
    sign: f64,
    slack: f64,
    dual: f64,
    inverse_dual: f64,
    /// What `s z` is to become, over `z`.
    target: f64,
    slack_step: f64,
    dual_step: f64,
}

impl Pair {
    /// Tapia's indicator: near the optimum, the predictor takes all of `s` and none of `z` (0), or the reverse (-1).
    fn indicator(&self) -> f64 {
        self.dual_step * self.inverse_dual
    }

    /// Whether the indicator is near one of those.
    fn is_clear(&self) -> bool {
        ((self.indicator() + 0.5).abs() - 0.5).abs() <= 0.2
    }
}

/// What an iteration has come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Unfinished,
    /// A guess can be read off. Later ones are better.
    Guess,
    /// The same, but rounding errors allow no better one.
    LastGuess,
    /// The hard rows seem to contradict each other.
    Failed,
}

#[derive(Clone, Debug, Default)]
pub struct Interior {
    rows: Vec<Row>,
    pairs: Vec<Pair>,
    values: Vec<f64>,
    weights: Vec<f64>,
    /// The size of the first slacks, and of the first multipliers.
    primal_scale: f64,
    dual_scale: f64,
    /// By how much a hard row is violated for each unit by which a step changes its multiplier.
    regularisation: f64,
    /// The mean of `s z`: now, at the start, and from which the next guess can be made.
    gap: f64,
    first_gap: f64,
    small_gap: f64,
    /// The gap that rounding errors leave.
    least_gap: f64,
    /// The fraction of the first infeasibility that is left.
    infeasibility: f64,
    /// How much of the predictor the slacks and the multipliers allow, once there is one.
    predicted: Option<[f64; 2]>,
    iterations: u32,
}

impl Interior {
    /// Starts at `x = 0`, with slacks that are large beside the errors there, and at least `clearance`.
    pub fn start(&mut self, level: &Level, normal: &Normal, clearance: f64, noise: f64) {
        let errors = level
            .goals
            .iter()
            .filter(|goal| goal.constant < 0.0 || (goal.is_equality && goal.constant > 0.0));
        let (sum, count) =
            errors.fold((0.0, 0.0), |(sum, count), goal| (sum + goal.constant.abs(), count + 1.0));
        let length = clearance.max(DEPTH * sum / f64::max(count, 1.0));
        let unit = if level.penalty == Penalty::Squared { length } else { 1.0 };
        (self.primal_scale, self.dual_scale, self.iterations) = (length, DEPTH * DEPTH * unit, 0);
        let noise = noise.max(tolerance::noise(length));
        self.least_gap =
            if level.penalty == Penalty::Squared { noise * noise / tolerance::UPDATE } else { noise };
        self.lay_out(level, normal);
    }

    fn lay_out(&mut self, level: &Level, normal: &Normal) {
        let gap = self.primal_scale * self.dual_scale;
        (self.first_gap, self.small_gap) = (gap, gap * PROGRESS * PROGRESS);
        (self.infeasibility, self.predicted) = (1.0, None);
        self.values.clear();
        self.values.resize(normal.gram.size(), 0.0);
        self.rows.clear();
        self.pairs.clear();
        for (goal, number) in level.goals.iter().zip(0..) {
            let mut row = Row { residual: goal.constant, ..Row::default() };
            let mut pair = |sign, slack, dual| {
                self.pairs.push(Pair { row: number, sign, slack, dual, ..Pair::default() })
            };
            if level.penalty == Penalty::Linear && !goal.is_hard() {
                let dual = if goal.is_equality { goal.weight } else { goal.weight / 2.0 };
                row.multiplier = goal.weight - dual;
                pair(1.0, goal.constant.max(0.0) + gap / dual, dual);
                pair(-1.0, (-goal.constant).max(0.0) + gap / dual, dual);
            } else {
                row.inverse_weight = 1.0 / goal.weight;
                if !goal.is_equality {
                    let slack = goal.constant.max(0.0) + self.primal_scale;
                    row.multiplier = gap / slack;
                    pair(1.0, slack, row.multiplier);
                }
            }
            self.rows.push(row);
        }
    }

    pub fn iterate(&mut self, level: &Level, normal: &mut Normal) -> Outcome {
        if let Some(predicted) = self.predicted {
            self.aim(predicted);
            let lengths = self.find_step(level, normal);
            self.advance(normal, lengths.map(|length| (STEP_FRACTION * length).min(1.0)));
        }
        self.factorise(level, normal);
        let predicted = self.find_step(level, normal);
        (self.predicted, self.iterations) = (Some(predicted), self.iterations + 1);
        normal.work += self.pairs.len() as u64;

        let is_last = self.iterations == ITERATION_LIMIT || self.gap <= self.least_gap;
        let is_feasible = self.is_nearly_feasible() || self.pairs.is_empty();
        let is_bounded = self.gap * PROGRESS * PROGRESS <= self.first_gap;
        if !is_bounded || (is_last && !is_feasible) {
            Outcome::Failed
        } else if is_last || (self.gap < PROGRESS * PROGRESS * self.small_gap && !self.is_consistent()) {
            Outcome::LastGuess
        } else if is_feasible && self.gap < self.small_gap && self.is_clear(level) && self.is_consistent() {
            self.small_gap = self.gap * PROGRESS;
            Outcome::Guess
        } else {
            if self.iterations <= 2 && DEPTH * predicted[0] < 1.0 {
                // The optimum is much further off than the errors suggest.
                (self.primal_scale, self.dual_scale) = (32.0 * self.primal_scale, 32.0 * self.dual_scale);
                self.lay_out(level, normal);
            }
            Outcome::Unfinished
        }
    }

    /// Whether the active set is clear enough. Pivots mend wrong rows one by one. Newton steps mend them together, so for
    /// those it is enough that the predictor goes most of the way.
    fn is_clear(&self, level: &Level) -> bool {
        let is_near = self.predicted.is_some_and(|[primal, _]| primal > 0.5);
        (level.penalty == Penalty::Squared && is_near) || self.pairs.iter().all(Pair::is_clear)
    }

    /// Whether the steps have removed nearly all violations of the hard rows.
    pub fn is_nearly_feasible(&self) -> bool {
        self.infeasibility < PROGRESS
    }

    /// Whether the regularisation hides no violation from the steps, as it does if hard rows contradict each other.
    pub fn is_consistent(&self) -> bool {
        let violation = self.regularisation * largest(self.rows.iter().map(|row| row.multiplier_step));
        violation < PROGRESS * PROGRESS * self.primal_scale
    }

    /// `x`, by position.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Factorises for the present point, and aims at the optimum.
    fn factorise(&mut self, level: &Level, normal: &mut Normal) {
        let multiplier = largest(self.rows.iter().map(|row| row.multiplier)).max(self.dual_scale);
        self.regularisation = tolerance::REGULARISATION * self.primal_scale / multiplier;
        self.weights.clear();
        self.weights.extend(self.rows.iter().map(|row| row.inverse_weight + self.regularisation));
        let mut gap = 0.0;
        for pair in &mut self.pairs {
            (pair.inverse_dual, pair.target) = (1.0 / pair.dual, 0.0);
            self.weights[pair.row as usize] += pair.slack * pair.inverse_dual;
            gap += pair.slack * pair.dual;
        }
        self.gap = gap / self.pairs.len().max(1) as f64;
        self.weights.iter_mut().for_each(|weight| *weight = 1.0 / *weight);
        self.rows.iter_mut().for_each(|row| row.excess = row.residual + row.inverse_weight * row.multiplier);
        // Where nothing bounds a variable, the barrier would drive it off. Damping all of them together costs less than
        // the lightest preference.
        let furthest = largest(self.values.iter().copied()).max(self.primal_scale);
        let cost = self.gap.min(PROGRESS * self.first_gap * level.lightest);
        normal.factorise(&self.weights, cost / (furthest * furthest * self.values.len() as f64));
    }

    /// Mehrotra's corrector: aims at a point on the central path, as far along it as the `predicted` step got.
    fn aim(&mut self, predicted: [f64; 2]) {
        let [primal, dual] = predicted.map(|length| length.min(1.0));
        let after =
            |pair: &Pair| (pair.slack + primal * pair.slack_step) * (pair.dual + dual * pair.dual_step);
        let shrinkage = self.pairs.iter().map(after).sum::<f64>() / (self.gap * self.pairs.len() as f64);
        let target = self.gap * (shrinkage * shrinkage * shrinkage).min(1.0);
        for pair in &mut self.pairs {
            pair.target = (target - pair.slack_step * pair.dual_step) * pair.inverse_dual;
            self.rows[pair.row as usize].excess -= pair.sign * pair.target;
        }
    }

    /// Solves for the Newton step, and returns how much of it the slacks and the multipliers allow.
    fn find_step(&mut self, level: &Level, normal: &mut Normal) -> [f64; 2] {
        normal.solve(
            self.rows.iter().zip(&self.weights).map(|(row, weight)| row.multiplier - weight * row.excess),
        );
        for (row, (weight, change)) in self.rows.iter_mut().zip(self.weights.iter().zip(&normal.changes)) {
            row.multiplier_step = -weight * (row.excess + change);
        }
        let (mut primal, mut dual) = (0.0, 0.0);
        for pair in &mut self.pairs {
            pair.dual_step = pair.sign * self.rows[pair.row as usize].multiplier_step;
            let growth = pair.indicator();
            pair.slack_step = pair.target - pair.slack * (1.0 + growth);
            dual = if -growth > dual { -growth } else { dual };
            if -pair.slack_step > primal * pair.slack {
                primal = -pair.slack_step / pair.slack;
            }
        }
        let lengths = [primal, dual].map(|shrinkage: f64| (1.0 / shrinkage).min(2.0));
        // A squared penalty ties multipliers to residuals, so they must take the same step.
        if level.penalty == Penalty::Linear { lengths } else { [lengths[0].min(lengths[1]); 2] }
    }

    fn advance(&mut self, normal: &Normal, [primal, dual]: [f64; 2]) {
        self.infeasibility *= 1.0 - primal.min(dual);
        self.values.iter_mut().zip(&normal.step).for_each(|(value, step)| *value += primal * step);
        for (row, change) in self.rows.iter_mut().zip(&normal.changes) {
            row.residual += primal * change;
            row.multiplier += dual * row.multiplier_step;
        }
        for pair in &mut self.pairs {
            pair.slack += primal * pair.slack_step;
            pair.dual += dual * pair.dual_step;
        }
    }

    /// Writes the guess: the end of the predictor, and the active set that it points to.
    pub fn guess(&self, normal: &Normal, point: &mut Point) {
        point.values.clear();
        point.values.extend(self.values.iter().zip(&normal.step).map(|(value, step)| value + step));
        point.rows.clear();
        point.rows.extend(self.rows.iter().zip(&normal.changes).map(|(row, change)| State {
            residual: row.residual + change,
            multiplier: row.multiplier + row.multiplier_step,
            side: Side::Zero,
        }));
        for pairs in self.pairs.chunk_by(|a, b| a.row == b.row) {
            let nearest = pairs.iter().min_by_key(|pair| pair.dual.to_bits());
            if let Some(pair) = nearest.filter(|pair| pair.indicator() < -0.5) {
                point.rows[pair.row as usize].side = Side::towards(pair.sign);
            }
        }
    }

    /// Greater for a row that is more surely active.
    pub fn certainty(&self, row: usize) -> f64 {
        self.weights[row]
    }
}
