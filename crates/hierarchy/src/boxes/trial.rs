//! The values of the latest trial: what the engine would answer under the separations so far.

use alloc::vec::Vec;

use hierarchy_core::engine::Backend;

use super::geometry::Rectangle;
use super::registry::Record;
use crate::engine::Engine;
use crate::worklist::entry;
use crate::{Error, Solver, Variable};

#[derive(Clone, Debug, Default)]
pub(super) struct Trial {
    /// Counts the trials and the answers.
    number: u64,
    /// By variable: the latest trial that reported it, and its value there.
    reports: Vec<Option<(u64, f64)>>,
    /// The variables that the latest trial reported.
    reported: Vec<Variable>,
}

impl Trial {
    /// Runs a trial, and calls `moved` with the index of each variable that may differ from the one before.
    pub fn run(&mut self, engine: &mut Engine, mut moved: impl FnMut(usize)) -> Result<(), Error> {
        let (before, mut reported) = (self.number, Vec::new());
        let (system, method) = engine.parts_mut();
        system.try_solve(method, &mut |variable, value| {
            reported.push(variable);
            if entry(&mut self.reports, variable.index()).replace((before + 1, value))
                != Some((before, value))
            {
                moved(variable.index());
            }
        })?;
        self.number += 1;
        let earlier = core::mem::replace(&mut self.reported, reported).into_iter();
        earlier.map(Variable::index).filter(|&index| self.report(index).is_none()).for_each(moved);
        Ok(())
    }

    fn report(&self, index: usize) -> Option<f64> {
        self.reports.get(index)?.filter(|&(number, _)| number == self.number).map(|(_, value)| value)
    }

    /// The value in the latest trial, or else in the last answer.
    pub fn value(&self, engine: &Engine, variable: Variable) -> f64 {
        self.report(variable.index()).or_else(|| engine.value(variable).ok()).unwrap_or(f64::NAN)
    }

    pub fn place(&self, engine: &Engine, record: &Record) -> Rectangle {
        record.rectangle(|variable| self.value(engine, variable))
    }

    pub fn count(&self) -> u64 {
        self.number
    }

    /// The variables that may differ from the last answer.
    pub fn reported(&self) -> &[Variable] {
        &self.reported
    }

    /// Goes back to the values of the last answer.
    pub fn forget(&mut self) {
        self.number += 1;
        self.reported.clear();
    }
}
