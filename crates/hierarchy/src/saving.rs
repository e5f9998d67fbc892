//! The stored format of a solver. Every later release must read it: see `docs/saving.md`.
//!
//! Version 2 is version 1 with a fourth field. A solver that has no use for that is written as version 1.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use hierarchy_core::engine::{Backend, Snapshot, System};
use serde::de::{Error as _, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::boxes::Record;
use crate::{BoxId, Comparator, Expression, Hierarchy, Solver, Variable};

const LATEST: u32 = 2;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Hierarchy", deny_unknown_fields)]
struct Saved {
    /// First, so that a later format is recognised before its contents are misread.
    version: Version,
    comparator: Comparator,
    system: Snapshot,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    additions: Option<Additions>,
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
                let Record { set, expressions, name, answered } = registry.find(id).ok()?;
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
        for SavedBox { id, name, set, expressions, answered } in self.boxes {
            let expressions = expressions.map(|(terms, constant)| Expression::from_iter(terms) + constant);
            let record = Record { set, expressions, name, answered };
            solver.insert_box(Some(id), record).map_err(|error| format!("box {id}: {error}"))?;
        }
        self.vacant_boxes.into_iter().for_each(|id| solver.layers_mut().1.boxes.registry.vacate(id));
        solver.set_tolerance(self.tolerance.unwrap_or(0.0)).map_err(|error| error.to_string())?;
        solver.set_grid(self.grid).map_err(|error| error.to_string())
    }
}

impl Saved {
    fn of(solver: &Hierarchy) -> Self {
        // Separations follow from the boxes and the last answer.
        let system = match solver.without_separations() {
            Some(engine) => engine.parts().0.save(),
            None => solver.parts().0.save(),
        };
        let additions = Some(Additions::of(solver)).filter(|additions| *additions != Additions::default());
        let version = Version(if additions.is_some() { 2 } else { 1 });
        Self { version, comparator: solver.comparator(), system, additions }
    }

    fn restore(self) -> Result<Hierarchy, String> {
        if self.additions.is_some() != (self.version.0 == 2) {
            return Err(format!("its fields are not those of format version {}", self.version.0));
        }
        let mut solver = Hierarchy::new(self.comparator);
        let (system, engine) = solver.parts_mut();
        *system = System::restore(self.system, engine)?;
        self.additions.unwrap_or_default().restore(&mut solver)?;
        Ok(solver)
    }
}

/// Reads either version. In a format that has no names for fields, only the version says how many there are.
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
        Ok(Saved { version, comparator, system, additions })
    }
}

/// Saves the comparator, variables, constraints, stays, edits, boxes, names, settings and last answer.
impl Serialize for Hierarchy {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Saved::of(self).serialize(serializer)
    }
}

/// Restores a solver in which the saved one's handles are valid. Inconsistent data is an error.
impl<'de> Deserialize<'de> for Hierarchy {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let fields = &["version", "comparator", "system", "additions"];
        let saved = deserializer.deserialize_struct("Hierarchy", fields, AnyVersion)?;
        saved
            .restore()
            .map_err(|cause| D::Error::custom(format_args!("the saved solver is damaged: {cause}")))
    }
}
