//! Playing a script on a solver.

use hierarchy::{Changes, Comparator, Constraint, ConstraintId, Error, Hierarchy, Solver, Variable};
use prefetch_index::prefetch_index;

use crate::script::{Action, Follower, Script, Statement};
use crate::{Citations, Diagnostic};

/// The most statements that are played without a [`Stop`].
const STRIDE: usize = 4096;

/// How many statements, forms and terms are fetched ahead. Each is read just once, so it is seldom in the cache,
/// and waiting for it would take up to a seventh of the time of a small layout.
const LOOKAHEAD: usize = 48;

/// Why [`Player::advance`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The script says `solve`: call [`Player::solve`].
    Solve,
    /// The script says `reset`. The old solver is there until the next call of [`Player::advance`].
    Reset,
    /// A `reject` statement was refused, as it should be: see [`Player::rejection`].
    Rejected,
    /// Many statements have been played, and the caller may want to show progress.
    Progress,
}

/// A script in the course of being played.
#[derive(Clone, Debug)]
pub struct Player<'a> {
    pub(crate) script: &'a Script,
    solver: Hierarchy,
    /// The number of statements that have been played.
    next: usize,
    /// Whether the last of them was a `reset`.
    is_spent: bool,
    /// Where the names of this solver's variables start among those of the script.
    first_name: usize,
    variables: Vec<Variable>,
    /// Each constraint, with the form from which it was made.
    pub(crate) constraints: Vec<(ConstraintId, u32)>,
    /// Each stay and edit with the line that made it, and each handle with the lines that changed it.
    pub(crate) history: Vec<(ConstraintId, u32)>,
    refusal: Option<Error>,
}

impl<'a> Player<'a> {
    /// A player at the start of `script`, with an empty solver.
    #[must_use]
    pub fn new(script: &'a Script, comparator: Comparator) -> Self {
        Self {
            script,
            solver: Hierarchy::new(comparator),
            next: 0,
            is_spent: false,
            first_name: 0,
            variables: Vec::new(),
            constraints: Vec::new(),
            history: Vec::new(),
            refusal: None,
        }
    }

    /// Plays statements up to the next [`Stop`]. Returns `None` at the end of the script.
    ///
    /// A statement that fails ends the script.
    #[inline(always)]
    pub fn advance(&mut self) -> Result<Option<Stop>, Diagnostic> {
        if self.is_spent {
            self.reset();
        }
        let statements = self.script.statements.as_slice();
        let (mut next, end) = (self.next, statements.len().min(self.next + STRIDE));
        while let Some(statement) = statements[..end].get(next) {
            prefetch_index(statements, next + LOOKAHEAD);
            next += 1;
            let outcome = match statement.action {
                Action::Solve | Action::Reset => {
                    (self.next, self.is_spent) = (next, matches!(statement.action, Action::Reset));
                    return Ok(Some(if self.is_spent { Stop::Reset } else { Stop::Solve }));
                }
                Action::Suggest { variable, value } => {
                    self.solver.suggest(self.variables[variable as usize], value)
                }
                Action::Add { form } => self.add(form),
                Action::Variable(value) => {
                    self.solver.variable(value).map(|variable| self.variables.push(variable))
                }
                _ => self.perform_rarer(statement),
            };
            if outcome.is_err() || statement.must_fail {
                self.next = next;
                return self.judge(statement, outcome).map(Some);
            }
        }
        self.next = next;
        Ok((next < statements.len()).then_some(Stop::Progress))
    }

    /// Solves, and returns the variables that changed.
    #[inline(always)]
    pub fn solve(&mut self) -> Result<Changes<'_>, Diagnostic> {
        let (script, next) = (self.script, self.next);
        self.solver.solve().map_err(|error| {
            let line = script.statements.get(next.wrapping_sub(1)).map_or(0, |statement| statement.line);
            script.diagnose(line, error.to_string())
        })
    }

    /// The solver.
    #[must_use]
    pub fn solver(&self) -> &Hierarchy {
        &self.solver
    }

    /// The variables that this solver has had so far, with their names, in the order of their first use.
    pub fn variables(&self) -> impl DoubleEndedIterator<Item = (&'a str, Variable)> + ExactSizeIterator {
        let script = self.script;
        let names =
            script.names[self.first_name..][..self.variables.len()].iter().map(|name| script.slice(name));
        names.zip(self.variables.iter().copied())
    }

    /// The line of the last statement that was played, counted from 1.
    #[must_use]
    pub fn line(&self) -> usize {
        self.last_statement().map_or(0, |statement| statement.line as usize + 1)
    }

    /// Whether another `solve` comes before the next `reset` or the end.
    #[must_use]
    pub fn solves_again(&self) -> bool {
        let mut actions = self.script.statements[self.next..].iter().map(|statement| statement.action);
        matches!(actions.find(|action| matches!(action, Action::Solve | Action::Reset)), Some(Action::Solve))
    }

    /// At [`Stop::Rejected`], the conflict that the statement met.
    #[must_use]
    pub fn rejection(&self) -> Option<Diagnostic> {
        let statement = self.last_statement().filter(|statement| statement.must_fail)?;
        Some(self.explain(statement, self.refusal.as_ref()?))
    }

    /// Where in the script this solver's constraints come from.
    #[must_use]
    pub fn citations(&self) -> Citations<'a> {
        Citations::new(self)
    }

    #[inline]
    fn last_statement(&self) -> Option<&'a Statement> {
        self.script.statements.get(self.next.checked_sub(1)?)
    }

    #[inline(never)]
    fn reset(&mut self) {
        self.is_spent = false;
        self.solver = Hierarchy::new(self.solver.comparator());
        self.first_name += self.variables.len();
        self.variables.clear();
        self.constraints.clear();
        self.history.clear();
    }

    /// Deals with a statement that failed, or that should have.
    #[cold]
    fn judge(&mut self, statement: &Statement, outcome: Result<(), Error>) -> Result<Stop, Diagnostic> {
        let failure = match outcome {
            Err(error @ Error::Unsatisfiable(_)) if statement.must_fail => {
                self.refusal = Some(error);
                return Ok(Stop::Rejected);
            }
            Err(error) => self.explain(statement, &error),
            Ok(()) => {
                self.script.diagnose(statement.line, "`reject` expected a refusal, but this can hold".into())
            }
        };
        // Later statements count on this one's handles.
        self.next = self.script.statements.len();
        Err(failure)
    }

    #[inline(always)]
    fn add(&mut self, form: u32) -> Result<(), Error> {
        let id = self.solver.add(self.constraint(form))?;
        self.constraints.push((id, form));
        Ok(())
    }

    #[inline(never)]
    fn perform_rarer(&mut self, statement: &Statement) -> Result<(), Error> {
        let variable = |number: u32| self.variables[number as usize];
        let id = |number: u32| self.constraints[number as usize].0;
        let strength = |form: u32| self.script.forms[form as usize].strength;
        let follower = |kind, number| match kind {
            Follower::Stay => self.solver.stay_of(variable(number)),
            Follower::Edit => self.solver.edit_of(variable(number)),
        };
        let subject = match statement.action {
            Action::Follow { kind: Follower::Stay, variable: number, form } => {
                self.solver.stay(variable(number), strength(form))?
            }
            Action::Follow { kind: Follower::Edit, variable: number, form } => {
                self.solver.edit(variable(number), strength(form))?
            }
            Action::Replace { constraint, form } => {
                self.solver.replace(id(constraint), self.constraint(form)).map(|()| id(constraint))?
            }
            Action::SetConstant { constraint, constant } => {
                self.solver.set_constant(id(constraint), constant).map(|()| id(constraint))?
            }
            Action::SetStrength { constraint, form } => {
                self.solver.set_strength(id(constraint), strength(form)).map(|()| id(constraint))?
            }
            Action::SetFollowerStrength { kind, variable, form } => {
                let id = follower(kind, variable)?;
                self.solver.set_strength(id, strength(form)).map(|()| id)?
            }
            Action::Unfollow { kind, variable } => return self.solver.remove(follower(kind, variable)?),
            Action::Remove { constraint } => return self.solver.remove(id(constraint)),
            Action::Release { variable: number } => return self.solver.release(variable(number)),
            Action::Batch { first, count } => return self.add_batch(first..first + count),
            Action::Budget(iterations) => {
                self.solver.set_budget(Some(iterations));
                return Ok(());
            }
            Action::Variable(_)
            | Action::Add { .. }
            | Action::Suggest { .. }
            | Action::Solve
            | Action::Reset => return Ok(()),
        };
        self.history.push((subject, statement.line));
        Ok(())
    }

    fn add_batch(&mut self, forms: std::ops::Range<u32>) -> Result<(), Error> {
        let batch: Vec<Constraint> = forms.clone().map(|form| self.constraint(form)).collect();
        self.constraints.extend(self.solver.add_all(&batch)?.into_iter().zip(forms));
        Ok(())
    }

    #[inline(always)]
    fn constraint(&self, form: u32) -> Constraint {
        prefetch_index(&self.script.forms, form as usize + LOOKAHEAD);
        let form = &self.script.forms[form as usize];
        prefetch_index(&self.script.terms, form.terms.start as usize + LOOKAHEAD);
        let terms = self.script.terms[form.terms.start as usize..form.terms.end as usize].iter();
        let terms = terms.map(|&(number, coefficient)| (self.variables[number as usize], coefficient));
        Constraint::from_terms(terms, form.relation, form.constant).with(form.strength)
    }
}
