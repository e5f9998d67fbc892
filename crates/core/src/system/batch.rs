//! Adding many constraints, or none.

use alloc::vec;
use alloc::vec::Vec;

use super::System;
use super::sequencing::insertion_order;
use crate::method::Method;
use crate::tableau::RowId;
use crate::{Constraint, ConstraintId, Error};

impl System {
    pub(crate) fn add_all(
        &mut self,
        method: &mut dyn Method,
        batch: &[Constraint],
    ) -> Result<Vec<ConstraintId>, Error> {
        batch.iter().try_for_each(|constraint| self.validate(constraint))?;
        self.outgrow(method);
        let order = insertion_order(batch, self.variables.len());
        self.retrying(method, |this, method| {
            this.catch_up(method)?;
            let rows = this.insert_all(method, batch, &order)?;
            this.require(method, &rows, None)?;
            let admit = |(row, constraint)| this.admit(method, row, constraint);
            Ok(rows.into_iter().zip(batch).map(admit).collect())
        })
    }

    /// Makes the rows of a batch in `order`, or none. Returns them in the order of the batch.
    fn insert_all(
        &mut self,
        method: &mut dyn Method,
        batch: &[Constraint],
        order: &[usize],
    ) -> Result<Vec<RowId>, Error> {
        let mut rows = vec![None; batch.len()];
        let outcome =
            order.iter().try_for_each(|&place| self.insert(&batch[place]).map(|row| rows[place] = Some(row)));
        let rows = rows.into_iter().flatten();
        match outcome {
            Ok(()) => Ok(rows.collect()),
            Err(error) => {
                rows.for_each(|row| self.tableau.remove_row(method, row));
                Err(error)
            }
        }
    }
}
