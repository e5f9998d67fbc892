//! Rows and columns.

use hierarchy::{Solver, Strength, constraint};
use hierarchy_layout::Direction::{LeftToRight, RightToLeft};
use hierarchy_layout::{Align, Content, Error, weaken};

use crate::windows;

#[test]
fn shares_split_what_the_others_leave() {
    for mut window in windows(400, 50, LeftToRight) {
        let [a, b, c] = window.rects([Content::sized(40, 10), Content::sized(10, 10), Content::new()]);
        window.add(|layout, solver| {
            let children = [a.into(), b.share(1), layout.gap(30), c.share(2)];
            layout.row(layout.window(), children).spacing(10).margins([1, 2, 9, 4]).build(solver)
        });
        window.expect([a, b, c], [[1, 2, 40, 44], [51, 2, 100, 44], [191, 2, 200, 44]]);
        window.solver.add(constraint!(a.width() == 100).with(Strength::WEAK)).unwrap();
        window.expect([a, b, c], [[1, 2, 100, 44], [111, 2, 80, 44], [231, 2, 160, 44]]);
    }
}

#[test]
fn shares_that_meet_a_bound_leave_the_others_in_proportion() {
    for mut window in windows(400, 10, LeftToRight) {
        let [a, b, c, d] = window.rects([Content::new().width(10); 4]);
        window.add(|layout, solver| {
            layout.row(layout.window(), [a, b, c, d].map(|it| it.share(1))).build(solver)
        });
        let caps = window.solver.add_each([a, c].map(|it| constraint!(it.width() <= 50))).unwrap();
        window.expect([b, d], [[50, 0, 150, 10], [250, 0, 150, 10]]);
        caps.into_iter().for_each(|id| window.solver.remove(id).unwrap());
        [a, c].iter().for_each(|it| it.set_content(&mut window.solver, Content::new().width(170)).unwrap());
        window.expect([b, d], [[170, 0, 30, 10], [370, 0, 30, 10]]);
    }
}

#[test]
fn strengths_say_what_is_stretched_and_what_is_compressed() {
    for mut window in windows(300, 10, LeftToRight) {
        let firm = Content::new().width(100).hug_width(Strength::new(251)).resist_width(Strength::new(751));
        let [a, b] = window.rects([firm, Content::new().width(50).hug_width(Strength::WEAK)]);
        window.add(|layout, solver| layout.row(layout.window(), [a, b]).build(solver));
        window.expect([a, b], [[0, 0, 100, 10], [100, 0, 200, 10]]);
        b.set_content(&mut window.solver, Content::new().hug_width(Strength::STRONG)).unwrap();
        a.set_content(&mut window.solver, Content::new().hug_width(Strength::REQUIRED)).unwrap();
        window.expect([a, b], [[0, 0, 100, 10], [100, 0, 50, 10]]);
        for (width, expected) in [(120, [100, 20]), (60, [60, 0])] {
            window.layout.resize(&mut window.solver, width, 10).unwrap();
            window.expect([a, b], [[0, 0, expected[0], 10], [expected[0], 0, expected[1], 10]]);
        }
    }
}

#[test]
fn children_are_aligned_across_and_spacers_add_no_spacing() {
    for mut window in windows(100, 100, RightToLeft) {
        let [a, b, c, d] = window.rects([Content::sized(20, 10); 4]);
        window.add(|layout, solver| {
            let [first, second] = [1, 3].map(|share| layout.spacer().share(share));
            let children =
                [first, a.align(Align::Start), b.into(), second, c.align(Align::End), d.align(Align::Fill)];
            layout.column(layout.window(), children).spacing(4).align(Align::Center).build(solver)
        });
        window.expect([a, b, c, d], [[80, 12, 20, 10], [40, 26, 20, 10], [0, 76, 20, 10], [0, 90, 100, 10]]);
    }
}

#[test]
fn a_nested_row_is_as_high_as_its_baselines_need() {
    for mut window in windows(100, 100, LeftToRight) {
        let text = |height, baseline| Content::sized(20, height).baseline(baseline);
        let [a, b, icon, row, rest] = window.rects([
            text(20, 5),
            text(16, 14),
            Content::sized(8, 8),
            Content::new(),
            Content::sized(5, 5),
        ]);
        window.add(|layout, solver| layout.column(layout.window(), [row, rest]).build(solver));
        window.add(|layout, solver| {
            layout
                .row(row, [a.into(), b.into(), icon.into(), layout.spacer()])
                .align(Align::Baseline)
                .build(solver)
        });
        window.expect([a, b, icon, rest], [[0, 9, 20, 20], [20, 0, 20, 16], [40, 6, 8, 8], [0, 29, 100, 71]]);
        assert_eq!(window.solver.undetermined(), Ok(vec![]));
        b.set_content(&mut window.solver, text(32, 28)).unwrap();
        window.expect([a, row], [[0, 23, 20, 20], [0, 0, 100, 43]]);
    }
}

#[test]
fn a_stack_closes_up_around_any_hidden_children() {
    for mut window in windows(100, 200, LeftToRight) {
        let (layout, [list, rest]) = (window.layout, window.rects([Content::new(); 2]));
        let content = |height| Content::sized(height * 2, height);
        let rows = [10, 20, 30]
            .map(|height| layout.hideable_rect(&mut window.solver, "row", content(height)).unwrap());
        window.add(|layout, solver| layout.column(list, rows).spacing(5).build(solver));
        window
            .add(|layout, solver| layout.column(layout.window(), [list.into(), rest.share(1)]).build(solver));
        for mask in [1, 6, 7, 2, 0, 5, 3, 4] {
            let is_hidden = |place: usize| mask >> place & 1 == 1;
            (0..3).for_each(|place| rows[place].set_hidden(&mut window.solver, is_hidden(place)).unwrap());
            let (mut top, mut width) = (0, 0);
            for (place, height) in [10, 20, 30].into_iter().enumerate().filter(|row| !is_hidden(row.0)) {
                window.expect([rows[place]], [[0, top, 100, height]]);
                (top, width) = (top + height + 5, 2 * height);
            }
            window.expect([list], [[0, 0, 100, (top - 5).max(0)]]);
            assert_eq!(list.fitting_size(&window.solver), Ok([width, (top - 5).max(0)].map(f64::from)));
            assert_eq!(rows[0].is_hidden(&window.solver), is_hidden(0));
        }
        assert_eq!(rest.set_hidden(&mut window.solver, true), Err(Error::NotHideable("b".into())));
    }
}

#[test]
fn a_hidden_child_leaves_its_share_also_in_a_group_and_after_undo() {
    for mut window in windows(310, 10, LeftToRight) {
        let (layout, [a, c]) = (window.layout, window.rects([Content::new(); 2]));
        let b = layout.hideable_rect(&mut window.solver, "b", Content::sized(50, 5).baseline(3)).unwrap();
        let row = layout.row(layout.window(), [a.share(1), b.share(7), c.share(2)]).spacing(10);
        let row = row.build(&mut window.solver).unwrap();
        window.solver.add_group("row", &row).unwrap();
        let shown = window.solver.snapshot();
        b.set_hidden(&mut window.solver, true).unwrap();
        window.solver.switch(&[("row", true)]).unwrap();
        window.expect([a, c], [[0, 0, 100, 10], [110, 0, 200, 10]]);
        window.solver.restore(&shown);
        window.solver.switch(&[("row", true)]).unwrap();
        window.expect([a, b, c], [[0, 0, 29, 10], [39, 0, 203, 10], [252, 0, 58, 10]]);
    }
}

#[test]
fn a_weakened_stack_gives_way() {
    for mut window in windows(100, 10, LeftToRight) {
        let [a, b] = window.rects([Content::new().width(80); 2]);
        window.add(|layout, solver| {
            Ok(weaken(layout.row(layout.window(), [a.into(), b.share(1)]).build(solver)?, Strength::MEDIUM))
        });
        window.solver.add_all(&[constraint!(a.leading() == 0), constraint!(b.leading() == 80)]).unwrap();
        window.expect([a, b], [[0, 0, 80, 10], [80, 0, 80, 10]]);
    }
}
