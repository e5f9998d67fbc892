//! A native solver with its Python handles, and the translation of expressions and constraints between them.

use hierarchy::{Hierarchy, Solver as _};
use pyo3::prelude::*;
use smallvec::SmallVec;

use crate::argument::Linear;
use crate::constraint::Constraint;
use crate::expression::Expression;
use crate::failure::Outcome;
use crate::handle::{BoxId, ConstraintId, Handle, Variable, fresh_token};
use crate::registry::{Held, Registry};
use crate::reports::{Changes, Reports};
use crate::terms::{List, Term};

/// Nothing here runs Python code or makes a Python object. Either could start a finaliser that calls the solver,
/// and waits for ever for its lock.
#[derive(Clone, Default)]
pub struct State {
    pub solver: Hierarchy,
    pub variables: Registry<Variable>,
    pub constraints: Registry<ConstraintId>,
    pub boxes: Registry<BoxId>,
    pub reports: Reports,
    /// A token that a solver shares with its copies and snapshots.
    pub lineage: u64,
    /// A token of this solver alone.
    pub home: u64,
}

impl State {
    /// Makes an object for each of the solver's handles. This is done before there is a lock.
    pub fn around(py: Python<'_>, solver: Hierarchy) -> PyResult<Self> {
        Ok(Self {
            variables: register(py, solver.all_variables(), |native| solver.variable_name(native))?,
            constraints: register(py, solver.all_constraints(), |native| solver.constraint_name(native))?,
            boxes: register(py, solver.all_boxes(), |native| solver.box_name(native))?,
            solver,
            reports: Reports::default(),
            lineage: fresh_token(),
            home: 0,
        })
    }

    /// Registers a new constraint, stay or edit, under the object's name.
    pub fn adopt(&mut self, id: hierarchy::ConstraintId, object: &Held<ConstraintId>) -> Outcome<()> {
        self.constraints.insert(id, object);
        let label = object.get().identity().label();
        Ok(label.name.as_ref().map_or(Ok(()), |name| self.solver.name_constraint(id, name))?)
    }

    /// Registers a new variable, under the object's name.
    pub fn adopt_variable(&mut self, native: hierarchy::Variable, object: &Held<Variable>) -> Outcome<()> {
        self.variables.insert(native, object);
        let identity = object.get().identity();
        identity.show(self.home, self.solver.value(native)?);
        Ok(identity.label().name.as_ref().map_or(Ok(()), |name| self.solver.name_variable(native, name))?)
    }

    /// Gives variables their new values, and passes those on.
    #[inline]
    pub fn publish(&self, changes: Changes) -> Changes {
        changes.iter().for_each(|(variable, value)| variable.get().identity().show(self.home, *value));
        changes
    }

    pub fn remove(&mut self, id: hierarchy::ConstraintId) -> Outcome<()> {
        self.solver.remove(id)?;
        self.constraints.remove(id);
        Ok(())
    }

    pub fn import(&self, constraint: &Constraint) -> Outcome<hierarchy::Constraint> {
        let terms = self.import_terms(&constraint.terms)?;
        Ok(hierarchy::Constraint::from_terms(terms, constraint.relation, constraint.constant)
            .with(constraint.strength))
    }

    pub fn import_linear(&self, linear: &Linear) -> Outcome<hierarchy::Expression> {
        Ok(match linear {
            Linear::Number(number) => (*number).into(),
            Linear::Variable(variable) => self.variables.native(variable)?.into(),
            Linear::Expression(expression) => {
                let Expression { terms, constant } = expression.get();
                terms.read(|terms| self.import_terms(terms))?.into_iter().collect::<hierarchy::Expression>()
                    + *constant
            }
        })
    }

    #[inline]
    fn import_terms(&self, terms: &[Term]) -> Outcome<SmallVec<[(hierarchy::Variable, f64); 8]>> {
        let mut natives = SmallVec::with_capacity(terms.len());
        for (variable, coefficient) in terms {
            natives.push((self.variables.native(variable)?, *coefficient));
        }
        Ok(natives)
    }

    pub fn export(&self, constraint: &hierarchy::Constraint) -> Constraint {
        let terms = self.export_terms(constraint.terms()).into();
        Constraint {
            terms,
            relation: constraint.relation(),
            constant: constraint.constant(),
            strength: constraint.strength(),
        }
    }

    pub fn export_expression(&self, expression: &hierarchy::Expression) -> Expression {
        Expression { terms: self.export_terms(expression.terms()).into(), constant: expression.constant() }
    }

    fn export_terms(&self, terms: &[(hierarchy::Variable, f64)]) -> List {
        let pairs = self.variables.pairs(terms.iter().copied());
        Python::attach(|py| {
            pairs.into_iter().map(|(variable, number)| (variable.to_py(py), number)).collect()
        })
    }
}

fn register<'a, T: Handle>(
    py: Python<'_>,
    natives: Vec<T::Native>,
    name: impl Fn(T::Native) -> Option<&'a str>,
) -> PyResult<Registry<T>> {
    let mut registry = Registry::default();
    for native in natives {
        registry.insert(native, &Held::fresh(py, name(native).map(str::to_owned))?);
    }
    Ok(registry)
}
