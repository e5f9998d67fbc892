//! Boxes in a room that is tight: whether their sizes rule a packing out, and a greedy search for one.

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::geometry::{Gaps, Rectangle, Side};
use super::probe::{Probe, REQUIRED, Shifts};
use super::registry::{Record, Registry};
use super::scene::Scene;
use super::tree::Tree;
use crate::Error;
use crate::engine::Engine;
use crate::sorted::set_member;

/// A box that can go this many times the size of the whole scene has no bound.
const FAR: f64 = 1e3;

/// Areas that differ by less than this part are equal.
const ACCURACY: f64 = 1e-6;

/// The most places that are tried for a box.
const PLACES: usize = 2000;

/// A box, where it would like to be, and the rectangle that the required constraints keep it in.
struct Tenant {
    index: usize,
    home: Rectangle,
    room: Rectangle,
}

impl Tenant {
    /// The stretch of an axis that the box covers wherever it goes.
    fn core(&self, axis: usize) -> [f64; 2] {
        let size = (1.0 - ACCURACY) * self.home.size(axis);
        [self.room.high[axis] - size, self.room.low[axis] + size]
    }
}

pub(super) struct Rooms<'a> {
    registry: &'a Registry,
    tenants: Vec<Tenant>,
    far: f64,
}

/// A probe for the rooms of the boxes, about their places in a trial without separations.
pub(super) fn probe(engine: &Engine, registry: &Registry, scene: &Scene) -> Result<Probe, Error> {
    let far = far(registry, scene);
    Probe::new(engine.clone(), registry, vec![REQUIRED], |index, axis| (scene.way(index).to.low[axis], far))
}

fn far(registry: &Registry, scene: &Scene) -> f64 {
    let all =
        registry.records().fold(Rectangle::default(), |all, (index, _)| all.union(&scene.way(index).to));
    FAR * all.size(0).max(all.size(1))
}

impl<'a> Rooms<'a> {
    pub fn new([back, forth]: &[Shifts; 2], registry: &'a Registry, scene: &Scene) -> Self {
        let tenant = |(index, _)| {
            let home = scene.way(index).to;
            let low = [0, 1].map(|axis| home.low[axis] + back[index][axis].min(0.0));
            let high = [0, 1].map(|axis| home.high[axis] + forth[index][axis].max(0.0));
            Tenant { index, home, room: Rectangle { low, high } }
        };
        Self { registry, tenants: registry.records().map(tenant).collect(), far: far(registry, scene) }
    }

    /// Boxes that cannot fit in the room which they share with some sorted `suspects`, if there are such: by their areas, or
    /// by their lengths along a line that none of them can leave.
    pub fn overcrowded(&self, suspects: &[usize]) -> Option<Vec<usize>> {
        let first = *suspects.first()?;
        let named = || self.tenants.iter().filter(|tenant| suspects.binary_search(&tenant.index).is_ok());
        let room = named().fold(Rectangle::default(), |room, tenant| room.union(&tenant.room));
        let is_rigid = |record: &Record| {
            record.strength.is_required()
                && record.expressions[2..].iter().all(|size| size.terms().is_empty())
        };
        let mut rivals: Vec<_> = self.tenants.iter().collect();
        rivals.retain(|&&Tenant { index, .. }| {
            (index == first || self.registry.are_rivals([first, index]))
                && self.registry.exempt_from(index).next().is_none()
                && self.registry.get(index).is_some_and(is_rigid)
        });
        let exceeding = |space: f64, share: &dyn Fn(&Tenant) -> Option<f64>| {
            let crowd = || rivals.iter().filter_map(|tenant| Some((tenant.index, share(tenant)?)));
            let total: f64 = crowd().map(|(_, share)| share).sum();
            (total > (1.0 + ACCURACY) * space).then(|| crowd().map(|(index, _)| index).collect())
        };
        let along = |axis: usize| {
            let line = named().map(|tenant| tenant.core(1 - axis)[0]).fold(f64::MIN, f64::max);
            exceeding(room.size(axis), &|tenant| {
                let (Tenant { home, room: own, .. }, [low, high]) = (tenant, tenant.core(1 - axis));
                let is_inside = room.low[axis] <= own.low[axis] && own.high[axis] <= room.high[axis];
                (is_inside && low <= line && line < high).then(|| home.size(axis).max(0.0))
            })
        };
        let by_area =
            exceeding(room.area(), &|tenant| (room.union(&tenant.room) == room).then(|| tenant.home.area()));
        by_area.or_else(|| (0..2).find_map(along))
    }

    /// A place for each box. They are near their homes if all fit so, and otherwise stacked from the top left if that
    /// fits more. A box that finds no place is left at home.
    pub fn pack(mut self) -> Vec<(usize, Rectangle)> {
        let is_fixed = |tenant: &Tenant| tenant.room == tenant.home;
        self.tenants
            .sort_by(|a, b| is_fixed(b).cmp(&is_fixed(a)).then(b.home.area().total_cmp(&a.home.area())));
        let near =
            self.place_each(|tenant| tenant.home, |[across, down]| [across * across + down * down, 0.0]);
        if near.1 == 0 {
            return near.0;
        }
        self.tenants
            .sort_by(|a, b| is_fixed(b).cmp(&is_fixed(a)).then(b.home.size(1).total_cmp(&a.home.size(1))));
        let corner = |Tenant { home, room, .. }: &Tenant| {
            (0..2).fold(*home, |place, axis| match room.low[axis] - home.low[axis] {
                shift if -shift < 0.5 * self.far => place.shifted(axis, shift),
                _ => place,
            })
        };
        let stacked = self.place_each(corner, |[across, down]| [down.abs(), across.abs()]);
        if stacked.1 < near.1 { stacked.0 } else { near.0 }
    }

    /// Gives each box in turn the free place of least `cost`, by its offset from a `start`. Also counts those that
    /// found none.
    fn place_each(
        &self,
        start: impl Fn(&Tenant) -> Rectangle,
        cost: impl Fn([f64; 2]) -> [f64; 2],
    ) -> (Vec<(usize, Rectangle)>, usize) {
        let (mut places, mut homeless, mut tree) = (Vec::new(), 0, Tree::default());
        for tenant in &self.tenants {
            let place = self.free_place(tenant, start(tenant), &cost, &places, &mut tree);
            homeless += usize::from(place.is_none());
            tree.set(places.len(), place.unwrap_or_default());
            places.push((tenant.index, place.unwrap_or(tenant.home)));
        }
        (places, homeless)
    }

    /// Best first: a place that is taken leads to those beside the box that has it.
    fn free_place(
        &self,
        tenant: &Tenant,
        start: Rectangle,
        cost: impl Fn([f64; 2]) -> [f64; 2],
        placed: &[(usize, Rectangle)],
        tree: &mut Tree<Rectangle>,
    ) -> Option<Rectangle> {
        // Numbers that are not negative are in the order of their bits.
        let entry = |offset: [f64; 2]| {
            Reverse((cost(offset).map(f64::to_bits), offset.map(|shift| (shift + 0.0).to_bits())))
        };
        let (mut open, mut seen) = (BinaryHeap::new(), Vec::new());
        open.push(entry([0.0; 2]));
        let room = tenant.room.grown(ACCURACY * tenant.home.shorter_side());
        while let Some(Reverse((_, bits))) = open.pop().filter(|_| seen.len() < PLACES) {
            let offset = bits.map(f64::from_bits);
            let place = start.shifted(0, offset[0]).shifted(1, offset[1]);
            if room.union(&place) != room || !set_member(&mut seen, bits, true) {
                continue;
            }
            let mut obstacle = None::<usize>;
            tree.search(
                |bounds| bounds.meets(&place),
                |other| {
                    let (index, taken) = &placed[other];
                    if self.registry.are_rivals([tenant.index, *index])
                        && Gaps::between(&place, taken).overlap()
                    {
                        obstacle = Some(obstacle.map_or(other, |known| known.min(other)));
                    }
                },
            );
            let Some(obstacle) = obstacle else { return Some(place) };
            let gaps = Gaps::exact(&start, &placed[obstacle].1);
            for side in Side::ALL {
                let mut beside = offset;
                beside[side.axis()] = if side.is_before() { gaps.on(side) } else { -gaps.on(side) };
                open.push(entry(beside));
            }
        }
        None
    }
}
