//! What a rounding keeps, and in which order.
//!
//! Each value is counted in steps from its nearest grid point, and each row makes demands on their sum: first a loose
//! one, so that it breaks by little if it must, and later the whole. Each demand is met if those before it allow.

use alloc::vec::Vec;
use core::iter::repeat;

use super::model::{Tier, Traits};
use super::row::{REQUIRED, Rank, Row};
use super::search::{Demand, Search};
use super::step::{Window, floor, is_whole, nearest, noise};
use crate::Relation::{AtLeast, AtMost};
use Rank::*;

/// How many terms a stage of the search may look at: in any problem; and for each term, to meet demands, and to bring
/// values nearer.
const LEAST_EFFORT: i64 = 200_000;
const EFFORT: i64 = 400;
const POLISH: i64 = 10;

/// Up to so many steps, what values have to make up for is shared to the step.
const SHARED: f64 = 16.0;

/// A value in steps, as a grid point and the way from there.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Point {
    pub base: f64,
    pub offset: f64,
}

impl Point {
    pub fn new(steps: f64) -> Self {
        let base = nearest(steps);
        Self { base, offset: if (steps - base).abs() > noise(steps) { steps - base } else { 0.0 } }
    }

    /// How far a value is from tipping to its other neighbour, for its size. If the least sure of the parts of a sum
    /// give way, that is Webster's apportionment, in which no part shrinks as all grow.
    fn sureness(self) -> f32 {
        let distance = Some(0.5 - self.offset.abs()).filter(|&distance| distance > noise(self.base));
        // The fewer digits let equal ones tie.
        (distance.unwrap_or(0.0) / (self.base + 0.5_f64.copysign(self.offset)).abs()) as f32
    }
}

type Batches = [Vec<Demand>; Rank::Centred as usize + 1];

/// The demands on some variables.
#[derive(Clone, Debug, Default)]
pub(super) struct Ranking {
    /// The strongest level first.
    levels: Vec<(u16, Batches)>,
    /// Whether a bound or a constant takes a value away from the exact one, so that others have to follow.
    displaces: bool,
    terms: i64,
    /// By tier: its variables, each after what decides its turn.
    tiers: [Vec<([u64; 2], usize)>; 3],
}

impl Ranking {
    pub fn clear(&mut self) {
        self.levels.iter_mut().flat_map(|level| &mut level.1).for_each(Vec::clear);
        self.tiers.iter_mut().for_each(Vec::clear);
        (self.displaces, self.terms) = (false, 0);
    }

    fn batches(&mut self, level: u16) -> &mut Batches {
        let place = self.levels.iter().take_while(|found| found.0 > level).count();
        if self.levels.get(place).is_none_or(|found| found.0 != level) {
            self.levels.insert(place, (level, Batches::default()));
        }
        &mut self.levels[place].1
    }

    pub fn enter(&mut self, variable: usize, tier: Tier) {
        self.tiers[tier as usize].push(([0; 2], variable));
    }

    pub fn demand_rule(&mut self, quantity: usize, steps: f64) {
        self.batches(REQUIRED)[Rank::Rule as usize].push((quantity, Window::at(steps), 0));
    }

    /// Makes the demands of a row, whose sum is `quantity`. An error within `forgiven` is none.
    pub fn demand(&mut self, row: &Row, quantity: usize, points: &[Point], forgiven: f64) {
        // With the bases moved to the right, the sum should be `goal`, and is `exact` without a grid.
        let (mut goal, mut exact, mut peak) = (row.constant, 0.0, row.constant.abs());
        for &(variable, factor) in &row.terms {
            let Point { base, offset } = points[variable];
            (goal, exact, peak) = (goal - factor * base, exact + factor * offset, peak.max(base.abs()));
        }
        let noise = noise(peak) * (1 + row.terms.len()).min(16) as f64 + forgiven.min(0.25);
        let within = |radius: f64| Window::at(goal).grown(radius + noise);
        let near = |sum| if row.is_unit { Window::beside(sum, noise) } else { Window::at(sum).grown(1.0) };
        let (batches, mut displaces) = (self.batches(row.level), false);
        let mut push = |rank: Rank, window| batches[rank as usize].push((quantity, window, row.family));
        match row.rank {
            Anchor => push(Anchor, near(exact)),
            Pointer => {
                push(Anchor, near(exact));
                push(Pointer, Window::at(nearest(exact)).grown(if row.is_unit { 0.0 } else { 1.0 }));
            }
            // What does not hold gets no worse.
            _ if !within(0.0).on(row.relation).contains(exact) => {
                push(Loose, near(exact).on(if exact > goal { AtMost } else { AtLeast }));
            }
            rank if !row.is_equality() => {
                let beside @ Window { low, high } = near(goal);
                let inwards = if row.is_unit { Window { low: high, high: low } } else { within(0.0) };
                push(if row.is_unit && rank == Sum { Sum } else { Loose }, beside.on(row.relation));
                if rank == Apart || low < high {
                    push(if rank == Apart { Apart } else { Bound }, inwards.on(row.relation));
                    displaces = !inwards.on(row.relation).grown(noise).contains(exact);
                }
                if row.is_unit && within(0.0).contains(exact) {
                    push(Contact, Window::at(if row.relation == AtMost { low } else { high }));
                }
            }
            Spacing => push(Spacing, within(0.0)),
            Proportion => {
                let least = row.terms[0].1.abs().min(row.terms[1].1.abs());
                push(Loose, within(0.99 + least));
                push(Proportion, within(0.0));
                is_whole(1.0 / least).then(|| push(Multiple, within(0.0)));
            }
            Centring => {
                push(Loose, within(1.0));
                push(Centring, within(0.5));
                push(Centred, within(0.0));
            }
            rank => {
                let beside = near(goal);
                push(rank, beside);
                // Half a step lengthens a sum, whichever way round it is written.
                let sign = if row.constant < 0.0 && row.terms.len() > 1 { -1.0 } else { 1.0 };
                displaces = beside.low < beside.high;
                displaces.then(|| push(Constant, Window::at(sign * nearest(sign * goal))));
            }
        }
        self.displaces |= displaces;
        self.terms += row.terms.len() as i64;
    }

    /// Meets the demands in their order, and takes each variable as near to its exact value as they allow.
    pub fn choose(&mut self, search: &mut Search, points: &[Point], traits: &[Traits]) {
        let Self { levels, displaces, terms, tiers: [sizes, margins, positions] } = self;
        let impose = |search: &mut Search, ranks: &[Rank]| {
            for (level, &rank) in levels.iter().flat_map(|level| repeat(level).zip(ranks)) {
                let batch = &level.1[rank as usize];
                // Met one by one, constants or proportions would leave all the error to the last few.
                if matches!(rank, Multiple | Proportion | Spacing) {
                    batch.chunk_by(|a, b| a.2 == b.2).for_each(|family| _ = search.attempt(family));
                } else {
                    search.impose(batch, rank == Constant);
                }
            }
        };
        let [effort, polish] = [EFFORT, POLISH].map(|each| each * *terms + LEAST_EFFORT);
        search.effort = effort;
        impose(search, &[Sum, Alignment, Balance, Loose, Bound, Apart, Rule, Constant, Anchor]);
        impose(search, if *displaces { &[Contact, Multiple] } else { &[Contact] });
        draw_near(search, sizes, points);
        impose(search, &[Proportion]);
        impose(search, &[Pointer]);
        search.effort = polish;
        settle(search, sizes, points, traits);
        search.effort = effort;
        impose(search, &[Centring, Spacing]);
        draw_near(search, margins, points);
        impose(search, &[Centred]);
        for tier in [margins, positions] {
            search.effort = polish;
            settle(search, tier, points, traits);
        }
    }
}

/// Takes variables to within a step of their exact values. They go by degrees, so that they share what keeps them away.
fn draw_near(search: &mut Search, tier: &[([u64; 2], usize)], points: &[Point]) {
    let beside = |variable: usize| Window::beside(points[variable].offset, 0.0);
    let distance = |&(_, variable): &_| beside(variable).shortfall(search.value(variable)).abs();
    let mut leeway = tier.iter().map(distance).fold(1.0, f64::max).min(u32::MAX.into());
    while leeway > 0.0 {
        leeway = if leeway > SHARED { floor(0.5 * leeway) } else { leeway - 1.0 };
        tier.iter().for_each(|&(_, variable)| search.approach(variable, beside(variable).grown(leeway)));
    }
}

/// Fixes the variables of a tier in turn, each as near to its nearest grid point as it can be.
fn settle(search: &mut Search, turns: &mut [([u64; 2], usize)], points: &[Point], traits: &[Traits]) {
    if turns.iter().any(|&(_, variable)| search.value(variable) != 0.0) {
        for (key, variable) in turns.iter_mut() {
            let (point, Traits { tier, turn, .. }) = (points[*variable], traits[*variable]);
            let turn = u64::from(turn) << 32 | *variable as u64;
            // Of a rigid body the near edge goes first. Of equal sizes the earlier are the larger.
            *key = match tier {
                Tier::Position => [(point.base as i64 as u64) ^ (1 << 63), 0],
                _ => [(!point.sureness().to_bits()).into(), if point.offset > 0.0 { !turn } else { turn }],
            };
        }
        turns.sort_unstable();
    }
    turns.iter().for_each(|&(_, variable)| search.approach(variable, Window::at(0.0)));
}
