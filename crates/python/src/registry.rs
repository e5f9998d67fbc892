//! The Python object for each native handle of a solver, and the reverse.

use std::convert::Infallible;
use std::sync::Arc;

use pyo3::prelude::*;
use rustc_hash::FxHashMap;

use crate::failure::{Failure, Outcome, Report};
use crate::handle::Handle;

/// A reference to a Python object that can be copied without the interpreter.
pub struct Held<T>(Arc<Py<T>>);

impl<T: Handle> Held<T> {
    pub fn fresh(py: Python<'_>, name: Option<String>) -> PyResult<Self> {
        T::fresh(py, name).map(Self::from)
    }

    pub fn get(&self) -> &T {
        self.0.get()
    }

    pub fn to_py(&self, py: Python<'_>) -> Py<T> {
        self.0.clone_ref(py)
    }
}

impl<T> From<Py<T>> for Held<T> {
    fn from(object: Py<T>) -> Self {
        Self(Arc::new(object))
    }
}

impl<T> Clone for Held<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<'py, T: Handle> IntoPyObject<'py> for Held<T> {
    type Target = T;
    type Output = Bound<'py, T>;
    type Error = Infallible;

    fn into_pyobject(self, py: Python<'py>) -> Result<Self::Output, Infallible> {
        Ok(self.0.bind(py).clone())
    }
}

pub struct Registry<T: Handle> {
    /// By token.
    natives: FxHashMap<u64, T::Native>,
    /// By the index of the native handle.
    objects: Vec<Option<Held<T>>>,
}

impl<T: Handle> Registry<T> {
    pub fn len(&self) -> usize {
        self.natives.len()
    }

    pub fn insert(&mut self, native: T::Native, object: &Held<T>) {
        let (index, identity) = (T::index(native), object.get().identity());
        identity.label().index = index;
        self.natives.insert(identity.token, native);
        if self.objects.len() <= index {
            self.objects.resize(index + 1, None);
        }
        self.objects[index] = Some(object.clone());
    }

    pub fn remove(&mut self, native: T::Native) {
        if let Some(object) = self.objects.get_mut(T::index(native)).and_then(Option::take) {
            self.natives.remove(&object.get().identity().token);
        }
    }

    #[inline]
    pub fn native(&self, object: &Py<T>) -> Outcome<T::Native> {
        self.find(object.get()).ok_or_else(|| unknown(object))
    }

    #[inline]
    pub fn find(&self, object: &T) -> Option<T::Native> {
        self.natives.get(&object.identity().token).copied()
    }

    /// Every handle, with its object.
    pub fn entries(&self) -> impl Iterator<Item = (T::Native, &Held<T>)> {
        self.objects.iter().flatten().filter_map(|object| Some((self.find(object.get())?, object)))
    }

    /// Fails only for a handle that the solver made for itself.
    #[inline]
    pub fn object(&self, native: T::Native) -> Option<Held<T>> {
        self.objects.get(T::index(native))?.clone()
    }

    pub fn objects(&self, natives: impl IntoIterator<Item = T::Native>) -> Vec<Held<T>> {
        natives.into_iter().filter_map(|native| self.object(native)).collect()
    }

    /// Puts each handle's object beside its number.
    pub fn pairs(&self, numbers: impl IntoIterator<Item = (T::Native, f64)>) -> Vec<(Held<T>, f64)> {
        let numbers = numbers.into_iter();
        let mut pairs = Vec::with_capacity(numbers.size_hint().0);
        pairs.extend(numbers.filter_map(|(native, number)| Some((self.object(native)?, number))));
        pairs
    }
}

#[cold]
fn unknown<T: Handle>(object: &Py<T>) -> Failure {
    let message =
        format!("{} {} was {}, or belongs to another solver", T::NOUN, object.get().shown(), T::GONE);
    let handle = Python::attach(|py| object.clone_ref(py));
    Report::new("UnknownHandleError", message).with("handle", handle).into()
}

impl<T: Handle> Default for Registry<T> {
    fn default() -> Self {
        Self { natives: FxHashMap::default(), objects: Vec::new() }
    }
}

impl<T: Handle> Clone for Registry<T> {
    fn clone(&self) -> Self {
        Self { natives: self.natives.clone(), objects: self.objects.clone() }
    }
}
