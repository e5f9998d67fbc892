//! The order in which the rows of a batch are made. Handles and ages keep the order of the batch.
//!
//! Rows that are equally violated are mended in the order in which they were made. If that follows the required
//! equalities, a **piece** that they tie together grows at its edge. In a random order it grows in many parts,
//! which move each time that two are joined.

use alloc::collections::VecDeque;
use alloc::vec;
use alloc::vec::Vec;
use core::iter::successors;

use crate::small::index_of;
use crate::{Constraint, Relation};

/// Pieces of fewer equalities are cheap to move.
const LARGE_PIECE: usize = 256;

/// A walk takes a table of all variables, which does not pay if there are more than this many for each constraint.
const VARIABLES_PER_CONSTRAINT: usize = 16;

/// The places of a valid batch, in the order in which their rows are best made.
pub(super) fn insertion_order(batch: &[Constraint], variable_count: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..batch.len()).collect();
    if batch.len() < LARGE_PIECE.max(variable_count / VARIABLES_PER_CONSTRAINT) {
        return order;
    }
    let is_rigid =
        |constraint: &Constraint| constraint.relation == Relation::Equal && constraint.strength.is_required();
    let mut places: Vec<usize> = (0..batch.len()).filter(|&place| is_rigid(&batch[place])).collect();
    if walk(batch, &places, variable_count).largest_piece >= LARGE_PIECE {
        // Bounds on one variable go along, to be near it in memory. Other inequalities keep their places: breadth
        // first, they would push the same chain over and over.
        places.clear();
        places.extend(
            (0..batch.len()).filter(|&place| is_rigid(&batch[place]) || batch[place].terms().len() == 1),
        );
        for (&turn, place) in places.iter().zip(walk(batch, &places, variable_count).places) {
            order[turn] = place;
        }
    }
    order
}

struct Walk {
    places: Vec<usize>,
    largest_piece: usize,
}

/// Visits the constraints at `places`, breadth first through the variables that they share.
fn walk(batch: &[Constraint], places: &[usize], variable_count: usize) -> Walk {
    // For each variable, a linked list of the places that use it, the earliest first.
    let (mut firsts, mut links) = (vec![None; variable_count], Vec::<(usize, Option<u32>)>::new());
    for &place in places.iter().rev() {
        for &(variable, _) in batch[place].terms() {
            links.push((place, firsts[index_of(variable)].replace(links.len() as u32)));
        }
    }
    let mut walk = Walk { places: Vec::with_capacity(places.len()), largest_piece: 0 };
    let (mut queue, mut is_reached) = (VecDeque::new(), vec![false; batch.len()]);
    let mut reach = |place: &usize| !core::mem::replace(&mut is_reached[*place], true);
    for start in places {
        let before = walk.places.len();
        queue.extend(reach(start).then_some(*start));
        while let Some(place) = queue.pop_front() {
            walk.places.push(place);
            for &(variable, _) in batch[place].terms() {
                let list = successors(firsts[index_of(variable)].take(), |&link| links[link as usize].1);
                queue.extend(list.map(|link| links[link as usize].0).filter(&mut reach));
            }
        }
        walk.largest_piece = walk.largest_piece.max(walk.places.len() - before);
    }
    walk
}
