//! The stored format of a solver. Every later release must read it: see `docs/saving.md`.
//!
//! Each version is the one before with one more field. A solver is written as the first version that can hold it.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use hierarchy_core::engine::{Backend, Snapshot, System};
use serde::de::{Error as _, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::boxes::Record;
use crate::following::Follower;
use crate::switching::OFF;
use crate::{
    BoxId, Comparator, ConstraintId, Error, Expression, Hierarchy, Relation, Role, Rounding, Solver,
    Strength, Variable,
};

const LATEST: u32 = 3;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Hierarchy", deny_unknown_fields)]
struct Saved {
    /// First, so that a later format is recognised before its contents are misread.
    version: Version,
    comparator: Comparator,
    system: Snapshot,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    additions: Option<Additions>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    refinements: Option<Refinements>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
struct Version(u32);

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(number: u32) -> Result<Self, String> {
        match number {
            1..=LATEST => Ok(Self(number)),
            _ => Err(format!(
                "the solver was saved in format version {number}, and this release reads versions 1 to {LATEST}"
            )),
        }
    }
}

impl From<Version> for u32 {
    fn from(version: Version) -> Self {
        version.0
    }
}

/// What version 2 adds.
#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Additions {
    tolerance: Option<f64>,
    grid: Option<f64>,
    /// The oldest first.
    boxes: Vec<SavedBox>,
    /// The handle that each unused index would give out next.
    vacant_boxes: Vec<BoxId>,
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedBox {
    id: BoxId,
    name: Option<String>,
    set: u32,
    /// The terms and constant of left, top, width and height.
    expressions: [(Vec<(Variable, f64)>, f64); 4],
    /// Whether it was there for the last answer.
    answered: bool,
}

impl Additions {
    fn of(solver: &Hierarchy) -> Self {
        let tolerance = Some(solver.tolerance()).filter(|&tolerance| tolerance != 0.0);
        let mut additions = Self { tolerance, grid: solver.grid(), ..Self::default() };
        if let Some(registry) = solver.boxes().map(|boxes| &boxes.registry) {
            let save = |id| {
                let Record { set, expressions, name, answered, .. } = registry.find(id).ok()?;
                let expressions = expressions.each_ref().map(|sum| (sum.terms().to_vec(), sum.constant()));
                Some(SavedBox { id, name: name.clone(), set: *set, expressions, answered: *answered })
            };
            additions.boxes = solver.all_boxes().into_iter().filter_map(save).collect();
            let vacant = (0..registry.slot_count()).filter(|&index| registry.get(index).is_none());
            additions.vacant_boxes = vacant.map(|index| registry.id(index)).collect();
        }
        additions
    }

    fn restore(self, solver: &mut Hierarchy) -> Result<(), String> {
        let ids = self.boxes.iter().map(|saved| &saved.id).chain(&self.vacant_boxes);
        let mut indices: Vec<usize> = ids.map(|id| id.index()).collect();
        indices.sort_unstable();
        if let Some((expected, index)) =
            indices.into_iter().enumerate().find(|(expected, index)| expected != index)
        {
            return Err(format!("box b{} is missing or repeated", expected.min(index)));
        }
        for SavedBox { id, name, set, expressions, .. } in self.boxes {
            let expressions =
                expressions.map(|(terms, constant)| Expression::from_iter(terms.iter().copied()) + constant);
            let record = Record { name, ..Record::new(set, expressions) };
            solver.insert_box(Some(id), record).map_err(|error| format!("box {id}: {error}"))?;
        }
        self.vacant_boxes.into_iter().for_each(|id| solver.layers_mut().1.boxes.registry.vacate(id));
        solver.set_tolerance(self.tolerance.unwrap_or(0.0)).map_err(|error| error.to_string())
    }
}

/// What version 3 adds.
#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Refinements {
    /// Each variable's direction, and its step if it has one.
    roundings: Vec<(Variable, Rounding, Option<f64>)>,
    /// The level and weight of each box that is not required.
    strengths: Vec<(BoxId, u16, f64)>,
    exemptions: Vec<[BoxId; 2]>,
    /// Each set's.
    gaps: Vec<(u32, f64)>,
    /// Each group's members and padding.
    groups: Vec<(BoxId, Vec<BoxId>, f64)>,
    constraint_groups: Vec<SavedGroup>,
    /// The preferences that are stays and edits on expressions.
    followers: Vec<(ConstraintId, Follower)>,
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedGroup {
    name: String,
    on: bool,
    /// Each with its strength. While it is off, the system has it with a weight of 0.
    members: Vec<(ConstraintId, Strength)>,
}

impl SavedGroup {
    fn of(solver: &Hierarchy, name: &str) -> Result<Self, Error> {
        let members =
            solver.group_constraints(name)?.into_iter().map(|id| Ok((id, solver.constraint(id)?.strength())));
        Ok(Self {
            name: name.into(),
            on: solver.is_on(name)?,
            members: members.collect::<Result<_, Error>>()?,
        })
    }

    fn restore(self, solver: &mut Hierarchy) -> Result<(), String> {
        let Self { name, on, members } = self;
        if solver.is_on(&name).is_ok() {
            return Err(format!("the group {name:?} is repeated"));
        }
        solver.switchboard.get_or_insert_default().open(&name, on);
        for (id, strength) in members {
            let is_sound = solver.role(id) == Ok(Role::Plain)
                && solver.group_of(id).is_none()
                && strength.validate().is_ok()
                && solver.constraint(id).is_ok_and(|found| {
                    let (found, wanted) = (found.strength(), if on { strength } else { OFF });
                    found == wanted || found.is_required() && wanted.is_required()
                });
            if !is_sound {
                return Err(format!("constraint {id} does not fit its group {name:?}"));
            }
            solver.switchboard.get_or_insert_default().enrol(&name, id, strength);
        }
        Ok(())
    }
}

fn restore_follower(solver: &mut Hierarchy, id: ConstraintId, kind: Follower) -> Result<(), String> {
    let is_sound = solver.role(id) == Ok(Role::Plain)
        && solver.constraint(id).is_ok_and(|found| {
            found.relation() == Relation::Equal
                && !found.strength().is_required()
                && solver.engine.followers.get_or_insert_default().insert(id, kind, found.terms())
        });
    if is_sound {
        Ok(())
    } else {
        Err(format!("constraint {id} cannot be the {} of an expression", kind.word()))
    }
}

impl Refinements {
    fn of(solver: &Hierarchy) -> Result<Self, Error> {
        let followers = solver.engine.followers.iter().flat_map(|followers| followers.all()).collect();
        let mut found = Self { followers, ..Self::default() };
        for name in solver.all_groups() {
            found.constraint_groups.push(SavedGroup::of(solver, name)?);
        }
        let Some(layers) = solver.layers() else { return Ok(found) };
        found.roundings =
            layers.rules.iter().map(|(&variable, &(rounding, step))| (variable, rounding, step)).collect();
        found.gaps = layers.boxes.registry.gaps.entries().to_vec();
        for id in solver.all_boxes() {
            let (strength, members) = (solver.box_strength(id)?, solver.box_members(id)?);
            found.strengths.extend(strength.get_level().map(|level| (id, level, strength.get_weight())));
            found.exemptions.extend(
                solver.exemptions(id)?.into_iter().filter(|&other| id < other).map(|other| [id, other]),
            );
            if !members.is_empty() {
                found.groups.push((id, members, solver.box_padding(id)?));
            }
        }
        Ok(found)
    }

    fn restore(mut self, solver: &mut Hierarchy) -> Result<(), String> {
        self.followers.iter().try_for_each(|&(id, kind)| restore_follower(solver, id, kind))?;
        self.constraint_groups.drain(..).try_for_each(|group| group.restore(solver))?;
        self.restore_layers(solver).map_err(|error| error.to_string())
    }

    fn restore_layers(self, solver: &mut Hierarchy) -> Result<(), Error> {
        self.roundings
            .into_iter()
            .try_for_each(|(variable, rounding, step)| solver.round(variable, rounding, step))?;
        self.gaps.into_iter().try_for_each(|(set, gap)| solver.set_gap(set, gap))?;
        for (id, level, weight) in self.strengths {
            solver.set_box_strength(id, Strength::new(level).weight(weight))?;
        }
        self.exemptions.into_iter().try_for_each(|[one, other]| solver.set_exempt(one, other, true))?;
        self.groups
            .into_iter()
            .try_for_each(|(id, members, padding)| solver.set_members(id, &members, padding))
    }
}

impl Saved {
    fn of(solver: &Hierarchy) -> Result<Self, Error> {
        // The solver's own constraints follow from the boxes and the last answer.
        let system = match solver.without_own_constraints() {
            Some(engine) => engine.parts().0.save(),
            None => solver.parts().0.save(),
        };
        let refinements = Some(Refinements::of(solver)?).filter(|found| *found != Refinements::default());
        let additions = Some(Additions::of(solver))
            .filter(|found| refinements.is_some() || *found != Additions::default());
        let version = Version(1 + u32::from(additions.is_some()) + u32::from(refinements.is_some()));
        Ok(Self { version, comparator: solver.comparator(), system, additions, refinements })
    }

    fn restore(self) -> Result<Hierarchy, String> {
        let Version(version) = self.version;
        if (self.additions.is_some(), self.refinements.is_some()) != (version >= 2, version >= 3) {
            return Err(format!("its fields are not those of format version {version}"));
        }
        let mut solver = Hierarchy::new(self.comparator);
        let (system, engine) = solver.parts_mut();
        *system = System::restore(self.system, engine)?;
        let additions = self.additions.unwrap_or_default();
        let answered: Vec<_> =
            additions.boxes.iter().filter(|saved| saved.answered).map(|saved| saved.id).collect();
        let grid = additions.grid;
        additions.restore(&mut solver)?;
        self.refinements.unwrap_or_default().restore(&mut solver)?;
        if !answered.is_empty() {
            let (engine, boxes) = solver.boxes_mut();
            boxes.recall(engine, &answered);
        }
        solver.set_grid(grid).map_err(|error| error.to_string())?;
        Ok(solver)
    }
}

/// Reads any version. In a format that has no names for fields, only the version says how many there are.
struct AnyVersion;

impl<'de> Visitor<'de> for AnyVersion {
    type Value = Saved;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a saved solver")
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Saved, A::Error> {
        Saved::deserialize(serde::de::value::MapAccessDeserializer::new(fields))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<Saved, A::Error> {
        let missing = |count| A::Error::invalid_length(count, &self);
        let version: Version = fields.next_element()?.ok_or_else(|| missing(0))?;
        let comparator = fields.next_element()?.ok_or_else(|| missing(1))?;
        let system = fields.next_element()?.ok_or_else(|| missing(2))?;
        let additions =
            if version.0 == 1 { None } else { fields.next_element()?.ok_or_else(|| missing(3))? };
        let refinements =
            if version.0 <= 2 { None } else { fields.next_element()?.ok_or_else(|| missing(4))? };
        Ok(Saved { version, comparator, system, additions, refinements })
    }
}

/// Saves the comparator, variables, constraints, groups, stays, edits, boxes, roundings, names, settings and last answer.
impl Serialize for Hierarchy {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Saved::of(self).map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

/// Restores a solver in which the saved one's handles are valid. Inconsistent data is an error.
impl<'de> Deserialize<'de> for Hierarchy {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let fields = &["version", "comparator", "system", "additions", "refinements"];
        let saved = deserializer.deserialize_struct("Hierarchy", fields, AnyVersion)?;
        saved
            .restore()
            .map_err(|cause| D::Error::custom(format_args!("the saved solver is damaged: {cause}")))
    }
}
