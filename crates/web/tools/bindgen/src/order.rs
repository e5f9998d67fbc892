//! An order of functions in which like ones are neighbours, since deflate finds repeats only within 32 kB.

use std::collections::HashMap;

/// Functions are alike if they share runs of so many bytes.
const RUN: usize = 6;

/// A run that more functions have says nothing of them.
const COMMON: usize = 100;

/// After so many bytes, a function counts for 1/e as much in the choice of the next.
const MEMORY: f64 = 16_000.0;

/// The places of the bodies. Each next one is that with the greatest share of runs that were lately seen.
pub fn by_likeness(bodies: &[&[u8]]) -> Vec<usize> {
    let mut holders = HashMap::<&[u8], Vec<usize>>::new();
    let mut runs = vec![Vec::new(); bodies.len()];
    for (place, body) in bodies.iter().enumerate() {
        for run in body.windows(RUN) {
            let known = holders.entry(run).or_default();
            if known.last() != Some(&place) {
                known.push(place);
                runs[place].push(run);
            }
        }
    }
    let (mut scores, mut order) = (vec![0.0_f64; bodies.len()], Vec::new());
    let mut left: Vec<usize> = (0..bodies.len()).collect();
    while let Some(best) = (0..left.len()).max_by(|&a, &b| scores[left[a]].total_cmp(&scores[left[b]])) {
        let next = left.swap_remove(best);
        order.push(next);
        let fading = (-(bodies[next].len() as f64) / MEMORY).exp();
        scores.iter_mut().for_each(|score| *score *= fading);
        for sharers in runs[next].iter().map(|run| &holders[run]).filter(|sharers| sharers.len() <= COMMON) {
            for &other in sharers {
                scores[other] += 1.0 / (sharers.len() * runs[other].len()) as f64;
            }
        }
    }
    order
}
