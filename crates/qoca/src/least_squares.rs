//! One stage's problem: minimise `sᵀD s + (r₀ + T s)ᵀ W (r₀ + T s)` for diagonal, positive `D` and `W`.
//!
//! There are two ways to the answer, of which the sparser is taken:
//!
//! - by coordinates: `(D + TᵀW T) s = -TᵀW r₀`;
//! - by forces: `(W⁻¹ + T D⁻¹Tᵀ) f = r₀`, and `s = -D⁻¹Tᵀf`.
//!
//! Both matrices have the form `P + AᵀQ A`. A small one is factorised densely by nalgebra, a large one sparsely.

use alloc::vec::Vec;

use hierarchy_core::engine::{Halt, Ldl, Sparse, add_multiple, dot};
use nalgebra::{Cholesky, DMatrix, DVectorViewMut, Dyn};

/// The largest matrix that is factorised densely.
const DENSE_LIMIT: usize = 24;

#[derive(Clone, Debug, Default)]
enum Factors {
    /// The matrix is diagonal, and `diagonal` holds it.
    #[default]
    Diagonal,
    Dense(Cholesky<f64, Dyn>),
    Sparse(alloc::boxed::Box<Ldl>),
}

#[derive(Clone, Debug, Default)]
pub struct LeastSquares {
    rates: Sparse,
    transposed: Sparse,
    by_forces: bool,
    /// `P` and `Q`.
    diagonal: Vec<f64>,
    row_weights: Vec<f64>,
    factors: Factors,
    unknowns: Vec<f64>,
}

impl LeastSquares {
    pub fn clear(&mut self) {
        self.rates.clear();
    }

    /// Appends a row to `T`.
    #[inline]
    pub fn push_row(&mut self, entries: impl Iterator<Item = (u32, f64)>) {
        self.rates.push_row(entries);
    }

    /// A row of `T`.
    #[inline]
    pub fn row(&self, row: usize) -> &[(u32, f64)] {
        self.rates.row(row)
    }

    /// Prepares for [`LeastSquares::solve`], given the diagonals of `W` and `D`.
    pub fn factorise(
        &mut self,
        dependents: impl Iterator<Item = f64>,
        coordinates: impl ExactSizeIterator<Item = f64>,
    ) -> Result<(), Halt> {
        self.diagonal.clear();
        self.row_weights.clear();
        if coordinates.len() == 0 {
            return Ok(());
        }
        self.transposed.transpose_from(&self.rates, coordinates.len());
        self.diagonal.extend(coordinates);
        self.row_weights.extend(dependents);
        let products = |matrix: &Sparse| {
            matrix.rows().map(|row| row.len().saturating_pow(2)).fold(0, usize::saturating_add)
        };
        self.by_forces = self.diagonal.len() > 1 && products(&self.transposed) < products(&self.rates);
        // Only the ratios of weights matter. A power of two brings them near 1 without rounding.
        let unit =
            f64::from_bits(self.diagonal[0].to_bits() & f64::INFINITY.to_bits()).max(f64::MIN_POSITIVE);
        for weight in self.diagonal.iter_mut().chain(&mut self.row_weights) {
            *weight = if self.by_forces { unit / *weight } else { *weight / unit };
        }
        if self.by_forces {
            core::mem::swap(&mut self.diagonal, &mut self.row_weights);
        }
        let (rows, columns) =
            if self.by_forces { (&self.transposed, &self.rates) } else { (&self.rates, &self.transposed) };
        self.factors = if rows.rows().all(|row| row.len() <= 1) {
            for (row, weight) in rows.rows().zip(&self.row_weights) {
                row.iter()
                    .for_each(|&(column, value)| self.diagonal[column as usize] += weight * value * value);
            }
            Factors::Diagonal
        } else if self.diagonal.len() <= DENSE_LIMIT {
            Factors::Dense(dense_factors(&self.diagonal, rows, &self.row_weights)?)
        } else {
            let mut ldl = if let Factors::Sparse(ldl) = core::mem::take(&mut self.factors) {
                ldl
            } else {
                Default::default()
            };
            ldl.factorise(&self.diagonal, rows, columns, &self.row_weights)?;
            Factors::Sparse(ldl)
        };
        Ok(())
    }

    /// Writes the best coordinates for the base residuals `r₀`.
    pub fn solve(&mut self, residuals: &[f64], coordinates: &mut [f64]) {
        if coordinates.is_empty() {
            return;
        }
        if self.by_forces {
            self.unknowns.clear();
            self.unknowns.extend_from_slice(residuals);
            self.factors.solve(&self.diagonal, &mut self.unknowns);
            for ((coordinate, rates), compliance) in
                coordinates.iter_mut().zip(self.transposed.rows()).zip(&self.row_weights)
            {
                *coordinate = 0.0 - compliance * dot(rates, &self.unknowns);
            }
        } else {
            coordinates.fill(0.0);
            for ((rates, weight), residual) in self.rates.rows().zip(&self.row_weights).zip(residuals) {
                add_multiple(coordinates, -weight * residual, rates);
            }
            self.factors.solve(&self.diagonal, coordinates);
        }
    }
}

fn dense_factors(diagonal: &[f64], rows: &Sparse, weights: &[f64]) -> Result<Cholesky<f64, Dyn>, Halt> {
    let size = diagonal.len();
    let mut matrix = DMatrix::zeros(size, size);
    for (index, column) in matrix.as_mut_slice().chunks_exact_mut(size).enumerate() {
        column[index] = diagonal[index];
    }
    for (row, weight) in rows.rows().zip(weights) {
        for &(column, value) in row {
            add_multiple(&mut matrix.as_mut_slice()[column as usize * size..][..size], weight * value, row);
        }
    }
    Cholesky::new(matrix).ok_or(Halt::Numerical)
}

impl Factors {
    fn solve(&mut self, diagonal: &[f64], vector: &mut [f64]) {
        match self {
            Self::Diagonal => vector.iter_mut().zip(diagonal).for_each(|(value, pivot)| *value /= pivot),
            Self::Dense(cholesky) => {
                cholesky.solve_mut(&mut DVectorViewMut::from_slice(vector, diagonal.len()))
            }
            Self::Sparse(ldl) => ldl.solve(vector),
        }
    }
}
