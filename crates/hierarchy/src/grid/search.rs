//! Finds the first setting of some bits that keeps weighted sums of them within limits.
//!
//! This is conflict-driven clause learning (Marques-Silva and Sakallah, "GRASP", 1999) with a fixed order of
//! decisions. A bit leaves its preference only where the decisions before it imply that, so the setting that is
//! found is the first in that order.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::{Not, Range};

/// The search gives up after this many steps, and some more for each term.
const PATIENCE: usize = 200_000;
const PATIENCE_PER_TERM: usize = 500;

/// The claim that a bit has a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Literal(usize);

impl Literal {
    pub fn new(bit: usize, value: bool) -> Self {
        Self(2 * bit + usize::from(value))
    }

    fn bit(self) -> usize {
        self.0 / 2
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A positive weight that a row bears while a literal is true.
#[derive(Clone, Copy)]
struct Load {
    literal: Literal,
    weight: f64,
    row: usize,
    /// The literal's load in an earlier row.
    next: Option<u32>,
}

struct Row {
    /// The heaviest first.
    loads: Range<usize>,
    /// How much more it can bear.
    slack: f64,
}

/// How a bit came to be set.
#[derive(Clone, Copy)]
struct Setting {
    literal: Literal,
    /// The number of decisions up to it.
    depth: usize,
    /// The row that forced it, unless it was decided.
    reason: Option<usize>,
}

pub(super) struct Search {
    switches: usize,
    preferred: Vec<bool>,
    rows: Vec<Row>,
    loads: Vec<Load>,
    /// By literal: its load in the latest row.
    latest_loads: Vec<Option<u32>>,
    trail: Vec<Setting>,
    /// By bit: its place in the trail.
    places: Vec<Option<u32>>,
    /// By bit: whether the conflict that is being analysed rests on it.
    is_cause: Vec<bool>,
    /// The settings before this one have had their consequences drawn.
    propagated: usize,
    /// The bits before this one are set.
    next_bit: usize,
    steps: usize,
}

impl Search {
    /// The first bits are switches, which prefer to be set. The others follow.
    pub fn new(switches: usize, preferred: &[bool]) -> Self {
        let count = switches + preferred.len();
        Self {
            switches,
            preferred: core::iter::repeat_n(true, switches).chain(preferred.iter().copied()).collect(),
            rows: Vec::with_capacity(2 * switches),
            loads: Vec::with_capacity(8 * switches),
            latest_loads: vec![None; 2 * count],
            trail: Vec::with_capacity(count),
            places: vec![None; count],
            is_cause: vec![false; count],
            propagated: 0,
            next_bit: 0,
            steps: 0,
        }
    }

    /// While `switch` is set, keeps the coefficients of the true literals from adding up to more than `limit`.
    pub fn limit(&mut self, switch: usize, terms: impl Iterator<Item = (Literal, f64)> + Clone, limit: f64) {
        let excess = terms.clone().map(|(_, factor)| factor.max(0.0)).sum::<f64>() - limit;
        if excess > 0.0 {
            // A negative coefficient is a weight on the opposite literal. The row can bear all but the switch.
            let loads =
                terms.map(|(literal, factor)| (if factor < 0.0 { !literal } else { literal }, factor.abs()));
            let total = loads.clone().map(|(_, weight)| weight).sum();
            self.add_row(loads.chain([(Literal::new(switch, true), excess)]), total);
        }
    }

    fn add_row(&mut self, loads: impl Iterator<Item = (Literal, f64)>, slack: f64) {
        let (start, row) = (self.loads.len(), self.rows.len());
        self.loads.extend(loads.map(|(literal, weight)| Load { literal, weight, row, next: None }));
        self.loads[start..]
            .sort_unstable_by(|a, b| b.weight.total_cmp(&a.weight).then(a.literal.0.cmp(&b.literal.0)));
        for (place, load) in self.loads.iter_mut().enumerate().skip(start) {
            load.next = self.latest_loads[load.literal.0].replace(place as u32);
        }
        self.rows.push(Row { loads: start..self.loads.len(), slack });
    }

    /// The bits that are not switches, unless the search gives up.
    pub fn run(mut self) -> Option<Vec<bool>> {
        let patience =
            PATIENCE.saturating_add(self.loads.len().saturating_mul(PATIENCE_PER_TERM)).min(1 << 30);
        while self.steps < patience {
            if let Some(overloaded) = self.propagate() {
                self.learn(overloaded)?;
            } else if let Some(bit) =
                (self.next_bit..self.places.len()).find(|&bit| self.places[bit].is_none())
            {
                self.next_bit = bit + 1;
                self.set(Literal::new(bit, self.preferred[bit]), None);
            } else {
                let bits = self.switches..self.places.len();
                return Some(bits.map(|bit| self.place_if_true(Literal::new(bit, true)).is_some()).collect());
            }
        }
        None
    }

    fn depth(&self) -> usize {
        self.trail.last().map_or(0, |setting| setting.depth)
    }

    fn place_if_true(&self, literal: Literal) -> Option<usize> {
        self.places[literal.bit()]
            .map(|place| place as usize)
            .filter(|&place| self.trail[place].literal == literal)
    }

    fn set(&mut self, literal: Literal, reason: Option<usize>) {
        self.places[literal.bit()] = Some(self.trail.len() as u32);
        self.trail.push(Setting { literal, depth: self.depth() + usize::from(reason.is_none()), reason });
        self.shift_slacks(literal, -1.0);
    }

    fn shift_slacks(&mut self, literal: Literal, sign: f64) {
        let mut next = self.latest_loads[literal.0];
        while let Some(load) = next.map(|place| self.loads[place as usize]) {
            self.rows[load.row].slack += sign * load.weight;
            self.steps += 1;
            next = load.next;
        }
    }

    /// Makes false each literal that a row could not bear, until none is left or a row is overloaded.
    fn propagate(&mut self) -> Option<usize> {
        while let Some(setting) = self.trail.get(self.propagated) {
            let mut next = self.latest_loads[setting.literal.0];
            self.propagated += 1;
            while let Some(Load { row, next: after, .. }) = next.map(|place| self.loads[place as usize]) {
                let Row { ref loads, slack } = self.rows[row];
                if slack < 0.0 {
                    return Some(row);
                }
                for place in loads.clone() {
                    let Load { literal, weight, .. } = self.loads[place];
                    self.steps += 1;
                    if weight <= slack {
                        break;
                    } else if self.places[literal.bit()].is_none() {
                        self.set(!literal, Some(row));
                    }
                }
                next = after;
            }
        }
        None
    }

    /// Traces an overload back until one cause of the latest decision's depth is left. Forbids the causes to come
    /// together again, and goes back to where that has an effect.
    fn learn(&mut self, overloaded: usize) -> Option<()> {
        let (depth, mut earlier, mut open) = (self.depth(), Vec::new(), 0);
        let (mut row, mut end) = (overloaded, self.trail.len());
        let culprit = loop {
            for load in self.rows[row].loads.clone() {
                let literal = self.loads[load].literal;
                self.steps += 1;
                let Some(place) = self.place_if_true(literal).filter(|&place| place < end) else { continue };
                let setting = self.trail[place];
                if setting.depth > 0 && !core::mem::replace(&mut self.is_cause[literal.bit()], true) {
                    if setting.depth == depth { open += 1 } else { earlier.push(setting) }
                }
            }
            end = self.trail[..end].iter().rposition(|setting| self.is_cause[setting.literal.bit()])?;
            let Setting { literal, reason, .. } = self.trail[end];
            self.is_cause[literal.bit()] = false;
            open = usize::checked_sub(open, 1)?;
            if open == 0 {
                break literal;
            }
            row = reason?;
        };
        earlier.iter().for_each(|cause| self.is_cause[cause.literal.bit()] = false);
        // A switch that is off forces nothing, so the decisions before it can stay.
        let is_switch = culprit.bit() < self.switches;
        self.undo(if is_switch {
            depth - 1
        } else {
            earlier.iter().map(|cause| cause.depth).max().unwrap_or(0)
        });
        let causes = earlier.iter().map(|cause| cause.literal).chain([culprit]);
        self.add_row(causes.map(|literal| (literal, 1.0)), 0.0);
        self.set(!culprit, Some(self.rows.len() - 1));
        Some(())
    }

    /// Unsets all that is deeper than `depth`.
    fn undo(&mut self, depth: usize) {
        while let Some(Setting { literal, .. }) = self.trail.pop_if(|setting| setting.depth > depth) {
            self.places[literal.bit()] = None;
            self.next_bit = self.next_bit.min(literal.bit());
            self.shift_slacks(literal, 1.0);
        }
        self.propagated = self.trail.len();
    }
}
