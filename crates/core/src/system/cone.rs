//! Questions about the directions in which an answer could move.
//!
//! Each is a system of required constraints on a direction `d`, one for each row that restricts it:
//! `a·d == 0`, `>= 0` or `<= 0`. A scratch solver then says whether some further demand on `d` can be met.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::inspection::significant;
use super::{Slot, System};
use crate::method::{Freedom, Method};
use crate::table::Id;
use crate::tableau::{ColumnId, RowId};
use crate::{Conflict, Constraint, ConstraintId, Error, Relation, Variable, tolerance};

struct Cone {
    system: System,
    method: Box<dyn Method>,
}

impl Cone {
    /// All directions of the variables of `source`, with the same columns.
    fn new(source: &System, method: &dyn Method) -> Result<Self, Error> {
        let mut cone = Self { system: System::default(), method: method.duplicate() };
        cone.method.restart();
        cone.system.budget = source.budget;
        for _ in source.variables.iter() {
            cone.system.variable(0.0)?;
        }
        Ok(cone)
    }

    fn demand(
        &mut self,
        terms: impl Iterator<Item = (ColumnId, f64)>,
        relation: Relation,
        constant: f64,
    ) -> Result<Result<ConstraintId, Box<Conflict>>, Error> {
        let terms = terms.map(|(column, coefficient)| (self.system.variable_of(column), coefficient));
        match self.system.add(&mut *self.method, &mut Constraint::from_terms(terms, relation, constant)) {
            Err(Error::Unsatisfiable(conflict)) => Ok(Err(conflict)),
            other => other.map(Ok),
        }
    }
}

impl Freedom {
    /// The relation of `a·d` to 0, unless there is none.
    fn relation(self) -> Option<Relation> {
        match (self.fall, self.rise) {
            (false, false) => Some(Relation::Equal),
            (false, true) => Some(Relation::AtLeast),
            (true, false) => Some(Relation::AtMost),
            (true, true) => None,
        }
    }
}

impl System {
    /// Demands that the error of `id` shrink, then that no other grow, from the strongest down, until those
    /// demands conflict. Under every comparator they do, by the level of `id`.
    pub(crate) fn obstacles(
        &self,
        method: &dyn Method,
        id: ConstraintId,
    ) -> Result<Vec<ConstraintId>, Error> {
        if self.error(id)? == 0.0 {
            return Ok(Vec::new());
        }
        if self.small.is_some() {
            let mut grown = self.clone();
            grown.outgrow(&mut *method.duplicate());
            return grown.obstacles(method, id);
        }
        let subject = self.row(id)?;
        let mut cone = Cone::new(self, method)?;
        let step = -self.answered_residual(id.slot()).signum();
        if cone.demand(self.tableau.terms(subject), Relation::Equal, step)?.is_err() {
            return Ok(Vec::new());
        }
        let mut sources = Vec::new();
        let least_level = self.tableau[subject].level();
        for row in self
            .rows_of(self.slots_by_rank())
            .filter(|&row| row != subject && self.tableau[row].level() >= least_level)
        {
            let residual = self.answered_residual(self.id_of(row).slot());
            let harmless =
                Freedom { fall: residual > 0.0, rise: residual < 0.0 || !self.tableau[row].is_equality() };
            let Some(relation) = harmless.relation() else { continue };
            sources.push(self.id_of(row));
            if let Err(conflict) = cone.demand(self.tableau.terms(row), relation, 0.0)? {
                // Nothing was removed from the cone, so its constraints are numbered in order, the subject first.
                let places = conflict.constraints.iter().filter_map(|id| id.0.index().checked_sub(1));
                return Ok(places.chain([sources.len() - 1]).map(|place| sources[place]).collect());
            }
        }
        Ok(Vec::new())
    }

    /// The variables that some direction moves while it keeps the answer optimal.
    pub(crate) fn undetermined(&self, method: &dyn Method) -> Result<Vec<Variable>, Error> {
        let (mut trial, mut method) = (self.clone(), method.duplicate());
        trial.outgrow(&mut *method);
        trial.optimise(&mut *method)?;
        let limits = trial.limits_of_optima(&mut *method);
        let fixed = trial.plainly_fixed(&limits);
        let mut cone = Cone::new(self, &*method)?;
        for &(row, relation) in &limits {
            let terms = trial.tableau.terms(row).filter(|(column, _)| !fixed[column.index()]);
            cone.demand(terms, relation, 0.0)?.map_err(|_| Error::Numerical)?;
        }
        let mut moves = vec![false; self.variables.len()];
        for column in self.variables.ids().filter(|column| !fixed[column.index()]) {
            for step in [1.0, -1.0] {
                if !moves[column.index()]
                    && let Ok(demand) = cone.demand(core::iter::once((column, 1.0)), Relation::Equal, step)?
                {
                    moves[column.index()] = true;
                    // One direction often shows many variables to be free.
                    for (variable, value) in cone.system.solve(&mut *cone.method)? {
                        moves[variable.0.index()] |= value.abs() > tolerance::LEAST_SCALE;
                    }
                    cone.system.remove(&mut *cone.method, demand)?;
                }
            }
        }
        Ok(self.all_variables().into_iter().filter(|variable| moves[variable.0.index()]).collect())
    }

    fn rows_of(&self, slots: Vec<Slot>) -> impl Iterator<Item = RowId> {
        slots.into_iter().filter_map(|slot| self.constraints[slot].row())
    }

    /// At an optimum, the rows that restrict the directions to other optima.
    fn limits_of_optima(&mut self, method: &mut dyn Method) -> Vec<(RowId, Relation)> {
        let rows: Vec<RowId> =
            self.rows_of(self.slots_by_age()).filter(|&row| self.tableau[row].level() != 0).collect();
        let limit = |row| {
            if self.tableau[row].is_rigid() {
                return Some((row, Relation::Equal));
            }
            let residual = significant(self.tableau.residual(row));
            Some((row, method.freedom(&mut self.tableau, row, residual).relation()?))
        };
        rows.into_iter().filter_map(limit).collect()
    }

    /// The columns that are fixed by substitution alone, which in a layout is nearly all that are fixed.
    fn plainly_fixed(&self, limits: &[(RowId, Relation)]) -> Vec<bool> {
        let mut fixed = vec![false; self.variables.len()];
        let mut unknowns = vec![None; self.tableau.row_count()];
        let mut ready = Vec::new();
        for &(row, _) in limits.iter().filter(|(_, relation)| *relation == Relation::Equal) {
            let count = self.tableau.terms(row).count();
            unknowns[row.index()] = Some(count);
            ready.extend((count == 1).then_some(row));
        }
        while let Some(row) = ready.pop() {
            let Some((column, _)) = self.tableau.terms(row).find(|(column, _)| !fixed[column.index()]) else {
                continue;
            };
            fixed[column.index()] = true;
            for user in self.tableau.rows_of(column) {
                if let Some(count) = &mut unknowns[user.index()] {
                    *count -= 1;
                    ready.extend((*count == 1).then_some(user));
                }
            }
        }
        fixed
    }
}
