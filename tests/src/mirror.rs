//! A solver beside a plain record of what it was told, so that the oracle can judge its answers.

use std::collections::BTreeMap;

use hierarchy::{
    Comparator, Conflict, Constraint, ConstraintId, Hierarchy, Role, Solver, Strength, Variable,
};

use crate::assert_feasible;
use crate::oracle::{self, Exact, Optimum, Spec};

/// How far an error may be from the oracle's.
pub const TOLERANCE: f64 = 1e-7;

/// A constraint, stay or edit that the solver should have.
#[derive(Clone, Debug)]
pub struct Item {
    /// Its handle.
    pub id: ConstraintId,
    /// What it is.
    pub role: Role,
    /// What it says now.
    pub spec: Spec,
}

/// A solver, and what it should hold.
#[derive(Clone, Debug)]
pub struct Mirror {
    /// The solver under test.
    pub solver: Hierarchy,
    /// The handle of each numbered variable.
    pub variables: Vec<Variable>,
    /// The last answer.
    pub values: Vec<f64>,
    /// The oldest first.
    pub items: Vec<Item>,
    /// Whether the last answer is still a best one, so that solving must move nothing.
    pub is_settled: bool,
    /// How far the solver has every variable from where the record has it.
    pub offset: f64,
    /// How far an error may be from the oracle's.
    pub tolerance: f64,
}

/// The strength of a [`Spec`].
pub fn strength(preference: Option<(u16, f64)>) -> Strength {
    preference.map_or(Strength::REQUIRED, |(level, weight)| Strength::new(level).weight(weight))
}

impl Mirror {
    /// A solver with a variable for each of `values`.
    pub fn new(comparator: Comparator, values: &[f64]) -> Self {
        Self::moved(comparator, values, 0.0)
    }

    /// The same, with the solver's layout moved by `offset`. The oracle judges it as if it were not.
    pub fn moved(comparator: Comparator, values: &[f64], offset: f64) -> Self {
        let mut solver = Hierarchy::new(comparator);
        let variables = values.iter().map(|&value| solver.variable(value + offset).unwrap()).collect();
        let (values, items) = (values.to_vec(), Vec::new());
        Self { solver, variables, values, items, is_settled: true, offset, tolerance: TOLERANCE }
    }

    /// The constant that the solver has for `spec`.
    pub fn constant(&self, spec: &Spec) -> f64 {
        spec.constant + self.offset * spec.terms.iter().map(|term| term.1).sum::<f64>()
    }

    /// The constraint that `spec` stands for.
    pub fn constraint(&self, spec: &Spec) -> Constraint {
        let terms = spec.terms.iter().map(|&(index, factor)| (self.variables[index], factor));
        Constraint::from_terms(terms, spec.relation, self.constant(spec)).with(strength(spec.preference))
    }

    /// What the solver should hold, the oldest first.
    pub fn specs(&self) -> Vec<Spec> {
        self.items.iter().map(|item| item.spec.clone()).collect()
    }

    /// The oracle's answer.
    pub fn optimum(&self) -> Optimum {
        oracle::solve(self.values.len(), &self.specs(), self.solver.comparator())
            .expect("required constraints can hold")
    }

    fn spec_of(&self, id: ConstraintId) -> &Spec {
        &self.items.iter().find(|item| item.id == id).expect("a live constraint").spec
    }

    /// Solves, and checks the answer and the list of changes.
    pub fn solve(&mut self) {
        let changes = self.solver.solve().unwrap().collect();
        self.accept(changes);
    }

    /// Checks the answer of a solve that reported `changes`.
    pub fn accept(&mut self, mut changes: Vec<(Variable, f64)>) {
        let values: Vec<f64> = self
            .variables
            .iter()
            .map(|&variable| self.solver.value(variable).unwrap() - self.offset)
            .collect();
        let before = std::mem::replace(&mut self.values, values);
        let moved = (0..before.len()).filter(|&index| before[index] != self.values[index]);
        let mut expected: Vec<_> =
            moved.clone().map(|index| (self.variables[index], self.values[index] + self.offset)).collect();
        expected.sort_by_key(|change| change.0);
        changes.sort_by_key(|change| change.0);
        assert_eq!(changes, expected);
        for index in moved {
            let is_used = self.items.iter().any(|item| item.spec.terms.iter().any(|term| term.0 == index));
            assert!(is_used, "variable {index} is in no constraint, and moved");
            assert!(
                !self.is_settled
                    || (before[index] - self.values[index]).abs()
                        < 1e-9 + 4.0 * f64::EPSILON * self.offset.abs(),
                "{before:?} became {:?}",
                self.values
            );
        }
        assert_feasible(&self.solver);
        self.assert_optimal(&self.values);

        // Under least-squares, a stay that follows an answer makes a new problem.
        self.is_settled = true;
        for item in self.items.iter_mut().filter(|item| matches!(item.role, Role::Stay(_))) {
            let old = std::mem::replace(&mut item.spec.constant, self.values[item.spec.terms[0].0]);
            self.is_settled &=
                old == item.spec.constant || self.solver.comparator() != Comparator::LeastSquares;
        }
    }

    /// Asserts that `values` has the oracle's errors: each level's sum under weighted-sum, otherwise each one.
    pub fn assert_optimal(&self, values: &[f64]) {
        let comparator = self.solver.comparator();
        let mut excesses: BTreeMap<u16, Exact> = BTreeMap::new();
        for (Item { spec, .. }, best) in self.items.iter().zip(self.optimum().errors) {
            let Some((level, weight)) = spec.preference.filter(|&(_, weight)| weight > 0.0) else { continue };
            if comparator == Comparator::WeightedSum {
                // In exact arithmetic, or heavy weights would hide the errors of light ones.
                let excess = excesses.entry(level).or_insert(Exact::ZERO);
                *excess = &*excess + &(&Exact::near(weight) * &(&spec.exact_error(values) - &best));
            } else {
                let (error, best) = (spec.error(values), best.to_f64());
                assert!(
                    (error - best).abs() <= self.tolerance,
                    "{comparator}: {spec:?} is off by {error}, not {best}, at {values:?}"
                );
            }
        }
        for (level, excess) in excesses {
            assert!(
                excess.to_f64().abs() <= self.tolerance,
                "level {level} is {excess:?} from the least sum at {values:?}"
            );
        }
    }

    /// Asserts that a conflict that refused one of `batch` is infeasible, is minimal, and has the right gap.
    pub fn assert_minimal(&self, conflict: &Conflict, batch: &[Spec]) {
        let present = conflict.constraints.iter().map(|&id| self.spec_of(id));
        let mut set: Vec<Spec> =
            present.chain(conflict.earlier_in_batch.iter().map(|&place| &batch[place])).cloned().collect();
        set.push(batch[conflict.refused].clone());
        assert!(set.iter().all(|spec| spec.preference.is_none()), "{set:?}");
        assert!(!oracle::can_hold(self.values.len(), &set), "{set:?} is no conflict");
        for left_out in 0..set.len() {
            let rest = set[..left_out].iter().chain(&set[left_out + 1..]);
            assert!(oracle::can_hold(self.values.len(), rest), "{set:?} is not minimal");
        }
        set.last_mut().unwrap().preference = Some((1, 1.0));
        let gap =
            oracle::solve(self.values.len(), &set, Comparator::WeightedSum).unwrap().errors.pop().unwrap();
        assert!((conflict.gap - gap.to_f64()).abs() <= TOLERANCE, "the gap is {gap:?}, not {}", conflict.gap);
    }

    /// Asserts that the solver lists what it was told, and still has the last answer.
    pub fn assert_contents(&self) {
        assert_eq!(self.solver.all_constraints(), self.items.iter().map(|item| item.id).collect::<Vec<_>>());
        for Item { id, role, spec } in &self.items {
            let found = self.solver.constraint(*id).unwrap();
            assert_eq!(self.solver.role(*id), Ok(*role));
            assert_eq!((found.relation(), found.constant()), (spec.relation, spec.constant));
            assert_eq!(found.strength(), strength(spec.preference));
            let parts = spec.terms.iter().map(|&(index, factor)| (factor * self.values[index]).abs());
            let promised = 1.001e-9 * parts.sum::<f64>().max(spec.constant.abs()).max(1.0);
            assert!((self.solver.error(*id).unwrap() - spec.error(&self.values)).abs() <= promised);
        }
        for (&variable, &value) in self.variables.iter().zip(&self.values) {
            assert_eq!(self.solver.value(variable), Ok(value));
        }
    }

    /// Checks the undetermined variables, solves, and checks what holds each violated preference back.
    pub fn inspect(&mut self) {
        let mut expected: Vec<_> =
            self.optimum().undetermined().into_iter().map(|index| self.variables[index]).collect();
        expected.sort();
        assert_eq!(self.solver.undetermined().unwrap(), expected, "{}", self.solver.comparator());
        self.solve();
        let violations = self.solver.violations();
        for item in &self.items {
            let is_violated = item.spec.preference.is_some_and(|(_, weight)| weight > 0.0)
                && item.spec.error(&self.values) > TOLERANCE;
            assert_eq!(violations.iter().any(|violation| violation.0 == item.id), is_violated, "{item:?}");
        }
        for (id, error) in violations {
            let obstacles = self.solver.obstacles(id).unwrap();
            let level = |spec: &Spec| spec.preference.map_or(1000, |(level, _)| level);
            assert!(obstacles.iter().all(|&other| level(self.spec_of(other)) >= level(self.spec_of(id))));
            assert!(
                self.least_error(id, obstacles.iter().copied()) > error - TOLERANCE,
                "{obstacles:?} do not hold {id} back"
            );
            for &left_out in &obstacles {
                let rest = obstacles.iter().copied().filter(|&other| other != left_out);
                assert!(
                    self.least_error(id, rest) < error - TOLERANCE,
                    "{obstacles:?} is not minimal for {id}"
                );
            }
        }
    }

    /// The least error of `subject` while none of `others` gets worse.
    fn least_error(&self, subject: ConstraintId, others: impl Iterator<Item = ConstraintId>) -> f64 {
        let mut specs = vec![Spec { preference: Some((1, 1.0)), ..self.spec_of(subject).clone() }];
        for spec in others.map(|id| self.spec_of(id)) {
            // A little slack, as the values are not exact.
            specs.extend(spec.no_worse_than(spec.error(&self.values) + TOLERANCE / 1000.0));
        }
        oracle::solve(self.values.len(), &specs, Comparator::WeightedSum).unwrap().errors[0].to_f64()
    }
}
