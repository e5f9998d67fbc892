//! An endless supply of kinds of layout, to find what a solver is slow at before its users do.
//!
//! Each number draws how intervals on one axis follow each other, what is wished of them, and a program's habits. The
//! required constraints put no limit on the whole, so they can always hold.

use rand::seq::SliceRandom;

use crate::layouts::drag;
use crate::writer::{Writer, say};

/// Which intervals each must follow.
#[derive(Clone, Copy, Debug)]
enum Shape {
    /// One, as in a toolbar.
    Chain,
    /// Its neighbours in the row before, as in a layered drawing.
    Lattice,
    /// A few recent ones, as in a schedule.
    Precedences,
    /// Its elder sibling. A parent is centred over its children.
    Tree,
    /// One, in many short rows.
    Rows,
}

/// A preference that is stated throughout.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Wish {
    Length,
    Place,
    Gap,
    SameLength,
    Proportion,
    Stay,
}

/// How wishes are ranked.
#[derive(Clone, Copy, Debug)]
enum Ranking {
    Levels,
    ManyLevels,
    Weights,
}

/// A kind of layout. Its `Debug` form says what was drawn.
#[derive(Clone, Debug)]
pub struct Kind {
    shape: Shape,
    /// The strongest first.
    wishes: Vec<Wish>,
    ranking: Ranking,
    /// Whether an interval has a variable for its end, or one for its length.
    has_ends: bool,
    /// The size of a pixel, and the place of the first.
    unit: f64,
    origin: f64,
    is_shuffled: bool,
    has_starts: bool,
    /// How many intervals are dragged. If none, the window is shrunk.
    handles: usize,
}

impl Kind {
    /// The kind that has this number.
    pub fn new(number: u64) -> Self {
        let mut draw = Writer::new(number);
        let mut wishes =
            vec![Wish::Length, Wish::Place, Wish::Gap, Wish::SameLength, Wish::Proportion, Wish::Stay];
        wishes.shuffle(&mut draw.random);
        wishes.truncate(draw.between(1, 4));
        let shapes = [Shape::Chain, Shape::Lattice, Shape::Precedences, Shape::Tree, Shape::Rows];
        let (unit, origin) = draw.pick(&[(1.0, 0.0), (1.0, 0.0), (1.25, 0.0), (0.1, 0.0), (1000.0, 1.5e12)]);
        Self {
            shape: shapes[(number % shapes.len() as u64) as usize],
            ranking: draw.pick(&[Ranking::Levels, Ranking::Levels, Ranking::ManyLevels, Ranking::Weights]),
            has_ends: draw.fraction() < 0.5,
            unit,
            origin,
            is_shuffled: draw.fraction() < 0.3,
            has_starts: wishes.contains(&Wish::Stay) || draw.fraction() < 0.5,
            handles: draw.pick(&[0, 0, 1, 8]),
            wishes,
        }
    }

    /// The script for `size` intervals, and at least four. It is built, solved, and dragged.
    pub fn script(&self, size: usize, seed: u64) -> String {
        let (mut out, mut intervals) = (Writer::new(seed), Vec::<Interval>::new());
        for number in 0..size.max(4) {
            let earlier = self.shape.predecessors(&mut out, number, size);
            let start = earlier.iter().map(|&other| intervals[other].end).fold(0.0, f64::max)
                + out.between(4, 24) as f64;
            intervals.push(Interval { start, end: start + out.between(24, 96) as f64, earlier });
            self.state(&mut out, &intervals);
        }
        if self.is_shuffled {
            out.lines.shuffle(&mut out.random);
        }
        let constraints = std::mem::take(&mut out.lines);
        if self.has_starts {
            for (number, &Interval { start, end, .. }) in intervals.iter().enumerate() {
                let other = if self.has_ends { self.at(end) } else { self.unit * (end - start) };
                say!(out, "var a{number} = {}\nvar b{number} = {other}", self.at(start));
            }
        }
        out.lines.extend(constraints);
        self.gesture(&mut out, &intervals);
        out.finish()
    }

    /// States all about the last of the `intervals`.
    fn state(&self, out: &mut Writer, intervals: &[Interval]) {
        let number = intervals.len() - 1;
        let (own, length) = (&intervals[number], self.length(number));
        say!(out, "a{number} >= {}", self.at(0.0));
        say!(out, "{} <= window", self.end(number));
        say!(out, "{length} >= {}", self.unit * out.between(8, 24) as f64);
        self.wish(out, Wish::Length, &length, self.unit * (own.end - own.start));
        let mark = self.at(own.start + out.normal(0.0, 80.0).round());
        self.wish(out, Wish::Place, &format!("a{number}"), mark);
        for &other in &own.earlier {
            let gap = format!("a{number} - {}", self.end(other));
            say!(out, "{gap} >= {}", self.unit);
            let (wished, ratio) = (out.between(4, 24) as f64, out.pick(&[0.5, 0.75, 1.0, 4.0 / 3.0, 2.0]));
            self.wish(out, Wish::Gap, &gap, self.unit * wished);
            self.wish(out, Wish::SameLength, &format!("{length} - {}", self.length(other)), 0.0);
            self.wish(out, Wish::Proportion, &format!("{length} - {ratio}*{}", self.length(other)), 0.0);
        }
        if matches!(self.shape, Shape::Tree) && number > 0 && number.is_multiple_of(3) {
            say!(out, "2*a{} == a{} + a{number}", number / 3 - 1, number - 2);
        }
    }

    fn gesture(&self, out: &mut Writer, intervals: &[Interval]) {
        let extent = intervals.iter().map(|interval| interval.end).fold(0.0, f64::max);
        let shrinkage = if self.handles == 0 { 0.4 * self.unit * extent } else { 0.0 };
        let mut paths = vec![("window".to_owned(), self.at(extent), -shrinkage)];
        let mut numbers: Vec<usize> = (0..intervals.len()).collect();
        numbers.shuffle(&mut out.random);
        let (dragged, others) = numbers.split_at(self.handles.min(intervals.len() / 4));
        for &number in dragged {
            paths.push((
                format!("a{number}"),
                self.at(intervals[number].start),
                self.unit * out.pick(&[-300.0, 300.0]),
            ));
        }
        for number in others {
            if let Some(strength) = self.strength(out, Wish::Stay) {
                say!(out, "stay a{number} @ {strength}\nstay b{number} @ {strength}");
            }
        }
        drag(out, "strong", &paths.iter().map(|path| (path.0.as_str(), path.1, path.2)).collect::<Vec<_>>());
    }

    fn wish(&self, out: &mut Writer, wish: Wish, terms: &str, value: f64) {
        if let Some(strength) = self.strength(out, wish) {
            say!(out, "{terms} == {value} @ {strength}");
        }
    }

    fn strength(&self, out: &mut Writer, wish: Wish) -> Option<String> {
        let place = self.wishes.iter().position(|&own| own == wish)?;
        Some(match self.ranking {
            Ranking::Levels => (500 - 100 * place).to_string(),
            Ranking::ManyLevels => (500 - 100 * place + out.between(0, 2)).to_string(),
            Ranking::Weights => format!("weak*{}", out.between(1, 3) << (6 - 2 * place)),
        })
    }

    fn at(&self, pixels: f64) -> f64 {
        self.origin + self.unit * pixels
    }

    fn end(&self, number: usize) -> String {
        if self.has_ends { format!("b{number}") } else { format!("(a{number} + b{number})") }
    }

    fn length(&self, number: usize) -> String {
        if self.has_ends { format!("(b{number} - a{number})") } else { format!("b{number}") }
    }
}

/// Where an interval may start out, in pixels, and those that it follows.
struct Interval {
    start: f64,
    end: f64,
    earlier: Vec<usize>,
}

impl Shape {
    fn predecessors(self, out: &mut Writer, number: usize, size: usize) -> Vec<usize> {
        let width = size.isqrt().max(2);
        let mut distances = match self {
            Self::Chain => vec![1],
            Self::Lattice => vec![width, width + out.between(0, 2) - 1],
            Self::Precedences => vec![out.between(1, 6), out.between(1, 60)],
            // The children of `n` are `3n + 1` to `3n + 3`, and each generation is one row.
            Self::Tree if number > 0 && 3_usize.pow((2 * number + 1).ilog(3)) != 2 * number + 1 => vec![1],
            Self::Rows if out.fraction() < 0.85 => vec![1],
            Self::Tree | Self::Rows => Vec::new(),
        };
        distances.dedup();
        distances.into_iter().filter_map(|distance| number.checked_sub(distance)).collect()
    }
}
