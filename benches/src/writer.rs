//! What the generators of scripts share: a list of lines, and seeded draws that are the same on every platform.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub struct Writer {
    pub lines: Vec<String>,
    pub random: ChaCha8Rng,
}

/// Adds a formatted line. Its arguments may draw from the same writer.
macro_rules! say {
    ($writer:expr, $($text:tt)*) => {{
        let line = format!($($text)*);
        $writer.lines.push(line);
    }};
}
pub(crate) use say;

impl Writer {
    pub fn new(seed: u64) -> Self {
        Self { lines: Vec::new(), random: ChaCha8Rng::seed_from_u64(seed) }
    }

    pub fn finish(self) -> String {
        self.lines.join("\n") + "\n"
    }

    pub fn between(&mut self, least: usize, most: usize) -> usize {
        self.random.random_range(least as u32..=most as u32) as usize
    }

    pub fn fraction(&mut self) -> f64 {
        self.random.random()
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.between(0, choices.len() - 1)]
    }

    /// Nearly normal: twelve fractions add up to a mean of 6 and a variance of 1.
    pub fn normal(&mut self, mean: f64, deviation: f64) -> f64 {
        mean + deviation * ((0..12).map(|_| self.fraction()).sum::<f64>() - 6.0)
    }
}
