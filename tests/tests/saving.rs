//! Saved solvers. The fixtures are what released versions wrote, and must never be regenerated.

use hierarchy::{
    BoxId, Comparator, ConstraintId, Error, Hierarchy, Rounding, Solver, Strength, Variable, constraint,
};
use hierarchy_script::Script;
use hierarchy_tests::{play, solved};

const VERSION_1: &str = include_str!("../fixtures/saved/version-1.json");
const VERSION_2: &str = include_str!("../fixtures/saved/version-2.json");
const VERSION_3: &str = include_str!("../fixtures/saved/version-3.json");

/// A document as a program would store it: a solver with live handles, then with stale ones.
type Document = (Hierarchy, [Variable; 3], ConstraintId, Variable, ConstraintId);

fn document() -> Document {
    let mut solver = Hierarchy::new(Comparator::LeastSquares);
    let [left, released, mid, right] = solver.variables([30.0, 0.0, 50.0, 70.0]).unwrap();
    let removed = solver.add(constraint!(left == 1)).unwrap();
    solver.add(constraint!(2 * mid == left + right)).unwrap();
    let gap = solver.add(constraint!(left + 10 <= right)).unwrap();
    solver.add(constraint!(100 - right >= 0).with(Strength::new(900).weight(0.1))).unwrap();
    solver.stay(left, Strength::WEAK).unwrap();
    solver.stay(right, Strength::WEAK).unwrap();
    solver.edit(mid, Strength::STRONG).unwrap();
    solver.remove(removed).unwrap();
    solver.release(released).unwrap();
    solver.name_variable(left, "left \"end\"").unwrap();
    solver.name_constraint(gap, "gap").unwrap();
    solver.set_budget(Some(500));
    solver.suggest(mid, 60.0).unwrap();
    solver.solve().unwrap();
    solver.suggest(mid, 90.0).unwrap();
    (solver, [left, mid, right], gap, released, removed)
}

#[test]
fn version_1_opens_whole() {
    let (mut solver, points, gap, released, removed): Document = serde_json::from_str(VERSION_1).unwrap();
    assert_eq!(hierarchy_script::write(&solver), hierarchy_script::write(&document().0));
    assert_eq!(solver.describe(gap).unwrap(), "gap: left \"end\" - v3 <= -10");
    assert_eq!(points.map(|point| solver.value(point).unwrap()), [40.0, 60.0, 80.0]);
    assert_eq!(solved(&mut solver, points), [80.0, 90.0, 100.0]);

    solver.variable(0.0).unwrap();
    solver.add(constraint!(points[0] >= 0)).unwrap();
    assert_eq!(solver.value(released), Err(Error::UnknownVariable(released)));
    assert_eq!(solver.remove(removed), Err(Error::UnknownConstraint(removed)));
}

#[test]
fn a_solver_that_uses_nothing_newer_is_written_as_version_1() {
    assert_eq!(serde_json::to_string(&document()).unwrap(), VERSION_1.trim_end());
}

#[test]
fn a_script_of_the_first_release_plays_as_it_did() {
    let script = Script::parse(include_str!("../fixtures/saved/version-1.txt")).unwrap();
    for &comparator in Comparator::ALL {
        let mut widths = Vec::new();
        play(&script, comparator, |player| {
            widths.push(player.solver().value(player.variables().next().unwrap().1).unwrap())
        });
        assert_eq!(widths, [30.0, 45.0, 60.0, 20.0, 12.0, 12.0, 7.0]);
    }
}

#[test]
fn damaged_data_is_an_error_that_names_the_cause() {
    let cases = [
        ("\"version\":1", "\"version\":2", "format version 2"),
        ("\"version\":1", "\"version\":4", "format version 4, and this release reads"),
        ("least-squares", "best", "unknown variant"),
        ("[900,0.1]", "[1900,0.1]", "a level must be from 1 to 999"),
        ("[900,0.1]", "[900,-0.1]", "must not be negative"),
        ("\"id\":{\"index\":2,", "\"id\":{\"index\":1,", "missing or repeated"),
        ("\"id\":{\"index\":2,", "\"id\":{\"index\":4000000000,", "missing or repeated"),
        ("\"stay\":{\"index\":0,", "\"stay\":{\"index\":1,", "was released"),
        ("\"stay\":{\"index\":0,", "\"stay\":{\"index\":3,", "already has a stay"),
        ("\"budget\"", "\"fudget\"", "unknown field"),
    ];
    for (good, bad, cause) in cases {
        let message =
            serde_json::from_str::<Document>(&VERSION_1.replacen(good, bad, 1)).unwrap_err().to_string();
        assert!(message.contains(cause), "{bad}: {message}");
    }
    for end in 0..VERSION_1.trim_end().len() {
        assert!(serde_json::from_str::<Document>(&VERSION_1[..end]).is_err());
    }
}

#[test]
fn a_changed_digit_gives_an_error_or_a_working_solver() {
    let mut opened = 0;
    for (place, digit) in VERSION_1
        .match_indices(char::is_numeric)
        .flat_map(|(place, _)| ["0", "1", "7"].map(|digit| (place, digit)))
    {
        let text = [&VERSION_1[..place], digit, &VERSION_1[place + 1..]].concat();
        if let Ok((mut solver, ..)) = serde_json::from_str::<Document>(&text) {
            solver.set_budget(None);
            solver.solve().unwrap();
            hierarchy_tests::assert_feasible(&solver);
            opened += 1;
        }
    }
    assert!(opened > 0);
}

/// A box that is held against a wall, a removed box, and one that is newer than the answer.
type Diagram = (Hierarchy, [Variable; 2], [BoxId; 3]);

fn diagram() -> Diagram {
    let mut solver = Hierarchy::new(Comparator::WeightedSum);
    let [x, late] = solver.variables([0.0, 55.0]).unwrap();
    let held = solver.add_box_to(7, x + 1, 0, 10.25, 10).unwrap();
    let removed = solver.add_box(0, 0, 1, 1).unwrap();
    solver.add_box_to(7, 50, 0, 10, 10).unwrap();
    solver.name_box(held, "held").unwrap();
    solver.set_grid(Some(0.5)).unwrap();
    solver.edit(x, Strength::STRONG).unwrap();
    solver.suggest(x, 100.0).unwrap();
    solver.solve().unwrap();
    let new = solver.add_box_to(7, late, 0, 4, 10).unwrap();
    solver.remove_box(removed).unwrap();
    (solver, [x, late], [held, removed, new])
}

#[test]
fn version_2_opens_whole() {
    let (mut solver, variables @ [x, _], [held, removed, new]): Diagram =
        serde_json::from_str(VERSION_2).unwrap();
    assert_eq!(hierarchy_script::write(&solver), hierarchy_script::write(&diagram().0));
    assert_eq!((solver.box_name(held), solver.box_set(new)), (Some("held"), Ok(7)));
    assert_eq!((solver.grid(), solver.rounded(x)), (Some(0.5), Ok(38.5)));
    assert_eq!(solved(&mut solver, variables), [38.75, 60.0]);
    solver.add_box(0, 0, 1, 1).unwrap();
    assert_eq!(solver.remove_box(removed), Err(Error::UnknownBox(removed)));
}

#[test]
fn a_solver_with_boxes_is_written_as_version_2() {
    assert_eq!(serde_json::to_string(&diagram()).unwrap(), VERSION_2.trim_end());
}

#[test]
fn both_versions_can_be_read_where_fields_have_no_names() {
    let bytes = postcard::to_allocvec(&(document(), diagram())).unwrap();
    let read: (Document, Diagram) = postcard::from_bytes(&bytes).unwrap();
    assert_eq!(serde_json::to_string(&read.0).unwrap(), VERSION_1.trim_end());
    assert_eq!(serde_json::to_string(&read.1).unwrap(), VERSION_2.trim_end());
}

#[test]
fn damaged_boxes_are_an_error_that_names_the_cause() {
    let cases = [
        ("\"version\":2", "\"version\":1", "not those of format version 1"),
        ("\"grid\":0.5", "\"grid\":-0.5", "step of a grid"),
        ("\"id\":{\"index\":3,", "\"id\":{\"index\":4000000000,", "box b3 is missing or repeated"),
        ("[[{\"index\":1,", "[[{\"index\":9,", "box b3: variable v9"),
    ];
    for (good, bad, cause) in cases {
        let message =
            serde_json::from_str::<Diagram>(&VERSION_2.replacen(good, bad, 1)).unwrap_err().to_string();
        assert!(message.contains(cause), "{bad}: {message}");
    }
}

/// A solver that has all that version 3 adds to boxes and the grid.
fn refined() -> Hierarchy {
    let (mut solver, [x, _], [held, _, new]) = diagram();
    let [left, top, width, height] = solver.variables([0.0; 4]).unwrap();
    let group = solver.add_box_to(7, left, top, width, height).unwrap();
    solver.set_members(group, &[new], 1.5).unwrap();
    solver.set_gap(7, 2.0).unwrap();
    solver.set_exempt(held, group, true).unwrap();
    solver.set_box_strength(held, Strength::new(900).weight(2.0)).unwrap();
    solver.round(x, Rounding::Down, Some(4.0)).unwrap();
    solver.suggest(x, 39.0).unwrap();
    solver.solve().unwrap();
    solver
}

#[test]
fn roundings_strengths_exemptions_gaps_and_groups_are_saved() {
    let solver = refined();
    let (text, bytes) = (serde_json::to_string(&solver).unwrap(), postcard::to_allocvec(&solver).unwrap());
    let copies: [Hierarchy; 2] =
        [serde_json::from_str(&text).unwrap(), postcard::from_bytes(&bytes).unwrap()];
    for mut copy in copies {
        assert_eq!(hierarchy_script::write(&copy), hierarchy_script::write(&solver));
        assert_eq!(copy.all_constraints(), solver.all_constraints());
        assert_eq!(copy.rounded(solver.all_variables()[0]), Ok(36.0));
        assert_eq!(copy.solve().unwrap().count(), 0);
    }
    for (good, bad, cause) in [
        ("\"version\":3", "\"version\":2", "not those of format version 2"),
        ("\"down\",4.0", "\"down\",0.0", "step of a grid"),
        ("[7,2.0]", "[7,-2.0]", "a gap or padding"),
        ("900,2.0]", "1900,2.0]", "level"),
    ] {
        let message =
            serde_json::from_str::<Hierarchy>(&text.replacen(good, bad, 1)).unwrap_err().to_string();
        assert!(message.contains(cause), "{bad}: {message}");
    }
}

#[test]
fn version_3_opens_whole() {
    let script = Script::parse(include_str!("../fixtures/saved/version-3.txt")).unwrap();
    let player = play(&script, Comparator::WeightedSum, |_| {});
    let mut solver: Hierarchy = serde_json::from_str(VERSION_3).unwrap();
    assert_eq!(hierarchy_script::write(&solver), hierarchy_script::write(player.solver()));
    assert_eq!(solver.solve().unwrap().count(), 0);
}
