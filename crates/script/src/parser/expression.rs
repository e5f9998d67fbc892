//! Linear expressions. Their terms are appended to one list, and scaled there, so reading takes linear time.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = factor { ("*" | "/") factor }
//! factor  = { "+" | "-" } ( number [ atom ] | atom )
//! atom    = name | "(" sum ")"
//! ```

use super::Parser;
use crate::lexer::{Fault, Lexer, Token, instead_of_function};

/// The deepest nesting of parentheses.
const NESTING_LIMIT: usize = 100;

/// The terms from `start` to the end of the list, and a constant.
#[derive(Clone, Copy)]
pub struct Linear {
    pub start: usize,
    pub constant: f64,
}

impl<'a> Parser<'a> {
    pub fn sum(&mut self, lexer: &mut Lexer<'a>, depth: usize) -> Result<Linear, Fault> {
        let mut sum = self.product(lexer, depth)?;
        // The operator is read as the sign of the next product.
        while matches!(lexer.token, Token::Plus | Token::Minus) {
            sum.constant += self.product(lexer, depth)?.constant;
        }
        Ok(sum)
    }

    fn product(&mut self, lexer: &mut Lexer<'a>, depth: usize) -> Result<Linear, Fault> {
        let mut left = self.factor(lexer, depth, false)?;
        // Numbers that follow the terms are gathered first, so that the terms are visited once.
        let (mut multiplier, mut divisor) = (1.0, 1.0);
        while let operator @ (Token::Times | Token::Divide) = lexer.token {
            let (offset, left_is_number) = (lexer.start, self.is_number(left));
            let fault = |cause: &str| Err(Fault { offset, cause: cause.into() });
            lexer.advance()?;
            let right = self.factor(lexer, depth, operator == Token::Divide)?;
            match (operator, self.is_number(right)) {
                (Token::Divide, false) => return fault("dividing by a variable is not linear"),
                (Token::Divide, true) if right.constant == 0.0 => return fault("division by zero"),
                (Token::Divide, true) => divisor *= right.constant,
                (_, true) => multiplier *= right.constant,
                (_, false) if left_is_number => (multiplier, left) = (multiplier * left.constant, right),
                (_, false) => return fault("a product of two variables is not linear"),
            }
            if !(multiplier.is_finite() && divisor.is_finite()) {
                return fault("this product is too large to be finite");
            }
        }
        Ok(self.scale(left, multiplier, divisor))
    }

    fn factor(&mut self, lexer: &mut Lexer<'a>, depth: usize, is_divisor: bool) -> Result<Linear, Fault> {
        let mut multiplier = 1.0;
        while matches!(lexer.token, Token::Plus | Token::Minus) {
            multiplier *= if lexer.advance()? == Token::Minus { -1.0 } else { 1.0 };
        }
        let has_number = matches!(lexer.token, Token::Number(_));
        if let Token::Number(number) = lexer.token {
            multiplier *= number;
            lexer.advance()?;
            match lexer.token {
                Token::Name(_) | Token::Open if is_divisor => {
                    return Err(lexer.fault(
                        "it is unclear whether this is part of the divisor: write `*` or parentheses",
                    ));
                }
                Token::Name(_) | Token::Open => {}
                Token::Number(_) => {
                    return Err(lexer.fault("two numbers in a row: write a number without spaces in it"));
                }
                _ => return Ok(Linear { start: self.script.terms.len(), constant: multiplier }),
            }
        }
        let atom = self.atom(lexer, depth, has_number)?;
        Ok(self.scale(atom, multiplier, 1.0))
    }

    fn atom(&mut self, lexer: &mut Lexer<'a>, depth: usize, follows_number: bool) -> Result<Linear, Fault> {
        match lexer.token {
            Token::Name(name) => {
                let offset = lexer.start;
                let variable =
                    if follows_number { self.variable_after_number(lexer)? } else { self.variable(lexer)? };
                if lexer.token == Token::Open {
                    return Err(Fault { offset, cause: instead_of_function(name) });
                }
                self.script.terms.push((variable, 1.0));
                Ok(Linear { start: self.script.terms.len() - 1, constant: 0.0 })
            }
            Token::Open if depth >= NESTING_LIMIT => {
                Err(lexer.fault(format!("parentheses are nested deeper than the limit of {NESTING_LIMIT}")))
            }
            Token::Open => {
                lexer.advance()?;
                let inner = self.sum(lexer, depth + 1)?;
                if lexer.accept(Token::Close)? { Ok(inner) } else { Err(lexer.expected("`)`")) }
            }
            _ => Err(lexer.expected("a number, a name or `(`")),
        }
    }

    pub fn is_number(&self, linear: Linear) -> bool {
        linear.start == self.script.terms.len()
    }

    pub fn scale(&mut self, linear: Linear, multiplier: f64, divisor: f64) -> Linear {
        if (multiplier, divisor) != (1.0, 1.0) {
            for (_, coefficient) in &mut self.script.terms[linear.start..] {
                *coefficient = *coefficient * multiplier / divisor;
            }
        }
        Linear { constant: linear.constant * multiplier / divisor, ..linear }
    }
}
