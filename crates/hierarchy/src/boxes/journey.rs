//! One solve with boxes, from its first trial to its answer. It can stop where its budget is spent, and go on later.
//!
//! Boxes take their sides from where they start. For each [`Start`] that ends in a jam, the next is tried.

use alloc::boxed::Box;
use alloc::vec::Vec;

use hierarchy_core::Overlap;

use super::allowance::Allowance;
use super::arrival;
use super::descent::Descent;
use super::holds::Holds;
use super::improvement::{Cost, Improvement};
use super::packing::{self, Rooms};
use super::probe::Probe;
use super::pulls;
use super::registry::Registry;
use super::scene::{Rules, Way};
use super::sides::{Halt, Jam};
use super::strides::{Origins, Strides};
use crate::engine::Engine;
use crate::sorted::distinct;
use crate::{Error, Solver, Variable};

/// The [patience](super::sides::Sides::patience) with sketched sides, for each new box, and with packed ones.
const PATIENCE: usize = 16;
const LAST_PATIENCE: usize = 40_000;

/// The effort of an [`Improvement`]; and where stays of one strength are all that there is, which the sketch knows.
const EFFORT: usize = 150_000;
const PLAIN_EFFORT: usize = 4_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Start {
    /// Old boxes are at the last answer, and new ones where a sketch puts them.
    #[default]
    Answer,
    /// The required constraints make some old box jump, so all that move count as new.
    Sketch,
    /// All are where a greedy packing puts them.
    Packing,
}

#[derive(Clone, Default)]
enum Phase {
    #[default]
    SettingOut,
    FindingHolds(Box<Probe>),
    Descending,
    /// After a jam. The probe is made after a trial without separations.
    FindingRooms(Jam, Option<Box<Probe>>),
    Improving(Improvement),
    Arrived,
}

#[derive(Clone, Default)]
pub(super) struct Journey {
    phase: Phase,
    start: Start,
    /// The boxes that were new, and those of them that have to be parted from others.
    pub newcomers: Vec<usize>,
    arrivals: Vec<usize>,
    holds: Holds,
    effort: usize,
    strides: Option<Strides>,
    /// An arrival with overlaps, which stands unless a packing does better.
    incumbent: Option<Box<(Engine, Descent)>>,
    /// Under a budget: a copy from before the first stride, which has the caller's last answer.
    pub backup: Option<Box<(Engine, Descent)>>,
}

/// What a journey works on.
pub(super) struct Site<'a> {
    pub engine: &'a mut Engine,
    pub descent: &'a mut Descent,
    pub registry: &'a Registry,
    /// The targets of the last answer, for the edits that have new ones.
    pub former_targets: &'a Origins,
    pub allowance: Allowance,
}

impl Site<'_> {
    /// Makes the latest trial the engine's answer.
    fn answer(&mut self) -> Result<(), Error> {
        self.engine.solve()?;
        self.descent.settle(self.engine);
        Ok(())
    }
}

impl Journey {
    pub fn run(&mut self, site: &mut Site<'_>) -> Result<(), Error> {
        loop {
            let rules = Rules { registry: site.registry, holds: &self.holds };
            self.phase = match &mut self.phase {
                Phase::SettingOut => self.set_out(site)?,
                Phase::FindingHolds(probe) => {
                    let readings = probe.run(site.registry, &mut site.allowance)?;
                    self.holds = Holds::new(readings, pulls::pull(site.registry, &site.descent.scene));
                    self.sketch(site, EFFORT)
                }
                Phase::Descending => match site.descent.leg(site.engine, rules, &mut site.allowance) {
                    Ok(arrived) => self.after_leg(site, &arrived)?,
                    Err(Halt::Jammed(jam)) => self.after_jam(site, jam)?,
                    Err(Halt::Failed(error)) => return Err(error),
                },
                Phase::FindingRooms(_, probe @ None) => {
                    site.descent.aim(site.engine, site.registry, &mut site.allowance)?;
                    *probe = Some(Box::new(packing::probe(site.engine, site.registry, &site.descent.scene)?));
                    continue;
                }
                Phase::FindingRooms(jam, Some(probe)) => {
                    let (readings, jam) = (probe.run(site.registry, &mut site.allowance)?, jam.clone());
                    self.pack(site, Rooms::new(&readings[0].1, site.registry, &site.descent.scene), jam)?
                }
                Phase::Improving(improvement) => {
                    improvement.run(site.engine, site.descent, rules, &mut site.allowance)?;
                    site.answer().map(|()| Phase::Arrived)?
                }
                Phase::Arrived => return Ok(()),
            };
        }
    }

    fn set_out(&mut self, site: &mut Site<'_>) -> Result<Phase, Error> {
        let Site { engine, descent, registry, .. } = site;
        descent.aim(engine, registry, &mut site.allowance)?;
        if self.start == Start::Sketch {
            descent.newcomers.extend(
                descent
                    .on_leg
                    .members()
                    .iter()
                    .copied()
                    .filter(|&index| descent.scene.way(index).is_moving()),
            );
        }
        self.newcomers = descent.newcomers.take();
        self.arrivals = arrival::welcome(engine, registry, &mut descent.scene, self.newcomers.clone());
        if !self.arrivals.iter().all(|&index| descent.scene.is_clear(registry, index)) {
            let is_own = |id| descent.separations.choice_of(id).is_some();
            return Ok(match pulls::probe(engine, registry, &descent.scene, is_own)? {
                Some(probe) => Phase::FindingHolds(Box::new(probe)),
                None => self.sketch(site, PLAIN_EFFORT),
            });
        }
        if self.start == Start::Sketch {
            return Ok(self.sketch(site, 0));
        }
        let rules = Rules { registry, holds: &self.holds };
        self.strides = Strides::new(engine, registry, descent, site.former_targets)
            .filter(|_| descent.is_eventful(rules));
        if let Some(strides) = &mut self.strides {
            self.backup = site.allowance.is_limited().then(|| Box::new((engine.clone(), descent.clone())));
            strides.advance(engine)?;
            descent.retargeted();
        }
        Ok(Phase::Descending)
    }

    fn sketch(&mut self, Site { descent, registry, .. }: &mut Site<'_>, effort: usize) -> Phase {
        let scene = &mut descent.scene;
        let has_jumped = |&index: &usize| scene.way(index).has_past && scene.way(index).is_moving();
        if !descent.on_leg.members().iter().any(has_jumped) {
            self.start = Start::Sketch;
        }
        let contacts = arrival::spread(Rules { registry, holds: &self.holds }, scene, &self.arrivals);
        descent.request(contacts);
        descent.sides.patience =
            if self.start == Start::Sketch { PATIENCE * (PATIENCE + self.arrivals.len()) } else { 0 };
        self.effort = effort;
        Phase::Descending
    }

    fn after_leg(&mut self, site: &mut Site<'_>, arrived: &[usize]) -> Result<Phase, Error> {
        if let Some(Strides { origins, .. }) = &mut self.strides {
            for &variable in site.descent.trial.reported() {
                origins.note(variable, site.engine.value(variable)?);
            }
            site.answer()?;
        }
        if site.descent.turn_corners(site.engine, arrived) {
            return Ok(Phase::Descending);
        }
        match &mut self.strides {
            Some(strides) if strides.is_done() => Ok(Phase::Arrived),
            Some(strides) => {
                site.descent.retargeted();
                strides.advance(site.engine).map(|()| Phase::Descending)
            }
            None if self.effort > 0 && self.start != Start::Packing && site.descent.has_overlap() => {
                self.incumbent = Some(Box::new((site.engine.clone(), site.descent.clone())));
                Ok(self.clear_out(site, Jam::default()))
            }
            None => {
                if let Some((engine, descent)) = self.incumbent.as_deref()
                    && !site.descent.has_overlap()
                    && Cost::of(site.engine, site.descent)?.is_less(&Cost::of(engine, descent)?)
                {
                    self.incumbent = None;
                }
                self.improve(site)
            }
        }
    }

    fn improve(&mut self, site: &mut Site<'_>) -> Result<Phase, Error> {
        if let Some(incumbent) = self.incumbent.take() {
            (*site.engine, *site.descent) = *incumbent;
        }
        let rules = Rules { registry: site.registry, holds: &self.holds };
        match Improvement::new(site.engine, site.descent, rules, &self.arrivals, self.effort)? {
            Some(improvement) => Ok(Phase::Improving(improvement)),
            None => site.answer().map(|()| Phase::Arrived),
        }
    }

    fn after_jam(&mut self, site: &mut Site<'_>, jam: Jam) -> Result<Phase, Error> {
        if self.incumbent.is_some() {
            return self.improve(site);
        } else if jam.is_proven || self.start == Start::Packing || self.has_answered() {
            return Err(failure(site.registry, jam));
        } else if self.start == Start::Sketch {
            return Ok(self.clear_out(site, jam));
        }
        self.retreat(site.engine, site.descent, site.registry);
        self.start = Start::Sketch;
        jam.boxes.into_iter().for_each(|index| site.descent.separations.prune(site.engine, index, |_| true));
        Ok(Phase::SettingOut)
    }

    /// Prepares for a packing.
    fn clear_out(&self, Site { engine, descent, registry, .. }: &mut Site<'_>, jam: Jam) -> Phase {
        self.retreat(engine, descent, registry);
        registry.records().for_each(|(index, _)| descent.separations.prune(engine, index, |_| true));
        Phase::FindingRooms(jam, None)
    }

    fn pack(
        &mut self,
        Site { descent, registry, .. }: &mut Site<'_>,
        rooms: Rooms<'_>,
        mut jam: Jam,
    ) -> Result<Phase, Error> {
        if let Some(crowd) = rooms.overcrowded(&jam.boxes) {
            jam.boxes = distinct(jam.boxes.into_iter().chain(crowd));
            return Err(failure(registry, jam));
        }
        descent.newcomers.clear();
        for (index, from) in rooms.pack() {
            descent.scene.put(index, Way { from, has_past: false, ..descent.scene.way(index) });
            descent.scene.suspect(index);
            descent.on_leg.insert(index);
        }
        (self.start, self.effort, descent.sides.patience) = (Start::Packing, EFFORT, LAST_PATIENCE);
        Ok(Phase::Descending)
    }

    /// Whether a stride has ended, so that the engine has left the caller's last answer.
    pub fn has_answered(&self) -> bool {
        self.strides.as_ref().is_some_and(|strides| !strides.origins.all.is_empty())
    }

    /// What all strides together have changed, if there were any.
    pub fn changes(&self, engine: &Engine) -> Option<Vec<(Variable, f64)>> {
        let change = |&(variable, before): &(Variable, f64)| {
            engine.value(variable).ok().filter(|&value| value != before).map(|value| (variable, value))
        };
        Some(self.strides.as_ref()?.origins.all.iter().filter_map(change).collect())
    }

    /// Puts an engine back at its last answer, with the caller's targets.
    pub fn retreat(&self, engine: &mut Engine, descent: &mut Descent, registry: &Registry) {
        self.strides.iter().for_each(|strides| strides.cancel(engine));
        descent.retreat(engine, registry);
    }
}

fn failure(registry: &Registry, Jam { boxes, constraints, .. }: Jam) -> Error {
    Error::Overlap(Box::new(Overlap::new(registry.by_age(boxes), constraints, |id| registry.label(id))))
}
