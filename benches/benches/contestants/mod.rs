//! Solvers behind one interface. A solver that fails panics.

mod incumbents;

use hierarchy::{Comparator, Constraint, ConstraintId, Hierarchy, Solver, Variable};
use hierarchy_benches::operations::Operation;

pub trait Contestant {
    /// Carries out anything but a reset.
    fn perform(&mut self, operation: &Operation);

    /// The last answer.
    #[allow(dead_code, reason = "not every benchmark reads answers")]
    fn values(&self) -> Vec<f64>;
}

/// A comparator of this library, or an incremental peer, by its name.
pub fn incremental(name: &str) -> Option<Box<dyn Contestant>> {
    let comparator = match name {
        "kasuari" => return Some(Box::<incumbents::Kasuari>::default()),
        "cassowary" => return Some(Box::<incumbents::Cassowary>::default()),
        "locally-error" => Comparator::LocallyError,
        "weighted-sum" => Comparator::WeightedSum,
        "least-squares" => Comparator::LeastSquares,
        _ => return None,
    };
    Some(Box::new(Ours {
        solver: Hierarchy::new(comparator),
        variables: Vec::new(),
        constraints: Vec::new(),
    }))
}

struct Ours {
    solver: Hierarchy,
    variables: Vec<Variable>,
    constraints: Vec<ConstraintId>,
}

impl Contestant for Ours {
    fn perform(&mut self, operation: &Operation) {
        let Self { solver, variables, constraints } = self;
        let outcome = match *operation {
            Operation::Variable(value) => solver.variable(value).map(|variable| variables.push(variable)),
            Operation::Add(ref rule) => {
                let terms = rule.terms.iter().map(|&(index, factor)| (variables[index], factor));
                let constraint =
                    Constraint::from_terms(terms, rule.relation, rule.constant).with(rule.strength);
                solver.add(constraint).map(|id| constraints.push(id))
            }
            Operation::Remove(index) => solver.remove(constraints[index]),
            Operation::Stay(index, strength) => solver.stay(variables[index], strength).map(drop),
            Operation::Edit(index, strength) => solver.edit(variables[index], strength).map(drop),
            Operation::Unedit(index) => solver.unedit(variables[index]),
            Operation::Suggest(index, value) => solver.suggest(variables[index], value),
            Operation::Solve => solver.solve().map(|changes| _ = std::hint::black_box(changes)),
            Operation::Reset => Ok(()),
        };
        outcome.unwrap();
    }

    fn values(&self) -> Vec<f64> {
        self.variables.iter().map(|&variable| self.solver.value(variable).unwrap()).collect()
    }
}
