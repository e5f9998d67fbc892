//! The constraints that are in force after some operations.

use std::collections::BTreeMap;

use hierarchy::Relation;
use hierarchy_benches::operations::{Operation, Rule};

#[derive(Default)]
pub struct Problem {
    /// The last answer.
    pub values: Vec<f64>,
    added: Vec<Option<Rule>>,
    stays: BTreeMap<usize, Rule>,
    edits: BTreeMap<usize, Rule>,
}

impl Problem {
    pub fn apply(&mut self, operation: &Operation) {
        let target = |index: usize, strength| Rule {
            terms: vec![(index, 1.0)],
            relation: Relation::Equal,
            constant: self.values[index],
            strength,
        };
        match *operation {
            Operation::Variable(value) => self.values.push(value),
            Operation::Add(ref rule) => self.added.push(Some(rule.clone())),
            Operation::Remove(index) => self.added[index] = None,
            Operation::Stay(index, strength) => drop(self.stays.insert(index, target(index, strength))),
            Operation::Edit(index, strength) => drop(self.edits.insert(index, target(index, strength))),
            Operation::Unedit(index) => drop(self.edits.remove(&index)),
            Operation::Suggest(index, value) => self.edits.get_mut(&index).expect("an edit").constant = value,
            Operation::Solve => {}
            Operation::Reset => *self = Self::default(),
        }
    }

    /// Takes an answer, which the stays follow.
    pub fn answer(&mut self, values: &[f64]) {
        self.values = values.to_vec();
        self.stays.iter_mut().for_each(|(&index, stay)| stay.constant = values[index]);
    }

    pub fn has_stays(&self) -> bool {
        !self.stays.is_empty()
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.added.iter().flatten().chain(self.stays.values()).chain(self.edits.values())
    }
}
