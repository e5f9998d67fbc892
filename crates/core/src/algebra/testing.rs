//! Seeded sparse matrices for unit tests, which check against nalgebra's dense arithmetic.

use alloc::vec::Vec;

use nalgebra::DMatrix;
use rand::prelude::*;

/// Up to `most` terms in different columns, with the simple coefficients that cancel.
pub fn random_terms(columns: usize, most: usize, random: &mut StdRng) -> Vec<(usize, f64)> {
    let count = random.random_range(1..=most.min(columns));
    let chosen = rand::seq::index::sample(random, columns, count);
    chosen
        .iter()
        .map(|column| (column, *[1.0, -1.0, 1.0, -1.0, 2.0, 0.5, -3.0].choose(random).unwrap()))
        .collect()
}

pub fn dense(rows: &[Vec<(usize, f64)>], columns: usize) -> DMatrix<f64> {
    let entry =
        |row: usize, column| rows[row].iter().find(|term| term.0 == column).map_or(0.0, |term| term.1);
    DMatrix::from_fn(rows.len(), columns, entry)
}
