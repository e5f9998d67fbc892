//! Where each box is, where the latest trial would take it, and what it would hit on the way.

use alloc::vec::Vec;

use super::choice::{Choice, Pair, pair};
use super::geometry::{Gaps, Rectangle, Side};
use super::holds::Holds;
use super::registry::{Record, Registry};
use super::separations::Separations;
use super::tree::{Bounds, Tree};
use crate::engine::Engine;
use crate::worklist::{Worklist, entry};

/// The straight way of a box. Between solves it starts and ends at the last answer.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Way {
    pub from: Rectangle,
    pub to: Rectangle,
    /// Whether the box has really been at `from`. If not, that only suggests on which side of others it belongs.
    pub has_past: bool,
}

impl Way {
    /// A box at rest at the last answer, or nowhere if it is newer.
    pub fn at_answer(record: &Record, engine: &Engine) -> Self {
        if !record.answered {
            return Self::default();
        }
        let place = record.at_answer(engine);
        Self { from: place, to: place, has_past: true }
    }

    pub fn is_moving(&self) -> bool {
        self.from != self.to
    }

    /// When a box on this way meets one on `other`, and the side to enforce. Boxes that overlap from the start
    /// meet before time 0, the earlier the deeper. New boxes may pass each other, unless they share a `rail`.
    fn meeting(&self, other: &Self, rail: Option<usize>) -> Option<(f64, Side)> {
        let end = Gaps::between(&self.to, &other.to);
        if !(self.has_past || other.has_past || rail.is_some() || end.overlap()) {
            return None;
        }
        let start = Gaps::between(&self.from, &other.from);
        if !start.overlap() {
            return start.overlapping(&end).flatten();
        }
        let side = rail.map_or_else(|| start.widest(), |axis| start.wider_on(axis));
        let has_passed = |axis: usize| end.holds(side.opposite()) && !end.holds(end.wider_on(1 - axis));
        (end.overlap() || rail.is_some_and(has_passed)).then(|| (start.on(side), side))
    }
}

/// Which pairs can collide, and how.
#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    pub registry: &'a Registry,
    pub holds: &'a Holds,
}

/// The bounds of some boxes at the start and at the end of their ways. In between, the boxes stay within the
/// bounds that lie in between. So boxes that move together are told apart, however far they go.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Sweep([Rectangle; 2]);

impl Bounds for Sweep {
    fn union(&self, other: &Self) -> Self {
        Self([0, 1].map(|end| self.0[end].union(&other.0[end])))
    }

    fn anchor(&self) -> [f64; 2] {
        self.0[0].anchor()
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scene {
    ways: Vec<Way>,
    tree: Tree<Sweep>,
    /// The boxes whose ways may hit others.
    unchecked: Worklist,
    /// Scratch: the boxes that a push is expected to reach.
    pushed: Worklist,
}

impl Scene {
    pub fn way(&self, index: usize) -> Way {
        self.ways.get(index).copied().unwrap_or_default()
    }

    /// Sets a way that is known to be clear.
    pub fn put(&mut self, index: usize, way: Way) {
        *entry(&mut self.ways, index) = way;
        self.tree.set(index, Sweep([way.from, way.to]));
    }

    /// Has the next search for collisions look at this box.
    pub fn suspect(&mut self, index: usize) {
        self.unchecked.insert(index);
    }

    /// A box of the pair that is on the move, if there is one. The other may be a wall that thousands touch.
    pub fn mover_of(&self, [first, second]: Pair) -> usize {
        if self.ways[first].is_moving() { first } else { second }
    }

    pub fn gaps_at_start(&self, [first, second]: Pair) -> Gaps {
        Gaps::between(&self.ways[first].from, &self.ways[second].from)
    }

    pub fn gaps_at_end(&self, [first, second]: Pair) -> Gaps {
        Gaps::between(&self.ways[first].to, &self.ways[second].to)
    }

    /// Whether a box overlaps no rival at their starts.
    pub fn is_clear(&mut self, registry: &Registry, index: usize) -> bool {
        let (ways, place, mut is_clear) = (&self.ways, self.ways[index].from, true);
        self.tree.search(
            |bounds| bounds.0[0].meets(&place),
            |other| {
                is_clear = is_clear
                    && !(registry.are_rivals([index, other])
                        && Gaps::between(&place, &ways[other].from).overlap())
            },
        );
        is_clear
    }

    /// Separations for pairs that collide and have none; empty only if all ways are clear.
    ///
    /// What a box hits first mostly shields the rest, so only its first few collisions count. A box that is hit is
    /// expected to be pushed into others in turn. Both look further with each `round` that has not sufficed, so
    /// that a long row takes few rounds, and a box that stops at a wall costs little.
    pub fn collisions(&mut self, rules: Rules<'_>, separations: &Separations, round: usize) -> Vec<Choice> {
        let mut movers: Vec<_> =
            self.unchecked.take().into_iter().map(|index| (index, self.ways[index])).collect();
        let (mut wanted, mut hits) = (Vec::new(), Vec::new());
        for depth in 0..1_usize << round.min(30) {
            for (index, way) in core::mem::take(&mut movers) {
                let count = if depth == 0 { 4 + round } else { 2 };
                let is_open = |pair| rules.registry.are_rivals(pair) && separations.of_pair(pair).is_none();
                self.first_hits((index, &way), is_open, rules.holds, count, &mut hits);
                for &(_, other, side) in &hits {
                    let side_of_first = if index < other { side } else { side.opposite() };
                    wanted.push(Choice { pair: pair(index, other), side: side_of_first });
                    self.unchecked.insert(index);
                    let target = self.ways[other];
                    if target.has_past && !target.is_moving() && self.pushed.insert(other) {
                        let gap = Gaps::between(&way.to, &target.to).on(side);
                        let to = target.to.shifted(side.axis(), if side.is_before() { -gap } else { gap });
                        movers.push((other, Way { to, ..target }));
                    }
                }
            }
            if movers.is_empty() {
                break;
            }
        }
        self.pushed.clear();
        wanted.sort_by_key(|choice| choice.pair);
        wanted.dedup_by_key(|choice| choice.pair);
        wanted
    }

    /// Lists the first `count` boxes that one on `way` meets, of the pairs that are open: when, which, and on which
    /// side of that it then is.
    fn first_hits(
        &mut self,
        (index, way): (usize, &Way),
        is_open: impl Fn(Pair) -> bool,
        holds: &Holds,
        count: usize,
        hits: &mut Vec<(f64, usize, Side)>,
    ) {
        hits.clear();
        let time = |&Sweep([from, to]): &Sweep| {
            let [start, end] = [Gaps::exact(&way.from, &from), Gaps::exact(&way.to, &to)];
            start.overlapping(&end).map(|entry| entry.map_or(0.0, |(time, _)| time))
        };
        self.tree.search_in_time(time, |other| {
            let other_way = &self.ways[other];
            if other != index && is_open(pair(index, other)) {
                let rail = holds.between([index, other]).rail();
                // Ties between sides must fall alike from both ends of a pair.
                let meeting = if index < other {
                    way.meeting(other_way, rail)
                } else {
                    other_way.meeting(way, rail).map(|(time, side)| (time, side.opposite()))
                };
                if let Some((time, side)) = meeting {
                    // Boxes at one place line up by their indices, so neighbours in that order go first.
                    let order = |time: f64, other: usize| (time, other.abs_diff(index), other);
                    hits.insert(
                        hits.partition_point(|hit| order(hit.0, hit.1) < order(time, other)),
                        (time, other, side),
                    );
                    hits.truncate(count);
                }
            }
            hits.get(count - 1).map_or(f64::INFINITY, |last| last.0.max(0.0))
        });
    }
}
