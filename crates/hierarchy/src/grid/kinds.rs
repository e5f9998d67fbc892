//! Which variables are sizes and which are positions.
//!
//! Equal sizes may differ by a step where equal positions may not, and the solver is not told which is which. So it is
//! read off the constraints, from the surest evidence down. A wrong guess changes only what gives way where something
//! must.

use alloc::collections::BTreeSet;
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
    classes: Vec<usize>,
    kinds: Vec<Option<Kind>>,
    /// By class: others, each with whether it is of the same kind or of the opposite.
    implications: Vec<Vec<(usize, bool)>>,
    /// The pairs that an equality of two or three variables sets at a distance, the lesser first.
    spans: BTreeSet<[usize; 2]>,
}

impl Kinds {
    pub fn new(rows: &[Row], count: usize, known: impl Iterator<Item = (usize, Kind)>) -> Self {
        let mut equals = Groups::new(count);
        rows.iter().filter_map(Row::equated).for_each(|[one, other]| equals.join(one, other));
        let classes = (0..count).map(|variable| equals.find(variable)).collect();
        let mut kinds = Self {
            classes,
            kinds: vec![None; count],
            implications: vec![Vec::new(); count],
            spans: BTreeSet::new(),
        };
        let (is_edge, is_set) = kinds.survey(rows);

        let (totals, balances): (Vec<&Row>, Vec<&Row>) = rows.iter().partition(|row| row.total().is_some());
        let mut marks: Vec<_> = known.collect();
        // Equal values that are added are sizes, but for the edge that two equal lengths share.
        for row in rows.iter().filter(|row| row.is_unit) {
            let kind = if row.sides::<2>().count() == 2 { Kind::Position } else { Kind::Size };
            marks.extend(kinds.repeated(row).map(|class| (class, kind)));
        }
        marks.extend(totals.iter().filter_map(|row| row.total()).map(|total| (total, Kind::Position)));
        // What is added to an edge is a size.
        for pair in balances.iter().flat_map(|row| row.sides::<2>()).filter(|&pair| !kinds.is_span(pair)) {
            let edges = pair.map(|variable| is_edge[variable]);
            marks.extend((edges[0] != edges[1]).then(|| (pair[usize::from(edges[0])], Kind::Size)));
        }
        kinds.mark(marks);

        for [one, _] in rows.iter().filter_map(gap) {
            kinds.mark(vec![(one, Kind::Position)]);
        }
        // Of two parts, one that is set to a value is the size, or else the newer.
        for parts in totals.iter().flat_map(|row| row.sides::<2>()) {
            if parts.iter().all(|&part| kinds.of(part).is_none()) {
                let sizes = parts
                    .into_iter()
                    .filter(|&part| is_set[part])
                    .chain((!is_set[parts[0]]).then_some(parts[1]));
                kinds.mark(sizes.map(|part| (part, Kind::Size)).collect());
            }
        }
        kinds
    }

    pub fn of(&self, variable: usize) -> Option<Kind> {
        self.kinds[*self.classes.get(variable)?]
    }

    pub fn is_span(&self, pair: [usize; 2]) -> bool {
        self.spans.contains(&pair)
    }

    /// Notes the implications and spans. Returns, by variable, whether it is a total or the end of a gap, and whether
    /// it is set to a value or a ratio.
    fn survey(&mut self, rows: &[Row]) -> (Vec<bool>, Vec<bool>) {
        let (mut is_edge, mut is_set) = (vec![false; self.kinds.len()], vec![false; self.kinds.len()]);
        for row in rows {
            row.total()
                .into_iter()
                .chain(gap(row).into_iter().flatten())
                .for_each(|edge| is_edge[edge] = true);
            if row.is_equality() && row.terms.len() == if row.is_unit { 1 } else { 2 } {
                row.variables().for_each(|variable| is_set[variable] = true);
            }
            let parts = row.total().and(row.sides::<2>().next());
            if let Some(pair) = gap(row).or(parts) {
                let [one, other] = pair.map(|variable| self.classes[variable]);
                self.implications[one].push((other, parts.is_none()));
                self.implications[other].push((one, parts.is_none()));
            }
            if row.is_equality() && row.terms.len() <= 3 && row.equated().is_none() {
                for (place, &(one, factor)) in
                    row.terms.iter().enumerate().filter(|(_, term)| term.1.abs() == 1.0)
                {
                    let opposites = row.terms[place..].iter().filter(|term| term.1 == -factor);
                    self.spans.extend(opposites.map(|term| [one, term.0]));
                }
            }
        }
        (is_edge, is_set)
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
        while let Some(&(variable, kind)) = marks.get(next) {
            let (class, opposite) =
                (self.classes[variable], if kind == Kind::Size { Kind::Position } else { Kind::Size });
            if self.kinds[class].is_none() {
                self.kinds[class] = Some(kind);
                marks.extend(
                    self.implications[class]
                        .iter()
                        .map(|&(other, is_same)| (other, if is_same { kind } else { opposite })),
                );
            }
            next += 1;
        }
    }
}

/// The two variables of a row that sets one at a distance from the other.
fn gap(row: &Row) -> Option<[usize; 2]> {
    row.difference().filter(|_| row.equated().is_none())
}
