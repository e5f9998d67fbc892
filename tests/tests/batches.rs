//! Batches that are large enough to be taken in another order than their own.

use hierarchy::{Constraint, Error, Hierarchy, Solver, Strength, Variable, constraint};
use hierarchy_tests::solvers;
use rand::prelude::*;

const BOXES: usize = 400;

/// The edges of a row of boxes, and its constraints in a random order. Box `i` prefers the width `20 + i`.
fn shuffled_row(solver: &mut Hierarchy) -> (Vec<Variable>, Vec<Constraint>) {
    let edges: Vec<_> = (0..=BOXES).map(|_| solver.variable(0.0).unwrap()).collect();
    let mut batch = vec![constraint!(edges[0] == 0)];
    for (pair, preferred) in edges.windows(2).zip(20..) {
        let width = solver.variable(0.0).unwrap();
        batch.extend([
            constraint!(pair[1] == pair[0] + width),
            constraint!(width >= 10),
            constraint!(pair[1] >= pair[0]),
            constraint!(width == preferred).with(Strength::WEAK),
        ]);
    }
    batch.shuffle(&mut StdRng::seed_from_u64(1));
    (edges, batch)
}

#[test]
fn handles_and_ages_keep_the_order_of_the_batch() {
    for mut solver in solvers() {
        let (edges, batch) = shuffled_row(&mut solver);
        let ids = solver.add_all(&batch).unwrap();
        assert_eq!(solver.all_constraints(), ids);
        assert!(ids.iter().map(|&id| solver.constraint(id).unwrap()).eq(batch));
        solver.solve().unwrap();
        for (&edge, count) in edges.iter().zip(0..) {
            assert_eq!(solver.value(edge), Ok(f64::from(20 * count + count * (count - 1) / 2)));
        }
    }
}

#[test]
fn a_conflict_names_places_in_the_batch() {
    for mut solver in solvers() {
        let (edges, mut batch) = shuffled_row(&mut solver);
        let extra = solver.variable(0.0).unwrap();
        batch.insert(3, constraint!(extra <= -1));
        batch.insert(700, constraint!(extra == edges[0]));
        batch.retain(|other| *other != constraint!(edges[0] == 0));
        batch.push(constraint!(edges[0] == 0));
        let Err(Error::Unsatisfiable(conflict)) = solver.add_all(&batch) else { panic!("accepted") };
        let uses_extra = |&place: &usize| batch[place].terms().iter().any(|term| term.0 == extra);
        assert_eq!(conflict.earlier_in_batch, Vec::from_iter((0..batch.len()).filter(uses_extra)));
        assert_eq!((conflict.refused, conflict.gap), (batch.len() - 1, 1.0));
        assert_eq!((solver.all_constraints().len(), solver.solve().unwrap().len()), (0, 0));
    }
}

#[test]
fn an_overflow_adds_nothing() {
    for mut solver in solvers() {
        let (edges, mut batch) = shuffled_row(&mut solver);
        batch.insert(900, constraint!(1e308 * edges[7] + 1e308 * edges[7] >= 0));
        assert_eq!(solver.add_all(&batch), Err(Error::Overflow));
        for edge in edges {
            assert_eq!(solver.release(edge), Ok(()), "no row is left");
        }
    }
}
