//! The same layouts in each usual spelling, with their constraints in any order.

use hierarchy::{Constraint, Expression, Hierarchy, Relation, Solver, Strength, Variable, constraint};
use hierarchy_tests::random::check;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rand::SeedableRng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;

use crate::solvers;

/// Which of a view's left, width and right have variables.
#[derive(Clone, Copy, Debug)]
enum Spelling {
    All,
    Edges,
    LeftAndWidth,
}

struct View {
    left: Expression,
    width: Expression,
    right: Expression,
}

struct Layout {
    solver: Hierarchy,
    spelling: Spelling,
    seed: u64,
    constraints: Vec<Constraint>,
    /// What is dragged.
    handle: Variable,
}

/// Checks a layout under every comparator and in every spelling.
fn check_spellings<T: std::fmt::Debug>(input: impl Strategy<Value = T>, property: impl Fn(&mut Layout, &T)) {
    check(25, (input, any::<u64>()), |(input, seed)| {
        for spelling in [Spelling::All, Spelling::Edges, Spelling::LeftAndWidth] {
            for mut solver in solvers(1.0) {
                let handle = solver.variable(0.0).unwrap();
                solver.edit(handle, Strength::STRONG).unwrap();
                property(&mut Layout { solver, spelling, seed, constraints: Vec::new(), handle }, &input);
            }
        }
    });
}

impl Layout {
    fn view(&mut self) -> View {
        let [left, width, right] = self.solver.variables([0.0; 3]).unwrap();
        let (width, right) = match self.spelling {
            Spelling::All => {
                self.constraints.push(constraint!(right == left + width));
                (width.into(), right.into())
            }
            Spelling::Edges => (right - left, right.into()),
            Spelling::LeftAndWidth => (width.into(), left + width),
        };
        View { left: left.into(), width, right }
    }

    fn equate(&mut self, one: impl Into<Expression>, other: impl Into<Expression>) {
        self.constraints.push(Constraint::new(one, Relation::Equal, other));
    }

    /// Views side by side from `left`.
    fn row(&mut self, mut left: Expression, count: usize) -> Vec<View> {
        let views: Vec<_> = (0..count).map(|_| self.view()).collect();
        views
            .iter()
            .for_each(|view| self.equate(&view.left, std::mem::replace(&mut left, view.right.clone())));
        views
    }

    fn drag(&mut self, to: f64) {
        self.constraints.shuffle(&mut StdRng::seed_from_u64(self.seed));
        self.solver.add_each(self.constraints.drain(..)).unwrap();
        self.solver.suggest(self.handle, to).unwrap();
        self.solver.solve().unwrap();
    }

    fn at(&self, expression: impl Into<Expression>) -> f64 {
        self.solver.rounded(expression).unwrap()
    }

    /// The widths of a row, which must have no gaps.
    #[track_caller]
    fn widths(&self, row: &[View]) -> Vec<f64> {
        let touch = |pair: &[View]| self.at(&pair[0].right) == self.at(&pair[1].left);
        let is_whole = |view: &View| self.at(&view.left) + self.at(&view.width) == self.at(&view.right);
        assert!(row.windows(2).all(touch) && row.iter().all(is_whole), "{:?}", self.spelling);
        row.iter().map(|view| self.at(&view.width)).collect()
    }
}

#[test]
fn columns_in_any_ratios_fill_a_growing_window_and_never_shrink() {
    let weights = prop_oneof![vec(Just(1.0), 2..7), vec(select(&[0.4, 0.7, 2.0, 3.0][..]), 2..5)];
    check_spellings((weights, 100..500), |layout, (weights, start)| {
        let row = layout.row(0.into(), weights.len());
        for (view, weight) in row.iter().zip(weights).skip(1) {
            layout.equate(&view.width, row[0].width.clone() * (weight / weights[0]));
        }
        layout.equate(&row[row.len() - 1].right, layout.handle);
        let mut last = vec![0.0; row.len()];
        for window in (*start..start + 12).map(f64::from) {
            layout.drag(window);
            let now = layout.widths(&row);
            assert_eq!((layout.at(&row[0].left), now.iter().sum()), (0.0, window));
            let share = |weight: f64| window * weight / weights.iter().sum::<f64>();
            assert!(now.iter().zip(weights).all(|(width, &weight)| (width - share(weight)).abs() < 1.0));
            // Equal columns among others are kept equal where they can be, and the others give way.
            let is_mixed =
                weights[1..].contains(&weights[0]) && weights.iter().any(|&weight| weight != weights[0]);
            assert!(
                is_mixed || now.iter().zip(&last).all(|(now, last)| now >= last),
                "{now:?} after {last:?}"
            );
            last = now;
        }
    });
}

#[test]
fn a_centred_share_of_a_window_never_steps_back_and_keeps_what_is_aligned_with_it() {
    check_spellings((select(&[0.3, 0.45, 1.0 / 3.0][..]), 100..300), |layout, &(share, start)| {
        let [view, twin] = [layout.view(), layout.view()];
        layout.equate(&view.width, share * layout.handle);
        layout.equate(&view.left + &view.right, layout.handle);
        layout.equate(&twin.left, &view.left);
        layout.equate(&twin.right, &view.right);
        let mut last = [0.0; 2];
        for window in (start..start + 12).map(f64::from) {
            layout.drag(window);
            let [now, twins] = [&view, &twin].map(|view| [layout.at(&view.left), layout.at(&view.width)]);
            assert!(now == twins && now[0] >= last[0] && now[1] >= last[1], "{now:?} after {last:?}");
            assert!((2.0 * now[0] + now[1] - window).abs() <= 1.0 && (now[1] - share * window).abs() < 1.0);
            last = now;
        }
    });
}

#[test]
fn constant_widths_are_rounded_once_and_follow_the_pointer() {
    check_spellings(vec(select(&[20.4, 10.5, 7.6, 0.4][..]), 1..6), |layout, sizes| {
        let row = layout.row(layout.handle.into(), sizes.len());
        row.iter().zip(sizes).for_each(|(view, &size)| layout.equate(&view.width, size));
        for pointer in (0..12).map(|frame| f64::from(frame) * 0.23 - 1.0) {
            layout.drag(pointer);
            assert_eq!(layout.widths(&row), sizes.iter().map(|size: &f64| size.round()).collect::<Vec<_>>());
            assert_eq!(layout.at(&row[0].left), pointer.round());
        }
    });
}

#[test]
fn labels_get_what_they_need_where_there_is_just_room() {
    check_spellings(vec(20.0..60.0, 2..12), |layout, needs: &Vec<f64>| {
        let (row, wholes) =
            (layout.row(0.into(), needs.len()), Vec::from_iter(needs.iter().map(|need| need.ceil())));
        let bounds = row.iter().zip(needs).map(|(view, &need)| constraint!(view.width.clone() >= need));
        layout.constraints.extend(bounds);
        layout.equate(&row[row.len() - 1].right, layout.handle);
        layout.drag(wholes.iter().sum());
        assert_eq!((layout.widths(&row), layout.at(layout.handle)), (wholes.clone(), wholes.iter().sum()));
    });
}
