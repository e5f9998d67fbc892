//! Least squares by Clarabel, a general interior-point solver. It starts afresh in each solve.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, ZeroConeT};
use hierarchy::Relation;
use hierarchy_benches::operations::{Operation, Rule, folded};

use crate::contestants::Contestant;
use crate::problem::Problem;

#[derive(Default)]
pub struct Clarabel(Problem);

impl Clarabel {
    /// Minimises the weighted squares of one more variable for each preference, which makes up its error.
    fn solve(&mut self) {
        let (mut rules, variables): (Vec<&Rule>, _) = (self.0.rules().collect(), self.0.values.len());
        rules.sort_by_key(|rule| rule.relation != Relation::Equal);
        let (mut entries, mut bounds, mut weights) = (Vec::new(), Vec::new(), Vec::new());
        for (row, rule) in rules.iter().enumerate() {
            let sign = if rule.relation == Relation::AtLeast { -1.0 } else { 1.0 };
            entries.extend(rule.terms.iter().map(|&(column, factor)| (row, column, sign * factor)));
            bounds.push(sign * rule.constant);
            if let Some(weight) = folded(rule.strength) {
                let error = variables + weights.len();
                entries.push((row, error, -1.0));
                weights.push((error, error, weight));
            }
        }
        let width = variables + weights.len();
        let equalities = rules.partition_point(|rule| rule.relation == Relation::Equal);
        let cones = [ZeroConeT(equalities), NonnegativeConeT(rules.len() - equalities)];
        let (hessian, rows) = (matrix(width, width, &weights), matrix(rules.len(), width, &entries));
        let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
        let mut solver =
            DefaultSolver::new(&hessian, &vec![0.0; width], &rows, &bounds, &cones, settings).unwrap();
        solver.solve();
        self.0.answer(&solver.solution.x[..variables]);
    }
}

fn matrix(height: usize, width: usize, entries: &[(usize, usize, f64)]) -> CscMatrix {
    let (rows, columns, values) = entries.iter().copied().collect();
    CscMatrix::new_from_triplets(height, width, rows, columns, values)
}

impl Contestant for Clarabel {
    fn perform(&mut self, operation: &Operation) {
        match operation {
            Operation::Solve => self.solve(),
            _ => self.0.apply(operation),
        }
    }

    fn values(&self) -> Vec<f64> {
        self.0.values.clone()
    }
}
