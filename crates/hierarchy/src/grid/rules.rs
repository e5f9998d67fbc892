//! Variables that are rounded by a rule of their own, and for which the others make room.
//!
//! That takes the whole hierarchy, so it is solved again, on a copy in which those variables are fixed.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::row::{Form, Row};
use super::step::{Step, ceil, floor, is_whole, nearest, noise};
use crate::boxes::Boxes;
use crate::engine::Engine;
use crate::{Constraint, ConstraintId, Error, Expression, Relation, Solver, Strength, Variable};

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
    let mut room = Room {
        engine: engine.clone(),
        grid,
        rulings: rulings.clone(),
        definitions: definitions(engine, rules),
    };
    match room.make(boxes.clone(), rules) {
        Ok(()) => (room.rulings, Some(room.engine)),
        Err(_) => (rulings, None),
    }
}

/// The required equalities that only give a ruled variable its value: `t == 0.4`, or `w == 0.3 * window`.
fn definitions(engine: &Engine, rules: &Rules) -> BTreeMap<Variable, ConstraintId> {
    let definition = |id| {
        let constraint = engine.constraint(id).ok()?;
        let variable = match *constraint.terms() {
            [(variable, _)] => variable,
            [(variable, own), (_, share)] | [(_, share), (variable, own)]
                if own.abs() == 1.0 && share.abs() < 1.0 =>
            {
                variable
            }
            _ => return None,
        };
        let defines = constraint.strength().is_required() && constraint.relation() == Relation::Equal;
        (defines && rules.contains_key(&variable)).then_some((variable, id))
    };
    engine.all_constraints().into_iter().filter_map(definition).collect()
}

struct Room {
    engine: Engine,
    grid: Step,
    rulings: Vec<Ruling>,
    definitions: BTreeMap<Variable, ConstraintId>,
}

impl Room {
    fn make(&mut self, mut boxes: Boxes, rules: &Rules) -> Result<(), Error> {
        boxes.rest(&mut self.engine)?;
        let wishes: Vec<_> = self.rulings.iter().map(|ruling| (ruling.variable, ruling.wish)).collect();
        wishes.iter().try_for_each(|&(variable, wish)| self.redefine(variable, wish))?;
        let are_all_fixed =
            self.engine.add_each(wishes.iter().map(|&(variable, wish)| pin(variable, wish))).is_ok();
        for (place, (variable, wish)) in wishes.into_iter().enumerate() {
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

    /// Shifts a variable's definition, if it has one and the other constraints allow, to give it a value.
    fn redefine(&mut self, variable: Variable, value: f64) -> Result<(), Error> {
        let Some(&id) = self.definitions.get(&variable) else { return Ok(()) };
        let terms: Expression = self.engine.constraint(id)?.terms().iter().copied().collect();
        let constant =
            terms.evaluate(|term| if term == variable { Ok(value) } else { self.engine.value(term) })?;
        match self.engine.set_constant(id, constant) {
            Err(Error::Unsatisfiable(_)) => Ok(()),
            outcome => outcome,
        }
    }

    /// Returns whether the required constraints let a variable have a value. An equality that is not on the grid anyway
    /// may give less than a step for that, but not for the sake of a bound.
    fn fix(&mut self, variable: Variable, value: f64) -> Result<bool, Error> {
        self.redefine(variable, value)?;
        loop {
            let conflict = match self.engine.add(pin(variable, value)) {
                Err(Error::Unsatisfiable(conflict)) => conflict,
                outcome => return outcome.map(|_| true),
            };
            let row =
                |&id: &ConstraintId| Ok((id, Row::new(&self.engine.constraint(id)?, Form::Sum, self.grid)));
            let mut rows = conflict.constraints.iter().map(row).collect::<Result<Vec<_>, Error>>()?;
            let may_give = conflict.gap < self.grid.size && rows.iter().all(|(_, row)| row.is_equality());
            rows.retain(|(_, row)| may_give && !(row.is_unit && is_whole(row.constant)));
            let Some(&(id, _)) = rows.iter().min_by_key(|(_, row)| row.terms.len()) else { return Ok(false) };
            self.engine.set_strength(id, Strength::new(999))?;
        }
    }
}

fn pin(variable: Variable, value: f64) -> Constraint {
    Constraint::new(variable, Relation::Equal, value)
}
