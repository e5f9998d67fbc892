//! The point of a polyhedron that is nearest to 0, by Wolfe's algorithm (1976), which is finite in exact
//! arithmetic.

use super::Exact;
use super::dictionary::{Dictionary, Linear, add_multiple};

type Point = Vec<Exact>;

/// The values of the `errors` variables that minimise the sum of weight × error² over `face`.
pub fn least_squares(face: &mut Dictionary, errors: &[(usize, Exact)]) -> Point {
    let dot = |a: &Point, b: &Point| {
        a.iter().zip(b).zip(errors).map(|((a, b), (_, weight))| &(a * b) * weight).sum::<Exact>()
    };
    let mut lowest_vertex = |direction: &Point| -> Point {
        let terms = errors.iter().zip(direction).map(|((variable, weight), part)| (*variable, weight * part));
        face.minimise(&Linear { terms: terms.collect(), constant: Exact::ZERO })
            .expect("errors are bounded below");
        errors.iter().map(|(variable, _)| face.value(*variable)).collect()
    };
    // The present point is the mean of the vertices, weighted by their shares.
    let mut vertices = vec![lowest_vertex(&vec![Exact::ONE; errors.len()])];
    let mut shares = vec![Exact::ONE];
    loop {
        let mut point = vec![Exact::ZERO; errors.len()];
        vertices.iter().zip(&shares).for_each(|(vertex, share)| add_multiple(&mut point, share, vertex));
        let vertex = lowest_vertex(&point);
        if dot(&point, &vertex) >= dot(&point, &point) {
            return point;
        }
        vertices.push(vertex);
        shares.push(Exact::ZERO);
        loop {
            let best = affine_minimum(&vertices, dot);
            let limits = shares.iter().zip(&best).filter(|(_, best)| **best < Exact::ZERO);
            let step = limits.map(|(share, best)| share / &(share - best)).fold(Exact::ONE, Ord::min);
            shares
                .iter_mut()
                .zip(&best)
                .for_each(|(share, best)| *share = &*share + &(&step * &(best - share)));
            (vertices, shares) =
                vertices.into_iter().zip(shares).filter(|(_, share)| !share.is_zero()).unzip();
            if step == Exact::ONE {
                break;
            }
        }
    }
}

/// The shares, summing to 1, of the point nearest to 0 in the affine hull of independent `vertices`.
fn affine_minimum(vertices: &[Point], dot: impl Fn(&Point, &Point) -> Exact) -> Vec<Exact> {
    // They are proportional to the solution of (Gram matrix + ones) x = ones, which is positive definite.
    let equation = |a| vertices.iter().map(|b| &dot(a, b) + &Exact::ONE).chain([Exact::ONE]).collect();
    let mut rows: Vec<Vec<Exact>> = vertices.iter().map(equation).collect();
    for step in 0..rows.len() {
        let pivot_row: Vec<Exact> = rows[step].iter().map(|entry| entry / &rows[step][step]).collect();
        for row in &mut rows {
            let factor = -&row[step];
            add_multiple(row, &factor, &pivot_row);
        }
        rows[step] = pivot_row;
    }
    let total: Exact = rows.iter().map(|row| row[vertices.len()].clone()).sum();
    rows.iter().map(|row| &row[vertices.len()] / &total).collect()
}
