//! Rectangles, rows, columns and grids, as constraints for a [`Hierarchy`](hierarchy::Hierarchy).
//!
//! A [`Layout`] is a window. It makes [rectangles](Rect), and the constraints that arrange them, which the caller
//! adds to the solver. So they can be named, weakened, grouped, removed, explained and mixed with plain ones.
//!
//! ```
//! use hierarchy::{Hierarchy, Solver, constraint};
//! use hierarchy_layout::{Content, Direction, Layout};
//!
//! let mut solver = Hierarchy::default();
//! let layout = Layout::new(&mut solver, 400, 300, Direction::LeftToRight)?;
//! let sidebar = layout.rect(&mut solver, "sidebar", Content::new().width(80))?;
//! let page = layout.rect(&mut solver, "page", Content::new())?;
//!
//! let row = layout.row(layout.window(), [sidebar.into(), page.share(1)]).spacing(8).build(&mut solver)?;
//! solver.add_all(&row)?;
//! solver.add(constraint!(sidebar.width() >= layout.window().width() / 4))?;
//! solver.solve()?;
//! assert_eq!(<[f64; 4]>::from(page.frame(&solver)?), [108.0, 0.0, 292.0, 300.0]);
//! # Ok::<(), hierarchy_layout::Error>(())
//! ```
//!
//! The crate is `no_std` and needs `alloc`.
//!
//! # Strengths
//!
//! Spacing, margins and alignment are required. These give way, the last first:
//!
//! | level | preference |
//! | --- | --- |
//! | 999 | The window has the size that it was given |
//! | 750, unless set | Content is not compressed |
//! | 400 | Children fill their container |
//! | 40 | Children without a share leave the spare room to those with one |
//! | 31 and 30 | Shares are in proportion |
//! | 25 | A container is no thicker than its children |
//! | 20, unless set | Content is not stretched: a rectangle hugs it |

#![no_std]

extern crate alloc;

mod content;
mod draft;
mod edges;
mod error;
mod fitting;
mod geometry;
mod grid;
mod hiding;
mod layout;
mod levels;
mod line;
mod rect;
mod relations;
mod stack;

pub use content::Content;
pub use error::Error;
pub use geometry::{Align, Anchor, Axis, Direction, Frame, Margins};
pub use grid::{Cell, Grid};
pub use layout::Layout;
pub use rect::Rect;
pub use relations::weaken;
pub use stack::{Child, Stack};
