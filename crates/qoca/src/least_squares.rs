//! One stage's problem: minimise `sᵀD s + (r₀ + T s)ᵀ W (r₀ + T s)` for diagonal, positive `D` and `W`.
//!
//! There are two ways to the answer, of which the sparser is taken:
//!
//! - primal: `(D + TᵀW T) s = -TᵀW r₀`;
//! - dual: `(W⁻¹ + T D⁻¹Tᵀ) y = r₀`, and `s = -D⁻¹Tᵀy`.
//!
//! Both matrices have the form `P + AᵀQ A`. A small one is factorised densely by nalgebra, a large one sparsely.

use alloc::boxed::Box;
use alloc::vec::Vec;

use hierarchy_core::engine::{Gram, Halt, Ldl, RowId, Sparse, Tableau, add_multiple, dot};
use nalgebra::{Cholesky, DMatrix, DVectorViewMut, Dyn};

/// The largest matrix that is factorised densely.
const DENSE_LIMIT: usize = 24;

#[derive(Clone, Debug, Default)]
enum Factors {
    /// The matrix is diagonal, and `diagonal` holds it.
    #[default]
    Diagonal,
    Dense(Cholesky<f64, Dyn>),
    Sparse(Box<SparseFactors>),
}

#[derive(Clone, Debug, Default)]
pub struct LeastSquares {
    rates: Sparse,
    transposed: Sparse,
    is_dual: bool,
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
    pub fn push_row(&mut self, entries: impl Iterator<Item = (u32, f64)>) {
        self.rates.push_row(entries);
    }

    /// The number of entries of `T`.
    pub fn entry_count(&self) -> usize {
        self.rates.entry_count()
    }

    /// A row of `T`.
    pub fn row(&self, row: usize) -> &[(u32, f64)] {
        self.rates.row(row)
    }

    /// Prepares for [`LeastSquares::solve`], with the weights of these rows as `W` and `D`.
    pub fn factorise(
        &mut self,
        tableau: &mut Tableau,
        dependents: impl Iterator<Item = RowId>,
        coordinates: &[RowId],
    ) -> Result<(), Halt> {
        self.diagonal.clear();
        self.row_weights.clear();
        if coordinates.is_empty() {
            return Ok(());
        }
        self.transposed.transpose_from(&self.rates, coordinates.len());
        self.diagonal.extend(coordinates.iter().map(|&row| tableau[row].weight));
        self.row_weights.extend(dependents.map(|row| tableau[row].weight));
        tableau.charge(4 * self.rates.entry_count() as u64);
        let products = |matrix: &Sparse| {
            matrix.rows().map(|row| row.len().saturating_pow(2)).fold(0, usize::saturating_add)
        };
        tableau.charge(products(&self.transposed).min(products(&self.rates)) as u64 / 4);
        tableau.check_work()?;
        self.is_dual = self.diagonal.len() > 1 && products(&self.transposed) < products(&self.rates);
        // Only the ratios of weights matter. A power of two brings them near 1 without rounding.
        let unit =
            f64::from_bits(self.diagonal[0].to_bits() & f64::INFINITY.to_bits()).max(f64::MIN_POSITIVE);
        for weight in self.diagonal.iter_mut().chain(&mut self.row_weights) {
            *weight = if self.is_dual { unit / *weight } else { *weight / unit };
        }
        if self.is_dual {
            core::mem::swap(&mut self.diagonal, &mut self.row_weights);
        }
        let rows = if self.is_dual { &self.transposed } else { &self.rates };
        self.factors = if rows.rows().all(|row| row.len() <= 1) {
            for (row, weight) in rows.rows().zip(&self.row_weights) {
                row.iter()
                    .for_each(|&(column, value)| self.diagonal[column as usize] += weight * value * value);
            }
            Factors::Diagonal
        } else if self.diagonal.len() <= DENSE_LIMIT {
            Factors::Dense(dense_factors(&self.diagonal, rows, &self.row_weights)?)
        } else {
            let mut sparse = if let Factors::Sparse(sparse) = core::mem::take(&mut self.factors) {
                sparse
            } else {
                Box::default()
            };
            sparse.factorise(tableau, &self.diagonal, rows, &self.row_weights)?;
            Factors::Sparse(sparse)
        };
        Ok(())
    }

    /// Writes the best coordinates for the base residuals `r₀`.
    pub fn solve(&mut self, residuals: &[f64], coordinates: &mut [f64]) {
        if coordinates.is_empty() {
            return;
        }
        if self.is_dual {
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
            Self::Sparse(sparse) => sparse.solve(vector),
        }
    }
}

#[derive(Clone, Debug, Default)]
struct SparseFactors {
    gram: Gram,
    factors: Ldl,
    by_position: Vec<f64>,
}

impl SparseFactors {
    fn factorise(
        &mut self,
        tableau: &mut Tableau,
        diagonal: &[f64],
        rows: &Sparse,
        weights: &[f64],
    ) -> Result<(), Halt> {
        self.gram.analyse(rows, diagonal.len(), false);
        tableau.charge(self.gram.factorisation_work() + 16 * rows.entry_count() as u64);
        tableau.check_work()?;
        self.gram.lay_out().ok_or(Halt::Overflow)?;
        self.scatter(diagonal);
        let is_definite =
            self.factors.factorise(&self.gram, weights, |position, _| self.by_position[position]);
        is_definite.then_some(()).ok_or(Halt::Numerical)
    }

    fn scatter(&mut self, vector: &[f64]) {
        self.by_position.clear();
        self.by_position.resize(self.gram.size(), 0.0);
        vector
            .iter()
            .enumerate()
            .for_each(|(column, &value)| self.by_position[self.gram.position(column)] = value);
    }

    fn solve(&mut self, vector: &mut [f64]) {
        self.scatter(vector);
        self.factors.solve(&self.gram, &mut self.by_position);
        vector
            .iter_mut()
            .enumerate()
            .for_each(|(column, value)| *value = self.by_position[self.gram.position(column)]);
    }
}
