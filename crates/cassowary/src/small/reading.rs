//! Reading the terms of a constraint as forms.

use super::numbers::Outgrown;
use hierarchy_core::Variable;
use hierarchy_core::engine::{ColumnId, Id, Item, Sum, Variables, tolerance};

use super::form::Multiple;
use super::numbers::{common_denominator, in_range, nearest, whole};
use super::sets::FormId;
use super::{Small, Tracked};
use crate::ranking::Ranking;

/// Values are not computed from the constraints as given, so a larger coefficient would make too much of their
/// rounding errors.
const LARGEST_COEFFICIENT: f64 = 4096.0;

/// A constraint's left side less its right side, with the variables that are fixed taken as constants. The
/// other terms are in [`Small::terms`].
pub struct Reading {
    pub constant: Sum,
    /// A term whose variable is in no other constraint.
    pub newcomer: Option<(FormId, f64)>,
}

impl<R: Ranking> Small<R> {
    pub(super) fn read(&mut self, item: &Item<'_>, values: &Variables) -> Result<Reading, Outgrown> {
        let (mut constant, mut newcomer) = (Sum::of(-item.constant), None);
        self.terms.clear();
        for &(variable, coefficient) in item.terms {
            if coefficient.abs() > LARGEST_COEFFICIENT {
                return Err(Outgrown);
            }
            let Some(form) = self.form_of(variable) else {
                let form = self.enrol(variable, values)?;
                newcomer = Some((form, coefficient));
                self.terms.push((form, coefficient));
                continue;
            };
            if self.is_fixed(form) {
                constant.add(coefficient * self.tableau.forms[form].value);
            } else {
                self.terms.push((form, coefficient));
            }
        }
        in_range(constant.value)?;
        constant.value = constant.snapped(tolerance::ROUNDING);
        Ok(Reading { constant, newcomer })
    }

    pub(super) fn form_of(&self, variable: Variable) -> Option<FormId> {
        self.variables.get(variable.index())?.form
    }

    /// Makes the form of a variable that is in no constraint yet, anchored at its value.
    #[inline]
    pub(super) fn enrol(&mut self, variable: Variable, values: &Variables) -> Result<FormId, Outgrown> {
        let index = variable.index();
        let value = values.answer(ColumnId::new(index));
        let (form, slot) = self.tableau.open_variable(u8::try_from(index).or(Err(Outgrown))?, value)?;
        self.anchored.set(slot, true);
        if self.variables.len() <= index {
            self.variables.resize((index + 1).next_multiple_of(32), Tracked::default());
        }
        self.variables[index].form = Some(form);
        Ok(form)
    }

    /// Whether required equalities give the form its value.
    pub(super) fn is_fixed(&self, form: FormId) -> bool {
        (self.tableau.forms[form].row.slots - self.rigid).is_empty()
    }

    /// The form of the terms that were read last.
    pub(super) fn form_of_terms(&mut self) -> Result<Multiple, Outgrown> {
        // A limit and a preference for the same distance often come together, and can share a form.
        if let Some(last) = self.last_sum.filter(|_| self.terms == self.last_terms) {
            return Ok(last);
        }
        let multiple = if self.terms.iter().all(|term| whole(term.1).is_some()) {
            1.0
        } else {
            common_denominator(self.terms.iter().map(|term| term.1))?
        };
        let terms = self.terms.iter().map(|&(form, coefficient)| (form, nearest(coefficient * multiple)));
        let form = self.tableau.open_sum(terms)?;
        Ok(self.remember(Multiple { form, multiple }))
    }

    pub(super) fn remember(&mut self, sum: Multiple) -> Multiple {
        core::mem::swap(&mut self.terms, &mut self.last_terms);
        self.last_sum = Some(sum);
        sum
    }
}
