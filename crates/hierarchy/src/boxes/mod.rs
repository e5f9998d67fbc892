//! Boxes that do not overlap, as a layer on a linear solver.
//!
//! Two boxes are apart if one is left of, right of, above or below the other. The engine knows no "or", so it is
//! given one **side** of each pair that needs it, as a constraint: a **separation**. A solve is a [`journey`].

mod allowance;
mod arrival;
mod body;
mod calls;
mod choice;
mod descent;
mod enclosures;
mod few;
mod geometry;
mod holds;
mod improvement;
mod journey;
mod neighbours;
mod packing;
mod piles;
mod probe;
mod pulls;
mod registry;
mod scene;
mod separations;
mod sides;
mod sketch;
mod strides;
mod tree;
mod trial;

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

pub(crate) use neighbours::Neighbours;
pub(crate) use registry::{Record, Registry};

use hierarchy_core::engine::Backend;

use crate::engine::Engine;
use crate::{BoxId, Changes, ConstraintId, Error, Role, Solver, Variable};
use allowance::Allowance;
use choice::Choice;
use descent::Descent;
use enclosures::Enclosures;
use journey::{Journey, Site};
use scene::Way;
use strides::Origins;

/// A solve that has spent its budget. It is kept aside, so that it leaves no trace unless it is finished.
#[derive(Clone)]
struct Unfinished {
    engine: Engine,
    descent: Descent,
    journey: Journey,
}

#[derive(Clone, Default)]
pub(crate) struct Boxes {
    pub registry: Registry,
    pub enclosures: Enclosures,
    descent: Descent,
    /// The targets of the last answer, for the edits that have had suggestions since.
    former_targets: Origins,
    /// What the last solve changed, where the engine does not know.
    changes: Option<Vec<(Variable, f64)>>,
    unfinished: Option<Box<Unfinished>>,
}

impl Boxes {
    /// Adds a valid box under an unused handle.
    pub fn insert(&mut self, engine: &mut Engine, id: BoxId, record: Record) {
        self.registry.insert(id, record);
        self.unplace(engine, id.index());
    }

    /// Takes saved boxes to be at the last answer.
    #[cfg(feature = "serde")]
    pub fn recall(&mut self, engine: &Engine, answered: &[BoxId]) {
        for id in answered {
            let Some(record) = self.registry.get_mut(id.index()) else { continue };
            record.answered = true;
            self.descent.scene.put(id.index(), Way::at_answer(record, engine));
            self.descent.scene.suspect(id.index());
        }
        self.descent.newcomers.clear();
        self.descent
            .newcomers
            .extend(self.registry.records().filter(|found| !found.1.answered).map(|found| found.0));
    }

    pub fn remove(&mut self, engine: &mut Engine, index: usize) {
        self.set_members(engine, index, &[], 0.0);
        self.renew(engine, index, |record| record.group = None);
        self.registry.remove(index);
    }

    /// Changes a box, which is then placed as a new one is.
    pub fn renew(&mut self, engine: &mut Engine, index: usize, change: impl FnOnce(&mut Record)) {
        let Some(mut record) = self.registry.take(index) else { return };
        let former_group = record.group;
        change(&mut record);
        self.put_back(engine, index, record, former_group);
    }

    fn put_back(&mut self, engine: &mut Engine, index: usize, record: Record, former_group: Option<usize>) {
        let groups = [record.group, former_group.filter(|&group| record.group != Some(group))];
        self.registry.put(index, record);
        self.unplace(engine, index);
        let members: Vec<_> = self.enclosures.members(index).map(|member| [index, member]).collect();
        for &group in groups.iter().flatten() {
            self.enclosures.renew(engine, &self.registry, [group, index]);
        }
        members.iter().for_each(|&pair| self.enclosures.renew(engine, &self.registry, pair));
    }

    fn unplace(&mut self, engine: &mut Engine, index: usize) {
        self.registry.get_mut(index).into_iter().for_each(|record| record.answered = false);
        self.descent.separations.prune(engine, index, |_| true);
        self.descent.scene.put(index, Way::default());
        self.descent.newcomers.insert(index);
    }

    pub fn set_exempt(&mut self, engine: &mut Engine, [one, other]: [usize; 2], is_exempt: bool) {
        let were_rivals = self.registry.are_rivals([one, other]);
        self.registry.set_exempt([one, other], is_exempt);
        match (were_rivals, self.registry.are_rivals([one, other])) {
            (true, false) => self.descent.separations.remove(engine, choice::pair(one, other)),
            (false, true) => [one, other].into_iter().for_each(|index| self.unplace(engine, index)),
            _ => {}
        }
    }

    pub fn set_gap(&mut self, engine: &mut Engine, set: u32, gap: f64) {
        if gap == 0.0 {
            self.registry.gaps.remove(&set);
        } else {
            self.registry.gaps.insert(set, gap);
        }
        let members: Vec<_> =
            self.registry.records().filter(|found| found.1.set == set).map(|found| found.0).collect();
        members.into_iter().for_each(|index| self.renew(engine, index, |_| {}));
    }

    /// The `members` are sorted.
    pub fn set_members(&mut self, engine: &mut Engine, group: usize, members: &[usize], padding: f64) {
        self.enclosures.set_padding(group, padding);
        let leaving: Vec<_> =
            self.enclosures.members(group).filter(|member| members.binary_search(member).is_err()).collect();
        leaving.into_iter().for_each(|member| self.renew(engine, member, |record| record.group = None));
        members.iter().for_each(|&member| self.renew(engine, member, |record| record.group = Some(group)));
        self.unplace(engine, group);
    }

    /// Gives up an unfinished solve, as the problem is about to change.
    #[inline]
    pub fn interrupt(&mut self) {
        self.unfinished = None;
    }

    pub fn suggest(&mut self, engine: &mut Engine, variable: Variable, value: f64) -> Result<(), Error> {
        let former = (self.registry.slot_count() > 0).then(|| strides::target(engine, variable)).flatten();
        engine.suggest(variable, value)?;
        if let Some(former) = former.filter(|&former| former != value) {
            self.former_targets.note(variable, former);
            self.interrupt();
        }
        Ok(())
    }

    /// Notes that the edit of an expression has left this target.
    pub fn retargeted(&mut self, id: ConstraintId, former: f64) {
        if self.registry.slot_count() > 0 {
            self.former_targets.note_sum(id, former);
        }
        self.interrupt();
    }

    /// For a copy: has each edit prefer its variable's last value, so that nothing moves by itself.
    pub fn rest(&mut self, engine: &mut Engine) -> Result<(), Error> {
        self.interrupt();
        self.former_targets.clear();
        let mut edited = engine.all_variables();
        edited.retain(|&variable| engine.edit_of(variable).is_ok());
        edited.into_iter().try_for_each(|variable| engine.suggest(variable, engine.value(variable)?))
    }

    pub fn solve(&mut self, engine: &mut Engine) -> Result<(), Error> {
        if self.registry.slot_count() == 0 {
            return engine.solve().map(drop);
        }
        self.changes = Some(Vec::new());
        let budget = engine.budget();
        let outcome = match self.unfinished.take() {
            Some(unfinished) => self.finish(engine, unfinished, budget),
            None => self.set_out(engine, budget),
        };
        engine.set_budget(budget);
        let journey = outcome.map_err(|error| match (error, budget) {
            (Error::BudgetSpent(_), Some(budget)) => Error::BudgetSpent(budget),
            (error, _) => error,
        })?;
        for &index in &journey.newcomers {
            self.registry.get_mut(index).into_iter().for_each(|record| record.answered = true);
        }
        self.changes = journey.changes(engine);
        self.former_targets.clear();
        self.descent.start_over();
        Ok(())
    }

    fn set_out(&mut self, engine: &mut Engine, budget: Option<u64>) -> Result<Journey, Error> {
        let Self { registry, descent, former_targets, .. } = self;
        descent.separations.checkpoint();
        // Retreating restores all but the engine's basis, which decides among the many ties in parting new boxes.
        let is_parting = budget.is_some() && !descent.newcomers.members().is_empty();
        let untouched = is_parting.then(|| (engine.clone(), descent.clone()));
        let mut journey = Journey::default();
        let site = &mut Site { engine, descent, registry, former_targets, allowance: Allowance::new(budget) };
        let Err(error) = journey.run(site) else { return Ok(journey) };
        if !is_resumable(&error, budget) {
            journey.retreat(engine, descent, registry);
            // An answer cannot be taken back, so numerical trouble ends a drag at its last stride.
            return if journey.has_answered() { Ok(journey) } else { Err(error) };
        }
        let backup = journey.backup.take();
        let (former_engine, former_descent) = untouched.unwrap_or_else(|| {
            let (mut engine, mut descent) =
                backup.map_or_else(|| (engine.clone(), descent.clone()), |copy| *copy);
            journey.retreat(&mut engine, &mut descent, registry);
            (engine, descent)
        });
        let (engine, descent) =
            (core::mem::replace(engine, former_engine), core::mem::replace(descent, former_descent));
        self.unfinished = Some(Box::new(Unfinished { engine, descent, journey }));
        Err(error)
    }

    fn finish(
        &mut self,
        engine: &mut Engine,
        mut unfinished: Box<Unfinished>,
        budget: Option<u64>,
    ) -> Result<Journey, Error> {
        let (Self { registry, former_targets, .. }, Unfinished { engine: copy, descent, journey }) =
            (&*self, &mut *unfinished);
        let site =
            &mut Site { engine: copy, descent, registry, former_targets, allowance: Allowance::new(budget) };
        if let Err(error) = journey.run(site) {
            self.unfinished = is_resumable(&error, budget).then_some(unfinished);
            return Err(error);
        }
        (*engine, self.descent) = (unfinished.engine, unfinished.descent);
        Ok(unfinished.journey)
    }

    pub fn changes<'a>(&'a self, engine: &'a Engine) -> Changes<'a> {
        self.changes.as_deref().map_or_else(|| engine.changes(), Changes::of)
    }

    /// Runs a `call` that may be refused. Separations are only one way to keep boxes apart, so those that stand in
    /// its way are dropped, and the next solve finds others. That is tried on a copy, as it may be in vain.
    pub fn giving_way<T>(
        &mut self,
        engine: &mut Engine,
        call: &mut dyn FnMut(&mut Engine) -> Result<T, Error>,
    ) -> Result<T, Error> {
        // A refusal would hand a small system to the sparse engine, in which ties fall otherwise.
        let is_small = self.registry.slot_count() > 0 && engine.parts().1.as_sparse().is_none();
        let untouched = is_small.then(|| engine.clone());
        let (mut outcome, mut copy, mut dropped) = (call(engine), None, Vec::new());
        while let Err(Error::Unsatisfiable(conflict)) = &outcome {
            let known = dropped.len();
            let (ids, separations) = (conflict.constraints.iter(), &self.descent.separations);
            dropped.extend(ids.filter_map(|&id| Some((id, separations.choice_of(id)?.pair))));
            if dropped.len() == known {
                break;
            }
            let copy = copy.get_or_insert_with(|| engine.clone());
            outcome =
                dropped[known..].iter().try_for_each(|&(id, _)| copy.remove(id)).and_then(|()| call(copy));
        }
        let result = outcome.inspect_err(|_| untouched.into_iter().for_each(|former| *engine = former))?;
        self.interrupt();
        if let Some(copy) = copy {
            *engine = copy;
            for (_, pair) in dropped {
                self.descent.separations.remove(engine, pair);
                self.descent.scene.suspect(pair[0]);
            }
        }
        Ok(result)
    }

    /// What a constraint is for, if it is the solver's own. A separation has the box to the left or above first.
    pub fn role(&self, id: ConstraintId) -> Option<Role> {
        let handles = |pair: [usize; 2]| pair.map(|index| self.registry.id(index));
        let Some(Choice { pair, side }) = self.descent.separations.choice_of(id) else {
            return self
                .enclosures
                .owners(id)
                .map(handles)
                .map(|[group, member]| Role::Enclosure(group, member));
        };
        let [first, second] = handles(pair);
        Some(if side.is_before() { Role::Separation(first, second) } else { Role::Separation(second, first) })
    }

    pub fn describe(&self, id: ConstraintId) -> Option<String> {
        let label = |id| self.registry.label(id);
        Some(match self.role(id)? {
            Role::Separation(before, after) => {
                let relation = ["left of", "above"][self.descent.separations.choice_of(id)?.side.axis()];
                format!("box {} is {relation} box {}", label(before), label(after))
            }
            Role::Enclosure(group, member) if group != member => {
                format!("box {} is inside box {}", label(member), label(group))
            }
            Role::Enclosure(group, _) => format!("box {} is as small as can be", label(group)),
            _ => return None,
        })
    }
}

/// Spending the default budget is numerical trouble.
fn is_resumable(error: &Error, budget: Option<u64>) -> bool {
    matches!(error, Error::BudgetSpent(_)) && budget.is_some()
}
