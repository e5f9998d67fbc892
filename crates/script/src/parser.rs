//! Statements.

mod boxes;
mod expression;
mod followers;
mod groups;
mod names;
mod parts;

use hierarchy::{Relation, Rounding, Strength};

use crate::diagnostic::excerpt;
use crate::lexer::{Fault, Lexer, Token};
use crate::script::{Action, Follower, Script, Statement};
use crate::warnings::{self, Observations};
use crate::{Diagnostic, decode};
use names::Names;

/// The longest line, in bytes.
const LINE_LIMIT: usize = 16 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Keyword {
    Var,
    Release,
    Follow(Follower),
    Unfollow(Follower),
    Suggest,
    Set,
    Restate,
    Switch,
    Remove,
    Reject,
    Batch,
    End,
    Box,
    Unbox,
    Exempt(bool),
    Gap,
    Group,
    Ungroup,
    Round,
    Unround,
    Budget,
    Tolerance,
    Solve,
    Reset,
}

const KEYWORDS: [(&str, Keyword); 27] = [
    ("suggest", Keyword::Suggest),
    ("solve", Keyword::Solve),
    ("var", Keyword::Var),
    ("release", Keyword::Release),
    ("stay", Keyword::Follow(Follower::Stay)),
    ("edit", Keyword::Follow(Follower::Edit)),
    ("unstay", Keyword::Unfollow(Follower::Stay)),
    ("unedit", Keyword::Unfollow(Follower::Edit)),
    ("set", Keyword::Set),
    ("restate", Keyword::Restate),
    ("switch", Keyword::Switch),
    ("remove", Keyword::Remove),
    ("reject", Keyword::Reject),
    ("batch", Keyword::Batch),
    ("end", Keyword::End),
    ("box", Keyword::Box),
    ("unbox", Keyword::Unbox),
    ("exempt", Keyword::Exempt(true)),
    ("unexempt", Keyword::Exempt(false)),
    ("gap", Keyword::Gap),
    ("group", Keyword::Group),
    ("ungroup", Keyword::Ungroup),
    ("round", Keyword::Round),
    ("unround", Keyword::Unround),
    ("budget", Keyword::Budget),
    ("tolerance", Keyword::Tolerance),
    ("reset", Keyword::Reset),
];

fn keyword_named(word: &str) -> Option<Keyword> {
    KEYWORDS.iter().find(|(spelling, _)| spelling.eq_ignore_ascii_case(word)).map(|&(_, keyword)| keyword)
}

/// Whether `write` changes a name because it is a keyword. Names that it has ever kept, it must go on keeping.
pub fn is_avoided(word: &str) -> bool {
    use Keyword::*;
    let is_kept = |keyword| {
        matches!(
            keyword,
            Box | Unbox | Tolerance | Exempt(_) | Gap | Group | Ungroup | Round | Unround | Restate | Switch
        )
    };
    keyword_named(word).is_some_and(|keyword| !is_kept(keyword))
}

/// A `batch` that has not met its `end`.
struct OpenBatch {
    line: u32,
    first: u32,
    group: Option<u32>,
    must_fail: bool,
}

#[derive(Default)]
pub struct Parser<'a> {
    pub script: Script,
    line: u32,
    /// Where the line starts in the text.
    line_start: u32,
    names: Names<'a>,
    batch: Option<OpenBatch>,
    observed: Observations,
}

pub fn parse(text: String) -> Result<Script, Diagnostic> {
    let lines = decode::lines(&text);
    let source = |line: u32| &text[lines[line as usize].start as usize..lines[line as usize].end as usize];
    let mut parser = Parser::default();
    for (line, range) in (0..).zip(&lines) {
        (parser.line, parser.line_start) = (line, range.start);
        parser
            .read_line(source(line))
            .map_err(|fault| Diagnostic::new(line, source(line), fault.offset, fault.cause))?;
    }
    if let Some(OpenBatch { line, .. }) = parser.batch {
        return Err(Diagnostic::new(line, source(line), 0, "this batch has no `end`".into()));
    }
    if !parser.script.statements.iter().any(|statement| matches!(statement.action, Action::Solve)) {
        parser.emit(Action::Solve, false);
    }
    let Parser { script, observed, .. } = parser;
    let script = Script { text, lines, ..script };
    Ok(Script { warnings: warnings::find(&script, &observed), ..script })
}

impl<'a> Parser<'a> {
    fn emit(&mut self, action: Action, must_fail: bool) {
        self.script.statements.push(Statement { line: self.line, must_fail, action });
    }

    fn read_line(&mut self, line: &'a str) -> Result<(), Fault> {
        if line.len() > LINE_LIMIT {
            return Err(Fault {
                offset: 0,
                cause: format!("the line is longer than the limit of {} MiB", LINE_LIMIT >> 20),
            });
        }
        let lexer = &mut Lexer::new(line)?;
        if lexer.token == Token::End {
            return Ok(());
        }
        self.observed.has_statement = true;
        let start = lexer.clone();
        let mut keyword = take_keyword(lexer)?;
        if self.batch.is_some() && !matches!(keyword, None | Some(Keyword::Var | Keyword::End)) {
            return Err(start.fault("a batch holds only constraints and `var`, and closes with `end`"));
        }
        let must_fail = keyword == Some(Keyword::Reject);
        if must_fail {
            keyword = take_keyword(lexer)?;
            if !matches!(
                keyword,
                None | Some(Keyword::Set | Keyword::Batch | Keyword::Restate | Keyword::Switch)
            ) {
                return Err(
                    start.fault("`reject` goes before a constraint, `set`, `restate`, `switch` or `batch`")
                );
            }
        }
        match keyword {
            None => self.add(lexer, must_fail)?,
            Some(Keyword::Batch) => {
                let (first, group) = (self.script.forms.len() as u32, self.batch_group(lexer, must_fail)?);
                self.batch = Some(OpenBatch { line: self.line, first, group, must_fail });
            }
            Some(Keyword::End) => self.end_batch().ok_or_else(|| start.fault("`end` without a `batch`"))?,
            Some(keyword) => {
                let action = self.command(lexer, keyword)?;
                self.emit(action, must_fail);
            }
        }
        match lexer.token {
            Token::End => Ok(()),
            Token::Relation(_) if keyword.is_none() => {
                Err(lexer.fault("a constraint has one relation: write a line for each"))
            }
            _ => Err(lexer.expected("the end of the line")),
        }
    }

    fn command(&mut self, lexer: &mut Lexer<'a>, keyword: Keyword) -> Result<Action, Fault> {
        Ok(match keyword {
            Keyword::Var => {
                self.declare(lexer)?;
                Action::Variable(if lexer.token == Token::End { 0.0 } else { self.assigned_number(lexer)? })
            }
            Keyword::Release => Action::Release { variable: self.forget_variable(lexer)? },
            Keyword::Follow(kind) => {
                let subject = self.subject(lexer)?;
                let usual = if kind == Follower::Stay { Strength::WEAK } else { Strength::STRONG };
                Action::Follow { kind, subject, form: self.strength_form(lexer, Some(usual))? }
            }
            Keyword::Unfollow(kind) => Action::Unfollow { kind, subject: self.subject(lexer)? },
            Keyword::Suggest => self.suggest(lexer)?,
            Keyword::Set => self.set(lexer)?,
            Keyword::Remove => self.remove(lexer)?,
            Keyword::Switch => self.switch(lexer)?,
            Keyword::Restate => {
                let constraint = self.label(lexer)?;
                if !lexer.accept(Token::Colon)? {
                    return Err(lexer.expected("`: CONSTRAINT`"));
                }
                Action::Restate { constraint, form: self.constraint(lexer)? }
            }
            Keyword::Box => self.add_box(lexer)?,
            Keyword::Unbox => Action::Unbox { number: self.forget_box(lexer)? },
            Keyword::Exempt(is_exempt) => self.exempt(lexer, is_exempt)?,
            Keyword::Gap => self.gap(lexer)?,
            Keyword::Group => self.group(lexer)?,
            Keyword::Ungroup => self.ungroup(lexer)?,
            Keyword::Round => self.round(lexer)?,
            Keyword::Unround => Action::Unround { variable: self.variable(lexer)? },
            Keyword::Budget => Action::Budget(parts::whole_number(lexer, "a whole number of iterations")?),
            Keyword::Tolerance => Action::Tolerance(self.assigned_number(lexer)?),
            Keyword::Reset => {
                self.names = Names::default();
                self.observed.resets.push(self.script.names.len());
                Action::Reset
            }
            Keyword::Solve => Action::Solve,
            Keyword::Reject | Keyword::Batch | Keyword::End => return Err(lexer.expected("a statement")),
        })
    }

    fn add(&mut self, lexer: &mut Lexer<'a>, must_fail: bool) -> Result<(), Fault> {
        let is_kept = !must_fail && !self.batch.as_ref().is_some_and(|batch| batch.must_fail);
        match (lexer.token, lexer.peek()?) {
            (Token::Name(_), Token::Colon) => {
                self.bind_label(lexer, is_kept)?;
                lexer.advance()?;
            }
            (Token::Name(word), Token::Name(_) | Token::Number(_) | Token::End) => {
                return Err(lexer
                    .fault(format!("`{}` is not a statement, and no operator follows it", excerpt(word))));
            }
            _ => {}
        }
        let form = self.constraint(lexer)?;
        self.names.constraint_count += u32::from(is_kept);
        if self.batch.is_none() {
            self.emit(Action::Add { form }, must_fail);
        }
        Ok(())
    }

    fn end_batch(&mut self) -> Option<()> {
        let OpenBatch { line, first, group, must_fail } = self.batch.take()?;
        let count = self.script.forms.len() as u32 - first;
        let action =
            group.map_or(Action::Batch { first, count }, |group| Action::BatchIn { first, count, group });
        self.script.statements.push(Statement { line, must_fail, action });
        Some(())
    }

    fn round(&mut self, lexer: &mut Lexer<'a>) -> Result<Action, Fault> {
        let variable = self.variable(lexer)?;
        let directions = [("up", Rounding::Up), ("down", Rounding::Down), ("nearest", Rounding::Nearest)];
        let (_, rounding) =
            (directions.into_iter().find(|direction| parts::is_word(lexer.token, direction.0)))
                .ok_or_else(|| lexer.expected("`up`, `down` or `nearest`"))?;
        lexer.advance()?;
        let step = if lexer.token == Token::End { None } else { Some(self.assigned_number(lexer)?) };
        self.script.roundings.push((rounding, step));
        Ok(Action::Round { variable, rounding: self.script.roundings.len() as u32 - 1 })
    }

    fn set(&mut self, lexer: &mut Lexer<'a>) -> Result<Action, Fault> {
        if parts::is_word(lexer.token, "box") && matches!(lexer.peek()?, Token::Name(_)) {
            lexer.advance()?;
            return self.set_box(lexer);
        }
        if let (Token::Name(word), Token::Name(_) | Token::Open | Token::Number(_)) =
            (lexer.token, lexer.peek()?)
            && let Some(Keyword::Follow(kind)) = keyword_named(word)
        {
            lexer.advance()?;
            return Ok(Action::SetFollowerStrength {
                kind,
                subject: self.subject(lexer)?,
                form: self.strength_form(lexer, None)?,
            });
        }
        let constraint = self.label(lexer)?;
        Ok(match lexer.token {
            Token::Relation(Relation::Equal) => {
                Action::SetConstant { constraint, constant: self.assigned_number(lexer)? }
            }
            Token::At => Action::SetStrength { constraint, form: self.strength_form(lexer, None)? },
            Token::Colon => {
                lexer.advance()?;
                Action::Replace { constraint, form: self.constraint(lexer)? }
            }
            _ => return Err(lexer.expected("`= NUMBER`, `@ STRENGTH` or `: CONSTRAINT`")),
        })
    }
}

/// Takes a keyword, unless what follows shows the word to be a name or a label: none is reserved.
fn take_keyword(lexer: &mut Lexer<'_>) -> Result<Option<Keyword>, Fault> {
    let Token::Name(word) = lexer.token else { return Ok(None) };
    let Some(keyword) = keyword_named(word) else { return Ok(None) };
    match lexer.peek()? {
        Token::Relation(_) | Token::Colon | Token::Times | Token::Divide => Ok(None),
        Token::Minus if keyword == Keyword::Gap && !has_relation(lexer.clone())? => {
            lexer.advance().map(|_| Some(keyword))
        }
        Token::Plus | Token::Minus if keyword != Keyword::Reject => Ok(None),
        _ => lexer.advance().map(|_| Some(keyword)),
    }
}

fn has_relation(mut lexer: Lexer<'_>) -> Result<bool, Fault> {
    while !matches!(lexer.token, Token::Relation(_) | Token::End) {
        lexer.advance()?;
    }
    Ok(lexer.token != Token::End)
}
