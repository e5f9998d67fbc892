//! The step to the optimum of the present active set: the paper's problem `Oᵢ`.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

use hierarchy_core::engine::{Halt, RowId, Side, Sum, Tableau, tolerance};

use crate::active_set::ActiveSet;
use crate::parts::{Stage, StageId};

/// A stage is solved again if its coordinates shrink by this factor, as the rounding errors of the old ones
/// would be large beside the new.
const SHRINKAGE: f64 = 1024.0;

#[derive(Clone, Debug, Default)]
pub struct Newton {
    /// Engaged rows whose stage, or which as lone coordinates, may be away from the optimum.
    pub disturbed: Vec<RowId>,
    /// Preferences that are not engaged, and may be violated.
    pub suspects: Vec<RowId>,
    /// Each coordinate that the last step moved, with its value before.
    pub moves: Vec<(RowId, f64)>,

    // Scratch.
    unsettled: BinaryHeap<(u16, StageId)>,
    residuals: Vec<f64>,
    offsets: Vec<f64>,
}

impl ActiveSet {
    /// Moves to the optimum of the active set, whatever that violates, and leaves the values fresh.
    pub fn step_to_optimum(&mut self, tableau: &mut Tableau) -> Result<(), Halt> {
        tableau.refresh()?;
        self.place(tableau)?;
        self.newton.moves.clear();
        while let Some(row) = self.newton.disturbed.pop() {
            self.note_disturbed(tableau, row);
        }
        let mut settled_from = u16::MAX;
        loop {
            self.gather_disturbed(tableau, settled_from)?;
            let Some(&(level, _)) = self.newton.unsettled.peek() else { return Ok(()) };
            let mut again = false;
            while let Some(&(next, id)) = self.newton.unsettled.peek().filter(|next| next.0 == level) {
                self.newton.unsettled.pop();
                let stage = &mut self.parts.stages[id];
                if next == stage.level && core::mem::take(&mut stage.is_unsettled) {
                    again |= self.newton.solve_stage(tableau, stage)?;
                    if let Some(part) = self.parts.members[self.parts.stages[id].dependents[0].row].part {
                        self.parts.uncheck(part);
                    }
                }
            }
            settled_from = level + u16::from(again);
        }
    }

    /// Refreshes the values, and notes the preferences below `level` that changed.
    fn gather_disturbed(&mut self, tableau: &mut Tableau, level: u16) -> Result<(), Halt> {
        loop {
            while let Some(row) = tableau.next_disturbed_preference() {
                match tableau[row].side() {
                    Side::Tracked if tableau[row].level() < level => self.note_disturbed(tableau, row),
                    Side::Above => self.newton.suspects.push(row),
                    _ => {}
                }
            }
            if tableau.refresh()? == 0 {
                return Ok(());
            }
        }
    }

    #[inline]
    fn note_disturbed(&mut self, tableau: &mut Tableau, row: RowId) {
        if let Some(id) = self.parts.members[row].stage {
            let stage = &mut self.parts.stages[id];
            if !core::mem::replace(&mut stage.is_unsettled, true) {
                self.newton.unsettled.push((stage.level, id));
            }
        } else if tableau[row].is_tight() {
            self.newton.move_coordinate(tableau, row, 0.0);
        }
    }
}

impl Newton {
    #[inline]
    fn move_coordinate(&mut self, tableau: &mut Tableau, row: RowId, offset: f64) {
        if tableau[row].offset() != offset {
            self.moves.push((row, tableau[row].offset()));
            tableau.set_offset(row, offset);
        }
    }

    /// Moves the coordinates of a stage to their optimum. Returns whether it should be solved again.
    fn solve_stage(&mut self, tableau: &mut Tableau, stage: &mut Stage) -> Result<bool, Halt> {
        self.offsets.clear();
        self.offsets.extend(stage.coordinates.iter().map(|&row| tableau[row].offset()));
        let old_size = largest(&self.offsets);
        self.residuals.clear();
        for (place, dependent) in stage.dependents.iter_mut().enumerate() {
            let base = base_residual(tableau, dependent.row, stage.system.row(place), &self.offsets);
            dependent.scale = if base.value == 0.0 { 0.0 } else { base.peak };
            self.residuals.push(base.value);
        }
        stage.system.solve(&self.residuals, &mut self.offsets);
        let mut finite = true;
        for (place, dependent) in stage.dependents.iter_mut().enumerate() {
            let mut residual = Sum { value: self.residuals[place], peak: dependent.scale };
            for &(coordinate, rate) in stage.system.row(place) {
                residual.add(rate * self.offsets[coordinate as usize]);
            }
            (dependent.residual, dependent.scale) = (residual.beyond(tolerance::BOUNDARY), residual.peak);
            finite &= residual.value.is_finite();
        }
        if !finite {
            return Err(Halt::Overflow);
        }
        let targets = || stage.coordinates.iter().copied().zip(self.offsets.iter().copied());
        let is_move = |(row, offset): (RowId, f64)| {
            (offset - tableau[row].offset()).abs() > tolerance::ROUNDING * tableau.residual(row).peak
        };
        if !targets().any(is_move) {
            return Ok(false);
        }
        for (place, &row) in stage.coordinates.iter().enumerate() {
            self.move_coordinate(tableau, row, self.offsets[place]);
        }
        Ok(old_size > SHRINKAGE * largest(&self.offsets))
    }
}

/// `r₀`: the residual that a dependent would have with the coordinates of its stage at 0. It is exactly 0 where
/// only rounding says otherwise, for a heavy weight would turn that into a force.
#[inline]
fn base_residual(tableau: &mut Tableau, row: RowId, rates: &[(u32, f64)], offsets: &[f64]) -> Sum {
    let at_origin = |mut sum: Sum| {
        rates.iter().for_each(|&(coordinate, rate)| sum.add(-rate * offsets[coordinate as usize]));
        Sum { value: sum.beyond(tolerance::BOUNDARY), ..sum }
    };
    let base = at_origin(tableau.residual(row));
    if base.value == 0.0 || !tableau.is_doubtful(row, base) {
        return base;
    }
    tableau.solve_row(row);
    at_origin(tableau.implied_residual(row))
}

fn largest(numbers: &[f64]) -> f64 {
    numbers.iter().fold(0.0, |largest, number| if number.abs() > largest { number.abs() } else { largest })
}
