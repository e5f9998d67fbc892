//! The calls by which an answer is read on a grid.

use alloc::vec::Vec;

use super::rules::Ruling;
use super::step::{Step, Window, noise};
use super::{Grid, Rounding, Rules};
use crate::worklist::entry;
use crate::{BoxId, ConstraintId, Error, Expression, Hierarchy, Solver, Variable};

/// Something that the exact answer keeps and the rounded one does not.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Misfit {
    /// A required constraint, and its error at the rounded values.
    Constraint(ConstraintId, f64),
    /// Two boxes, and how deep they overlap at the rounded values.
    Boxes(BoxId, BoxId, f64),
    /// A variable that could not [go its way](Hierarchy::round), and how far it is from where that would take it.
    Rounding(Variable, f64),
}

/// # Whole pixels
impl Hierarchy {
    /// Gives the last answer, and each later one, also on a grid of this step; or, with `None`, stops that. The
    /// solver's own answer does not change. Fails with [`Error::BadStep`] unless the step is finite and above 0.
    ///
    /// The values are chosen together, and from the answer and the constraints alone. Required sums, alignments and
    /// bounds hold and boxes stay apart wherever a search finds a way; then constants and sizes are near their exact
    /// values. Equal sizes, ratios and centring give way first. What is broken is among the [`misfits`](Self::misfits).
    pub fn set_grid(&mut self, step: Option<f64>) -> Result<(), Error> {
        check(step)?;
        if step == self.grid() {
            return Ok(());
        }
        let show = |variable| Some((variable, self.rounded(variable).ok()?));
        let shown: Vec<_> = self.all_variables().into_iter().filter_map(show).collect();
        let (engine, layers) = self.layers_mut();
        layers.grid = step.map(|step| {
            let mut grid = Grid { step: Step::new(step), is_stale: true, ..Grid::default() };
            shown.into_iter().for_each(|shown| *entry(&mut grid.rounded, shown.0.index()) = Some(shown));
            grid.round(engine, &layers.boxes, &layers.rules);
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

    /// From the next solve on, takes a variable up, down or to the nearest multiple of `step`, or of the grid's step.
    /// The others make room, as the constraints and preferences have it. This has no effect without a grid, and none
    /// on the exact answer. It replaces any such rule of the variable.
    ///
    /// An equality that only gives the variable its value is rounded with it. Where the other required constraints
    /// leave no room, the variable goes the other way, and is among the [`misfits`](Self::misfits). Fails with
    /// [`Error::BadStep`] unless the step is finite and above 0.
    ///
    /// ```
    /// use hierarchy::{Hierarchy, Rounding, Solver, Strength, constraint};
    ///
    /// let mut solver = Hierarchy::default();
    /// let [columns, rest] = solver.variables([0.0; 2])?;
    /// solver.add(constraint!(18 * columns + rest == 856))?;
    /// solver.add(constraint!(rest == 0).with(Strength::WEAK))?;
    /// solver.set_grid(Some(1.0))?;
    /// solver.round(columns, Rounding::Down, None)?;
    /// solver.solve()?;
    /// assert_eq!([solver.rounded(columns)?, solver.rounded(rest)?], [47.0, 10.0]);
    /// # Ok::<(), hierarchy::Error>(())
    /// ```
    pub fn round(&mut self, variable: Variable, rounding: Rounding, step: Option<f64>) -> Result<(), Error> {
        self.value(variable).and(check(step))?;
        self.rules_mut().insert(variable, (rounding, step));
        Ok(())
    }

    /// Takes away what [`round`](Self::round) set, if anything.
    pub fn unround(&mut self, variable: Variable) -> Result<(), Error> {
        if self.rounding_of(variable)?.is_some() {
            self.rules_mut().remove(&variable);
        }
        Ok(())
    }

    fn rules_mut(&mut self) -> &mut Rules {
        let layers = self.layers_mut().1;
        layers.restructured();
        &mut layers.rules
    }

    /// What [`round`](Self::round) set.
    pub fn rounding_of(&self, variable: Variable) -> Result<Option<(Rounding, Option<f64>)>, Error> {
        self.value(variable).map(|_| self.layers()?.rules.get(&variable).copied())
    }

    /// The value of a variable or an expression in the rounded answer; without a grid, in the exact one. A variable
    /// that is newer than the answer is at the grid point nearest to its starting value.
    pub fn rounded(&self, expression: impl Into<Expression>) -> Result<f64, Error> {
        expression.into().evaluate(|variable| {
            let exact = self.value(variable)?;
            let rounded = self.rounding().and_then(|grid| *grid.rounded.get(variable.index())?);
            Ok(rounded.map_or(exact, |rounded| rounded.1))
        })
    }

    /// The rounded values that the last successful [`solve`](Solver::solve) changed, or the setting of a new step,
    /// each once. Without a grid these are the exact [`changes`](Solver::changes).
    #[must_use]
    pub fn rounded_changes(&self) -> &[(Variable, f64)] {
        self.rounding().map_or_else(|| self.changes().as_slice(), |grid| &grid.changes)
    }

    /// What the rounded answer breaks: constraints, the oldest first, then pairs of boxes, and then roundings. This
    /// looks at the whole solver.
    #[must_use]
    pub fn misfits(&self) -> Vec<Misfit> {
        let (Some(grid), Some(boxes)) = (self.rounding(), self.boxes()) else { return Vec::new() };
        let broken = self.all_constraints().into_iter().filter_map(|id| self.broken(grid, id));
        let mut misfits: Vec<_> = broken.collect();
        let (registry, value) = (&boxes.registry, |variable| self.rounded(variable).unwrap_or(f64::NAN));
        for ([one, other], depth) in grid.neighbours.clone().overlaps(registry, value) {
            misfits.push(Misfit::Boxes(registry.id(one), registry.id(other), depth));
        }
        for &Ruling { variable, wish, .. } in grid.rulings.values() {
            let error = (value(variable) - wish).abs();
            let is_off = grid.step.count(error) > noise(grid.step.count(wish));
            misfits.extend(is_off.then_some(Misfit::Rounding(variable, error)));
        }
        misfits
    }

    fn broken(&self, grid: &Grid, id: ConstraintId) -> Option<Misfit> {
        let constraint =
            self.engine.constraint(id).ok().filter(|constraint| constraint.strength().is_required())?;
        let (mut excess, mut peak) = (-constraint.constant(), constraint.constant().abs());
        for &(variable, factor) in constraint.terms() {
            let term = factor * grid.rounded[variable.index()]?.1;
            (excess, peak) = (excess + term, peak.max(term.abs()));
        }
        let error = Window::at(0.0).on(constraint.relation()).shortfall(excess).abs();
        let is_off = grid.step.count(error) > 4.0 * noise(grid.step.count(peak)) && error > self.tolerance();
        (is_off && self.error(id) == Ok(0.0)).then_some(Misfit::Constraint(id, error))
    }
}

fn check(step: Option<f64>) -> Result<(), Error> {
    step.filter(|step| !(step.is_finite() && *step > 0.0)).map_or(Ok(()), |step| Err(Error::BadStep(step)))
}
