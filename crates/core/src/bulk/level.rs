//! One level's problem: minimise the errors of its preferences, while the hard rows hold.
//!
//! Each row has the residual `r = a·x + c` and a **multiplier** `y`. At an optimum `Aᵀy = 0`, and
//!
//! | row | multiplier |
//! | --- | --- |
//! | hard | any, with `r = 0` |
//! | squared penalty | `y = -weight · r` |
//! | linear penalty | `y = -weight · sign(r)`, or between the two with `r = 0` |
//!
//! except that an inequality has `y >= 0`, and may have `r > 0` with `y = 0`. Rows are scaled to a largest coefficient
//! of 1, and weights to a middle of 1.

use alloc::vec::Vec;

use super::normal::Normal;
use super::presolve::Reduced;
use crate::algebra::{Sparse, largest};
use crate::tableau::Side;

/// What an error costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Penalty {
    /// Weight × error.
    #[default]
    Linear,
    /// Weight × error².
    Squared,
}

/// A row of the level's problem.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// Infinite if it is hard.
    pub weight: f64,
    pub is_equality: bool,
    /// Its residual at `x = 0`.
    pub constant: f64,
}

impl Goal {
    #[inline]
    pub fn is_hard(&self) -> bool {
        self.weight == f64::INFINITY
    }
}

/// A row's part in a [`Point`].
#[derive(Clone, Copy, Debug)]
pub struct State {
    pub residual: f64,
    pub multiplier: f64,
    /// [`Side::Zero`] if the row is **active**: its multiplier is at none of its bounds. Otherwise, where it lies.
    pub side: Side,
}

/// An optimum, or a guess of one.
#[derive(Clone, Debug, Default)]
pub struct Point {
    /// `x`, by position.
    pub values: Vec<f64>,
    pub rows: Vec<State>,
}

#[derive(Clone, Debug, Default)]
pub struct Level {
    pub penalty: Penalty,
    /// The rows of the reduced problem, then the links of those that are long.
    pub goals: Vec<Goal>,
    /// For each of the former, its place in the reduced problem.
    pub origins: Vec<usize>,
    /// The least weight.
    pub lightest: f64,
    /// The variable of each column.
    columns: Vec<u32>,

    // Scratch.
    rows: Sparse,
    numbers: Vec<u32>,
    diagonal: Vec<f64>,
}

impl Level {
    /// Takes the hard rows of `reduced`, and those to which `weight` gives one. Returns `None` if they are too many.
    pub fn load(
        &mut self,
        reduced: &Reduced,
        weight: impl Fn(usize) -> Option<f64>,
        normal: &mut Normal,
    ) -> Option<()> {
        self.goals.clear();
        self.origins.clear();
        self.rows.clear();
        self.columns.clear();
        self.numbers.resize(reduced.displacement.len(), 0);
        for (place, (demand, terms)) in reduced.demands.iter().zip(reduced.rows.rows()).enumerate() {
            let Some(weight) = demand.is_hard.then_some(f64::INFINITY).or_else(|| weight(place)) else {
                continue;
            };
            let size = largest(terms.iter().map(|term| term.1));
            if size == 0.0 {
                continue;
            }
            let inverse = 1.0 / size;
            self.rows.push_row(terms.iter().map(|&(column, value)| {
                let number = &mut self.numbers[column as usize];
                if self.columns.get(*number as usize) != Some(&column) {
                    *number = self.columns.len() as u32;
                    self.columns.push(column);
                }
                (*number, value * inverse)
            }));
            let weight = weight * if self.penalty == Penalty::Squared { size * size } else { size };
            self.goals.push(Goal {
                weight,
                is_equality: demand.is_equality,
                constant: demand.residual * inverse,
            });
            self.origins.push(place);
        }
        normal.work += self.rows.entry_count() as u64;
        normal.adopt(&mut self.rows, self.columns.len())?;
        self.goals.resize(
            normal.gram.rows().len(),
            Goal { weight: f64::INFINITY, is_equality: true, constant: 0.0 },
        );
        self.centre_weights(normal);
        Some(())
    }

    /// Puts 1 midway between the least weight and the most that weighs on one variable.
    fn centre_weights(&mut self, normal: &Normal) {
        self.diagonal.clear();
        self.diagonal.resize(normal.gram.size(), 0.0);
        let mut least = f64::MAX;
        for (goal, terms) in self.goals.iter().zip(normal.gram.rows().rows()).filter(|row| !row.0.is_hard()) {
            least = least.min(goal.weight);
            terms
                .iter()
                .for_each(|&(column, value)| self.diagonal[column as usize] += goal.weight * value * value);
        }
        let most = largest(self.diagonal.iter().copied());
        let (least, most) = if most > 0.0 { (least, most) } else { (1.0, 1.0) };
        // The bits of a float are nearly its logarithm, so this is a power of two near the geometric mean.
        let middle = f64::from_bits((least.to_bits() / 2 + most.to_bits() / 2) & f64::INFINITY.to_bits());
        self.goals.iter_mut().for_each(|goal| goal.weight /= middle);
        self.lightest = (least / middle).min(1.0);
    }

    /// Moves the reduced problem to the `values` of a point.
    pub fn apply(&self, values: &[f64], normal: &Normal, reduced: &mut Reduced) {
        let step = |column: u32| {
            let number = self.numbers[column as usize] as usize;
            if self.columns.get(number) == Some(&column) { values[normal.gram.position(number)] } else { 0.0 }
        };
        for (demand, terms) in reduced.demands.iter_mut().zip(reduced.rows.rows()) {
            demand.residual += terms.iter().map(|&(column, value)| value * step(column)).sum::<f64>();
        }
        self.columns.iter().for_each(|&column| reduced.displacement[column as usize] += step(column));
    }
}
