//! A sketch of where new boxes will end up, from which their pairs take their sides.
//!
//! Parting a pair along its shallower overlap is best for two boxes (Dwyer, Marriott and Stuckey, "Fast Node Overlap
//! Removal", 2005). But in a crowd that rule jams the boxes into long rows beside empty space. So they are first
//! treated as soft bodies: each overlap pushes them apart and a little sideways, while a spring that slowly weakens
//! pulls each home. They slip into the gaps, and the sides are read off where they come to rest.
//!
//! The sketch knows only how firmly boxes are held. It is a guess, which the engine then makes exact.

use alloc::vec::Vec;

use super::body::Body;
use super::choice::Pair;
use super::few::{self, FEW};
use super::geometry::{Gaps, Rectangle, Side};
use super::holds::Hold;
use super::piles;
use super::scene::Rules;
use super::tree::Tree;
use crate::groups::Groups;

/// The first strength of the springs, beside 1 for an overlap, and what is left of it after each step.
const SPRING: f64 = 0.3;
const WEAKENING: f64 = 0.9;

/// The sideways push of an overlap that is as deep on both axes.
const SLIP: f64 = 0.8;

/// What a body keeps of its velocity in a step.
const MOMENTUM: f64 = 0.7;

/// The sketch ends when overlaps are this part of the boxes' sizes, or after so many steps.
const SHALLOW: f64 = 0.01;
const STEPS: usize = 400;

/// Near pairs are those within this part of each box's shorter side. They are listed at most every few steps, and
/// at most so many for a box.
const LEEWAY: f64 = 0.5;
const STEPS_PER_LIST: usize = 4;
const NEIGHBOURS: usize = 48;

/// Boxes that rest within this part of their leeway are expected to touch.
const TOUCHING: f64 = 0.2;

impl Body {
    fn leeway(&self) -> f64 {
        LEEWAY * self.place.shorter_side()
    }
}

/// The motion of a body along one axis.
#[derive(Clone, Copy, Default)]
struct Motion {
    shift: f64,
    velocity: f64,
    /// The shift when the near pairs were listed.
    listed_shift: f64,
    push: f64,
    contacts: f64,
}

/// Moves the bodies until they hardly overlap. Returns the pairs that then touch, each with its side.
pub(super) fn settle(bodies: &mut [Body], rules: Rules<'_>) -> Vec<(Pair, Side)> {
    let homes: Vec<_> = bodies.iter().map(|body| body.place).collect();
    let mut sketch =
        Sketch { motions: alloc::vec![Default::default(); bodies.len()], bodies, rules, pairs: Vec::new() };
    let mut tree = Tree::default();
    sketch.list_pairs(&mut tree);
    let (mut is_outdated, mut spring) = (piles::deal(sketch.bodies, &sketch.pairs), SPRING);
    for step in 0..STEPS {
        if step % STEPS_PER_LIST == 0 && core::mem::take(&mut is_outdated) {
            sketch.list_pairs(&mut tree);
        }
        if !sketch.push() {
            break;
        }
        is_outdated |= sketch.step(spring);
        spring *= WEAKENING;
    }
    sketch.perfect_small_clusters(&homes);
    sketch.pairs.iter().filter_map(|&pair| Some((pair, sketch.contact(pair)?))).collect()
}

struct Sketch<'a> {
    bodies: &'a mut [Body],
    rules: Rules<'a>,
    motions: Vec<[Motion; 2]>,
    pairs: Vec<Pair>,
}

impl Sketch<'_> {
    fn list_pairs(&mut self, tree: &mut Tree<Rectangle>) {
        self.pairs.clear();
        self.motions.iter_mut().flatten().for_each(|motion| motion.listed_shift = motion.shift);
        let reach = |body: &Body| body.place.grown(body.leeway());
        self.bodies.iter().enumerate().for_each(|(index, body)| tree.set(index, reach(body)));
        for (index, body) in self.bodies.iter().enumerate() {
            let (region, end) = (reach(body), self.pairs.len() + NEIGHBOURS);
            let is_near = |bounds: &Rectangle| bounds.meets(&region);
            tree.search(is_near, |other| {
                if other > index
                    && self.pairs.len() < end
                    && self.rules.registry.are_rivals([body.index, self.bodies[other].index])
                {
                    self.pairs.push([index, other]);
                }
            });
        }
        // Boxes on one rail keep their order, so they are left where they are.
        for pair in &self.pairs {
            if self.rules.holds.between(pair.map(|place| self.bodies[place].index)).rail().is_some() {
                pair.iter().for_each(|&place| self.bodies[place].hold = Hold::FIXED);
            }
        }
        self.pairs.retain(|pair| pair.iter().any(|&place| self.bodies[place].hold != Hold::FIXED));
    }

    /// Sums the pushes of the overlaps, and returns whether those are still deep.
    fn push(&mut self) -> bool {
        let (mut depth, mut size) = (0.0, 0.0);
        for &pair in &self.pairs {
            let [first, second] = pair.map(|index| &self.bodies[index]);
            if !first.place.meets(&second.place) {
                continue;
            }
            let (gaps, hold) = (Gaps::exact(&first.place, &second.place), first.hold.with(second.hold));
            let side = gaps.widest();
            let (overlap, sideways) = (-gaps.on(side), gaps.wider_on(1 - side.axis()));
            let slip = SLIP * overlap * (overlap / -gaps.on(sideways));
            for (side, push, contacts) in [(side, overlap, 1.0), (sideways, slip, 0.0)] {
                let (axis, push) = (side.axis(), if side.is_before() { -push } else { push });
                for (index, push) in pair.into_iter().zip([push, -push]) {
                    if self.bodies[index].hold.0[axis] == hold.0[axis] {
                        self.motions[index][axis].push += push;
                        self.motions[index][axis].contacts += contacts;
                    }
                }
            }
            depth += overlap;
            size += first.place.size(side.axis()).min(second.place.size(side.axis()));
        }
        depth > SHALLOW * size
    }

    /// Moves the bodies, and returns whether one has left its leeway.
    fn step(&mut self, spring: f64) -> bool {
        let mut has_strayed = false;
        for (body, motions) in self.bodies.iter_mut().zip(&mut self.motions) {
            let leeway = body.leeway();
            for (axis, motion) in motions.iter_mut().enumerate() {
                // A body with many contacts is heavier, which keeps the steps stable.
                let mass = 2.0 * core::mem::take(&mut motion.contacts).max(2.0);
                let force = core::mem::take(&mut motion.push) - spring * motion.shift;
                motion.velocity = MOMENTUM * motion.velocity + force / mass;
                motion.shift += motion.velocity;
                body.place = body.place.shifted(axis, motion.velocity);
                has_strayed |= (motion.shift - motion.listed_shift).abs() > leeway;
            }
        }
        has_strayed
    }

    /// Where only a few bodies of one hold have been in each other's way, finds their best places.
    fn perfect_small_clusters(&mut self, homes: &[Rectangle]) {
        let mut clusters = Groups::new(homes.len());
        for &pair @ [one, other] in &self.pairs {
            let ground = |index: usize| homes[index].union(&self.bodies[index].place);
            if ground(one).meets(&ground(other)) || self.contact(pair).is_some() {
                clusters.join(one, other);
            }
        }
        for cluster in clusters
            .members()
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|cluster| (3..=FEW).contains(&cluster.len()))
        {
            let members = || cluster.iter().map(|&(_, index)| index);
            if members().all(|index| self.bodies[index].is_loose_like(&self.bodies[cluster[0].1])) {
                let places = few::part(&members().map(|index| homes[index]).collect::<Vec<_>>());
                members().zip(places).for_each(|(index, place)| self.bodies[index].place = place);
            }
        }
    }

    /// The side on which two bodies face each other, if they nearly touch.
    fn contact(&self, pair: Pair) -> Option<Side> {
        let [first, second] = pair.map(|index| &self.bodies[index]);
        let gaps = Gaps::between(&first.place, &second.place);
        let side = gaps.widest();
        let is_near = gaps.on(side) <= TOUCHING * (first.leeway() + second.leeway());
        (is_near && !gaps.holds(gaps.wider_on(1 - side.axis()))).then_some(side)
    }
}
