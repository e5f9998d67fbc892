//! The exact optimum of a level of squares, from a guess of its active set.
//!
//! This is the proximal method of multipliers (Rockafellar, 1976), with semismooth Newton steps as in QPALM. An active
//! hard row is given a great weight `1/δ`, and its multiplier is then corrected by `-r/δ`. A step that finds a row
//! violated, or an inequality's multiplier negative, changes the active set and ends a **round**. The other steps are
//! iterative refinement: they take out `δ`, the regularisation and the rounding errors. Rows may depend on each other.
//!
//! Whole steps mend many rows at once, but can leap far along a direction that is nearly flat, and lose the guess. So from
//! the last guess, steps are **cautious**: they end at the first inequality in their way, as in the primal method.

use alloc::vec::Vec;

use super::interior::ITERATION_LIMIT;
use super::level::{Level, Point, State};
use super::normal::Normal;
use crate::algebra::{Anderson, larger_size, largest, tolerance};
use crate::tableau::Side;

/// The most rounds of whole steps, and the most refinements in each.
const STEP_LIMIT: u32 = 20;

/// How far the method has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Unfinished,
    /// The point is optimal. Only the inequalities whose multipliers are clearly positive are left active.
    Optimal,
    /// The guess was too far off.
    Failed,
    /// The hard rows contradict each other.
    Infeasible,
}

/// The active rows after a step.
#[derive(Default)]
struct Measures {
    /// The largest error of a preference, the largest change of one, and the sum of their multipliers.
    error: f64,
    change: f64,
    slope: f64,
    /// The largest residual of a hard row, and the largest product of one with its multiplier.
    violation: f64,
    gap: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Newton {
    pub point: Point,
    /// The rounding error of the values.
    pub noise: f64,
    /// The largest residual of an active hard row after the last step.
    violation: f64,
    is_cautious: bool,
    rounds: u32,
    refinements: u32,
    /// The most changes that the next round may make, if the method is to seem to converge.
    envelope: f64,

    // Scratch.
    weights: Vec<f64>,
    multipliers: Vec<f64>,
    step: Vec<f64>,
    anderson: Anderson,
}

impl Newton {
    /// Starts from the point, which the caller has filled in. If it `is_last`, the steps are cautious.
    pub fn start(&mut self, noise: f64, is_last: bool) {
        (self.rounds, self.refinements) = (0, 0);
        self.envelope = if is_last { f64::INFINITY } else { 0.0 };
        (self.noise, self.is_cautious) = (noise, is_last);
        self.note_size();
        self.anderson.forget();
    }

    pub fn iterate(&mut self, level: &Level, normal: &mut Normal) -> Progress {
        self.solve(level, normal);
        let step = largest(normal.step.iter().copied());
        let Measures { error, change, violation, gap, slope } = self.measure(level, normal);
        let noise = (tolerance::BOUNDARY * error).max(4.0 * self.noise);
        // What the regularisation has held back is missing from the multipliers.
        let (least_multiplier, held_back) = (level.lightest * noise, normal.imbalance());
        let has_stalled = 2.0 * violation > core::mem::replace(&mut self.violation, violation);
        // Rows that depend on each other may disagree by what their own rounding errors add up to.
        let is_rounding = violation <= tolerance::ACCUMULATION * self.noise;
        // A small violation still counts if a large multiplier says that it gains the preferences much.
        let is_negligible = violation <= self.noise && gap <= noise * slope.max(level.lightest * noise);
        let holds = is_negligible || (has_stalled && is_rounding && self.refinements > 2);
        // The first step of a round leaves hard rows off by `δ`, however short it is.
        let is_exact = holds
            && (self.refinements > 0 || violation == 0.0)
            && change <= noise
            && held_back <= least_multiplier;
        let is_stuck =
            has_stalled && self.refinements > 0 && step < 0.01 * violation && violation > self.noise;
        if is_stuck && !is_rounding {
            return if self.release_dependent(level) { self.end_round(1) } else { Progress::Infeasible };
        } else if self.refinements > 1 && !is_exact && !is_stuck {
            self.accelerate(level, normal);
        }
        if !normal.step.iter().all(|step| step.is_finite()) {
            return Progress::Failed;
        }
        let blockers = self.advance(normal);
        if blockers > 0 {
            return self.end_round(blockers);
        }
        match self.revise_active_set(level, least_multiplier.max(4.0 * held_back)) {
            0 => self.end_refinement(level, is_exact.then_some(least_multiplier / tolerance::UPDATE)),
            changes => self.end_round(changes),
        }
    }

    /// Takes the step. A cautious one ends at the first inequalities in its way, which become active. Returns how many.
    fn advance(&mut self, normal: &Normal) -> u32 {
        let (noise, is_cautious) = (self.noise, self.is_cautious);
        let blocks = |row: &State, change: f64| {
            is_cautious && row.side != Side::Zero && change < 0.0 && row.residual + change < -noise
        };
        let in_the_way =
            self.point.rows.iter().zip(&normal.changes).filter(|(row, change)| blocks(row, **change));
        let length =
            in_the_way.fold(1.0, |length, (row, change)| (row.residual.max(0.0) / -change).min(length));
        self.point.values.iter_mut().zip(&normal.step).for_each(|(value, step)| *value += length * step);
        let mut blockers = 0;
        for (row, &change) in self.point.rows.iter_mut().zip(&normal.changes) {
            let is_blocker = blocks(row, change) && row.residual + length * change <= noise;
            row.residual += length * change;
            if is_blocker {
                (row.side, row.multiplier, blockers) = (Side::Zero, 0.0, blockers + 1);
            }
        }
        self.note_size();
        blockers
    }

    /// Finds the step to the optimum of the active set, and the multipliers there.
    fn solve(&mut self, level: &Level, normal: &mut Normal) {
        self.weights.clear();
        self.multipliers.clear();
        for (goal, row) in level.goals.iter().zip(&self.point.rows) {
            let (weight, centre) = match row.side {
                Side::Zero if goal.is_hard() => (tolerance::HARD_WEIGHT, row.multiplier),
                Side::Zero => (goal.weight, 0.0),
                _ => (0.0, 0.0),
            };
            self.weights.push(weight);
            self.multipliers.push(centre - weight * row.residual);
        }
        normal.factorise(&self.weights, tolerance::ROUNDING * level.lightest);
        normal.solve(self.multipliers.iter().copied());
        let corrections = normal.changes.iter().zip(&self.weights).map(|(change, weight)| weight * change);
        self.multipliers
            .iter_mut()
            .zip(corrections)
            .for_each(|(multiplier, correction)| *multiplier -= correction);
    }

    fn measure(&self, level: &Level, normal: &Normal) -> Measures {
        let mut all = Measures::default();
        for (place, (goal, row)) in level.goals.iter().zip(&self.point.rows).enumerate() {
            let (change, multiplier) = (normal.changes[place], self.multipliers[place]);
            if row.side == Side::Zero && goal.is_hard() {
                all.violation = larger_size(all.violation, row.residual + change);
                all.gap = larger_size(all.gap, multiplier * (row.residual + change));
            } else if row.side == Side::Zero {
                all.error = larger_size(all.error, row.residual + change);
                all.change = larger_size(all.change, change);
                all.slope += multiplier.abs();
            }
        }
        all
    }

    /// Active rows that contradict each other only pile up multipliers. Goes on with that until an inequality's falls to
    /// 0, and releases it, as the dual method of Goldfarb and Idnani does. Returns whether there is one.
    fn release_dependent(&mut self, level: &Level) -> bool {
        let (rows, rates) = (&mut self.point.rows, &mut self.multipliers);
        for ((goal, row), rate) in level.goals.iter().zip(&*rows).zip(&mut *rates) {
            *rate = if goal.is_hard() { *rate - row.multiplier } else { 0.0 };
        }
        let least = -tolerance::UPDATE * largest(rates.iter().copied());
        let falling = (0..rows.len()).filter(|&row| !level.goals[row].is_equality && rates[row] < least);
        let distances = falling.map(|row| (rows[row].multiplier.max(0.0) / -rates[row], row));
        let Some((distance, first)) = distances.min_by(|a, b| a.0.total_cmp(&b.0)) else { return false };
        rows.iter_mut().zip(&*rates).for_each(|(row, rate)| row.multiplier += distance * rate);
        (rows[first].side, rows[first].multiplier) = (Side::Above, 0.0);
        true
    }

    /// Replaces the step with a better one, in the norm in which the proximal method contracts.
    fn accelerate(&mut self, level: &Level, normal: &mut Normal) {
        let (count, rows) = (normal.step.len(), || level.goals.iter().zip(&self.point.rows));
        self.step.clone_from(&normal.step);
        let changes = rows().zip(&self.multipliers);
        self.step.extend(
            changes.map(|((goal, row), new)| if goal.is_hard() { new - row.multiplier } else { 0.0 }),
        );
        let inner = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let ratio = 1.0 / (tolerance::ROUNDING * tolerance::HARD_WEIGHT * tolerance::HARD_WEIGHT);
        self.anderson.accelerate(&mut self.step, |a, b| {
            inner(&a[..count], &b[..count]) + ratio * inner(&a[count..], &b[count..])
        });
        normal.take_step(&self.step[..count]);
        for (place, (goal, row)) in rows().enumerate() {
            self.multipliers[place] = match goal.is_hard() {
                true => row.multiplier + self.step[count + place],
                false => -self.weights[place] * (row.residual + normal.changes[place]),
            };
        }
    }

    /// Lets violated inequalities into the active set, and those with a multiplier below `-threshold` out. Returns how
    /// many.
    fn revise_active_set(&mut self, level: &Level, threshold: f64) -> u32 {
        let mut count = 0;
        for ((goal, row), &multiplier) in level.goals.iter().zip(&mut self.point.rows).zip(&self.multipliers)
        {
            let was_active = row.side == Side::Zero;
            let is_active = if was_active {
                goal.is_equality || multiplier >= -threshold
            } else {
                row.residual < -self.noise
            };
            if is_active != was_active {
                (row.side, row.multiplier) = (if is_active { Side::Zero } else { Side::Above }, 0.0);
                count += 1;
            }
        }
        count
    }

    /// Rounds go on while they seem to converge: their changes must be few, or fall steadily after the second.
    fn end_round(&mut self, changes: u32) -> Progress {
        (self.rounds, self.refinements) = (self.rounds + 1, 0);
        self.anderson.forget();
        self.envelope =
            if self.rounds <= 2 { self.envelope.max(changes.into()) } else { 0.75 * self.envelope };
        let rounds_left = if self.is_cautious { ITERATION_LIMIT } else { STEP_LIMIT } - self.rounds;
        let converges = rounds_left > 0 && (changes <= rounds_left || f64::from(changes) <= self.envelope);
        if converges { Progress::Unfinished } else { Progress::Failed }
    }

    /// Takes the new multipliers. At the optimum, those up to `negligible` are taken as 0.
    fn end_refinement(&mut self, level: &Level, negligible: Option<f64>) -> Progress {
        self.point.rows.iter_mut().zip(&self.multipliers).for_each(|(row, &new)| row.multiplier = new);
        self.refinements += 1;
        let Some(negligible) = negligible else {
            return if self.refinements < STEP_LIMIT { Progress::Unfinished } else { Progress::Failed };
        };
        for (goal, row) in level.goals.iter().zip(&mut self.point.rows) {
            if !goal.is_equality && row.multiplier <= negligible {
                row.side = Side::Above;
            }
        }
        Progress::Optimal
    }

    fn note_size(&mut self) {
        self.noise = self.noise.max(tolerance::noise(largest(self.point.values.iter().copied())));
    }
}
