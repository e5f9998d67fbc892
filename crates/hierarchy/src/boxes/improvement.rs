//! Choosing the sides of new boxes by their cost: a local search, in which one pair at a time tries another side.
//!
//! Each try is a descent on a copy of the engine, and replaces the original if it costs less.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::allowance::Allowance;
use super::choice::Choice;
use super::descent::Descent;
use super::geometry::Side;
use super::probe::REQUIRED;
use super::scene::{Rules, Way};
use super::sides::Halt;
use crate::engine::Engine;
use crate::sorted::SortedMap;
use crate::{Error, Relation, Solver};

/// Costs that differ by less than this part tie, and so do errors that are less than it.
const TIE: f64 = 1e-7;

/// What a try usually takes, its copy included.
const TRIALS_PER_TRY: u64 = 3;

/// The cost of each level, the strongest first.
///
/// Locally-error counts as weighted-sum: it admits any answer that is best by that, and its own order would part every
/// pair on the axis whose stay is the newer, however far.
#[derive(Clone, Debug, Default)]
pub(super) struct Cost(SortedMap<Reverse<u16>, f64>);

impl Cost {
    /// That of the latest trial.
    pub fn of(engine: &Engine, descent: &Descent) -> Result<Self, Error> {
        let mut cost = Self::default();
        for id in engine.all_constraints() {
            let constraint = engine.constraint(id)?;
            let Some(level) = constraint.strength().get_level() else { continue };
            let terms = constraint
                .terms()
                .iter()
                .map(|&(variable, factor)| factor * descent.trial.value(engine, variable));
            let excess = terms.sum::<f64>() - constraint.constant();
            let error = match constraint.relation() {
                Relation::AtMost => excess,
                Relation::Equal => excess.abs(),
                Relation::AtLeast => -excess,
            };
            if error > TIE {
                let weighted = constraint.strength().get_weight() * error;
                *cost.0.get_or_insert(Reverse(level), 0.0) +=
                    if engine.squares_errors() { weighted * error } else { weighted };
            }
        }
        Ok(cost)
    }

    pub fn is_less(&self, other: &Self) -> bool {
        let both = |level| [self, other].map(|cost| cost.0.get(level).copied().unwrap_or(0.0));
        let differs =
            |level: &_| matches!(both(*level), [one, other] if (one - other).abs() > TIE * (one + other));
        self.0
            .keys()
            .chain(other.0.keys())
            .filter(differs)
            .min()
            .map(both)
            .is_some_and(|[one, other]| one < other)
    }
}

#[derive(Clone)]
pub(super) struct Improvement {
    /// The boxes whose pairs may change sides, sorted.
    arrivals: Vec<usize>,
    cost: Cost,
    /// What is left to try in this pass, and whether it has gained so far.
    untried: Vec<Choice>,
    has_gained: bool,
    /// How many more trials there may be.
    trials_left: u64,
    candidate: Option<Box<(Engine, Descent)>>,
}

impl Improvement {
    /// There is none if `effort`, in constraints that are copied, does not cover a whole pass.
    pub fn new(
        engine: &Engine,
        descent: &Descent,
        rules: Rules<'_>,
        arrivals: &[usize],
        effort: usize,
    ) -> Result<Option<Self>, Error> {
        let untried = if effort > 0 { alternatives(descent, rules, arrivals) } else { Vec::new() };
        if untried.is_empty() || untried.len() * rules.registry.slot_count() > effort {
            return Ok(None);
        }
        let trials_left = effort / (engine.all_constraints().len() + rules.registry.slot_count());
        if untried.len() > trials_left {
            return Ok(None);
        }
        let cost = Cost::of(engine, descent)?;
        Ok(Some(Self {
            arrivals: arrivals.to_vec(),
            cost,
            untried,
            has_gained: false,
            trials_left: TRIALS_PER_TRY * trials_left as u64,
            candidate: None,
        }))
    }

    pub fn run(
        &mut self,
        engine: &mut Engine,
        descent: &mut Descent,
        rules: Rules<'_>,
        allowance: &mut Allowance,
    ) -> Result<(), Error> {
        loop {
            if let Some((copy, way)) = self.candidate.as_deref_mut() {
                let before = way.trial.count();
                let outcome = way.leg(copy, rules, allowance);
                self.trials_left = self.trials_left.saturating_sub(way.trial.count() - before);
                match outcome {
                    Ok(arrived) if way.turn_corners(copy, &arrived) => continue,
                    Ok(_) => {
                        let cost = Cost::of(copy, way)?;
                        if cost.is_less(&self.cost) {
                            core::mem::swap(engine, copy);
                            core::mem::swap(descent, way);
                            (self.cost, self.has_gained) = (cost, true);
                        }
                    }
                    Err(Halt::Failed(error @ Error::BudgetSpent(_))) if allowance.is_limited() => {
                        return Err(error);
                    }
                    Err(_) => {}
                }
            }
            if self.untried.is_empty() && core::mem::take(&mut self.has_gained) {
                self.untried = alternatives(descent, rules, &self.arrivals);
            }
            let Some(choice) = self.untried.pop().filter(|_| self.trials_left > 0) else { return Ok(()) };
            self.trials_left -= 1;
            allowance.count_step();
            self.candidate = Some(Box::new(self.changed(engine.clone(), descent.clone(), choice)));
        }
    }

    /// Sets out with one choice made. The other pairs of its new boxes take their sides anew.
    fn changed(&self, mut engine: Engine, mut descent: Descent, choice: Choice) -> (Engine, Descent) {
        descent.start_over();
        for &index in &self.arrivals {
            descent.scene.put(index, Way { has_past: false, ..descent.scene.way(index) });
            descent.on_leg.insert(index);
        }
        descent.separations.remove(&mut engine, choice.pair);
        for index in choice.pair.into_iter().filter(|index| self.arrivals.binary_search(index).is_ok()) {
            descent.separations.prune(&mut engine, index, |_| true);
            descent.scene.suspect(index);
        }
        descent.request(vec![choice]);
        (engine, descent)
    }
}

/// The other sides of the pairs that touch and have a new box, the nearest to holding last.
fn alternatives(descent: &Descent, rules: Rules<'_>, arrivals: &[usize]) -> Vec<Choice> {
    let mut found = Vec::new();
    for (_, present @ Choice { pair, side }) in descent.separations.all() {
        let (gaps, hold) = (descent.scene.gaps_at_start(pair), rules.holds.between(pair));
        if !gaps.is_open(side) && pair.iter().any(|index| arrivals.binary_search(index).is_ok()) {
            let others =
                Side::ALL.into_iter().filter(|&other| other != side && hold.0[other.axis()] != REQUIRED);
            let others = others.map(|side| Choice { pair, side });
            let allowed = others.filter(|&other| !rules.holds.is_reversal(other, present));
            found.extend(allowed.map(|other| (gaps.on(other.side), other)));
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    found.into_iter().map(|(_, choice)| choice).collect()
}
