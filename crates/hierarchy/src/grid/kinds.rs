//! Which variables are sizes and which are positions.
//!
//! Equal sizes may differ by a step where equal positions may not, and the solver is not told which is which. So it is
//! read off the constraints, from the surest evidence down. A wrong guess changes only what gives way where something
//! must.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::row::Row;
use crate::groups::Groups;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Size,
    Position,
}

pub(super) struct Kinds {
    /// By variable: the least of those that it is equated with, which stands for all.
    pub classes: Vec<usize>,
    /// By variable: whether it is set to a length or a ratio, and whether it is a total or the end of a gap.
    is_set: Vec<bool>,
    is_edge: Vec<bool>,
    /// By two classes: members of them that a short equality sets at a distance, and whether that is constant.
    spans: BTreeMap<[usize; 2], ([usize; 2], bool)>,
    /// By class: its kind; and others, each with whether it is of the same kind or of the opposite.
    kinds: Vec<Option<Kind>>,
    implications: Vec<Vec<(usize, bool)>>,
}

impl Kinds {
    pub fn new(rows: &[Row], count: usize, known: impl Iterator<Item = (usize, Kind)>) -> Self {
        let (mut kinds, mut marks) = (Self::surveyed(rows, count), Vec::from_iter(known));
        let parts = |row: &Row| row.total().and(row.sides::<2>().next());
        for row in rows {
            let summands = parts(row).filter(|&pair| !kinds.is_span(pair));
            if let Some([one, other]) = gap(row).or(summands).map(|pair| pair.map(|end| kinds.classes[end])) {
                kinds.implications[one].push((other, summands.is_none()));
                kinds.implications[other].push((one, summands.is_none()));
            }
            // Equal values that are added are sizes, but for the edge that two equal lengths share.
            let kind = if row.is_two_against_two() { Kind::Position } else { Kind::Size };
            marks.extend(kinds.repeated(row).filter(|_| row.is_unit).map(|class| (class, kind)));
        }
        marks.extend(rows.iter().filter_map(Row::total).map(|total| (total, Kind::Position)));
        // What is added to an edge is a size.
        for pair in rows.iter().filter(|row| row.total().is_none()).flat_map(Row::sides::<2>) {
            let [first, second] = pair.map(|variable| kinds.is_edge[variable]);
            marks.extend(
                (first != second && !kinds.is_span(pair)).then(|| (pair[usize::from(first)], Kind::Size)),
            );
        }
        kinds.mark(marks);
        rows.iter().filter_map(gap).for_each(|[one, _]| kinds.mark(vec![(one, Kind::Position)]));
        for row in rows.iter().filter(|row| row.is_equality() && row.terms.len() <= 4) {
            // Two lengths that are equal have only edges.
            let has_edges = |side: [usize; 2]| side.iter().all(|&end| kinds.is(end, Kind::Position));
            let are_lengths =
                row.middle().is_some() || row.is_two_against_two() && row.sides().any(has_edges);
            if are_lengths && !row.variables().any(|variable| kinds.is(variable, Kind::Size)) {
                kinds.mark(row.variables().map(|edge| (edge, Kind::Position)).collect());
            }
        }
        // Of two parts, one that is set to a length is a size, or else the newer.
        for pair @ [older, newer] in rows.iter().filter_map(parts) {
            if pair.iter().all(|&part| kinds.kinds[kinds.classes[part]].is_none()) && !kinds.is_span(pair) {
                let sizes = pair
                    .into_iter()
                    .filter(|&part| kinds.is_set[part] || part == newer && !kinds.is_set[older]);
                kinds.mark(sizes.map(|part| (part, Kind::Size)).collect());
            }
        }
        kinds
    }

    fn surveyed(rows: &[Row], count: usize) -> Self {
        let mut equals = Groups::new(count);
        rows.iter().filter_map(Row::equated).for_each(|[one, other]| equals.join(one, other));
        let classes: Vec<_> = (0..count).map(|variable| equals.find(variable)).collect();
        let (mut is_set, mut is_edge, mut spans) = (vec![false; count], vec![false; count], BTreeMap::new());
        for row in rows {
            let edges = row.total().into_iter().chain(gap(row).into_iter().flatten());
            edges.for_each(|edge| is_edge[edge] = true);
            if row.is_equality()
                && if row.is_unit {
                    row.terms.len() == 1 && row.constant != 0.0
                } else {
                    row.terms.len() == 2
                }
            {
                row.variables().for_each(|variable| is_set[variable] = true);
            }
            if row.is_equality() && row.terms.len() <= 3 && row.equated().is_none() {
                let ends = |sign| row.terms.iter().filter(move |term| term.1 == sign).map(|term| term.0);
                for pair in ends(1.0).flat_map(|one| ends(-1.0).map(move |other| [one, other])) {
                    spans.insert(sorted(pair.map(|end| classes[end])), (pair, row.terms.len() == 2));
                }
            }
        }
        // The start of a panel is set too, but it is also at the other end of a row that fills the panel.
        rows.iter()
            .filter(|row| row.is_two_against_two())
            .flat_map(Row::variables)
            .for_each(|end| is_set[end] = false);
        Self {
            classes,
            is_set,
            is_edge,
            spans,
            kinds: vec![None; count],
            implications: vec![Vec::new(); count],
        }
    }

    pub fn is(&self, variable: usize, kind: Kind) -> bool {
        self.classes.get(variable).is_some_and(|&class| self.kinds[class] == Some(kind))
    }

    /// Whether two variables seem to be the edges of one thing, or are both aligned with those of a rigid one.
    pub fn is_span(&self, pair: [usize; 2]) -> bool {
        let Some((ends, is_rigid)) = self.spans.get(&sorted(pair.map(|end| self.classes[end]))) else {
            return false;
        };
        let [first, second] = pair.map(|end| ends.contains(&end));
        first == second && (first || *is_rigid) && !pair.iter().any(|&end| self.is_set[end])
    }

    /// The classes that occur more than once on one side of a row.
    fn repeated(&self, row: &Row) -> impl Iterator<Item = usize> + use<> {
        let mut all: Vec<_> = row.terms.iter().map(|term| (self.classes[term.0], term.1 > 0.0)).collect();
        all.sort_unstable();
        (1..all.len()).filter_map(move |place| (all[place - 1] == all[place]).then_some(all[place].0))
    }

    /// Gives variables their kinds, and then those that follow. What is known already stays.
    fn mark(&mut self, mut marks: Vec<(usize, Kind)>) {
        let mut next = 0;
        while let Some((class, kind)) = marks.get(next).map(|mark| (self.classes[mark.0], mark.1)) {
            let opposite = if kind == Kind::Size { Kind::Position } else { Kind::Size };
            if self.kinds[class].is_none() {
                self.kinds[class] = Some(kind);
                let implied = self.implications[class].iter();
                marks.extend(implied.map(|&(other, is_same)| (other, if is_same { kind } else { opposite })));
            }
            next += 1;
        }
    }
}

pub(super) fn sorted([one, other]: [usize; 2]) -> [usize; 2] {
    [one.min(other), one.max(other)]
}

/// The two variables of a row that sets one at a distance from the other.
fn gap(row: &Row) -> Option<[usize; 2]> {
    row.difference().filter(|_| row.equated().is_none())
}
