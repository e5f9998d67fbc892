//! Rectangles that stacks close up around.
//!
//! A stack's constraints are the caller's, so hiding cannot change them. Instead they speak of a **slot** that stands
//! for the rectangle. One group ties the two together. Another takes its place: the slot is then free to go wherever
//! the stack wants it, and takes no room.

use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use hierarchy::{ConstraintId, Hierarchy, Variable, constraint};

use crate::draft::Draft;
use crate::edges::Edges;
use crate::{Axis, Error};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    pub edges: Edges,
    /// By axis: the room that it takes.
    pub room: [Variable; 2],
    /// 1 or 0: how many spacings follow it.
    pub shown: Variable,
    /// A constraint of the group that shows it, and one of the group that hides it.
    members: [ConstraintId; 2],
}

impl Slot {
    pub fn new(draft: &mut Draft<'_>, name: &str, rect: Edges) -> Result<Self, Error> {
        let owner = format!("{name}.slot");
        let edges = Edges::new(draft, &owner, [None, None, rect.own_baseline().map(|_| 0.0)])?;
        let room = [draft.variable(&owner, "width", 0.0)?, draft.variable(&owner, "height", 0.0)?];
        let shown = draft.variable(name, "shown", 1.0)?;

        let mut showing = vec![constraint!(shown == 1)];
        for (slot, own) in edges.variables().zip(rect.variables()) {
            showing.push(constraint!(slot == own));
        }
        for axis in Axis::BOTH {
            showing.push(constraint!(room[axis as usize] == edges.size(axis)));
        }
        let hiding = [shown, room[0], room[1]].map(|variable| constraint!(variable == 0));

        let groups = ["shown", "hidden"].map(|state| unused_group(draft.solver, name, state, shown));
        let members = [draft.add_group(&groups[0], &showing)?[0], draft.add_group(&groups[1], &hiding)?[0]];
        draft.solver.switch(&[(&groups[0], true)])?;
        Ok(Self { edges, room, shown, members })
    }

    pub fn is_hidden(&self, solver: &Hierarchy) -> bool {
        solver.group_of(self.members[1]).is_some_and(|group| solver.is_on(group) == Ok(true))
    }

    /// The names of the group that shows it, and of the one that hides it.
    pub fn groups(&self, solver: &Hierarchy) -> Result<[String; 2], Error> {
        let group = |id| solver.group_of(id).map(String::from).ok_or(hierarchy::Error::UnknownConstraint(id));
        Ok([group(self.members[0])?, group(self.members[1])?])
    }

    pub fn constraints(&self, solver: &Hierarchy) -> Vec<ConstraintId> {
        let mut ids = Vec::new();
        for group in self.members.iter().filter_map(|&id| solver.group_of(id)) {
            ids.append(&mut solver.group_constraints(group).unwrap_or_default());
        }
        ids
    }

    pub fn remove_groups(&self, solver: &mut Hierarchy) -> Result<(), Error> {
        Ok(self.groups(solver)?.iter().try_for_each(|group| solver.remove_group(group))?)
    }
}

/// `name.state`, with a number if rectangles share a name.
fn unused_group(solver: &Hierarchy, name: &str, state: &str, own: Variable) -> String {
    let mut group = format!("{name}.{state}");
    while solver.is_on(&group).is_ok() {
        group += &format!(".{}", own.index());
    }
    group
}
