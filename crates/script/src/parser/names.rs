//! The variables, labels, groups and boxes of the present solver.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::Parser;
use crate::diagnostic::excerpt;
use crate::lexer::{Fault, Lexer, Token};
use crate::script::Action;
use crate::warnings::is_unit;

#[derive(Default)]
pub struct Names<'a> {
    variables: HashMap<Cow<'a, str>, u32>,
    /// The number of the constraint, and the line that labelled it.
    labels: HashMap<Cow<'a, str>, (u32, u32)>,
    /// The number of the box, and its line.
    boxes: HashMap<Cow<'a, str>, (u32, u32)>,
    /// The number of each group of constraints, among all of the script.
    groups: HashMap<Cow<'a, str>, u32>,
    /// By group: the labels that were given in it, with the numbers of their constraints.
    labels_in: HashMap<u32, Vec<(Cow<'a, str>, u32)>>,
    variable_count: u32,
    box_count: u32,
    pub constraint_count: u32,
}

/// A name as it was written, and what it is looked up by.
struct Name<'a> {
    offset: usize,
    spelling: &'a str,
    /// The composed form, so that `é` is one name however a keyboard encodes it.
    key: Cow<'a, str>,
}

impl<'a> Name<'a> {
    fn take(lexer: &mut Lexer<'a>, what: &str) -> Result<Self, Fault> {
        let Token::Name(spelling) = lexer.token else { return Err(lexer.expected(what)) };
        let key = if spelling.is_ascii() { spelling.into() } else { spelling.nfc().collect() };
        let offset = lexer.start;
        lexer.advance()?;
        Ok(Self { offset, spelling, key })
    }

    fn fault(&self, before: &str, after: &str) -> Fault {
        Fault { offset: self.offset, cause: format!("{before} `{}`{after}", excerpt(self.spelling)) }
    }
}

impl<'a> Parser<'a> {
    /// Takes the name of a variable, which starts at 0 if it is new.
    pub fn variable(&mut self, lexer: &mut Lexer<'a>) -> Result<u32, Fault> {
        let variable = self.known_or_new(lexer)?;
        let overall = self.overall(variable);
        self.observed.is_variable[overall] = true;
        Ok(variable)
    }

    /// Takes the name of a variable that stands right after a number, where it may be meant as a unit.
    pub fn variable_after_number(&mut self, lexer: &mut Lexer<'a>) -> Result<u32, Fault> {
        if !matches!(lexer.token, Token::Name(name) if is_unit(name)) {
            return self.variable(lexer);
        }
        let place = self.line_start + lexer.start as u32;
        let variable = self.known_or_new(lexer)?;
        self.observed.units.entry(self.overall(variable)).or_default().push(place);
        Ok(variable)
    }

    fn known_or_new(&mut self, lexer: &mut Lexer<'a>) -> Result<u32, Fault> {
        let name = Name::take(lexer, "the name of a variable")?;
        Ok(self.names.variables.get(&name.key).copied().unwrap_or_else(|| {
            self.emit(Action::Variable(0.0), false);
            self.number_variable(name, false)
        }))
    }

    /// A variable's number among those of all of the script's solvers.
    fn overall(&self, variable: u32) -> usize {
        self.script.names.len() - (self.names.variable_count - variable) as usize
    }

    /// Takes the name of a variable that must be new.
    pub(super) fn declare(&mut self, lexer: &mut Lexer<'a>) -> Result<u32, Fault> {
        let name = Name::take(lexer, "the name of a variable")?;
        if self.names.variables.contains_key(&name.key) {
            return Err(name.fault("`var` must come before the first use of", ""));
        }
        Ok(self.number_variable(name, true))
    }

    fn number_variable(&mut self, name: Name<'a>, is_declared: bool) -> u32 {
        self.observed.is_variable.push(is_declared);
        self.script.names.push(self.place(&name));
        self.names.variables.insert(name.key, self.names.variable_count);
        self.names.variable_count += 1;
        self.names.variable_count - 1
    }

    /// Where the name is in the text.
    fn place(&self, name: &Name<'a>) -> Range<u32> {
        let start = self.line_start + name.offset as u32;
        start..start + name.spelling.len() as u32
    }

    pub(super) fn forget_variable(&mut self, lexer: &mut Lexer<'a>) -> Result<u32, Fault> {
        let name = Name::take(lexer, "the name of a variable")?;
        self.names.variables.remove(&name.key).ok_or_else(|| name.fault("there is no variable", ""))
    }

    /// Takes the label of the next constraint. That of a rejected constraint stays free.
    pub(super) fn bind_label(&mut self, lexer: &mut Lexer<'a>, is_kept: bool) -> Result<(), Fault> {
        let name = Name::take(lexer, "a label")?;
        if let Some((_, line)) = self.names.labels.get(&name.key).filter(|_| is_kept) {
            return Err(name.fault("the label", &format!(" is in use since line {}", line + 1)));
        }
        if is_kept {
            self.script.labels.push((self.script.forms.len() as u32, self.place(&name)));
            if let Some(group) = self.batch.as_ref().and_then(|batch| batch.group) {
                self.names
                    .labels_in
                    .entry(group)
                    .or_default()
                    .push((name.key.clone(), self.names.constraint_count));
            }
            self.names.labels.insert(name.key, (self.names.constraint_count, self.line));
        }
        Ok(())
    }

    pub(super) fn label(&mut self, lexer: &mut Lexer<'a>) -> Result<u32, Fault> {
        let name = Name::take(lexer, "a label")?;
        self.names.labels.get(&name.key).map(|label| label.0).ok_or_else(|| unknown_label(&name))
    }

    pub(super) fn forget_label(&mut self, lexer: &mut Lexer<'a>) -> Result<u32, Fault> {
        let name = Name::take(lexer, "a label")?;
        self.names.labels.remove(&name.key).map(|label| label.0).ok_or_else(|| unknown_label(&name))
    }

    pub(super) fn known_or_new_group(&mut self, lexer: &mut Lexer<'a>) -> Result<u32, Fault> {
        let name = Name::take(lexer, "the name of a group")?;
        Ok(*self.names.groups.entry(name.key).or_insert_with_key(|key| {
            self.script.groups.push(key.to_string());
            self.script.groups.len() as u32 - 1
        }))
    }

    pub(super) fn known_group(&mut self, lexer: &mut Lexer<'a>) -> Result<u32, Fault> {
        let name = Name::take(lexer, "the name of a group")?;
        self.names.groups.get(&name.key).copied().ok_or_else(|| unknown_group(&name))
    }

    /// Takes the name of a group, and frees it with the labels that are still its own.
    pub(super) fn forget_group(&mut self, lexer: &mut Lexer<'a>) -> Result<u32, Fault> {
        let name = Name::take(lexer, "the name of a group")?;
        let group = self.names.groups.remove(&name.key).ok_or_else(|| unknown_group(&name))?;
        for (label, constraint) in self.names.labels_in.remove(&group).unwrap_or_default() {
            if self.names.labels.get(&label).is_some_and(|known| known.0 == constraint) {
                self.names.labels.remove(&label);
            }
        }
        Ok(group)
    }

    /// Takes the name of the next box, and returns where it is.
    pub(super) fn bind_box(&mut self, lexer: &mut Lexer<'a>) -> Result<Range<u32>, Fault> {
        let name = Name::take(lexer, "the name of a box")?;
        if let Some((_, line)) = self.names.boxes.get(&name.key) {
            return Err(name.fault("the box", &format!(" is there since line {}", line + 1)));
        }
        let place = self.place(&name);
        self.names.boxes.insert(name.key, (self.names.box_count, self.line));
        self.names.box_count += 1;
        Ok(place)
    }

    pub(super) fn known_box(&mut self, lexer: &mut Lexer<'a>) -> Result<u32, Fault> {
        let name = Name::take(lexer, "the name of a box")?;
        self.names.boxes.get(&name.key).map(|known| known.0).ok_or_else(|| name.fault("there is no box", ""))
    }

    pub(super) fn forget_box(&mut self, lexer: &mut Lexer<'a>) -> Result<u32, Fault> {
        let name = Name::take(lexer, "the name of a box")?;
        self.names
            .boxes
            .remove(&name.key)
            .map(|known| known.0)
            .ok_or_else(|| name.fault("there is no box", ""))
    }
}

fn unknown_group(name: &Name<'_>) -> Fault {
    name.fault("there is no group", ": `batch in NAME` makes one")
}

fn unknown_label(name: &Name<'_>) -> Fault {
    name.fault("unknown label", ": no constraint has it here")
}
