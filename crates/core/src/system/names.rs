//! The names that callers give to variables and constraints.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::model::handle::Handle;

/// By the index of the handle.
#[derive(Clone, Debug, Default)]
pub(super) struct Names(Vec<Option<(Handle, Box<str>)>>);

impl Names {
    pub fn get(&self, handle: Handle) -> Option<&str> {
        let (owner, name) = self.0.get(handle.index())?.as_ref()?;
        (*owner == handle).then_some(name)
    }

    pub fn insert(&mut self, handle: Handle, name: &str) {
        if self.0.len() <= handle.index() {
            self.0.resize(handle.index() + 1, None);
        }
        self.0[handle.index()] = Some((handle, name.into()));
    }

    pub fn remove(&mut self, handle: Handle) {
        self.0.get_mut(handle.index()).and_then(Option::take);
    }
}
