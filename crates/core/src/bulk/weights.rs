//! Ranks as weights. They are only for a guess: no answer rests on them.

use alloc::vec::Vec;

/// The most doublings between the lightest tier and the heaviest that the interior-point method can tell apart.
const RANGE: f64 = 28.0;

/// Scales `weights` so that each tier outweighs the sum of the one below by about `margin`, as far as the range allows.
/// `order` has the places of the preferences, the weakest first, and `is_same_tier` says where the tiers part.
pub fn separate_tiers(
    weights: &mut [f64],
    order: &[u32],
    is_same_tier: impl Fn(&u32, &u32) -> bool + Copy,
    margin: f64,
) {
    let sum = |weights: &[f64], tier: &[u32]| tier.iter().map(|&place| weights[place as usize]).sum::<f64>();
    let gaps: Vec<f64> = order.chunk_by(is_same_tier).map(|tier| log2(margin * tier.len() as f64)).collect();
    let shrinkage = (RANGE / gaps.iter().rev().skip(1).sum::<f64>()).min(1.0);
    let mut height = 0.0;
    for (tier, gap) in order.chunk_by(is_same_tier).zip(gaps) {
        let factor = exp2(height) * tier.len() as f64 / sum(weights, tier);
        tier.iter().for_each(|&place| weights[place as usize] *= factor);
        height += shrinkage * gap;
    }
}

const ONE: f64 = (1023_u64 << 52) as f64;
const DOUBLING: f64 = (1_u64 << 52) as f64;

/// Exact at powers of two, and linear between them. Unlike a library's, it gives the same bits everywhere.
fn log2(number: f64) -> f64 {
    (number.to_bits() as f64 - ONE) / DOUBLING
}

fn exp2(exponent: f64) -> f64 {
    f64::from_bits((exponent * DOUBLING + ONE) as u64)
}
