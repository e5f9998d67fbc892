//! The calls by which an answer is read on a grid.

use alloc::vec::Vec;

use super::Grid;
use crate::{BoxId, ConstraintId, Error, Expression, Hierarchy, Solver, Variable};

/// Something that the exact answer keeps and the rounded one does not.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Misfit {
    /// A required constraint, and its error at the rounded values.
    Constraint(ConstraintId, f64),
    /// Two boxes, and how deep they overlap at the rounded values.
    Boxes(BoxId, BoxId, f64),
}

/// # Whole pixels
impl Hierarchy {
    /// Gives the last answer, and each later one, also on a grid of this step; or, with `None`, stops that. The
    /// solver's own answer does not change. Fails with [`Error::BadStep`] unless the step is finite and above 0.
    ///
    /// Each value goes to the grid point just below or just above it. They are chosen together, so that, in this
    /// order and as far as can be:
    ///
    /// 1. required constraints hold and boxes stay apart, or else are among the [`misfits`](Self::misfits);
    /// 2. equal values round alike;
    /// 3. preferences that hold go on holding;
    /// 4. sizes, and then positions, are near their exact values.
    ///
    /// The choice depends on the answer and the constraints, and not on earlier answers or on edits.
    ///
    /// ```
    /// use hierarchy::{Hierarchy, Solver, constraint};
    ///
    /// let mut solver = Hierarchy::default();
    /// let [a, b, c] = solver.variables([0.0; 3])?;
    /// solver.add_all(&[constraint!(a == b), constraint!(b == c), constraint!(a + b + c == 100)])?;
    /// solver.set_grid(Some(1.0))?;
    /// solver.solve()?;
    /// assert_eq!([solver.rounded(a)?, solver.rounded(b)?, solver.rounded(c)?], [34.0, 33.0, 33.0]);
    /// assert_eq!(solver.misfits().len(), 1, "`a == b` is off by 1");
    /// # Ok::<(), hierarchy::Error>(())
    /// ```
    pub fn set_grid(&mut self, step: Option<f64>) -> Result<(), Error> {
        if let Some(step) = step.filter(|step| !(step.is_finite() && *step > 0.0)) {
            return Err(Error::BadStep(step));
        }
        if step == self.grid() {
            return Ok(());
        }
        let shown = self.all_variables().into_iter().map(|variable| Ok((variable, self.rounded(variable)?)));
        let shown = shown.collect::<Result<Vec<_>, Error>>()?;
        let (engine, layers) = self.layers_mut();
        layers.grid = step.map(|step| {
            let mut grid = Grid::new(step);
            shown.into_iter().for_each(|(variable, value)| grid.show(variable, value));
            grid.round(engine, &mut layers.boxes);
            // Boxes that are newer than the answer have no place yet.
            grid.restructured();
            grid
        });
        Ok(())
    }

    /// What [`set_grid`](Self::set_grid) set.
    #[must_use]
    pub fn grid(&self) -> Option<f64> {
        self.rounding().map(|grid| grid.step.size)
    }

    /// The value of a variable or an expression in the rounded answer; without a grid, in the exact one. A variable
    /// that is newer than the answer is at the grid point nearest to its starting value.
    pub fn rounded(&self, expression: impl Into<Expression>) -> Result<f64, Error> {
        expression.into().evaluate(|variable| {
            let exact = self.value(variable)?;
            let rounded = self.rounding().and_then(|grid| *grid.rounded.get(variable.index())?);
            Ok(rounded.map_or(exact, |rounded| rounded.value))
        })
    }

    /// The rounded values that the last successful [`solve`](Solver::solve) changed, or the setting of a new step,
    /// each once. Without a grid these are the exact [`changes`](Solver::changes).
    #[must_use]
    pub fn rounded_changes(&self) -> &[(Variable, f64)] {
        self.rounding().map_or_else(|| self.changes().as_slice(), |grid| &grid.changes)
    }

    /// What the rounded answer breaks: constraints, the oldest first, and then pairs of boxes.
    #[must_use]
    pub fn misfits(&self) -> Vec<Misfit> {
        let Some(grid) = self.rounding() else { return Vec::new() };
        let broken = grid.broken.iter().map(|(&place, &error)| (grid.book.ids[place], error));
        let overlaps = grid.neighbours.overlaps.iter();
        // Some may have been removed since.
        let broken = broken.filter(|&(id, _)| self.role(id).is_ok());
        let overlaps = overlaps.filter(|(pair, _)| pair.iter().all(|&id| self.box_record(id).is_ok()));
        let overlaps = overlaps.map(|(&[first, second], &depth)| Misfit::Boxes(first, second, depth));
        broken.map(|(id, error)| Misfit::Constraint(id, error)).chain(overlaps).collect()
    }
}
