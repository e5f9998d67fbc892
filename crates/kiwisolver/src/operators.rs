//! The arithmetic and the comparisons that variables, terms and expressions share.

use hierarchy::Relation;
use pyo3::IntoPyObjectExt;
use pyo3::basic::CompareOp;
use pyo3::exceptions::{PyMemoryError, PyTypeError, PyZeroDivisionError};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt};

use crate::argument::{as_number, type_name};
use crate::constraint::Constraint;
use crate::expression::{Expression, Term};
use crate::strength::REQUIRED;
use crate::variable::Variable;

/// A result, or `NotImplemented`.
type Outcome = PyResult<Py<PyAny>>;

#[derive(Clone, Copy)]
enum Operand<'a> {
    Number(f64),
    Term(&'a Py<Variable>, f64),
    Expression(&'a Expression),
}

impl<'a> Operand<'a> {
    #[inline]
    fn of_variable(variable: &'a Bound<'_, Variable>) -> Self {
        Self::Term(variable.as_unbound(), 1.0)
    }

    #[inline]
    fn of_term(term: &'a Bound<'_, Term>) -> Self {
        Self::Term(&term.get().variable, term.get().coefficient)
    }

    #[inline]
    fn of_expression(expression: &'a Bound<'_, Expression>) -> Self {
        Self::Expression(expression.get())
    }

    /// Exact types come first, because a failed test for a subclass walks the bases.
    #[inline]
    fn read(object: &'a Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        Ok(Some(if object.is_exact_instance_of::<PyFloat>() || object.is_exact_instance_of::<PyInt>() {
            Self::Number(object.extract()?)
        } else if let Ok(variable) = object.cast_exact() {
            Self::of_variable(variable)
        } else if let Ok(expression) = object.cast_exact() {
            Self::of_expression(expression)
        } else if let Ok(term) = object.cast() {
            Self::of_term(term)
        } else if let Ok(variable) = object.cast() {
            Self::of_variable(variable)
        } else if let Ok(expression) = object.cast() {
            Self::of_expression(expression)
        } else {
            return Ok(as_number(object)?.map(Self::Number));
        }))
    }

    #[inline]
    fn add_to(self, py: Python<'_>, sum: &mut Expression, sign: f64) -> PyResult<()> {
        match self {
            Self::Number(number) => sum.constant += sign * number,
            Self::Term(variable, coefficient) => {
                sum.terms.push(Term { variable: variable.clone_ref(py), coefficient: sign * coefficient });
            }
            Self::Expression(other) => {
                sum.terms.try_reserve(other.terms.len() + 1).map_err(|_| PyMemoryError::new_err(()))?;
                sum.terms.extend(other.terms.iter().map(|term| term.times(py, sign)));
                sum.constant += sign * other.constant;
            }
        }
        Ok(())
    }

    /// `self + sign * other`. As in kiwisolver, an expression's terms come before a single one.
    #[inline]
    fn plus(self, py: Python<'_>, sign: f64, other: Self) -> PyResult<Expression> {
        // -0 is the number that changes no other in a sum.
        let constant = if matches!((self, other), (Self::Term(..), Self::Term(..))) { 0.0 } else { -0.0 };
        let mut sum = Expression { constant, ..Expression::default() };
        let parts = match (self, other) {
            (Self::Term(..), Self::Expression(_)) => [(other, sign), (self, 1.0)],
            _ => [(self, 1.0), (other, sign)],
        };
        for (part, sign) in parts {
            part.add_to(py, &mut sum, sign)?;
        }
        Ok(sum)
    }

    #[inline]
    fn times(self, py: Python<'_>, factor: f64) -> Outcome {
        match self {
            Self::Number(number) => (number * factor).into_py_any(py),
            Self::Term(variable, coefficient) => {
                Term { variable: variable.clone_ref(py), coefficient: coefficient * factor }.into_py_any(py)
            }
            Self::Expression(expression) => expression.times(py, factor).into_py_any(py),
        }
    }
}

/// `this + sign * other`, or `other + sign * this` if the operator is reflected.
fn add(this: Operand<'_>, sign: f64, other: &Bound<'_, PyAny>, is_reflected: bool) -> Outcome {
    let py = other.py();
    let Some(other) = Operand::read(other)? else { return Ok(py.NotImplemented()) };
    let (left, right) = if is_reflected { (other, this) } else { (this, other) };
    left.plus(py, sign, right)?.into_py_any(py)
}

fn multiply(this: Operand<'_>, other: &Bound<'_, PyAny>) -> Outcome {
    let py = other.py();
    as_number(other)?.map_or_else(|| Ok(py.NotImplemented()), |factor| this.times(py, factor))
}

fn divide(this: Operand<'_>, other: &Bound<'_, PyAny>) -> Outcome {
    match as_number(other)? {
        None => Ok(other.py().NotImplemented()),
        Some(0.0) => Err(PyZeroDivisionError::new_err("float division by zero")),
        Some(divisor) => this.times(other.py(), 1.0 / divisor),
    }
}

fn compare(this: Operand<'_>, object: &Bound<'_, PyAny>, op: CompareOp, other: &Bound<'_, PyAny>) -> Outcome {
    let py = other.py();
    let unsupported = |symbol| {
        let [left, right] = [object, other].map(|side| type_name(side).unwrap_or_default());
        PyTypeError::new_err(format!("unsupported operand type(s) for {symbol}: '{left}' and '{right}'"))
    };
    let relation = match op {
        CompareOp::Eq => Relation::Equal,
        CompareOp::Le => Relation::AtMost,
        CompareOp::Ge => Relation::AtLeast,
        CompareOp::Ne => return Err(unsupported("!=")),
        CompareOp::Lt => return Err(unsupported("<")),
        CompareOp::Gt => return Err(unsupported(">")),
    };
    let Some(other) = Operand::read(other)? else { return Ok(py.NotImplemented()) };
    Constraint::of(py, this.plus(py, -1.0, other)?, relation, REQUIRED)?.into_py_any(py)
}

macro_rules! operators {
    ($class:ty, $operand:path) => {
        #[pymethods]
        impl $class {
            fn __add__(this: &Bound<'_, Self>, other: &Bound<'_, PyAny>) -> Outcome {
                add($operand(this), 1.0, other, false)
            }

            fn __radd__(this: &Bound<'_, Self>, other: &Bound<'_, PyAny>) -> Outcome {
                add($operand(this), 1.0, other, true)
            }

            fn __sub__(this: &Bound<'_, Self>, other: &Bound<'_, PyAny>) -> Outcome {
                add($operand(this), -1.0, other, false)
            }

            fn __rsub__(this: &Bound<'_, Self>, other: &Bound<'_, PyAny>) -> Outcome {
                add($operand(this), -1.0, other, true)
            }

            fn __mul__(this: &Bound<'_, Self>, other: &Bound<'_, PyAny>) -> Outcome {
                multiply($operand(this), other)
            }

            fn __rmul__(this: &Bound<'_, Self>, other: &Bound<'_, PyAny>) -> Outcome {
                multiply($operand(this), other)
            }

            fn __truediv__(this: &Bound<'_, Self>, other: &Bound<'_, PyAny>) -> Outcome {
                divide($operand(this), other)
            }

            fn __rtruediv__(&self, other: &Bound<'_, PyAny>) -> Outcome {
                as_number(other).map(|_| other.py().NotImplemented())
            }

            fn __neg__(this: &Bound<'_, Self>) -> Outcome {
                $operand(this).times(this.py(), -1.0)
            }

            fn __richcmp__(this: &Bound<'_, Self>, other: &Bound<'_, PyAny>, op: CompareOp) -> Outcome {
                compare($operand(this), this.as_any(), op, other)
            }
        }
    };
}

operators!(Variable, Operand::of_variable);
operators!(Term, Operand::of_term);
operators!(Expression, Operand::of_expression);
