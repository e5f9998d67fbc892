//! Rectangles, the four ways for two to be apart, and when moving ones meet.

/// A rectangle by its least and greatest coordinates, `x` then `y`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rectangle {
    pub low: [f64; 2],
    pub high: [f64; 2],
}

impl Default for Rectangle {
    /// The rectangle that meets none, and adds nothing to a union.
    fn default() -> Self {
        Self { low: [f64::INFINITY; 2], high: [f64::NEG_INFINITY; 2] }
    }
}

impl Rectangle {
    pub fn new([left, top, width, height]: [f64; 4]) -> Self {
        Self { low: [left, top], high: [left + width, top + height] }
    }

    pub fn is_finite(&self) -> bool {
        self.low.iter().chain(&self.high).all(|edge| edge.is_finite())
    }

    pub fn size(&self, axis: usize) -> f64 {
        self.high[axis] - self.low[axis]
    }

    pub fn shorter_side(&self) -> f64 {
        self.size(0).min(self.size(1)).max(0.0)
    }

    /// How far an edge lies at most from that of `other`.
    pub fn distance(&self, other: &Self) -> f64 {
        let on = |axis: usize| {
            (self.low[axis] - other.low[axis]).abs().max((self.high[axis] - other.high[axis]).abs())
        };
        on(0).max(on(1))
    }

    pub fn centre(&self, axis: usize) -> f64 {
        0.5 * self.low[axis] + 0.5 * self.high[axis]
    }

    pub fn area(&self) -> f64 {
        self.size(0).max(0.0) * self.size(1).max(0.0)
    }

    pub fn shifted(mut self, axis: usize, distance: f64) -> Self {
        self.low[axis] += distance;
        self.high[axis] += distance;
        self
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self { low: self.low.map(|edge| edge - margin), high: self.high.map(|edge| edge + margin) }
    }

    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        Self {
            low: [0, 1].map(|axis| self.low[axis].min(other.low[axis])),
            high: [0, 1].map(|axis| self.high[axis].max(other.high[axis])),
        }
    }

    /// Whether no side holds, without any tolerance.
    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        (self.low[0] < other.high[0])
            & (other.low[0] < self.high[0])
            & (self.low[1] < other.high[1])
            & (other.low[1] < self.high[1])
    }
}

/// Where the first box of a pair lies, as seen from the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Side {
    Left,
    Right,
    Above,
    Below,
}

impl Side {
    pub const ALL: [Self; 4] = [Self::Left, Self::Right, Self::Above, Self::Below];

    pub fn axis(self) -> usize {
        self as usize / 2
    }

    /// Whether the first box has the lesser coordinates.
    pub fn is_before(self) -> bool {
        matches!(self, Self::Left | Self::Above)
    }

    pub fn opposite(self) -> Self {
        Self::ALL[self as usize ^ 1]
    }
}

/// The distance between two rectangles on each side. A side holds if its gap is not negative.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gaps {
    gaps: [f64; 4],
    /// For each axis, a gap this small is a rounding error.
    noise: [f64; 2],
}

impl Gaps {
    /// Gaps in which any overlap counts.
    #[inline]
    pub fn exact(first: &Rectangle, second: &Rectangle) -> Self {
        let gap = |before: &Rectangle, after: &Rectangle, axis: usize| after.low[axis] - before.high[axis];
        let gaps =
            [gap(first, second, 0), gap(second, first, 0), gap(first, second, 1), gap(second, first, 1)];
        Self { gaps, noise: [0.0; 2] }
    }

    /// Gaps that forgive the solver's rounding errors.
    pub fn between(first: &Rectangle, second: &Rectangle) -> Self {
        // Edges that touch are no larger than either rectangle's largest, so a huge wall costs no accuracy.
        let extent =
            |rectangle: &Rectangle, axis: usize| rectangle.low[axis].abs().max(rectangle.high[axis].abs());
        let noise = |axis| (1e-13 * extent(first, axis).min(extent(second, axis))).clamp(1e-9, 0.25);
        Self { noise: [0, 1].map(noise), ..Self::exact(first, second) }
    }

    pub fn on(&self, side: Side) -> f64 {
        self.gaps[side as usize]
    }

    /// How far the gap can shrink before the side fails.
    fn room(&self, side: Side) -> f64 {
        self.on(side) + self.noise[side.axis()]
    }

    pub fn holds(&self, side: Side) -> bool {
        self.room(side) >= 0.0
    }

    /// Whether the side holds with room to spare.
    pub fn is_open(&self, side: Side) -> bool {
        self.on(side) > self.noise[side.axis()]
    }

    /// Whether the gap on `side` is the wider by more than rounding errors.
    pub fn is_wider(&self, side: Side, other: Side) -> bool {
        self.on(side) - self.noise[side.axis()] > self.room(other)
    }

    pub fn overlap(&self) -> bool {
        !Side::ALL.into_iter().any(|side| self.holds(side))
    }

    /// The better of the two sides on an axis.
    pub fn wider_on(&self, axis: usize) -> Side {
        Side::ALL[2 * axis + usize::from(self.gaps[2 * axis + 1] > self.gaps[2 * axis])]
    }

    /// The side that holds best, or takes the least movement to make hold. The first of those that tie.
    pub fn widest(&self) -> Side {
        let [across, down] = [0, 1].map(|axis| self.wider_on(axis));
        if self.on(down) > self.on(across) { down } else { across }
    }

    /// Whether the rectangles overlap anywhere on a straight way from these gaps to `end`. If so, and unless they do
    /// from the start: from which fraction of the way on, and the side that is the last to fail.
    #[inline]
    pub fn overlapping(&self, end: &Self) -> Option<Option<(f64, Side)>> {
        let (mut entry, mut exit) = (None::<(f64, Side)>, f64::INFINITY);
        for side in Side::ALL {
            let crossing = || self.room(side) / (self.room(side) - end.room(side));
            match (self.holds(side), end.holds(side)) {
                (true, true) => return None,
                (true, false) if entry.is_none_or(|(time, _)| crossing() > time) => {
                    entry = Some((crossing(), side))
                }
                (false, true) => exit = exit.min(crossing()),
                _ => {}
            }
        }
        // If the two times round to one, a needless separation is better than a missed one.
        entry.is_none_or(|(time, _)| time <= exit).then_some(entry)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn collision(from: [f64; 2], to: [f64; 2]) -> Option<Side> {
        let square = |[x, y]: [f64; 2]| Rectangle::new([x, y, 10.0, 10.0]);
        let gaps = |place| Gaps::between(&square(place), &square([0.0; 2]));
        gaps(from).overlapping(&gaps(to)).flatten().map(|(_, side)| side)
    }

    #[test]
    fn a_jump_of_any_length_meets_what_lies_on_its_way() {
        assert_eq!(collision([-20.0, 0.0], [1e300, 0.0]), Some(Side::Left));
        assert_eq!(collision([-20.0, -15.0], [80.0, 10.0]), Some(Side::Above));
        assert_eq!(collision([-20.0, 0.0], [0.0, 100.0]), None);
        assert_eq!(collision([-20.0, 10.0], [20.0, 10.0]), None, "sliding along an edge");
    }
}
