//! Taking a constraint out of the grid (section 2.4).

use hierarchy_core::engine::{Outgrown, Values};

use super::bound::{BoundId, Kind};
use super::sets::{FormId, Slot};
use super::{Small, Tracked};
use crate::ranking::Ranking;

impl<R: Ranking> Small<R> {
    /// The values must be fresh.
    pub(super) fn take_out(&mut self, id: BoundId, values: &Values) -> Result<(), Outgrown> {
        let form = match self.bounds[id].kind {
            Kind::Inert => return Ok(()),
            Kind::Rigid => return Err(Outgrown),
            Kind::Bound => self.bounds[id].form,
        };
        self.unpriced |= self.grid.forms[form].row.slots;
        if let Some(slot) = self.bounds[id].slot {
            self.anchor(slot, values)?;
        }
        if let Some(index) = self.grid.variable(form) {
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
    fn anchor(&mut self, slot: Slot, values: &Values) -> Result<(), Outgrown> {
        let (held, users) = (self.grid.held[slot], self.grid.columns[slot].iter());
        let variables = users.filter_map(|user| Some((user, self.grid.variable(user)?)));
        let (form, index) = variables.max_by_key(|&(user, index)| (user == held, index)).ok_or(Outgrown)?;
        self.holders[slot] = None;
        self.anchored.set(slot, true);
        self.unpriced |= self.grid.forms[form].row.slots;
        self.work.pivots += 1;
        self.grid.pivot(form, slot, values.answer(index))
    }

    #[inline]
    pub(super) fn close_if_unused(&mut self, id: FormId) {
        self.last_sum = None;
        if self.grid.forms[id].first.is_none() && !self.grid.variables.contains(id) {
            self.grid.close(id);
        }
    }
}
