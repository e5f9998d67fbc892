//! The values that work in bulk has found, judged by the rows as they were given.

use alloc::vec::Vec;

use crate::algebra::{largest, nearest_whole, tolerance};
use crate::tableau::Tableau;

/// The rounding error of residuals at these `values`. Those of large ones are summed without rounding.
pub fn noise_at(values: &[f64]) -> f64 {
    tolerance::noise(largest(values.iter().copied()).min(tolerance::ORDINARY))
}

/// A `value` after a `step` whose error is `noise`. What need not move stays, and whole numbers, halves and quarters
/// come out exact.
pub fn moved(value: f64, step: f64, noise: f64) -> f64 {
    let found = value + step;
    let round = nearest_whole(4.0 * found) / 4.0 + 0.0;
    if step.abs() <= noise {
        value
    } else if (found - round).abs() <= noise.max(tolerance::TIE * found.abs().min(1.0)) {
        round
    } else {
        found
    }
}

pub struct Verdict {
    /// The levels that have no error beyond the noise of the values, the weakest first.
    pub satisfied: Vec<u16>,
    /// Whether each of their rows, and each required one, is also within the tolerance of its own terms, and no
    /// row magnifies the noise beyond that.
    pub is_accurate: bool,
}

/// Judges `values` whose error is `noise`.
pub fn judge(tableau: &Tableau, values: &[f64], noise: f64) -> Verdict {
    // Each level, whether it is satisfied, and whether accurately.
    let mut levels: Vec<(u16, bool, bool)> = Vec::new();
    let mut is_sound = true;
    for id in tableau.rows().filter(|&id| tableau[id].level > 0) {
        let (row, mut sum) = (&tableau[id], tableau.residual_at(id, values));
        sum.value = if row.satisfied_side().excludes(sum.value) { sum.value } else { 0.0 };
        sum.peak = sum.peak.max(1.0);
        let is_accurate = sum.is_forgiven(tolerance::FEASIBILITY / 2.0);
        let (size, terms) = (tableau.matrix().largest_in(id), tableau.terms(id));
        // Noise is the same for all variables, and a row whose coefficients are far apart magnifies it.
        is_sound &= size * noise <= tolerance::FEASIBILITY * sum.peak
            || terms.iter().all(|entry| entry.coefficient.abs() >= tolerance::UPDATE * size);
        if row.is_required() {
            is_sound &= is_accurate;
            continue;
        }
        let holds = sum.value.abs() <= 4.0 * (size * terms.len() as f64 * noise + f64::EPSILON * sum.peak);
        match levels.binary_search_by_key(&row.level, |level| level.0) {
            Ok(place) => {
                levels[place] = (row.level, levels[place].1 && holds, levels[place].2 && is_accurate)
            }
            Err(place) => levels.insert(place, (row.level, holds, is_accurate)),
        }
    }
    levels.retain(|level| level.1);
    Verdict {
        is_accurate: is_sound && levels.iter().all(|level| level.2),
        satisfied: levels.iter().map(|level| level.0).collect(),
    }
}
