//! What a rounding keeps, and in which order.
//!
//! Each value is counted in steps from its nearest grid point, and each row makes demands on their sum: first a loose
//! one, so that it breaks by little if it must, and later the whole. Each demand is met if those before it allow.

use alloc::vec::Vec;

use super::model::{Tier, Traits};
use super::row::{Form, REQUIRED, Row};
use super::search::{Demand, Search};
use super::step::{Window, floor, is_whole, nearest, noise};
use crate::Relation::{AtLeast, AtMost};

/// How many terms a stage of the search may look at: in any problem; and for each term, to meet demands, and to bring
/// values nearer.
const LEAST_EFFORT: isize = 200_000;
const EFFORT: isize = 400;
const POLISH: isize = 10;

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

/// The kinds of demand. [`Ranking::choose`] has their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rank {
    /// Within a step, which is all of it if the constant is on the grid.
    Sum,
    Alignment,
    Balance,
    /// Any other row is off by about a step at most.
    Loose,
    /// A bound that is not on the grid.
    Bound,
    Apart,
    /// A variable's own rounding, for which no room could be made.
    Rule,
    /// A constant is as near as can be.
    Constant,
    /// What has a stay or an edit is within a step.
    Anchor,
    /// A bound that is reached stays so.
    Contact,
    /// Sizes follow one that is displaced, if they are multiples of it.
    Multiple,
    /// Exactly: among sizes, and among margins.
    Proportion,
    Spacing,
    /// What has an edit is as near as can be.
    Pointer,
    /// As near as can be, and exactly.
    Centring,
    Centred,
}

/// A variable, after what decides its turn.
type Turn = ([u64; 2], usize);

type Batches = [Vec<Demand>; Rank::Centred as usize + 1];

/// The demands on some variables.
#[derive(Clone, Debug, Default)]
pub(super) struct Ranking {
    /// The strongest level first.
    levels: Vec<(u16, Batches)>,
    /// Whether a bound or a constant takes a value away from the exact one, so that others have to follow.
    displaces: bool,
    terms: isize,
    /// By tier.
    tiers: [Vec<Turn>; 3],
}

impl Ranking {
    pub fn clear(&mut self) {
        self.levels.iter_mut().flat_map(|level| &mut level.1).for_each(Vec::clear);
        (self.displaces, self.terms) = (false, 0);
    }

    fn batches(&mut self, level: u16) -> &mut Batches {
        let place = self.levels.iter().take_while(|found| found.0 > level).count();
        if self.levels.get(place).is_none_or(|found| found.0 != level) {
            self.levels.insert(place, (level, Batches::default()));
        }
        &mut self.levels[place].1
    }

    pub fn demand_rule(&mut self, quantity: usize, steps: f64) {
        self.batches(REQUIRED)[Rank::Rule as usize].push((quantity, Window::at(steps), 0));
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
        let mut push = |rank, window: Window| {
            batches[rank as usize].push((quantity, window.on(row.relation), row.family))
        };
        match row.form {
            Form::Stay => push(Rank::Anchor, near(exact)),
            Form::Edit => {
                push(Rank::Anchor, near(exact));
                push(Rank::Pointer, Window::at(0.0));
            }
            // What does not hold gets no worse.
            _ if !within(0.0).on(row.relation).contains(exact) => {
                push(Rank::Loose, near(exact).on(if exact > goal { AtMost } else { AtLeast }));
            }
            form if !row.is_equality() => {
                let (is_apart, beside) = (form == Form::Apart, near(goal));
                push(if row.is_unit && !is_apart { Rank::Sum } else { Rank::Loose }, beside);
                let inwards =
                    if row.is_unit { Window { low: beside.high, high: beside.low } } else { within(0.0) };
                if is_apart || !row.is_unit || beside.low < beside.high {
                    push(if is_apart { Rank::Apart } else { Rank::Bound }, inwards);
                    displaces = !inwards.on(row.relation).grown(noise).contains(exact);
                }
                if row.is_unit && within(0.0).contains(exact) {
                    let edge = if row.relation == AtMost { inwards.high } else { inwards.low };
                    batches[Rank::Contact as usize].push((quantity, Window::at(edge), 0));
                }
            }
            Form::Proportion if tier == Tier::Margin => push(Rank::Spacing, within(0.0)),
            Form::Proportion => {
                let least = row.terms[0].1.abs().min(row.terms[1].1.abs());
                push(Rank::Loose, within(0.99 + least));
                push(Rank::Proportion, within(0.0));
                if is_whole(1.0 / least) {
                    push(Rank::Multiple, within(0.0));
                }
            }
            Form::Centring => {
                push(Rank::Loose, within(1.0));
                push(Rank::Centring, within(0.5));
                push(Rank::Centred, within(0.0));
            }
            form => {
                let rank = if form == Form::Alignment { Rank::Alignment } else { Rank::Sum };
                let beside = near(goal);
                push(if form == Form::Balance { Rank::Balance } else { rank }, beside);
                displaces = beside.low < beside.high;
                if displaces {
                    // Half a step lengthens a sum, whichever way round it is written.
                    let sign = if row.constant < 0.0 && row.terms.len() > 1 { -1.0 } else { 1.0 };
                    push(Rank::Constant, Window::at(sign * nearest(sign * goal)));
                }
            }
        }
        self.displaces |= displaces;
        self.terms += row.terms.len() as isize;
    }

    /// Meets the demands in their order, and takes each variable as near to its exact value as they allow.
    pub fn choose(
        &mut self,
        search: &mut Search,
        variables: impl Iterator<Item = usize>,
        points: &[Point],
        traits: &[Traits],
    ) {
        use Rank::*;
        let Self { levels, displaces, terms, tiers } = self;
        tiers.iter_mut().for_each(Vec::clear);
        variables.for_each(|variable| tiers[traits[variable].tier as usize].push(([0; 2], variable)));
        let [sizes, margins, positions] = tiers;
        let impose = |search: &mut Search, ranks: &[Rank]| {
            for (&rank, batches) in levels.iter().flat_map(|level| ranks.iter().map(|rank| (rank, &level.1)))
            {
                let batch = &batches[rank as usize];
                // Met one by one, constants or proportions would leave all the error to the last few.
                if matches!(rank, Multiple | Proportion | Spacing) {
                    batch.chunk_by(|a, b| a.2 == b.2).for_each(|family| _ = search.attempt(family));
                } else {
                    search.impose(batch, rank == Constant);
                }
            }
        };
        let [effort, polish] =
            [EFFORT, POLISH].map(|each| terms.saturating_mul(each).saturating_add(LEAST_EFFORT));
        search.effort = effort;
        impose(search, &[Sum, Alignment, Balance, Loose, Bound, Apart, Rule, Constant, Anchor]);
        impose(search, if *displaces { &[Contact, Multiple] } else { &[Contact] });
        draw_near(search, sizes, points);
        impose(search, &[Proportion]);
        impose(search, &[Pointer]);
        settle(search, sizes, points, traits, polish);
        search.effort = effort;
        impose(search, &[Centring, Spacing]);
        draw_near(search, margins, points);
        impose(search, &[Centred]);
        settle(search, margins, points, traits, polish);
        settle(search, positions, points, traits, polish);
    }
}

/// Takes variables to within a step of their exact values. They go by degrees, so that they share what keeps them away.
fn draw_near(search: &mut Search, tier: &[Turn], points: &[Point]) {
    let beside = |variable: usize| Window::beside(points[variable].offset, 0.0);
    let distances =
        tier.iter().map(|&(_, variable)| beside(variable).shortfall(search.value(variable)).abs());
    let mut leeway = distances.fold(1.0, f64::max).min(u32::MAX.into());
    while leeway > 0.0 {
        leeway = if leeway > SHARED { floor(0.5 * leeway) } else { leeway - 1.0 };
        tier.iter().for_each(|&(_, variable)| search.approach(variable, beside(variable).grown(leeway)));
    }
}

/// Fixes the variables of a tier in turn, each as near to its nearest grid point as it can be.
fn settle(search: &mut Search, turns: &mut [Turn], points: &[Point], traits: &[Traits], effort: isize) {
    search.effort = effort;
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
