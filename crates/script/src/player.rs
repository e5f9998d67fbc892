//! Playing a script on a solver.

use std::ops::Range;

use hierarchy::{
    BoxId, Changes, Comparator, Constraint, ConstraintId, Error, Expression, Hierarchy, Solver, Strength,
    Variable,
};

use crate::script::{Action, BoxChange, BoxForm, Follower, Script, Statement, Subject, Sum};
use crate::{Citations, Diagnostic};

/// The most statements that are played without a [`Stop`].
const STRIDE: usize = 4096;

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
    /// Each box, with its form.
    pub(crate) boxes: Vec<(BoxId, u32)>,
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
            boxes: Vec::new(),
            history: Vec::new(),
            refusal: None,
        }
    }

    /// Plays statements up to the next [`Stop`]. Returns `None` at the end of the script.
    ///
    /// A statement that fails ends the script.
    pub fn advance(&mut self) -> Result<Option<Stop>, Diagnostic> {
        if self.is_spent {
            self.reset();
        }
        let statements = &self.script.statements;
        for statement in statements[self.next..].iter().take(STRIDE) {
            self.next += 1;
            let outcome = match statement.action {
                Action::Solve => return Ok(Some(Stop::Solve)),
                Action::Reset => {
                    self.is_spent = true;
                    return Ok(Some(Stop::Reset));
                }
                _ => self.perform(statement),
            };
            if outcome.is_err() || statement.must_fail {
                return self.judge(statement, outcome).map(Some);
            }
        }
        Ok((self.next < statements.len()).then_some(Stop::Progress))
    }

    /// Solves, and returns the variables that changed.
    pub fn solve(&mut self) -> Result<Changes<'_>, Diagnostic> {
        match self.solver.solve().err() {
            None => Ok(self.solver.changes()),
            Some(error) => Err(self.explain(self.last_statement(), &error)),
        }
    }

    /// Sets the [grid](Hierarchy::set_grid) of this solver, and of those after each `reset`.
    pub fn set_grid(&mut self, step: Option<f64>) -> Result<(), Error> {
        self.solver.set_grid(step)
    }

    /// The solver.
    #[must_use]
    pub fn solver(&self) -> &Hierarchy {
        &self.solver
    }

    /// The solver, for calls beside the script's. A statement that needs what they removed fails.
    pub fn solver_mut(&mut self) -> &mut Hierarchy {
        &mut self.solver
    }

    /// The constraints of this solver that have a label, the oldest first.
    pub fn labels(&self) -> impl Iterator<Item = (&'a str, ConstraintId)> {
        let script = self.script;
        self.constraints.iter().filter(|(id, _)| self.solver.role(*id).is_ok()).filter_map(
            move |&(id, form)| {
                let place = script.labels.binary_search_by_key(&form, |label| label.0).ok()?;
                Some((script.slice(&script.labels[place].1), id))
            },
        )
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
        Some(self.explain(Some(statement), self.refusal.as_ref()?))
    }

    /// Where in the script this solver's constraints come from.
    #[must_use]
    pub fn citations(&self) -> Citations<'a> {
        Citations::new(self)
    }

    fn last_statement(&self) -> Option<&'a Statement> {
        self.script.statements.get(self.next.checked_sub(1)?)
    }

    fn reset(&mut self) {
        self.is_spent = false;
        let grid = self.solver.grid();
        self.solver = Hierarchy::new(self.solver.comparator());
        if grid.is_some() {
            // It cannot fail, since the old solver took this step.
            let _ = self.solver.set_grid(grid);
        }
        self.first_name += self.variables.len();
        self.variables.clear();
        self.constraints.clear();
        self.boxes.clear();
        self.history.clear();
    }

    /// Deals with a statement that failed, or that should have.
    fn judge(&mut self, statement: &Statement, outcome: Result<(), Error>) -> Result<Stop, Diagnostic> {
        let failure = match outcome {
            Err(error @ Error::Unsatisfiable(_)) if statement.must_fail => {
                self.refusal = Some(error);
                return Ok(Stop::Rejected);
            }
            Err(error) => self.explain(Some(statement), &error),
            Ok(()) => {
                self.script.diagnose(statement.line, "`reject` expected a refusal, but this can hold".into())
            }
        };
        // Later statements count on this one's handles.
        self.next = self.script.statements.len();
        Err(failure)
    }

    fn perform(&mut self, statement: &Statement) -> Result<(), Error> {
        match statement.action {
            Action::Variable(value) => self.variables.push(self.solver.variable(value)?),
            Action::Release { variable } => self.solver.release(self.variable(variable))?,
            Action::Add { form } => self.constraints.push((self.solver.add(self.constraint(form))?, form)),
            Action::Batch { first, count } => self.add_batch(first..first + count, None)?,
            Action::BatchIn { first, count, group } => self.add_batch(first..first + count, Some(group))?,
            Action::Switch { first, count } => {
                let states = self.script.states[first as usize..][..count as usize].iter();
                let states: Vec<_> = states.map(|&(group, is_on)| (self.group(group), is_on)).collect();
                self.solver.switch(&states)?;
            }
            Action::RemoveGroup { group } => self.solver.remove_group(self.group(group))?,
            Action::Restate { constraint, form } => {
                self.solver.restate(self.id(constraint), self.constraint(form))?;
                self.history.push((self.id(constraint), statement.line));
            }
            Action::Remove { constraint } => self.solver.remove(self.id(constraint))?,
            Action::Replace { constraint, form } => {
                self.solver.replace(self.id(constraint), self.constraint(form))?;
                self.history.push((self.id(constraint), statement.line));
            }
            Action::SetConstant { constraint, constant } => {
                self.solver.set_constant(self.id(constraint), constant)?;
                self.history.push((self.id(constraint), statement.line));
            }
            Action::SetStrength { constraint, form } => {
                self.solver.set_strength(self.id(constraint), self.strength(form))?;
                self.history.push((self.id(constraint), statement.line));
            }
            Action::Follow { kind, subject, form } => {
                let strength = self.strength(form);
                let id = match (kind, subject) {
                    (Follower::Stay, Subject::Variable(number)) => {
                        self.solver.stay(self.variable(number), strength)
                    }
                    (Follower::Edit, Subject::Variable(number)) => {
                        self.solver.edit(self.variable(number), strength)
                    }
                    (Follower::Stay, Subject::Sum(number)) => {
                        self.solver.stay_expression(self.sum(number), strength)
                    }
                    (Follower::Edit, Subject::Sum(number)) => {
                        self.solver.edit_expression(self.sum(number), strength)
                    }
                }?;
                self.history.push((id, statement.line));
            }
            Action::Unfollow { kind, subject } => self.solver.remove(self.follower(kind, subject)?)?,
            Action::SetFollowerStrength { kind, subject, form } => {
                let id = self.follower(kind, subject)?;
                self.solver.set_strength(id, self.strength(form))?;
                self.history.push((id, statement.line));
            }
            Action::Suggest { variable, value } => self.solver.suggest(self.variable(variable), value)?,
            Action::SuggestSum { sum, value } => self.solver.suggest_expression(self.sum(sum), value)?,
            Action::Box { form } => self.add_box(form)?,
            Action::Unbox { number } => self.solver.remove_box(self.box_id(number))?,
            Action::ChangeBoxes { change } => self.change_boxes(&self.script.box_changes[change as usize])?,
            Action::Round { variable, rounding } => {
                let (rounding, step) = self.script.roundings[rounding as usize];
                self.solver.round(self.variable(variable), rounding, step)?;
            }
            Action::Unround { variable } => self.solver.unround(self.variable(variable))?,
            Action::Budget(iterations) => self.solver.set_budget(Some(iterations)),
            Action::Tolerance(tolerance) => self.solver.set_tolerance(tolerance)?,
            // These are stops, at which the caller acts.
            Action::Solve | Action::Reset => {}
        }
        Ok(())
    }

    fn add_batch(&mut self, forms: Range<u32>, group: Option<u32>) -> Result<(), Error> {
        let batch: Vec<Constraint> = forms.clone().map(|form| self.constraint(form)).collect();
        let ids = match group {
            None => self.solver.add_all(&batch)?,
            Some(group) => self.solver.add_group(self.group(group), &batch)?,
        };
        self.constraints.extend(ids.into_iter().zip(forms));
        Ok(())
    }

    fn add_box(&mut self, form: u32) -> Result<(), Error> {
        let BoxForm { name, set, parts, strength, .. } = &self.script.boxes[form as usize];
        let [left, top, width, height] = self.expressions(parts);
        let id = self.solver.add_box_to(*set, left, top, width, height)?;
        self.boxes.push((id, form));
        self.solver.set_box_strength(id, *strength)?;
        self.solver.name_box(id, self.script.slice(name))
    }

    fn change_boxes(&mut self, change: &BoxChange) -> Result<(), Error> {
        match *change {
            BoxChange::Set { number, set, ref parts, strength } => {
                let id = self.box_id(number);
                if let Some([left, top, width, height]) = parts.as_ref().map(|parts| self.expressions(parts))
                {
                    self.solver.replace_box(id, left, top, width, height)?;
                }
                set.map_or(Ok(()), |set| self.solver.move_box_to(id, set))?;
                strength.map_or(Ok(()), |strength| self.solver.set_box_strength(id, strength))
            }
            BoxChange::Exempt { pair: [one, other], is_exempt } => {
                self.solver.set_exempt(self.box_id(one), self.box_id(other), is_exempt)
            }
            BoxChange::Gap { set, gap } => self.solver.set_gap(set, gap),
            BoxChange::Group { number, ref members, padding } => {
                let members: Vec<_> = members.iter().map(|&member| self.box_id(member)).collect();
                self.solver.set_members(self.box_id(number), &members, padding)
            }
        }
    }

    fn expressions(&self, parts: &[Sum; 4]) -> [Expression; 4] {
        parts.each_ref().map(|sum| self.expression(sum))
    }

    fn expression(&self, sum: &Sum) -> Expression {
        self.terms(&sum.terms).collect::<Expression>() + sum.constant
    }

    fn sum(&self, number: u32) -> Expression {
        self.expression(&self.script.sums[number as usize])
    }

    fn group(&self, number: u32) -> &'a str {
        &self.script.groups[number as usize]
    }

    fn box_id(&self, number: u32) -> BoxId {
        self.boxes[number as usize].0
    }

    fn variable(&self, number: u32) -> Variable {
        self.variables[number as usize]
    }

    fn id(&self, constraint: u32) -> ConstraintId {
        self.constraints[constraint as usize].0
    }

    fn follower(&self, kind: Follower, subject: Subject) -> Result<ConstraintId, Error> {
        match (kind, subject) {
            (Follower::Stay, Subject::Variable(number)) => self.solver.stay_of(self.variable(number)),
            (Follower::Edit, Subject::Variable(number)) => self.solver.edit_of(self.variable(number)),
            (Follower::Stay, Subject::Sum(number)) => self.solver.stay_of_expression(self.sum(number)),
            (Follower::Edit, Subject::Sum(number)) => self.solver.edit_of_expression(self.sum(number)),
        }
    }

    fn strength(&self, form: u32) -> Strength {
        self.script.forms[form as usize].strength
    }

    fn constraint(&self, form: u32) -> Constraint {
        let form = &self.script.forms[form as usize];
        Constraint::from_terms(self.terms(&form.terms), form.relation, form.constant).with(form.strength)
    }

    fn terms(&self, range: &Range<u32>) -> impl Iterator<Item = (Variable, f64)> {
        let terms = self.script.terms[range.start as usize..range.end as usize].iter();
        terms.map(|&(number, coefficient)| (self.variable(number), coefficient))
    }
}
