//! Seeded scripts of the layouts that applications make. Each is built, solved, and dragged for [`FRAMES`] frames.

mod diagrams;
mod documents;
mod fitting;
mod interfaces;

use std::f64::consts::PI;
use std::fmt;

use crate::writer::{Writer, say};

/// The frames of a drag.
pub const FRAMES: usize = 30;

/// A kind of layout. It is displayed as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Nested views with margins, ratios and content sizes at many levels. The window is shrunk.
    Views,
    /// Columns with least, preferred and greatest widths, in one long sum. Their total is reduced.
    Columns,
    /// Cells with least widths, which all want the width of the first. Their row is squeezed.
    Equal,
    /// Labels that want to be at their marks, on an axis with two crowds. One is dragged.
    Labels,
    /// Scattered boxes that move sideways until none overlap. One is dragged.
    Overlap,
    /// A layered graph without starting values, whose long edges pass through dummy nodes. A node is dragged.
    Layers,
    /// A square net of springs with fixed corners. Its middle is pulled.
    Mesh,
    /// A smooth curve that never falls, fitted to noisy points. Its middle is lifted.
    Curve,
    /// A string diagram of wires that fork and join, packed to the left. The last wire is pulled.
    Wires,
    /// Tasks with precedences, crews, deadlines and durations that can be cut. The finish is brought forward.
    Gantt,
    /// A table whose cells span rows and columns, and trade width for height. Its corner is dragged inwards.
    Table,
    /// Justified lines of words, some beside pictures. The page is narrowed.
    Text,
}

impl Layout {
    /// Every layout.
    pub const ALL: [Self; 12] = [
        Self::Views,
        Self::Columns,
        Self::Equal,
        Self::Labels,
        Self::Overlap,
        Self::Layers,
        Self::Mesh,
        Self::Curve,
        Self::Wires,
        Self::Gantt,
        Self::Table,
        Self::Text,
    ];

    /// The script for about `size` views, cells, nodes, tasks or words, and at least four.
    pub fn script(self, size: usize, seed: u64) -> String {
        let write = match self {
            Self::Views => interfaces::views,
            Self::Columns => interfaces::columns,
            Self::Equal => interfaces::equal,
            Self::Labels => fitting::labels,
            Self::Overlap => fitting::overlap,
            Self::Layers => diagrams::layers,
            Self::Mesh => fitting::mesh,
            Self::Curve => fitting::curve,
            Self::Wires => diagrams::wires,
            Self::Gantt => diagrams::gantt,
            Self::Table => documents::table,
            Self::Text => documents::text,
        };
        let mut writer = Writer::new(seed);
        write(&mut writer, size.max(4));
        writer.finish()
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// Solves with each `(name, start, reach)` at its start, then takes it out by its reach and back.
pub(crate) fn drag(out: &mut Writer, strength: &str, paths: &[(&str, f64, f64)]) {
    paths.iter().for_each(|(name, ..)| say!(out, "edit {name} @ {strength}"));
    for frame in 0..=FRAMES {
        let way = (PI * frame as f64 / (FRAMES as f64 + 0.5)).sin();
        paths.iter().for_each(|(name, start, reach)| say!(out, "suggest {name} {:.2}", start + reach * way));
        say!(out, "solve");
    }
}
