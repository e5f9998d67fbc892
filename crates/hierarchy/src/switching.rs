//! Groups of constraints that are switched on and off.
//!
//! A constraint that is off stays in the engine, with a weight of 0. So it keeps its handle, name and age.

use alloc::string::String;
use alloc::vec::Vec;

use crate::engine::Engine;
use crate::sorted::{SortedMap, set_member};
use crate::worklist::entry;
use crate::{Constraint, ConstraintId, Error, Hierarchy, Solver, Strength};

pub(crate) const OFF: Strength = Strength::new(1).weight(0.0);

#[derive(Clone, Default)]
pub(crate) struct Switchboard {
    groups: SortedMap<String, Group>,
    /// By the constraint's index.
    members: Vec<Option<Member>>,
}

#[derive(Clone)]
struct Group {
    is_on: bool,
    /// The oldest first.
    members: Vec<ConstraintId>,
}

#[derive(Clone)]
struct Member {
    id: ConstraintId,
    group: String,
    /// While it is off: the strength that it has when it is on.
    parked: Option<Strength>,
}

impl Switchboard {
    fn member(&self, id: ConstraintId) -> Option<&Member> {
        self.members.get(id.index())?.as_ref().filter(|member| member.id == id)
    }

    /// The strength of a constraint that is off.
    pub fn parked(&self, id: ConstraintId) -> Option<Strength> {
        self.member(id)?.parked
    }

    /// Notes the strength of a member that is off, or that it is on.
    pub fn park(&mut self, id: ConstraintId, strength: Option<Strength>) {
        entry(&mut self.members, id.index()).iter_mut().for_each(|member| member.parked = strength);
    }

    pub fn forget(&mut self, id: ConstraintId) {
        let member = self.members.get_mut(id.index()).and_then(|slot| slot.take_if(|member| member.id == id));
        if let Some(group) = member.and_then(|member| self.groups.get_mut(&member.group)) {
            group.members.retain(|&other| other != id);
        }
    }

    /// Makes an empty group, unless there is one of this name.
    pub fn open(&mut self, name: &str, is_on: bool) {
        self.groups.get_or_insert(name.into(), Group { is_on, members: Vec::new() });
    }

    /// Puts a constraint in a group, with the strength that it has when it is on.
    pub fn enrol(&mut self, name: &str, id: ConstraintId, strength: Strength) {
        let Some(group) = self.groups.get_mut(name) else { return };
        group.members.push(id);
        let parked = (!group.is_on).then_some(strength);
        *entry(&mut self.members, id.index()) = Some(Member { id, group: name.into(), parked });
    }
}

/// # Groups of constraints
impl Hierarchy {
    /// Adds constraints to the group of this name, or none of them. **A new group is off**, so it may contradict
    /// others: its constraints have no effect until it is [switched](Self::switch) on. On or off, they can be read,
    /// named, changed and removed as any others.
    ///
    /// ```
    /// use hierarchy::{Hierarchy, Solver, constraint};
    ///
    /// let mut solver = Hierarchy::default();
    /// let sidebar = solver.variable(0.0)?;
    /// solver.add_group("wide", &[constraint!(sidebar == 240)])?;
    /// solver.add_group("narrow", &[constraint!(sidebar == 48)])?;
    /// for (window, expected) in [(900, 240.0), (500, 48.0)] {
    ///     solver.switch(&[("wide", window >= 600), ("narrow", window < 600)])?;
    ///     solver.solve()?;
    ///     assert_eq!(solver.value(sidebar)?, expected);
    /// }
    /// # Ok::<(), hierarchy::Error>(())
    /// ```
    pub fn add_group(&mut self, group: &str, constraints: &[Constraint]) -> Result<Vec<ConstraintId>, Error> {
        let ids = if self.group(group).is_ok_and(|group| group.is_on) {
            self.add_all(constraints)?
        } else {
            constraints.iter().try_for_each(|constraint| constraint.strength().validate())?;
            self.add_each(constraints.iter().map(|constraint| constraint.clone().with(OFF)))?
        };
        let switchboard = self.switchboard.get_or_insert_default();
        switchboard.open(group, false);
        ids.iter()
            .zip(constraints)
            .for_each(|(&id, constraint)| switchboard.enrol(group, id, constraint.strength()));
        Ok(ids)
    }

    /// Switches each of these groups on (`true`) or off, all together or not at all. Those that go off do so first. A
    /// group that is already so costs nothing, and of two states for one group the later counts.
    ///
    /// Fails with [`Error::UnknownGroup`], or with [`Error::Unsatisfiable`], whose conflict has the refused constraint
    /// as [`switched`](crate::Conflict::switched).
    pub fn switch(&mut self, states: &[(&str, bool)]) -> Result<(), Error> {
        let (mut changes, mut off, mut on) = (Vec::new(), Vec::new(), Vec::new());
        for &(name, is_on) in states {
            set_member(&mut changes, name, self.is_on(name)? != is_on);
        }
        if changes.is_empty() {
            return Ok(());
        }
        for name in &changes {
            let Group { is_on, members } = self.group(name)?;
            for &id in members {
                if *is_on { &mut off } else { &mut on }.push((id, self.constraint(id)?.strength()));
            }
        }
        let outcome = self.refusable(|engine| exchange(engine, &off, &on));
        self.restructured(outcome)?;
        let switchboard = self.switchboard.get_or_insert_default();
        for &name in &changes {
            switchboard.groups.get_mut(name).into_iter().for_each(|group| group.is_on = !group.is_on);
        }
        off.into_iter().for_each(|(id, strength)| switchboard.park(id, Some(strength)));
        on.into_iter().for_each(|(id, _)| switchboard.park(id, None));
        Ok(())
    }

    /// Whether a group is on.
    pub fn is_on(&self, group: &str) -> Result<bool, Error> {
        self.group(group).map(|group| group.is_on)
    }

    /// Removes a group with its constraints.
    pub fn remove_group(&mut self, group: &str) -> Result<(), Error> {
        let members = self.group_constraints(group)?;
        self.switchboard.get_or_insert_default().groups.remove(group);
        members.into_iter().try_for_each(|id| self.remove(id))
    }

    /// The names of the groups of constraints, sorted.
    #[must_use]
    pub fn all_groups(&self) -> Vec<&str> {
        self.switchboard.iter().flat_map(|board| board.groups.keys()).map(String::as_str).collect()
    }

    /// The constraints of a group, the oldest first.
    pub fn group_constraints(&self, group: &str) -> Result<Vec<ConstraintId>, Error> {
        self.group(group).map(|group| group.members.clone())
    }

    /// The group that a constraint is in, if any.
    #[must_use]
    pub fn group_of(&self, id: ConstraintId) -> Option<&str> {
        Some(&self.switchboard.as_ref()?.member(id)?.group)
    }

    fn group(&self, name: &str) -> Result<&Group, Error> {
        let found = self.switchboard.as_ref().and_then(|board| board.groups.get(name));
        found.ok_or_else(|| Error::UnknownGroup(name.into()))
    }
}

/// Takes constraints from their strengths to none, and others from none to theirs; or changes nothing.
fn exchange(
    engine: &mut Engine,
    off: &[(ConstraintId, Strength)],
    on: &[(ConstraintId, Strength)],
) -> Result<(), Error> {
    // Going back to a preference cannot fail. Going back to a required constraint might, so that is left to a copy.
    let is_risky = off.iter().any(|it| it.1.is_required()) && on.iter().any(|it| it.1.is_required());
    let backup = is_risky.then(|| engine.clone());
    let mut steps = off.iter().map(|&(id, _)| (id, OFF)).chain(on.iter().copied());
    let outcome = steps.try_for_each(|(id, strength)| {
        engine.set_strength(id, strength).map_err(|mut error| {
            if let Error::Unsatisfiable(conflict) = &mut error {
                conflict.switched = Some(id);
            }
            error
        })
    });
    match (&outcome, backup) {
        (Ok(()), _) => {}
        (Err(_), Some(backup)) => *engine = backup,
        (Err(_), None) => {
            let back = on.iter().map(|&(id, _)| (id, OFF)).chain(off.iter().copied());
            back.for_each(|(id, strength)| _ = engine.set_strength(id, strength));
        }
    }
    outcome
}
