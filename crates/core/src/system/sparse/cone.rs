//! Questions about the directions in which an answer could move.
//!
//! Each is a system of required rows on a direction `d`, one for each constraint that restricts it: `a·d == 0` or
//! `a·d >= 0`. They go into a scratch tableau with one factorisation, and the reply is read off its contradictions.

use alloc::vec::Vec;

use super::program::Proof;
use super::refusal::default_budget;
use super::{Freedom, Method};
use crate::Relation;
use crate::algebra::{ColumnId, Id, RowId, scatter};
use crate::basis::Rate;
use crate::feasibility::{Feasibility, Objective, Perturbation, members};
use crate::system::store::{Slot, Store, noticeable};
use crate::tableau::{Halt, Pivot, Priority, Row, Side, Tableau};

/// No objective: any release will do, and the largest entry makes the best pivot.
struct Indifferent;

impl Objective for Indifferent {
    fn cheapest_release(&mut self, tableau: &Tableau, direction: f64, ties: &Perturbation) -> Option<Rate> {
        let helpful =
            tableau.pivot_row().iter().filter(|rate| tableau[rate.row].can_move(direction * rate.value));
        helpful.max_by_key(|&&rate| (tableau[rate.row].level == 0, ties.merit(rate).to_bits())).copied()
    }

    fn is_free(&self, _: RowId) -> bool {
        true
    }

    fn pivoted(&mut self, _: &mut Tableau, _: Pivot) {}

    fn changed(&mut self, _: &mut Tableau, _: RowId, _: &Row) {}
}

struct Cone {
    tableau: Tableau,
    feasibility: Feasibility,
    rows: Vec<RowId>,
}

impl Cone {
    /// All directions of so many variables.
    fn new(columns: usize) -> Self {
        let mut cone = Self {
            tableau: Tableau::with_capacity(columns),
            feasibility: Feasibility::default(),
            rows: Vec::new(),
        };
        (0..columns).for_each(|_| cone.tableau.push_column(0.0));
        cone.feasibility.judge.is_strict = true;
        cone
    }

    /// Demands that `terms` move only as `freedom` allows, and if that is one way, by at least `least`.
    fn restrict(
        &mut self,
        terms: impl Iterator<Item = (ColumnId, f64)>,
        freedom: Freedom,
        least: f64,
        owner: u32,
    ) {
        if !(freedom.fall && freedom.rise) {
            let (sign, is_equality) = (if freedom.fall { -1.0 } else { 1.0 }, freedom.fall == freedom.rise);
            let row = Row {
                owner,
                ..Row::new(if is_equality { 0.0 } else { -least }, is_equality, Priority::REQUIRED)
            };
            self.rows.push(self.tableau.push_row(terms.map(|(column, factor)| (column, sign * factor)), row));
        }
    }

    /// Makes the earliest independent rows tight, the equalities first.
    fn install(&mut self) {
        self.rows.sort_by_key(|&row| !self.tableau[row].is_equality);
        self.tableau.install(&self.rows);
    }

    /// Returns a row whose pivot row proves that the demands cannot all be met, if they cannot.
    fn contradiction(&mut self) -> Result<Option<RowId>, Halt> {
        self.tableau.meter.grant(default_budget(&self.tableau));
        match self.feasibility.restore(&mut self.tableau, &mut Indifferent) {
            Err(Halt::Contradiction(row)) => Ok(Some(row)),
            outcome => outcome.map(|()| None),
        }
    }
}

/// What holds a violated preference back.
#[derive(Default)]
pub struct Obstacles {
    /// The constraints, the strongest first.
    pub all: Vec<Slot>,
    /// Those among them that nearly cancel.
    pub cancelling: Vec<Slot>,
}

/// Demands that the error of `subject` shrink, and that of no constraint before it in rank grow. If those demands do
/// not conflict, the rest of its level is added: under every comparator they then do.
pub fn obstacles(store: &Store, subject: Slot) -> Result<Obstacles, Halt> {
    let (mut cone, ranked) = (Cone::new(store.variables.count()), store.constraints.by_rank());
    let item = store.item(subject);
    let (excess, level) = (store.noticeable_excess(&item), Priority::from(item.strength).level);
    cone.restrict(item.columns(), Freedom { fall: excess > 0.0, rise: excess < 0.0 }, 1.0, u32::MAX);
    let end = ranked.partition_point(|&slot| Priority::from(store.item(slot).strength).level >= level);
    let own = ranked.iter().position(|&slot| slot == subject).unwrap_or(end);
    for places in [0..own, own + 1..end] {
        for place in places {
            let item = store.item(ranked[place]);
            let excess = store.noticeable_excess(&item);
            let (fall, rise) = (
                excess > 0.0 || item.relation == Relation::AtMost,
                excess < 0.0 || item.relation == Relation::AtLeast,
            );
            cone.restrict(item.columns(), Freedom { fall, rise }, 0.0, place as u32);
        }
        cone.install();
        if let Some(row) = cone.contradiction()? {
            let proof = Proof::of(&cone.tableau, row);
            let slots = |rows: &mut dyn Iterator<Item = RowId>| {
                let mut places: Vec<usize> = rows.map(|row| cone.tableau[row].owner as usize).collect();
                places.sort_unstable();
                places.into_iter().filter_map(|place| ranked.get(place).copied()).collect()
            };
            let all = slots(&mut proof.members.iter().map(|member| member.row));
            return Ok(Obstacles { all, cancelling: slots(&mut proof.cancelling.into_iter()) });
        }
    }
    Ok(Obstacles::default())
}

/// At an optimum, the variables that some direction moves while it keeps the answer optimal.
///
/// Every inequality of the cone is asked to be at least 1. Those in a contradiction can only be 0, and are in truth
/// equalities. The cone then spans the null space of all equalities, of which a scattered direction moves every
/// variable that any does.
pub fn undetermined(tableau: &mut Tableau, method: &mut dyn Method) -> Result<Vec<ColumnId>, Halt> {
    let mut cone = Cone::new(tableau.matrix().column_count());
    // The tight rows go first: they are known to make a good basis.
    let mut rows: Vec<RowId> = tableau.rows().filter(|&row| tableau[row].level > 0).collect();
    rows.sort_by_key(|&row| !tableau.is_tight(row));
    for row in rows {
        let residual = noticeable(tableau.residual(row));
        let freedom = if tableau[row].is_rigid() {
            Freedom { fall: false, rise: false }
        } else {
            method.freedom(tableau, row, residual)
        };
        let terms = tableau.terms(row).iter().map(|entry| (entry.column, entry.coefficient));
        cone.restrict(terms, freedom, tableau.matrix().largest_in(row), 0);
    }
    cone.install();
    while let Some(row) = cone.contradiction()? {
        let mut members = members(&cone.tableau, row);
        members.retain(|member| cone.tableau[member.row].constant != 0.0);
        members.first().ok_or(Halt::Numerical)?;
        members.iter().for_each(|member| cone.tableau.set_constant(member.row, 0.0));
    }
    moving_columns(cone.tableau)
}

/// The columns that can move while each row with the constant 0 stays at 0.
fn moving_columns(mut tableau: Tableau) -> Result<Vec<ColumnId>, Halt> {
    let is_free = |row: &Row| row.level == 0 || row.constant != 0.0;
    // Finer than `jitter`: two speeds that cancel would hide a variable.
    let speed = |row: RowId| 1.0 + (scatter(row.index()) >> 11) as f64 / (1_u64 << 53) as f64;
    let mut free: Vec<Rate> = tableau
        .rows()
        .filter(|&row| tableau.is_tight(row) && is_free(&tableau[row]))
        .map(|row| Rate { row, value: speed(row) })
        .collect();
    // A loose equality that the direction still moves takes the place of a free row.
    loop {
        tableau.solve_columns(&free);
        let moved: Vec<RowId> = tableau
            .pivot_column()
            .iter()
            .map(|rate| rate.row)
            .filter(|&row| tableau[row].constant == 0.0)
            .collect();
        let before = tableau.meter.pivots;
        for row in moved {
            tableau.solve_row(row);
            let entries = tableau.pivot_row().iter().filter(|rate| is_free(&tableau[rate.row]));
            if let Some(&released) = entries.max_by(|a, b| a.value.abs().total_cmp(&b.value.abs())) {
                tableau.pivot(Pivot { tightened: row, released, side: Side::Free, offset: 0.0 })?;
            }
        }
        if tableau.meter.pivots == before {
            return Ok(tableau.direction().iter().map(|&(column, _)| column).collect());
        }
        free.retain(|rate| tableau.is_tight(rate.row));
    }
}
