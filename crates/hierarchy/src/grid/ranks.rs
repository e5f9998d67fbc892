//! What a rounding keeps, and in which order.
//!
//! Each value is counted in steps from its nearest grid point, and each row makes demands on their sum: first a loose
//! one, so that it breaks by little if it must, and later the whole. Each demand is met if those before it allow.

use alloc::vec::Vec;
use core::cmp::Reverse;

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

/// The kinds of demand. Those up to `Centred` come level by level, and then the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rank {
    /// Within a step, which is all of it if the constant is on the grid.
    Sum,
    Alignment,
    Balance,
    /// Any other is off by a step at most.
    Loose,
    /// A bound that is not on the grid.
    Bound,
    Apart,
    /// A variable's own rounding, for which no room could be made.
    Rule,
    /// Equal sizes are within a step of each other.
    Share,
    /// These three are as near as can be.
    Constant,
    Ratio,
    Centred,
    /// These are exact.
    Midpoint,
    /// A bound that is reached stays so.
    Contact,
    ExactRatio,
    ExactShare,
    ExactEven,
    ExactScaled,
}

const BY_LEVEL: [Rank; 11] = {
    use Rank::*;
    [Sum, Alignment, Balance, Loose, Bound, Apart, Rule, Share, Constant, Ratio, Centred]
};

type Batches = [Vec<Demand>; Rank::ExactScaled as usize + 1];

/// The demands on some variables.
#[derive(Clone, Debug, Default)]
pub(super) struct Ranking {
    /// The strongest level first, and last 0, for the ranks that come after all levels.
    levels: Vec<(u16, Batches)>,
    /// Scratch: variables, each after what decides its turn.
    turns: Vec<([u64; 2], usize)>,
}

impl Ranking {
    pub fn clear(&mut self) {
        self.levels.iter_mut().flat_map(|level| &mut level.1).for_each(Vec::clear);
    }

    fn batches(&mut self, level: u16) -> &mut Batches {
        let place = self
            .levels
            .binary_search_by_key(&Reverse(level), |found| Reverse(found.0))
            .unwrap_or_else(|place| {
                self.levels.insert(place, (level, Batches::default()));
                place
            });
        &mut self.levels[place].1
    }

    pub fn demand_rule(&mut self, variable: usize, steps: f64) {
        self.batches(REQUIRED)[Rank::Rule as usize]
            .push(Demand { quantity: variable, window: Window::about(steps, 0.0) });
    }

    /// Makes the demands of a row, whose sum is `quantity`. An error within `tolerance` is none.
    pub fn demand(
        &mut self,
        row: &Row,
        quantity: usize,
        points: &[Point],
        traits: &[Traits],
        tolerance: f64,
    ) {
        // With the bases moved to the right, the sum should be `goal`, and is `exact` without a grid.
        let (mut goal, mut exact, mut peak) = (row.constant, 0.0, row.constant.abs());
        for &(variable, factor) in &row.terms {
            let Point { base, offset } = points[variable];
            (goal, exact, peak) = (goal - factor * base, exact + factor * offset, peak.max(base.abs()));
        }
        let noise =
            noise(peak) * (1 + row.terms.len()).min(16) as f64 + (tolerance / row.scale.abs()).min(0.25);
        let mut push = |rank: Rank, window: Window| {
            let level = if rank as usize >= BY_LEVEL.len() { 0 } else { row.level };
            self.batches(level)[rank as usize].push(Demand { quantity, window });
        };
        let one_sided = |relation, window: Window| match relation {
            Relation::AtMost => Window { high: window.high, ..Window::ALL },
            Relation::Equal => window,
            Relation::AtLeast => Window { low: window.low, ..Window::ALL },
        };
        let near = |middle| {
            if row.is_unit { Window::beside(middle, noise) } else { Window::about(middle, 1.0 + noise) }
        };
        let first = &traits[row.terms[0].0];
        if matches!(row.form, Form::Stay | Form::Edit) {
            push(Rank::Sum, near(exact));
            if row.form == Form::Stay && first.tier == Tier::Driven && exact != 0.0 {
                push(Rank::Constant, Window::about(0.0, 0.0));
            }
            return;
        }
        if !one_sided(row.relation, Window::about(goal, noise)).contains(exact) {
            // What does not hold gets no worse.
            if row.form != Form::Share {
                push(
                    Rank::Loose,
                    one_sided(if exact > goal { Relation::AtMost } else { Relation::AtLeast }, near(exact)),
                );
            }
            return;
        }
        let (loose, exactly) = (one_sided(row.relation, near(goal)), Window::about(goal, noise));
        let (half, is_off_grid) = (Window::about(goal, 0.5 + noise), near(goal).low < near(goal).high);
        match row.form {
            Form::Sum | Form::Apart if !row.is_equality() => {
                let [loose_rank, rank] = if row.form == Form::Apart {
                    [Rank::Loose, Rank::Apart]
                } else {
                    [Rank::Sum, Rank::Bound]
                };
                let inwards = if row.is_unit {
                    Window { low: ceil(goal - noise), high: floor(goal + noise) }
                } else {
                    exactly
                };
                push(if row.is_unit { loose_rank } else { Rank::Loose }, loose);
                if is_off_grid || row.form == Form::Apart {
                    push(rank, one_sided(row.relation, inwards));
                }
                if row.is_unit && exactly.contains(exact) {
                    let limit = if row.relation == Relation::AtMost { inwards.high } else { inwards.low };
                    push(Rank::Contact, Window::about(limit, 0.0));
                }
            }
            Form::Even | Form::Midpoint => {
                push(Rank::Loose, Window::about(goal, 1.0 + noise));
                let even = if first.tier == Tier::Share { Rank::ExactShare } else { Rank::ExactEven };
                push(if row.form == Form::Even { even } else { Rank::Midpoint }, half);
            }
            Form::Share => push(Rank::Share, Window { low: goal, high: goal + 1.0 }),
            Form::Ratio | Form::Scaled => {
                let [near, exact] = if row.form == Form::Ratio {
                    [Rank::Ratio, Rank::ExactRatio]
                } else {
                    [Rank::Centred, Rank::ExactScaled]
                };
                push(Rank::Loose, loose);
                push(near, half);
                push(exact, exactly);
            }
            form => {
                push(
                    match form {
                        Form::Alignment => Rank::Alignment,
                        Form::Balance => Rank::Balance,
                        _ => Rank::Sum,
                    },
                    loose,
                );
                if is_off_grid {
                    // Half a step lengthens a sum, whichever way round it is written.
                    let is_negated = row.constant < 0.0 && row.terms.len() > 1;
                    push(
                        Rank::Constant,
                        Window::about(if is_negated { -nearest(-goal) } else { nearest(goal) }, 0.0),
                    );
                }
            }
        }
    }

    /// Meets the demands in their order, and then takes each variable as near to its exact value as they allow.
    pub fn choose(&mut self, search: &mut Search, variables: &[usize], points: &[Point], traits: &[Traits]) {
        for (_, batches) in &self.levels {
            BY_LEVEL.into_iter().for_each(|rank| impose(search, batches, rank));
        }
        let last = core::mem::take(self.batches(0));
        let keep_near = |search: &mut Search, picks: fn(&Traits) -> bool, leeway: f64| {
            for &variable in variables.iter().filter(|&&variable| picks(&traits[variable])) {
                let Window { low, high } = Window::beside(points[variable].offset, 0.0);
                search.approach(variable, Window { low: low - leeway, high: high + leeway });
            }
        };
        let mut settle = |search: &mut Search, tier| self.settle(search, variables, tier, points, traits);
        impose(search, &last, Rank::Midpoint);
        impose(search, &last, Rank::Contact);
        keep_near(search, |traits| traits.tier != Tier::Position, 0.0);
        keep_near(search, |traits| traits.tier == Tier::Position && traits.is_end, 0.0);
        keep_near(search, |traits| traits.tier == Tier::Position, DRIFT);
        impose(search, &last, Rank::ExactRatio);
        settle(search, Tier::Driven);
        impose(search, &last, Rank::ExactShare);
        settle(search, Tier::Share);
        keep_near(search, |traits| traits.tier == Tier::Position, 0.0);
        impose(search, &last, Rank::ExactEven);
        impose(search, &last, Rank::ExactScaled);
        settle(search, Tier::Size);
        settle(search, Tier::Position);
        *self.batches(0) = last;
    }

    /// Fixes the variables of a tier in turn, each at its nearest grid point if it can be.
    fn settle(
        &mut self,
        search: &mut Search,
        variables: &[usize],
        tier: Tier,
        points: &[Point],
        traits: &[Traits],
    ) {
        self.turns.clear();
        self.turns.extend(
            variables
                .iter()
                .filter(|&&variable| traits[variable].tier == tier)
                .map(|&variable| ([0; 2], variable)),
        );
        if self.turns.iter().any(|&(_, variable)| search.value(variable) != 0.0) {
            for (key, variable) in &mut self.turns {
                let (point, Traits { firmness, turn, .. }) = (points[*variable], traits[*variable]);
                let turn = u64::from(turn) << 32 | *variable as u64;
                *key = match tier {
                    // Of a rigid body the near edge goes first.
                    Tier::Position => {
                        [u64::from(REQUIRED - firmness), (point.base as i64 as u64) ^ (1 << 63)]
                    }
                    // Of equal sizes the earlier are the larger, whichever way they would go.
                    _ => [!point.sureness().to_bits(), if point.offset > 0.0 { !turn } else { turn }],
                };
            }
            self.turns.sort_unstable();
        }
        self.turns.iter().for_each(|&(_, variable)| search.approach(variable, Window::about(0.0, 0.0)));
    }
}

/// Where all of a rank cannot be had, those that would bunch their errors on the last few fall together.
fn impose(search: &mut Search, batches: &Batches, rank: Rank) {
    let demands = &batches[rank as usize];
    if !demands.is_empty() {
        search.impose(demands, matches!(rank, Rank::Constant | Rank::Ratio | Rank::ExactShare));
    }
}
