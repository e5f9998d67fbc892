//! Anchors, relations, content, the fitting size, and bad input.

use hierarchy::{Hierarchy, Solver, Strength, constraint};
use hierarchy_layout::Direction::{LeftToRight, RightToLeft};
use hierarchy_layout::{Align, Anchor, Axis, Content, Error, Layout};

use crate::windows;

#[test]
fn only_leading_and_trailing_follow_the_direction() {
    use Anchor::*;
    for (direction, [left, right, middle]) in [(LeftToRight, [10, 70, 40]), (RightToLeft, [30, 90, 60])] {
        for mut window in windows(100, 50, direction) {
            let [a] = window.rects([Content::new().baseline(7)]);
            window.add(|layout, _| layout.inset(layout.window(), a, [10, 5, 30, 15]));
            window.expect([a], [[left, 5, 60, 30]]);
            let anchors =
                [Left, Right, CenterX, Leading, Trailing, Width, Top, Bottom, CenterY, Height, Baseline];
            let values =
                anchors.map(|anchor| window.solver.value_of(a.anchor(anchor)).unwrap().round() as i32);
            assert_eq!(values, [left, right, middle, 10, 70, 60, 5, 35, 20, 30, 12]);
        }
    }
}

#[test]
fn relations_place_rectangles_without_a_container() {
    for mut window in windows(200, 90, LeftToRight) {
        let [a, b, c] = window.rects([Content::new().width(32), Content::new(), Content::new()]);
        let all = window.layout.window();
        window.add(|layout, _| {
            let [sizes, ratio] = [layout.equal_sizes(&[a, b, c])?, layout.aspect_ratio(b, 16, 9)?];
            let [gaps, line] = [
                layout.distribute(Axis::Horizontal, &[a, b, c])?,
                layout.align(Anchor::CenterY, &[all, a, b, c])?,
            ];
            Ok([
                sizes,
                ratio,
                gaps,
                line,
                layout.align(Anchor::Left, &[all, a])?,
                layout.align(Anchor::Right, &[all, c])?,
            ]
            .concat())
        });
        window.expect([a, b, c], [[0, 36, 32, 18], [84, 36, 32, 18], [168, 36, 32, 18]]);
    }
}

#[test]
fn the_fitting_size_is_a_containers_own_and_disturbs_nothing() {
    for mut window in windows(90, 300, LeftToRight) {
        let meek = Content::sized(30, 20).resist_width(Strength::new(2));
        let [a, b, row, wide] =
            window.rects([Content::sized(40, 10), meek, Content::new(), Content::sized(200, 7)]);
        window.add(|layout, solver| {
            layout.row(row, [a.share(1), b.share(1)]).spacing(5).margins(2).build(solver)
        });
        window
            .add(|layout, solver| layout.column(layout.window(), [row.share(1), wide.into()]).build(solver));
        window.solver.stay_expression(a.height(), Strength::new(10)).unwrap();
        window.solver.solve().unwrap();
        let before = serde_json::to_string(&window.solver).unwrap();
        assert_eq!(row.fitting_size(&window.solver), Ok([79.0, 24.0]));
        assert_eq!(window.layout.window().fitting_size(&window.solver), Ok([200.0, 31.0]));
        assert_eq!(serde_json::to_string(&window.solver).unwrap(), before);
    }
}

#[test]
fn frames_are_rounded_and_rectangles_can_be_boxes() {
    for mut window in windows(100, 10, RightToLeft) {
        let cells = window.rects([Content::new(); 3]);
        window
            .add(|layout, solver| layout.row(layout.window(), cells.map(|cell| cell.share(1))).build(solver));
        window.solver.set_grid(Some(1.0)).unwrap();
        window.solver.solve().unwrap();
        let frames = cells.map(|cell| cell.frame(&window.solver).unwrap());
        assert!(frames.iter().all(|frame| [33.0, 34.0].contains(&frame.width)), "{frames:?}");
        assert_eq!(frames.map(|frame| frame.left + frame.width), [100.0, frames[0].left, frames[1].left]);
        assert_eq!(frames[2].left, 0.0);
    }
    for mut window in windows(100, 10, RightToLeft) {
        let [a, b] = window.rects(
            [Content::sized(20, 10).resist_width(Strength::REQUIRED).resist_height(Strength::REQUIRED); 2],
        );
        window.add(|layout, _| layout.align(Anchor::Top, &[layout.window(), a, b]));
        window.solver.add(constraint!(a.leading() == 0)).unwrap();
        let wish = window.solver.add(constraint!(b.leading() == 50).with(Strength::WEAK)).unwrap();
        let boxes = [a, b].map(|rect| rect.add_box(&mut window.solver, 0).unwrap());
        window.expect([a, b], [[80, 0, 20, 10], [30, 0, 20, 10]]);
        window.solver.restate(wish, constraint!(b.leading() == 5)).unwrap();
        window.expect([a, b], [[80, 0, 20, 10], [60, 0, 20, 10]]);
        assert_eq!(window.solver.box_name(boxes[1]), Some("b"));
    }
}

#[test]
fn a_conflict_speaks_of_anchors() {
    let mut window = windows(100, 10, RightToLeft).next().unwrap();
    let ok = window.layout.rect(&mut window.solver, "ok", Content::new()).unwrap();
    window.add(|layout, _| layout.inset(layout.window(), ok, 12));
    let refusal = window.solver.add(constraint!(ok.trailing() >= window.layout.window().trailing()));
    let Err(hierarchy::Error::Unsatisfiable(conflict)) = refusal else { panic!() };
    assert_eq!(
        window.solver.describe(conflict.constraints[0]).unwrap(),
        "ok.trailing - window.trailing == -12"
    );
}

#[test]
fn content_changes_whole_or_not_at_all() {
    for mut window in windows(100, 10, LeftToRight) {
        let rigid = |content: Content| content.hug_width(Strength::REQUIRED).resist_width(Strength::REQUIRED);
        let [a] = window.rects([rigid(Content::sized(20, 10)).resist_height(Strength::REQUIRED)]);
        window
            .solver
            .add_all(&[constraint!(a.left() == 0), constraint!(a.top() == 0), constraint!(a.height() <= 30)])
            .unwrap();
        for width in [50, 5] {
            a.set_content(&mut window.solver, Content::new().width(width)).unwrap();
            window.expect([a], [[0, 0, width, 10]]);
        }
        assert!(matches!(a.set_content(&mut window.solver, Content::sized(70, 40)), Err(Error::Solver(_))));
        let error = a.set_content(&mut window.solver, Content::sized(70, 20).baseline(3)).unwrap_err();
        assert_eq!(error.to_string(), "`a` was made without a baseline of its content");
        window.expect([a], [[0, 0, 5, 10]]);
    }
}

#[test]
fn a_rectangle_is_removed_once_nothing_uses_it() {
    let mut window = windows(100, 10, LeftToRight).next().unwrap();
    let (layout, solver) = (window.layout, &mut window.solver);
    let contents =
        |solver: &Hierarchy| (solver.all_variables(), solver.all_constraints(), solver.all_groups().len());
    let before = contents(solver);
    let a = layout.hideable_rect(solver, "a", Content::sized(5, 5).baseline(4)).unwrap();
    solver.stay(a.top(), Strength::WEAK).unwrap();
    let user = solver.add(constraint!(a.width() <= 9)).unwrap();
    assert_eq!(a.remove(solver), Err(hierarchy::Error::VariableInUse(a.trailing(), user).into()));
    solver.remove(user).unwrap();
    a.remove(solver).unwrap();
    assert_eq!((contents(solver), a.frame(solver)), (before, Err(Error::ForeignRect)));
}

#[test]
fn bad_input_names_its_cause_and_adds_nothing() {
    let [mut window, mut twin] = [0; 2].map(|_| windows(100, 10, LeftToRight).next().unwrap());
    let ([a, b], [_, foreign]) = (window.rects([Content::new(); 2]), twin.rects([Content::new(); 2]));
    let (layout, solver, all) = (window.layout, &mut window.solver, window.layout.window());
    let before = (solver.all_variables(), solver.all_constraints());
    let grid = |cell| layout.grid(all, [0, 1], [1, 1, 1], [cell]);
    let outcomes = [
        (
            grid(a.at(1, 2).span(1, 2)).build(solver),
            "`a` is outside its grid: it spans 2 from column 2, and there are 3",
        ),
        (grid(a.at(usize::MAX, 0).span(usize::MAX, 1)).build(solver), "from row"),
        (grid(a.at(0, 0).span(0, 1)).build(solver), "spans 0"),
        (grid(foreign.at(0, 0)).build(solver), "another layout or solver"),
        (layout.grid(all, [-1], [1], []).build(solver), "a share must be a finite number from 0 up, not -1"),
        (
            layout.row(all, [layout.spacer(), a.share(-2)]).build(solver),
            "share must be a finite number from 0 up, not -2",
        ),
        (layout.row(all, [a, foreign]).build(solver), "another layout or solver"),
        (layout.row(twin.layout.window(), [a]).build(solver), "another layout or solver"),
        (layout.row(all, [a]).build(&mut Hierarchy::default()), "another layout or solver"),
        (layout.row(all, [a, b, a]).build(solver), "`a` is given twice"),
        (layout.row(a, [a]).build(solver), "`a` is given twice"),
        (layout.row(all, [a]).spacing(f64::NAN).build(solver), "a spacing must"),
        (layout.row(all, [a]).margins([0, 0, -1, 0]).build(solver), "a margin must"),
        (
            layout.column(all, [b]).align(Align::Baseline).build(solver),
            "`b` cannot be aligned by its baseline",
        ),
        (layout.align(Anchor::Top, &[a, foreign]), "another layout or solver"),
        (layout.rect(solver, "c", Content::sized(-1, 1)).map(|_| vec![]), "a width must"),
        (
            layout.rect(solver, "c", Content::sized(1, 1).hug_height(Strength::new(0))).map(|_| vec![]),
            "a level must",
        ),
        (
            layout.rect(solver, "c", Content::new().hug_height(Strength::WEAK)).map(|_| vec![]),
            "without a height",
        ),
        (Layout::new(solver, 1, f64::INFINITY, LeftToRight).map(|_| vec![]), "a height must"),
    ];
    for (outcome, cause) in outcomes {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert_eq!((solver.all_variables(), solver.all_constraints()), before);
}
