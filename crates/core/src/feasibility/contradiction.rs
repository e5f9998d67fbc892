//! A required row that no pivot can help: a conflict, or only rounding?
//!
//! Its row of the tableau has the **members**: tight required rows that fix its residual at the **gap**. They are
//! independent, so the set is minimal.

use alloc::vec::Vec;

use crate::algebra::{Marks, RowId, Sum, tolerance};
use crate::basis::Rate;
use crate::tableau::{Halt, Tableau};

/// Decides which contradictions are forgiven.
#[derive(Clone, Debug, Default)]
pub struct Judge {
    /// The gap that is forgiven whatever the numbers.
    pub tolerance: f64,
    /// Whether all rows count as being added.
    pub is_strict: bool,
    /// The rows that are being added or changed.
    pub on_trial: Vec<RowId>,
}

impl Judge {
    /// Lets `row` stay violated, or refuses it. The pivot row must be that of `row`.
    #[cold]
    pub fn forgive(&self, tableau: &mut Tableau, row: RowId) -> Result<(), Halt> {
        if !tableau.is_fresh() {
            tableau.suspect(row);
            return tableau.refresh();
        }
        let (gap, constants) = (tableau.implied_residual(row).value, tableau.sum_of_constants(row).peak);
        let terms = tableau.residual(row).peak.max(1.0);
        let is_rounding = gap.abs() <= self.tolerance
            || Sum { value: gap, peak: constants.min(terms) }.is_forgiven(tolerance::CONTRADICTION)
            || Sum { value: gap, peak: constants }.is_forgiven(tolerance::BOUNDARY);
        if is_rounding {
            return Ok(());
        }
        // Rows that were all accepted, at whatever values, tolerance and release, are not refused now. Only a gap
        // that none of that explains is trouble.
        let members = members(tableau, row);
        let weight: f64 =
            members.iter().map(|member| member.value.abs()).sum::<f64>().min(tolerance::MOST_FORGIVEN);
        let size = constants.max(terms).max(tableau.largest_value() * tableau.matrix().largest_in(row));
        let was_accepted = !self.is_strict
            && gap.abs() <= weight * (2.0 * tolerance::LARGEST_SETTING).max(tolerance::CONTRADICTION * size)
            && self
                .on_trial
                .iter()
                .all(|row| members.binary_search_by_key(row, |member| member.row).is_err());
        if was_accepted { Ok(()) } else { Err(Halt::Contradiction(row)) }
    }
}

/// The members and `row` itself, sorted by id, with the multiples in which their terms cancel.
pub fn members(tableau: &Tableau, row: RowId) -> Vec<Rate> {
    let mut members = tableau.pivot_row().to_vec();
    members.push(Rate { row, value: -1.0 });
    members.sort_unstable_by_key(|member| member.row);
    members
}

/// The members that nearly cancel by themselves, if there are such: numbers that were rounded, such as three thirds
/// in `f32`, leave a small remainder, and the other members only meet that.
///
/// In the sum of the members, the terms of those others are then all far smaller than the terms that cancel.
pub fn cancelling(tableau: &Tableau, members: &[Rate]) -> Vec<RowId> {
    let mut terms: Vec<_> = members
        .iter()
        .flat_map(|member| {
            tableau
                .terms(member.row)
                .iter()
                .map(|entry| (entry.column, (member.value * entry.coefficient).abs(), member.row))
        })
        .collect();
    terms.sort_unstable_by_key(|&(column, size, row)| (column, size.to_bits(), row));
    let mut found = Vec::new();
    // A column in which the small terms balance what the large ones leave. With only two terms, both are as large.
    let is_lopsided =
        |column: &&[(_, f64, _)]| column[0].1 <= tolerance::NEAR_DEPENDENCE * column[column.len() - 1].1;
    if let Some(column) = terms.chunk_by(|a, b| a.0 == b.0).find(is_lopsided) {
        // The cancelling members are those that large terms connect with that column.
        let (mut open, mut is_met, mut is_found) =
            (Vec::from([column[0].0]), Marks::default(), Marks::default());
        while let Some(id) = open.pop() {
            if !is_met.insert(id) {
                continue;
            }
            let column =
                &terms[terms.partition_point(|term| term.0 < id)..terms.partition_point(|term| term.0 <= id)];
            let least = tolerance::NEAR_DEPENDENCE * column[column.len() - 1].1;
            for &(_, _, row) in column.iter().filter(|term| term.1 > least && is_found.insert(term.2)) {
                found.push(row);
                open.extend(tableau.terms(row).iter().map(|entry| entry.column));
            }
        }
    }
    found
}
