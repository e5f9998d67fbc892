//! Variables that are rounded by a rule of their own, and for which the others make room.
//!
//! That takes the whole hierarchy, so it is solved again, on a copy in which those variables are fixed.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::row::{Rank, Row};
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

/// By the index of the variable.
pub(super) type Rulings = BTreeMap<usize, Ruling>;

/// The rulings on the last answer; and the copy that has made room for them, unless it was not needed or failed.
pub(super) fn apply(engine: &Engine, boxes: &Boxes, rules: &Rules, grid: Step) -> (Rulings, Option<Engine>) {
    let ruling = |(&variable, &(rounding, step)): (&Variable, &(Rounding, Option<f64>))| {
        let (value, step) = (engine.value(variable).ok()?, step.map_or(grid, Step::new));
        let (wish, is_there) = (rounding.apply(value, step), is_whole(step.count(value)));
        Some((variable.index(), Ruling { variable, wish, fixed: is_there.then_some(wish) }))
    };
    let rulings: Rulings = rules.iter().filter_map(ruling).collect();
    if rulings.values().all(|ruling| ruling.fixed.is_some()) {
        return (rulings, None);
    }
    let definitions =
        engine.all_constraints().into_iter().filter_map(|id| Some((defined_by(engine, id)?, id)));
    let mut room = Room { engine: engine.clone(), grid, definitions: definitions.collect() };
    room.make(rulings.clone(), boxes.clone(), rules).map_or((rulings, None), |made| (made, Some(room.engine)))
}

/// The variable to which a required equality only gives its value, as in `t == 0.4` or `w == 0.3 * window`.
fn defined_by(engine: &Engine, id: ConstraintId) -> Option<Variable> {
    let constraint = engine.constraint(id).ok()?;
    let defines = constraint.strength().is_required() && constraint.relation() == Relation::Equal;
    match *constraint.terms() {
        [(variable, _)] => defines.then_some(variable),
        [own, share] | [share, own] if own.1.abs() == 1.0 && share.1.abs() < 1.0 => defines.then_some(own.0),
        _ => None,
    }
}

struct Room {
    engine: Engine,
    grid: Step,
    definitions: BTreeMap<Variable, ConstraintId>,
}

impl Room {
    fn make(&mut self, mut rulings: Rulings, mut boxes: Boxes, rules: &Rules) -> Result<Rulings, Error> {
        boxes.rest(&mut self.engine)?;
        rulings.values().try_for_each(|ruling| self.redefine(ruling.variable, ruling.wish))?;
        let pins = rulings.values().map(|it| Constraint::new(it.variable, Relation::Equal, it.wish));
        let are_all_fixed = self.engine.add_each(pins).is_ok();
        for Ruling { variable, wish, fixed } in rulings.values_mut() {
            *fixed = (are_all_fixed || self.fix(*variable, *wish)?).then_some(*wish);
        }
        boxes.solve(&mut self.engine)?;
        // A variable that cannot go its way at least keeps its step, from where the others have now taken it.
        for Ruling { variable, fixed, .. } in rulings.values_mut().filter(|ruling| ruling.fixed.is_none()) {
            let (value, (own, step)) = (self.engine.value(*variable)?, rules[variable]);
            let step = step.map_or(self.grid, Step::new);
            let options = [own, Rounding::Down, Rounding::Up].map(|rounding| rounding.apply(value, step));
            *fixed = options.into_iter().find(|&option| self.fix(*variable, option) == Ok(true));
        }
        boxes.solve(&mut self.engine).map(|()| rulings)
    }

    /// Shifts a variable's definition, if it has one and the other constraints allow, to give it a value.
    fn redefine(&mut self, variable: Variable, value: f64) -> Result<(), Error> {
        let Some(&id) = self.definitions.get(&variable) else { return Ok(()) };
        let terms: Expression = self.engine.constraint(id)?.terms().iter().copied().collect();
        let sum = terms.evaluate(|it| if it == variable { Ok(value) } else { self.engine.value(it) })?;
        _ = self.engine.set_constant(id, sum);
        Ok(())
    }

    /// Returns whether the required constraints let a variable have a value. An equality that is not on the grid anyway
    /// may give less than a step for that, but not for the sake of a bound.
    fn fix(&mut self, variable: Variable, value: f64) -> Result<bool, Error> {
        self.redefine(variable, value)?;
        loop {
            let conflict = match self.engine.add(Constraint::new(variable, Relation::Equal, value)) {
                Err(Error::Unsatisfiable(conflict)) => conflict,
                outcome => return outcome.map(|_| true),
            };
            let row = |&id| Some((id, Row::new(&self.engine.constraint(id).ok()?, Rank::Sum, self.grid)));
            let mut rows: Vec<_> = conflict.constraints.iter().filter_map(row).collect();
            let may_give = conflict.gap < self.grid.size && rows.iter().all(|(_, row)| row.is_equality());
            rows.retain(|(_, row)| may_give && !(row.is_unit && is_whole(row.constant)));
            let Some(&(id, _)) = rows.iter().min_by_key(|(_, row)| row.terms.len()) else { return Ok(false) };
            self.engine.set_strength(id, Strength::new(999))?;
        }
    }
}
