//! The rows that have an effect, in one compact matrix that is ready to be factorised.

use alloc::vec::Vec;

use crate::algebra::{ColumnId, Gram, Id, RowId, Sparse, dot};
use crate::tableau::Tableau;

/// A copy of a tableau's rows, numbered from 0. It is kept until rows come or go.
#[derive(Clone, Debug, Default)]
pub struct Flat {
    /// The tableau's id for each row.
    pub ids: Vec<RowId>,
    /// The largest coefficient of each row.
    pub sizes: Vec<f64>,
    /// The matrix.
    pub gram: Gram,
    /// Where work starts, by position.
    pub origin: Vec<f64>,
    /// The residual of each row there.
    pub residuals: Vec<f64>,
    /// The work of all factorisations and solves, in the units of [`Tableau::work`].
    pub work: u64,
    version: Option<u64>,
    is_laid_out: bool,
}

impl Flat {
    /// Whether it still has the rows of `tableau`.
    pub fn is_current(&self, tableau: &Tableau) -> bool {
        self.version == Some(tableau.version())
    }

    /// Takes the rows of `tableau`, if they have changed, as far as is needed to know what a factorisation costs.
    pub fn analyse(&mut self, tableau: &Tableau) {
        if self.is_current(tableau) {
            return;
        }
        self.ids.clear();
        self.ids.reserve(tableau.matrix().row_count());
        self.ids
            .extend(tableau.rows().filter(|&row| tableau[row].level > 0 && !tableau.terms(row).is_empty()));
        self.sizes.clear();
        self.sizes.extend(self.ids.iter().map(|&row| tableau.matrix().largest_in(row)));
        let mut rows = Sparse::with_capacity(self.ids.len(), tableau.matrix().entry_count());
        for &row in &self.ids {
            rows.push_row(
                tableau.terms(row).iter().map(|entry| (entry.column.index() as u32, entry.coefficient)),
            );
        }
        self.gram.analyse(&rows, tableau.matrix().column_count(), true);
        (self.version, self.is_laid_out) = (Some(tableau.version()), false);
    }

    /// Takes the constants, and each variable's `value` as the origin. Returns `None` if the factor would be too large.
    pub fn update(&mut self, tableau: &Tableau, value: fn(&Tableau, ColumnId) -> f64) -> Option<()> {
        self.analyse(tableau);
        if !self.is_laid_out {
            self.version = None;
            self.gram.lay_out()?;
            (self.version, self.is_laid_out) = (Some(tableau.version()), true);
        }
        self.origin.resize(self.gram.size(), 0.0);
        for index in 0..tableau.matrix().column_count() {
            self.origin[self.gram.position(index)] = value(tableau, ColumnId::new(index));
        }
        self.gram.complete(&mut self.origin);
        self.residuals.clear();
        let rows = self.ids.iter().zip(self.gram.rows().rows());
        self.residuals.extend(rows.map(|(&id, terms)| tableau[id].constant + dot(terms, &self.origin)));
        Some(())
    }

    /// What a factorisation costs.
    pub fn factorisation_work(&self) -> u64 {
        self.gram.factorisation_work() + self.solve_work()
    }

    /// What a solve costs, with the products before and after it.
    pub fn solve_work(&self) -> u64 {
        self.gram.entry_count() / 4 + self.ids.len() as u64 / 2
    }
}
