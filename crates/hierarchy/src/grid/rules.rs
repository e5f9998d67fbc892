//! Variables that are rounded by a rule of their own, and for which the others make room.
//!
//! That takes the whole hierarchy, so it is solved again, on a copy in which those variables are fixed.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::row::{Form, Row};
use super::step::{Step, ceil, floor, is_whole, nearest, noise};
use crate::boxes::Boxes;
use crate::engine::Engine;
use crate::{Conflict, Constraint, ConstraintId, Error, Relation, Solver, Strength, Variable};

/// Which way a variable goes on a grid: see [`Hierarchy::round`](crate::Hierarchy::round).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Rounding {
    /// To the next greater multiple of the step.
    Up,
    /// To the next lesser.
    Down,
    /// To the nearer of the two. Halves go up.
    Nearest,
}

impl Rounding {
    fn apply(self, value: f64, step: Step) -> f64 {
        let steps = step.count(value);
        let whole = match self {
            Self::Up => ceil(steps - noise(steps)),
            Self::Down => floor(steps + noise(steps)),
            Self::Nearest => nearest(steps),
        };
        step.length(whole).unwrap_or(value)
    }
}

/// Each variable's direction, and its step if that is not the grid's.
pub(crate) type Rules = BTreeMap<Variable, (Rounding, Option<f64>)>;

/// What a rule makes of a variable's exact value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ruling {
    pub variable: Variable,
    pub wish: f64,
    /// The value for which room was made, if any.
    pub fixed: Option<f64>,
}

/// The rulings on the last answer; and the copy that has made room for them, unless it was not needed or failed.
pub(super) fn apply(
    engine: &Engine,
    boxes: &Boxes,
    rules: &Rules,
    grid: Step,
) -> (Vec<Ruling>, Option<Engine>) {
    let ruling = |(&variable, &(rounding, step)): (&Variable, &(Rounding, Option<f64>))| {
        let (value, step) = (engine.value(variable).ok()?, step.map_or(grid, Step::new));
        let wish = rounding.apply(value, step);
        Some(Ruling { variable, wish, fixed: is_whole(step.count(value)).then_some(wish) })
    };
    let rulings: Vec<_> = rules.iter().filter_map(ruling).collect();
    if rulings.iter().all(|ruling| ruling.fixed.is_some()) {
        return (rulings, None);
    }
    let mut room = Room { engine: engine.clone(), grid, rulings: rulings.clone() };
    match room.make(boxes.clone(), rules) {
        Ok(()) => (room.rulings, Some(room.engine)),
        Err(_) => (rulings, None),
    }
}

struct Room {
    engine: Engine,
    grid: Step,
    rulings: Vec<Ruling>,
}

impl Room {
    fn make(&mut self, mut boxes: Boxes, rules: &Rules) -> Result<(), Error> {
        boxes.rest(&mut self.engine)?;
        let all: Vec<_> = self.rulings.iter().map(|ruling| pin(ruling.variable, ruling.wish)).collect();
        let are_all_fixed = self.engine.add_all(&all).is_ok();
        for place in 0..self.rulings.len() {
            let Ruling { variable, wish, .. } = self.rulings[place];
            self.rulings[place].fixed = (are_all_fixed || self.fix(variable, wish)?).then_some(wish);
        }
        boxes.solve(&mut self.engine)?;
        // A variable that cannot go its way at least keeps its step, from where the others have now taken it.
        let mut is_solved = true;
        for place in 0..self.rulings.len() {
            let Ruling { variable, fixed: None, .. } = self.rulings[place] else { continue };
            let (value, (rounding, step)) = (self.engine.value(variable)?, rules[&variable]);
            for rounding in [rounding, Rounding::Down, Rounding::Up] {
                let value = rounding.apply(value, step.map_or(self.grid, Step::new));
                if self.fix(variable, value)? {
                    (self.rulings[place].fixed, is_solved) = (Some(value), false);
                    break;
                }
            }
        }
        if is_solved { Ok(()) } else { boxes.solve(&mut self.engine) }
    }

    /// Returns whether the required constraints let a variable have a value.
    fn fix(&mut self, variable: Variable, value: f64) -> Result<bool, Error> {
        loop {
            let conflict = match self.engine.add(pin(variable, value)) {
                Err(Error::Unsatisfiable(conflict)) => conflict,
                outcome => return outcome.map(|_| true),
            };
            let Some(measure) = self.measure(variable, &conflict) else { return Ok(false) };
            self.engine.set_strength(measure, Strength::new(999))?;
        }
    }

    /// The equality in a conflict that is itself what a rule rounds: one that gives the variable its value, or that is
    /// not on the grid anyway and has to give less than a step. Nothing gives way for the sake of a bound.
    fn measure(&self, variable: Variable, conflict: &Conflict) -> Option<ConstraintId> {
        let row = |&id: &ConstraintId| {
            Some((id, Row::new(&self.engine.constraint(id).ok()?, Form::Sum, self.grid)))
        };
        let rows = conflict.constraints.iter().map(row).collect::<Option<Vec<_>>>()?;
        let is_ruled = |row: &Row| {
            self.rulings.binary_search_by_key(&row.terms[0].0, |ruling| ruling.variable.index()).is_ok()
        };
        let yields = |row: &Row| match row.terms[..] {
            [(only, _)] if is_ruled(row) => only == variable.index(),
            _ => conflict.gap < self.grid.size && !(row.is_unit && is_whole(row.constant)),
        };
        let candidates = rows.iter().filter(|(_, row)| yields(row));
        let least = candidates.min_by_key(|(_, row)| row.terms.len());
        least.filter(|_| rows.iter().all(|(_, row)| row.is_equality())).map(|&(id, _)| id)
    }
}

fn pin(variable: Variable, value: f64) -> Constraint {
    Constraint::new(variable, Relation::Equal, value)
}
