//! The statements about boxes and rounding.

use hierarchy::{Comparator, Expression, Hierarchy, Solver};
use hierarchy_script::{Diagnostic, Player, Script, Stop, write};

/// The values of each answer, in the order of first use.
fn answers(text: &str, comparator: Comparator) -> Result<Vec<Vec<f64>>, Diagnostic> {
    let script = Script::parse(text)?;
    let (mut player, mut answers) = (Player::new(&script, comparator), Vec::new());
    while let Some(stop) = player.advance()? {
        if stop == Stop::Solve {
            player.solve()?;
            answers.push(player.variables().map(|(_, id)| player.solver().value(id).unwrap()).collect());
        }
    }
    Ok(answers)
}

fn last(text: &str) -> Vec<f64> {
    answers(text, Comparator::WeightedSum).unwrap_or_else(|failure| panic!("{failure}")).pop().unwrap()
}

/// A box is dragged from 0 towards 500, with this between.
fn dragged_past(obstacle: &str) -> f64 {
    last(&format!("box a: x, 0, 40, 20\n{obstacle}\nedit x\nsolve\nsuggest x 500\nsolve"))[0]
}

#[test]
fn a_dragged_box_pushes_and_stops_until_the_post_is_gone() {
    let text = "var c = 60\nbox h: h, 0, 40, 20\nbox c: c, 0, 30, 20\nbox post: 150, -10, 10, 40\nstay c\nedit h\n\
                solve\nsuggest h 50\nsolve\nsuggest h 500\nsolve\nunbox post\nsolve";
    for &comparator in Comparator::ALL {
        assert_eq!(
            answers(text, comparator).unwrap(),
            [[60.0, 0.0], [90.0, 50.0], [120.0, 80.0], [540.0, 500.0]]
        );
    }
}

#[test]
fn a_box_is_read_however_it_is_typed() {
    for wall in [
        "box b: 100, 0, 10, 20",
        "box b:100,0,10,20",
        "BOX b in 0 : 2*(30 + 20) , −5, 10/2, 1e2  # a wall",
        "box 壁：100，0，10，20",
        "box == 50\nunbox == 10\nbox box: 2box, box - 50, unbox, unbox",
        "box b: 70, 0, 5, 5\nunbox b\nbox b: 100, 0, 5, 5",
        "box in: 100, 0, 5, 5",
    ] {
        assert_eq!(dragged_past(wall), 60.0, "{wall}");
    }
    assert_eq!(dragged_past("box b in 2: 100, 0, 10, 20"), 500.0);
    assert_eq!(
        last("box a: 0, 0, 1, 1\nreset\nbox b: 0, 0, 1, 1\nbox a: 0, 0, 1, 1\nunbox b\nx == 1"),
        [1.0]
    );
}

#[test]
fn later_statements_change_what_a_box_avoids() {
    for (change, reach) in [
        ("exempt a b", 500.0),
        ("exempt a b\nunexempt b a", 60.0),
        ("gap 8", 52.0),
        ("gap 8 in 1", 60.0),
        ("set box b in 1", 500.0),
        ("set box b: 80, 0, 10, 20", 40.0),
        ("set box b @ weak", 500.0),
        ("set box b @ 900", 60.0),
        ("box g: l, t, w, h\ngroup g pad 5: b", 55.0),
        ("box g: l, t, w, h\ngroup g pad 5: b\nungroup g\nunbox g", 60.0),
        ("gap - 1 == round\nexempt + group = 2\ngap: gap -2 >= -9", 60.0),
    ] {
        assert_eq!(dragged_past(&format!("box b: 100, 0, 10, 20\n{change}")), reach, "{change}");
    }
}

#[test]
fn mistakes_get_their_place_and_cause() {
    let cases = [
        ("box b: 1, 2, 3", 15, "the box's height"),
        ("box b: 1 2 3 4", 10, "two numbers"),
        ("box b: x y w h", 10, "the box's top"),
        ("box b: 1; 2; 3; 4", 9, "write commas"),
        ("box b: 1,5, 2, 3, 4", 17, "without commas"),
        ("box b 1, 2, 3, 4", 7, "`: LEFT, TOP, WIDTH, HEIGHT`"),
        ("box b in 1e10: 1, 2, 3, 4", 10, "a set from 0"),
        ("box b: 1e308 + 1e308, 2, 3, 4", 8, "too large"),
        ("box a: 1, 2, 3, 4", 5, "`a` is there since line 1"),
        ("unbox b", 7, "there is no box `b`"),
        ("box b: 1, 2, 3, 4 @ firm", 21, "`strong`"),
        ("exempt a b", 10, "there is no box `b`"),
        ("exempt a a", 1, "`a` cannot be exempt from itself"),
        ("group a: a", 1, "`a` cannot be a group inside itself"),
        ("group a pad -1: a", 1, "from 0 up, not -1"),
        ("gap -1", 1, "from 0 up, not -1"),
        ("set box a", 10, "`in SET`"),
        ("round x sideways", 9, "`up`, `down` or `nearest`"),
        ("round x up 0", 1, "above 0, not 0"),
        ("release x", 1, "still used on line 1: box a: x, 0, 9, 9"),
    ];
    for (line, column, cause) in cases {
        let failure = answers(&format!("box a: x, 0, 9, 9\n{line}"), Comparator::WeightedSum).unwrap_err();
        assert!(
            (failure.line(), failure.column()) == (2, column) && failure.cause().contains(cause),
            "{failure}"
        );
    }
}

#[test]
fn boxes_that_cannot_be_parted_are_cited() {
    let failure =
        answers("box a: x, 0, 9, 9\nx == 2\nbox b: 0, 0, 9, 9\nsolve", Comparator::WeightedSum).unwrap_err();
    assert_eq!((failure.line(), failure.cited_lines()), (4, &[1, 2, 3][..]));
    let details = "the boxes are\n    line 1: box a: x, 0, 9, 9\n    line 3: box b: 0, 0, 9, 9\n  they are held by\n    \
                   line 2: x == 2";
    assert!(failure.cause().contains("a and b") && failure.to_string().ends_with(details), "{failure}");
}

#[test]
fn boxes_and_the_grid_are_written() {
    let mut solver = Hierarchy::default();
    let [x, y] = solver.variables([1.0, 2.0]).unwrap();
    solver.name_variable(x, "box").unwrap();
    let named = solver.add_box(x, -2 * y + 1, 40, Expression::default()).unwrap();
    solver.name_box(named, "my box").unwrap();
    solver.add_box_to(7, x - y, -3, 0.5, y).unwrap();
    solver.set_grid(Some(0.5)).unwrap();
    let expected = "# hierarchy solve FILE --comparator weighted-sum --round 0.5\nvar box = 1\nvar v1 = 2\n\
                    box my_box: box, -2*v1 + 1, 40, 0\nbox b1 in 7: box - v1, -3, 0.5, v1\nsolve\n";
    assert_eq!(write(&solver), expected);
    assert_eq!(last(expected), [1.0, 2.0]);
}

#[test]
fn roundings_strengths_exemptions_gaps_and_groups_are_written() {
    let text = "# hierarchy solve FILE --comparator weighted-sum\nvar v0 = 0\nround v0 down 0.5\nvar v1 = 0\n\
                round v1 nearest\ngap 2 in 1\nbox a in 1: v0, 0, 9, 9 @ strong*2\nbox b in 1: 0, 0, 9, 9\n\
                exempt a b\nbox g in 1: -1, -1, v1, 11\ngroup g pad 1: a, b\nsolve\n";
    let script =
        Script::parse(&text.replace("var v1", "round v0 up\nunround v0\nround v0 DOWN 1/2\nvar v1")).unwrap();
    let mut player = Player::new(&script, Comparator::WeightedSum);
    while player.advance().unwrap() != Some(Stop::Solve) {}
    assert_eq!(write(player.solver()), text);
}
