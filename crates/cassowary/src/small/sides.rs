//! The bounds of each form, and changes of their sides.

use super::numbers::Outgrown;
use hierarchy_core::engine::{Side, Table};

use super::Small;
use super::bound::{Bound, BoundId, Kind};
use super::price::Release;
use super::sets::{FormId, Slot};
use crate::ranking::Ranking;

/// The bounds of one form, from its `first`.
#[inline]
fn linked<R>(
    bounds: &Table<BoundId, Bound<R>>,
    mut next: Option<BoundId>,
) -> impl Iterator<Item = (BoundId, &Bound<R>)> {
    core::iter::from_fn(move || {
        let (id, bound) = (next?, &bounds[next?]);
        next = bound.next;
        Some((id, bound))
    })
}

impl<R: Ranking> Small<R> {
    pub(super) fn bounds_of(&self, form: FormId) -> impl Iterator<Item = (BoundId, &Bound<R>)> {
        linked(&self.bounds, self.tableau.forms[form].first)
    }

    /// The bound that holds `slot`, unless an anchor does.
    #[inline]
    pub(super) fn holder(&self, slot: Slot) -> Option<&Bound<R>> {
        self.holders[slot].map(|id| &self.bounds[id])
    }

    /// Puts a bound on its form. It has no effect until it is given a side.
    #[inline]
    pub(super) fn attach(&mut self, id: BoundId, bound: Bound<R>) {
        let next = self.tableau.forms[bound.form].first.replace(id);
        self.bounds.put(id, Bound { next, ..bound });
    }

    /// Notes a constraint that needs no bound.
    pub(super) fn note(&mut self, id: BoundId, kind: Kind) {
        self.bounds.put(id, Bound::blank(kind));
    }

    /// Takes a loose bound off its form.
    pub(super) fn detach(&mut self, id: BoundId) {
        let Bound { form, next, .. } = self.bounds[id];
        let previous = self.bounds_of(form).find(|(_, bound)| bound.next == Some(id)).map(|(id, _)| id);
        match previous {
            Some(previous) => self.bounds[previous].next = next,
            None => self.tableau.forms[form].first = next,
        }
        self.review(form);
    }

    /// Gives a side to a bound that has none. Returns whether its form is still in range.
    pub(super) fn place(&mut self, id: BoundId, side: impl FnOnce(&Bound<R>) -> Side) -> bool {
        let bound = &mut self.bounds[id];
        let form = &mut self.tableau.forms[bound.form];
        bound.set_side(side(bound));
        bound.narrow(&mut form.least, &mut form.most);
        if bound.slope != 0.0 {
            self.costly.insert(bound.form);
        }
        form.is_in_range()
    }

    /// Puts a bound on another side.
    pub(super) fn change_side(&mut self, id: BoundId, side: Side) {
        let bound = &mut self.bounds[id];
        bound.set_side(side);
        let form = bound.form;
        self.review(form);
    }

    /// Works out the range of a form, and whether it has a cost, after one of its bounds changed.
    #[inline]
    fn review(&mut self, id: FormId) {
        let (mut least, mut most, mut is_costly) = (f64::NEG_INFINITY, f64::INFINITY, false);
        let form = &mut self.tableau.forms[id];
        for (_, bound) in linked(&self.bounds, form.first) {
            bound.narrow(&mut least, &mut most);
            is_costly |= bound.slope != 0.0;
        }
        (form.least, form.most) = (least, most);
        if !form.is_in_range() {
            self.tableau.suspects.insert(id);
        }
        self.costly.set(id, is_costly);
    }

    /// Lets go of a slot, which `form` is about to take.
    pub(super) fn vacate(&mut self, Release { slot, direction }: Release, form: FormId) {
        if let Some(holder) = self.holders[slot].take() {
            self.bounds[holder].slot = None;
            self.place(holder, |_| Side::towards(direction));
        }
        self.anchored.set(slot, false);
        self.unpriced |= self.tableau.forms[form].row.slots;
        self.meter.pivots += 1;
    }

    /// The pivot: makes a loose bound tight, by a release that moves its form.
    #[inline]
    pub(super) fn tighten(&mut self, id: BoundId, release: Release) -> Result<(), Outgrown> {
        let Bound { form, target, .. } = self.bounds[id];
        self.vacate(release, form);
        self.holders[release.slot] = Some(id);
        self.bounds[id].slot = Some(release.slot);
        self.change_side(id, Side::Free);
        self.tableau.pivot(form, release.slot, target)
    }
}
