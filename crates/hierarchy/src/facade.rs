//! The solver that picks its algorithm from a comparator.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use hierarchy_core::engine::{self, Backend, System};

use crate::boxes::Boxes;
use crate::engine::Engine;
use crate::grid::Grid;
use crate::layers::Layers;
use crate::switching::{OFF, Switchboard};
use crate::{
    Changes, Comparator, Constraint, ConstraintId, Error, Expression, Role, Solver, Strength, Variable,
};

/// A solver for any [`Comparator`]. Its calls are those of the [`Solver`] trait, and its own for
/// [groups](Self::add_group), [edits on expressions](Self::edit_expression), [boxes](Self::add_box) and
/// [whole pixels](Self::set_grid).
///
/// It is `Clone + Send + Sync`, and handles stay valid in a clone.
///
/// ```
/// use hierarchy::{Comparator, Hierarchy, Solver, Strength, constraint};
///
/// let mut solver = Hierarchy::new(Comparator::WeightedSum);
/// let [sidebar, content] = solver.variables([0.0; 2])?;
/// let window = solver.add(constraint!(sidebar + content == 800))?;
/// solver.add(constraint!(content >= 400).with(Strength::STRONG))?;
/// solver.add(constraint!(sidebar == 200).with(Strength::WEAK))?;
/// solver.solve()?;
/// assert_eq!(solver.value(sidebar)?, 200.0);
///
/// solver.set_constant(window, 500.0)?;
/// solver.solve()?;
/// assert_eq!(solver.value(sidebar)?, 100.0);
/// # Ok::<(), hierarchy::Error>(())
/// ```
pub struct Hierarchy {
    comparator: Comparator,
    pub(crate) engine: Engine,
    layers: Option<Box<Layers>>,
    pub(crate) switchboard: Option<Box<Switchboard>>,
}

impl Hierarchy {
    /// An empty solver.
    #[must_use]
    #[inline]
    pub fn new(comparator: Comparator) -> Self {
        Self { comparator, engine: Engine::new(comparator), layers: None, switchboard: None }
    }

    /// The comparator that it was made with.
    #[must_use]
    pub fn comparator(&self) -> Comparator {
        self.comparator
    }

    /// Changes the numbers of a constraint: state it again as it was written, with the new ones. It keeps its handle,
    /// name and age, and its strength unless the new one is a preference. Where only constants differ, this costs about
    /// what a suggestion does. If it is refused with [`Error::Unsatisfiable`], the old one stays.
    ///
    /// ```
    /// use hierarchy::{Hierarchy, Solver, Strength, constraint};
    ///
    /// let mut solver = Hierarchy::default();
    /// let [a, b] = solver.variables([0.0; 2])?;
    /// solver.add(constraint!(a == 0))?;
    /// let gap = solver.add(constraint!(a + 10 <= b).with(Strength::STRONG))?;
    /// solver.restate(gap, constraint!(a + 20 <= b))?;
    /// solver.solve()?;
    /// assert_eq!(solver.value(b)?, 20.0);
    /// # Ok::<(), hierarchy::Error>(())
    /// ```
    pub fn restate(&mut self, id: ConstraintId, constraint: Constraint) -> Result<(), Error> {
        let old = self.constraint(id)?;
        let strength = Some(constraint.strength()).filter(|new| !new.is_required()).unwrap_or(old.strength());
        if (old.terms(), old.relation(), old.strength())
            == (constraint.terms(), constraint.relation(), strength)
        {
            self.set_constant(id, constraint.constant())
        } else {
            self.replace(id, constraint.with(strength))
        }
    }

    /// The engine and the layers, which are made if need be.
    pub(crate) fn layers_mut(&mut self) -> (&mut Engine, &mut Layers) {
        self.interrupt();
        (&mut self.engine, self.layers.get_or_insert_with(|| Box::new(Layers::new())))
    }

    /// Before any change: an unfinished solve is of no more use.
    #[inline]
    fn interrupt(&mut self) {
        if let Some(layers) = &mut self.layers {
            layers.boxes.interrupt();
        }
    }

    pub(crate) fn boxes(&self) -> Option<&Boxes> {
        self.layers.as_ref().map(|layers| &layers.boxes)
    }

    pub(crate) fn rounding(&self) -> Option<&Grid> {
        self.layers.as_ref()?.grid.as_ref()
    }

    pub(crate) fn layers(&self) -> Option<&Layers> {
        self.layers.as_deref()
    }

    fn rounding_mut(&mut self) -> Option<&mut Grid> {
        self.layers.as_mut()?.grid.as_mut()
    }

    /// A copy of the engine with only the caller's constraints, if it has others.
    #[cfg(feature = "serde")]
    pub(crate) fn without_own_constraints(&self) -> Option<Engine> {
        let (boxes, mut copy) = (self.boxes()?, None);
        for id in self.engine.all_constraints().into_iter().filter(|&id| boxes.role(id).is_some()) {
            _ = copy.get_or_insert_with(|| self.engine.clone()).remove(id);
        }
        copy
    }

    /// Refuses a change to a constraint that is the solver's own.
    #[inline]
    fn require_callers(&self, id: ConstraintId) -> Result<(), Error> {
        self.boxes().and_then(|boxes| boxes.role(id)).map_or(Ok(()), |_| Err(Error::NotPlain(id)))
    }

    /// Refuses a change to the terms or the constant of what only the solver changes.
    #[inline]
    fn require_plain(&self, id: ConstraintId) -> Result<(), Error> {
        self.engine.follower(id).map_or_else(|| self.require_callers(id), |_| Err(Error::NotPlain(id)))
    }

    /// The strength of a constraint that is switched off.
    #[inline]
    fn parked(&self, id: ConstraintId) -> Option<Strength> {
        self.switchboard.as_ref()?.parked(id)
    }

    /// Sets the target of an expression's edit.
    pub(crate) fn retarget(&mut self, id: ConstraintId, target: f64) -> Result<(), Error> {
        let former = self.engine.constraint(id)?.constant();
        if former != target {
            self.engine.set_constant(id, target)?;
            self.layers.iter_mut().for_each(|layers| layers.boxes.retargeted(id, former));
        }
        Ok(())
    }

    /// Runs a call that the engine may refuse, so that no separation is the reason.
    #[inline]
    pub(crate) fn refusable<T>(
        &mut self,
        mut call: impl FnMut(&mut Engine) -> Result<T, Error>,
    ) -> Result<T, Error> {
        match &mut self.layers {
            None => call(&mut self.engine),
            Some(layers) => layers.boxes.giving_way(&mut self.engine, &mut call),
        }
    }

    /// Passes on the outcome of a call that changes the structure if it succeeds.
    #[inline]
    pub(crate) fn restructured<T>(&mut self, outcome: Result<T, Error>) -> Result<T, Error> {
        if let (Some(layers), Ok(_)) = (&mut self.layers, &outcome) {
            layers.restructured();
        }
        outcome
    }

    #[inline(never)]
    fn add_beside_layers(&mut self, constraint: Constraint) -> Result<ConstraintId, Error> {
        let outcome = self.refusable(|engine| engine.add(constraint.clone()));
        self.restructured(outcome)
    }

    #[inline(never)]
    fn suggest_beside_layers(&mut self, variable: Variable, value: f64) -> Result<(), Error> {
        match &mut self.layers {
            None => self.engine.suggest(variable, value),
            Some(layers) => layers.boxes.suggest(&mut self.engine, variable, value),
        }
    }
}

// A derived one is inline, so each crate that called it would have a copy of all that it calls.
impl Clone for Hierarchy {
    #[inline(never)]
    fn clone(&self) -> Self {
        let Self { comparator, engine, layers, switchboard } = self;
        Self {
            comparator: *comparator,
            engine: engine.clone(),
            layers: layers.clone(),
            switchboard: switchboard.clone(),
        }
    }
}

impl Default for Hierarchy {
    fn default() -> Self {
        Self::new(Comparator::default())
    }
}

impl fmt::Debug for Hierarchy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let constraints: Vec<_> =
            self.all_constraints().into_iter().flat_map(|id| self.describe(id)).collect();
        f.debug_struct("Hierarchy")
            .field("comparator", &self.comparator)
            .field("constraints", &constraints)
            .finish_non_exhaustive()
    }
}

#[doc(hidden)]
impl Backend for Hierarchy {
    #[inline]
    fn parts(&self) -> (&System, &dyn engine::Engine) {
        self.engine.parts()
    }

    #[inline]
    fn parts_mut(&mut self) -> (&mut System, &mut dyn engine::Engine) {
        self.interrupt();
        self.engine.parts_mut()
    }
}

// The calls that the layers must know of. The others go straight to the engine.
impl Solver for Hierarchy {
    #[inline]
    fn variable(&mut self, value: f64) -> Result<Variable, Error> {
        let variable = self.engine.variable(value)?;
        self.interrupt();
        if let Some(grid) = self.rounding_mut() {
            grid.welcome(variable, value);
        }
        Ok(variable)
    }

    fn release(&mut self, variable: Variable) -> Result<(), Error> {
        self.value(variable)?;
        if let Some(registry) = self.boxes().map(|boxes| &boxes.registry)
            && let Some(&user) = registry.users(variable.index()).first()
        {
            return Err(Error::VariableInBox(variable, registry.id(user)));
        }
        self.engine.release(variable)?;
        self.layers.iter_mut().for_each(|layers| _ = layers.rules.remove(&variable));
        self.restructured(Ok(()))
    }

    #[inline]
    fn add(&mut self, constraint: Constraint) -> Result<ConstraintId, Error> {
        if self.layers.is_none() { self.engine.add(constraint) } else { self.add_beside_layers(constraint) }
    }

    fn add_all(&mut self, constraints: &[Constraint]) -> Result<Vec<ConstraintId>, Error> {
        let outcome = self.refusable(|engine| engine.add_all(constraints));
        self.restructured(outcome)
    }

    fn remove(&mut self, id: ConstraintId) -> Result<(), Error> {
        self.require_callers(id)?;
        let outcome = self.engine.remove(id);
        self.switchboard.iter_mut().for_each(|switchboard| switchboard.forget(id));
        self.restructured(outcome)
    }

    fn stay(&mut self, variable: Variable, strength: Strength) -> Result<ConstraintId, Error> {
        let outcome = self.engine.stay(variable, strength);
        self.restructured(outcome)
    }

    fn edit(&mut self, variable: Variable, strength: Strength) -> Result<ConstraintId, Error> {
        let outcome = self.engine.edit(variable, strength);
        self.restructured(outcome)
    }

    #[inline]
    fn suggest(&mut self, variable: Variable, value: f64) -> Result<(), Error> {
        if self.layers.is_none() {
            self.engine.suggest(variable, value)
        } else {
            self.suggest_beside_layers(variable, value)
        }
    }

    #[inline]
    fn solve(&mut self) -> Result<Changes<'_>, Error> {
        let Some(layers) = &mut self.layers else { return self.engine.solve() };
        layers.solve(&mut self.engine)?;
        Ok(layers.boxes.changes(&self.engine))
    }

    fn changes(&self) -> Changes<'_> {
        self.boxes().map_or_else(|| self.engine.changes(), |boxes| boxes.changes(&self.engine))
    }

    fn set_constant(&mut self, id: ConstraintId, constant: f64) -> Result<(), Error> {
        self.require_plain(id)?;
        self.refusable(|engine| engine.set_constant(id, constant))?;
        if let Some(grid) = self.rounding_mut() {
            grid.constant_changed(id, constant);
        }
        Ok(())
    }

    fn set_strength(&mut self, id: ConstraintId, strength: Strength) -> Result<(), Error> {
        self.require_callers(id)?;
        if strength.is_required() && self.engine.follower(id).is_some() {
            return Err(Error::RequiredEditOrStay);
        }
        if let Some(switchboard) = self.switchboard.as_mut().filter(|board| board.parked(id).is_some()) {
            return strength.validate().map(|()| switchboard.park(id, Some(strength)));
        }
        let outcome = self.refusable(|engine| engine.set_strength(id, strength));
        self.restructured(outcome)
    }

    fn replace(&mut self, id: ConstraintId, constraint: Constraint) -> Result<(), Error> {
        self.require_plain(id)?;
        if self.parked(id).is_some() {
            let strength = constraint.strength();
            strength.validate().and_then(|()| self.engine.replace(id, constraint.with(OFF)))?;
            self.interrupt();
            return self.set_strength(id, strength);
        }
        let outcome = self.refusable(|engine| engine.replace(id, constraint.clone()));
        self.restructured(outcome)
    }

    fn all_constraints(&self) -> Vec<ConstraintId> {
        let mut ids = self.engine.all_constraints();
        ids.retain(|&id| self.require_callers(id).is_ok());
        ids
    }

    fn constraint(&self, id: ConstraintId) -> Result<Constraint, Error> {
        let constraint = self.engine.constraint(id)?;
        Ok(if let Some(strength) = self.parked(id) { constraint.with(strength) } else { constraint })
    }

    fn role(&self, id: ConstraintId) -> Result<Role, Error> {
        let own = self.boxes().and_then(|boxes| boxes.role(id));
        own.or_else(|| Some(self.engine.follower(id)?.role())).map_or_else(|| self.engine.role(id), Ok)
    }

    fn obstacles(&self, id: ConstraintId) -> Result<Vec<ConstraintId>, Error> {
        self.parked(id).map_or_else(|| self.engine.obstacles(id), |_| Ok(Vec::new()))
    }

    fn cancelling_obstacles(&self, id: ConstraintId) -> Result<Vec<ConstraintId>, Error> {
        self.parked(id).map_or_else(|| self.engine.cancelling_obstacles(id), |_| Ok(Vec::new()))
    }

    fn violations(&self) -> Vec<(ConstraintId, f64)> {
        let mut violations = self.engine.violations();
        violations.retain(|&(id, _)| !self.boxes().is_some_and(|boxes| boxes.enclosures.shrinks(id)));
        violations
    }

    fn set_budget(&mut self, iterations: Option<u64>) {
        self.engine.set_budget(iterations);
    }

    fn describe(&self, id: ConstraintId) -> Result<String, Error> {
        if self.parked(id).is_none() && self.engine.follower(id).is_none() {
            return self
                .boxes()
                .and_then(|boxes| boxes.describe(id))
                .map_or_else(|| self.engine.describe(id), Ok);
        }
        let name = |variable: Variable| {
            self.variable_name(variable).map_or_else(|| variable.to_string(), String::from)
        };
        let label = self.constraint_name(id).map(|label| format!("{label}: ")).unwrap_or_default();
        let constraint = self.constraint(id)?;
        let Some(kind) = self.engine.follower(id) else {
            return Ok(format!("{label}{}", constraint.display_with(name)));
        };
        let terms: Expression = constraint.terms().iter().copied().collect();
        Ok(format!("{label}{} {} @ {}", kind.word(), terms.display_with(name), constraint.strength()))
    }
}
