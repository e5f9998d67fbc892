//! The layout crate. A rectangle crosses as the index of its top edge, and a layout as its window does.

use hierarchy::{Constraint, Solver};
use hierarchy_layout::{Align, Anchor, Axis, Content, Direction, Error, Layout, Margins, Rect};
use wasm_bindgen::prelude::*;

use super::{Engine, Outcome, numbers_of, strength, with_terms};
use crate::handles::indices;

/// These cross as their places here.
const ALIGNS: [Align; 5] = [Align::Fill, Align::Start, Align::Center, Align::End, Align::Baseline];
const ANCHORS: [Anchor; 11] = {
    use Anchor::*;
    [Left, Right, Top, Bottom, Width, Height, CenterX, CenterY, Baseline, Leading, Trailing]
};

fn align_at(place: f64) -> Align {
    ALIGNS.get(place as usize).copied().unwrap_or_default()
}

fn margins(sides: &[f64]) -> Margins {
    <[f64; 4]>::try_from(sides).unwrap_or_default().into()
}

/// From the width, height and baseline, and the levels and weights of the resistances and the huggings. Each part has
/// a bit in `given`.
fn content(given: u32, numbers: &[f64]) -> Content {
    let (mut content, is_given) = (Content::new(), |place: usize| given >> place & 1 == 1);
    let (sizes, strengths) = numbers.split_at(numbers.len().min(3));
    for (place, (&size, set)) in
        sizes.iter().zip([Content::width, Content::height, Content::baseline]).enumerate()
    {
        content = if is_given(place) { set(content, size) } else { content };
    }
    let setters = [Content::resist_width, Content::resist_height, Content::hug_width, Content::hug_height];
    for (place, (&[level, weight], set)) in strengths.as_chunks().0.iter().zip(setters).enumerate() {
        content = if is_given(3 + place) { set(content, strength(level as u16, weight)) } else { content };
    }
    content
}

impl Engine {
    fn rects(&self, tops: &[usize]) -> Outcome<Vec<Rect>> {
        tops.iter().map(|&top| self.rects.get(top)).collect()
    }

    /// Each constraint's count of numbers, and those numbers.
    fn offer(&mut self, made: Result<Vec<Constraint>, Error>) -> Outcome<Vec<f64>> {
        let mut all = Vec::new();
        for constraint in made? {
            constraint.terms().iter().for_each(|term| _ = self.variables.keep(term.0));
            let numbers = numbers_of(&constraint);
            all.push(numbers.len() as f64);
            all.extend_from_slice(&numbers);
        }
        Ok(all)
    }
}

#[wasm_bindgen]
#[allow(missing_docs, reason = "the layout crate documents its calls")]
impl Engine {
    pub fn layout(&mut self, width: f64, height: f64, is_mirrored: bool) -> Outcome<usize> {
        let direction = if is_mirrored { Direction::RightToLeft } else { Direction::LeftToRight };
        let layout = Layout::new(&mut self.solver, width, height, direction)?;
        self.solver.all_variables().into_iter().for_each(|variable| _ = self.variables.keep(variable));
        self.solver.all_constraints().into_iter().for_each(|id| _ = self.constraints.keep(id));
        self.layouts.keep(layout);
        Ok(self.rects.keep(layout.window()))
    }

    pub fn resize(&mut self, layout: usize, width: f64, height: f64) -> Outcome {
        Ok(self.layouts.get(layout)?.resize(&mut self.solver, width, height)?)
    }

    pub fn rect(
        &mut self,
        layout: usize,
        name: &str,
        is_hideable: bool,
        given: u32,
        numbers: &[f64],
    ) -> Outcome<usize> {
        let make = if is_hideable { Layout::hideable_rect } else { Layout::rect };
        let rect = make(&self.layouts.get(layout)?, &mut self.solver, name, content(given, numbers))?;
        rect.variables().into_iter().for_each(|variable| _ = self.variables.keep(variable));
        rect.constraints(&self.solver).into_iter().for_each(|id| _ = self.constraints.keep(id));
        Ok(self.rects.keep(rect))
    }

    pub fn rect_variables(&self, rect: usize) -> Outcome<Vec<usize>> {
        Ok(indices(&self.rects.get(rect)?.variables()))
    }

    pub fn rect_constraints(&self, rect: usize) -> Outcome<Vec<usize>> {
        Ok(indices(&self.rects.get(rect)?.constraints(&self.solver)))
    }

    /// The constant, and then the terms.
    pub fn anchor(&self, rect: usize, anchor: usize) -> Outcome<Vec<f64>> {
        let anchor = self.rects.get(rect)?.anchor(ANCHORS[anchor % ANCHORS.len()]);
        Ok(with_terms(&[anchor.constant()], anchor.terms()))
    }

    pub fn frame(&self, rect: usize) -> Outcome<Vec<f64>> {
        Ok(<[f64; 4]>::from(self.rects.get(rect)?.frame(&self.solver)?).to_vec())
    }

    pub fn fitting_size(&self, rect: usize) -> Outcome<Vec<f64>> {
        Ok(self.rects.get(rect)?.fitting_size(&self.solver)?.to_vec())
    }

    pub fn set_content(&mut self, rect: usize, given: u32, numbers: &[f64]) -> Outcome {
        Ok(self.rects.get(rect)?.set_content(&mut self.solver, content(given, numbers))?)
    }

    pub fn set_hidden(&mut self, rect: usize, is_hidden: bool) -> Outcome {
        Ok(self.rects.get(rect)?.set_hidden(&mut self.solver, is_hidden)?)
    }

    pub fn is_hidden(&self, rect: usize) -> Outcome<bool> {
        Ok(self.rects.get(rect)?.is_hidden(&self.solver))
    }

    pub fn remove_rect(&mut self, rect: usize) -> Outcome {
        Ok(self.rects.get(rect)?.remove(&mut self.solver)?)
    }

    /// Each child is its rectangle, or -1 for a spacer and -2 for a gap; its share or length; and its alignment.
    pub fn stack(
        &mut self,
        layout: usize,
        container: usize,
        is_row: bool,
        children: &[f64],
        spacing: f64,
        sides: &[f64],
    ) -> Outcome<Vec<f64>> {
        let (layout, container, mut all) =
            (self.layouts.get(layout)?, self.rects.get(container)?, Vec::new());
        for &[rect, number, align] in children.as_chunks().0 {
            all.push(match rect {
                -1.0 => layout.spacer().share(number),
                -2.0 => layout.gap(number),
                _ => self.rects.get(rect as usize)?.share(number).align(align_at(align)),
            });
        }
        let stack = if is_row { layout.row(container, all) } else { layout.column(container, all) };
        let made = stack.spacing(spacing).margins(margins(sides)).build(&mut self.solver);
        self.offer(made)
    }

    /// Each cell is its rectangle, row and column, its two spans and its two alignments. `spacings` has the margins after
    /// those of columns and rows.
    pub fn grid_of(
        &mut self,
        layout: usize,
        container: usize,
        rows: &[f64],
        columns: &[f64],
        cells: &[f64],
        spacings: &[f64],
    ) -> Outcome<Vec<f64>> {
        let (mut all, ([spacing, row_spacing], sides)) =
            (Vec::new(), spacings.split_first_chunk().unwrap_or((&[0.0; 2], &[])));
        for &[rect, row, column, rows, columns, horizontal, vertical] in cells.as_chunks().0 {
            let cell = self.rects.get(rect as usize)?.at(row as usize, column as usize);
            all.push(
                cell.span(rows as usize, columns as usize).align(align_at(horizontal), align_at(vertical)),
            );
        }
        let grid =
            self.layouts.get(layout)?.grid(self.rects.get(container)?, rows.to_vec(), columns.to_vec(), all);
        let made =
            grid.spacing(*spacing).row_spacing(*row_spacing).margins(margins(sides)).build(&mut self.solver);
        self.offer(made)
    }

    pub fn align(&mut self, layout: usize, anchor: usize, rects: &[usize]) -> Outcome<Vec<f64>> {
        self.offer(self.layouts.get(layout)?.align(ANCHORS[anchor % ANCHORS.len()], &self.rects(rects)?))
    }

    pub fn equal_sizes(&mut self, layout: usize, rects: &[usize]) -> Outcome<Vec<f64>> {
        self.offer(self.layouts.get(layout)?.equal_sizes(&self.rects(rects)?))
    }

    pub fn distribute(&mut self, layout: usize, axis: usize, rects: &[usize]) -> Outcome<Vec<f64>> {
        let axis = if axis == 0 { Axis::Horizontal } else { Axis::Vertical };
        self.offer(self.layouts.get(layout)?.distribute(axis, &self.rects(rects)?))
    }

    pub fn inset(&mut self, layout: usize, outer: usize, inner: usize, sides: &[f64]) -> Outcome<Vec<f64>> {
        self.offer(self.layouts.get(layout)?.inset(
            self.rects.get(outer)?,
            self.rects.get(inner)?,
            margins(sides),
        ))
    }

    pub fn aspect_ratio(&mut self, layout: usize, rect: usize, width: f64, height: f64) -> Outcome<Vec<f64>> {
        self.offer(self.layouts.get(layout)?.aspect_ratio(self.rects.get(rect)?, width, height))
    }
}
