//! Taking a constraint out of the tableau (section 2.4).

use super::numbers::Outgrown;
use hierarchy_core::engine::{ColumnId, Id, Variables};

use super::bound::{BoundId, Kind};
use super::sets::{FormId, Slot};
use super::{Small, Tracked};
use crate::ranking::Ranking;

impl<R: Ranking> Small<R> {
    /// The values must be fresh.
    pub(super) fn take_out(&mut self, id: BoundId, values: &Variables) -> Result<(), Outgrown> {
        let form = match self.bounds[id].kind {
            Kind::Inert => return Ok(()),
            Kind::Rigid => return Err(Outgrown),
            Kind::Bound => self.bounds[id].form,
        };
        self.unpriced |= self.tableau.forms[form].row.slots;
        if let Some(slot) = self.bounds[id].slot {
            self.anchor(slot, values)?;
        }
        if let Some(index) = self.tableau.variable(form) {
            let Tracked { edit, stay, .. } = &mut self.variables[index];
            (*edit, *stay) = (edit.filter(|&edit| edit != id), stay.filter(|&stay| stay != id));
            self.followed.set(form, stay.is_some());
        }
        self.waiting.retain(|&(_, waiting)| waiting != id);
        self.detach(id);
        self.close_if_unused(form);
        Ok(())
    }

    /// Gives a slot to a variable that it moves, at that one's last answer.
    fn anchor(&mut self, slot: Slot, values: &Variables) -> Result<(), Outgrown> {
        let (held, users) = (self.tableau.held[slot], self.tableau.columns[slot].iter());
        let variables = users.filter_map(|user| Some((user, self.tableau.variable(user)?)));
        let (form, index) = variables.max_by_key(|&(user, index)| (user == held, index)).ok_or(Outgrown)?;
        self.holders[slot] = None;
        self.anchored.set(slot, true);
        self.unpriced |= self.tableau.forms[form].row.slots;
        self.meter.pivots += 1;
        self.tableau.pivot(form, slot, values.answer(ColumnId::new(index)))
    }

    /// Forgets a variable that is in no constraint.
    pub(super) fn forget(&mut self, column: ColumnId) -> Result<(), Outgrown> {
        let Some(form) = self.variables.get_mut(column.index()).and_then(|tracked| tracked.form.take())
        else {
            return Ok(());
        };
        let slot = (self.tableau.forms[form].row.slots & self.anchored).iter().next().ok_or(Outgrown)?;
        self.anchored.set(slot, false);
        self.tableau.close_variable(form, slot);
        self.last_sum = None;
        if self.tableau.columns[slot].is_empty() { Ok(()) } else { Err(Outgrown) }
    }

    pub(super) fn close_if_unused(&mut self, id: FormId) {
        self.last_sum = None;
        if self.tableau.forms[id].first.is_none() && !self.tableau.variables.contains(id) {
            self.tableau.close(id);
        }
    }
}
