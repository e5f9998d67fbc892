//! The solver that a script left, and the drags on it.

use std::collections::HashMap;

use hierarchy::{
    BoxId, Constraint, ConstraintId, Error, Expression, Hierarchy, Misfit, Relation, Role, Solver, Strength,
    Variable,
};
use hierarchy_script::Player;
use wasm_bindgen::prelude::*;

use crate::report::{Explanation, Fault, Pose, Shape, Sum, Violation, from_js, to_js};

const STRONGEST: Strength = Strength::new(999);

/// Variables cross to JavaScript as their places in [`Session::names`].
#[wasm_bindgen]
pub struct Session {
    solver: Hierarchy,
    names: Vec<String>,
    variables: Vec<Variable>,
    /// The values that the script starts them at.
    starts: Vec<f64>,
    /// The line that made each constraint, stay and edit of the script.
    lines: HashMap<ConstraintId, usize>,
    box_lines: HashMap<BoxId, usize>,
    /// The script's own edits.
    edits: Vec<ConstraintId>,
    /// The edits that exist only while the pointer holds their sums.
    held: Vec<ConstraintId>,
}

impl Session {
    pub(crate) fn new(player: &Player<'_>, starts: &[f64]) -> Self {
        let (mut solver, citations) = (player.solver().clone(), player.citations());
        // A script's budget is for its own statements. The page limits a frame by the clock.
        solver.set_budget(None);
        let live =
            player.variables().zip(starts).filter(|&((_, variable), _)| solver.value(variable).is_ok());
        let (names, variables, starts) =
            live.map(|((name, variable), &start)| (name.to_owned(), variable, start)).collect();
        let all = solver.all_constraints();
        let box_lines = solver.all_boxes().into_iter().filter_map(|id| Some((id, citations.box_line(id)?)));
        Self {
            lines: all.iter().filter_map(|&id| Some((id, citations.line(id)?))).collect(),
            box_lines: box_lines.collect(),
            edits: all
                .into_iter()
                .filter(|&id| matches!(solver.role(id), Ok(Role::Edit(_) | Role::ExpressionEdit)))
                .collect(),
            solver,
            names,
            variables,
            starts,
            held: Vec::new(),
        }
    }

    /// Moves to a pose, by pinning every variable for a moment. What the script does not have is passed over.
    pub(crate) fn take(&mut self, pose: Pose) -> Result<(), Fault> {
        self.set_states(&pose.groups)?;
        let suggestions: HashMap<usize, f64> = pose.suggestions.into_iter().collect();
        for id in &self.edits {
            if let Some(&value) = self.lines.get(id).and_then(|line| suggestions.get(line)) {
                let terms: Expression = self.solver.constraint(*id)?.terms().iter().copied().collect();
                self.solver.suggest_expression(terms, value)?;
            }
        }
        let values: HashMap<String, f64> = pose.values.into_iter().collect();
        let pin = |((name, &variable), start)| {
            let value = *values.get(name).unwrap_or(start);
            Constraint::from_terms([(variable, 1.0)], Relation::Equal, value).with(STRONGEST)
        };
        let pins: Vec<_> = self.names.iter().zip(&self.variables).zip(&self.starts).map(pin).collect();
        let pins = self.solver.add_all(&pins)?;
        self.solver.solve()?;
        Ok(pins.into_iter().try_for_each(|id| self.solver.remove(id))?)
    }

    /// Has an edit prefer that a sum be `target`. It is the script's own, if that has one. Returns the edit.
    fn aim(&mut self, sum: &Sum, target: f64) -> Result<Option<ConstraintId>, Error> {
        let terms = sum.terms.iter().filter_map(|term| Some((*self.variables.get(term.0)?, term.1)));
        let (mut expression, mut target) = (terms.collect::<Expression>(), target - sum.constant);
        if let &[(variable, coefficient)] = expression.terms()
            && coefficient != 0.0
        {
            (expression, target) = (variable.into(), target / coefficient);
        }
        let id = match self.solver.edit_of_expression(&expression) {
            Ok(id) => id,
            Err(_) => match self.solver.edit_expression(&expression, Strength::STRONG) {
                Err(Error::ConstantExpression) => return Ok(None),
                outcome => outcome.inspect(|&id| self.held.push(id))?,
            },
        };
        self.solver.suggest_expression(expression, target)?;
        Ok(Some(id))
    }

    fn states(&self) -> Vec<(String, bool)> {
        let state = |name: &str| (name.to_owned(), self.solver.is_on(name) == Ok(true));
        self.solver.all_groups().into_iter().map(state).collect()
    }

    /// Returns whether that changes anything.
    fn set_states(&mut self, states: &[(String, bool)]) -> Result<bool, Error> {
        let known = states.iter().filter(|state| self.solver.is_on(&state.0).is_ok());
        let (before, states) = (self.states(), known.map(|state| (state.0.as_str(), state.1)));
        self.solver.switch(&states.collect::<Vec<_>>())?;
        Ok(before != self.states())
    }

    fn places(&self) -> HashMap<Variable, usize> {
        self.variables.iter().copied().zip(0..).collect()
    }

    /// The line of a constraint, those of the two boxes that it keeps apart, or `None` for the pointer.
    fn lines_of(&self, id: ConstraintId) -> Vec<Option<usize>> {
        match self.solver.role(id) {
            Ok(Role::Separation(first, second) | Role::Enclosure(first, second)) => {
                self.lines_of_boxes([first, second])
            }
            _ => vec![self.lines.get(&id).copied()],
        }
    }

    fn lines_of_boxes(&self, boxes: [BoxId; 2]) -> Vec<Option<usize>> {
        boxes.iter().map(|id| self.box_lines.get(id).copied()).collect()
    }

    fn violation(&self, &(id, error): &(ConstraintId, f64)) -> Violation {
        let obstacles = self.solver.obstacles(id).unwrap_or_default();
        let obstacles = obstacles.into_iter().flat_map(|obstacle| self.lines_of(obstacle)).collect();
        Violation { line: self.lines_of(id).pop().flatten(), error, obstacles }
    }
}

#[wasm_bindgen]
impl Session {
    /// The names of the variables.
    pub fn names(&self) -> Vec<String> {
        self.names.clone()
    }

    /// The last answer, rounded if there is a grid.
    pub fn values(&self) -> Result<Vec<f64>, Fault> {
        self.variables.iter().map(|&variable| Ok(self.solver.rounded(variable)?)).collect()
    }

    /// Rounds this answer and later ones to a grid.
    pub fn set_grid(&mut self, step: Option<f64>) -> Result<(), Fault> {
        Ok(self.solver.set_grid(step)?)
    }

    /// The boxes, as shapes.
    pub fn boxes(&self) -> JsValue {
        let places = self.places();
        let sum = |expression: &Expression| {
            let terms = expression.terms().iter().filter_map(|term| Some((*places.get(&term.0)?, term.1)));
            Sum { terms: terms.collect(), constant: expression.constant() }
        };
        let shapes = self.solver.all_boxes().into_iter().filter_map(|id| {
            let sums = self.solver.box_expressions(id).ok()?.iter().map(sum).collect();
            Some(Shape { kind: "box", label: self.solver.box_name(id).unwrap_or_default(), sums })
        });
        to_js(&shapes.collect::<Vec<_>>())
    }

    /// The values that constraints on one variable name for it, such as its bounds.
    pub fn landmarks(&self) -> JsValue {
        let places = self.places();
        let landmarks = self.solver.all_constraints().into_iter().filter_map(|id| {
            let constraint = self.solver.constraint(id).ok()?;
            let &[(variable, coefficient)] = constraint.terms() else { return None };
            Some((*places.get(&variable)?, constraint.constant() / coefficient))
        });
        to_js(&landmarks.collect::<Vec<_>>())
    }

    /// Pulls these sums towards their targets, lets go of all others, and solves.
    ///
    /// A sum that the script edits keeps that edit, and so stays where it is dropped.
    pub fn pull(&mut self, targets: JsValue) -> Result<(), Fault> {
        let targets: Vec<(Sum, f64)> = from_js(targets)?;
        let pulled: Vec<_> = targets.iter().map(|(sum, to)| self.aim(sum, *to)).collect::<Result<_, _>>()?;
        for id in self.held.extract_if(.., |id| !pulled.contains(&Some(*id))) {
            self.solver.remove(id)?;
        }
        self.solver.solve()?;
        Ok(())
    }

    /// Each group of constraints, and whether it is on.
    pub fn groups(&self) -> JsValue {
        to_js(&self.states())
    }

    /// Switches groups, and solves if that changes any.
    pub fn switch(&mut self, states: JsValue) -> Result<(), Fault> {
        if self.set_states(&from_js::<Vec<_>>(states)?)? {
            self.solver.solve()?;
        }
        Ok(())
    }

    /// The exact answer, for [`Source::resume`](crate::Source::resume).
    pub fn pose(&self) -> JsValue {
        let moved = |((name, &variable), &start): ((&String, _), _)| {
            self.solver
                .value(variable)
                .ok()
                .filter(|&value| value != start)
                .map(|value| (name.clone(), value))
        };
        let suggestion = |id| Some((*self.lines.get(id)?, self.solver.constraint(*id).ok()?.constant()));
        to_js(&Pose {
            comparator: self.solver.comparator().to_string(),
            values: self.names.iter().zip(&self.variables).zip(&self.starts).filter_map(moved).collect(),
            suggestions: self.edits.iter().filter_map(suggestion).collect(),
            groups: self.states(),
        })
    }

    /// The number of violated preferences, and what holds back the strongest `most` of them and the pointer.
    pub fn explain(&self, most: usize) -> JsValue {
        let is_held = |violation: &(ConstraintId, f64)| self.held.contains(&violation.0);
        let (drags, violations): (Vec<_>, Vec<_>) = self.solver.violations().into_iter().partition(is_held);
        let drag = drags.iter().map(|drag| self.violation(drag)).reduce(|mut all, next| {
            all.error = all.error.hypot(next.error);
            all.obstacles.extend(next.obstacles);
            all
        });
        let misfits = self.solver.misfits().into_iter().flat_map(|misfit| match misfit {
            Misfit::Constraint(id, _) => self.lines_of(id),
            Misfit::Boxes(first, second, _) => self.lines_of_boxes([first, second]),
            _ => Vec::new(),
        });
        to_js(&Explanation {
            count: violations.len(),
            strongest: violations.iter().take(most).map(|violation| self.violation(violation)).collect(),
            drag,
            misfits: misfits.flatten().collect(),
        })
    }
}
