//! As much of kasuari as ratatui uses, which solves with the library that is chosen, and notes the answer's cost.

use std::cell::Cell;
use std::collections::HashMap;

use stand_in::RelationalOperator::{Equal, GreaterOrEqual, LessOrEqual};
pub use stand_in::{AddConstraintError, Constraint, Expression, Strength, Variable, WeightedRelation};

#[derive(Clone, Copy)]
pub enum Library {
    Kasuari,
    StandIn,
}

/// How good an answer is, worked out from its values alone.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    /// The sum of strength × error.
    pub preferences: f64,
    /// The largest error of a required constraint.
    pub required: f64,
}

thread_local! {
    pub static CHOSEN: Cell<Library> = const { Cell::new(Library::StandIn) };
    pub static LAST_COST: Cell<Cost> = Cell::default();
}

#[derive(Default)]
pub struct Solver {
    constraints: Vec<Constraint>,
    values: Vec<(Variable, f64)>,
}

impl Solver {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add_constraint(&mut self, constraint: Constraint) -> Result<(), AddConstraintError> {
        self.constraints.push(constraint);
        Ok(())
    }

    pub fn fetch_changes(&mut self) -> &[(Variable, f64)] {
        self.values = match CHOSEN.get() {
            Library::Kasuari => solve_with_kasuari(&self.constraints),
            Library::StandIn => {
                let mut solver = stand_in::Solver::new();
                solver.add_constraints(self.constraints.iter().cloned()).expect("a layout is satisfiable");
                solver.fetch_changes().to_vec()
            }
        };
        LAST_COST.set(cost(&self.constraints, &self.values.iter().copied().collect()));
        &self.values
    }
}

fn solve_with_kasuari(constraints: &[Constraint]) -> Vec<(Variable, f64)> {
    let (mut solver, mut twins) = (peer::Solver::new(), HashMap::<Variable, peer::Variable>::new());
    for constraint in constraints {
        let Expression { terms, constant } = constraint.expr();
        let terms = terms
            .iter()
            .map(|term| peer::Term::new(*twins.entry(term.variable).or_default(), term.coefficient));
        let operator = match constraint.op() {
            LessOrEqual => peer::RelationalOperator::LessOrEqual,
            Equal => peer::RelationalOperator::Equal,
            GreaterOrEqual => peer::RelationalOperator::GreaterOrEqual,
        };
        let strength = peer::Strength::new(constraint.strength().value());
        let twin =
            peer::Constraint::new(peer::Expression::new(terms.collect(), *constant), operator, strength);
        solver.add_constraint(twin).expect("a layout is satisfiable");
    }
    twins.into_iter().map(|(variable, twin)| (variable, solver.get_value(twin))).collect()
}

fn cost(constraints: &[Constraint], values: &HashMap<Variable, f64>) -> Cost {
    let mut cost = Cost::default();
    for constraint in constraints {
        let Expression { terms, constant } = constraint.expr();
        let parts = terms.iter().map(|term| term.coefficient * values.get(&term.variable).unwrap_or(&0.0));
        let difference = constant + parts.sum::<f64>();
        let error = match constraint.op() {
            LessOrEqual => difference.max(0.0),
            Equal => difference.abs(),
            GreaterOrEqual => (-difference).max(0.0),
        };
        if constraint.strength() == Strength::REQUIRED {
            cost.required = cost.required.max(error);
        } else {
            cost.preferences += constraint.strength().value() * error;
        }
    }
    cost
}
