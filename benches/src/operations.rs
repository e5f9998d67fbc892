//! Scripts as lists of numbered operations, which any solver can be given.
//!
//! This reads only the plain form that the families, layouts and recordings have, with a space between all tokens.

use std::collections::HashMap;

use hierarchy::{Relation, Strength};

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

/// A strength as one weight, for solvers without levels: weak, medium and strong are 1, 1e3 and 1e6.
pub fn folded(strength: Strength) -> Option<f64> {
    Some(strength.get_weight() * 1000_f64.powf(f64::from(strength.get_level()?) / 250.0 - 1.0))
}

#[derive(Default)]
struct Reader<'a> {
    operations: Vec<Operation>,
    variables: HashMap<&'a str, usize>,
    labels: HashMap<&'a str, usize>,
    constraints: usize,
}

/// Reads a script.
///
/// # Panics
///
/// If it is not in the plain form.
pub fn read(script: &str) -> Vec<Operation> {
    let mut reader = Reader::default();
    for line in script.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (body, strength) =
            line.split_once('@').map_or((line, None), |(body, text)| (body, Some(strength(text.trim()))));
        let operation = match *body.split_whitespace().collect::<Vec<_>>() {
            ["var", name, "=", value] => {
                reader.variable(name, number(value));
                continue;
            }
            ["stay", name] => Operation::Stay(reader.variable(name, 0.0), strength.unwrap_or(Strength::WEAK)),
            ["edit", name] => {
                Operation::Edit(reader.variable(name, 0.0), strength.unwrap_or(Strength::STRONG))
            }
            ["unedit", name] => Operation::Unedit(reader.variables[name]),
            ["suggest", name, value] => Operation::Suggest(reader.variables[name], number(value)),
            ["remove", label] => Operation::Remove(reader.labels[label]),
            ["solve"] => Operation::Solve,
            ["reset"] => {
                reader = Reader { operations: reader.operations, ..Reader::default() };
                Operation::Reset
            }
            ref tokens => Operation::Add(reader.rule(tokens, strength.unwrap_or(Strength::REQUIRED))),
        };
        reader.operations.push(operation);
    }
    reader.operations
}

fn number(text: &str) -> f64 {
    text.parse().unwrap_or_else(|_| panic!("`{text}` is not a number"))
}

fn strength(text: &str) -> Strength {
    let (level, weight) = text.split_once('*').unwrap_or((text, "1"));
    let known = [Strength::WEAK, Strength::MEDIUM, Strength::STRONG]
        .into_iter()
        .find(|known| known.to_string() == level);
    let known = known.or_else(|| level.parse().ok().map(Strength::new));
    known.unwrap_or_else(|| panic!("`{level}` is not a level")).weight(number(weight))
}

impl<'a> Reader<'a> {
    fn variable(&mut self, name: &'a str, value: f64) -> usize {
        let next = self.variables.len();
        *self.variables.entry(name).or_insert_with(|| {
            self.operations.push(Operation::Variable(value));
            next
        })
    }

    fn rule(&mut self, tokens: &[&'a str], strength: Strength) -> Rule {
        let mut rule = Rule { terms: Vec::new(), relation: Relation::Equal, constant: 0.0, strength };
        let (mut side, mut sign) = (1.0, 1.0);
        for &token in tokens {
            let relation = [Relation::AtMost, Relation::Equal, Relation::AtLeast]
                .into_iter()
                .find(|known| known.to_string() == token);
            if let Some(label) = token.strip_suffix(':') {
                self.labels.insert(label, self.constraints);
            } else if let Some(relation) = relation {
                (rule.relation, side, sign) = (relation, -1.0, 1.0);
            } else if matches!(token, "+" | "-") {
                sign = if token == "-" { -1.0 } else { 1.0 };
            } else if let Ok(constant) = token.parse::<f64>() {
                rule.constant -= side * sign * constant;
            } else {
                let bare = token.strip_prefix('-').map_or(("1", token), |name| ("-1", name));
                let (factor, name) = token.split_once('*').unwrap_or(bare);
                rule.terms.push((self.variable(name, 0.0), side * sign * number(factor)));
            }
        }
        self.constraints += 1;
        rule
    }
}
