//! Strengths, which are plain numbers. Those below [`REQUIRED`] are weights on one level.

use kasuari::Strength;

/// The constraint must hold.
pub const REQUIRED: f64 = Strength::REQUIRED.value();
/// A weight of a million.
pub const STRONG: f64 = Strength::STRONG.value();
/// A weight of a thousand.
pub const MEDIUM: f64 = Strength::MEDIUM.value();
/// A weight of one.
pub const WEAK: f64 = Strength::WEAK.value();

/// A mix of the three named weights. Each share is multiplied by `multiplier`, and kept from 0 to 1000.
pub fn create(strong: f64, medium: f64, weak: f64, multiplier: f64) -> f64 {
    // `max` makes 0 of NaN, as cassowary does.
    let share = |amount: f64| (amount * multiplier).max(0.0);
    Strength::create(share(strong), share(medium), share(weak), 1.0).value()
}

/// The nearest strength from 0 to [`REQUIRED`], which is also what NaN becomes.
pub fn clip(strength: f64) -> f64 {
    Strength::new(strength.min(REQUIRED)).value()
}
