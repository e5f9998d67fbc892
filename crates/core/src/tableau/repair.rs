//! The dual simplex loop (section 3.1), which also adds required constraints (section 2.3).
//!
//! It takes a violated row, and makes it tight in the place of a row that the method chooses. If no tight row
//! can move so as to help a required row, its pivot row proves that the required rows contradict each other.

use super::{Halt, Row, RowId, Side, Tableau};
use crate::method::Method;
use crate::{sum::Sum, tolerance};

/// The iterations of a repair after which ties are broken by perturbation.
const PERTURBED_AFTER: u64 = 64;

/// The bit of a required row's urgency that it loses when it is put off.
pub(super) const UNTRIED: u64 = 1 << 63;

/// What [`Tableau::repair`] does about preferences that are on the wrong side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preferences {
    /// Nothing.
    Ignore,
    /// They are turned to the side on which they lie.
    Accept,
    /// They are made tight, where the method finds that worth its cost.
    Enforce,
}

/// The state of one call of [`Tableau::repair`].
pub(super) struct Repair {
    pub preferences: Preferences,
    /// The iteration at which Bland's rule takes over.
    patience: u64,
    perturb_from: u64,
    pub bland: bool,
    /// How many entries may yet be visited before the values are refreshed.
    pub credit: usize,
    /// Whether an anchor has been released: at all, and since the last refresh.
    pub has_spread: bool,
    is_spreading: bool,
}

impl Repair {
    /// A new constraint may push a whole chain of anchored variables, link by link. Mending the other rows that
    /// each link violates would move the layout as many times, so those are put off until the push has spread.
    pub fn note_spread(&mut self) {
        if self.preferences == Preferences::Ignore && !self.bland {
            (self.has_spread, self.is_spreading) = (true, true);
        }
    }
}

impl Tableau {
    /// Pivots until every required row holds, and leaves the values fresh.
    #[inline]
    pub fn repair(&mut self, method: &mut dyn Method, preferences: Preferences) -> Result<(), Halt> {
        if self.is_feasible() && (preferences == Preferences::Ignore || self.preferred.is_empty()) {
            return Ok(());
        }
        let patience = self.iterations + self.patience();
        let perturb_from = self.iterations + PERTURBED_AFTER;
        let outcome = self.run(
            method,
            Repair {
                preferences,
                patience,
                perturb_from,
                bland: false,
                credit: 0,
                has_spread: false,
                is_spreading: false,
            },
        );
        self.is_perturbed = false;
        outcome
    }

    /// Whether the values are fresh, and known to satisfy the required rows.
    #[inline]
    pub(crate) fn is_feasible(&self) -> bool {
        self.stale.is_empty() && self.required.is_empty()
    }

    /// How many iterations a heuristic rule gets before one that provably ends takes over.
    #[inline]
    pub fn patience(&self) -> u64 {
        if self.forgoes_heuristics { 0 } else { 20 + 4 * self.row_count() as u64 }
    }

    pub(crate) fn forgo_heuristics(&mut self) {
        self.forgoes_heuristics = true;
    }

    fn run(&mut self, method: &mut dyn Method, mut repair: Repair) -> Result<(), Halt> {
        loop {
            if self.iterations >= repair.patience && !repair.bland {
                self.switch_to_bland(&mut repair);
            }
            self.is_perturbed = self.iterations >= repair.perturb_from;
            // Values are needed only to find violated rows. Refreshing them no more often than it takes to pay
            // for it lets many cheap pivots share one long propagation.
            if repair.credit == 0 || repair.bland {
                (repair.credit, repair.is_spreading) = (self.refresh()?, false);
                self.screen(method, &repair)?;
            }
            let Some((urgency, row)) = self.next_violated(&repair) else {
                if self.stale.is_empty() && repair.credit == 0 {
                    return Ok(());
                }
                repair.credit = 0;
                continue;
            };
            if let Err(halt) = self.mend(method, row, urgency, &mut repair) {
                self.suspect(row);
                return Err(halt);
            }
        }
    }

    fn switch_to_bland(&mut self, repair: &mut Repair) {
        repair.bland = true;
        if repair.preferences == Preferences::Enforce {
            repair.preferences = Preferences::Accept;
        }
        while let Some((_, row)) = self.required.next_violated(&mut self.matrix.rows) {
            self.suspect(row);
        }
    }

    /// Queues the suspects that are violated. The values must be fresh.
    fn screen(&mut self, method: &mut dyn Method, repair: &Repair) -> Result<(), Halt> {
        while let Some(row) = self.required.next_suspect(&mut self.matrix.rows) {
            if let Some(error) = self.violation(row)? {
                let urgency = if repair.bland { 0 } else { error.value.abs().to_bits() | UNTRIED };
                self.required.accuse(row, &mut self.matrix.rows[row], urgency);
            }
        }
        while repair.preferences != Preferences::Ignore
            && let Some(id) = self.preferred.next_suspect(&mut self.matrix.rows)
        {
            if let Some(error) = self.violation(id)? {
                let urgency = urgency(&self[id], error.value);
                self.preferred.accuse(id, &mut self.matrix.rows[id], urgency);
            } else if repair.preferences == Preferences::Enforce {
                self.lean_on_twin(method, id);
            }
        }
        Ok(())
    }

    /// The residual of `row`, if it is loose and the present values put it on the wrong side.
    #[inline(always)]
    pub fn violation(&self, row: RowId) -> Result<Option<Sum>, Halt> {
        if self[row].is_tight() || self[row].side == Side::Free {
            return Ok(None);
        }
        let residual = self.residual(row);
        if residual.value.is_finite() {
            return Ok(self[row].side.excludes(residual.beyond(tolerance::BOUNDARY)).then_some(residual));
        }
        // A bound that is far away may overflow and still hold.
        if residual.value.is_nan() || self[row].side.excludes(residual.value) {
            Err(Halt::Overflow)
        } else {
            Ok(None)
        }
    }

    #[inline]
    fn next_violated(&mut self, repair: &Repair) -> Option<(u64, RowId)> {
        if repair.is_spreading && self.required.highest_urgency().is_some_and(|urgency| urgency < UNTRIED) {
            return None;
        }
        let rows = &mut self.matrix.rows;
        self.required.next_violated(rows).or_else(|| match repair.preferences {
            Preferences::Ignore => None,
            _ => self.preferred.next_violated(rows),
        })
    }
}

/// Orders violated preferences by strength. Among new ones, those on one variable go first, as they keep the
/// basis triangular, and then the older, so that few are displaced. Those that have crossed from one side to the
/// other go by their error.
#[inline]
fn urgency(row: &Row, error: f64) -> u64 {
    let has_crossed = row.equality && row.side != Side::Zero;
    let as_new = u32::from(row.end - row.start == 1) << 31 | !(row.age as u32) >> 1;
    row.priority().order() | if has_crossed { error.abs().to_bits() >> 32 } else { as_new.into() }
}
