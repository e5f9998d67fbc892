//! The solver's calls, in numbers.

mod boxes;
mod grid;
mod groups;
mod layout;
#[cfg(feature = "scripts")]
mod scripts;

use hierarchy::{
    BoxId, Comparator, Constraint, ConstraintId, Expression, Hierarchy, Relation, Role, Solver, Strength,
    Variable,
};
use hierarchy_layout::{Layout, Rect, weaken};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::Failure;
use crate::handles::{Handles, indices};

type Outcome<T = ()> = Result<T, Failure>;

/// Relations cross as their places here.
const RELATIONS: [Relation; 3] = [Relation::AtMost, Relation::Equal, Relation::AtLeast];

/// The level that stands for "required".
const REQUIRED: u16 = 0;

fn strength(level: u16, weight: f64) -> Strength {
    if level == REQUIRED { Strength::REQUIRED } else { Strength::new(level).weight(weight) }
}

fn comparator_at(place: usize) -> Comparator {
    Comparator::ALL.get(place).copied().unwrap_or_default()
}

/// A solver. Most methods are those of [`Solver`] with the same names.
#[wasm_bindgen]
#[derive(Clone)]
pub struct Engine {
    solver: Hierarchy,
    variables: Handles<Variable>,
    constraints: Handles<ConstraintId>,
    boxes: Handles<BoxId>,
    rects: Handles<Rect>,
    layouts: Handles<Layout>,
    /// The terms of the next constraint or expression.
    terms: Vec<(Variable, f64)>,
    /// The constraints of the next batch.
    batch: Vec<Constraint>,
    /// The sides of the next box.
    sides: Vec<Expression>,
    /// The groups and states of the next switch.
    states: Vec<(String, bool)>,
    /// Numbers that JavaScript reads straight from the module's memory.
    reply: Vec<f64>,
}

impl From<Hierarchy> for Engine {
    fn from(solver: Hierarchy) -> Self {
        Self {
            variables: Handles::new(solver.all_variables()),
            constraints: Handles::new(solver.all_constraints()),
            boxes: Handles::new(solver.all_boxes()),
            rects: Handles::new(Vec::new()),
            layouts: Handles::new(Vec::new()),
            solver,
            states: Vec::new(),
            terms: Vec::new(),
            batch: Vec::new(),
            sides: Vec::new(),
            reply: Vec::new(),
        }
    }
}

impl Engine {
    fn take_expression(&mut self, constant: f64) -> Expression {
        let terms: Expression = self.terms.iter().copied().collect();
        self.terms.clear();
        terms + constant
    }

    fn take_constraint(&mut self, relation: usize, constant: f64, level: u16, weight: f64) -> Constraint {
        let relation = RELATIONS[relation % RELATIONS.len()];
        let constraint = Constraint::from_terms(self.terms.iter().copied(), relation, constant);
        self.terms.clear();
        constraint.with(strength(level, weight))
    }
}

/// These numbers, and then each term's variable and coefficient.
fn with_terms(numbers: &[f64], terms: &[(Variable, f64)]) -> Vec<f64> {
    let mut all = numbers.to_vec();
    for &(variable, coefficient) in terms {
        all.extend([variable.index() as f64, coefficient]);
    }
    all
}

/// The relation, constant, level and weight, and then the terms.
fn numbers_of(constraint: &Constraint) -> Vec<f64> {
    let relation = RELATIONS.iter().position(|&known| known == constraint.relation()).unwrap_or_default();
    let (level, weight) =
        (constraint.strength().get_level().unwrap_or(REQUIRED), constraint.strength().get_weight());
    with_terms(&[relation as f64, constraint.constant(), level.into(), weight], constraint.terms())
}

/// Writes a count and then that many pairs into `reply`, and returns its address.
fn send(reply: &mut Vec<f64>, pairs: impl ExactSizeIterator<Item = (usize, f64)>) -> *const f64 {
    reply.resize(1 + 2 * pairs.len(), 0.0);
    reply[0] = pairs.len() as f64;
    for (slot, (index, value)) in reply[1..].as_chunks_mut().0.iter_mut().zip(pairs) {
        *slot = [index as f64, value];
    }
    reply.as_ptr()
}

#[wasm_bindgen]
#[allow(missing_docs, reason = "the `Solver` trait documents its calls")]
impl Engine {
    /// An empty solver for the comparator at this place of [`Comparator::ALL`].
    #[wasm_bindgen(constructor)]
    pub fn new(comparator: usize) -> Self {
        Hierarchy::new(comparator_at(comparator)).into()
    }

    pub fn restore(saved: JsValue) -> Outcome<Self> {
        let solver = serde_wasm_bindgen::from_value::<Hierarchy>(saved);
        solver.map(Self::from).map_err(|cause| Failure::new("bad-save", cause.to_string()))
    }

    pub fn save(&self) -> Result<JsValue, JsValue> {
        Ok(self.solver.serialize(&serde_wasm_bindgen::Serializer::json_compatible())?)
    }

    pub fn copy(&self) -> Self {
        self.clone()
    }

    pub fn comparator(&self) -> usize {
        Comparator::ALL.iter().position(|&known| known == self.solver.comparator()).unwrap_or_default()
    }

    pub fn variable(&mut self, value: f64) -> Outcome<usize> {
        Ok(self.variables.keep(self.solver.variable(value)?))
    }

    pub fn release(&mut self, variable: usize) -> Outcome {
        Ok(self.solver.release(self.variables.get(variable)?)?)
    }

    /// Gives the next constraint or expression a term.
    pub fn term(&mut self, variable: usize, coefficient: f64) -> Outcome {
        self.terms.push((self.variables.get(variable)?, coefficient));
        Ok(())
    }

    /// Forgets the parts of a call that was given up.
    pub fn discard(&mut self) {
        self.terms.clear();
        self.batch.clear();
        self.sides.clear();
        self.states.clear();
    }

    pub fn add(&mut self, relation: usize, constant: f64, level: u16, weight: f64) -> Outcome<usize> {
        let constraint = self.take_constraint(relation, constant, level, weight);
        Ok(self.constraints.keep(self.solver.add(constraint)?))
    }

    /// Gives the next batch a constraint.
    pub fn queue(&mut self, relation: usize, constant: f64, level: u16, weight: f64) {
        let constraint = self.take_constraint(relation, constant, level, weight);
        self.batch.push(constraint);
    }

    /// Adds the batch, with none of it stronger than this.
    pub fn add_all(&mut self, level: u16, weight: f64, group: Option<String>) -> Outcome<Vec<usize>> {
        let batch = weaken(std::mem::take(&mut self.batch), strength(level, weight));
        let ids = match group {
            Some(group) => self.solver.add_group(&group, &batch),
            None => self.solver.add_all(&batch),
        }?;
        Ok(ids.into_iter().map(|id| self.constraints.keep(id)).collect())
    }

    pub fn replace(&mut self, id: usize, relation: usize, constant: f64, level: u16, weight: f64) -> Outcome {
        let constraint = self.take_constraint(relation, constant, level, weight);
        Ok(self.solver.replace(self.constraints.get(id)?, constraint)?)
    }

    pub fn restate(&mut self, id: usize, relation: usize, constant: f64, level: u16, weight: f64) -> Outcome {
        let constraint = self.take_constraint(relation, constant, level, weight);
        Ok(self.solver.restate(self.constraints.get(id)?, constraint)?)
    }

    pub fn remove(&mut self, id: usize) -> Outcome {
        Ok(self.solver.remove(self.constraints.get(id)?)?)
    }

    pub fn suggest(&mut self, variable: usize, value: f64) -> Outcome {
        Ok(self.solver.suggest(self.variables.get(variable)?, value)?)
    }

    /// Gives the terms a stay or an edit.
    pub fn follow(&mut self, is_edit: bool, level: u16, weight: f64) -> Outcome<usize> {
        let start = if is_edit { Hierarchy::edit_expression } else { Hierarchy::stay_expression };
        let terms = self.take_expression(0.0);
        Ok(self.constraints.keep(start(&mut self.solver, terms, strength(level, weight))?))
    }

    /// The stay or the edit of the terms.
    pub fn follower(&mut self, is_edit: bool) -> Option<usize> {
        let find = if is_edit { Hierarchy::edit_of_expression } else { Hierarchy::stay_of_expression };
        let terms = self.take_expression(0.0);
        Some(find(&self.solver, terms).ok()?.index())
    }

    pub fn suggest_expression(&mut self, constant: f64, value: f64) -> Outcome {
        let expression = self.take_expression(constant);
        Ok(self.solver.suggest_expression(expression, value)?)
    }

    /// Replies with the variables that changed, and their values.
    pub fn solve(&mut self) -> Outcome<*const f64> {
        Ok(send(&mut self.reply, self.solver.solve()?.map(|(variable, value)| (variable.index(), value))))
    }

    pub fn set_constant(&mut self, id: usize, constant: f64) -> Outcome {
        Ok(self.solver.set_constant(self.constraints.get(id)?, constant)?)
    }

    pub fn set_strength(&mut self, id: usize, level: u16, weight: f64) -> Outcome {
        Ok(self.solver.set_strength(self.constraints.get(id)?, strength(level, weight))?)
    }

    pub fn all_variables(&self) -> Vec<usize> {
        indices(&self.solver.all_variables())
    }

    pub fn all_constraints(&self) -> Vec<usize> {
        indices(&self.solver.all_constraints())
    }

    pub fn value(&self, variable: usize) -> Outcome<f64> {
        Ok(self.solver.value(self.variables.get(variable)?)?)
    }

    pub fn constraint(&self, id: usize) -> Outcome<Vec<f64>> {
        Ok(numbers_of(&self.solver.constraint(self.constraints.get(id)?)?))
    }

    /// 1 for a stay, 2 for an edit, and otherwise 0.
    pub fn role(&self, id: usize) -> Outcome<usize> {
        Ok(match self.solver.role(self.constraints.get(id)?)? {
            Role::Stay(_) | Role::ExpressionStay => 1,
            Role::Edit(_) | Role::ExpressionEdit => 2,
            _ => 0,
        })
    }

    pub fn error(&self, id: usize) -> Outcome<f64> {
        Ok(self.solver.error(self.constraints.get(id)?)?)
    }

    /// Replies with the violated preferences, and their errors.
    pub fn violations(&mut self) -> *const f64 {
        let violations = self.solver.violations().into_iter();
        send(&mut self.reply, violations.map(|(id, error)| (self.constraints.keep(id), error)))
    }

    /// The obstacles, or only those that cancel. They may include separations, which the solver made itself.
    pub fn obstacles(&mut self, id: usize, only_cancelling: bool) -> Outcome<Vec<usize>> {
        let id = self.constraints.get(id)?;
        let ids =
            if only_cancelling { self.solver.cancelling_obstacles(id) } else { self.solver.obstacles(id) }?;
        Ok(ids.into_iter().map(|id| self.constraints.keep(id)).collect())
    }

    /// The two boxes of a separation or an enclosure; otherwise none.
    pub fn separated(&self, id: usize) -> Outcome<Vec<usize>> {
        Ok(match self.solver.role(self.constraints.get(id)?)? {
            Role::Separation(first, second) | Role::Enclosure(first, second) => indices(&[first, second]),
            _ => Vec::new(),
        })
    }

    pub fn undetermined(&self) -> Outcome<Vec<usize>> {
        Ok(indices(&self.solver.undetermined()?))
    }

    pub fn name_variable(&mut self, variable: usize, name: &str) -> Outcome {
        Ok(self.solver.name_variable(self.variables.get(variable)?, name)?)
    }

    pub fn name_constraint(&mut self, id: usize, name: &str) -> Outcome {
        Ok(self.solver.name_constraint(self.constraints.get(id)?, name)?)
    }

    pub fn variable_name(&self, variable: usize) -> Option<String> {
        self.solver.variable_name(self.variables.get(variable).ok()?).map(String::from)
    }

    pub fn constraint_name(&self, id: usize) -> Option<String> {
        self.solver.constraint_name(self.constraints.get(id).ok()?).map(String::from)
    }

    pub fn describe(&self, id: usize) -> Outcome<String> {
        Ok(self.solver.describe(self.constraints.get(id)?)?)
    }

    pub fn set_budget(&mut self, iterations: Option<f64>) {
        self.solver.set_budget(iterations.map(|count| count as u64));
    }

    pub fn budget(&self) -> Option<f64> {
        self.solver.budget().map(|count| count as f64)
    }

    pub fn set_tolerance(&mut self, tolerance: f64) -> Outcome {
        Ok(self.solver.set_tolerance(tolerance)?)
    }

    pub fn tolerance(&self) -> f64 {
        self.solver.tolerance()
    }

    pub fn iterations(&self) -> f64 {
        self.solver.statistics().iterations as f64
    }

    pub fn pivots(&self) -> f64 {
        self.solver.statistics().pivots as f64
    }
}
