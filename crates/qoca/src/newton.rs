//! The step to the optimum of the present active set: the paper's problem `Oᵢ`.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

use hierarchy_core::engine::{Halt, RowId, Side, Sum, Tableau, largest, tolerance};

use crate::parts::{Parts, Stage, StageId};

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

impl Newton {
    /// Moves to the optimum of the active set, whatever that violates, and leaves the values fresh. Every
    /// dependent must be in a part.
    pub fn step(&mut self, tableau: &mut Tableau, parts: &mut Parts) -> Result<(), Halt> {
        self.moves.clear();
        while let Some(row) = self.disturbed.pop() {
            self.note_disturbed(tableau, parts, row);
        }
        let mut settled_from = u16::MAX;
        loop {
            self.gather_disturbed(tableau, parts, settled_from)?;
            let Some(&(level, _)) = self.unsettled.peek() else { return Ok(()) };
            let mut again = false;
            while let Some(&(next, id)) = self.unsettled.peek().filter(|next| next.0 == level) {
                self.unsettled.pop();
                let stage = &mut parts.stages[id];
                if next == stage.level && core::mem::take(&mut stage.is_unsettled) {
                    again |= self.solve_stage(tableau, stage)?;
                    if let Some(part) = parts.members[parts.stages[id].dependents[0].row].part {
                        parts.uncheck(part);
                    }
                }
            }
            settled_from = level + u16::from(again);
        }
    }

    /// Refreshes the values, and notes the preferences below `level` that changed.
    fn gather_disturbed(&mut self, tableau: &mut Tableau, parts: &mut Parts, level: u16) -> Result<(), Halt> {
        loop {
            while let Some(row) = tableau.suspects().preferred.pop() {
                match tableau[row].side {
                    Side::Tracked if tableau[row].level < level => self.note_disturbed(tableau, parts, row),
                    Side::Above => self.suspects.push(row),
                    _ => {}
                }
            }
            if tableau.is_fresh() {
                return Ok(());
            }
            tableau.refresh()?;
        }
    }

    #[inline]
    fn note_disturbed(&mut self, tableau: &mut Tableau, parts: &mut Parts, row: RowId) {
        if let Some(id) = parts.members[row].stage {
            let stage = &mut parts.stages[id];
            if !core::mem::replace(&mut stage.is_unsettled, true) {
                self.unsettled.push((stage.level, id));
            }
        } else if tableau.is_tight(row) {
            self.move_coordinate(tableau, row, 0.0);
        }
    }

    fn move_coordinate(&mut self, tableau: &mut Tableau, row: RowId, offset: f64) {
        if tableau[row].offset != offset {
            self.moves.push((row, tableau[row].offset));
            tableau.set_offset(row, offset);
        }
    }

    /// Moves the coordinates of a stage to their optimum. Returns whether it should be solved again.
    fn solve_stage(&mut self, tableau: &mut Tableau, stage: &mut Stage) -> Result<bool, Halt> {
        tableau.charge(2 * (stage.system.entry_count() + stage.dependents.len()) as u64);
        self.offsets.clear();
        self.offsets.extend(stage.coordinates.iter().map(|&row| tableau[row].offset));
        let old_size = largest(self.offsets.iter().copied());
        self.residuals.clear();
        for (place, dependent) in stage.dependents.iter_mut().enumerate() {
            let base = base_residual(tableau, dependent.row, stage.system.row(place), &self.offsets);
            dependent.scale = if base.value == 0.0 { 0.0 } else { base.peak };
            self.residuals.push(base.value);
        }
        stage.system.solve(&self.residuals, &mut self.offsets);
        // So that an answer that is whole comes out exact.
        for offset in self.offsets.iter_mut().filter(|offset| offset.abs() > 0.5) {
            *offset = Sum::of(*offset).snapped(tolerance::EVALUATION);
        }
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
            (offset - tableau[row].offset).abs()
                > tolerance::ROUNDING * tableau.residual(row).scale().max(offset.abs())
        };
        if !targets().any(is_move) {
            return Ok(false);
        }
        for (place, &row) in stage.coordinates.iter().enumerate() {
            self.move_coordinate(tableau, row, self.offsets[place]);
        }
        Ok(old_size > tolerance::ACCUMULATION * largest(self.offsets.iter().copied()))
    }
}

/// `r₀`: the residual that a dependent would have with the coordinates of its stage at 0. It is exactly 0 where
/// only rounding says otherwise, for a heavy weight would turn that into a multiplier.
fn base_residual(tableau: &mut Tableau, row: RowId, rates: &[(u32, f64)], offsets: &[f64]) -> Sum {
    let at_origin = |mut sum: Sum| {
        rates.iter().for_each(|&(coordinate, rate)| sum.add(-rate * offsets[coordinate as usize]));
        Sum { value: sum.beyond(tolerance::BOUNDARY), ..sum }
    };
    let seen = tableau.residual(row);
    let base = at_origin(Sum { peak: seen.scale(), ..seen });
    // Large values have lost digits, and a tiny residual may be the rounding error of larger values upstream.
    let upstream = tolerance::BOUNDARY * tableau.largest_value().max(1.0) * tableau.matrix().largest_in(row);
    let is_tiny =
        base.value != 0.0 && base.value.abs() < upstream.min(tolerance::CROSS_CHECK * base.peak.max(1.0));
    if !is_tiny && seen.scale() == seen.peak {
        return base;
    }
    tableau.solve_row(row);
    at_origin(tableau.implied_residual(row))
}
