//! Grids: a line of columns, a line of rows, and cells that span some of each.

use alloc::format;
use alloc::vec::Vec;

use hierarchy::{Constraint, Hierarchy, Variable, constraint};

use crate::draft::Draft;
use crate::error::length;
use crate::line::{Band, Line, Span, inside};
use crate::{Align, Axis, Error, Layout, Margins, Rect};

/// By axis, as are the arrays below.
const TRACKS: [&str; 2] = ["column", "row"];
const EDGES: [[&str; 2]; 2] = [["leading", "trailing"], ["top", "bottom"]];
const UNITS: [[&str; 2]; 2] = [["least_column", "most_column"], ["least_row", "most_row"]];

/// A rectangle with its place in a grid, made by [`Rect::at`]. Cells may overlap.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Cell {
    rect: Rect,
    first: [usize; 2],
    span: [usize; 2],
    align: [Align; 2],
}

impl Cell {
    /// Sets how many rows and columns it covers; at first one of each.
    pub fn span(self, rows: usize, columns: usize) -> Self {
        Self { span: [columns, rows], ..self }
    }

    /// Sets where the rectangle goes in the cell; at first it fills it.
    pub fn align(self, horizontal: Align, vertical: Align) -> Self {
        Self { align: [horizontal, vertical], ..self }
    }
}

/// # In a grid
impl Rect {
    /// It as a cell. Rows count from 0 at the top, and columns from 0 at the leading edge.
    pub fn at(&self, row: usize, column: usize) -> Cell {
        Cell { rect: *self, first: [column, row], span: [1; 2], align: [Align::Fill; 2] }
    }
}

/// # Grids
impl Layout {
    /// Puts cells in a container. `rows` and `columns` have a [share](crate::Child::share) for each; one with a share
    /// of 0 is as small as its cells allow. If none has a share, they fill the container as a stack's children do.
    pub fn grid(
        &self,
        container: Rect,
        rows: impl IntoIterator<Item: Into<f64>>,
        columns: impl IntoIterator<Item: Into<f64>>,
        cells: impl IntoIterator<Item = Cell>,
    ) -> Grid {
        let shares =
            [columns.into_iter().map(Into::into).collect(), rows.into_iter().map(Into::into).collect()];
        let (cells, margins) = (cells.into_iter().collect(), Margins::default());
        Grid { layout: *self, container, shares, cells, spacing: [0.0; 2], margins }
    }
}

/// A grid that is yet to be [built](Self::build).
#[derive(Clone, Debug)]
#[must_use = "a grid does nothing until it is built, and its constraints are added"]
pub struct Grid {
    layout: Layout,
    container: Rect,
    shares: [Vec<f64>; 2],
    cells: Vec<Cell>,
    spacing: [f64; 2],
    margins: Margins,
}

impl Grid {
    /// Sets the room between rows, and between columns; at first 0.
    pub fn spacing(self, spacing: impl Into<f64>) -> Self {
        Self { spacing: [spacing.into(); 2], ..self }
    }

    /// Sets the room between rows alone.
    pub fn row_spacing(self, spacing: impl Into<f64>) -> Self {
        Self { spacing: [self.spacing[0], spacing.into()], ..self }
    }

    /// Sets the room inside the container's edges; at first 0.
    pub fn margins(self, margins: impl Into<Margins>) -> Self {
        Self { margins: margins.into(), ..self }
    }

    /// The constraints, for the caller to add. The solver only gets the variables of the rows and columns, such as
    /// `CONTAINER.row0.top`.
    pub fn build(&self, solver: &mut Hierarchy) -> Result<Vec<Constraint>, Error> {
        let margins = self.margins.checked()?;
        self.check(solver)?;
        let (owner, mut constraints) = (self.container.name(solver), Vec::new());
        Draft::run(solver, |draft| {
            Axis::BOTH.into_iter().try_for_each(|axis| {
                let tracks = self.tracks(draft, &mut constraints, &owner, axis, margins)?;
                self.place(&mut constraints, axis, &tracks);
                Ok(())
            })
        })?;
        Ok(constraints)
    }

    /// The start and the end of each row or column.
    fn tracks(
        &self,
        draft: &mut Draft<'_>,
        constraints: &mut Vec<Constraint>,
        owner: &str,
        axis: Axis,
        margins: [[f64; 2]; 2],
    ) -> Result<Vec<[Variable; 2]>, Error> {
        let ([start, end], index) = (inside(&self.container, axis, margins), axis as usize);
        let (mut line, mut tracks) = (Line::new(constraints, start, self.spacing[index]), Vec::new());
        for (place, &share) in self.shares[index].iter().enumerate() {
            let (name, [first, last]) = (format!("{owner}.{}{place}", TRACKS[index]), EDGES[index]);
            let track = [draft.variable(&name, first, 0.0)?, draft.variable(&name, last, 0.0)?];
            line.push(track, share);
            tracks.push(track);
        }
        line.finish(draft, owner, UNITS[index], end)?;
        constraints.extend(tracks.iter().map(|&[first, last]| constraint!(first <= last)));
        Ok(tracks)
    }

    fn place(&self, constraints: &mut Vec<Constraint>, axis: Axis, tracks: &[[Variable; 2]]) {
        let room = |[first, last]: [usize; 2]| -> Span { [tracks[first][0].into(), tracks[last][1].into()] };
        let (mut bands, index) = (Vec::<([usize; 2], Band)>::new(), axis as usize);
        for cell in &self.cells {
            let ends = [cell.first[index], cell.first[index] + cell.span[index] - 1];
            let place = bands.partition_point(|band| band.0 < ends);
            if bands.get(place).is_none_or(|band| band.0 != ends) {
                bands.insert(place, (ends, Band::default()));
            }
            bands[place].1.place(constraints, &cell.rect, axis, cell.align[index], &room(ends));
        }
        bands.into_iter().for_each(|(ends, band)| band.finish(constraints, room(ends)));
    }

    fn check(&self, solver: &Hierarchy) -> Result<(), Error> {
        self.layout.require_family(solver, &self.container, self.cells.iter().map(|cell| &cell.rect))?;
        self.spacing.iter().try_for_each(|&spacing| length(spacing, "spacing").map(drop))?;
        self.shares.iter().flatten().try_for_each(|&share| length(share, "share").map(drop))?;
        for cell in &self.cells {
            for (index, track) in TRACKS.into_iter().enumerate() {
                let (first, span, count) = (cell.first[index], cell.span[index], self.shares[index].len());
                if span == 0 || span > count.saturating_sub(first) {
                    return Err(Error::OutsideGrid {
                        name: cell.rect.name(solver),
                        track,
                        first,
                        span,
                        count,
                    });
                }
            }
            if cell.align[0] == Align::Baseline {
                return Err(Error::SidewaysBaseline(cell.rect.name(solver)));
            }
        }
        Ok(())
    }
}
