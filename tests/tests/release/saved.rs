//! Files that the second release (16e29d7) wrote, with boxes and a grid. They must never be regenerated.

use hierarchy::{BoxId, Comparator, Hierarchy, Solver, Variable};
use hierarchy_script::Script;
use hierarchy_tests::play;

const JSON: &str = include_str!("../../fixtures/saved/desk.json");
const POSTCARD: &[u8] = include_bytes!("../../fixtures/saved/desk.postcard");
const SCRIPT: &str = include_str!("../../fixtures/saved/desk.txt");

/// A box has pushed another against a wall, and a suggestion is waiting that takes it round their corners.
type Desk = (Hierarchy, [Variable; 4], [BoxId; 4]);

#[test]
fn a_solver_with_boxes_and_a_grid_opens_whole() {
    let desks: [Desk; 2] = [serde_json::from_str(JSON).unwrap(), postcard::from_bytes(POSTCARD).unwrap()];
    for desk in desks {
        assert_eq!(serde_json::to_string(&desk).unwrap(), JSON.trim_end());
        assert_eq!(postcard::to_allocvec(&desk).unwrap(), POSTCARD);
        let (mut solver, variables, boxes) = desk;
        assert_eq!(hierarchy_script::write(&solver), SCRIPT);
        assert_eq!((solver.box_name(boxes[1]), solver.box_set(boxes[3])), (Some("round"), Ok(3)));
        assert_eq!(variables.map(|variable| solver.rounded(variable).unwrap()), [60.0, 0.0, 80.0, 20.0]);
        solver.solve().unwrap();
        assert_eq!(variables.map(|variable| solver.rounded(variable).unwrap()), [500.0, 20.0, 80.0, 20.0]);
    }
}

#[test]
fn a_script_with_boxes_plays_as_it_did() {
    let mut answers = Vec::new();
    play(&Script::parse(SCRIPT).unwrap(), Comparator::LeastSquares, |player| {
        answers.extend(player.variables().map(|(_, id)| player.solver().value(id).unwrap().round()));
    });
    assert_eq!(answers, [500.0, 20.0, 80.0, 20.0]);
}
