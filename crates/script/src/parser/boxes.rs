//! The statement `box NAME [in SET]: LEFT, TOP, WIDTH, HEIGHT`.

use super::{Parser, parts};
use crate::lexer::{Fault, Lexer, Token};
use crate::script::{Action, BoxForm, Sum};

const PARTS: [&str; 4] = ["left", "top", "width", "height"];

impl<'a> Parser<'a> {
    pub(super) fn add_box(&mut self, lexer: &mut Lexer<'a>) -> Result<Action, Fault> {
        let name = self.bind_box(lexer)?;
        let set = set(lexer)?;
        if lexer.token != Token::Colon {
            return Err(lexer.expected("`: LEFT, TOP, WIDTH, HEIGHT`"));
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
        self.script.boxes.push(BoxForm { line: self.line, name, set, parts });
        Ok(Action::Box { form: self.script.boxes.len() as u32 - 1 })
    }
}

fn set(lexer: &mut Lexer<'_>) -> Result<u32, Fault> {
    const EXPECTED: &str = "a set from 0 to 4294967295";
    if !matches!(lexer.token, Token::Name(word) if word.eq_ignore_ascii_case("in")) {
        return Ok(0);
    }
    lexer.advance()?;
    let start = lexer.clone();
    parts::whole_number(lexer, EXPECTED)?.try_into().map_err(|_| start.expected(EXPECTED))
}
