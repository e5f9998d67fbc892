//! The parts of statements: constraints, strengths and numbers.

use hierarchy::{Relation, Strength};

use super::Parser;
use super::expression::Linear;
use crate::lexer::{Fault, Lexer, Token};
use crate::script::{Form, Sum};

const LEVELS: [(&str, Strength); 4] = [
    ("required", Strength::REQUIRED),
    ("strong", Strength::STRONG),
    ("medium", Strength::MEDIUM),
    ("weak", Strength::WEAK),
];

impl<'a> Parser<'a> {
    /// Reads `sum RELATION sum [@ STRENGTH]`, and returns the number of its form.
    pub(super) fn constraint(&mut self, lexer: &mut Lexer<'a>) -> Result<u32, Fault> {
        let offset = lexer.start;
        let left = self.sum(lexer, 0)?;
        let Token::Relation(relation) = lexer.token else { return Err(lexer.expected("`==`, `<=` or `>=`")) };
        lexer.advance()?;
        let right = self.sum(lexer, 0)?;
        let constant = right.constant - left.constant;
        self.scale(right, -1.0, 1.0);
        let Sum { terms, constant } = self.finite_sum(Linear { constant, ..left }, offset, "constraint")?;
        let strength = strength(lexer, Some(Strength::REQUIRED))?;
        Ok(self.push_form(Form { line: self.line, terms, relation, constant, strength }))
    }

    /// Closes the sum that starts at `offset`, in a constraint or box.
    pub(super) fn finite_sum(&self, sum: Linear, offset: usize, what: &str) -> Result<Sum, Fault> {
        if sum.constant.is_finite() && self.script.terms[sum.start..].iter().all(|term| term.1.is_finite()) {
            Ok(Sum { terms: sum.start as u32..self.script.terms.len() as u32, constant: sum.constant })
        } else {
            Err(Fault { offset, cause: format!("a number in this {what} is too large to be finite") })
        }
    }

    /// Reads `@ STRENGTH`, which may be left out if there is a `usual` one.
    pub(super) fn strength_form(
        &mut self,
        lexer: &mut Lexer<'a>,
        usual: Option<Strength>,
    ) -> Result<u32, Fault> {
        let strength = strength(lexer, usual)?;
        Ok(self.push_form(Form {
            line: self.line,
            terms: 0..0,
            relation: Relation::Equal,
            constant: 0.0,
            strength,
        }))
    }

    fn push_form(&mut self, form: Form) -> u32 {
        self.script.forms.push(form);
        self.script.forms.len() as u32 - 1
    }

    /// Reads a number or arithmetic on numbers, after an optional `=`.
    pub(super) fn assigned_number(&mut self, lexer: &mut Lexer<'a>) -> Result<f64, Fault> {
        lexer.accept(Token::Relation(Relation::Equal))?;
        let start = lexer.clone();
        if matches!(lexer.token, Token::Name(_) | Token::End) {
            return Err(lexer.expected("a finite number"));
        }
        let sum = self.sum(lexer, 0)?;
        match (self.is_number(sum), sum.constant.is_finite()) {
            (true, true) => Ok(sum.constant),
            (true, false) => Err(start.fault("this number is too large to be finite")),
            (false, _) => Err(start.fault("expected a finite number, without names in it")),
        }
    }
}

/// Whether a token is a word of the language, in any case.
pub(super) fn is_word(token: Token<'_>, word: &str) -> bool {
    matches!(token, Token::Name(name) if name.eq_ignore_ascii_case(word))
}

pub(super) fn strength(lexer: &mut Lexer<'_>, usual: Option<Strength>) -> Result<Strength, Fault> {
    const EXPECTED: &str = "`required`, `strong`, `medium`, `weak` or a level from 1 to 999";
    if !lexer.accept(Token::At)? {
        return usual.ok_or_else(|| lexer.expected("`@ STRENGTH`"));
    }
    let start = lexer.clone();
    let level = match lexer.token {
        Token::Name(word) => {
            lexer.advance()?;
            LEVELS.iter().find(|level| level.0.eq_ignore_ascii_case(word)).map(|level| level.1)
        }
        // The priority that Auto Layout calls required.
        Token::Number(1000.0) => lexer.advance().map(|_| Some(Strength::REQUIRED))?,
        _ => u16::try_from(whole_number(lexer, EXPECTED)?)
            .ok()
            .filter(|level| (1..=999).contains(level))
            .map(Strength::new),
    };
    let level = level.ok_or_else(|| start.expected(EXPECTED))?;
    if lexer.token == Token::Times && level.is_required() {
        return Err(lexer.fault("a required constraint has no weight"));
    }
    if !lexer.accept(Token::Times)? {
        return Ok(level);
    }
    lexer.accept(Token::Plus)?;
    match lexer.token {
        Token::Number(weight) => lexer.advance().map(|_| level.weight(weight)),
        Token::Minus => Err(lexer.fault("a weight must not be negative")),
        _ => Err(lexer.expected("a finite weight")),
    }
}

pub(super) fn whole_number(lexer: &mut Lexer<'_>, what: &str) -> Result<u64, Fault> {
    match lexer.token {
        Token::Number(number) if number.fract() == 0.0 => lexer.advance().map(|_| number as u64),
        _ => Err(lexer.expected(what)),
    }
}

/// Reads a number that a word may follow, which in a sum would be a factor.
pub(super) fn lone_number(lexer: &mut Lexer<'_>, what: &str) -> Result<f64, Fault> {
    let sign = if lexer.accept(Token::Minus)? { -1.0 } else { 1.0 };
    let Token::Number(number) = lexer.token else { return Err(lexer.expected(what)) };
    lexer.advance().map(|_| sign * number)
}
