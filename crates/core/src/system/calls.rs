//! The calls that change a solver.

use alloc::vec::Vec;
use core::iter::FusedIterator;

use super::engine::Engine;
use super::names::Names;
use super::sparse::Change;
use super::store::{Item, Purpose, Store, combine};
use crate::algebra::{ColumnId, Id, tolerance};
use crate::{Constraint, ConstraintId, Error, Relation, Strength, Variable};

/// The variables that a [`solve`](crate::Solver::solve) changed, with their new values, each once.
#[derive(Clone, Debug)]
pub struct Changes<'a>(core::slice::Iter<'a, (Variable, f64)>);

impl<'a> Changes<'a> {
    /// For the facade, whose solve may be made of several.
    #[doc(hidden)]
    #[must_use]
    pub fn of(changes: &'a [(Variable, f64)]) -> Self {
        Self(changes.iter())
    }

    /// The changes that are left, as a slice.
    #[must_use]
    pub fn as_slice(&self) -> &'a [(Variable, f64)] {
        self.0.as_slice()
    }
}

impl Iterator for Changes<'_> {
    type Item = (Variable, f64);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().copied()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl ExactSizeIterator for Changes<'_> {}

impl FusedIterator for Changes<'_> {}

/// The state of a solver, less that of its engine.
#[derive(Clone, Debug, Default)]
pub struct System {
    /// What the solver has been told.
    pub store: Store,
    pub(super) variable_names: Names,
    pub(super) constraint_names: Names,
}

impl System {
    #[inline]
    pub(crate) fn variable(&mut self, engine: &mut dyn Engine, value: f64) -> Result<Variable, Error> {
        Error::require_finite(value, "starting value")?;
        self.store.constraints.require_room(0, 0, self.store.variables.count() + 1)?;
        let (variable, is_reused) = self.store.variables.make(value);
        if is_reused {
            engine.renew(&self.store, ColumnId::new(variable.index()));
        }
        Ok(variable)
    }

    pub(crate) fn release(&mut self, engine: &mut dyn Engine, variable: Variable) -> Result<(), Error> {
        let column = self.store.variables.column(variable)?;
        if let Some(user) = engine.user_of(&self.store, column) {
            return Err(Error::VariableInUse(variable, self.store.constraints.id(user)));
        }
        for purpose in [Purpose::Edit, Purpose::Stay] {
            if let Some(slot) = self.store.variables.follower(column, purpose) {
                self.remove(engine, self.store.constraints.id(slot))?;
            }
        }
        self.variable_names.remove(variable.0);
        self.store.variables.release(column, variable.0.generation().checked_add(1));
        Ok(())
    }

    /// Checks a constraint. If its terms are not plain, returns them as they are to be kept.
    #[inline(always)]
    pub(super) fn check(&mut self, constraint: &Constraint) -> Result<Option<Vec<(Variable, f64)>>, Error> {
        let Store { variables, constraints, tolerance, .. } = &mut self.store;
        let is_plain = variables.check(constraint.terms(), *tolerance)?;
        Error::require_finite(constraint.constant(), "constant")?;
        constraint.strength.validate()?;
        constraints.require_room(1, constraint.terms().len(), variables.count())?;
        if is_plain { Ok(None) } else { combine(constraint.terms(), *tolerance).map(Some) }
    }

    /// A checked constraint as the one that is added after `later` more.
    pub(super) fn item<'a>(
        &self,
        constraint: &'a Constraint,
        combined: &'a Option<Vec<(Variable, f64)>>,
        later: usize,
    ) -> Item<'a> {
        Item {
            slot: self.store.constraints.next_slot(later),
            age: self.store.constraints.next_age() + later as u64,
            purpose: Purpose::Plain,
            terms: combined.as_deref().unwrap_or(constraint.terms()),
            relation: constraint.relation,
            constant: constraint.constant(),
            strength: constraint.strength,
        }
    }

    pub(crate) fn add(
        &mut self,
        engine: &mut dyn Engine,
        constraint: &Constraint,
    ) -> Result<ConstraintId, Error> {
        let combined = self.check(constraint)?;
        let item = self.item(constraint, &combined, 0);
        engine.add(&self.store, &item)?;
        Ok(self.store.constraints.push(&item))
    }

    pub(crate) fn add_all(
        &mut self,
        engine: &mut dyn Engine,
        batch: &[Constraint],
    ) -> Result<Vec<ConstraintId>, Error> {
        let combined: Vec<_> =
            batch.iter().map(|constraint| self.check(constraint)).collect::<Result<_, _>>()?;
        let terms = batch.iter().map(|constraint| constraint.terms().len()).sum();
        self.store.constraints.require_room(batch.len(), terms, self.store.variables.count())?;
        let items: Vec<_> =
            (0..batch.len()).map(|place| self.item(&batch[place], &combined[place], place)).collect();
        engine.sparse(&self.store).add_all(&self.store, &items)?;
        Ok(items.iter().map(|item| self.store.constraints.push(item)).collect())
    }

    /// Adds a stay or an edit.
    pub(crate) fn follow(
        &mut self,
        engine: &mut dyn Engine,
        purpose: Purpose,
        variable: Variable,
        strength: Strength,
    ) -> Result<ConstraintId, Error> {
        self.follow_by(purpose, variable, strength, |store, item| engine.add(store, item))
    }

    pub(super) fn follow_by(
        &mut self,
        purpose: Purpose,
        variable: Variable,
        strength: Strength,
        add: impl FnOnce(&Store, &Item<'_>) -> Result<(), Error>,
    ) -> Result<ConstraintId, Error> {
        let Store { variables, constraints, .. } = &self.store;
        let column = variables.column(variable)?;
        validate_preference(strength)?;
        if variables.follower(column, purpose).is_some() {
            return Err(if purpose == Purpose::Stay {
                Error::DuplicateStay(variable)
            } else {
                Error::DuplicateEdit(variable)
            });
        }
        constraints.require_room(1, 1, variables.count())?;
        let (slot, age, constant) =
            (constraints.next_slot(0), constraints.next_age(), variables.answer(column));
        let item = Item {
            slot,
            age,
            purpose,
            terms: &[(variable, 1.0)],
            relation: Relation::Equal,
            constant,
            strength,
        };
        add(&self.store, &item)?;
        self.store.variables.set_follower(column, purpose, Some(slot));
        Ok(self.store.constraints.push(&item))
    }

    pub(crate) fn remove(&mut self, engine: &mut dyn Engine, id: ConstraintId) -> Result<(), Error> {
        let slot = self.store.constraints.slot(id)?;
        engine.remove(&self.store, slot);
        let item = self.store.item(slot);
        if item.purpose != Purpose::Plain {
            let (column, purpose) = (item.column(), item.purpose);
            self.store.variables.set_follower(column, purpose, None);
        }
        self.constraint_names.remove(id.0);
        self.store.constraints.remove(slot);
        Ok(())
    }

    pub(crate) fn set_constant(
        &mut self,
        engine: &mut dyn Engine,
        id: ConstraintId,
        constant: f64,
    ) -> Result<(), Error> {
        let item = Item { constant: constant + 0.0, ..self.plain_item(id)? };
        Error::require_finite(constant, "constant")?;
        engine.change(&self.store, &item, Change::Constant)?;
        self.store.constraints.adjust(item.slot, item.constant, item.strength);
        Ok(())
    }

    pub(crate) fn set_strength(
        &mut self,
        engine: &mut dyn Engine,
        id: ConstraintId,
        strength: Strength,
    ) -> Result<(), Error> {
        let item = Item { strength, ..self.store.item(self.store.constraints.slot(id)?) };
        if item.purpose == Purpose::Plain { strength.validate() } else { validate_preference(strength) }?;
        engine.change(&self.store, &item, Change::Strength)?;
        self.store.constraints.adjust(item.slot, item.constant, strength);
        Ok(())
    }

    pub(crate) fn replace(
        &mut self,
        engine: &mut dyn Engine,
        id: ConstraintId,
        constraint: &Constraint,
    ) -> Result<(), Error> {
        let Item { slot, age, .. } = self.plain_item(id)?;
        let combined = self.check(constraint)?;
        let item = Item { slot, age, ..self.item(constraint, &combined, 0) };
        engine.change(&self.store, &item, Change::Whole)?;
        self.store.constraints.replace(&item);
        Ok(())
    }

    fn plain_item(&self, id: ConstraintId) -> Result<Item<'_>, Error> {
        Some(self.store.item(self.store.constraints.slot(id)?))
            .filter(|item| item.purpose == Purpose::Plain)
            .ok_or(Error::NotPlain(id))
    }

    pub(crate) fn set_tolerance(&mut self, tolerance: f64) -> Result<(), Error> {
        Error::require_finite(tolerance, "tolerance")?;
        if !(0.0..=tolerance::LARGEST_SETTING).contains(&tolerance) {
            return Err(Error::ToleranceOutOfRange(tolerance));
        }
        self.store.tolerance = tolerance + 0.0;
        Ok(())
    }

    #[inline]
    pub(crate) fn solve(&mut self, engine: &mut dyn Engine) -> Result<Changes<'_>, Error> {
        self.store.variables.clear_changes();
        engine.solve(&mut self.store)?;
        self.store.variables.clear_suggestions();
        self.store.answered_age = self.store.constraints.next_age();
        Ok(self.changes())
    }

    /// What the last `solve` changed. A trial empties it.
    #[inline]
    pub(crate) fn changes(&self) -> Changes<'_> {
        Changes(self.store.variables.changes().iter())
    }

    /// Finds what the next `solve` would answer, and reports once each variable that then differs from the last
    /// answer, and perhaps others. The answer stays, so stays do not follow. A `solve` that comes next gives these
    /// values.
    pub fn try_solve(
        &mut self,
        engine: &mut dyn Engine,
        report: &mut dyn FnMut(Variable, f64),
    ) -> Result<(), Error> {
        self.store.variables.clear_changes();
        let engine = engine.sparse(&self.store);
        engine.optimise(&self.store)?;
        for &column in engine.tableau().moved() {
            if let (variable, true) = self.store.variables.handle(column) {
                report(variable, engine.tableau().value(column));
            }
        }
        Ok(())
    }

    /// Forgets where trials have led: the next solve starts from the last answer.
    pub fn abandon_trials(&mut self, engine: &mut dyn Engine) {
        engine.sparse(&self.store).return_to_answer();
    }
}

fn validate_preference(strength: Strength) -> Result<(), Error> {
    strength.validate()?;
    if strength.is_required() { Err(Error::RequiredEditOrStay) } else { Ok(()) }
}
