//! The textbook simplex method, with Bland's rule, on variables that are all at least 0.

use super::Exact;

#[derive(Clone, Debug)]
pub struct Linear {
    pub terms: Vec<(usize, Exact)>,
    pub constant: Exact,
}

impl Linear {
    pub fn at(&self, point: &[Exact]) -> Exact {
        &self.terms.iter().map(|(index, factor)| factor * &point[*index]).sum() + &self.constant
    }
}

/// Each basic variable as a row: a coefficient for each parameter, then a constant. It is always feasible.
#[derive(Clone, Debug)]
pub struct Dictionary {
    parameters: Vec<usize>,
    basics: Vec<usize>,
    rows: Vec<Vec<Exact>>,
    variables: usize,
}

impl Dictionary {
    pub fn new(variables: usize) -> Self {
        Self { parameters: (0..variables).collect(), basics: Vec::new(), rows: Vec::new(), variables }
    }

    pub fn value(&self, variable: usize) -> Exact {
        self.basics
            .iter()
            .position(|&basic| basic == variable)
            .map_or(Exact::ZERO, |row| self.constant(row).clone())
    }

    /// Adds `margin >= 0`. Returns `false`, and is then of no more use, if that cannot hold.
    pub fn require(&mut self, margin: &Linear) -> bool {
        self.rows.push(self.express(margin));
        self.basics.push(self.variables);
        self.variables += 1;
        while let Some(row) = (0..self.rows.len())
            .filter(|&row| *self.constant(row) < Exact::ZERO)
            .min_by_key(|&row| self.basics[row])
        {
            let Some(column) = self.first_column(|column| self.rows[row][column] > Exact::ZERO) else {
                return false;
            };
            self.pivot(row, column);
        }
        true
    }

    /// Moves to a minimum of `objective` and returns its value, or `None` if there is no least.
    pub fn minimise(&mut self, objective: &Linear) -> Option<Exact> {
        loop {
            let mut costs = self.express(objective);
            let Some(column) = self.first_column(|column| costs[column] < Exact::ZERO) else {
                return costs.pop();
            };
            let limits = (0..self.rows.len()).filter(|&row| self.rows[row][column] < Exact::ZERO);
            let row = limits
                .min_by_key(|&row| (self.constant(row) / &-&self.rows[row][column], self.basics[row]))?;
            self.pivot(row, column);
        }
    }

    /// Restricts the dictionary to the minima of `objective`, by fixing at 0 each parameter that has a cost.
    pub fn keep_minima(&mut self, objective: &Linear) {
        self.minimise(objective).expect("errors are bounded below");
        let costs = self.express(objective);
        for column in (0..self.parameters.len()).rev().filter(|&column| !costs[column].is_zero()) {
            self.parameters.remove(column);
            self.rows.iter_mut().for_each(|row| drop(row.remove(column)));
        }
    }

    fn constant(&self, row: usize) -> &Exact {
        &self.rows[row][self.parameters.len()]
    }

    fn first_column(&self, is_eligible: impl Fn(usize) -> bool) -> Option<usize> {
        (0..self.parameters.len())
            .filter(|&column| is_eligible(column))
            .min_by_key(|&column| self.parameters[column])
    }

    fn express(&self, linear: &Linear) -> Vec<Exact> {
        let mut result = vec![Exact::ZERO; self.parameters.len()];
        result.push(linear.constant.clone());
        for (variable, factor) in &linear.terms {
            if let Some(row) = self.basics.iter().position(|basic| basic == variable) {
                add_multiple(&mut result, factor, &self.rows[row]);
            } else if let Some(column) = self.parameters.iter().position(|parameter| parameter == variable) {
                result[column] = &result[column] + factor;
            }
        }
        result
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let pivot = std::mem::replace(&mut self.rows[row][column], -&Exact::ONE);
        let mut solved = vec![Exact::ZERO; self.rows[row].len()];
        add_multiple(&mut solved, &(&-&Exact::ONE / &pivot), &self.rows[row]);
        self.rows[row].fill(Exact::ZERO);
        for other in &mut self.rows {
            let factor = std::mem::replace(&mut other[column], Exact::ZERO);
            add_multiple(other, &factor, &solved);
        }
        self.rows[row] = solved;
        std::mem::swap(&mut self.basics[row], &mut self.parameters[column]);
    }
}

pub fn add_multiple(target: &mut [Exact], factor: &Exact, source: &[Exact]) {
    for (target, source) in
        target.iter_mut().zip(source).filter(|(_, source)| !factor.is_zero() && !source.is_zero())
    {
        *target = &*target + &(factor * source);
    }
}
