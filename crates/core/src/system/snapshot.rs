//! The saved form of a system: the problem and the last answer, and nothing of the basis.
//!
//! These types are a stored format. Changing them takes a new format version and a migration.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::calls::System;
use super::engine::Engine;
use super::store::{Purpose, Slot, Store};
use crate::algebra::{ColumnId, Id};
use crate::{Constraint, ConstraintId, Error, Relation, Role, Strength, Variable};

/// All that is needed to rebuild a [`System`] with the same handles.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Snapshot {
    budget: Option<u64>,
    /// By index.
    variables: Vec<SavedVariable>,
    /// The oldest first.
    constraints: Vec<SavedConstraint>,
    /// The handle that each unused index would give out next.
    vacant: Vec<ConstraintId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedVariable {
    generation: u32,
    released: bool,
    value: f64,
    name: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedConstraint {
    id: ConstraintId,
    name: Option<String>,
    form: Form,
    strength: SavedStrength,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Form {
    AtMost(Vec<(Variable, f64)>, f64),
    Equal(Vec<(Variable, f64)>, f64),
    AtLeast(Vec<(Variable, f64)>, f64),
    Stay(Variable),
    Edit(Variable, f64),
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SavedStrength {
    Required,
    Preferred(u16, f64),
}

impl System {
    /// The saved form.
    pub fn save(&self) -> Snapshot {
        let Store { variables, constraints, budget, .. } = &self.store;
        let save_variable = |column| {
            let (variable, is_live) = variables.handle(column);
            let (name, value) = (self.variable_name(variable).map(String::from), variables.answer(column));
            SavedVariable { generation: variable.0.generation(), released: !is_live, value, name }
        };
        Snapshot {
            budget: *budget,
            variables: variables.columns().map(save_variable).collect(),
            constraints: self
                .all_constraints()
                .into_iter()
                .filter_map(|id| self.save_constraint(id).ok())
                .collect(),
            vacant: constraints.slots(false).map(|slot| constraints.id(slot)).collect(),
        }
    }

    fn save_constraint(&self, id: ConstraintId) -> Result<SavedConstraint, Error> {
        let constraint = self.constraint(id)?;
        let (terms, constant) = (constraint.terms().to_vec(), constraint.constant());
        let form = match (self.role(id)?, constraint.relation) {
            (Role::Stay(variable), _) => Form::Stay(variable),
            (Role::Edit(variable), _) => Form::Edit(variable, constant),
            (_, Relation::AtMost) => Form::AtMost(terms, constant),
            (_, Relation::Equal) => Form::Equal(terms, constant),
            (_, Relation::AtLeast) => Form::AtLeast(terms, constant),
        };
        let weight = constraint.strength.get_weight();
        let preferred = |level| SavedStrength::Preferred(level, weight);
        let strength = constraint.strength.get_level().map_or(SavedStrength::Required, preferred);
        Ok(SavedConstraint { id, name: self.constraint_name(id).map(String::from), form, strength })
    }

    /// Rebuilds a system for a new `engine`, or says how the snapshot is damaged.
    pub fn restore(snapshot: Snapshot, engine: &mut dyn Engine) -> Result<Self, String> {
        let mut system = Self::default();
        let engine = engine.sparse(&system.store);
        system.restore_variables(snapshot.variables).map_err(|error| format!("{error}"))?;
        system.restore_slots(
            snapshot.constraints.iter().map(|saved| saved.id).chain(snapshot.vacant.iter().copied()),
        )?;
        for saved in snapshot.constraints {
            let id = saved.id;
            system.restore_constraint(saved).map_err(|error| format!("constraint {id}: {error}"))?;
        }
        let store = &mut system.store;
        for id in snapshot.vacant.iter().filter(|id| id.0.generation() != u32::MAX) {
            store.constraints.offer(Slot::new(id.index()));
        }
        (store.budget, store.answered_age) = (snapshot.budget, store.constraints.next_age());
        // The basis is to fit the edits' targets. One that held an edit at its variable's value would move it across ties.
        store.variables.clear_suggestions();
        engine.load(store).map_err(|error| format!("{error}"))?;
        Ok(system)
    }

    fn restore_variables(&mut self, variables: Vec<SavedVariable>) -> Result<(), Error> {
        self.store.constraints.require_room(0, 0, variables.len())?;
        for (index, SavedVariable { generation, released, value, name }) in variables.into_iter().enumerate()
        {
            Error::require_finite(value, "starting value")?;
            let column = ColumnId::new(index);
            self.store.variables.put(column, generation, value);
            if released {
                self.store.variables.release(column, (generation != u32::MAX).then_some(generation));
            }
            name.map_or(Ok(()), |name| self.name_variable(self.store.variables.handle(column).0, &name))?;
        }
        Ok(())
    }

    fn restore_slots(&mut self, ids: impl Iterator<Item = ConstraintId>) -> Result<(), String> {
        let mut ids: Vec<ConstraintId> = ids.collect();
        ids.sort_unstable();
        for (expected, id) in ids.into_iter().enumerate() {
            if id.index() != expected {
                return Err(format!("constraint c{} is missing or repeated", expected.min(id.index())));
            }
            self.store.constraints.push_vacant(id.0.generation());
        }
        Ok(())
    }

    fn restore_constraint(&mut self, saved: SavedConstraint) -> Result<(), Error> {
        let strength = match saved.strength {
            SavedStrength::Required => Strength::REQUIRED,
            SavedStrength::Preferred(level, weight) => Strength::new(level).weight(weight),
        };
        self.store.constraints.offer(Slot::new(saved.id.index()));
        let mut plain = |terms: Vec<_>, relation, constant| {
            let constraint = Constraint::from_terms(terms.iter().copied(), relation, constant).with(strength);
            let combined = self.check(&constraint)?;
            Ok(self.store.constraints.push(&self.item(&constraint, &combined, 0)))
        };
        match saved.form {
            Form::AtMost(terms, constant) => plain(terms, Relation::AtMost, constant),
            Form::Equal(terms, constant) => plain(terms, Relation::Equal, constant),
            Form::AtLeast(terms, constant) => plain(terms, Relation::AtLeast, constant),
            Form::Stay(variable) => self.follow_by(Purpose::Stay, variable, strength, |_, _| Ok(())),
            Form::Edit(variable, target) => {
                let id = self.follow_by(Purpose::Edit, variable, strength, |_, _| Ok(()))?;
                self.store.variables.suggest(variable, target).map(|()| id)
            }
        }?;
        saved.name.map_or(Ok(()), |name| self.name_constraint(saved.id, &name))
    }
}
