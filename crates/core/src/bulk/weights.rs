//! Levels as weights. They are only for a guess: no answer rests on them.

use alloc::vec;
use alloc::vec::Vec;

use super::{Demand, Flat};
use crate::algebra::RowId;
use crate::tableau::{Priority, Tableau};

/// The most doublings between the lightest level and the heaviest that the interior-point method can tell apart.
const RANGE: f64 = 28.0;

/// The rows of `flat` at the last answer, with weights by which each level outweighs the sum of the one below by about
/// `margin`, as far as the range allows.
pub fn weighted_demands(tableau: &Tableau, flat: &Flat, margin: f64) -> Vec<Demand> {
    // For each level, the number of its rows and the sum of their weights.
    let mut levels = vec![(0.0, 0.0); usize::from(Priority::REQUIRED.level)];
    for row in flat.ids.iter().map(|&id| &tableau[id]).filter(|row| row.is_preference()) {
        let (count, sum) = &mut levels[usize::from(row.level)];
        (*count, *sum) = (*count + 1.0, *sum + row.weight);
    }
    let gap = |count: f64| log2(margin * count);
    let gaps = levels.iter().filter(|level| level.0 > 0.0).map(|level| gap(level.0));
    let shrinkage = (RANGE / gaps.rev().skip(1).sum::<f64>()).min(1.0);
    let mut height = 0.0;
    for (count, sum) in levels.iter_mut().filter(|level| level.0 > 0.0) {
        (*sum, height) = (*sum / exp2(height), height + shrinkage * gap(*count));
    }
    let demand = |(&id, &residual): (&RowId, &f64)| {
        let row = &tableau[id];
        let weight =
            levels.get(usize::from(row.level)).map_or(f64::INFINITY, |(count, sum)| row.weight / sum * count);
        Demand { weight, is_equality: row.is_equality, residual, force: 0.0 }
    };
    flat.ids.iter().zip(&flat.residuals).map(demand).collect()
}

/// Gives the `demands` weights that rise along `order`, which has the place and the level of each preference. The steps
/// between levels add a third to the range.
pub fn rank_demands(demands: &mut [Demand], order: &[(usize, u16)]) {
    let levels = order.chunk_by(|a, b| a.1 == b.1);
    let (jump, step) = (RANGE / 3.0 / (levels.clone().count().max(2) - 1) as f64, RANGE / order.len() as f64);
    let mut height = 0.0;
    for level in levels {
        for &(place, _) in level {
            (demands[place].weight, height) = (exp2(height), height + step);
        }
        height += jump;
    }
}

const ONE: f64 = (1023_u64 << 52) as f64;
const DOUBLING: f64 = (1_u64 << 52) as f64;

/// Exact at powers of two, and linear between them. Unlike a library's, it gives the same bits everywhere.
fn log2(number: f64) -> f64 {
    (number.to_bits() as f64 - ONE) / DOUBLING
}

fn exp2(exponent: f64) -> f64 {
    f64::from_bits((exponent * DOUBLING + ONE) as u64)
}
