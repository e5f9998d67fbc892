//! Plays a script to its end, and then lets the pointer drag the variables of its last solver.

mod report;

use std::collections::HashMap;

use hierarchy::{Comparator, ConstraintId, Hierarchy, Solver, Strength, Variable};
use hierarchy_script::{Player, Script, Stop};
use wasm_bindgen::prelude::*;

use report::{Explanation, Fault, Violation, to_js};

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
    /// The variables that have an edit only while the pointer holds them.
    held: Vec<Variable>,
}

impl Session {
    fn new(player: &Player<'_>) -> Self {
        let (solver, citations) = (player.solver().clone(), player.citations());
        let live = player.variables().filter(|&(_, variable)| solver.value(variable).is_ok());
        let (names, variables) = live.map(|(name, variable)| (name.to_owned(), variable)).unzip();
        let lines = solver
            .all_constraints()
            .into_iter()
            .filter_map(|id| Some((id, report::cited(&citations.cite(id))?)));
        Self { lines: lines.collect(), solver, names, variables, held: Vec::new() }
    }
}

#[wasm_bindgen]
impl Session {
    /// The names of the variables.
    pub fn names(&self) -> Vec<String> {
        self.names.clone()
    }

    /// The last answer.
    pub fn values(&self) -> Result<Vec<f64>, Fault> {
        self.variables.iter().map(|&variable| Ok(self.solver.value(variable)?)).collect()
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
        let line = |id| self.lines.get(&id).copied();
        let strongest = violations.iter().take(most).map(|&(id, error)| {
            let obstacles = self.solver.obstacles(id).unwrap_or_default();
            Violation { line: line(id), error, obstacles: obstacles.into_iter().map(line).collect() }
        });
        to_js(&Explanation { count: violations.len(), strongest: strongest.collect() })
    }
}
