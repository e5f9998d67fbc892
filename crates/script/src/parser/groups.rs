//! The statements about groups of constraints.

use super::{Parser, parts};
use crate::lexer::{Fault, Lexer, Token};
use crate::script::Action;

impl<'a> Parser<'a> {
    /// Reads `in GROUP` after `batch`, if that is next.
    pub(super) fn batch_group(
        &mut self,
        lexer: &mut Lexer<'a>,
        must_fail: bool,
    ) -> Result<Option<u32>, Fault> {
        if !parts::is_word(lexer.token, "in") {
            return Ok(None);
        }
        lexer.advance()?;
        // A group that is new is off, and refuses nothing.
        if must_fail { self.known_group(lexer) } else { self.known_or_new_group(lexer) }.map(Some)
    }

    /// `switch GROUP on|off, GROUP on|off, …`
    pub(super) fn switch(&mut self, lexer: &mut Lexer<'a>) -> Result<Action, Fault> {
        let first = self.script.states.len() as u32;
        lexer.allow_commas();
        loop {
            let group = self.known_group(lexer)?;
            let is_on = parts::is_word(lexer.token, "on");
            if !is_on && !parts::is_word(lexer.token, "off") {
                return Err(lexer.expected("`on` or `off`"));
            }
            lexer.advance()?;
            self.script.states.push((group, is_on));
            if !lexer.accept(Token::Comma)? {
                return Ok(Action::Switch { first, count: self.script.states.len() as u32 - first });
            }
        }
    }

    /// `remove LABEL` or `remove group GROUP`
    pub(super) fn remove(&mut self, lexer: &mut Lexer<'a>) -> Result<Action, Fault> {
        if parts::is_word(lexer.token, "group") && matches!(lexer.peek()?, Token::Name(_)) {
            lexer.advance()?;
            return Ok(Action::RemoveGroup { group: self.forget_group(lexer)? });
        }
        Ok(Action::Remove { constraint: self.forget_label(lexer)? })
    }
}
