//! The arguments of a layout's calls.

use hierarchy_layout::{self as native, Align, Anchor, Axis, Direction};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::Rect;
use crate::argument::{Number, expected, items, number};
use crate::strength::StrengthArgument;

/// What Python gives as one of a few strings.
pub trait Spelled: Copy + 'static {
    const NOUN: &str;
    const WORDS: &[(&str, Self)];
}

impl Spelled for Direction {
    const NOUN: &str = "a direction";
    const WORDS: &[(&str, Self)] = &[("ltr", Self::LeftToRight), ("rtl", Self::RightToLeft)];
}

impl Spelled for Axis {
    const NOUN: &str = "an axis";
    const WORDS: &[(&str, Self)] = &[("horizontal", Self::Horizontal), ("vertical", Self::Vertical)];
}

impl Spelled for Align {
    const NOUN: &str = "an alignment";
    const WORDS: &[(&str, Self)] = &[
        ("fill", Self::Fill),
        ("start", Self::Start),
        ("center", Self::Center),
        ("end", Self::End),
        ("baseline", Self::Baseline),
    ];
}

impl Spelled for Anchor {
    const NOUN: &str = "an anchor";
    const WORDS: &[(&str, Self)] = &[
        ("left", Self::Left),
        ("right", Self::Right),
        ("top", Self::Top),
        ("bottom", Self::Bottom),
        ("width", Self::Width),
        ("height", Self::Height),
        ("center_x", Self::CenterX),
        ("center_y", Self::CenterY),
        ("baseline", Self::Baseline),
        ("leading", Self::Leading),
        ("trailing", Self::Trailing),
    ];
}

#[derive(Default)]
pub struct Word<T>(pub T);

impl<T: Spelled> FromPyObject<'_, '_> for Word<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let word: String = object.extract()?;
        T::WORDS.iter().find(|known| known.0 == word).map(|known| Self(known.1)).ok_or_else(|| {
            let words: Vec<_> = T::WORDS.iter().map(|known| known.0).collect();
            PyValueError::new_err(format!("{} is one of {}, not {word:?}", T::NOUN, words.join(", ")))
        })
    }
}

/// One number, or four.
#[derive(Default)]
pub struct Margins(pub native::Margins);

impl FromPyObject<'_, '_> for Margins {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if object.try_iter().is_err() {
            return number::<f64>(&object).map(|all| Self(all.into()));
        }
        match items(&object)?[..] {
            [Number(leading), Number(top), Number(trailing), Number(bottom)] => {
                Ok(Self(native::Margins { leading, top, trailing, bottom }))
            }
            _ => Err(PyValueError::new_err(
                "margins are one number, or four: leading, top, trailing and bottom",
            )),
        }
    }
}

pub type Firmness = Option<StrengthArgument>;

pub struct Content(pub native::Content);

impl Content {
    /// From the width, height and baseline, and from the two resistances and the two huggings.
    pub fn new(numbers: [Option<Number>; 3], strengths: [Firmness; 4]) -> Self {
        use native::Content as Native;
        let mut content = Native::new();
        for (number, set) in numbers.into_iter().zip([Native::width, Native::height, Native::baseline]) {
            content = number.map_or(content, |number| set(content, number.0));
        }
        let setters = [Native::resist_width, Native::resist_height, Native::hug_width, Native::hug_height];
        for (strength, set) in strengths.into_iter().zip(setters) {
            content = strength.map_or(content, |strength| set(content, strength.0));
        }
        Self(content)
    }
}

/// One of the things in a row or a column: a rectangle with a share or an alignment, a spacer or a gap.
#[pyclass(frozen, module = "hierarchy")]
pub struct Child {
    pub native: native::Child,
    pub rect: Option<Py<Rect>>,
}

impl Child {
    pub fn of(rect: Py<Rect>) -> Self {
        Self { native: rect.get().native.into(), rect: Some(rect) }
    }

    fn with(&self, py: Python<'_>, native: native::Child) -> Self {
        Self { native, rect: self.rect.as_ref().map(|rect| rect.clone_ref(py)) }
    }
}

#[pymethods]
impl Child {
    /// The same with a share of the room that is left by the children without one.
    #[pyo3(signature = (share, /))]
    pub fn share(&self, py: Python<'_>, share: Number) -> Self {
        self.with(py, self.native.share(share.0))
    }

    /// The same, aligned otherwise than the stack's other children.
    #[pyo3(signature = (align, /))]
    pub fn align(&self, py: Python<'_>, align: Word<Align>) -> Self {
        self.with(py, self.native.align(align.0))
    }
}

/// A `Child` or a `Rect`.
pub struct AnyChild(pub Child);

impl FromPyObject<'_, '_> for AnyChild {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if let Ok(child) = object.cast_exact::<Child>() {
            return Ok(Self(child.get().with(object.py(), child.get().native)));
        }
        object.extract().map(Child::of).map(Self).map_err(|_| expected("a Rect or a Child", &object))
    }
}

/// A rectangle with its place in a grid, made by `Rect.at`.
#[pyclass(frozen, module = "hierarchy")]
pub struct Cell {
    pub native: native::Cell,
    pub rect: Py<Rect>,
}

#[pymethods]
impl Cell {
    /// The same, covering so many rows and columns.
    fn span(
        &self,
        py: Python<'_>,
        #[pyo3(from_py_with = number)] rows: usize,
        #[pyo3(from_py_with = number)] columns: usize,
    ) -> Self {
        Self { native: self.native.span(rows, columns), rect: self.rect.clone_ref(py) }
    }

    /// The same, with the rectangle so aligned in it. At first it fills the cell.
    fn align(&self, py: Python<'_>, horizontal: Word<Align>, vertical: Word<Align>) -> Self {
        Self { native: self.native.align(horizontal.0, vertical.0), rect: self.rect.clone_ref(py) }
    }
}
