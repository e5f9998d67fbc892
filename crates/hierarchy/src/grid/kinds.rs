//! Which variables are sizes.
//!
//! Equal sizes may differ by a step where equal positions may not, and the solver is not told which is which. So it is
//! read off the constraints, from the surest evidence down. A wrong guess changes only what gives way where something
//! must.

use alloc::collections::{BTreeSet, VecDeque};
use alloc::vec;
use alloc::vec::Vec;
use core::iter::repeat;

use super::row::{REQUIRED, Row};
use crate::groups::Groups;

pub(super) struct Kinds {
    /// By variable: the least of those that it is required to equal, and to keep a distance from.
    pub classes: Vec<usize>,
    bodies: Vec<usize>,
    /// The pairs that a short equality subtracts.
    spans: BTreeSet<[usize; 2]>,
    /// By variable: whether it is a size, if that is known; and others, each with whether it is of the other kind.
    sizes: Vec<Option<bool>>,
    links: Vec<Vec<(usize, bool)>>,
    /// By variable: whether it is the one width of cells that follow each other.
    pub is_shared: Vec<bool>,
}

impl Kinds {
    /// `known` has variables, each with whether it is a size.
    pub fn new(rows: &[Row], count: usize, known: impl Iterator<Item = (usize, bool)>) -> Self {
        let mut kinds = Self::surveyed(rows, count);
        let (mut is_total, mut uses, mut setting) = (vec![false; count], vec![0; count], vec![0; count]);
        let mut addends = Vec::new();
        for row in rows {
            row.total().into_iter().for_each(|total| is_total[total] = true);
            let is_length = row.is_ratio() || row.terms.len() == 1 && row.constant != 0.0;
            if is_length || row.terms.len() == 1 && row.is_equality() {
                row.variables().for_each(|variable| setting[variable] = if is_length { 1 } else { -1 });
            }
            for pair @ [one, other] in row.pairs().filter(|_| row.terms.len() <= 3) {
                (uses[one], uses[other]) = (uses[one] + 1, uses[other] + 1);
                addends.extend((!kinds.is_span(pair)).then_some(pair));
            }
        }
        // A total is a position, and a position plus a size is another.
        addends.iter().for_each(|&pair| kinds.link(pair, true));
        kinds.mark(known.chain(rows.iter().filter_map(Row::total).map(|total| (total, false))));
        // So in `mid + b == x + w`, if `mid` is a total, `b` is a size.
        let is_balance = |row: &&Row| row.pairs().filter(|&pair| !kinds.is_span(pair)).count() == 2;
        let pairs = rows.iter().filter(is_balance).flat_map(Row::pairs).flat_map(|[a, b]| [[a, b], [b, a]]);
        let added: Vec<_> = pairs.filter(|&[total, other]| is_total[total] && uses[other] == 0).collect();
        kinds.mark(added.into_iter().map(|[_, size]| (size, true)));
        for side in rows.iter().filter(|row| row.is_unit).flat_map(Row::sides) {
            kinds.mark(side.iter().filter(|_| side.len() > 2).map(|&part| (part, true)));
        }
        // Of two addends the size is the one that many sums share, or is set to a length and not to 0, or the newer.
        let likeness = |part: usize| (uses[part] > 2, setting[part], part);
        let parts = BTreeSet::from_iter(addends.iter().map(|&[a, b]| likeness(a).max(likeness(b))));
        parts.into_iter().rev().for_each(|(.., part)| kinds.mark([(part, true)]));
        for part in rows.iter().filter(|row| row.is_ratio()).flat_map(Row::variables) {
            kinds.sizes[part].get_or_insert(true);
        }
        let cells = Vec::from_iter(rows.iter().filter_map(|row| kinds.cell(row)));
        let ends = BTreeSet::from_iter(cells.iter().map(|&[size, _, end]| [size, kinds.bodies[end]]));
        for [size, start, _] in cells.into_iter().filter(|cell| setting[cell[0]] == 0) {
            kinds.is_shared[size] |= ends.contains(&[size, kinds.bodies[start]]);
        }
        kinds
    }

    /// The size, start and end of a row that says `end == start + size`.
    pub fn cell(&self, row: &Row) -> Option<[usize; 3]> {
        let ([a, b], end) = (row.pairs().next()?, row.total().filter(|_| row.is_equality())?);
        let cell = if self.is_size(a) { [a, b, end] } else { [b, a, end] };
        (self.is_size(a) != self.is_size(b) && self.bodies[cell[1]] != self.bodies[end]).then_some(cell)
    }

    fn surveyed(rows: &[Row], count: usize) -> Self {
        let groups = |picks: fn(&Row) -> bool| {
            let mut groups = Groups::new(count);
            let rows = rows.iter().filter(|row| row.level == REQUIRED && picks(row));
            rows.filter_map(Row::difference).for_each(|[one, other]| groups.join(one, other));
            (0..count).map(|variable| groups.find(variable)).collect()
        };
        let (classes, bodies) = (groups(Row::equates), groups(Row::is_equality));
        let (spans, sizes, links) = (BTreeSet::new(), vec![None; count], vec![Vec::new(); count]);
        let mut kinds = Self { classes, bodies, spans, sizes, links, is_shared: vec![false; count] };
        rows.iter().filter_map(Row::difference).for_each(|pair| kinds.link(pair, false));
        for row in rows.iter().filter(|row| row.is_equality() && row.terms.len() <= 3 && !row.equates()) {
            let pairs = row.terms.iter().flat_map(|one| repeat(one).zip(&row.terms));
            kinds.spans.extend(pairs.filter(|(a, b)| a.1 == -b.1).map(|(a, b)| [a.0, b.0]));
        }
        kinds
    }

    pub fn is_size(&self, variable: usize) -> bool {
        self.sizes.get(variable).is_none_or(|&size| size == Some(true))
    }

    /// Whether two variables seem to be the edges of one thing, or are aligned with those of a rigid one.
    pub fn is_span(&self, pair @ [one, other]: [usize; 2]) -> bool {
        self.spans.contains(&pair)
            || self.bodies[one] == self.bodies[other] && self.classes[one] != self.classes[other]
    }

    fn link(&mut self, [one, other]: [usize; 2], differs: bool) {
        self.links[one].push((other, differs));
        self.links[other].push((one, differs));
    }

    /// Gives variables their kinds, and then those that follow, the nearest first. What is known already stays.
    fn mark(&mut self, marks: impl IntoIterator<Item = (usize, bool)>) {
        let mut marks = VecDeque::from_iter(marks);
        while let Some((variable, is_size)) = marks.pop_front() {
            if self.sizes[variable].is_none() {
                self.sizes[variable] = Some(is_size);
                marks.extend(self.links[variable].iter().map(|&(it, differs)| (it, is_size != differs)));
            }
        }
    }
}
