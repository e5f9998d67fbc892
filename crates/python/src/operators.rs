//! The arithmetic and the comparisons that variables and expressions share.

use hierarchy::Relation;
use pyo3::IntoPyObjectExt;
use pyo3::basic::CompareOp;
use pyo3::exceptions::{PyTypeError, PyZeroDivisionError};
use pyo3::prelude::*;

use crate::argument::Linear;
use crate::constraint::Constraint;
use crate::expression::Expression;
use crate::handle::Variable;
use crate::terms::{List, SHORT, mapped};

impl Linear {
    pub fn constant(&self) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Variable(_) => 0.0,
            Self::Expression(expression) => expression.get().constant,
        }
    }

    /// Appends the terms, with `change` applied to each coefficient.
    pub fn append_to(&self, py: Python<'_>, list: &mut List, change: impl Fn(f64) -> f64) {
        match self {
            Self::Number(_) => {}
            Self::Variable(variable) => list.push((variable.clone_ref(py), change(1.0))),
            Self::Expression(expression) => {
                expression.get().terms.read(|terms| list.extend(mapped(py, terms, change)));
            }
        }
    }

    fn len(&self) -> usize {
        if let Self::Expression(expression) = self { expression.get().terms.len() } else { 1 }
    }

    /// `self + sign * other`.
    fn plus(&self, py: Python<'_>, sign: f64, other: &Self) -> Expression {
        if sign > 0.0 && other.len() > self.len().max(SHORT) {
            return other.plus(py, sign, self);
        }
        let mut list = List::new();
        let terms = if let Self::Expression(expression) = self {
            other.append_to(py, &mut list, |number| sign * number);
            expression.get().terms.and(py, list)
        } else {
            self.append_to(py, &mut list, |number| number);
            other.append_to(py, &mut list, |number| sign * number);
            list.into()
        };
        Expression { terms, constant: self.constant() + sign * other.constant() }
    }

    fn map(&self, py: Python<'_>, change: impl Fn(f64) -> f64) -> Expression {
        let mut list = List::new();
        self.append_to(py, &mut list, &change);
        Expression { terms: list.into(), constant: change(self.constant()) + 0.0 }
    }
}

/// A result, or `NotImplemented`.
type Answer = PyResult<Py<PyAny>>;

fn operate<'py, T: IntoPyObject<'py>>(
    other: &Bound<'py, PyAny>,
    operation: impl FnOnce(Python<'py>, Linear) -> PyResult<T>,
) -> Answer {
    let py = other.py();
    Linear::read(other)?
        .map_or_else(|| Ok(py.NotImplemented()), |other| operation(py, other)?.into_py_any(py))
}

fn factor(other: Linear) -> PyResult<f64> {
    match other {
        Linear::Number(number) => Ok(number),
        _ => Err(PyTypeError::new_err("expressions must be linear: multiply and divide only by numbers")),
    }
}

fn multiply(this: Linear, other: &Bound<'_, PyAny>) -> Answer {
    operate(other, |py, other| factor(other).map(|factor| this.map(py, |number| number * factor)))
}

fn divide(this: Linear, other: &Bound<'_, PyAny>) -> Answer {
    operate(other, |py, other| match factor(other)? {
        0.0 => Err(PyZeroDivisionError::new_err("division by zero")),
        divisor => Ok(this.map(py, |number| number / divisor)),
    })
}

fn compare(this: Linear, op: CompareOp, other: &Bound<'_, PyAny>) -> Answer {
    let relation = match op {
        CompareOp::Eq => Ok(Relation::Equal),
        CompareOp::Le => Ok(Relation::AtMost),
        CompareOp::Ge => Ok(Relation::AtLeast),
        CompareOp::Ne => Err("`!=` is not a linear constraint; to tell variables apart, use `is not`"),
        CompareOp::Lt | CompareOp::Gt => Err("there are no strict inequalities: use `<=` or `>=`"),
    };
    operate(other, |py, other| {
        Ok(Constraint::between(py, &this, relation.map_err(PyTypeError::new_err)?, &other))
    })
}

macro_rules! operators {
    ($class:ident) => {
        #[pymethods]
        impl $class {
            /// Above that of NumPy's scalars, which then leave `2 <= x` to us, and below that of its arrays.
            #[classattr]
            #[pyo3(name = "__array_priority__")]
            const ARRAY_PRIORITY: f64 = -1.0;

            fn __add__(this: Py<Self>, other: &Bound<'_, PyAny>) -> Answer {
                operate(other, |py, other| Ok(Linear::$class(this).plus(py, 1.0, &other)))
            }

            fn __radd__(this: Py<Self>, other: &Bound<'_, PyAny>) -> Answer {
                Self::__add__(this, other)
            }

            fn __sub__(this: Py<Self>, other: &Bound<'_, PyAny>) -> Answer {
                operate(other, |py, other| Ok(Linear::$class(this).plus(py, -1.0, &other)))
            }

            fn __rsub__(this: Py<Self>, other: &Bound<'_, PyAny>) -> Answer {
                operate(other, |py, other| Ok(other.plus(py, -1.0, &Linear::$class(this))))
            }

            fn __mul__(this: Py<Self>, other: &Bound<'_, PyAny>) -> Answer {
                multiply(Linear::$class(this), other)
            }

            fn __rmul__(this: Py<Self>, other: &Bound<'_, PyAny>) -> Answer {
                multiply(Linear::$class(this), other)
            }

            fn __truediv__(this: Py<Self>, other: &Bound<'_, PyAny>) -> Answer {
                divide(Linear::$class(this), other)
            }

            fn __neg__(this: Py<Self>, py: Python<'_>) -> Expression {
                Linear::$class(this).map(py, |number| -number)
            }

            fn __pos__(this: Py<Self>) -> Py<Self> {
                this
            }

            fn __richcmp__(this: Py<Self>, other: &Bound<'_, PyAny>, op: CompareOp) -> Answer {
                compare(Linear::$class(this), op, other)
            }
        }
    };
}

operators!(Variable);
operators!(Expression);
