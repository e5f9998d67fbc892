//! Sorting unplaced rows into parts, and keeping the basis in order of strength on the way.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use hierarchy_core::engine::{Halt, Rate, Row, RowId, Side, Table, Tableau, tolerance};

use crate::active_set::{ActiveSet, weakest_entry};
use crate::parts::{Dependent, PartId, Parts, StageId};

/// What it costs to sort a dependent into a part, beside its row, in the units of [`Tableau::work`].
const DRAFT_WORK: u64 = 24;

/// A dependent on its way into a part.
#[derive(Clone, Debug)]
struct Draft {
    row: RowId,
    /// Its entries at its own level.
    entries: Range<usize>,
    /// A draft of the same part; itself at the root.
    parent: usize,
    part: Option<PartId>,
}

/// Scratch for [`Placement::place`].
#[derive(Clone, Debug, Default)]
pub struct Placement {
    drafts: Vec<Draft>,
    entries: Vec<Rate>,
    /// The tight rows that drafts depend on, and for each row the first such draft.
    linked: Vec<RowId>,
    first_draft: Table<RowId, Option<u32>>,
    order: Vec<usize>,
    new_stages: Vec<StageId>,
}

/// Whether dependents of `level` that depend on the tight `row` belong to one part.
fn joins(row: &Row, level: u16) -> bool {
    !row.is_equality || row.level == level
}

impl Placement {
    /// Puts every dependent in a part, and lists the engaged rows that were in none as `disturbed`. The point does not move. The values must be fresh.
    pub fn place(
        &mut self,
        tableau: &mut Tableau,
        active: &mut ActiveSet,
        disturbed: &mut Vec<RowId>,
    ) -> Result<(), Halt> {
        if active.parts.unplaced.is_empty() {
            return Ok(());
        }

        while !self.draft_all(tableau, active)? {}
        self.build_parts(tableau, &mut active.parts)?;
        // Now, or a small frame would pay for clearing up after a large build.
        active.rows.start(tableau);
        self.clear(tableau);
        disturbed.reserve(active.parts.unplaced.len());
        for row in active.parts.unplaced.drain(..) {
            active.parts.members[row].is_unplaced = false;
            if tableau[row].side == Side::Tracked {
                disturbed.push(row);
            }
        }
        Ok(())
    }

    /// Drafts each unplaced dependent. Returns `false` if a pivot spoilt an earlier draft.
    fn draft_all(&mut self, tableau: &mut Tableau, active: &mut ActiveSet) -> Result<bool, Halt> {
        self.clear(tableau);
        active.rows.start(tableau);
        // Taking the strongest first makes few pivots spoil anything.
        active.parts.unplaced.sort_unstable_by_key(|&row| rank(tableau, row));
        let count = active.parts.unplaced.len();
        self.drafts.reserve(count);
        self.entries.reserve(count);
        self.linked.reserve(count);
        let (mut next, mut intact) = (0, true);
        while let Some(&row) = active.parts.unplaced.get(next) {
            next += 1;
            if tableau.is_tight(row) || tableau[row].side != Side::Tracked {
                continue;
            }
            active.rows.solve_row(tableau, &mut active.parts, row);
            match promote(tableau, active, row)? {
                Some(released) => {
                    active.rows.start(tableau);
                    // A released preference is a dependent that this pass may have gone by.
                    intact &= !tableau[released].is_preference() && self.first_draft[released].is_none();
                }
                None if intact => {
                    let entries = self.draft(tableau, &mut active.parts, row) as u64;
                    // Its share of a factorisation grows with the square of its entries. Beyond a point, the
                    // system is solved in its dual form.
                    tableau.charge(DRAFT_WORK + entries * entries.min(DRAFT_WORK));
                }
                None => {}
            }
            tableau.check_work()?;
        }
        Ok(intact)
    }

    fn clear(&mut self, tableau: &Tableau) {
        self.drafts.clear();
        self.entries.clear();
        for row in self.linked.drain(..) {
            self.first_draft[row] = None;
        }
        self.first_draft.cover(tableau.matrix().row_count(), tableau.matrix().row_capacity());
    }

    /// Records the pivot row as that of the dependent `row`. Returns the number of its entries at its own level.
    fn draft(&mut self, tableau: &Tableau, parts: &mut Parts, row: RowId) -> usize {
        let (number, start, level) = (self.drafts.len(), self.entries.len(), tableau[row].level);
        self.drafts.push(Draft { row, entries: start..start, parent: number, part: None });
        for &rate in tableau.pivot_row() {
            let tight = &tableau[rate.row];
            if !joins(tight, level) {
                parts.members[rate.row].is_shared = true;
                continue;
            }
            if tight.level == level {
                self.entries.push(rate);
            }
            match self.first_draft[rate.row] {
                Some(first) => self.join(number, first as usize),
                None => {
                    self.first_draft[rate.row] = Some(number as u32);
                    self.linked.push(rate.row);
                    parts.dissolve_part_of(rate.row);
                }
            }
        }
        self.drafts[number].entries.end = self.entries.len();
        self.entries.len() - start
    }

    fn root(&mut self, mut draft: usize) -> usize {
        while self.drafts[draft].parent != draft {
            let grandparent = self.drafts[self.drafts[draft].parent].parent;
            (self.drafts[draft].parent, draft) = (grandparent, grandparent);
        }
        draft
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.drafts[a.max(b)].parent = a.min(b);
    }

    fn part_of(&mut self, parts: &mut Parts, draft: usize) -> PartId {
        let root = self.root(draft);
        *self.drafts[root].part.get_or_insert_with(|| parts.new_part())
    }

    fn build_parts(&mut self, tableau: &mut Tableau, parts: &mut Parts) -> Result<(), Halt> {
        let mut order = core::mem::take(&mut self.order);
        order.clear();
        order.extend(0..self.drafts.len());
        order.sort_unstable_by_key(|&draft| rank(tableau, self.drafts[draft].row));
        self.new_stages.clear();
        for &draft in &order {
            let part = self.part_of(parts, draft);
            self.enter(tableau, parts, draft, part);
        }
        self.order = order;
        for place in 0..self.linked.len() {
            let row = self.linked[place];
            if let Some(draft) = self.first_draft[row].filter(|_| !tableau[row].is_equality) {
                let part = self.part_of(parts, draft as usize);
                parts.parts[part].inequalities.push(row);
                parts.members[row].part = Some(part);
            }
        }
        for &id in &self.new_stages {
            let stage = &mut parts.stages[id];
            stage.system.factorise(
                tableau,
                stage.dependents.iter().map(|dependent| dependent.row),
                &stage.coordinates,
            )?;
        }
        Ok(())
    }

    /// Adds a draft to the stage of its level, which is the part's last or a new one.
    fn enter(&mut self, tableau: &Tableau, parts: &mut Parts, draft: usize, part: PartId) {
        let Draft { row, ref entries, .. } = self.drafts[draft];
        let level = tableau[row].level;
        let last =
            parts.parts[part].stages.last().copied().filter(|&stage| parts.stages[stage].level == level);
        let id = last.unwrap_or_else(|| {
            let id = parts.new_stage(part, level);
            parts.stages[id].system.clear();
            self.new_stages.push(id);
            id
        });
        let stage = &mut parts.stages[id];
        let member = &mut parts.members[row];
        (member.part, member.stage, member.place) = (Some(part), Some(id), stage.dependents.len() as u32);
        stage.dependents.push(Dependent { row, residual: 0.0, scale: 0.0 });
        stage.system.push_row(self.entries[entries.clone()].iter().map(|rate| {
            let member = &mut parts.members[rate.row];
            if member.stage.is_none() {
                (member.part, member.stage, member.place) =
                    (Some(part), Some(id), stage.coordinates.len() as u32);
                stage.coordinates.push(rate.row);
            }
            (member.place, rate.value)
        }));
    }
}

/// Makes the dependent `row` a coordinate if it depends on a weaker or much lighter one, which it returns.
fn promote(tableau: &mut Tableau, active: &mut ActiveSet, row: RowId) -> Result<Option<RowId>, Halt> {
    let (level, weight) = (tableau[row].level, tableau[row].weight);
    loop {
        let is_weaker = |rate: Rate| {
            let other = &tableau[rate.row];
            let stiffness = rate.value * rate.value * (weight / other.weight);
            other.level < level || (other.level == level && stiffness > tolerance::STIFFNESS)
        };
        let Some(released) = weakest_entry(tableau, |rate| rate.value, is_weaker) else { return Ok(None) };
        tableau.spend()?;
        let offset = tableau.residual(row).snapped(tolerance::ROUNDING);
        if active.tighten(tableau, row, released, offset)? {
            return Ok(Some(released.row));
        }
    }
}

fn rank(tableau: &Tableau, id: RowId) -> impl Ord + use<> {
    (Reverse((tableau[id].level, tableau[id].weight.to_bits())), id)
}
