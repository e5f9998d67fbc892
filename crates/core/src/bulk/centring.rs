//! Satisfying the required rows in bulk.
//!
//! The simplex method satisfies a new inequality just so, and leaves a layout packed. Each later one may then push all of
//! it, and `n` of them take `n²` steps. The interior-point method satisfies them all at once, with slack to spare, and
//! later pushes end in that slack.
//!
//! These values only show that the rows can hold. The next solve starts from the last answer again.

use alloc::vec::Vec;

use super::interior::{Interior, Outcome};
use super::level::Level;
use super::normal::Normal;
use super::presolve::Reduced;
use crate::algebra::{ColumnId, Id, tolerance};
use crate::tableau::{Halt, Side, Tableau};

/// The slack that is asked for, in typical constants of inequalities.
const CLEARANCE: f64 = 1000.0;

/// Takes `tableau` to where its required inequalities have slack, if it finds such a point. The basis is then of the
/// required equalities, and the values are stale. Returns whether it has.
pub fn centre(tableau: &mut Tableau) -> Result<bool, Halt> {
    // A new basis would give a suspended row its effect again.
    let is_suspended =
        |row| tableau[row].is_required() && tableau[row].side == Side::Free && !tableau.is_tight(row);
    if tableau.rows().any(is_suspended) {
        return Ok(false);
    }
    let Some(displacement) = find_centre(tableau)? else { return Ok(false) };
    tableau.install_rigid();
    for (index, offset) in displacement.into_iter().enumerate() {
        let anchor = tableau.basis().anchor(ColumnId::new(index));
        if tableau.is_tight(anchor) {
            tableau.set_offset(anchor, offset);
        }
    }
    Ok(true)
}

/// The way there from the last answer.
fn find_centre(tableau: &mut Tableau) -> Result<Option<Vec<f64>>, Halt> {
    let (mut reduced, mut level, mut normal, mut interior) = <(Reduced, Level, Normal, Interior)>::default();
    reduced.load(tableau, &tableau.last_answers().collect::<Vec<_>>());
    reduced.reduce();
    if level.load(&reduced, |_| None, &mut normal).is_none() {
        return Ok(None);
    }
    // Values much further out than this would lose the digits that later pivots need.
    let reach = tolerance::ORDINARY.max(tableau.largest_value());
    let clearance = (CLEARANCE * typical_constant(tableau)).min(reach / (4 * level.goals.len()) as f64);
    interior.start(&level, &normal, clearance, 0.0);
    let mut outcome = Outcome::Unfinished;
    while outcome == Outcome::Unfinished && !interior.is_nearly_feasible() {
        tableau.meter.spend()?;
        outcome = interior.iterate(&level, &mut normal);
    }
    tableau.charge(normal.work + reduced.work);
    level.apply(interior.values(), &normal, &mut reduced);
    reduced.postsolve();
    let is_near = reduced.displacement.iter().all(|step| step.abs() < tolerance::HEADROOM * reach);
    Ok((outcome != Outcome::Failed && is_near).then_some(reduced.displacement))
}

/// About the geometric mean of the constants of the required inequalities that are not 0, or else 1.
fn typical_constant(tableau: &Tableau) -> f64 {
    let bounds = tableau.rows().filter(|&id| tableau[id].is_required() && !tableau[id].is_equality);
    let sizes = bounds.map(|id| (tableau[id].constant / tableau.matrix().largest_in(id)).abs());
    // The bits of a float are nearly its logarithm.
    let logarithms = sizes.filter(|size| size.is_normal()).map(|size| u128::from(size.to_bits()));
    let (sum, count) = logarithms.fold((0, 0), |(sum, count), logarithm| (sum + logarithm, count + 1));
    u128::checked_div(sum, count).map_or(1.0, |mean| f64::from_bits(mean as u64))
}
