//! Rounding by a linear solver, for what defeats the search.
//!
//! The search is weak at counting, as in a table with sums for both rows and columns. But such sums are totally
//! unimodular: if the bits may be any numbers from 0 to 1, each vertex still has only 0 and 1.

use alloc::vec::Vec;

use hierarchy_cassowary::Cassowary;

use super::point::{NOISE, floor};
use super::problem::Window;
use crate::{Constraint, Error, Relation, Solver, Strength};

/// Bits near those that are `preferred`. Each sum of `(bit, coefficient)` terms is kept in its window, unless the
/// sums before it forbid that, or a vertex has fractions that neither way of rounding can remove.
pub(super) fn round(
    preferred: &[bool],
    sums: impl Iterator<Item = (Vec<(usize, f64)>, Window)>,
) -> Result<Vec<bool>, Error> {
    let mut solver = Cassowary::weighted_sum();
    let mut bits = Vec::new();
    for &is_up in preferred {
        let bit = solver.variable(f64::from(u8::from(is_up)))?;
        solver.add(Constraint::new(bit, Relation::AtLeast, 0))?;
        solver.add(Constraint::new(bit, Relation::AtMost, 1))?;
        solver.add(Constraint::new(bit, Relation::Equal, i32::from(is_up)).with(Strength::WEAK))?;
        bits.push(bit);
    }
    for (terms, Window { low, high }) in sums {
        let is_whole = terms.iter().all(|&(_, factor)| floor(factor) == factor);
        let [low, high] = if is_whole { [-floor(-low), floor(high)] } else { [low, high] };
        for (relation, limit) in [(Relation::AtLeast, low), (Relation::AtMost, high)] {
            if low <= high && limit.is_finite() {
                let terms = terms.iter().map(|&(bit, factor)| (bits[bit], factor));
                offer(&mut solver, Constraint::from_terms(terms, relation, limit))?;
            }
        }
    }
    solver.solve()?;
    for _ in 0..bits.len() {
        let values = bits.iter().filter_map(|&bit| Some((bit, solver.value(bit).ok()?)));
        let mut fractions = values.filter(|&(_, value)| value > NOISE && value < 1.0 - NOISE);
        let Some((bit, value)) = fractions.next() else { break };
        let nearest = floor(value + 0.5);
        let mut fix = |value| offer(&mut solver, Constraint::new(bit, Relation::Equal, value));
        if !(fix(nearest)? || fix(1.0 - nearest)?) {
            break;
        }
        solver.solve()?;
    }
    bits.into_iter().map(|bit| Ok(solver.value(bit)? >= 0.5)).collect()
}

/// Adds a constraint if it can hold, and returns whether it can.
fn offer(solver: &mut Cassowary, constraint: Constraint) -> Result<bool, Error> {
    match solver.add(constraint) {
        Err(Error::Unsatisfiable(_)) => Ok(false),
        outcome => outcome.map(|_| true),
    }
}
