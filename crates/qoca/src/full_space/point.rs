//! The values and residuals in the full space, and the steps that move them.

use alloc::vec::Vec;

use hierarchy_core::engine::{
    Flat, Ldl, Sum, Tableau, Tier, Weight, add_multiple, dot, nearest_whole, tolerance,
};

/// The level of required rows.
pub const REQUIRED: u16 = 1000;

/// What a row is to a stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Nothing: it is of a weaker level.
    Absent,
    /// It is of the stage's level, and its error counts.
    Soft,
    /// It is stronger, and must hold.
    Hard,
}

#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub level: u16,
    pub role: Role,
    pub is_equality: bool,
    /// Whether its residual is the same in all optima of an earlier stage. That has been taken from its constant.
    pub is_frozen: bool,
    pub weight: f64,
    /// Its largest coefficient.
    pub size: f64,
    pub constant: f64,
    pub residual: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Point {
    pub rows: Vec<Row>,
    pub values: Vec<f64>,
    pub step: Vec<f64>,
    /// The size of the rounding errors in the values.
    pub noise: f64,
    /// That of the earlier stages, which the frozen rows carry.
    pub least_noise: f64,
}

impl Row {
    /// Whether it can enter and leave the active set.
    pub fn is_switchable(&self) -> bool {
        self.role != Role::Absent && !self.is_equality && !self.is_frozen
    }

    /// Its weight in the equations of an active set.
    pub fn weight_if(&self, is_active: bool) -> Weight {
        match self.role {
            Role::Soft if is_active || !self.is_switchable() => Weight::Soft(self.weight),
            Role::Hard if is_active || !self.is_switchable() => Weight::Hard(1.0 / (self.size * self.size)),
            _ => Weight::None,
        }
    }

    pub fn error(&self) -> f64 {
        if self.is_equality { self.residual.abs() } else { (-self.residual).max(0.0) }
    }
}

impl Point {
    /// Goes to the last answer, where the variables that nothing determines are to stay.
    pub fn go_to_origin(&mut self, flat: &Flat) {
        self.values.clone_from(&flat.origin);
        self.evaluate(flat);
    }

    pub fn evaluate(&mut self, flat: &Flat) {
        self.noise = (tolerance::BOUNDARY / 4.0 * largest(&self.values)).max(self.least_noise);
        for (row, terms) in self.rows.iter_mut().zip(flat.gram.rows().rows()) {
            row.residual = row.constant + dot(terms, &self.values);
        }
    }

    /// Larger values are exact only on the tableau.
    pub fn is_ordinary(&self) -> bool {
        self.noise < tolerance::BOUNDARY / 4.0 * tolerance::ORDINARY
            && self.values.iter().all(|value| value.is_finite())
    }

    /// The size of the rounding errors in the forces, given the `stiffness` of the stiffest soft row and the `greatest` force.
    pub fn force_doubt(&self, stiffness: f64, greatest: f64) -> f64 {
        64.0 * stiffness * self.noise + tolerance::ROUNDING * greatest
    }

    /// Whether the rounding of the `greatest` force drowns the soft rows'. Dependent rows can push each other with any force.
    pub fn is_drowned(&self, stiffness: f64, greatest: f64) -> bool {
        tolerance::ROUNDING * greatest > 256.0 * self.force_doubt(stiffness, 0.0)
    }

    /// Leaves in `step` the force with which the rows of a tier pull on each variable.
    pub fn gather_forces(&mut self, flat: &mut Flat, weights: &[Weight], tier: Tier) {
        flat.work += flat.solve_work();
        self.step.clear();
        self.step.resize(self.values.len(), 0.0);
        let mut terms = flat.gram.rows().rows();
        for ((row, &weight), terms) in self.rows.iter().zip(weights).zip(&mut terms) {
            if let (Weight::Hard(weight), Tier::Hard) | (Weight::Soft(weight), Tier::Soft) = (weight, tier) {
                add_multiple(&mut self.step, -weight * row.residual, terms);
            }
        }
        if tier == Tier::Hard {
            terms.for_each(|link| add_multiple(&mut self.step, -dot(link, &self.values), link));
        }
    }

    /// Takes Newton's step for one tier, and returns its length.
    pub fn advance(&mut self, flat: &mut Flat, weights: &[Weight], factors: &Ldl, tier: Tier) -> f64 {
        self.gather_forces(flat, weights, tier);
        factors.solve(&flat.gram, tier, &mut self.step);
        self.values.iter_mut().zip(&self.step).for_each(|(value, step)| *value += step);
        self.evaluate(flat);
        largest(&self.step)
    }

    /// Takes the noise off the values, and returns whether they are accurate and the required rows still hold.
    pub fn finish(&mut self, tableau: &Tableau, flat: &Flat) -> bool {
        if self.least_noise > tolerance::DROP * largest(&self.values) {
            return false;
        }
        // An answer that is no better than the last ties with it.
        let is_tie = self.rows.iter().zip(&flat.ids).zip(&flat.residuals).all(|((row, &id), &before)| {
            let now = Row { residual: row.residual + (tableau[id].constant - row.constant), ..*row };
            (now.error() - Row { residual: before, ..now }.error()).abs() <= self.noise * row.size
        });
        for (value, &before) in self.values.iter_mut().zip(&flat.origin) {
            if is_tie || (*value - before).abs() <= self.noise {
                *value = before;
            } else if (*value - nearest_whole(*value)).abs() <= self.noise {
                *value = nearest_whole(*value);
            }
        }
        // A variable that a row pins, as an edit does, has just that value.
        for (row, terms) in self.rows.iter().zip(flat.gram.rows().rows()) {
            if let [(position, coefficient)] = *terms
                && (row.constant + coefficient * self.values[position as usize]).abs()
                    <= 2.0 * self.noise * row.size
                && !row.is_frozen
            {
                self.values[position as usize] = 0.0 - row.constant / coefficient;
            }
        }
        let holds = |(row, terms): (&Row, &[(u32, f64)])| {
            let sum = Sum::of_products(
                row.constant,
                0.0,
                terms.iter().map(|&(position, factor)| (factor, self.values[position as usize])),
            );
            Row { residual: sum.value, ..*row }.error()
                <= tolerance::FEASIBILITY / 4.0 * sum.peak.max(tolerance::LEAST_SCALE)
        };
        self.rows.iter().zip(flat.gram.rows().rows()).filter(|(row, _)| row.level == REQUIRED).all(holds)
    }
}

pub fn largest(numbers: &[f64]) -> f64 {
    numbers.iter().fold(0.0, |largest, number| if number.abs() > largest { number.abs() } else { largest })
}
