//! Speaking of a solver's handles and errors in the words of the script.

use std::collections::HashMap;

use hierarchy::{BoxId, Conflict, ConstraintId, Error, Overlap, Variable};

use crate::diagnostic::{excerpt, printable};
use crate::script::{Action, Statement};
use crate::{Diagnostic, Player, Script};

const CANCELLING: &str =
    "these nearly cancel (write a rounded ratio as a fraction, such as 1/3, or state it once)";

/// The source lines of a solver's constraints, stays, edits and boxes, from [`Player::citations`].
#[derive(Clone, Debug)]
pub struct Citations<'a> {
    script: &'a Script,
    /// The line that made each, and the last that changed it.
    lines: HashMap<ConstraintId, (u32, Option<u32>)>,
    boxes: HashMap<BoxId, u32>,
}

impl<'a> Citations<'a> {
    pub(crate) fn new(player: &Player<'a>) -> Self {
        let made = |&(id, form): &(ConstraintId, u32)| (id, (player.script.forms[form as usize].line, None));
        let mut lines: HashMap<_, (u32, Option<u32>)> = player.constraints.iter().map(made).collect();
        for &(id, line) in &player.history {
            lines.entry(id).and_modify(|lines| lines.1 = Some(line)).or_insert((line, None));
        }
        let boxes =
            player.boxes.iter().map(|&(id, form)| (id, player.script.boxes[form as usize].line)).collect();
        Self { script: player.script, lines, boxes }
    }

    /// The number and text of the line that made `id`, and of the last that changed it: `line 3: gap: a <= b`.
    /// It is safe to print on a terminal.
    #[must_use]
    pub fn cite(&self, id: ConstraintId) -> String {
        match self.lines.get(&id) {
            Some(&(made, None)) => self.script.quote(made),
            Some(&(made, Some(changed))) => {
                format!("{} (changed on {})", self.script.quote(made), self.script.quote(changed))
            }
            None => id.to_string(),
        }
    }

    /// The line that made `id`, counted from 1.
    #[must_use]
    pub fn line(&self, id: ConstraintId) -> Option<usize> {
        self.lines.get(&id).map(|lines| lines.0 as usize + 1)
    }

    /// The line that made a box, counted from 1.
    #[must_use]
    pub fn box_line(&self, id: BoxId) -> Option<usize> {
        self.boxes.get(&id).map(|&line| line as usize + 1)
    }

    fn cite_box(&self, id: BoxId) -> String {
        self.boxes.get(&id).map_or_else(|| id.to_string(), |&line| self.script.quote(line))
    }
}

impl Script {
    fn quote(&self, line: u32) -> String {
        let source = self.line(line);
        format!(
            "line {}: {}",
            line + 1,
            excerpt(source.split_once('#').map_or(source, |parts| parts.0).trim())
        )
    }

    /// A message about the statement on `line`.
    pub(crate) fn diagnose(&self, line: u32, cause: String) -> Diagnostic {
        let source = self.line(line);
        Diagnostic::new(line, source, source.len() - source.trim_start().len(), cause)
    }
}

impl Player<'_> {
    pub(crate) fn explain(&self, statement: Option<&Statement>, error: &Error) -> Diagnostic {
        let line = statement.map_or(0, |statement| statement.line);
        let name = |wanted: Variable| {
            self.variables().find(|named| named.1 == wanted).map(|named| excerpt(named.0)).unwrap_or_default()
        };
        let box_name = |id| excerpt(self.solver().box_name(id).unwrap_or_default());
        let cause = match *error {
            Error::Unsatisfiable(ref conflict) => return self.explain_conflict(statement, line, conflict),
            Error::Overlap(ref overlap) => return self.explain_overlap(line, overlap),
            Error::NoEdit(variable) => {
                format!("`{0}` is not being edited: say `edit {0}` first", name(variable))
            }
            Error::NoStay(variable) => format!("`{}` has no stay", name(variable)),
            Error::DuplicateEdit(variable) => format!("`{}` is already being edited", name(variable)),
            Error::DuplicateStay(variable) => format!("`{}` already has a stay", name(variable)),
            Error::VariableInUse(variable, id) => {
                format!("`{}` is still used on {}", name(variable), self.citations().cite(id))
            }
            Error::VariableInBox(variable, id) => {
                format!("`{}` is still used on {}", name(variable), self.citations().cite_box(id))
            }
            Error::DuplicateOnExpression(id) => {
                format!("the sum has one already, on {}", self.citations().cite(id))
            }
            Error::ExemptFromItself(id) => format!("the box `{}` cannot be exempt from itself", box_name(id)),
            Error::GroupInItself(id) => format!("the box `{}` cannot be a group inside itself", box_name(id)),
            Error::RequiredEditOrStay => format!("{error}, with `set LABEL = NUMBER`"),
            _ => error.to_string(),
        };
        self.script.diagnose(line, cause)
    }

    fn explain_conflict(&self, statement: Option<&Statement>, line: u32, conflict: &Conflict) -> Diagnostic {
        let line_of = |place: usize| match statement.map(|statement| statement.action) {
            Some(Action::Batch { first, .. } | Action::BatchIn { first, .. }) => {
                self.script.forms[first as usize + place].line
            }
            _ => line,
        };
        let citations = self.citations();
        let members = |present: &[ConstraintId], batched: &[usize]| {
            let present = present.iter().map(|&id| (citations.line(id), citations.cite(id)));
            let batched = batched.iter().map(|&place| line_of(place));
            present
                .chain(batched.map(|line| (Some(line as usize + 1), self.script.quote(line))))
                .collect::<Vec<_>>()
        };
        self.script
            .diagnose(line_of(conflict.refused), conflict.to_string())
            .citing("it is", members(conflict.switched.as_slice(), &[]))
            .citing("it conflicts with", members(&conflict.constraints, &conflict.earlier_in_batch))
            .citing(CANCELLING, members(&conflict.cancelling, &conflict.cancelling_in_batch))
    }

    fn explain_overlap(&self, line: u32, overlap: &Overlap) -> Diagnostic {
        let citations = self.citations();
        let boxes = overlap.boxes.iter().map(|&id| (citations.box_line(id), citations.cite_box(id)));
        let constraints = overlap.constraints.iter().map(|&id| (citations.line(id), citations.cite(id)));
        let diagnostic = self.script.diagnose(line, printable(&overlap.to_string()));
        diagnostic.citing("the boxes are", boxes).citing("they are held by", constraints)
    }
}
