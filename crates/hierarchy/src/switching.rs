//! Groups of constraints that are switched on and off.
//!
//! A constraint that is off stays in the engine, with a weight of 0. So it keeps its handle, name and age.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

use crate::engine::Engine;
use crate::{Constraint, ConstraintId, Error, Hierarchy, Solver, Strength};

pub(crate) const OFF: Strength = Strength::new(1).weight(0.0);

#[derive(Clone, Default)]
pub(crate) struct Switchboard {
    /// By age.
    groups: BTreeMap<u64, Group>,
    ages: BTreeMap<String, u64>,
    members: BTreeMap<ConstraintId, Member>,
}

#[derive(Clone)]
struct Group {
    name: String,
    is_on: bool,
    /// The oldest first.
    members: Vec<ConstraintId>,
}

#[derive(Clone)]
struct Member {
    group: u64,
    /// While it is off: the strength that it has when it is on.
    parked: Option<Strength>,
}

impl Switchboard {
    /// The strength of a constraint that is off.
    pub fn parked(&self, id: ConstraintId) -> Option<Strength> {
        self.members.get(&id)?.parked
    }

    /// Notes a new strength for a constraint that is off.
    pub fn park(&mut self, id: ConstraintId, strength: Strength) {
        self.members.entry(id).and_modify(|member| member.parked = Some(strength));
    }

    pub fn forget(&mut self, id: ConstraintId) {
        if let Some(group) = self.members.remove(&id).and_then(|member| self.groups.get_mut(&member.group)) {
            group.members.retain(|&other| other != id);
        }
    }

    /// Puts constraints in a group, each with the strength that it has when it is on. `is_on` is for a new group.
    pub fn enrol(
        &mut self,
        name: &str,
        is_on: bool,
        members: impl Iterator<Item = (ConstraintId, Strength)>,
    ) {
        let next = self.groups.last_key_value().map_or(0, |(age, _)| age + 1);
        let age = *self.ages.entry(name.into()).or_insert(next);
        let group =
            self.groups.entry(age).or_insert_with(|| Group { name: name.into(), is_on, members: Vec::new() });
        for (id, strength) in members {
            group.members.push(id);
            self.members.insert(id, Member { group: age, parked: (!group.is_on).then_some(strength) });
        }
    }

    fn set(&mut self, name: &str, is_on: bool, strengths: &BTreeMap<ConstraintId, Strength>) {
        let Some(group) = self.ages.get(name).and_then(|age| self.groups.get_mut(age)) else { return };
        group.is_on = is_on;
        for &id in &group.members {
            self.members.entry(id).and_modify(|member| member.parked = strengths.get(&id).copied());
        }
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
        let members = ids.iter().copied().zip(constraints.iter().map(Constraint::strength));
        self.switchboard.get_or_insert_default().enrol(group, false, members);
        Ok(ids)
    }

    /// Switches each of these groups on (`true`) or off, all together or not at all. Those that go off do so first. A
    /// group that is already so costs nothing, and of two states for one group the later counts.
    ///
    /// Fails with [`Error::UnknownGroup`], or with [`Error::Unsatisfiable`], whose conflict has the refused constraint
    /// as [`switched`](crate::Conflict::switched).
    pub fn switch(&mut self, states: &[(&str, bool)]) -> Result<(), Error> {
        let mut changes = Vec::new();
        let last: BTreeMap<&str, usize> =
            states.iter().enumerate().map(|(place, state)| (state.0, place)).collect();
        let (mut off, mut on) = (BTreeMap::new(), Vec::new());
        for (place, &(name, is_on)) in states.iter().enumerate() {
            let group = self.group(name)?;
            if group.is_on == is_on || last[name] != place {
                continue;
            }
            changes.push((name, is_on));
            for &id in &group.members {
                let strength = self.constraint(id)?.strength();
                if is_on { on.push((id, strength)) } else { _ = off.insert(id, strength) }
            }
        }
        if changes.is_empty() {
            return Ok(());
        }
        let outcome = self.refusable(|engine| exchange(engine, &off, &on));
        self.restructured(outcome)?;
        let switchboard = self.switchboard.get_or_insert_default();
        changes.into_iter().for_each(|(name, is_on)| switchboard.set(name, is_on, &off));
        Ok(())
    }

    /// Whether a group is on.
    pub fn is_on(&self, group: &str) -> Result<bool, Error> {
        self.group(group).map(|group| group.is_on)
    }

    /// Removes a group with its constraints.
    pub fn remove_group(&mut self, group: &str) -> Result<(), Error> {
        let members = self.group_constraints(group)?;
        let switchboard = self.switchboard.get_or_insert_default();
        switchboard.ages.remove(group).and_then(|age| switchboard.groups.remove(&age));
        members.into_iter().try_for_each(|id| self.remove(id))
    }

    /// The name of every group of constraints, the oldest first.
    #[must_use]
    pub fn all_groups(&self) -> Vec<&str> {
        self.switchboard
            .iter()
            .flat_map(|board| board.groups.values())
            .map(|group| group.name.as_str())
            .collect()
    }

    /// The constraints of a group, the oldest first.
    pub fn group_constraints(&self, group: &str) -> Result<Vec<ConstraintId>, Error> {
        self.group(group).map(|group| group.members.clone())
    }

    /// The group that a constraint is in, if any.
    #[must_use]
    pub fn group_of(&self, id: ConstraintId) -> Option<&str> {
        let board = self.switchboard.as_ref()?;
        Some(&board.groups.get(&board.members.get(&id)?.group)?.name)
    }

    fn group(&self, name: &str) -> Result<&Group, Error> {
        let found = self.switchboard.as_ref().and_then(|board| board.groups.get(board.ages.get(name)?));
        found.ok_or_else(|| Error::UnknownGroup(name.into()))
    }
}

/// Takes constraints from their strengths to none, and others from none to theirs; or changes nothing.
fn exchange(
    engine: &mut Engine,
    off: &BTreeMap<ConstraintId, Strength>,
    on: &[(ConstraintId, Strength)],
) -> Result<(), Error> {
    // Going back to a preference cannot fail. Going back to a required constraint might, so that is left to a copy.
    let is_risky =
        off.values().any(|strength| strength.is_required()) && on.iter().any(|it| it.1.is_required());
    let backup = is_risky.then(|| engine.clone());
    let mut steps = off.keys().map(|&id| (id, OFF)).chain(on.iter().copied());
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
            let back =
                on.iter().map(|&(id, _)| (id, OFF)).chain(off.iter().map(|(&id, &strength)| (id, strength)));
            back.for_each(|(id, strength)| _ = engine.set_strength(id, strength));
        }
    }
    outcome
}
