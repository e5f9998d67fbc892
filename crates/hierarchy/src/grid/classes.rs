//! The variables that are between grid points, with equal ones together.

use alloc::collections::BTreeMap;
use alloc::collections::btree_map::Entry;
use alloc::vec::Vec;

use smallvec::SmallVec;

use super::point::Class;
use crate::worklist::entry;

#[derive(Clone, Debug, Default)]
pub(super) struct Classes {
    members: BTreeMap<Class, SmallVec<[usize; 2]>>,
    /// By variable: where it is among the members of its class.
    places: Vec<usize>,
}

impl Classes {
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// The variables of a class, in no fixed order.
    pub fn members(&self, class: Class) -> &[usize] {
        self.members.get(&class).map_or(&[], |members| members)
    }

    pub fn insert(&mut self, class: Class, variable: usize) {
        let members = self.members.entry(class).or_default();
        *entry(&mut self.places, variable) = members.len();
        members.push(variable);
    }

    /// Takes a variable out of the class that it is in.
    pub fn remove(&mut self, class: Class, variable: usize) {
        let Entry::Occupied(mut members) = self.members.entry(class) else { return };
        let place = self.places[variable];
        members.get_mut().swap_remove(place);
        match members.get().get(place) {
            Some(&moved) => self.places[moved] = place,
            None if members.get().is_empty() => drop(members.remove()),
            None => {}
        }
    }
}
