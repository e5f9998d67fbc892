//! Every call of the solver as data, and what each must do.

use hierarchy::{ConstraintId, Error, Relation, Role, Solver};
use hierarchy_script::Script;

use crate::mirror::{Item, Mirror, strength};
use crate::oracle::{self, Spec};

/// A call. Its first number is a variable, or picks one of the constraints that it can apply to.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "these are named after the calls")]
pub enum Call {
    Add(Spec),
    /// Adds a constraint again, at some strength.
    Duplicate(usize, Option<(u16, f64)>),
    AddAll(Vec<Spec>),
    Remove(usize),
    Stay(usize, (u16, f64)),
    Edit(usize, (u16, f64)),
    Suggest(usize, f64),
    SetConstant(usize, f64),
    SetStrength(usize, Option<(u16, f64)>),
    Replace(usize, Spec),
    /// Releases a variable, and makes another in its place.
    Renew(usize, f64),
    Solve,
    /// Solves with a budget.
    SolveWithin(u64),
    Inspect,
    Clone,
    /// Goes on with a saved and restored copy.
    Save,
    /// Checks the answer of the solver written as a script.
    Write,
}

impl Mirror {
    /// Makes a call, and checks its outcome.
    pub fn call(&mut self, call: &Call) {
        let is_plain = |item: &Item| item.role == Role::Plain;
        match *call {
            Call::Add(ref spec) => self.add(spec),
            Call::Duplicate(pick, preference) => {
                self.on(pick, |_| true, |this, _, spec| this.add(&Spec { preference, ..spec }))
            }
            Call::AddAll(ref specs) => {
                let batch: Vec<_> = specs.iter().map(|spec| self.constraint(spec)).collect();
                let outcome = self.solver.add_all(&batch);
                self.record(outcome, specs, None);
            }
            Call::Remove(pick) => self.on(pick, |_| true, |this, id, _| this.remove(id)),
            Call::Stay(index, preference) => {
                self.follow(Role::Stay(self.variables[index]), index, preference)
            }
            Call::Edit(index, preference) => {
                self.follow(Role::Edit(self.variables[index]), index, preference)
            }
            Call::Suggest(pick, constant) => self.on(
                pick,
                |item| matches!(item.role, Role::Edit(_)),
                |this, id, spec| {
                    let outcome =
                        this.solver.suggest(this.variables[spec.terms[0].0], constant + this.offset);
                    this.change(outcome, id, Spec { constant, ..spec });
                },
            ),
            Call::SetConstant(pick, constant) => self.on(pick, is_plain, |this, id, spec| {
                let spec = Spec { constant, ..spec };
                let outcome = this.solver.set_constant(id, this.constant(&spec));
                this.change(outcome, id, spec);
            }),
            Call::SetStrength(pick, preference) => self.on(
                pick,
                |item| is_plain(item) || preference.is_some(),
                |this, id, spec| {
                    let outcome = this.solver.set_strength(id, strength(preference));
                    this.change(outcome, id, Spec { preference, ..spec });
                },
            ),
            Call::Replace(pick, ref spec) => self.on(pick, is_plain, |this, id, _| {
                let outcome = this.solver.replace(id, this.constraint(spec));
                this.change(outcome, id, spec.clone());
            }),
            Call::Renew(index, value) => self.renew(index, value),
            Call::Solve => self.solve(),
            Call::SolveWithin(budget) => self.solve_within(budget),
            Call::Inspect => self.inspect(),
            Call::Clone => self.solver = self.solver.clone(),
            Call::Save => {
                self.solver = serde_json::from_str(&serde_json::to_string(&self.solver).unwrap()).unwrap()
            }
            Call::Write => self.check_script(),
        }
    }

    fn on(
        &mut self,
        pick: usize,
        applies: impl Fn(&Item) -> bool,
        act: impl FnOnce(&mut Self, ConstraintId, Spec),
    ) {
        if let Some(Item { id, spec, .. }) =
            self.items.iter().filter(|item| applies(item)).cycle().nth(pick).cloned()
        {
            act(self, id, spec);
        }
    }

    fn add(&mut self, spec: &Spec) {
        let outcome = self.solver.add(self.constraint(spec));
        self.record(outcome.map(|id| vec![id]), std::slice::from_ref(spec), None);
    }

    fn change(&mut self, outcome: Result<(), Error>, id: ConstraintId, spec: Spec) {
        self.record(outcome.map(|()| vec![id]), &[spec], Some(id));
    }

    /// Checks the verdict on `specs`, which are new or take the place of `replaced`.
    fn record(
        &mut self,
        outcome: Result<Vec<ConstraintId>, Error>,
        specs: &[Spec],
        replaced: Option<ConstraintId>,
    ) {
        let ids = match outcome {
            Ok(ids) => ids,
            Err(Error::Unsatisfiable(conflict)) => {
                assert!(replaced.is_none_or(|id| !conflict.constraints.contains(&id)));
                return self.assert_minimal(&conflict, specs);
            }
            Err(error) => panic!("{}: {error}", self.solver.comparator()),
        };
        assert_eq!(ids.len(), specs.len());
        for (id, spec) in ids.into_iter().zip(specs.iter().cloned()) {
            match self.items.iter_mut().find(|item| Some(item.id) == replaced) {
                Some(item) => item.spec = spec,
                None => self.items.push(Item { id, role: Role::Plain, spec }),
            }
        }
        if specs.iter().any(|spec| spec.preference.is_none()) {
            let required = self.items.iter().map(|item| &item.spec).filter(|spec| spec.preference.is_none());
            assert!(oracle::can_hold(self.values.len(), required), "{specs:?} should have been refused");
        }
        self.is_settled = false;
    }

    fn remove(&mut self, id: ConstraintId) {
        match self.solver.role(id).unwrap() {
            Role::Stay(variable) => self.solver.unstay(variable).unwrap(),
            Role::Edit(variable) => self.solver.unedit(variable).unwrap(),
            _ => self.solver.remove(id).unwrap(),
        }
        assert_eq!(self.solver.remove(id), Err(Error::UnknownConstraint(id)));
        self.items.retain(|item| item.id != id);
        self.is_settled = false;
    }

    /// Adds a stay or an edit, which moves nothing.
    fn follow(&mut self, role: Role, index: usize, preference: (u16, f64)) {
        let (variable, preference) = (self.variables[index], Some(preference));
        let (outcome, duplicate) = match role {
            Role::Stay(_) => {
                (self.solver.stay(variable, strength(preference)), Error::DuplicateStay(variable))
            }
            _ => (self.solver.edit(variable, strength(preference)), Error::DuplicateEdit(variable)),
        };
        if self.items.iter().any(|item| item.role == role) {
            return assert_eq!(outcome, Err(duplicate));
        }
        let spec = Spec {
            terms: vec![(index, 1.0)],
            relation: Relation::Equal,
            constant: self.values[index],
            preference,
        };
        self.items.push(Item { id: outcome.unwrap(), role, spec });
    }

    fn renew(&mut self, index: usize, value: f64) {
        let variable = self.variables[index];
        let factor = |item: &Item| {
            item.spec.terms.iter().filter(|term| term.0 == index).map(|term| term.1).sum::<f64>()
        };
        match self.solver.release(variable) {
            Err(Error::VariableInUse(_, id)) => {
                assert!(
                    self.items
                        .iter()
                        .any(|item| item.id == id && item.role == Role::Plain && factor(item) != 0.0)
                );
            }
            outcome => {
                assert_eq!(outcome, Ok(()));
                assert!(self.items.iter().all(|item| item.role != Role::Plain || factor(item) == 0.0));
                self.items.retain(|item| factor(item) == 0.0);
                (self.variables[index], self.values[index]) = (self.solver.variable(value).unwrap(), value);
                assert_eq!(self.solver.value(variable), Err(Error::UnknownVariable(variable)));
            }
        }
    }

    fn solve_within(&mut self, budget: u64) {
        self.solver.set_budget(Some(budget));
        let before = self.solver.statistics().iterations;
        let outcome = self.solver.solve().map(Iterator::collect);
        self.solver.set_budget(None);
        assert!(self.solver.statistics().iterations - before <= budget);
        match outcome {
            Ok(changes) => self.accept(changes),
            Err(error) => assert_eq!(error, Error::BudgetSpent(budget)),
        }
    }

    fn check_script(&self) {
        let script = Script::parse(&hierarchy_script::write(&self.solver)).unwrap();
        let player = crate::play(&script, self.solver.comparator(), |_| {});
        let value = |wanted: &hierarchy::Variable| {
            let (_, variable) = player.variables().find(|(name, _)| *name == wanted.to_string()).unwrap();
            player.solver().value(variable).unwrap()
        };
        self.assert_optimal(&self.variables.iter().map(value).collect::<Vec<_>>());
    }
}
