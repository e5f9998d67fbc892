//! The constraints that keep each group around its members, and no larger.

use alloc::vec::Vec;

use super::registry::{Record, Registry};
use crate::engine::Engine;
use crate::sorted::SortedMap;
use crate::worklist::entry;
use crate::{Constraint, ConstraintId, Relation, Solver, Strength};

/// Enclosing outranks every other preference, and shrinking none.
const ENCLOSING: Strength = Strength::new(999);
const SHRINKING: Strength = Strength::new(1);

#[derive(Clone, Debug, Default)]
pub(crate) struct Enclosures {
    /// By group.
    paddings: Vec<f64>,
    /// By group and member. A group has those that shrink it as its own member.
    constraints: Vec<SortedMap<usize, Vec<ConstraintId>>>,
    /// By the constraint's index.
    owners: Vec<Option<(ConstraintId, [usize; 2])>>,
}

impl Enclosures {
    pub fn padding(&self, group: usize) -> f64 {
        self.members(group).next().and(self.paddings.get(group)).copied().unwrap_or(0.0)
    }

    pub fn members(&self, group: usize) -> impl Iterator<Item = usize> {
        let members = self.constraints.get(group).map_or(&[][..], SortedMap::entries);
        members.iter().map(|entry| entry.0).filter(move |&member| member != group)
    }

    /// The group and member of a constraint, if it is one of these.
    pub fn owners(&self, id: ConstraintId) -> Option<[usize; 2]> {
        self.owners.get(id.index())?.filter(|found| found.0 == id).map(|found| found.1)
    }

    /// Whether a constraint only makes a group small, so that it is meant to be violated.
    pub fn shrinks(&self, id: ConstraintId) -> bool {
        self.owners(id).is_some_and(|[group, member]| group == member)
    }

    pub(super) fn set_padding(&mut self, group: usize, padding: f64) {
        *entry(&mut self.paddings, group) = padding;
    }

    /// Makes the constraints between a group and a box anew, as the registry now has them.
    pub(super) fn renew(
        &mut self,
        engine: &mut Engine,
        registry: &Registry,
        pair @ [group, member]: [usize; 2],
    ) {
        let padding = self.paddings.get(group).copied().unwrap_or(0.0);
        let inner = registry.get(member).filter(|record| record.group == Some(group));
        let enclosing = registry.get(group).zip(inner).map(|(outer, inner)| enclosing(outer, inner, padding));
        self.replace(engine, pair, enclosing);
        let outer = registry.get(group).filter(|_| self.members(group).next().is_some());
        let shrink = |size| Constraint::new(size, Relation::AtMost, 0).with(SHRINKING);
        self.replace(
            engine,
            [group, group],
            outer.map(|outer| outer.expressions[2..].iter().map(shrink).collect()),
        );
    }

    fn replace(&mut self, engine: &mut Engine, pair: [usize; 2], constraints: Option<Vec<Constraint>>) {
        let by_member = entry(&mut self.constraints, pair[0]);
        for id in by_member.remove(&pair[1]).unwrap_or_default() {
            self.owners[id.index()] = None;
            _ = engine.remove(id);
        }
        if let Some(constraints) = constraints {
            // A preference fails only by overflow, which the next solve reports of the boxes themselves.
            let ids: Vec<_> =
                constraints.into_iter().filter_map(|constraint| engine.add(constraint).ok()).collect();
            ids.iter().for_each(|&id| *entry(&mut self.owners, id.index()) = Some((id, pair)));
            by_member.insert(pair[1], ids);
        }
    }
}

fn enclosing(outer: &Record, inner: &Record, padding: f64) -> Vec<Constraint> {
    let on = |axis: usize| {
        let [outer_end, inner_end] =
            [outer, inner].map(|record| &record.expressions[axis] + &record.expressions[axis + 2]);
        [
            Constraint::new(&outer.expressions[axis] + padding, Relation::AtMost, &inner.expressions[axis]),
            Constraint::new(inner_end + padding, Relation::AtMost, outer_end),
        ]
    };
    (0..2).flat_map(on).map(|constraint| constraint.with(ENCLOSING)).collect()
}
