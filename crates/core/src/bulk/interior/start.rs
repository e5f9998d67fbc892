//! The problem, and the point inside its bounds from which the method starts.

use alloc::vec::Vec;

use super::iterate::{Pair, Row};

use crate::bulk::{Flat, typical};

/// The slacks and forces at a start from afar, in typical errors and weights. Well inside, the first steps are long.
const START_LENGTH: f64 = 10.0;
const START_FORCE: f64 = 100.0;
/// The least slack at a start from near, as a fraction of the distance.
const NEAR_LENGTH: f64 = 0.1;
/// The factor by which a start moves further from the bounds.
const RETREAT: f64 = 32.0;
/// The force that damps the steps of all variables together, as a fraction of the lightest preference's.
const DRAG: f64 = 0.1;
/// The compliance that each row has at least, relative to the start. It bounds the condition of `AᵀD A`.
const LEAST_GIVE: f64 = 1e-8;
/// What an error costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Penalty {
    /// Weight × error.
    #[default]
    Linear,
    /// Weight × error².
    Squared,
}

/// What is asked of a row.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    /// Infinite if the row must hold, and 0 if it does not count.
    pub weight: f64,
    /// Whether a positive residual is an error too.
    pub is_equality: bool,
    /// Its residual at the start.
    pub residual: f64,
    /// Its force there, if that is near the optimum.
    pub force: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Start {
    pub penalty: Penalty,
    /// The scale of the slacks, and the force that damps the steps of all variables together.
    pub length: f64,
    pub drag: f64,
    demands: Vec<Demand>,
    force: f64,
    /// For a start from near, the least slack and force that a row starts with.
    near: Option<[f64; 2]>,
    /// How many times as far from the bounds it is as at first.
    depth: f64,
}

impl Demand {
    fn is_soft(&self) -> bool {
        self.weight > 0.0 && self.weight.is_finite()
    }
}

impl Start {
    pub fn new(flat: &Flat, penalty: Penalty, demands: Vec<Demand>, distance: Option<f64>) -> Self {
        let rows = || demands.iter().zip(&flat.sizes);
        let broken = rows().filter(|(row, _)| {
            row.weight > 0.0 && (row.residual < 0.0 || (row.is_equality && row.residual > 0.0))
        });
        let (errors, count) = broken
            .fold((0.0, 0.0), |(sum, count), (row, size)| (sum + row.residual.abs() / size, count + 1.0));
        let length = START_LENGTH * if errors > 0.0 { errors / count } else { 1.0 };
        // The force of a preference with an error of that length.
        let force = |(row, size): (&Demand, &f64)| {
            row.weight * size * if penalty == Penalty::Linear { 1.0 } else { size * length }
        };
        let forces = || rows().filter(|(row, _)| row.is_soft()).map(force);
        let force = typical(&mut forces());
        let drag = DRAG * forces().fold(force, f64::min);
        let near = distance.map(|distance| [NEAR_LENGTH * distance, force * distance / length]);
        Self { penalty, length, drag, demands, force: START_FORCE * force, near, depth: 1.0 }
    }

    pub fn is_near(&self) -> bool {
        self.near.is_some()
    }

    /// Moves further from the bounds, unless it has done so twice. Returns whether it has.
    pub fn retreat(&mut self) -> bool {
        let may_retreat = self.depth < RETREAT * RETREAT;
        self.depth *= if may_retreat { RETREAT } else { 1.0 };
        may_retreat
    }

    /// Fills in the rows and the pairs.
    pub fn lay_out(&self, flat: &Flat, rows: &mut Vec<Row>, pairs: &mut Vec<Pair>) {
        let [length, force] = self.near.unwrap_or([self.length, self.force]).map(|size| self.depth * size);
        let gap = force * length;
        for ((demand, &size), number) in self.demands.iter().zip(&flat.sizes).zip(0..) {
            let Demand { weight, is_equality, residual, force: known } = *demand;
            let mut row = Row {
                residual,
                force: known,
                least_give: LEAST_GIVE * size * size * self.length / self.force,
                ..Row::default()
            };
            let mut pair =
                |sign, slack, room| pairs.push(Pair { row: number, sign, slack, room, ..Pair::default() });
            if weight == 0.0 {
                row.least_give = f64::INFINITY;
            } else if demand.is_soft() && self.penalty == Penalty::Linear {
                let room = if is_equality { weight } else { weight / 2.0 };
                row.force = weight - room;
                pair(1.0, residual.max(0.0) + gap / room, room);
                pair(-1.0, (-residual).max(0.0) + gap / room, room);
            } else {
                row.compliance = 1.0 / weight;
                if !is_equality {
                    let (slack, room) = match self.near {
                        Some(_) => {
                            centred(residual + row.compliance * known, known, [length * size, force / size])
                        }
                        None => {
                            (residual.max(0.0) + length * size, gap / (residual.max(0.0) + length * size))
                        }
                    };
                    row.force = room;
                    pair(1.0, slack, room);
                }
            }
            rows.push(row);
        }
    }
}

/// Keeps the greater of a slack and a force, as measured by their `least` sizes, and gives the pair the product of those.
fn centred(slack: f64, force: f64, least: [f64; 2]) -> (f64, f64) {
    let gap = least[0] * least[1];
    if slack * least[1] > force * least[0] {
        (slack.max(least[0]), gap / slack.max(least[0]))
    } else {
        (gap / force.max(least[1]), force.max(least[1]))
    }
}
