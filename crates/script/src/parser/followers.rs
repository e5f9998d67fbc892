//! What stays, edits and suggestions are about: a variable, or a sum.

use super::{Parser, has_relation};
use crate::lexer::{Fault, Lexer, Token};
use crate::script::{Action, Subject};

impl<'a> Parser<'a> {
    pub(super) fn subject(&mut self, lexer: &mut Lexer<'a>) -> Result<Subject, Fault> {
        let is_sum = match lexer.token {
            Token::Name(_) => is_operator(lexer.peek()?),
            Token::Number(_) => lexer.peek()? != Token::End,
            token => token == Token::Open,
        };
        if is_sum {
            self.followed_sum(lexer).map(Subject::Sum)
        } else {
            self.variable(lexer).map(Subject::Variable)
        }
    }

    /// `suggest NAME [=] NUMBER` or `suggest SUM = NUMBER`
    pub(super) fn suggest(&mut self, lexer: &mut Lexer<'a>) -> Result<Action, Fault> {
        let may_be_sum = !matches!(lexer.token, Token::Name(_)) || is_operator(lexer.peek()?);
        if may_be_sum && has_relation(lexer.clone())? {
            return Ok(Action::SuggestSum {
                sum: self.followed_sum(lexer)?,
                value: self.assigned_number(lexer)?,
            });
        }
        if lexer.token == Token::Open {
            return Err(lexer.fault("a suggestion for a sum is `suggest SUM = NUMBER`"));
        }
        Ok(Action::Suggest { variable: self.variable(lexer)?, value: self.assigned_number(lexer)? })
    }

    fn followed_sum(&mut self, lexer: &mut Lexer<'a>) -> Result<u32, Fault> {
        let start = lexer.clone();
        let sum = self.sum(lexer, 0)?;
        if self.is_number(sum) {
            return Err(start.expected("the name of a variable, or a sum with one"));
        }
        self.script.sums.push(self.finite_sum(sum, start.start, "sum")?);
        Ok(self.script.sums.len() as u32 - 1)
    }
}

fn is_operator(token: Token<'_>) -> bool {
    matches!(token, Token::Plus | Token::Minus | Token::Times | Token::Divide)
}
