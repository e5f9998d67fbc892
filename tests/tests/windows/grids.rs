//! Grids.

use hierarchy_layout::Direction::{LeftToRight, RightToLeft};
use hierarchy_layout::{Align, Content};

use crate::windows;

#[test]
fn cells_span_tracks_that_fit_or_share() {
    for (direction, [first, second]) in [(LeftToRight, [5, 45]), (RightToLeft, [165, 5])] {
        for mut window in windows(200, 100, direction) {
            let [head, side, body, dot] = window.rects([
                Content::sized(100, 12),
                Content::sized(30, 5),
                Content::new(),
                Content::sized(4, 4),
            ]);
            window.add(|layout, solver| {
                let cells = [
                    head.at(0, 0).span(1, 2),
                    side.at(1, 0).span(2, 1),
                    body.at(1, 1),
                    dot.at(2, 1).align(Align::Center, Align::End),
                ];
                layout
                    .grid(layout.window(), [0, 3, 1], [0, 1], cells)
                    .spacing(10)
                    .row_spacing(3)
                    .margins(5)
                    .build(solver)
            });
            let frames =
                [[5, 5, 190, 12], [first, 20, 30, 75], [second, 20, 150, 54], [second + 73, 91, 4, 4]];
            window.expect([head, side, body, dot], frames);
            assert_eq!(window.layout.window().fitting_size(&window.solver), Ok([110.0, 32.0]));
        }
    }
}

#[test]
fn a_hidden_cell_is_empty() {
    for mut window in windows(100, 20, LeftToRight) {
        let (layout, [short, field]) = (window.layout, window.rects([Content::sized(10, 5), Content::new()]));
        let long = layout.hideable_rect(&mut window.solver, "long", Content::sized(60, 5)).unwrap();
        window.add(|layout, solver| {
            layout
                .grid(layout.window(), [1, 1], [0, 1], [short.at(0, 0), long.at(1, 0), field.at(0, 1)])
                .build(solver)
        });
        window.expect([field], [[60, 0, 40, 10]]);
        long.set_hidden(&mut window.solver, true).unwrap();
        window.expect([field], [[10, 0, 90, 10]]);
    }
}
