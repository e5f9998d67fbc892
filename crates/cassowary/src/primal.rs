//! The primal simplex (section 2.2). It takes over where a removal or a new strength, or a tie that the dual
//! simplex could not see to the end, has left a negative reduced cost.

use core::cmp::Reverse;

use hierarchy_core::engine::{Halt, Pivot, Preferences, Rate, RowId, Side, Tableau, tolerance};

use crate::cost::{Cost, Term};
use crate::ranking::Ranking;
use crate::simplex::{Share, Simplex, bands, slope, sort_shares};

/// Steps in a row that move nothing, after which Bland's rule takes over until one does.
const STALL_LIMIT: u32 = 200;

/// A tight row that may be worth releasing. The greatest is tried first: by rank, then steepness, then index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Candidate<R>(R, u64, Reverse<RowId>);

/// Where a loose row reaches 0 along the pivot column.
#[derive(Clone, Copy, Debug)]
pub struct Breakpoint {
    /// The row, and the speed of its residual.
    rate: Rate,
    distance: f64,
    /// The distance at which it is beyond 0 by more than rounding.
    reach: f64,
}

impl<R: Ranking> Simplex<R> {
    /// Lists the tight `row` as a candidate, unless its reduced costs are known not to be negative.
    #[inline(always)]
    pub fn review(&mut self, tableau: &Tableau, id: RowId) {
        let (row, entry) = (&tableau[id], &self.objective[id]);
        if entry.is_candidate || entry.gradient.is_zero() {
            return;
        }
        let Some(lead) = entry.gradient.lead() else { return self.review_closely(tableau, id) };
        let own_rank = R::of(row);
        let safe = if lead.value > 0.0 && row.is_required() {
            true
        } else if row.is_preference() && (row.is_equality() || lead.value > 0.0) {
            lead.rank < own_rank
                || (lead.rank == own_rank && lead.value.abs() < R::weight(row) * (1.0 - tolerance::TRUST))
        } else {
            false
        };
        if !safe {
            self.review_closely(tableau, id);
        }
    }

    fn review_closely(&mut self, tableau: &Tableau, id: RowId) {
        for direction in [1.0, -1.0].into_iter().filter(|&direction| tableau[id].can_move(direction)) {
            let cost = self.reduced_cost(tableau, id, direction);
            if cost.lead().map_or(!cost.is_complete(), |lead| lead.value < 0.0) {
                let steepness = cost.lead().map_or(0, |lead| lead.value.abs().to_bits());
                self.objective[id].is_candidate = true;
                self.candidates.push(Candidate(cost.top_rank(), steepness, Reverse(id)));
                return;
            }
        }
    }

    /// Pivots until no reduced cost is negative. Every loose row must lie on its side.
    pub fn descend(&mut self, tableau: &mut Tableau) -> Result<(), Halt> {
        let mut stalled = 0;
        while let Some(row) = self.next_candidate(stalled >= STALL_LIMIT) {
            let Some((direction, gain)) = self.improvement(tableau, row) else { continue };
            let moved = tableau
                .spend_iteration()
                .and_then(|()| self.step(tableau, row, direction, gain, stalled >= STALL_LIMIT));
            if moved.is_err() && tableau[row].is_tight() {
                self.review_closely(tableau, row);
            }
            stalled = if moved? { 0 } else { stalled + 1 };
            tableau.repair(self, Preferences::Accept)?;
        }
        Ok(())
    }

    fn next_candidate(&mut self, bland: bool) -> Option<RowId> {
        let Candidate(.., Reverse(row)) = if bland {
            let first = *self.candidates.iter().max_by_key(|candidate| candidate.2)?;
            self.candidates.retain(|candidate| *candidate != first);
            first
        } else {
            self.candidates.pop()?
        };
        self.objective[row].is_candidate = false;
        Some(row)
    }

    /// The direction in which releasing `row` lowers the cost, and the leading term of that cost.
    fn improvement(&mut self, tableau: &mut Tableau, row: RowId) -> Option<(f64, Term<R>)> {
        let doubtful = |cost: Cost<R>| cost.lead().map_or(!cost.is_complete(), |lead| lead.value < 0.0);
        let open = [1.0, -1.0].map(|direction| {
            let movable = tableau[row].is_tight() && tableau[row].can_move(direction);
            (movable && doubtful(self.reduced_cost(tableau, row, direction))).then_some(direction)
        });
        if open == [None, None] {
            return None;
        }
        self.recompute_gradient(tableau, row);
        [1.0, -1.0].into_iter().filter(|&direction| tableau[row].can_move(direction)).find_map(|direction| {
            let mut cost = self.reduced_cost(tableau, row, direction);
            if cost.top_rank() <= R::of(&tableau[row]) && tableau[row].is_preference() {
                // The row's own weight may cancel heavy terms and uncover light ones.
                cost = self.cost_along_column(tableau, direction, Some(row));
            }
            Some((direction, cost.lead().filter(|lead| lead.value < 0.0)?))
        })
    }

    /// Releases `row` in `direction`, as far as that pays. Returns whether anything moved.
    fn step(
        &mut self,
        tableau: &mut Tableau,
        row: RowId,
        direction: f64,
        gain: Term<R>,
        bland: bool,
    ) -> Result<bool, Halt> {
        self.find_breakpoints(tableau, direction)?;
        loop {
            let (passed, stop) = if bland { self.first_breakpoint() } else { self.ratio_test(tableau, gain) }
                .ok_or(Halt::Numerical)?;
            let Breakpoint { rate, distance, .. } = self.breakpoints[stop];
            tableau.solve_row(rate.row);
            if let Some(released) = tableau.pivot_row_entry(row) {
                let side = tableau.side_after_release(self, row, direction);
                if tableau.pivot(self, Pivot { tightened: rate.row, released, side, offset: 0.0 })? {
                    self.turn_passed(tableau, passed);
                    return Ok(distance > 0.0);
                }
            }
            // The row and the column disagree about this entry, so it is a rounding error.
            self.breakpoints.remove(stop);
        }
    }

    /// Lists the loose rows that move towards or beyond 0, the nearest first.
    fn find_breakpoints(&mut self, tableau: &Tableau, direction: f64) -> Result<(), Halt> {
        self.breakpoints.clear();
        for &Rate { row, value } in tableau.pivot_column() {
            let speed = value * direction;
            if tableau[row].side().excludes(speed) {
                let residual = tableau.residual(row);
                let distance = (-residual.beyond(tolerance::BOUNDARY) / speed).max(0.0) + 0.0;
                let reach = distance + tolerance::BOUNDARY * residual.peak / speed.abs();
                if !speed.is_finite() {
                    return Err(Halt::Overflow);
                }
                self.breakpoints.push(Breakpoint { rate: Rate { row, value: speed }, distance, reach });
            }
        }
        self.breakpoints.sort_unstable_by_key(|point| (point.distance.to_bits(), point.rate.row));
        Ok(())
    }

    /// Bland's rule: of the nearest breakpoints, the row of least index.
    fn first_breakpoint(&self) -> Option<(usize, usize)> {
        (!self.breakpoints.is_empty()).then_some((0, 0))
    }

    /// Steps over breakpoints while the leading term of the cost stays negative. Returns how many are passed,
    /// and the one whose row becomes tight.
    fn ratio_test(&self, tableau: &Tableau, gain: Term<R>) -> Option<(usize, usize)> {
        let is_wall = |point: &Breakpoint| {
            tableau[point.rate.row].is_required() || R::of(&tableau[point.rate.row]) > gain.rank
        };
        let mut remaining = -gain.value;
        for (place, point) in self.breakpoints.iter().enumerate() {
            if is_wall(point) {
                // Harris: of the walls that are met within rounding, the fastest makes the best pivot.
                let mut reach = f64::INFINITY;
                let walls =
                    self.breakpoints.iter().enumerate().skip(place).filter(|(_, point)| is_wall(point));
                let met = walls.take_while(|(_, point)| {
                    reach = reach.min(point.reach);
                    point.distance <= reach
                });
                let fastest = met.min_by_key(|(_, point)| Reverse(point.rate.value.abs().to_bits()));
                return Some((place, fastest.map_or(place, |(stop, _)| stop)));
            }
            if R::of(&tableau[point.rate.row]) == gain.rank {
                remaining -= turn::<R>(tableau, point.rate).1 * point.rate.value;
                if remaining <= tolerance::TRUST * -gain.value {
                    return Some((place, place));
                }
            }
        }
        self.breakpoints.len().checked_sub(1).map(|last| (last, last))
    }

    /// Puts the rows of the first `count` breakpoints on their far sides. Those of one band of weights share
    /// one substitution.
    fn turn_passed(&mut self, tableau: &mut Tableau, count: usize) {
        let mut shares = core::mem::take(&mut self.shares);
        shares.clear();
        for &Breakpoint { rate: Rate { row, value }, .. } in &self.breakpoints[..count] {
            let (side, change) = turn::<R>(tableau, Rate { row, value });
            shares.push(Share {
                rank: R::of(&tableau[row]),
                weight: change.abs(),
                rate: Rate { row, value: change },
            });
            tableau.set_side(row, side);
            tableau.suspect(row);
        }
        sort_shares(&mut shares);
        for band in bands(&shares) {
            tableau.solve_combination(band.iter().map(|share| share.rate));
            self.update_gradients(tableau, 1.0, &Cost::single(band[0].rank, 1.0));
        }
        self.shares = shares;
    }
}

/// The side that a loose row enters as it crosses 0 at the speed of `rate`, and the change in its slope.
fn turn<R: Ranking>(tableau: &Tableau, rate: Rate) -> (Side, f64) {
    let (row, side) = (&tableau[rate.row], Side::towards(rate.value));
    (side, slope::<R>(row, side) - slope::<R>(row, row.side()))
}
