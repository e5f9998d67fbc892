//! Taking a constraint into the tableau (section 2.3).

use super::numbers::Outgrown;
use hierarchy_core::Relation;
use hierarchy_core::engine::{Id, Item, Purpose, Side, Variables};

use super::Small;
use super::bound::{Bound, BoundId, Distance, Kind};
use super::form::Multiple;
use super::numbers::{in_range, nearest, whole};
use super::reading::Reading;
use super::sets::{FormId, Slot};
use crate::ranking::Ranking;

impl<R: Ranking> Small<R> {
    pub(super) fn take_in(&mut self, item: &Item<'_>, values: &Variables) -> Result<(), Outgrown> {
        let id = BoundId::new(item.slot.index());
        let Some(distance) = self.measure(item, values)? else { return Ok(()) };
        in_range(distance.target)?;
        if is_weightless(item) {
            self.note(id, Kind::Inert);
        } else if !item.strength.is_required() {
            self.prefer(id, Bound::new(item, distance)?, item);
        } else if item.relation == Relation::Equal && !self.is_revisable {
            self.note(id, Kind::Rigid);
            self.fix(distance.form, distance.target)?;
        } else {
            self.require(id, Bound::new(item, distance)?)?;
        }
        Ok(())
    }

    /// Finds the form that a constraint bounds. Returns `None` if it has dealt with the constraint instead.
    fn measure(&mut self, item: &Item<'_>, values: &Variables) -> Result<Option<Distance>, Outgrown> {
        if let [(variable, scale @ (1.0 | -1.0))] = *item.terms {
            let form = self.form_of(variable).map_or_else(|| self.enrol(variable, values), Ok)?;
            return Ok(Some(Distance { form, scale, target: scale * item.constant }));
        }
        let (reading, is_required) = (self.read(item, values)?, item.strength.is_required());
        let constant = reading.constant.value;
        match *self.terms {
            [] => {
                if is_required && side_of(item).excludes(reading.constant.significant()) {
                    return Err(Outgrown);
                }
            }
            [(form, scale)] => return Ok(Some(Distance { form, scale, target: -constant / scale })),
            _ if is_weightless(item) => {}
            _ => {
                if is_required && self.define_newcomer(item, &reading)? {
                    return Ok(None);
                }
                let Multiple { form, multiple } = self.form_of_terms()?;
                return Ok(Some(Distance { form, scale: 1.0 / multiple, target: -constant * multiple }));
            }
        }
        self.note(BoundId::new(item.slot.index()), Kind::Inert);
        Ok(None)
    }

    /// Makes a required bound hold. Most do already.
    fn require(&mut self, id: BoundId, mut bound: Bound<R>) -> Result<(), Outgrown> {
        let form = &mut self.tableau.forms[bound.form];
        // An anchor that is just on the bound would offer to cross it for free, so the bound takes its slot.
        if form.value == bound.target
            && let Some(slot) = (form.row.slots & self.anchored).iter().next()
            && self.tableau.held[slot] == bound.form
        {
            self.anchored.set(slot, false);
            self.meter.pivots += 1;
            self.holders[slot] = Some(id);
            self.attach(id, Bound { slot: Some(slot), ..bound });
            return Ok(());
        }
        bound.set_side(bound.satisfied_side());
        bound.narrow(&mut form.least, &mut form.most);
        let holds = form.is_in_range();
        self.attach(id, bound);
        if holds {
            return Ok(());
        }
        self.grant();
        self.enforce_violated(id)
    }

    /// Leaves a preference to wait for `solve`.
    fn prefer(&mut self, id: BoundId, bound: Bound<R>, item: &Item<'_>) {
        let Bound { form, rank, urgency, .. } = bound;
        self.attach(id, bound);
        self.lowest_rank = self.lowest_rank.min(rank);
        self.waiting.push((urgency, id));
        match item.purpose {
            Purpose::Plain => {}
            Purpose::Edit => (self.variables[item.column().index()].edit, self.has_edits) = (Some(id), true),
            Purpose::Stay => {
                self.variables[item.column().index()].stay = Some(id);
                self.followed.insert(form);
            }
        }
    }

    /// Satisfies a required constraint by moving a variable that is in no other, which needs no search. Most
    /// constraints of a layout can. Returns `false` if this one cannot, or if it is an inequality that holds.
    fn define_newcomer(&mut self, item: &Item<'_>, reading: &Reading) -> Result<bool, Outgrown> {
        let Some((newcomer, sign @ (1.0 | -1.0))) = reading.newcomer else { return Ok(false) };
        let (id, target, side) = (BoundId::new(item.slot.index()), -reading.constant.value, side_of(item));
        let shares =
            self.terms.iter().map(|&(form, coefficient)| coefficient * self.tableau.forms[form].value);
        let is_rigid = side == Side::Zero && !self.is_revisable;
        let fits = if side == Side::Zero {
            !is_rigid || whole(target).is_some()
        } else {
            side.excludes(shares.sum::<f64>() - target)
        };
        if !fits || self.terms.iter().any(|term| whole(term.1).is_none()) {
            return Ok(false);
        }
        let slot = self.tableau.forms[newcomer].row.slots.iter().next().ok_or(Outgrown)?;
        self.anchored.set(slot, false);
        self.meter.pivots += 1;
        // newcomer = sign · (the sum of all the terms - the other terms)
        let others = self.terms.iter().filter(|term| term.0 != newcomer);
        let others = others.map(|&(form, coefficient)| (form, nearest(-sign * coefficient)));
        if is_rigid {
            self.tableau.free(slot);
            self.tableau.define(newcomer, (Slot::UNIT, nearest(sign * target)), others)?;
            self.note(id, Kind::Rigid);
        } else {
            let form = self.tableau.open_in(slot, target)?;
            self.tableau.define(newcomer, (slot, nearest(sign)), others)?;
            self.remember(Multiple { form, multiple: 1.0 });
            let bound = Bound::new(item, Distance { form, scale: 1.0, target })?;
            self.attach(id, Bound { slot: Some(slot), ..bound });
            self.holders[slot] = Some(id);
        }
        Ok(true)
    }

    /// Requires `form` to equal `target`. That is never undone, so it needs no bound.
    fn fix(&mut self, form: FormId, target: f64) -> Result<(), Outgrown> {
        self.grant();
        let gap = self.tableau.forms[form].gap_to(target);
        let direction = 1.0_f64.copysign(gap);
        let other_way = || self.cheapest_release(form, -direction).filter(|_| gap == 0.0);
        match self.cheapest_release(form, direction).or_else(other_way) {
            Some(release) => {
                self.spend_iteration()?;
                self.vacate(release, form);
                if let Some(constant) = whole(target) {
                    self.tableau.eliminate(form, release.slot, constant)?;
                } else {
                    self.rigid.set(release.slot, true);
                    self.tableau.pivot(form, release.slot, target)?;
                }
            }
            None if gap == 0.0 => {}
            None => return Err(Outgrown),
        }
        self.close_if_unused(form);
        self.dual_simplex()
    }
}

#[inline]
fn is_weightless(item: &Item<'_>) -> bool {
    let strength = item.strength;
    strength.get_weight() == 0.0 && !strength.is_required()
}

/// Where the left side less the right side should lie.
fn side_of(item: &Item<'_>) -> Side {
    match item.relation {
        Relation::AtMost => Side::Below,
        Relation::Equal => Side::Zero,
        Relation::AtLeast => Side::Above,
    }
}
