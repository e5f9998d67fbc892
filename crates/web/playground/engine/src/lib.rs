//! Plays a script to its end, and then lets the pointer drag the variables of its last solver.

mod report;

use std::collections::HashMap;

use hierarchy::{
    BoxId, Comparator, ConstraintId, Expression, Hierarchy, Misfit, Role, Solver, Strength, Variable,
};
use hierarchy_script::{Player, Script, Stop};
use wasm_bindgen::prelude::*;

use report::{Explanation, Fault, Shape, Sum, Violation, to_js};

/// A script that has been read.
#[wasm_bindgen]
pub struct Source(Script);

#[wasm_bindgen]
impl Source {
    /// Reads text, or throws a fault.
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str) -> Result<Self, Fault> {
        Ok(Self(Script::parse(text)?))
    }

    /// What can be read, but is likely not what was meant.
    pub fn warnings(&self) -> JsValue {
        to_js(&self.0.warnings().iter().cloned().map(Fault::from).collect::<Vec<_>>())
    }

    /// Plays it under the comparator with this name, or throws a fault.
    pub fn play(&self, comparator: &str) -> Result<Session, Fault> {
        let comparator = Comparator::ALL.iter().find(|known| known.to_string() == comparator);
        let mut player = Player::new(&self.0, comparator.copied().unwrap_or_default());
        let mut solved_line = 0;
        while let Some(stop) = player.advance()? {
            if stop == Stop::Solve {
                player.solve()?;
                solved_line = player.line();
            }
        }
        // A line that is typed below the last `solve` should show in the picture too.
        if solved_line != player.line() {
            player.solve()?;
        }
        Ok(Session::new(&player))
    }
}

/// The solver that a script left. Variables cross to JavaScript as their places in [`Session::names`].
#[wasm_bindgen]
pub struct Session {
    solver: Hierarchy,
    names: Vec<String>,
    variables: Vec<Variable>,
    /// The line that made each constraint, stay and edit of the script.
    lines: HashMap<ConstraintId, usize>,
    box_lines: HashMap<BoxId, usize>,
    /// The variables that have an edit only while the pointer holds them.
    held: Vec<Variable>,
}

impl Session {
    fn new(player: &Player<'_>) -> Self {
        let (mut solver, citations) = (player.solver().clone(), player.citations());
        // A script's budget is for its own statements. The page limits a frame by the clock.
        solver.set_budget(None);
        let live = player.variables().filter(|&(_, variable)| solver.value(variable).is_ok());
        let (names, variables) = live.map(|(name, variable)| (name.to_owned(), variable)).unzip();
        let lines = solver.all_constraints().into_iter().filter_map(|id| Some((id, citations.line(id)?)));
        let box_lines = solver.all_boxes().into_iter().filter_map(|id| Some((id, citations.box_line(id)?)));
        Self {
            lines: lines.collect(),
            box_lines: box_lines.collect(),
            solver,
            names,
            variables,
            held: Vec::new(),
        }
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
        let places: HashMap<Variable, usize> = self.variables.iter().copied().zip(0..).collect();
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

    /// Pulls these variables towards their targets, lets go of all others, and solves.
    ///
    /// A variable that the script edits keeps that edit, and so stays where it is dropped.
    pub fn pull(&mut self, places: &[usize], targets: &[f64]) -> Result<(), Fault> {
        let pulled: Vec<Variable> =
            places.iter().filter_map(|&place| self.variables.get(place)).copied().collect();
        for dropped in self.held.extract_if(.., |variable| !pulled.contains(variable)) {
            self.solver.unedit(dropped)?;
        }
        for (&variable, &target) in pulled.iter().zip(targets) {
            if self.solver.edit_of(variable).is_err() {
                self.solver.edit(variable, Strength::STRONG)?;
                self.held.push(variable);
            }
            self.solver.suggest(variable, target)?;
        }
        self.solver.solve()?;
        Ok(())
    }

    /// The number of violated preferences, and what holds back the strongest `most` of them.
    pub fn explain(&self, most: usize) -> JsValue {
        let violations = self.solver.violations();
        let strongest = violations.iter().take(most).map(|&(id, error)| {
            let obstacles = self.solver.obstacles(id).unwrap_or_default();
            let obstacles = obstacles.into_iter().flat_map(|obstacle| self.lines_of(obstacle)).collect();
            Violation { line: self.lines_of(id).pop().flatten(), error, obstacles }
        });
        let misfits = self.solver.misfits().into_iter().flat_map(|misfit| match misfit {
            Misfit::Constraint(id, _) => self.lines_of(id),
            Misfit::Boxes(first, second, _) => self.lines_of_boxes([first, second]),
            _ => Vec::new(),
        });
        let (strongest, misfits) = (strongest.collect(), misfits.flatten().collect());
        to_js(&Explanation { count: violations.len(), strongest, misfits })
    }
}
