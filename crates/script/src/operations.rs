//! A script as the calls that every constraint solver has, for the benchmarks. It is not public and may change in any
//! release.

use hierarchy::{Relation, Strength};

use crate::script::{Action, Follower, Statement, Subject};
use crate::{Diagnostic, Script};

/// `terms RELATION constant`, on numbered variables.
#[derive(Clone, Debug)]
pub struct Rule {
    /// Variables and their coefficients.
    pub terms: Vec<(usize, f64)>,
    /// How the terms compare with the constant.
    pub relation: Relation,
    /// The right side.
    pub constant: f64,
    /// How much it matters.
    pub strength: Strength,
}

/// A call. Variables and constraints are numbered in the order in which they are made, anew after a reset.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "these are named after the statements")]
pub enum Operation {
    Variable(f64),
    Add(Rule),
    Remove(usize),
    Stay(usize, Strength),
    Edit(usize, Strength),
    Unedit(usize),
    Suggest(usize, f64),
    Solve,
    Reset,
}

/// The calls of a script, unless it needs others.
pub fn of(script: &Script) -> Result<Vec<Operation>, Diagnostic> {
    let call = |statement: &Statement| {
        let found = operation(script, statement.action).filter(|_| !statement.must_fail);
        found.ok_or_else(|| script.diagnose(statement.line, "other solvers have no call for this".into()))
    };
    script.statements.iter().map(call).collect()
}

fn operation(script: &Script, action: Action) -> Option<Operation> {
    Some(match action {
        Action::Variable(value) => Operation::Variable(value),
        Action::Add { form } => {
            let form = &script.forms[form as usize];
            let terms = &script.terms[form.terms.start as usize..form.terms.end as usize];
            Operation::Add(Rule {
                terms: terms.iter().map(|&(variable, factor)| (variable as usize, factor)).collect(),
                relation: form.relation,
                constant: form.constant,
                strength: form.strength,
            })
        }
        Action::Remove { constraint } => Operation::Remove(constraint as usize),
        Action::Follow { kind, subject: Subject::Variable(variable), form } => {
            let follow = if matches!(kind, Follower::Stay) { Operation::Stay } else { Operation::Edit };
            follow(variable as usize, script.forms[form as usize].strength)
        }
        Action::Unfollow { kind: Follower::Edit, subject: Subject::Variable(variable) } => {
            Operation::Unedit(variable as usize)
        }
        Action::Suggest { variable, value } => Operation::Suggest(variable as usize, value),
        Action::Solve => Operation::Solve,
        Action::Reset => Operation::Reset,
        _ => return None,
    })
}
