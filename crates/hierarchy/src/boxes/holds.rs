//! At which level boxes resist being moved, and being parted, on each axis.
//!
//! A [probe](super::probe) pulls each box a little, and each by another distance. Two that shift alike are tied to
//! each other, and one that does not shift is tied to the ground. A pair that is tied less firmly on one axis is on
//! a **rail**: it parts along that axis, and keeps its order there.

use alloc::vec::Vec;

use super::probe::{Probe, REQUIRED, Shifts, UNBOUNDED};
use super::registry::Registry;
use super::scene::Scene;
use super::separations::{Choice, Pair};
use crate::engine::Engine;
use crate::sorted::set_member;
use crate::{ConstraintId, Error, Relation, Role, Solver};

/// The most levels that are probed, the strongest first.
const LEVELS: usize = 6;

/// The pulls are from one to two of this part of a box's usual size. Shifts within the second part of that are alike.
const PULL: f64 = 0.01;
const ALIKE: f64 = 1e-6;

/// The multiples of the golden ratio lie as far from each other, modulo 1, as any do.
const GOLDEN: f64 = 1.618_033_988_749_895;

/// For each axis, the level that moving would cost, or 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Hold(pub [u16; 2]);

impl Hold {
    pub const FIXED: Self = Self([REQUIRED; 2]);

    /// The looser on each axis.
    pub fn with(self, other: Self) -> Self {
        Self([0, 1].map(|axis| self.0[axis].min(other.0[axis])))
    }

    /// The axis that is held less firmly.
    pub fn rail(self) -> Option<usize> {
        (self.0[0] != self.0[1]).then_some(usize::from(self.0[1] < self.0[0]))
    }
}

/// By default nothing is held.
#[derive(Clone, Debug, Default)]
pub(super) struct Holds {
    /// The strongest level first.
    readings: Vec<(u16, [Shifts; 2])>,
    noise: f64,
    /// Where the boxes would go if no bounds stopped them.
    urges: Shifts,
}

impl Holds {
    pub fn new(mut readings: Vec<(u16, [Shifts; 2])>, registry: &Registry, scene: &Scene) -> Self {
        let urges = readings.pop_if(|reading| reading.0 == UNBOUNDED).map(|(_, [urges, _])| urges);
        Self { readings, noise: ALIKE * pull(registry, scene), urges: urges.unwrap_or_default() }
    }

    /// How far a box would go along an axis but for its bounds. Boxes that one bound has stopped line up by that.
    pub fn urge(&self, index: usize, axis: usize) -> f64 {
        self.urges.get(index).filter(|_| self.of(index).0[axis] != REQUIRED).map_or(0.0, |urge| urge[axis])
    }

    pub fn of(&self, index: usize) -> Hold {
        self.hold(|shifts, axis| shifts[index][axis])
    }

    #[inline]
    pub fn between(&self, [one, other]: Pair) -> Hold {
        self.hold(|shifts, axis| shifts[one][axis] - shifts[other][axis])
    }

    /// Whether a choice would reverse two boxes on a rail, if the first now lies on the side `present`.
    pub fn is_reversal(&self, choice: Choice, present: Choice) -> bool {
        let axis = choice.side.axis();
        choice.side == present.side.opposite()
            && self.between(choice.pair).rail() == Some(axis)
            && choice.pair.iter().all(|&index| self.of(index).0[axis] != REQUIRED)
    }

    #[inline]
    fn hold(&self, shift: impl Fn(&Shifts, usize) -> f64) -> Hold {
        Hold([0, 1].map(|axis| {
            let is_tied =
                |both: &[Shifts; 2]| both.iter().all(|shifts| shift(shifts, axis).abs() <= self.noise);
            self.readings.iter().find(|(_, both)| is_tied(both)).map_or(0, |&(level, _)| level)
        }))
    }
}

/// A probe for the holds of the boxes about their places in the latest trial. There is none if nothing holds them but
/// a stay on each variable, all of one strength.
pub(super) fn probe(
    engine: &Engine,
    registry: &Registry,
    scene: &Scene,
    own: impl Fn(ConstraintId) -> bool,
) -> Result<Option<Probe>, Error> {
    let (mut levels, mut stays, mut strength, mut is_uniform) = (Vec::new(), 0, None, true);
    let mut has_bounds = false;
    for id in engine.all_constraints().into_iter().filter(|&id| !own(id)) {
        let constraint = engine.constraint(id)?;
        let found = constraint.strength();
        has_bounds |= found.is_required() && constraint.relation() != Relation::Equal;
        let is_stay = matches!(engine.role(id)?, Role::Stay(_));
        is_uniform &= is_stay && *strength.get_or_insert(found) == found;
        stays += usize::from(is_stay);
        set_member(&mut levels, found.get_level().unwrap_or(REQUIRED), true);
    }
    let mut corners = registry.records().flat_map(|(_, record)| &record.expressions[..2]);
    if !corners.all(
        |corner| matches!(corner.terms(), [(variable, _)] if registry.users(variable.index()).len() == 1),
    ) {
        is_uniform = false;
        set_member(&mut levels, REQUIRED, true);
    }
    if stays == engine.all_variables().len() {
        if is_uniform {
            return Ok(None);
        }
        // Everything is held at least so firmly.
        levels.drain(..levels.len().min(1));
    }
    let levels = levels.into_iter().rev().take_while(|&level| level > 1).take(LEVELS);
    let levels = levels.chain(has_bounds.then_some(UNBOUNDED)).collect();
    let pull = pull(registry, scene);
    let distance = |number: usize| pull * (1.0 + number as f64 * GOLDEN % 1.0);
    let home_and_distance = |index, axis: usize| (scene.way(index).to.low[axis], distance(2 * index + axis));
    Probe::new(engine.clone(), registry, levels, home_and_distance).map(Some)
}

fn pull(registry: &Registry, scene: &Scene) -> f64 {
    let sizes = registry.records().map(|(index, _)| scene.way(index).to.shorter_side());
    let mut sizes: Vec<f64> = sizes.filter(|&size| size > 0.0).collect();
    sizes.sort_unstable_by_key(|size| size.to_bits());
    PULL * sizes.get(sizes.len() / 2).unwrap_or(&1.0)
}
