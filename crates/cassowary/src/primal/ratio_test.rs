//! The primal ratio test: the choice of the exit variable (section 2.2).
//!
//! It takes long steps, as Fourer's piecewise-linear simplex does: a preference that is met is passed while the cost
//! still falls beyond it.

use alloc::vec::Vec;
use core::cmp::Reverse;

use hierarchy_core::engine::{Halt, Perturbation, Rate, RowId, Rule, Tableau, partition, tolerance};

use super::pricing::Release;
use crate::cost::Term;
use crate::objective::kink;
use crate::ranking::Ranking;

/// Where a loose row reaches 0 along the pivot column.
#[derive(Clone, Copy, Debug)]
struct Breakpoint {
    /// The row, and the speed of its residual.
    rate: Rate,
    distance: f64,
    /// The distance at which it is beyond 0 by more than rounding.
    reach: f64,
    /// The made-up distance that orders equal ones.
    tie: f64,
}

impl Breakpoint {
    /// Whether it is a **wall**, which no gain at `rank` pays for passing.
    fn is_wall<R: Ranking>(&self, tableau: &Tableau, rank: R) -> bool {
        tableau[self.rate.row].is_required() || R::of(&tableau[self.rate.row]) > rank
    }
}

/// Where a step ends.
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    /// The row that becomes tight.
    pub row: RowId,
    pub has_moved: bool,
    place: usize,
    passed: usize,
}

#[derive(Clone, Debug, Default)]
pub struct RatioTest {
    breakpoints: Vec<Breakpoint>,
    ties: Perturbation,
}

impl RatioTest {
    /// Lists the loose rows that move towards or beyond 0 along the pivot column.
    pub fn start(&mut self, tableau: &Tableau, direction: f64, rule: Rule) -> Result<(), Halt> {
        self.breakpoints.clear();
        for &Rate { row, value } in tableau.pivot_column() {
            let speed = value * direction;
            if !speed.is_finite() {
                return Err(Halt::Overflow);
            }
            if tableau[row].side.excludes(speed) {
                let residual = tableau.residual(row);
                let distance = (-residual.significant() / speed).max(0.0) + 0.0;
                let reach = distance + tolerance::BOUNDARY * residual.scale() / speed.abs();
                let tie = if rule == Rule::Perturbed { self.ties.of(row) / speed.abs() } else { 0.0 };
                self.breakpoints.push(Breakpoint { rate: Rate { row, value: speed }, distance, reach, tie });
            }
        }
        Ok(())
    }

    /// The end of the step. Under Bland's rule it is the first breakpoint.
    pub fn stop<R: Ranking>(&mut self, tableau: &Tableau, release: Release<R>, rule: Rule) -> Option<Stop> {
        self.breakpoints.first()?;
        let near = self.sort_up_to_wall(tableau, release.gain.rank);
        let (passed, place) =
            if rule == Rule::Bland { (0, 0) } else { long_step(near, tableau, release.gain, rule) };
        let Breakpoint { rate, distance, tie, .. } = self.breakpoints[place];
        if rule == Rule::Perturbed && distance == 0.0 {
            tableau
                .pivot_column()
                .iter()
                .for_each(|&rate| self.ties.shift_distance(tableau, rate, release.direction * tie));
            self.ties.set(tableau, release.row, tie);
        }
        Some(Stop { row: rate.row, has_moved: distance > 0.0, place, passed })
    }

    /// The preferences that the step crosses, with their speeds.
    pub fn passed(&self, stop: Stop) -> impl Iterator<Item = Rate> {
        self.breakpoints[..stop.passed].iter().map(|point| point.rate)
    }

    /// Takes a breakpoint for a rounding error.
    pub fn discard(&mut self, stop: Stop) {
        self.breakpoints.remove(stop.place);
    }

    /// The breakpoints within reach of the first wall, the nearest first. No step goes beyond them.
    fn sort_up_to_wall<R: Ranking>(&mut self, tableau: &Tableau, rank: R) -> &[Breakpoint] {
        let walls = self.breakpoints.iter().filter(|point| point.is_wall(tableau, rank));
        let reach = walls.fold(f64::INFINITY, |reach, point| reach.min(point.reach));
        let count = partition(&mut self.breakpoints, |point| point.distance <= reach);
        let near = &mut self.breakpoints[..count];
        near.sort_unstable_by_key(|point| (point.distance.to_bits(), point.tie.to_bits(), point.rate.row));
        near
    }
}

/// Steps over breakpoints while the leading term of the cost stays negative. Returns how many are passed, and the
/// one whose row becomes tight.
fn long_step<R: Ranking>(
    points: &[Breakpoint],
    tableau: &Tableau,
    gain: Term<R>,
    rule: Rule,
) -> (usize, usize) {
    let is_wall = |point: &Breakpoint| point.is_wall(tableau, gain.rank);
    let mut remaining = -gain.value;
    for (place, point @ Breakpoint { rate, .. }) in points.iter().enumerate() {
        if is_wall(point) && rule == Rule::Perturbed {
            return (place, place);
        } else if is_wall(point) {
            // Harris: of the walls that are met within rounding, the fastest makes the best pivot.
            let mut reach = f64::INFINITY;
            let walls = points.iter().enumerate().skip(place).filter(|(_, point)| is_wall(point));
            let met = walls.take_while(|(_, point)| {
                reach = reach.min(point.reach);
                point.distance <= reach
            });
            let fastest = met.min_by_key(|(_, point)| Reverse(point.rate.value.abs().to_bits()));
            return (place, fastest.map_or(place, |(stop, _)| stop));
        }
        if R::of(&tableau[rate.row]) == gain.rank {
            remaining -= kink::<R>(&tableau[rate.row], rate.value) * rate.value;
            if remaining <= tolerance::TRUST * -gain.value {
                return (place, place);
            }
        }
    }
    (points.len() - 1, points.len() - 1)
}
