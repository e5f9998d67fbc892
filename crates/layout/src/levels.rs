//! The strengths that a layout chooses by itself. The crate's page has them as a table.

use hierarchy::Strength;

pub const WINDOW: Strength = Strength::new(999);
pub const RESISTANCE: Strength = Strength::STRONG;
/// Above `WEAK` and below `MEDIUM`, so that a child which hugs weakly is stretched, and a firmer one is not.
pub const FILL: Strength = Strength::new(400);
/// Below `WEAK`, so that a size which the caller prefers is kept, and above `HUGGING`, so that shares are taken.
pub const SQUEEZE: Strength = Strength::new(40);
pub const LEAST_SHARE: Strength = Strength::new(31);
pub const MOST_SHARE: Strength = Strength::new(30);
pub const TIGHT: Strength = Strength::new(25);
pub const HUGGING: Strength = Strength::new(20);
pub const FITTING: Strength = Strength::new(1);
