//! The kasuari and cassowary crates, which have nearly the same interface.
//!
//! They have no stays. A stay is an edit that is suggested its own value whenever that changes, and an edit of
//! the same variable goes to a twin that is required to equal it.

use std::collections::HashMap;

use hierarchy::{Relation, Strength};
use hierarchy_benches::operations::{Operation, folded};

use super::Contestant;

macro_rules! incumbent {
    ($name:ident, $library:ident, $strength:expr) => {
        pub struct $name {
            solver: $library::Solver,
            variables: Vec<$library::Variable>,
            numbers: HashMap<$library::Variable, usize>,
            values: Vec<f64>,
            has_stay: Vec<bool>,
            twins: HashMap<usize, $library::Variable>,
            constraints: Vec<$library::Constraint>,
        }

        impl Default for $name {
            fn default() -> Self {
                Self {
                    solver: $library::Solver::new(),
                    variables: Vec::new(),
                    numbers: HashMap::new(),
                    values: Vec::new(),
                    has_stay: Vec::new(),
                    twins: HashMap::new(),
                    constraints: Vec::new(),
                }
            }
        }

        impl $name {
            fn add(
                &mut self,
                terms: Vec<$library::Term>,
                relation: Relation,
                constant: f64,
                strength: Strength,
            ) -> $library::Constraint {
                let operator = match relation {
                    Relation::AtMost => $library::RelationalOperator::LessOrEqual,
                    Relation::Equal => $library::RelationalOperator::Equal,
                    Relation::AtLeast => $library::RelationalOperator::GreaterOrEqual,
                };
                let strength = $strength(folded(strength).unwrap_or(REQUIRED));
                let constraint = $library::Constraint::new(
                    $library::Expression::new(terms, -constant),
                    operator,
                    strength,
                );
                self.solver.add_constraint(constraint.clone()).unwrap();
                constraint
            }

            fn edited(&self, index: usize) -> $library::Variable {
                if self.has_stay[index] { self.twins[&index] } else { self.variables[index] }
            }

            fn follow(&mut self, variable: $library::Variable, value: f64, strength: Strength) {
                self.solver.add_edit_variable(variable, $strength(folded(strength).unwrap())).unwrap();
                if value != 0.0 {
                    self.solver.suggest_value(variable, value).unwrap();
                }
            }

            fn solve(&mut self) {
                let mut stays = Vec::new();
                for &(variable, value) in self.solver.fetch_changes() {
                    if let Some(&index) = self.numbers.get(&variable) {
                        self.values[index] = value;
                        stays.extend(self.has_stay[index].then_some((variable, value)));
                    }
                }
                stays
                    .into_iter()
                    .for_each(|(variable, value)| self.solver.suggest_value(variable, value).unwrap());
            }
        }

        impl Contestant for $name {
            fn perform(&mut self, operation: &Operation) {
                match *operation {
                    Operation::Variable(value) => {
                        let variable = $library::Variable::new();
                        self.numbers.insert(variable, self.variables.len());
                        self.variables.push(variable);
                        self.values.push(value);
                        self.has_stay.push(false);
                    }
                    Operation::Add(ref rule) => {
                        let terms = rule
                            .terms
                            .iter()
                            .map(|&(index, factor)| self.variables[index] * factor)
                            .collect();
                        let constraint = self.add(terms, rule.relation, rule.constant, rule.strength);
                        self.constraints.push(constraint);
                    }
                    Operation::Remove(index) => {
                        self.solver.remove_constraint(&self.constraints[index]).unwrap()
                    }
                    Operation::Stay(index, strength) => {
                        self.has_stay[index] = true;
                        // Changes are reported from 0, not from the starting value.
                        let value = std::mem::take(&mut self.values[index]);
                        self.follow(self.variables[index], value, strength);
                    }
                    Operation::Edit(index, strength) => {
                        if self.has_stay[index] && !self.twins.contains_key(&index) {
                            let twin = *self.twins.entry(index).or_insert($library::Variable::new());
                            self.add(
                                vec![twin * 1.0, -self.variables[index]],
                                Relation::Equal,
                                0.0,
                                Strength::REQUIRED,
                            );
                        }
                        self.follow(self.edited(index), self.values[index], strength);
                    }
                    Operation::Unedit(index) => self.solver.remove_edit_variable(self.edited(index)).unwrap(),
                    Operation::Suggest(index, value) => {
                        self.solver.suggest_value(self.edited(index), value).unwrap()
                    }
                    Operation::Solve => self.solve(),
                    Operation::Reset => {}
                }
            }

            fn values(&self) -> Vec<f64> {
                self.values.clone()
            }
        }
    };
}

/// The strength that both take as required.
const REQUIRED: f64 = 1_001_001_000.0;

incumbent!(Kasuari, kasuari_peer, kasuari_peer::Strength::new);
incumbent!(Cassowary, cassowary, std::convert::identity);
