//! The independent parts of the problem, which are kept from frame to frame until a pivot touches them.
//!
//! A **part** is a set of dependents, joined by the coordinates and tight inequalities that they depend on. Its
//! dependents of one level, with their coordinates, are a **stage**: one least-squares system.

use alloc::vec::Vec;

use hierarchy_core::declare_id;
use hierarchy_core::engine::{Id, RowId, Table, Tableau};

use crate::least_squares::LeastSquares;

declare_id! {
    /// Names a [`Part`].
    pub PartId
}

declare_id! {
    /// Names a [`Stage`].
    pub StageId
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Membership {
    pub part: Option<PartId>,
    pub stage: Option<StageId>,
    /// The row's place among the dependents or coordinates of its stage.
    pub place: u32,
    /// Dependents of other parts depend on this tight row. It is a stronger equality, which joins nothing, so
    /// that one window size does not make one part of all that is in the window.
    pub is_shared: bool,
    pub is_unplaced: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Part {
    /// The strongest first.
    pub stages: Vec<StageId>,
    /// The tight inequalities that its dependents depend on.
    pub inequalities: Vec<RowId>,
    /// Whether its gradients changed since the multipliers of its inequalities were last found right.
    pub is_unchecked: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Dependent {
    pub row: RowId,
    /// The residual at the stage's optimum.
    pub residual: f64,
    /// The magnitude to which the rounding error of the residual is proportional.
    pub scale: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Stage {
    pub level: u16,
    /// The heaviest first.
    pub dependents: Vec<Dependent>,
    pub coordinates: Vec<RowId>,
    pub system: LeastSquares,
    pub is_unsettled: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Parts {
    pub members: Table<RowId, Membership>,
    pub parts: Table<PartId, Part>,
    pub stages: Table<StageId, Stage>,
    /// Rows that may be engaged, and are in no part.
    pub unplaced: Vec<RowId>,
    pub unchecked: Vec<PartId>,
    // Dissolved parts and stages keep their buffers for the next.
    vacant_parts: Vec<PartId>,
    vacant_stages: Vec<StageId>,
}

impl Parts {
    pub fn cover(&mut self, tableau: &Tableau) {
        self.members.cover(tableau.matrix().row_count(), tableau.matrix().row_capacity());
    }

    pub fn new_part(&mut self) -> PartId {
        reuse_or_push(&mut self.vacant_parts, &mut self.parts)
    }

    pub fn new_stage(&mut self, part: PartId, level: u16) -> StageId {
        let id = reuse_or_push(&mut self.vacant_stages, &mut self.stages);
        self.stages[id].level = level;
        self.parts[part].stages.push(id);
        id
    }

    /// Dissolves the parts that involve `row`. Those that only share it are found in the column of `column`.
    pub fn invalidate(&mut self, tableau: &mut Tableau, row: RowId, column: RowId) {
        if core::mem::take(&mut self.members[row].is_shared) {
            tableau.solve_column(column);
            for rate in tableau.pivot_column() {
                self.dissolve_part_of(rate.row);
            }
        }
        self.dissolve_part_of(row);
        if tableau[row].is_preference() {
            unplace(&mut self.members, &mut self.unplaced, row);
        }
    }

    #[inline]
    pub fn dissolve_part_of(&mut self, row: RowId) {
        if let Some(part) = self.members[row].part {
            self.dissolve(part);
        }
    }

    fn dissolve(&mut self, id: PartId) {
        for row in self.parts[id].inequalities.drain(..) {
            self.members[row].part = None;
        }
        for stage_id in self.parts[id].stages.drain(..) {
            let stage = &mut self.stages[stage_id];
            for row in
                stage.dependents.drain(..).map(|dependent| dependent.row).chain(stage.coordinates.drain(..))
            {
                unplace(&mut self.members, &mut self.unplaced, row);
            }
            stage.is_unsettled = false;
            self.vacant_stages.push(stage_id);
        }
        self.vacant_parts.push(id);
    }

    /// Takes the multipliers of all parts as right.
    pub fn pass_all(&mut self) {
        self.unchecked.drain(..).for_each(|part| self.parts[part].is_unchecked = false);
    }

    pub fn uncheck(&mut self, part: PartId) {
        if !core::mem::replace(&mut self.parts[part].is_unchecked, true) {
            self.unchecked.push(part);
        }
    }
}

fn unplace(members: &mut Table<RowId, Membership>, unplaced: &mut Vec<RowId>, row: RowId) {
    let member = &mut members[row];
    (member.part, member.stage) = (None, None);
    if !core::mem::replace(&mut member.is_unplaced, true) {
        unplaced.push(row);
    }
}

fn reuse_or_push<I: Id, T: Default>(vacant: &mut Vec<I>, table: &mut Table<I, T>) -> I {
    vacant.pop().unwrap_or_else(|| {
        table.push(T::default());
        I::new(table.len() - 1)
    })
}
