//! The statements about boxes.

use hierarchy::Strength;

use super::{Parser, parts};
use crate::lexer::{Fault, Lexer, Token};
use crate::script::{Action, BoxChange, BoxForm, Sum};

const PARTS: [&str; 4] = ["left", "top", "width", "height"];

impl<'a> Parser<'a> {
    /// `box NAME [in SET]: LEFT, TOP, WIDTH, HEIGHT [@ STRENGTH]`
    pub(super) fn add_box(&mut self, lexer: &mut Lexer<'a>) -> Result<Action, Fault> {
        let name = self.bind_box(lexer)?;
        let set = set(lexer)?.unwrap_or(0);
        let parts = self.box_parts(lexer)?.ok_or_else(|| lexer.expected("`: LEFT, TOP, WIDTH, HEIGHT`"))?;
        let strength = parts::strength(lexer, Some(Strength::REQUIRED))?;
        self.script.boxes.push(BoxForm { line: self.line, name, set, parts, strength });
        Ok(Action::Box { form: self.script.boxes.len() as u32 - 1 })
    }

    /// `set box NAME [in SET][: LEFT, TOP, WIDTH, HEIGHT] [@ STRENGTH]`
    pub(super) fn set_box(&mut self, lexer: &mut Lexer<'a>) -> Result<Action, Fault> {
        let number = self.known_box(lexer)?;
        if lexer.token == Token::End {
            return Err(lexer.expected("`in SET`, `: LEFT, TOP, WIDTH, HEIGHT` or `@ STRENGTH`"));
        }
        let (set, parts) = (set(lexer)?, self.box_parts(lexer)?);
        let strength = if lexer.token == Token::At { Some(parts::strength(lexer, None)?) } else { None };
        Ok(self.change(BoxChange::Set { number, set, parts, strength }))
    }

    /// `exempt NAME NAME`, or `unexempt`.
    pub(super) fn exempt(&mut self, lexer: &mut Lexer<'a>, is_exempt: bool) -> Result<Action, Fault> {
        let pair = [self.known_box(lexer)?, self.known_box(lexer)?];
        Ok(self.change(BoxChange::Exempt { pair, is_exempt }))
    }

    /// `gap NUMBER [in SET]`
    pub(super) fn gap(&mut self, lexer: &mut Lexer<'a>) -> Result<Action, Fault> {
        let gap = parts::lone_number(lexer, "the size of the gap")?;
        let set = set(lexer)?.unwrap_or(0);
        Ok(self.change(BoxChange::Gap { set, gap }))
    }

    /// `group NAME [pad NUMBER]: NAME, NAME, …`
    pub(super) fn group(&mut self, lexer: &mut Lexer<'a>) -> Result<Action, Fault> {
        let number = self.known_box(lexer)?;
        let mut padding = 0.0;
        if parts::is_word(lexer.token, "pad") {
            lexer.advance()?;
            padding = self.assigned_number(lexer)?;
        }
        if lexer.token != Token::Colon {
            return Err(lexer.expected("`:` and the group's members"));
        }
        lexer.start_list()?;
        let mut members = vec![self.known_box(lexer)?];
        while lexer.accept(Token::Comma)? {
            members.push(self.known_box(lexer)?);
        }
        Ok(self.change(BoxChange::Group { number, members, padding }))
    }

    /// `ungroup NAME`
    pub(super) fn ungroup(&mut self, lexer: &mut Lexer<'a>) -> Result<Action, Fault> {
        let number = self.known_box(lexer)?;
        Ok(self.change(BoxChange::Group { number, members: Vec::new(), padding: 0.0 }))
    }

    fn change(&mut self, change: BoxChange) -> Action {
        self.script.box_changes.push(change);
        Action::ChangeBoxes { change: self.script.box_changes.len() as u32 - 1 }
    }

    /// Reads a colon and the four parts, if a colon is next.
    fn box_parts(&mut self, lexer: &mut Lexer<'a>) -> Result<Option<[Sum; 4]>, Fault> {
        if lexer.token != Token::Colon {
            return Ok(None);
        }
        lexer.start_list()?;
        let mut parts: [Sum; 4] = Default::default();
        for (place, part) in parts.iter_mut().enumerate() {
            if place > 0 && !lexer.accept(Token::Comma)? {
                return Err(lexer.expected(&format!("`,` and the box's {}", PARTS[place])));
            }
            let offset = lexer.start;
            let sum = self.sum(lexer, 0)?;
            *part = self.finite_sum(sum, offset, "box")?;
        }
        if lexer.token == Token::Comma {
            return Err(
                lexer.fault("a box has just a left, top, width and height: write numbers without commas")
            );
        }
        Ok(Some(parts))
    }
}

/// Reads `in SET`, if that is next.
fn set(lexer: &mut Lexer<'_>) -> Result<Option<u32>, Fault> {
    const EXPECTED: &str = "a set from 0 to 4294967295";
    if !parts::is_word(lexer.token, "in") {
        return Ok(None);
    }
    lexer.advance()?;
    let start = lexer.clone();
    parts::whole_number(lexer, EXPECTED)?.try_into().map(Some).map_err(|_| start.expected(EXPECTED))
}
