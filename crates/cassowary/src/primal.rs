//! The primal simplex (section 2.2). It takes over where a removal or a new strength, or a tie that the dual
//! simplex could not see to the end, has left a negative reduced cost.

use core::cmp::Reverse;

use hierarchy_core::engine::{Halt, Pivot, Preferences, Rate, Row, RowId, Side, Tableau, tolerance};

use crate::cost::{Cost, Term};
use crate::ranking::Ranking;
use crate::simplex::{Share, Simplex, bands, slope, sort_shares};

/// Steps in a row that move nothing, after which ties are broken by perturbation.
const STALL_LIMIT: u64 = 8;

/// How a step chooses among breakpoints at the same distance.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rule {
    /// The best pivot.
    Harris,
    /// As if the rows were a little apart, which makes every step a gain.
    Perturbed,
    /// The least index, with no long steps. This is slow, but provably does not cycle.
    Bland,
}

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
    /// The made-up distance that orders equal ones.
    tie: f64,
}

impl<R: Ranking> Simplex<R> {
    /// Lists the tight `row` as a candidate, unless its reduced costs are known not to be negative.
    #[inline(always)]
    pub fn review(&mut self, tableau: &Tableau, id: RowId) {
        let entry = &self.objective[id];
        if !entry.is_candidate
            && !entry.gradient.is_zero()
            && !self.is_plainly_optimal(&tableau[id], &entry.gradient)
        {
            self.review_closely(tableau, id);
        }
    }

    /// A quick test that settles most rows.
    #[inline(always)]
    fn is_plainly_optimal(&self, row: &Row, gradient: &Cost<R>) -> bool {
        let Some(lead) = gradient.lead().filter(|lead| lead.is_ordinary(self.weights)) else { return false };
        if !row.is_preference() || !(row.is_equality() || lead.value > 0.0) {
            return row.is_required() && lead.value > 0.0;
        }
        let (rank, weight, size) = (R::of(row), R::weight(row), lead.value.abs());
        let is_outweighed =
            (size < weight && lead.is_clear_of(weight)) || (size == weight && gradient.sole_term().is_some());
        lead.rank < rank || (lead.rank == rank && is_outweighed)
    }

    fn review_closely(&mut self, tableau: &Tableau, id: RowId) {
        if let Some(cost) = self.doubtful_cost(tableau, id) {
            let steepness = cost.lead().map_or(0, |lead| lead.value.abs().to_bits());
            self.objective[id].is_candidate = true;
            self.candidates.push(Candidate(cost.top_rank(), steepness, Reverse(id)));
        }
    }

    /// A reduced cost of the tight `row` that may be negative.
    fn doubtful_cost(&self, tableau: &Tableau, row: RowId) -> Option<Cost<R>> {
        let directions = [1.0, -1.0].into_iter().filter(|&direction| tableau[row].can_move(direction));
        directions.map(|direction| self.reduced_cost(tableau, row, direction)).find(|cost| {
            cost.lead()
                .map_or(!cost.is_complete(), |lead| lead.value < 0.0 || !lead.is_ordinary(self.weights))
        })
    }

    /// Pivots until no reduced cost is negative. Every loose row must lie on its side.
    pub fn descend(&mut self, tableau: &mut Tableau) -> Result<(), Halt> {
        let (mut stalled, mut rule) = (0, if tableau.patience() == 0 { Rule::Bland } else { Rule::Harris });
        while let Some(row) = self.next_candidate(rule) {
            let Some((direction, gain)) = self.improvement(tableau, row) else { continue };
            let moved =
                tableau.spend_iteration().and_then(|()| self.step(tableau, row, direction, gain, rule));
            if moved.is_err() && tableau[row].is_tight() {
                self.review_closely(tableau, row);
            }
            stalled = if moved? { 0 } else { stalled + 1 };
            rule = match rule {
                _ if stalled >= tableau.patience() => Rule::Bland,
                Rule::Harris if stalled < STALL_LIMIT => Rule::Harris,
                _ => Rule::Perturbed,
            };
            tableau.repair(self, Preferences::Accept)?;
        }
        Ok(())
    }

    fn next_candidate(&mut self, rule: Rule) -> Option<RowId> {
        let Candidate(.., Reverse(row)) = if rule == Rule::Bland {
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
        self.doubtful_cost(tableau, row).filter(|_| tableau[row].is_tight())?;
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
        rule: Rule,
    ) -> Result<bool, Halt> {
        self.find_breakpoints(tableau, direction, rule)?;
        while !self.breakpoints.is_empty() {
            let (passed, stop) =
                if rule == Rule::Bland { (0, 0) } else { self.ratio_test(tableau, gain, rule) };
            let Breakpoint { rate, distance, tie, .. } = self.breakpoints[stop];
            if rule == Rule::Perturbed && distance == 0.0 {
                tableau.shift_made_up_distances(row, direction * tie);
            }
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
        Err(Halt::Numerical)
    }

    /// Lists the loose rows that move towards or beyond 0, the nearest first.
    fn find_breakpoints(&mut self, tableau: &Tableau, direction: f64, rule: Rule) -> Result<(), Halt> {
        self.breakpoints.clear();
        for &Rate { row, value } in tableau.pivot_column() {
            let speed = value * direction;
            if !speed.is_finite() {
                return Err(Halt::Overflow);
            }
            if tableau[row].side().excludes(speed) {
                let residual = tableau.residual(row);
                let distance = (-residual.beyond(tolerance::BOUNDARY) / speed).max(0.0) + 0.0;
                let reach = distance + tolerance::BOUNDARY * residual.peak / speed.abs();
                let tie = if rule == Rule::Perturbed { tableau.made_up(row) / speed.abs() } else { 0.0 };
                self.breakpoints.push(Breakpoint { rate: Rate { row, value: speed }, distance, reach, tie });
            }
        }
        self.breakpoints
            .sort_unstable_by_key(|point| (point.distance.to_bits(), point.tie.to_bits(), point.rate.row));
        Ok(())
    }

    /// Steps over breakpoints while the leading term of the cost stays negative. Returns how many are passed,
    /// and the one whose row becomes tight.
    fn ratio_test(&self, tableau: &Tableau, gain: Term<R>, rule: Rule) -> (usize, usize) {
        let is_wall = |point: &Breakpoint| {
            tableau[point.rate.row].is_required() || R::of(&tableau[point.rate.row]) > gain.rank
        };
        let mut remaining = -gain.value;
        for (place, point) in self.breakpoints.iter().enumerate() {
            if is_wall(point) && rule == Rule::Perturbed {
                return (place, place);
            } else if is_wall(point) {
                // Harris: of the walls that are met within rounding, the fastest makes the best pivot.
                let mut reach = f64::INFINITY;
                let walls =
                    self.breakpoints.iter().enumerate().skip(place).filter(|(_, point)| is_wall(point));
                let met = walls.take_while(|(_, point)| {
                    reach = reach.min(point.reach);
                    point.distance <= reach
                });
                let fastest = met.min_by_key(|(_, point)| Reverse(point.rate.value.abs().to_bits()));
                return (place, fastest.map_or(place, |(stop, _)| stop));
            }
            if R::of(&tableau[point.rate.row]) == gain.rank {
                remaining -= turn::<R>(tableau, point.rate).1 * point.rate.value;
                if remaining <= tolerance::TRUST * -gain.value {
                    return (place, place);
                }
            }
        }
        (self.breakpoints.len() - 1, self.breakpoints.len() - 1)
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
            self.update_gradients_by(tableau, Term::new(band[0].rank, 1.0));
        }
        self.shares = shares;
    }
}

/// The side that a loose row enters as it crosses 0 at the speed of `rate`, and the change in its slope.
fn turn<R: Ranking>(tableau: &Tableau, rate: Rate) -> (Side, f64) {
    let (row, side) = (&tableau[rate.row], Side::towards(rate.value));
    (side, slope::<R>(row, side) - slope::<R>(row, row.side()))
}
