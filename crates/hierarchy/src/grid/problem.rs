//! The choice of which values go up, as a problem in bits.
//!
//! The result is the first in a fixed order: each demand, by priority, is met if it can be along with those that
//! were met before it; then each bit, in its turn, is as it prefers if it can be. So it does not depend on how the
//! search goes, or on what else is rounded at the same time.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::relaxation;
use super::search::{Literal, Search};
use crate::groups::Groups;

/// What gives way to what: the last first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Priority {
    /// A required bound, gap or sum whose constant is on the grid.
    Usual,
    /// Two positions are required to be equal.
    Touching,
    /// A required bound, gap or sum with another constant.
    OffGrid,
    /// Two boxes stay apart.
    Apart,
    /// Two sizes or distances are required to be equal.
    Even,
    /// Any other required constraint, such as centring.
    Scaled,
    /// Equal values round alike.
    Alike,
    /// A preference that the answer satisfies.
    Preferred(Reverse<u16>),
}

/// The numbers from `low` to `high`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub low: f64,
    pub high: f64,
}

impl Window {
    pub const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    /// A window that has overflowed to NaN excludes nothing.
    pub fn contains(self, number: f64) -> bool {
        !(number < self.low || number > self.high)
    }
}

#[derive(Clone, Debug)]
struct Demand {
    /// The priority, and what orders demands that share it. Those of one rank are met all or none.
    rank: (Priority, [usize; 2]),
    terms: Range<usize>,
    /// Where the sum of the terms must lie, or `None` if their bits must be the same.
    window: Option<Window>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Problem {
    /// What each bit prefers, and after [`Problem::solve`] what it is.
    pub bits: Vec<bool>,
    terms: Vec<(usize, f64)>,
    demands: Vec<Demand>,
}

impl Problem {
    pub fn clear(&mut self) {
        self.bits.clear();
        self.terms.clear();
        self.demands.clear();
    }

    /// Demands that a sum of `(bit, coefficient)` terms lie in `window`; without one, that the bits be the same.
    pub fn demand(
        &mut self,
        rank: (Priority, [usize; 2]),
        terms: impl Iterator<Item = (usize, f64)>,
        window: Option<Window>,
    ) {
        let start = self.terms.len();
        self.terms.extend(terms);
        self.demands.push(Demand { rank, terms: start..self.terms.len(), window });
    }

    /// Sets the bits. `arrange` sorts some of them into their turns.
    pub fn solve(&mut self, arrange: impl Fn(&mut [usize])) {
        let broken: Vec<usize> = self
            .demands
            .iter()
            .filter(|demand| !self.is_met(demand))
            .map(|demand| self.first_bit(demand))
            .collect();
        if broken.is_empty() {
            return;
        }
        let mut parts = Groups::new(self.bits.len());
        for demand in &self.demands {
            self.terms(demand).windows(2).for_each(|pair| parts.join(pair[0].0, pair[1].0));
        }
        // Only the parts with a broken demand need a search.
        let (mut troubled, mut place_of) =
            (Vec::<(Vec<usize>, Vec<&Demand>)>::new(), vec![None; self.bits.len()]);
        for bit in broken {
            place_of[parts.find(bit)].get_or_insert_with(|| {
                troubled.push(Default::default());
                troubled.len() - 1
            });
        }
        for bit in 0..self.bits.len() {
            place_of[parts.find(bit)].into_iter().for_each(|place| troubled[place].0.push(bit));
        }
        for demand in &self.demands {
            place_of[parts.find(self.first_bit(demand))]
                .into_iter()
                .for_each(|place| troubled[place].1.push(demand));
        }
        let (mut chosen, mut turn_of) = (self.bits.clone(), vec![0; self.bits.len()]);
        for (mut bits, mut demands) in troubled {
            arrange(&mut bits);
            demands.sort_unstable_by_key(|demand| demand.rank);
            bits.iter().enumerate().for_each(|(turn, &bit)| turn_of[bit] = turn);
            let preferred: Vec<bool> = bits.iter().map(|&bit| self.bits[bit]).collect();
            for (bit, is_up) in bits.into_iter().zip(self.solve_part(&preferred, &demands, &turn_of)) {
                chosen[bit] = is_up;
            }
        }
        self.bits = chosen;
    }

    /// The problem is NP-hard, so a search may give up. Then only what is required is kept, and at last that is
    /// left to a linear solver.
    fn solve_part(&self, preferred: &[bool], demands: &[&Demand], turn_of: &[usize]) -> Vec<bool> {
        let required = &demands[..demands.partition_point(|demand| demand.rank.0 < Priority::Alike)];
        let found = self.search(preferred, demands, turn_of);
        let retry = || (required.len() < demands.len()).then(|| self.search(preferred, required, turn_of))?;
        found.or_else(retry).unwrap_or_else(|| {
            let sums = required.iter().filter_map(|demand| {
                let terms = self.terms(demand).iter().map(|&(bit, factor)| (turn_of[bit], factor));
                Some((terms.collect(), demand.window?))
            });
            relaxation::round(preferred, sums).unwrap_or_else(|_| preferred.to_vec())
        })
    }

    /// Each rank gets a bit of its own that switches its demands on. Those come first, and prefer to be set.
    fn search(&self, preferred: &[bool], demands: &[&Demand], turn_of: &[usize]) -> Option<Vec<bool>> {
        let ranks = demands.chunk_by(|a, b| a.rank == b.rank);
        let switches = ranks.clone().count();
        let mut search = Search::new(switches, preferred);
        for (switch, demand) in
            ranks.enumerate().flat_map(|(switch, rank)| rank.iter().map(move |d| (switch, d)))
        {
            let up = |bit: usize| Literal::new(switches + turn_of[bit], true);
            let terms = self.terms(demand);
            if let Some(Window { low, high }) = demand.window {
                for (sign, limit) in [(1.0, high), (-1.0, -low)] {
                    search.limit(switch, terms.iter().map(|&(bit, factor)| (up(bit), sign * factor)), limit);
                }
            } else {
                // Round the ring, no bit is greater than the next.
                for (&(bit, _), &(next, _)) in terms.iter().zip(terms.iter().cycle().skip(1)) {
                    search.limit(switch, [(up(bit), 1.0), (up(next), -1.0)].into_iter(), 0.5);
                }
            }
        }
        search.run()
    }

    fn terms(&self, demand: &Demand) -> &[(usize, f64)] {
        &self.terms[demand.terms.clone()]
    }

    fn first_bit(&self, demand: &Demand) -> usize {
        self.terms[demand.terms.start].0
    }

    fn is_met(&self, demand: &Demand) -> bool {
        let terms = self.terms(demand);
        match demand.window {
            Some(window) => {
                window.contains(terms.iter().filter(|term| self.bits[term.0]).map(|term| term.1).sum())
            }
            None => terms.windows(2).all(|pair| self.bits[pair[0].0] == self.bits[pair[1].0]),
        }
    }
}
