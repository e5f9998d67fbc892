//! All that the solvers share above the tableau: handles, stays and edits, refusals and change lists.

mod answer;
mod changing;
mod cone;
mod constraints;
mod inspection;
mod refusal;
#[cfg(feature = "serde")]
mod snapshot;
mod variables;

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

pub use answer::{Changes, Statistics};
#[cfg(feature = "serde")]
pub use snapshot::Snapshot;

use crate::table::{Id, Table};
use crate::tableau::{ColumnId, RowId, Tableau};
use crate::{ConstraintId, Error, Relation, Role, Strength, Variable, declare_id};

declare_id! {
    /// Names a [`ConstraintRecord`].
    Slot
}

#[derive(Clone, Debug)]
struct VariableRecord {
    /// The last answer, or the starting value.
    value: f64,
    /// The last suggestion. It reaches the tableau only in `solve`, as there may be thousands before one.
    target: f64,
    generation: u32,
    live: bool,
    suggested: bool,
    edit: Option<RowId>,
    stay: Option<RowId>,
}

#[derive(Clone, Debug)]
struct ConstraintRecord {
    /// `None` while the slot is vacant.
    row: Option<RowId>,
    generation: u32,
    role: Role,
    relation: Relation,
    strength: Strength,
}

/// The state of a solver, less that of its method.
#[derive(Clone, Debug)]
pub struct System {
    tableau: Tableau,
    variables: Table<ColumnId, VariableRecord>,
    constraints: Table<Slot, ConstraintRecord>,
    vacant_variables: Vec<ColumnId>,
    vacant_constraints: Vec<Slot>,
    next_age: u64,
    budget: Option<u64>,
    variable_names: BTreeMap<Variable, String>,
    constraint_names: BTreeMap<ConstraintId, String>,

    /// The variables with a suggestion that the tableau has not seen.
    suggested: Vec<ColumnId>,
    changes: Vec<(Variable, f64)>,
}

impl Default for System {
    fn default() -> Self {
        Self {
            tableau: Tableau::new(),
            variables: Table::with_capacity(48),
            constraints: Table::with_capacity(96),
            vacant_variables: Vec::new(),
            vacant_constraints: Vec::new(),
            next_age: 0,
            budget: None,
            variable_names: BTreeMap::new(),
            constraint_names: BTreeMap::new(),
            suggested: Vec::new(),
            changes: Vec::new(),
        }
    }
}

impl System {
    #[inline]
    fn column(&self, variable: Variable) -> Result<ColumnId, Error> {
        match self.variables.get(variable.index as usize) {
            Some(record) if record.live && record.generation == variable.generation => Ok(variable.column()),
            _ => Err(Error::UnknownVariable(variable)),
        }
    }

    #[inline]
    fn row(&self, id: ConstraintId) -> Result<RowId, Error> {
        let record =
            self.constraints.get(id.index as usize).filter(|record| record.generation == id.generation);
        record.and_then(|record| record.row).ok_or(Error::UnknownConstraint(id))
    }

    #[inline]
    fn variable_of(&self, column: ColumnId) -> Variable {
        Variable { index: column.index() as u32, generation: self.variables[column].generation }
    }

    fn id_of(&self, row: RowId) -> ConstraintId {
        let index = self.tableau[row].owner();
        ConstraintId { index, generation: self.constraints[Slot::new(index as usize)].generation }
    }
}

impl Variable {
    #[inline]
    fn column(self) -> ColumnId {
        ColumnId::new(self.index as usize)
    }
}

impl ConstraintId {
    #[inline]
    fn slot(self) -> Slot {
        Slot::new(self.index as usize)
    }
}

impl Relation {
    /// The factor that turns a constraint into a row, which is `== 0` or `>= 0`.
    #[inline]
    fn sign(self) -> f64 {
        if self == Self::AtMost { -1.0 } else { 1.0 }
    }
}
