//! Speaking of a solver's handles and errors in the words of the script.

use std::collections::HashMap;

use hierarchy::{Conflict, ConstraintId, Error, Variable};

use crate::diagnostic::excerpt;
use crate::script::{Action, Statement};
use crate::{Diagnostic, Player, Script};

/// The source lines of a solver's constraints, stays and edits, from [`Player::citations`].
#[derive(Clone, Debug)]
pub struct Citations<'a> {
    script: &'a Script,
    /// The line that made each, and the last that changed it.
    lines: HashMap<ConstraintId, (u32, Option<u32>)>,
}

impl<'a> Citations<'a> {
    pub(crate) fn new(player: &Player<'a>) -> Self {
        let made = |&(id, form): &(ConstraintId, u32)| (id, (player.script.forms[form as usize].line, None));
        let mut lines: HashMap<_, (u32, Option<u32>)> = player.constraints.iter().map(made).collect();
        for &(id, line) in &player.history {
            lines.entry(id).and_modify(|lines| lines.1 = Some(line)).or_insert((line, None));
        }
        Self { script: player.script, lines }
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
    pub(crate) fn explain(&self, statement: &Statement, error: &Error) -> Diagnostic {
        let name = |wanted: Variable| {
            self.variables().find(|named| named.1 == wanted).map(|named| excerpt(named.0)).unwrap_or_default()
        };
        let cause = match *error {
            Error::Unsatisfiable(ref conflict) => return self.explain_conflict(statement, conflict),
            Error::NoEdit(variable) => {
                format!("`{0}` is not being edited: say `edit {0}` first", name(variable))
            }
            Error::NoStay(variable) => format!("`{}` has no stay", name(variable)),
            Error::DuplicateEdit(variable) => format!("`{}` is already being edited", name(variable)),
            Error::DuplicateStay(variable) => format!("`{}` already has a stay", name(variable)),
            Error::VariableInUse(variable, id) => {
                format!("`{}` is still used on {}", name(variable), self.citations().cite(id))
            }
            Error::RequiredEditOrStay => format!("{error}, with `set LABEL = NUMBER`"),
            _ => error.to_string(),
        };
        self.script.diagnose(statement.line, cause)
    }

    fn explain_conflict(&self, statement: &Statement, conflict: &Conflict) -> Diagnostic {
        let line_of = |place: usize| match statement.action {
            Action::Batch { first, .. } => self.script.forms[first as usize + place].line,
            _ => statement.line,
        };
        let citations = self.citations();
        let present = conflict.constraints.iter().map(|&id| citations.cite(id));
        let batched = conflict.earlier_in_batch.iter().map(|&place| self.script.quote(line_of(place)));
        let others: String = present.chain(batched).map(|citation| format!("\n    {citation}")).collect();
        let heading = if others.is_empty() { "" } else { "\n  it conflicts with" };
        let mut diagnostic =
            self.script.diagnose(line_of(conflict.refused), format!("{conflict}{heading}{others}"));
        diagnostic.cited_lines.extend(conflict.constraints.iter().filter_map(|&id| citations.line(id)));
        diagnostic
            .cited_lines
            .extend(conflict.earlier_in_batch.iter().map(|&place| line_of(place) as usize + 1));
        diagnostic
    }
}
