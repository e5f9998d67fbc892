//! The reduced problem: the rows that still matter, in the variables that are still free.
//!
//! A short equality that must hold is solved for one variable, whose **expansion** then takes its place in all other
//! rows. A row that is left without terms is dropped. Layouts are mostly such equalities, and each level that is solved
//! adds more, so the problem soon shrinks. Expansions are brought up to date when they are needed, as union-find
//! compresses its paths.

use alloc::vec::Vec;

use crate::algebra::{ColumnId, Id, RowId, Sparse, Sum, dot, tolerance};
use crate::tableau::Tableau;

/// The most terms of an expansion. Longer ones would make the other rows longer than they save.
const LONGEST: usize = 2;

/// What is asked of a row of the reduced problem.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    pub id: RowId,
    pub level: u16,
    pub is_equality: bool,
    /// Whether it must hold. If not, it is a preference whose level is yet to be solved.
    pub is_hard: bool,
    /// Whether it had no slack where the solve began.
    pub was_tight: bool,
    pub residual: f64,
}

impl Demand {
    /// How far it is from holding.
    pub fn error(&self) -> f64 {
        if self.is_equality || self.residual < 0.0 { self.residual.abs() } else { 0.0 }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Expansion {
    terms: [(u32, f64); LONGEST],
    len: usize,
    constant: f64,
}

impl Expansion {
    fn terms(&self) -> &[(u32, f64)] {
        &self.terms[..self.len]
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Column {
    /// `None` while the variable is free.
    expansion: Option<Expansion>,
    /// Whether it is one of several terms of an expansion. Its own may then have only one, so that none grows.
    is_shared: bool,
}

/// A sum of terms in free variables, and a constant.
#[derive(Clone, Debug, Default)]
struct Accumulator {
    terms: Vec<(u32, Sum)>,
    /// For each variable, its place in `terms` if it has one.
    places: Vec<u32>,
    constant: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Reduced {
    pub rows: Sparse,
    pub demands: Vec<Demand>,
    /// How far each free variable is from where the solve began.
    pub displacement: Vec<f64>,
    /// The rows that the last reduction has left without terms.
    pub dropped: Vec<Demand>,
    /// The entries that have been visited.
    pub work: u64,
    columns: Vec<Column>,
    /// The variables that have an expansion, in the order in which they got it.
    eliminated: Vec<u32>,

    // Scratch.
    sum: Accumulator,
    outdated: Vec<u32>,
    spare: Sparse,
}

impl Reduced {
    /// Starts from the rows of `tableau` that have an effect, at the values `origin`.
    pub fn load(&mut self, tableau: &Tableau, origin: &[f64]) {
        let count = tableau.matrix().column_count();
        self.columns.clear();
        self.columns.resize(count, Column::default());
        self.displacement.clear();
        self.displacement.resize(count, 0.0);
        self.sum.places.resize(count, 0);
        self.eliminated.clear();
        self.rows.clear();
        self.demands.clear();
        for id in tableau.rows().filter(|&id| tableau[id].level > 0) {
            let (row, sum, terms) = (&tableau[id], tableau.residual_at(id, origin), tableau.terms(id).iter());
            self.rows.push_row(terms.map(|entry| (entry.column.index() as u32, entry.coefficient)));
            self.demands.push(Demand {
                id,
                level: row.level,
                is_equality: row.is_equality,
                is_hard: row.is_required(),
                was_tight: sum.value < 0.0 || sum.is_forgiven(tolerance::BOUNDARY),
                residual: if sum.value.abs() < tolerance::ROUNDING * sum.scale() { 0.0 } else { sum.value },
            });
        }
        self.work += self.rows.entry_count() as u64;
    }

    /// Appends the anchors of the variables that are still free, which prefer to be where the solve began.
    pub fn push_anchors(&mut self, tableau: &Tableau) {
        for index in (0..self.columns.len()).filter(|&index| self.columns[index].expansion.is_none()) {
            let column = ColumnId::new(index);
            self.rows.push_row([(index as u32, 1.0)]);
            self.demands.push(Demand {
                id: tableau.basis().anchor(column),
                level: 0,
                is_equality: true,
                is_hard: false,
                was_tight: true,
                residual: self.displacement[index],
            });
        }
    }

    /// Eliminates a variable by each hard equality that is short enough, and rewrites all rows without those.
    pub fn reduce(&mut self) {
        self.dropped.clear();
        while self.reduce_once() {}
    }

    /// Returns whether another pass may eliminate more.
    fn reduce_once(&mut self) -> bool {
        let (rows, before) = (core::mem::take(&mut self.rows), self.eliminated.len());
        let mut left = 0;
        // The shortest go first, and make the others shorter.
        for lengths in [0..=2, 3..=usize::MAX] {
            for (place, terms) in rows.rows().enumerate() {
                let demand = self.demands[place];
                if demand.is_hard && demand.is_equality && lengths.contains(&terms.len()) {
                    self.expand(terms, demand.residual);
                    let count = self.eliminated.len();
                    self.eliminate();
                    left += usize::from(count == self.eliminated.len() && !self.sum.terms.is_empty());
                }
            }
        }
        if self.eliminated.len() == before {
            self.rows = rows;
            return false;
        }
        self.rewrite(rows);
        // So far an expansion gave a step. From now on it gives a displacement.
        for &column in &self.eliminated[before..] {
            let own = &mut self.columns[column as usize];
            if let Some(expansion) = &mut own.expansion {
                expansion.constant +=
                    self.displacement[column as usize] - dot(expansion.terms(), &self.displacement);
                expansion.terms().iter().map(|term| term.0).for_each(|used| self.outdated.push(used));
            }
        }
        self.outdated.drain(..).for_each(|used| self.columns[used as usize].is_shared = false);
        left > 0 && 8 * (self.eliminated.len() - before) > left
    }

    fn rewrite(&mut self, rows: Sparse) {
        self.rows = core::mem::take(&mut self.spare);
        self.rows.clear();
        let mut kept = 0;
        for (place, terms) in rows.rows().enumerate() {
            let mut demand = self.demands[place];
            if terms.iter().all(|term| self.columns[term.0 as usize].expansion.is_none()) && !terms.is_empty()
            {
                self.rows.push_row(terms.iter().copied());
            } else {
                self.expand(terms, demand.residual);
                demand.residual = self.sum.constant;
                if self.sum.terms.is_empty() {
                    self.dropped.push(demand);
                    continue;
                }
                self.rows.push_row(self.sum.terms.iter().map(|&(column, sum)| (column, sum.value)));
            }
            self.demands[kept] = demand;
            kept += 1;
        }
        self.demands.truncate(kept);
        self.work += 2 * rows.entry_count() as u64;
        self.spare = rows;
    }

    /// Solves the equation that the sum is 0 for one of its variables, if it is short and that is stable.
    fn eliminate(&mut self) {
        let terms = &mut self.sum.terms;
        if terms.len() > LONGEST + 1 {
            return;
        }
        let largest = terms.iter().fold(0.0, |largest, term| term.1.value.abs().max(largest));
        let is_eligible = |&(column, sum): &(u32, Sum)| {
            2.0 * sum.value.abs() > largest && (terms.len() <= 2 || !self.columns[column as usize].is_shared)
        };
        let eligible = (0..terms.len()).filter(|&place| is_eligible(&terms[place]));
        let Some(place) = eligible.max_by_key(|&place| terms[place].0) else { return };
        let (column, pivot) = terms.swap_remove(place);
        let expansion = self.sum.times(-1.0 / pivot.value);
        let is_shared = expansion.len > 1 || self.columns[column as usize].is_shared;
        expansion.terms().iter().for_each(|term| self.columns[term.0 as usize].is_shared |= is_shared);
        self.columns[column as usize].expansion = Some(expansion);
        self.eliminated.push(column);
    }

    /// Makes the sum that of `terms` and `constant`, in free variables alone.
    fn expand(&mut self, terms: &[(u32, f64)], constant: f64) {
        terms.iter().for_each(|term| self.update(term.0));
        self.sum.take(&self.columns, terms, constant);
    }

    /// Rewrites the expansion of `column`, and those that it needs, in free variables alone.
    #[inline]
    fn update(&mut self, column: u32) {
        let is_outdated = |columns: &[Column], column: u32| {
            let terms = columns[column as usize].expansion.as_ref().map_or(&[][..], Expansion::terms);
            terms.iter().any(|term| columns[term.0 as usize].expansion.is_some())
        };
        if !is_outdated(&self.columns, column) {
            return;
        }
        self.outdated.push(column);
        while let Some(&column) = self.outdated.last() {
            let old = self.columns[column as usize].expansion.unwrap_or_default();
            if let Some(term) = old.terms().iter().find(|term| is_outdated(&self.columns, term.0)) {
                self.outdated.push(term.0);
            } else {
                self.sum.take(&self.columns, old.terms(), old.constant);
                self.columns[column as usize].expansion = Some(self.sum.times(1.0));
                self.outdated.pop();
            }
        }
    }

    /// Gives the eliminated variables their displacements.
    pub fn postsolve(&mut self) {
        for &column in self.eliminated.iter().rev() {
            let expansion = self.columns[column as usize].expansion.unwrap_or_default();
            self.displacement[column as usize] =
                expansion.constant + dot(expansion.terms(), &self.displacement);
        }
    }
}

impl Accumulator {
    /// Becomes the sum of `terms` and `constant`. Their expansions must be up to date.
    #[inline]
    fn take(&mut self, columns: &[Column], terms: &[(u32, f64)], constant: f64) {
        self.terms.clear();
        self.constant = constant;
        for &(column, factor) in terms {
            match &columns[column as usize].expansion {
                None => self.add(column, factor),
                Some(expansion) => {
                    self.constant += factor * expansion.constant;
                    expansion.terms().iter().for_each(|&(column, value)| self.add(column, factor * value));
                }
            }
        }
        self.terms.retain(|term| term.1.beyond(tolerance::DROP) != 0.0);
    }

    #[inline]
    fn add(&mut self, column: u32, value: f64) {
        let place = &mut self.places[column as usize];
        match self.terms.get_mut(*place as usize) {
            Some(term) if term.0 == column => term.1.add(value),
            _ => {
                *place = self.terms.len() as u32;
                self.terms.push((column, Sum::of(value)));
            }
        }
    }

    fn times(&self, factor: f64) -> Expansion {
        let mut expansion = Expansion {
            len: self.terms.len().min(LONGEST),
            constant: factor * self.constant,
            ..Default::default()
        };
        for (term, &(column, sum)) in expansion.terms.iter_mut().zip(&self.terms) {
            *term = (column, factor * sum.value);
        }
        expansion
    }
}
