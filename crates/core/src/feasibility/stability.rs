//! Keeping tiny entries from becoming pivots.
//!
//! Along a chain of averages, entries halve at each link. An entry of 1e-12 may be real, and the cheapest, but a pivot on
//! it makes a basis in which rounding errors are larger than the tolerances. Rows then seem violated and costs seem
//! negative by turns, and no rule against cycling holds. So a tiny entry is taken only if no far larger one would do. That
//! may leave a reduced cost slightly negative, which the solver's last phase mends.

use crate::algebra::tolerance;
use crate::basis::Rate;
use crate::tableau::Tableau;

/// The least size of an entry that may be chosen.
#[derive(Clone, Copy, Debug)]
pub struct Least(f64);

impl Least {
    /// Whether an entry of the pivot row is large enough.
    #[inline]
    pub fn admits(self, tableau: &Tableau, rate: Rate) -> bool {
        self.0 == 0.0 || size(tableau, rate) >= self.0
    }
}

/// The size of an entry, as if its row were scaled.
fn size(tableau: &Tableau, rate: Rate) -> f64 {
    rate.value.abs() * tableau.matrix().largest_in(rate.row)
}

/// Lets `choose` pick a release that moves the pivot row in `direction`, and pick again if its entry is tiny.
#[inline]
pub fn choose_soundly<T>(
    tableau: &Tableau,
    direction: f64,
    entry: impl Fn(&T) -> Rate,
    choose: impl Fn(Least) -> Option<T>,
) -> Option<T> {
    let mut least = Least(0.0);
    loop {
        let choice = choose(least)?;
        let limit = entry(&choice).value.abs() / tolerance::UPDATE;
        if least.0 > 0.0 || tableau.pivot_row().iter().all(|rate| rate.value.abs() <= limit) {
            return Some(choice);
        }
        let helpful =
            tableau.pivot_row().iter().filter(|rate| tableau[rate.row].can_move(direction * rate.value));
        least =
            Least(tolerance::UPDATE * helpful.fold(0.0, |largest, &rate| size(tableau, rate).max(largest)));
        if !least.0.is_normal() {
            return Some(choice);
        }
    }
}
