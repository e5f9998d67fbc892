//! What a rounding keeps, and in which order.
//!
//! Each value is counted in steps from its nearest grid point, and each row makes demands on their sum: first a loose
//! one, so that it breaks by little if it must, and later the whole. Each demand is met if those before it allow.

use alloc::vec::Vec;

use super::model::{Tier, Traits};
use super::row::{Form, REQUIRED, Row};
use super::search::{Demand, Search};
use super::step::{Window, ceil, floor, nearest, noise};
use crate::Relation;

/// Sizes go to their nearest grid points only while positions stay within so many steps of theirs.
const DRIFT: f64 = 3.0;

/// Values that fall in the same of this many parts of a step count as equal.
const PARTS: f64 = (1 << 20) as f64;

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
    fn sureness(self) -> f64 {
        let offset = floor(self.offset * PARTS + 0.5) / PARTS;
        (0.5 - offset.abs()) / (self.base + 0.5_f64.copysign(self.offset)).abs()
    }
}

/// The kinds of demand. [`Ranking::choose`] has their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rank {
    /// Within a step, which is all of it if the constant is on the grid.
    Sum,
    Alignment,
    Balance,
    /// Any other row is off by a step at most.
    Loose,
    /// A bound that is not on the grid.
    Bound,
    Apart,
    /// A variable's own rounding, for which no room could be made.
    Rule,
    /// Equal sizes are within a step of each other.
    Share,
    /// A bound that is reached stays so.
    Contact,
    /// As near as can be.
    Constant,
    Ratio,
    Centred,
    /// Exactly.
    ExactRatio,
    Midpoint,
    ExactShare,
    Even,
    Scaled,
}

type Batches = [Vec<Demand>; Rank::Scaled as usize + 1];

/// The demands on some variables.
#[derive(Clone, Debug, Default)]
pub(super) struct Ranking {
    /// The strongest level first.
    levels: Vec<(u16, Batches)>,
    /// Whether a bound or a constant takes a value away from the exact one, so that others have to follow.
    displaces: bool,
    /// Scratch: variables, each after what decides its turn.
    turns: Vec<([u64; 2], usize)>,
}

impl Ranking {
    pub fn clear(&mut self) {
        self.levels.iter_mut().flat_map(|level| &mut level.1).for_each(Vec::clear);
        self.displaces = false;
    }

    fn batches(&mut self, level: u16) -> &mut Batches {
        let place = self.levels.iter().take_while(|found| found.0 > level).count();
        if self.levels.get(place).is_none_or(|found| found.0 != level) {
            self.levels.insert(place, (level, Batches::default()));
        }
        &mut self.levels[place].1
    }

    pub fn demand_rule(&mut self, quantity: usize, steps: f64) {
        self.batches(REQUIRED)[Rank::Rule as usize].push(Demand { quantity, window: Window::at(steps) });
    }

    /// Makes the demands of a row, whose sum is `quantity`. An error within `forgiven` is none.
    pub fn demand(&mut self, row: &Row, quantity: usize, points: &[Point], tier: Tier, forgiven: f64) {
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
        let mut push = |rank: Rank, window| batches[rank as usize].push(Demand { quantity, window });
        match row.form {
            Form::Stay | Form::Edit => {
                push(Rank::Sum, near(exact));
                if exact != 0.0 && matches!(tier, Tier::Driven) {
                    push(Rank::Constant, Window::at(0.0));
                }
            }
            // What does not hold gets no worse.
            form if !within(0.0).on(row.relation).contains(exact) => {
                let relation = if exact > goal { Relation::AtMost } else { Relation::AtLeast };
                if form != Form::Share {
                    push(Rank::Loose, near(exact).on(relation));
                }
            }
            form if !row.is_equality() => {
                let whole = Window { low: ceil(goal - noise), high: floor(goal + noise) };
                let (is_apart, inwards) =
                    (form == Form::Apart, if row.is_unit { whole } else { within(0.0) });
                push(
                    if row.is_unit && !is_apart { Rank::Sum } else { Rank::Loose },
                    near(goal).on(row.relation),
                );
                if is_apart || !row.is_unit || whole.low > whole.high {
                    push(if is_apart { Rank::Apart } else { Rank::Bound }, inwards.on(row.relation));
                    displaces = !inwards.on(row.relation).grown(noise).contains(exact);
                }
                if row.is_unit && within(0.0).contains(exact) {
                    push(
                        Rank::Contact,
                        Window::at(if row.relation == Relation::AtMost { whole.high } else { whole.low }),
                    );
                }
            }
            Form::Share => {
                push(Rank::Share, Window { low: goal, high: goal + 1.0 });
                push(Rank::ExactShare, within(0.0));
            }
            Form::Even if tier == Tier::Share => push(Rank::Loose, within(1.0)),
            form @ (Form::Even | Form::Midpoint) => {
                push(Rank::Loose, within(1.0));
                push(if form == Form::Even { Rank::Even } else { Rank::Midpoint }, within(0.5));
            }
            form @ (Form::Ratio | Form::Scaled) => {
                push(Rank::Loose, within(1.0));
                push(if form == Form::Ratio { Rank::Ratio } else { Rank::Centred }, within(0.5));
                push(if form == Form::Ratio { Rank::ExactRatio } else { Rank::Scaled }, within(0.0));
            }
            form => {
                let rank = if form == Form::Alignment { Rank::Alignment } else { Rank::Sum };
                push(if form == Form::Balance { Rank::Balance } else { rank }, near(goal));
                // Half a step lengthens a sum, whichever way round it is written.
                let sign = if row.constant < 0.0 && row.terms.len() > 1 { -1.0 } else { 1.0 };
                displaces = !within(0.0).contains(nearest(goal));
                if displaces {
                    push(Rank::Constant, Window::at(sign * nearest(sign * goal)));
                }
            }
        }
        self.displaces |= displaces;
    }

    /// Meets the demands in their order, and then takes each variable as near to its exact value as they allow.
    pub fn choose(&mut self, search: &mut Search, variables: &[usize], points: &[Point], traits: &[Traits]) {
        use Rank::*;
        let Self { levels, displaces, turns } = self;
        let impose = |search: &mut Search, ranks: &[Rank]| {
            for (_, batches) in levels.iter() {
                for &rank in ranks.iter().filter(|&&rank| !batches[rank as usize].is_empty()) {
                    // Met one by one, these would leave all the error to the last few.
                    search.impose(&batches[rank as usize], matches!(rank, Constant | Ratio | ExactShare));
                }
            }
        };
        let keep_near = |search: &mut Search, picks: fn(Traits) -> bool, leeway: f64| {
            for &variable in variables.iter().filter(|&&variable| picks(traits[variable])) {
                search.approach(variable, Window::beside(points[variable].offset, 0.0).grown(leeway));
            }
        };
        let mut settle = |search: &mut Search, tier| {
            turns.clear();
            turns.extend(variables.iter().filter(|&&v| traits[v].tier == tier).map(|&v| ([0; 2], v)));
            settle(search, turns, points, traits);
        };
        impose(search, &[Sum, Alignment, Balance, Loose, Bound, Apart, Rule, Share, Constant]);
        impose(search, &[Contact]);
        if *displaces {
            impose(search, &[Ratio, Centred]);
            impose(search, &[ExactRatio, Midpoint, ExactShare, Even, Scaled]);
        }
        keep_near(search, |traits| matches!(traits.tier, Tier::Driven | Tier::Size), 0.0);
        keep_near(search, |traits| traits.tier == Tier::Position && traits.is_end, 0.0);
        keep_near(search, |traits| traits.tier == Tier::Position, DRIFT);
        impose(search, &[Centred, ExactRatio]);
        settle(search, Tier::Driven);
        impose(search, &[Midpoint, ExactShare]);
        settle(search, Tier::Share);
        keep_near(search, |traits| traits.tier == Tier::Position, 0.0);
        impose(search, &[Even, Scaled]);
        settle(search, Tier::Size);
        settle(search, Tier::Position);
    }
}

/// Fixes the variables of a tier in turn, each as near to its nearest grid point as it can be.
fn settle(search: &mut Search, turns: &mut [([u64; 2], usize)], points: &[Point], traits: &[Traits]) {
    if turns.iter().any(|&(_, variable)| search.value(variable) != 0.0) {
        for (key, variable) in turns.iter_mut() {
            let (point, Traits { tier, firmness, turn, .. }) = (points[*variable], traits[*variable]);
            let turn = u64::from(turn) << 32 | *variable as u64;
            // Of a rigid body the near edge goes first. Of equal sizes the earlier are the larger.
            *key = match tier {
                Tier::Position => [u64::from(REQUIRED - firmness), (point.base as i64 as u64) ^ (1 << 63)],
                Tier::Share => [0, !turn],
                _ => [!point.sureness().to_bits(), if point.offset > 0.0 { !turn } else { turn }],
            };
        }
        turns.sort_unstable();
        for &(_, variable) in turns.iter().rev().filter(|turn| traits[turn.1].tier == Tier::Share) {
            search.approach(variable, Window::at(0.0).on(Relation::AtLeast));
        }
    }
    turns.iter().for_each(|&(_, variable)| search.approach(variable, Window::at(0.0)));
}
