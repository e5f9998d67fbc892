//! Stays and edits on expressions.
//!
//! Each is a preference `terms == target` of the engine. A suggestion changes the target of an edit, and each answer
//! changes those of the stays.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use crate::worklist::entry;
use crate::{
    Constraint, ConstraintId, Error, Expression, Hierarchy, Relation, Role, Solver, Strength, Variable,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
pub(crate) enum Follower {
    Stay,
    Edit,
}

impl Follower {
    pub fn role(self) -> Role {
        if self == Self::Stay { Role::ExpressionStay } else { Role::ExpressionEdit }
    }

    pub fn word(self) -> &'static str {
        if self == Self::Stay { "stay" } else { "edit" }
    }
}

/// An expression's terms, in order and without repeats, with the bits of each coefficient.
type Key = Vec<(Variable, u64)>;

fn key(terms: &[(Variable, f64)]) -> Key {
    let mut terms = terms.to_vec();
    terms.sort_by_key(|term| term.0);
    let sums = terms
        .chunk_by(|one, other| one.0 == other.0)
        .map(|same| (same[0].0, same.iter().map(|term| term.1).sum()));
    sums.filter(|&(_, sum): &(_, f64)| sum != 0.0).map(|(variable, sum)| (variable, sum.to_bits())).collect()
}

/// The variable, if the terms are just that.
fn lone(key: &Key) -> Option<Variable> {
    key.first().filter(|term| key.len() == 1 && term.1 == 1f64.to_bits()).map(|term| term.0)
}

#[derive(Clone, Default)]
pub(crate) struct Followers {
    ids: BTreeMap<(Follower, Key), ConstraintId>,
    /// By the constraint's index.
    keys: Vec<Option<(ConstraintId, (Follower, Key))>>,
}

impl Followers {
    pub fn kind(&self, id: ConstraintId) -> Option<Follower> {
        self.keys.get(id.index())?.as_ref().filter(|found| found.0 == id).map(|(_, key)| key.0)
    }

    pub fn all(&self) -> impl Iterator<Item = (ConstraintId, Follower)> {
        self.ids.iter().map(|(key, &id)| (id, key.0))
    }

    /// Notes that a preference follows these terms. Returns whether no other did.
    pub fn insert(&mut self, id: ConstraintId, kind: Follower, terms: &[(Variable, f64)]) -> bool {
        let key = (kind, key(terms));
        *entry(&mut self.keys, id.index()) = Some((id, key.clone()));
        self.ids.insert(key, id).is_none()
    }

    /// Notes that a constraint was removed.
    pub fn forget(&mut self, id: ConstraintId) {
        self.keys.get_mut(id.index()).and_then(Option::take).and_then(|(_, key)| self.ids.remove(&key));
    }

    /// Has each stay prefer the last answer.
    pub fn follow(&self, solver: &mut dyn Solver) {
        // One that holds is left alone, so that rounding errors do not make it creep.
        for (id, _) in self.all().filter(|follower| follower.1 == Follower::Stay) {
            if solver.error(id) != Ok(0.0)
                && let Ok(stay) = solver.constraint(id)
            {
                let terms: Expression = stay.terms().iter().copied().collect();
                _ = terms
                    .evaluate(|variable| solver.value(variable))
                    .and_then(|to| solver.set_constant(id, to));
            }
        }
    }
}

/// # Stays and edits on expressions
///
/// An expression is known by its terms, in any order; so `a + b + 5` has the stay and the edit of `b + a`. For a lone
/// variable these are the calls of [`Solver`]. [`remove`](Solver::remove) ends a stay or an edit.
impl Hierarchy {
    /// Prefers the expression to keep, in each solve, the value that it had before.
    pub fn stay_expression(
        &mut self,
        expression: impl Into<Expression>,
        strength: Strength,
    ) -> Result<ConstraintId, Error> {
        self.add_follower(Follower::Stay, &expression.into(), strength)
    }

    /// Prefers the expression to take the last [suggestion](Self::suggest_expression), at first its present value.
    ///
    /// ```
    /// use hierarchy::{Hierarchy, Solver, Strength};
    ///
    /// let mut solver = Hierarchy::default();
    /// let [left, right] = solver.variables([10.0, 30.0])?;
    /// solver.stay_expression(right - left, Strength::WEAK)?;
    /// let drag = solver.edit_expression((left + right) / 2, Strength::STRONG)?;
    /// solver.suggest_expression((left + right) / 2, 100.0)?;
    /// solver.solve()?;
    /// solver.remove(drag)?;
    /// assert_eq!([solver.value(left)?, solver.value(right)?], [90.0, 110.0]);
    /// # Ok::<(), hierarchy::Error>(())
    /// ```
    pub fn edit_expression(
        &mut self,
        expression: impl Into<Expression>,
        strength: Strength,
    ) -> Result<ConstraintId, Error> {
        self.add_follower(Follower::Edit, &expression.into(), strength)
    }

    /// Sets the value that the expression's edit prefers.
    pub fn suggest_expression(&mut self, expression: impl Into<Expression>, value: f64) -> Result<(), Error> {
        let expression = expression.into();
        let id = self.follower(Follower::Edit, &expression)?;
        let target = Error::require_finite(value, "suggestion").map(|()| value - expression.constant())?;
        match self.role(id)? {
            Role::Edit(variable) => self.suggest(variable, target),
            _ => self.retarget(id, target),
        }
    }

    /// The expression's stay, or an error that says that it has none.
    pub fn stay_of_expression(&self, expression: impl Into<Expression>) -> Result<ConstraintId, Error> {
        self.follower(Follower::Stay, &expression.into())
    }

    /// The expression's edit, or an error that says that it has none.
    pub fn edit_of_expression(&self, expression: impl Into<Expression>) -> Result<ConstraintId, Error> {
        self.follower(Follower::Edit, &expression.into())
    }

    fn follower(&self, kind: Follower, expression: &Expression) -> Result<ConstraintId, Error> {
        self.value_of(expression)?;
        let key = key(expression.terms());
        match (lone(&key), kind) {
            (Some(variable), Follower::Stay) => self.stay_of(variable),
            (Some(variable), Follower::Edit) => self.edit_of(variable),
            (None, _) => {
                let found = self.engine.followers.as_ref().and_then(|all| all.ids.get(&(kind, key)).copied());
                found.ok_or(if kind == Follower::Stay {
                    Error::NoExpressionStay
                } else {
                    Error::NoExpressionEdit
                })
            }
        }
    }

    fn add_follower(
        &mut self,
        kind: Follower,
        expression: &Expression,
        strength: Strength,
    ) -> Result<ConstraintId, Error> {
        self.value_of(expression)?;
        let key = key(expression.terms());
        match (lone(&key), kind) {
            (Some(variable), Follower::Stay) => return self.stay(variable, strength),
            (Some(variable), Follower::Edit) => return self.edit(variable, strength),
            _ if key.is_empty() => return Err(Error::ConstantExpression),
            _ if strength.is_required() => return Err(Error::RequiredEditOrStay),
            _ => {
                self.follower(kind, expression).map_or(Ok(()), |id| Err(Error::DuplicateOnExpression(id)))?
            }
        }
        let terms = key.iter().map(|&(variable, bits)| (variable, f64::from_bits(bits)));
        let target = self.value_of(terms.clone().collect::<Expression>())?;
        let id = self.add(Constraint::from_terms(terms, Relation::Equal, target).with(strength))?;
        self.engine.followers.get_or_insert_default().insert(id, kind, expression.terms());
        Ok(id)
    }
}
