//! The basis against dense arithmetic.

use alloc::vec::Vec;

use nalgebra::{DMatrix, DVector};
use rand::prelude::*;

use super::*;
use crate::algebra::Id;
use crate::algebra::testing::{dense, random_terms};

struct Case {
    matrix: Matrix,
    basis: Basis,
    dense: DMatrix<f64>,
}

impl Case {
    /// Anchors, then twice as many random rows of up to `longest` terms.
    fn new(size: usize, longest: usize, random: &mut StdRng) -> Self {
        let (mut matrix, mut basis) = (Matrix::default(), Basis::default());
        let mut rows: Vec<_> = (0..size).map(|column| [(column, 1.0)].to_vec()).collect();
        rows.extend((0..2 * size).map(|_| random_terms(size, longest, random)));
        (0..size).for_each(|_| _ = matrix.push_column());
        for terms in &rows {
            let row = matrix.push_row(terms.iter().map(|&(column, value)| (ColumnId::new(column), value)));
            basis.push_row(row);
            if row.index() < size { basis.push_column(row) } else { matrix.list(row) }
        }
        Self { matrix, basis, dense: dense(&rows, size) }
    }

    fn rows(&self, tight: bool) -> Vec<RowId> {
        (0..self.dense.nrows())
            .map(RowId::new)
            .filter(|&row| self.basis.defined_by(row).is_some() == tight)
            .collect()
    }

    fn select(&self, rows: &[RowId]) -> DMatrix<f64> {
        self.dense.select_rows(&rows.iter().map(|row| row.index()).collect::<Vec<_>>())
    }

    fn row(&mut self, row: RowId) -> Vec<Rate> {
        let mut rates = Vec::new();
        self.basis.solve_transposed(&self.matrix, [Rate { row, value: 1.0 }], &mut rates);
        rates
    }

    /// Compares every row and column with those of `A B⁻¹`.
    fn check(&mut self) {
        let (tight, loose) = (self.rows(true), self.rows(false));
        let inverse = self.select(&tight).try_inverse().expect("the tight rows are independent");
        let tableau = &self.dense * &inverse;
        let margin = 1e-9 * inverse.amax().max(1.0).powi(2);
        let entry =
            |rates: &[Rate], row| rates.iter().find(|rate| rate.row == row).map_or(0.0, |rate| rate.value);
        let (mut direction, mut rates, mut chains) = (Vec::new(), Vec::new(), Chains::default());
        let interest =
            |row: RowId| if row.index().is_multiple_of(2) { Interest::Entry } else { Interest::None };
        chains.clear(tight.len());
        for &row in &loose {
            let whole = self.row(row);
            let add = |sum: &mut f64, factor: f64, other: &f64| *sum += factor * other;
            let symbolic =
                self.basis.solve_transposed_symbolically(&self.matrix, [(row, 1.0)].into_iter(), &add);
            self.basis.solve_transposed_along(&self.matrix, row, &mut chains, interest, &mut rates);
            for (place, &other) in tight.iter().enumerate() {
                let expected = tableau[(row.index(), place)];
                assert!((entry(&whole, other) - expected).abs() < margin);
                assert!((symbolic[other.index()] - expected).abs() < margin);
                assert!(
                    interest(other) == Interest::None || (entry(&rates, other) - expected).abs() < margin
                );
            }
            if let Some(first) = self.basis.solve_transposed_until(&self.matrix, row, |_| true, &mut rates) {
                assert!((first.value - entry(&whole, first.row)).abs() < margin);
            }
        }
        for (place, &row) in tight.iter().enumerate() {
            self.basis.solve(&self.matrix, [Rate { row, value: 1.0 }], &mut direction, &mut rates);
            let mut found = DVector::zeros(tight.len());
            direction.iter().for_each(|&(column, speed)| found[column.index()] = speed);
            assert!((found - inverse.column(place)).amax() < margin);
            for &other in loose.iter().filter(|other| other.index() >= tight.len()) {
                assert!((entry(&rates, other) - tableau[(other.index(), place)]).abs() < margin);
            }
        }
    }
}

#[test]
fn solves_match_the_inverse_after_each_exchange() {
    let (mut random, mut in_blocks) = (StdRng::seed_from_u64(3), 0);
    for (size, longest) in [(3, 3), (8, 2), (8, 4), (20, 3)] {
        let mut case = Case::new(size, longest, &mut random);
        for _ in 0..150 {
            let row = *case.rows(false).choose(&mut random).unwrap();
            let rates = case.row(row);
            let sound: Vec<_> = rates.iter().filter(|rate| (0.1..10.0).contains(&rate.value.abs())).collect();
            if let Some(released) = sound.choose(&mut random) {
                case.basis.exchange(&case.matrix, row, released.row).unwrap();
                case.check();
                in_blocks +=
                    (0..size).filter(|&id| !case.basis.block_of(ColumnId::new(id)).is_empty()).count();
            }
        }
    }
    assert!(in_blocks > 200, "{in_blocks}");
}

#[test]
fn installing_takes_the_first_independent_rows() {
    let mut random = StdRng::seed_from_u64(4);
    for (size, longest) in [(1, 1), (4, 3), (10, 2), (10, 4), (16, 3)].into_iter().cycle().take(100) {
        let mut case = Case::new(size, longest, &mut random);
        for _ in 0..3 {
            let mut candidates: Vec<RowId> = (size..3 * size).map(RowId::new).collect();
            candidates.shuffle(&mut random);
            candidates.truncate(random.random_range(0..=2 * size));
            case.basis.install(&case.matrix, &candidates);
            let mut expected = Vec::new();
            for &row in &candidates {
                expected.push(row);
                expected.truncate(case.select(&expected).rank(1e-9));
            }
            expected.sort();
            assert_eq!(
                Vec::from_iter(case.rows(true).into_iter().filter(|row| row.index() >= size)),
                expected
            );
            case.check();
        }
    }
}

#[test]
fn an_exchange_that_would_be_singular_is_refused() {
    let mut case = Case::new(2, 1, &mut StdRng::seed_from_u64(5));
    let [first, second] = [1.0, 2.0].map(|factor| {
        let row = case.matrix.push_row([0, 1].into_iter().map(|column| (ColumnId::new(column), factor)));
        case.matrix.list(row);
        case.basis.push_row(row);
        row
    });
    case.basis.exchange(&case.matrix, first, RowId::new(0)).unwrap();
    assert!(case.basis.exchange(&case.matrix, second, RowId::new(1)).is_err());
    case.basis.exchange(&case.matrix, RowId::new(1), second).unwrap();
    assert_eq!(
        case.row(second).iter().map(|rate| (rate.row, rate.value)).collect::<Vec<_>>(),
        [(first, 2.0)]
    );
}
