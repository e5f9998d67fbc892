//! The levels and the distances with which a [probe](super::probe) finds the [holds](super::holds) of the boxes.

use alloc::vec::Vec;

use super::probe::{Probe, REQUIRED, UNBOUNDED};
use super::registry::Registry;
use super::scene::Scene;
use crate::engine::Engine;
use crate::sorted::set_member;
use crate::{ConstraintId, Error, Relation, Role, Solver};

/// The most levels that are probed, the strongest first.
const LEVELS: usize = 6;

/// The pulls are from one to two of this part of a box's usual size.
const PULL: f64 = 0.01;

/// The multiples of the golden ratio lie as far from each other, modulo 1, as any do.
const GOLDEN: f64 = 1.618_033_988_749_895;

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

/// The least distance by which a box is pulled.
pub(super) fn pull(registry: &Registry, scene: &Scene) -> f64 {
    let sizes = registry.records().map(|(index, _)| scene.way(index).to.shorter_side());
    let mut sizes: Vec<f64> = sizes.filter(|&size| size > 0.0).collect();
    sizes.sort_unstable_by_key(|size| size.to_bits());
    PULL * sizes.get(sizes.len() / 2).unwrap_or(&1.0)
}
