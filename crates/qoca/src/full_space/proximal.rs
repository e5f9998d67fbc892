//! The proximal method of multipliers (Rockafellar, 1976), for stages whose hard rows are nearly dependent.
//!
//! Along a chain of averages, holding rows exactly doubles the errors with each link. Here a hard row is a stiff spring
//! on top of its multiplier, and a weak one tethers each variable to its last place. Newton's method finds where the
//! springs balance. Their forces are the next multipliers, and that point is the next place. No rank is decided, and it
//! ends only where the conditions for an optimum hold.

use alloc::vec::Vec;

use hierarchy_core::engine::{Flat, Halt, Meter, Tier, Weight, add_multiple, dot, tolerance};

use super::equations::Equations;
use super::point::{Point, Role, largest};

/// The most steps of Newton's method in all.
const STEP_LIMIT: u32 = 400;
/// At first, hard rows are this many times as stiff as soft ones, and those as tethers. Its square must leave the
/// factors a few digits.
const SPREAD: f64 = 1e6;

/// What a row is to this method.
#[derive(Clone, Copy, Debug)]
struct Spring {
    stiffness: f64,
    /// Its force, if it could pull as well as push.
    load: f64,
    /// How fast its residual changes along the step.
    rate: f64,
    can_pull: bool,
}

impl Spring {
    /// Its force after so much of the step.
    fn force_at(&self, length: f64) -> f64 {
        let load = self.load - length * self.stiffness * self.rate;
        if self.can_pull || load > 0.0 { load } else { 0.0 }
    }

    fn is_engaged(&self) -> bool {
        self.stiffness > 0.0 && (self.can_pull || self.load > 0.0)
    }
}

struct Network {
    springs: Vec<Spring>,
    /// The stiffness of the tethers, and how far each is stretched.
    tether: f64,
    stretch: Vec<f64>,
    steps_left: u32,
}

/// Goes from `point` and `multipliers` to an optimum, which is one near the last answer if it `is_answer`. Returns the size
/// of the rounding errors in the multipliers, or `None` if it does not get there.
pub fn converge(
    meter: &mut Meter,
    flat: &mut Flat,
    point: &mut Point,
    equations: &mut Equations,
    multipliers: &mut [f64],
    is_answer: bool,
) -> Result<Option<f64>, Halt> {
    let soft = point.rows.iter().filter(|row| row.role == Role::Soft);
    let unit = soft.fold(0.0, |most, row| largest(&[most, row.weight * row.size * row.size]));
    let mut stretch = point.values.clone();
    for (stretch, origin) in stretch.iter_mut().zip(&flat.origin) {
        *stretch = if is_answer { *stretch - origin } else { 0.0 };
    }
    let mut network = Network { springs: Vec::new(), tether: unit / SPREAD, stretch, steps_left: STEP_LIMIT };
    let mut last_fault = f64::INFINITY;
    loop {
        network.load(point, multipliers);
        if !network.balance(meter, flat, point, equations)? {
            return Ok(None);
        }
        let (mut gap, mut greatest) = (0.0, 0.0);
        for ((row, spring), multiplier) in point.rows.iter().zip(&network.springs).zip(&mut *multipliers) {
            (*multiplier, greatest) = (0.0, largest(&[greatest, spring.force_at(0.0) * row.size]));
            if row.role == Role::Hard {
                *multiplier = spring.force_at(0.0);
                gap =
                    largest(&[gap, if spring.is_engaged() { row.residual } else { row.error() } / row.size]);
            }
        }
        network.gather_forces(flat, &mut point.step);
        flat.gram.pass_on(&mut point.step);
        // As a distance: how far it would pull a variable that only one of the first tethers holds.
        let imbalance = (largest(&point.step) - tolerance::ROUNDING * greatest) * SPREAD / unit;
        if !point.is_ordinary() || point.is_drowned(unit, greatest) {
            return Ok(None);
        } else if gap <= point.noise && imbalance <= point.noise {
            return Ok(Some(point.force_doubt(unit, greatest)));
        }
        // Stiffer springs close gaps sooner, and weaker ones let forces balance sooner.
        let fault = largest(&[gap, imbalance]);
        if fault > 0.1 * core::mem::replace(&mut last_fault, fault) {
            network.tether *= if gap > imbalance { 10.0 } else { 0.1 };
        }
        network.stretch.fill(0.0);
    }
}

impl Network {
    fn load(&mut self, point: &Point, multipliers: &[f64]) {
        self.springs.clear();
        for (row, &multiplier) in point.rows.iter().zip(multipliers) {
            let (stiffness, base) = match row.role {
                Role::Absent => (0.0, 0.0),
                Role::Soft => (row.weight, 0.0),
                Role::Hard => (self.tether * SPREAD * SPREAD / (row.size * row.size), multiplier),
            };
            let load = base - stiffness * row.residual;
            self.springs.push(Spring { stiffness, load, rate: 0.0, can_pull: !row.is_switchable() });
        }
    }

    /// Takes Newton's steps until one leaves the same springs engaged, and returns whether it got so far. Loads follow
    /// the steps, since a stiff spring would magnify the rounding in a residual.
    fn balance(
        &mut self,
        meter: &mut Meter,
        flat: &mut Flat,
        point: &mut Point,
        equations: &mut Equations,
    ) -> Result<bool, Halt> {
        while self.steps_left > 0 {
            self.steps_left -= 1;
            let weight = |row: usize| match self.springs[row] {
                spring if spring.is_engaged() => Weight::Soft(spring.stiffness),
                _ => Weight::None,
            };
            equations.set(meter, flat, &weight, self.tether)?;
            self.gather_forces(flat, &mut point.step);
            move_along(&mut point.step, -self.tether, &self.stretch);
            equations.factors().solve(&flat.gram, Tier::Soft, &mut point.step);
            for (spring, terms) in self.springs.iter_mut().zip(flat.gram.rows().rows()) {
                spring.rate = dot(terms, &point.step);
            }
            let (length, mut has_changed) = (self.best_length(&point.step), false);
            for spring in &mut self.springs {
                let was_engaged = spring.is_engaged();
                spring.load -= length * spring.stiffness * spring.rate;
                has_changed |= was_engaged != spring.is_engaged();
            }
            move_along(&mut self.stretch, length, &point.step);
            move_along(&mut point.values, length, &point.step);
            if !has_changed || largest(&point.step) <= point.noise {
                flat.gram.complete(&mut point.values);
                point.evaluate(flat);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Writes the force of the rows on each variable.
    fn gather_forces(&self, flat: &mut Flat, forces: &mut Vec<f64>) {
        flat.work += flat.solve_work();
        forces.clear();
        forces.resize(flat.gram.size(), 0.0);
        for (spring, terms) in self.springs.iter().zip(flat.gram.rows().rows()) {
            add_multiple(forces, spring.force_at(0.0), terms);
        }
    }

    /// How much of Newton's `step` leaves the least energy: all if it switches no spring, or else what bisection finds.
    fn best_length(&self, step: &[f64]) -> f64 {
        if self.springs.iter().all(|spring| (spring.force_at(1.0) == 0.0) == (spring.force_at(0.0) == 0.0)) {
            return 1.0;
        }
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..f64::MANTISSA_DIGITS {
            let length = 0.5 * (low + high);
            let drive: f64 = self.springs.iter().map(|spring| spring.force_at(length) * spring.rate).sum();
            let drag: f64 =
                self.stretch.iter().zip(step).map(|(stretch, step)| (stretch + length * step) * step).sum();
            *if drive > self.tether * drag { &mut low } else { &mut high } = length;
        }
        high
    }
}

fn move_along(vector: &mut [f64], length: f64, direction: &[f64]) {
    vector.iter_mut().zip(direction).for_each(|(value, rate)| *value += length * rate);
}
