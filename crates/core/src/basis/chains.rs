//! Many transposed solves with one basis, with each chain of fixed rows walked only once.
//!
//! A **fixed** row is a tight one whose entry the caller does not need. One of two terms makes a column a multiple
//! of another, plus a constant. When `k` boxes push each other, each one's solve runs along that chain, which would
//! take `k²` steps in all. So chains are compressed, as the paths of union-find are.

use alloc::vec::Vec;

use super::substitution::{Backward, Rate};
use crate::algebra::{ColumnId, Id, RowId, tolerance};

/// What the caller needs to know of a tight row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interest {
    /// Its entry.
    Entry,
    /// That it is involved, or another such row on the same chain is.
    Presence,
    /// Nothing.
    None,
}

/// Where a chain of definitions leads.
#[derive(Clone, Copy, Debug)]
struct Chain {
    /// The column at its start, unless that is a constant.
    source: Option<ColumnId>,
    /// How fast this column moves with the source.
    factor: f64,
    /// The nearest row on the way whose presence is of interest.
    witness: Option<RowId>,
    /// Whether there are more such rows.
    has_more: bool,
    /// Whether the chain is being followed, and this is only its next step.
    is_one_step: bool,
    /// For a column that starts a chain, where its own solve is kept.
    kept: Option<(u32, u32)>,
}

impl Chain {
    /// The chain that starts and ends at `column`.
    fn at(column: ColumnId) -> Self {
        Self {
            source: Some(column),
            factor: 1.0,
            witness: None,
            has_more: false,
            is_one_step: false,
            kept: None,
        }
    }
}

/// What is known of the chains of one basis.
#[derive(Clone, Debug, Default)]
pub struct Chains {
    by_column: Vec<Option<Chain>>,
    known: Vec<ColumnId>,
    kept: Vec<Rate>,
    is_abridged: bool,
}

impl Chains {
    /// Forgets all, for another basis of so many columns.
    pub fn clear(&mut self, columns: usize) {
        self.known.drain(..).for_each(|column| self.by_column[column.index()] = None);
        self.kept.clear();
        self.by_column.resize(columns, None);
    }

    /// Whether the last solve has listed every row whose presence is of interest.
    pub fn is_row_whole(&self) -> bool {
        !self.is_abridged
    }

    /// Solves `yᵀB = row`, as far as `interest` says.
    pub(super) fn solve(
        &mut self,
        solve: &mut Backward<'_>,
        row: RowId,
        interest: &impl Fn(RowId) -> Interest,
    ) {
        self.is_abridged = false;
        let [entry] = *solve.matrix.row(row) else {
            solve.spread(row, 1.0, u32::MAX);
            return self.finish(solve, interest);
        };
        if let Chain { source: Some(source), factor, .. } = self.follow(solve, entry.column, interest) {
            let start = solve.rates.len();
            self.solve_source(solve, source, interest);
            solve.rates[start..].iter_mut().for_each(|rate| rate.value *= factor * entry.coefficient);
        }
    }

    /// Appends the solve for a column that starts a chain. It is kept for the rest of the chain.
    fn solve_source(
        &mut self,
        solve: &mut Backward<'_>,
        id: ColumnId,
        interest: &impl Fn(RowId) -> Interest,
    ) {
        if let Some(Chain { kept: Some((first, end)), .. }) = self.by_column[id.index()] {
            solve.space.work += u64::from(end - first);
            let kept = &self.kept[first as usize..end as usize];
            self.is_abridged |= kept.last().is_some_and(|rate| interest(rate.row) == Interest::Presence);
            return solve.rates.extend_from_slice(kept);
        }
        let start = solve.rates.len();
        solve.space.columns[id].add(1.0);
        solve.space.frontier.insert(solve.form.matching.columns[id].position);
        self.finish(solve, interest);
        let (rates, first) = (&solve.rates[start..], self.kept.len() as u32);
        self.kept.extend(rates.iter().filter(|rate| interest(rate.row) == Interest::Entry));
        self.kept.extend(rates.iter().find(|rate| interest(rate.row) == Interest::Presence));
        self.by_column[id.index()] =
            Some(Chain { kept: Some((first, self.kept.len() as u32)), ..Chain::at(id) });
        self.known.push(id);
    }

    /// Substitutes backward from the frontier, and passes along each chain in one step.
    fn finish(&mut self, solve: &mut Backward<'_>, interest: &impl Fn(RowId) -> Interest) {
        while let Some(position) = solve.space.frontier.pop_last() {
            let id = solve.form.order.at(position);
            if solve.form.matching.columns[id].block.is_some() || first_step(solve, id, interest).is_none() {
                solve.visit(position);
                continue;
            }
            let value = solve.space.columns[id].take(tolerance::DROP);
            if value != 0.0
                && let Chain { source: Some(source), factor, .. } = self.follow(solve, id, interest)
            {
                solve.space.columns[source].add(factor * value);
                solve.space.frontier.insert(solve.form.matching.columns[source].position);
            }
        }
    }

    /// Follows the chain from `id` until it ends or is known, and lists its rows among the rates.
    fn follow(
        &mut self,
        solve: &mut Backward<'_>,
        id: ColumnId,
        interest: &impl Fn(RowId) -> Interest,
    ) -> Chain {
        let (first_new, mut next) = (self.known.len(), Some(id));
        let mut rest = loop {
            let Some(column) = next else { break Chain { source: None, ..Chain::at(id) } };
            if let Some(known) = &mut self.by_column[column.index()] {
                if known.is_one_step {
                    // In a block a chain can run in a circle. It is cut here.
                    *known = Chain::at(column);
                }
                solve.rates.extend(known.witness.map(|row| Rate { row, value: 1.0 }));
                self.is_abridged |= known.has_more;
                break *known;
            }
            let Some(step) = first_step(solve, column, interest) else { break Chain::at(column) };
            solve.rates.push(Rate { row: solve.form.matching.columns[column].definition, value: 1.0 });
            self.by_column[column.index()] = Some(step);
            self.known.push(column);
            next = step.source;
        };
        for column in self.known[first_new..].iter().rev() {
            if let Some(chain) = &mut self.by_column[column.index()] {
                if chain.is_one_step {
                    let (factor, witness) = (chain.factor * rest.factor, chain.witness.or(rest.witness));
                    let has_more = rest.has_more || chain.witness.and(rest.witness).is_some();
                    *chain = Chain { source: rest.source, factor, witness, has_more, ..Chain::at(id) };
                }
                rest = *chain;
            }
        }
        rest
    }
}

/// If the column is defined by a fixed row with at most one other term, that step of a chain.
#[inline(always)]
fn first_step(solve: &Backward<'_>, id: ColumnId, interest: &impl Fn(RowId) -> Interest) -> Option<Chain> {
    let column = &solve.form.matching.columns[id];
    let interest = interest(column.definition);
    let (source, coefficient) = match solve.matrix.row(column.definition) {
        _ if interest == Interest::Entry => return None,
        [_] => (None, 0.0),
        [own, other] | [other, own] if own.column == id => (Some(other.column), other.coefficient),
        _ => return None,
    };
    let witness = (interest == Interest::Presence).then_some(column.definition);
    Some(Chain {
        source,
        factor: -coefficient / column.diagonal,
        witness,
        is_one_step: true,
        ..Chain::at(id)
    })
}
