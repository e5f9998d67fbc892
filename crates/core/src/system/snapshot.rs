//! The saved form of a system: the problem and the last answer, and nothing of the basis.
//!
//! These types are a stored format. Changing them takes a new format version and a migration.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::{ConstraintRecord, Place, Purpose, System};
use crate::handle::Handle;
use crate::method::Method;
use crate::table::Id;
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
        let variables = self.variables.ids().map(|column| {
            let record = &self.variables[column];
            let name = self.variable_name(self.variable_of(column)).map(String::from);
            SavedVariable { generation: record.generation, released: !record.live, value: record.value, name }
        });
        let vacant = self.constraints.iter().zip(0..).filter(|(record, _)| record.place == Place::Vacant);
        Snapshot {
            budget: self.budget,
            variables: variables.collect(),
            constraints: self
                .all_constraints()
                .into_iter()
                .filter_map(|id| self.save_constraint(id).ok())
                .collect(),
            vacant: vacant
                .map(|(record, index)| ConstraintId(Handle::new(index, record.generation)))
                .collect(),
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

    /// Rebuilds a system for a new `method`, or says how the snapshot is damaged.
    pub fn restore(snapshot: Snapshot, method: &mut dyn Method) -> Result<Self, String> {
        let mut system = Self::default();
        system.restore_variables(snapshot.variables).map_err(|error| format!("{error}"))?;
        system.restore_slots(
            snapshot.constraints.iter().map(|saved| saved.id).chain(snapshot.vacant.iter().copied()),
        )?;
        for saved in snapshot.constraints {
            let id = saved.id;
            system.restore_constraint(method, saved).map_err(|error| format!("constraint {id}: {error}"))?;
        }
        let reusable = snapshot.vacant.iter().filter(|id| id.0.generation() != u32::MAX);
        system.vacant_constraints.extend(reusable.map(|id| id.slot()));
        system.budget = snapshot.budget;
        // The next solve starts from the saved answer, and so does not leave it for one that ties.
        system.tableau.restart(method);
        Ok(system)
    }

    fn restore_variables(&mut self, variables: Vec<SavedVariable>) -> Result<(), Error> {
        let mut vacant = Vec::new();
        for SavedVariable { generation, released, value, name } in variables {
            let column = self.variable(value)?.column();
            (self.variables[column].generation, self.variables[column].live) = (generation, !released);
            vacant.extend((released && generation != u32::MAX).then_some(column));
            name.map_or(Ok(()), |name| self.name_variable(self.variable_of(column), &name))?;
        }
        self.vacant_variables = vacant;
        Ok(())
    }

    fn restore_slots(&mut self, ids: impl Iterator<Item = ConstraintId>) -> Result<(), String> {
        let mut ids: Vec<ConstraintId> = ids.collect();
        ids.sort_unstable();
        for ConstraintId(handle) in ids {
            let (index, generation) = (handle.index(), handle.generation());
            let expected = self.constraints.next_id().index();
            if index != expected {
                return Err(format!("constraint c{} is missing or repeated", expected.min(index)));
            }
            let (purpose, relation, strength) = (Purpose::Plain, Relation::Equal, Strength::REQUIRED);
            self.constraints.push(ConstraintRecord {
                place: Place::Vacant,
                age: 0,
                generation,
                purpose,
                relation,
                strength,
            });
        }
        Ok(())
    }

    fn restore_constraint(&mut self, method: &mut dyn Method, saved: SavedConstraint) -> Result<(), Error> {
        let strength = match saved.strength {
            SavedStrength::Required => Strength::REQUIRED,
            SavedStrength::Preferred(level, weight) => Strength::new(level).weight(weight),
        };
        self.vacant_constraints.push(saved.id.slot());
        let plain =
            |terms, relation, constant| Constraint::from_terms(terms, relation, constant).with(strength);
        match saved.form {
            Form::AtMost(terms, constant) => {
                self.add(method, &mut plain(terms, Relation::AtMost, constant)).map(drop)
            }
            Form::Equal(terms, constant) => {
                self.add(method, &mut plain(terms, Relation::Equal, constant)).map(drop)
            }
            Form::AtLeast(terms, constant) => {
                self.add(method, &mut plain(terms, Relation::AtLeast, constant)).map(drop)
            }
            Form::Stay(variable) => self.stay(method, variable, strength).map(drop),
            Form::Edit(variable, target) => {
                self.edit(method, variable, strength).and_then(|_| self.suggest(variable, target))
            }
        }?;
        saved.name.map_or(Ok(()), |name| self.name_constraint(saved.id, &name))
    }
}
