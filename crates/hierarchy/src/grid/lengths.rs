//! How a constraint is spelled must not matter. So a length that is written as the difference of its edges, as in
//! `right - left == 0.3 * window`, gets a variable of its own, after those of the solver.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::kinds::Kinds;
use super::row::{Rank, Row, Term, Terms, merged};

/// Coefficients that sum to less than this cancel.
const CANCELLING: f64 = 1e-12;

#[derive(Clone, Debug, Default)]
pub(super) struct Lengths {
    /// The near and the far edge of each; and the number of each by its edges.
    pub edges: Vec<[usize; 2]>,
    numbers: BTreeMap<[usize; 2], usize>,
    /// The pairs of edges whose order has decided what the lengths are.
    order: Vec<[usize; 2]>,
}

impl Lengths {
    /// Gives an equality its rank, and states it in lengths if that makes it a proportion.
    pub fn restate(&mut self, row: &mut Row, kinds: &Kinds, values: &[f64]) {
        let sizes = row.variables().filter(|&variable| kinds.is_size(variable)).count();
        let is_spacing = row.pairs().count() == 2 && sizes == 0 || !row.is_unit && row.terms.len() > 2;
        let is_cell = kinds.cell(row).is_some_and(|[size, ..]| kinds.is_shared[size]);
        if let Some(terms) = (is_spacing || is_cell).then(|| self.proportion(row, kinds, values)).flatten() {
            *row = Row { rank: Rank::Proportion, ..row.clone().with_terms(terms) };
            return;
        }
        let are_edges = |pair: [usize; 2]| kinds.is_span(pair) && !pair.iter().any(|&end| kinds.is_size(end));
        row.rank = match row.equates() {
            true if sizes < 2 => Rank::Alignment,
            equates if equates || row.is_ratio() => Rank::Proportion,
            _ if is_spacing || !row.is_unit || row.pairs().any(are_edges) => Rank::Centring,
            _ if row.sides().iter().any(|side| side.len() == 1) => Rank::Sum,
            _ => Rank::Balance,
        };
    }

    /// That of a length's variable.
    pub fn value(&self, variable: usize, values: &[f64]) -> f64 {
        let [near, far] = self.edges[variable - values.len()];
        values[far] - values[near]
    }

    /// Whether the lengths would be others now.
    pub fn are_outdated(&self, values: &[f64]) -> bool {
        self.order.iter().any(|&[near, far]| (values[far], far) < (values[near], near))
    }

    /// The two terms that are left of a row once its edges are lengths, if they are two.
    fn proportion(&mut self, row: &Row, kinds: &Kinds, values: &[f64]) -> Option<Terms> {
        let terms = row.terms.iter().map(|&(variable, factor)| (kinds.classes[variable], factor));
        let terms = merged(Some(terms).filter(|terms| terms.len() <= 4)?.collect());
        let has_opposite = |factor: f64| terms.iter().any(|term| term.1 == -factor && !kinds.is_size(term.0));
        let is_paired = terms.iter().any(|term| has_opposite(term.1));
        let is_edge = |term: &Term| !kinds.is_size(term.0) && (!is_paired || has_opposite(term.1));
        let (mut edges, mut rest): (Terms, Terms) = terms.iter().copied().partition(is_edge);
        // A length lies between each edge and the next, unless the coefficients so far cancel.
        let group = |factor: f64| if is_paired { factor.abs() } else { 0.0 };
        edges.sort_by(|a, b| group(a.1).total_cmp(&group(b.1)).then(values[a.0].total_cmp(&values[b.0])));
        let (mut sum, mut lengths) = (edges.first()?.1, Vec::new());
        for pair in edges.windows(2) {
            self.order.extend((group(pair[0].1) == group(pair[1].1)).then_some([pair[0].0, pair[1].0]));
            lengths.extend((sum.abs() > CANCELLING).then_some(([pair[0].0, pair[1].0], -sum)));
            sum += pair[1].1;
        }
        let is_proportion = sum.abs() <= CANCELLING && !lengths.is_empty() && lengths.len() + rest.len() == 2;
        for (edges, factor) in Some(lengths).filter(|_| is_proportion)? {
            let number = *self.numbers.entry(edges).or_insert(self.edges.len());
            self.edges.extend((number == self.edges.len()).then_some(edges));
            rest.push((values.len() + number, factor));
        }
        Some(rest)
    }
}
