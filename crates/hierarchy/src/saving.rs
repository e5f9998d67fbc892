//! The stored format of a solver. Every later release must read it: see `docs/saving.md`.

use hierarchy_core::engine::{Backend, Snapshot, System};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Comparator, Hierarchy};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Hierarchy", deny_unknown_fields)]
struct Saved {
    /// First, so that a later format is recognised before its contents are misread.
    #[serde(deserialize_with = "known_version")]
    version: u32,
    comparator: Comparator,
    system: Snapshot,
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        VERSION => Ok(VERSION),
        other => Err(D::Error::custom(format_args!(
            "the solver was saved in format version {other}, and this release reads version {VERSION}"
        ))),
    }
}

/// Saves the comparator, variables, constraints, stays, edits, names, budget and last answer.
impl Serialize for Hierarchy {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Saved { version: VERSION, comparator: self.comparator(), system: self.parts().0.save() }
            .serialize(serializer)
    }
}

/// Restores a solver in which the saved one's handles are valid. Inconsistent data is an error.
impl<'de> Deserialize<'de> for Hierarchy {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let saved = Saved::deserialize(deserializer)?;
        let mut solver = Self::new(saved.comparator);
        let (system, method) = solver.parts_mut();
        *system = System::restore(saved.system, method)
            .map_err(|cause| D::Error::custom(format_args!("the saved solver is damaged: {cause}")))?;
        Ok(solver)
    }
}
