//! The point of the interior-point method, and Newton's steps from it.

use alloc::vec::Vec;

use super::start::{Penalty, Start};
use crate::algebra::{Ldl, Tier, Weight, add_multiple, dot};
use crate::bulk::Flat;
use crate::tableau::Side;

/// The fraction of the way to the nearest bound that a step takes.
const DAMPING: f64 = 0.995;
/// A pivot that has cancelled to this fraction is taken as 0.
const LEAST_PIVOT: f64 = 1e-15;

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
pub struct Row {
    pub compliance: f64,
    /// What `D` has for the row beside its pairs.
    pub least_give: f64,
    pub residual: f64,
    pub force: f64,
    /// Its entry of `D`, and the right side of its equation.
    pub stiffness: f64,
    pub excess: f64,
    // The step.
    pub residual_step: f64,
    pub force_step: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Pair {
    pub row: u32,
    pub sign: f64,
    pub slack: f64,
    pub room: f64,
    pub inverse_room: f64,
    /// What `slack × room` is to become, over `room`.
    pub aim: f64,
    pub slack_step: f64,
    pub room_step: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Iterate {
    rows: Vec<Row>,
    pairs: Vec<Pair>,
    values: Vec<f64>,
    penalty: Penalty,
    drag: f64,
    length: f64,
    steps: u32,
    first_gap: f64,
    infeasibility: f64,
    // Scratch.
    step: Vec<f64>,
    weights: Vec<Weight>,
    factors: Ldl,
}

impl Iterate {
    pub fn begin(&mut self, flat: &Flat, start: &Start) {
        (self.penalty, self.drag, self.length) = (start.penalty, start.drag, start.length);
        (self.steps, self.infeasibility) = (0, 1.0);
        self.rows.clear();
        self.rows.reserve(flat.ids.len());
        self.pairs.clear();
        self.pairs.reserve(2 * flat.ids.len());
        start.lay_out(flat, &mut self.rows, &mut self.pairs);
        self.values.clear();
        self.values.resize(flat.gram.size(), 0.0);
    }

    /// The variables, measured from the start.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub fn steps(&self) -> u32 {
        self.steps
    }

    /// The mean of `s z` at the start.
    pub fn first_gap(&self) -> f64 {
        self.first_gap
    }

    /// The fraction of the first infeasibility that is left.
    pub fn infeasibility(&self) -> f64 {
        self.infeasibility
    }

    /// Finds the step that aims at the optimum. Returns the mean of `s z`, and how much of the step the slacks and the
    /// forces allow.
    pub fn predict(&mut self, flat: &mut Flat) -> (f64, [f64; 2]) {
        flat.work += flat.factorisation_work() + 2 * flat.solve_work() + self.pairs.len() as u64;
        let gap = self.factorise(flat);
        self.first_gap = if self.steps == 0 { gap } else { self.first_gap };
        (gap, self.find_step(flat))
    }

    /// Takes a step towards the central path, as far along it as the `predicted` one got.
    pub fn correct_and_advance(&mut self, flat: &Flat, gap: f64, predicted: [f64; 2]) {
        self.aim(gap, predicted);
        let lengths = self.find_step(flat).map(|length| (DAMPING * length).min(1.0));
        self.advance(lengths);
        self.steps += 1;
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
        let damping = self.drag / (furthest * self.values.len() as f64);
        self.weights.clear();
        self.weights.extend(self.rows.iter().map(|row| Weight::Soft(row.stiffness)));
        self.factors.factorise(&flat.gram, &self.weights, &|_| damping, LEAST_PIVOT);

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
    fn find_step(&mut self, flat: &Flat) -> [f64; 2] {
        self.step.clear();
        self.step.resize(self.values.len(), 0.0);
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
        if self.penalty == Penalty::Linear { lengths } else { [lengths[0].min(lengths[1]); 2] }
    }

    fn advance(&mut self, [primal, dual]: [f64; 2]) {
        self.infeasibility *= 1.0 - primal.min(dual);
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
    pub fn is_clear(&self) -> bool {
        self.pairs.iter().all(|pair| ((pair.room_step * pair.inverse_room + 0.5).abs() - 0.5).abs() <= 0.2)
    }

    pub fn conclude(&self, guesses: &mut Vec<Guess>) {
        guesses.clear();
        guesses.extend(self.rows.iter().map(|row| Guess {
            is_active: true,
            side: Side::Zero,
            firmness: row.stiffness,
            force: row.force,
        }));
        for pairs in self.pairs.chunk_by(|a, b| a.row == b.row) {
            let guess = &mut guesses[pairs[0].row as usize];
            let nearest = pairs
                .iter()
                .fold(&pairs[0], |nearest, pair| if pair.room < nearest.room { pair } else { nearest });
            guess.side = Side::towards(nearest.sign);
            guess.is_active = nearest.room_step * nearest.inverse_room > -0.5;
        }
    }
}
