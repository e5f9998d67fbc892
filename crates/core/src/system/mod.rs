//! All that the solvers share above the tableau: handles, stays and edits, refusals and change lists.

mod answer;
mod batch;
mod changing;
mod cone;
mod constraints;
mod handover;
mod inspection;
mod refusal;
mod sequencing;
#[cfg(feature = "serde")]
mod snapshot;
mod trial;
mod values;
mod variables;

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

pub use answer::{Changes, Statistics};
#[cfg(feature = "serde")]
pub use snapshot::Snapshot;
pub use values::Values;

use crate::handle::Handle;
use crate::small::SmallForm;
use crate::table::{Id, Table};
use crate::tableau::{ColumnId, RowId, Tableau};
use crate::{ConstraintId, Error, Relation, Strength, Variable, declare_id};
use handover::Small;
use values::VariableRecord;

declare_id! {
    /// Names a [`ConstraintRecord`].
    Slot
}

/// What holds a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    Vacant,
    Small,
    Row(RowId),
}

/// A [`Role`](crate::Role) in half the space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// A constraint that was added.
    Plain,
    /// The stay of a variable.
    Stay(ColumnId),
    /// The edit of a variable.
    Edit(ColumnId),
}

#[derive(Clone, Debug)]
struct ConstraintRecord {
    place: Place,
    /// Less for older ones.
    age: u64,
    generation: u32,
    purpose: Purpose,
    relation: Relation,
    strength: Strength,
}

/// The state of a solver, less that of its method.
#[derive(Clone, Debug, Default)]
pub struct System {
    tableau: Tableau,
    /// While there is one, the tableau is empty.
    small: Option<Small>,
    /// Makes the small form, along with the first variable.
    make_small: Option<fn() -> Box<dyn SmallForm>>,
    variables: Values,
    constraints: Table<Slot, ConstraintRecord>,
    vacant_variables: Vec<ColumnId>,
    vacant_constraints: Vec<Slot>,
    next_age: u64,
    budget: Option<u64>,
    variable_names: BTreeMap<Variable, String>,
    constraint_names: BTreeMap<ConstraintId, String>,
}

impl System {
    #[inline]
    fn column(&self, variable: Variable) -> Result<ColumnId, Error> {
        match self.variables.get(variable.0.index()) {
            Some(record) if record.is_named_by(variable) => Ok(variable.column()),
            _ => Err(Error::UnknownVariable(variable)),
        }
    }

    #[inline]
    fn record(&self, id: ConstraintId) -> Result<&ConstraintRecord, Error> {
        let record = self.constraints.get(id.0.index()).filter(|record| record.place != Place::Vacant);
        record.filter(|record| record.generation == id.0.generation()).ok_or(Error::UnknownConstraint(id))
    }

    /// The row of a constraint. The tableau must have taken over.
    #[inline]
    fn row(&self, id: ConstraintId) -> Result<RowId, Error> {
        self.record(id)?.row().ok_or(Error::UnknownConstraint(id))
    }

    #[inline]
    fn variable_of(&self, column: ColumnId) -> Variable {
        Variable(Handle::new(column.index(), self.variables[column].generation))
    }

    fn id_of(&self, row: RowId) -> ConstraintId {
        self.id_at(Slot::new(self.tableau[row].owner() as usize))
    }

    #[inline]
    fn id_at(&self, slot: Slot) -> ConstraintId {
        ConstraintId(Handle::new(slot.index(), self.constraints[slot].generation))
    }
}

impl ConstraintRecord {
    #[inline]
    fn row(&self) -> Option<RowId> {
        if let Place::Row(row) = self.place { Some(row) } else { None }
    }
}

impl Variable {
    #[inline]
    pub(crate) fn column(self) -> ColumnId {
        ColumnId::new(self.0.index())
    }
}

impl ConstraintId {
    #[inline]
    fn slot(self) -> Slot {
        Slot::new(self.0.index())
    }
}

impl Relation {
    /// The factor that turns a constraint into a row, which is `== 0` or `>= 0`.
    #[inline]
    pub(crate) fn sign(self) -> f64 {
        if self == Self::AtMost { -1.0 } else { 1.0 }
    }
}
