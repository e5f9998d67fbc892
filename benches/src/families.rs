//! Seeded scripts of any size. Each builds a system, solves it, and then drags something.

use rand::Rng;

use crate::writer::{Writer, say};

/// The frames of a drag.
pub const FRAMES: usize = 100;

/// A kind of layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Boxes in a row, with least and preferred widths. The window is narrowed.
    Row,
    /// Sliders on one rail, which stay until the dragged one pushes them.
    Sliders,
    /// A binary tree with each parent centred over its children. The root is dragged.
    Tree,
    /// A square of cells that want their own sizes. The window is shrunk.
    Grid,
    /// A layered graph that wants straight edges. A node is dragged.
    Graph,
    /// Unrelated split views, of which one is dragged.
    Splitters,
    /// The test of the paper's section 5: as many random constraints as variables, each with a stay. In the end
    /// the constraints are removed.
    Random,
}

impl Family {
    /// Every family.
    pub const ALL: [Self; 7] =
        [Self::Row, Self::Sliders, Self::Tree, Self::Grid, Self::Graph, Self::Splitters, Self::Random];

    /// The script for about `size` boxes, nodes or cells.
    pub fn script(self, size: usize, seed: u64) -> String {
        let mut writer = Writer::new(seed);
        match self {
            Self::Row => writer.row(size),
            Self::Sliders => writer.sliders(size),
            Self::Tree => writer.tree(size),
            Self::Grid => writer.grid(size.isqrt()),
            Self::Graph => writer.graph(size.isqrt()),
            Self::Splitters => writer.splitters(size),
            Self::Random => writer.random_system(size),
        }
        writer.finish()
    }
}

impl Writer {
    /// Solves, then takes each `(name, start, reach)` out by its reach and back, to a new place in each frame.
    fn drag(&mut self, paths: &[(String, usize, f64)]) {
        say!(self, "solve");
        paths.iter().for_each(|(name, ..)| say!(self, "edit {name}"));
        for frame in 1..=FRAMES {
            let time = frame as f64 / (FRAMES as f64 + 0.5);
            for (name, start, reach) in paths {
                say!(self, "suggest {name} {:.2}", *start as f64 + reach * 4.0 * time * (1.0 - time));
            }
            say!(self, "solve");
        }
        paths.iter().for_each(|(name, ..)| say!(self, "unedit {name}"));
    }

    fn row(&mut self, boxes: usize) {
        let mut natural = 0;
        say!(self, "edge0 == 0");
        for index in 0..boxes {
            let preferred = self.between(40, 90);
            natural += preferred + 6;
            say!(self, "edge{} == edge{index} + width{index} + 6", index + 1);
            say!(self, "width{index} >= {}", self.between(10, 30));
            say!(self, "width{index} == {preferred} @ medium*{}", self.between(1, 5));
        }
        self.drag(&[(format!("edge{boxes}"), natural, -(natural as f64 / 3.0).min(1500.0))]);
    }

    fn sliders(&mut self, count: usize) {
        for index in 0..count {
            say!(self, "var s{index} = {}\nstay s{index}", 20 * index + self.between(0, 4));
        }
        (1..count).for_each(|index| say!(self, "s{index} - s{} >= 15", index - 1));
        say!(self, "s0 >= 0\ns{} <= {}", count - 1, 20 * count);
        self.drag(&[(format!("s{}", count / 2), 10 * count, 500.0)]);
    }

    fn tree(&mut self, nodes: usize) {
        let width = 10 * nodes + 200;
        for node in 1..=nodes {
            say!(self, "var x{node} = {}\nvar y{node} = {}", self.between(0, width), self.between(0, 800));
            say!(
                self,
                "stay x{node}\nstay y{node}\nx{node} >= 0\nx{node} <= {width}\ny{node} >= 0\ny{node} <= 800"
            );
            if !node.is_power_of_two() {
                say!(self, "x{node} - x{} >= 12", node - 1);
            }
            if node % 2 == 1 && node > 1 {
                let (parent, sibling) = (node / 2, node - 1);
                say!(
                    self,
                    "x{sibling} + x{node} == 2*x{parent}\ny{sibling} == y{node}\ny{node} - y{parent} >= 20"
                );
            }
        }
        self.drag(&[("x1".into(), width / 2, 300.0), ("y1".into(), 0, 700.0)]);
    }

    fn grid(&mut self, side: usize) {
        say!(self, "x0 == 0\ny0 == 0");
        for cell in 0..side * side {
            for (line, size, place) in [("x", "w", cell % side), ("y", "h", cell / side)] {
                say!(self, "{line}{} - {line}{place} >= {size}{cell} + 2\n{size}{cell} >= 8", place + 1);
                say!(self, "{size}{cell} == {} @ medium", self.between(25, 75));
            }
        }
        for (line, place) in ["x", "y"].into_iter().flat_map(|line| (1..side).map(move |place| (line, place)))
        {
            say!(self, "{line}{} + {line}{} == 2*{line}{place} @ weak", place - 1, place + 1);
        }
        self.drag(&["x", "y"].map(|line| (format!("{line}{side}"), 85 * side, -30.0 * side as f64)));
    }

    fn graph(&mut self, side: usize) {
        for node in 0..side * side {
            let place = node % side;
            say!(self, "var n{node} = {}\nstay n{node}", 50 * place + self.between(0, 30));
            if place > 0 {
                say!(self, "n{node} - n{} >= {}", node - 1, self.between(25, 50));
            }
            for _ in 0..if node < side { 0 } else { self.between(1, 2) } {
                let parent =
                    node - place - side + self.between(place.saturating_sub(2), (place + 2).min(side - 1));
                say!(self, "n{node} == n{parent} @ weak*{}", self.between(1, 3));
            }
        }
        self.drag(&[(format!("n{}", side / 2 * (side + 1)), 25 * side, 400.0)]);
    }

    fn splitters(&mut self, count: usize) {
        for view in 0..count {
            say!(self, "var l{view} = {}\nvar r{view} = {}", self.between(100, 150), self.between(250, 350));
            say!(self, "stay l{view}\nstay r{view}\nl{view} >= 50\nr{view} - l{view} >= 50\nr{view} <= 450");
            say!(self, "l{view} + r{view} == 2*c{view}\nr{view} - l{view} <= 220 @ medium");
        }
        self.drag(&[(format!("l{}", count / 2), 120, 350.0)]);
    }

    fn random_system(&mut self, size: usize) {
        // The constraints all hold at a planted point. Halves keep the arithmetic exact.
        let planted: Vec<f64> = (0..size).map(|_| self.between(0, 200) as f64 - 100.0).collect();
        (0..size).for_each(|index| say!(self, "stay v{index}"));
        for label in 0..size {
            let (mut terms, mut sum) = (String::new(), 0.0);
            for _ in 0..self.between(1, 3) {
                let (index, factor, is_negative) = (
                    self.between(0, size - 1),
                    [0.5, 1.0, 1.0, 2.0][self.between(0, 3)],
                    self.random.random(),
                );
                terms += &format!(" {} {factor}*v{index}", if is_negative { '-' } else { '+' });
                sum += if is_negative { -factor } else { factor } * planted[index];
            }
            match self.random.random_bool(0.5) {
                true => say!(self, "k{label}:{terms} >= {}", sum - self.between(0, 100) as f64),
                false => say!(self, "k{label}:{terms} == {sum}"),
            }
        }
        let first = self.between(0, size - 2);
        self.drag(&[(format!("v{first}"), 0, 80.0), (format!("v{}", first + 1), 0, -80.0)]);
        (0..size).for_each(|label| say!(self, "remove k{label}\nsolve"));
    }
}
