//! Primal pricing: which tight row is released next. Dantzig's rule, within the highest rank that can gain.

use alloc::collections::BinaryHeap;

use core::cmp::Reverse;

use hierarchy_core::engine::{Marks, RowId, Rule, Tableau};

use crate::cost::Term;
use crate::objective::ObjectiveRow;
use crate::ranking::Ranking;

/// A way to lower the cost.
#[derive(Clone, Copy, Debug)]
pub struct Release<R> {
    pub row: RowId,
    /// The way in which its residual moves: ±1.
    pub direction: f64,
    /// The leading term of the reduced cost, which is negative.
    pub gain: Term<R>,
}

/// A tight row that may be worth releasing. The greatest is tried first: by rank, then steepness, then index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate<R>(R, u64, Reverse<RowId>);

#[derive(Clone, Debug)]
pub struct Pricing<R> {
    candidates: BinaryHeap<Candidate<R>>,
    listed: Marks,
}

impl<R: Ranking> Pricing<R> {
    pub fn new() -> Self {
        Self { candidates: BinaryHeap::new(), listed: Marks::default() }
    }

    /// A release that lowers the cost, with its column as the pivot column.
    pub fn next(
        &mut self,
        tableau: &mut Tableau,
        objective: &mut ObjectiveRow<R>,
        rule: Rule,
    ) -> Option<Release<R>> {
        let (start, mut due) = (tableau.work(), 0);
        loop {
            self.list_candidates(tableau, objective);
            let Candidate(.., Reverse(row)) =
                if rule == Rule::Bland { self.take_least_index() } else { self.candidates.pop() }?;
            self.listed.remove(row);
            if let Some(release) = improvement(tableau, objective, row) {
                return Some(release);
            }
            objective.recompute_all_if_due(tableau, start, &mut due);
        }
    }

    fn list_candidates(&mut self, tableau: &Tableau, objective: &mut ObjectiveRow<R>) {
        while let Some(row) = objective.candidates.pop() {
            if !self.listed.contains(row)
                && tableau.is_tight(row)
                && let Some(cost) = objective.negative_cost(tableau, row)
            {
                self.listed.insert(row);
                let steepness = cost.lead().map_or(0, |lead| lead.value.abs().to_bits());
                self.candidates.push(Candidate(cost.top_rank(), steepness, Reverse(row)));
            }
        }
    }

    fn take_least_index(&mut self) -> Option<Candidate<R>> {
        let first = *self.candidates.iter().max_by_key(|candidate| candidate.2)?;
        self.candidates.retain(|candidate| *candidate != first);
        Some(first)
    }
}

/// Checks a candidate against its column.
fn improvement<R: Ranking>(
    tableau: &mut Tableau,
    objective: &mut ObjectiveRow<R>,
    row: RowId,
) -> Option<Release<R>> {
    objective.negative_cost(tableau, row).filter(|_| tableau.is_tight(row))?;
    objective.recompute_gradient(tableau, row);
    [1.0, -1.0].into_iter().filter(|&direction| tableau[row].can_move(direction)).find_map(|direction| {
        let mut cost = objective.reduced_cost(tableau, row, direction);
        if cost.top_rank() <= R::of(&tableau[row]) && tableau[row].is_preference() {
            // The row's own weight may cancel heavy terms and uncover light ones.
            cost = objective.cost_along_column(tableau, direction, Some(row));
        }
        Some(Release { row, direction, gain: cost.lead().filter(|lead| lead.value < 0.0)? })
    })
}
