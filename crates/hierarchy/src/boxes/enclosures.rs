//! The constraints that keep each group around its members, and no larger.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::registry::{Record, Registry};
use crate::engine::Engine;
use crate::{Constraint, ConstraintId, Relation, Solver, Strength};

/// Enclosing outranks every other preference, and shrinking none.
const ENCLOSING: Strength = Strength::new(999);
const SHRINKING: Strength = Strength::new(1);

#[derive(Clone, Debug, Default)]
pub(crate) struct Enclosures {
    /// By group.
    paddings: BTreeMap<usize, f64>,
    /// By group and member. A group has those that shrink it as its own member.
    constraints: BTreeMap<[usize; 2], Vec<ConstraintId>>,
    owners: BTreeMap<ConstraintId, [usize; 2]>,
}

impl Enclosures {
    pub fn padding(&self, group: usize) -> f64 {
        self.members(group).next().and(self.paddings.get(&group)).copied().unwrap_or(0.0)
    }

    pub fn members(&self, group: usize) -> impl Iterator<Item = usize> {
        self.constraints
            .range([group, 0]..[group + 1, 0])
            .map(|(pair, _)| pair[1])
            .filter(move |&member| member != group)
    }

    /// The group and member of a constraint, if it is one of these.
    pub fn owners(&self, id: ConstraintId) -> Option<[usize; 2]> {
        self.owners.get(&id).copied()
    }

    /// Whether a constraint only makes a group small, so that it is meant to be violated.
    pub fn shrinks(&self, id: ConstraintId) -> bool {
        self.owners(id).is_some_and(|[group, member]| group == member)
    }

    pub(super) fn set_padding(&mut self, group: usize, padding: f64) {
        self.paddings.insert(group, padding);
    }

    /// Makes the constraints between a group and a box anew, as the registry now has them.
    pub(super) fn renew(
        &mut self,
        engine: &mut Engine,
        registry: &Registry,
        pair @ [group, member]: [usize; 2],
    ) {
        let padding = self.paddings.get(&group).copied().unwrap_or(0.0);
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
        for id in self.constraints.remove(&pair).into_iter().flatten() {
            self.owners.remove(&id);
            _ = engine.remove(id);
        }
        if let Some(constraints) = constraints {
            // A preference fails only by overflow, which the next solve reports of the boxes themselves.
            let ids: Vec<_> =
                constraints.into_iter().filter_map(|constraint| engine.add(constraint).ok()).collect();
            self.owners.extend(ids.iter().map(|&id| (id, pair)));
            self.constraints.insert(pair, ids);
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
