//! The tokens of one line, in the spellings that people type and paste.

use hierarchy::Relation;
use unicode_ident::{is_xid_continue, is_xid_start};

use crate::diagnostic::{excerpt, printable};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    Name(&'a str),
    Number(f64),
    Relation(Relation),
    Plus,
    Minus,
    Times,
    Divide,
    Open,
    Close,
    Colon,
    Comma,
    At,
    End,
}

/// What is wrong, and at which byte of the line.
#[derive(Debug)]
pub struct Fault {
    pub offset: usize,
    pub cause: String,
}

/// A line, and its next token.
#[derive(Clone, Debug)]
pub struct Lexer<'a> {
    line: &'a str,
    pub token: Token<'a>,
    /// Where the token starts and ends.
    pub start: usize,
    end: usize,
    /// Whether commas part a list. Elsewhere they are mistakes.
    is_in_list: bool,
}

fn is_blank(character: char) -> bool {
    // The last is the end-of-file mark of DOS.
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{1a}')
}

fn is_minus(character: char) -> bool {
    matches!(character, '-' | '−' | '–' | '‐' | '‑' | '－')
}

pub fn starts_name(character: char) -> bool {
    character == '_' || is_xid_start(character)
}

pub fn continues_name(character: char) -> bool {
    character == '.' || (is_xid_continue(character) && character != '·')
}

impl<'a> Lexer<'a> {
    pub fn new(line: &'a str) -> Result<Self, Fault> {
        let mut lexer = Self { line, token: Token::End, start: 0, end: 0, is_in_list: false };
        lexer.advance()?;
        Ok(lexer)
    }

    /// Moves on, and returns the token that was next.
    pub fn advance(&mut self) -> Result<Token<'a>, Fault> {
        let rest = self.line[self.end..].trim_start_matches(is_blank);
        self.start = self.line.len() - rest.len();
        let (token, length) = scan(rest, self.is_in_list).map_err(|cause| self.fault(cause))?;
        self.end = self.start + length;
        Ok(std::mem::replace(&mut self.token, token))
    }

    /// Moves on, to a list that takes the rest of the line.
    pub fn start_list(&mut self) -> Result<(), Fault> {
        self.allow_commas();
        self.advance().map(drop)
    }

    /// Lets commas part what comes after the next token.
    pub fn allow_commas(&mut self) {
        self.is_in_list = true;
    }

    /// The token after the next.
    pub fn peek(&self) -> Result<Token<'a>, Fault> {
        let mut ahead = self.clone();
        ahead.advance()?;
        Ok(ahead.token)
    }

    /// Moves past the next token if it is `token`.
    pub fn accept(&mut self, token: Token<'_>) -> Result<bool, Fault> {
        let found = self.token == token;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault { offset: self.start, cause: cause.into() }
    }

    pub fn expected(&self, what: &str) -> Fault {
        self.fault(match self.token {
            Token::End => format!("expected {what}, but the line ends"),
            _ => format!("expected {what}, but found `{}`", excerpt(&self.line[self.start..self.end])),
        })
    }
}

/// The token at the start of `text`, and its length.
fn scan(text: &str, is_in_list: bool) -> Result<(Token<'_>, usize), String> {
    let mut characters = text.chars();
    let Some(first) = characters.next().filter(|&first| first != '#') else { return Ok((Token::End, 0)) };
    let token = match (first, characters.next()) {
        ('0'..='9', _) | ('.', Some('0'..='9')) => return scan_number(text, is_in_list),
        _ if starts_name(first) => {
            let length = text.find(|character| !continues_name(character)).unwrap_or(text.len());
            return Ok((Token::Name(&text[..length]), length));
        }
        ('=', Some('=')) => return Ok((Token::Relation(Relation::Equal), 2)),
        ('<', Some('=')) => return Ok((Token::Relation(Relation::AtMost), 2)),
        ('>', Some('=')) => return Ok((Token::Relation(Relation::AtLeast), 2)),
        ('=', Some(order @ ('<' | '>'))) => {
            return Err(format!("`={order}` is not a relation: write `{order}=`"));
        }
        ('<' | '>', _) => return Err(format!("a strict inequality has no best answer: write `{first}=`")),
        ('!', Some('=')) | ('≠', _) => {
            return Err("a constraint is `==`, `<=` or `>=`; \"not equal\" is not linear".into());
        }
        ('=' | '＝', _) => Token::Relation(Relation::Equal),
        ('≤' | '≦' | '⩽', _) => Token::Relation(Relation::AtMost),
        ('≥' | '≧' | '⩾', _) => Token::Relation(Relation::AtLeast),
        ('+' | '＋', _) => Token::Plus,
        _ if is_minus(first) => Token::Minus,
        ('*' | '×' | '·' | '⋅' | '∗' | '＊', _) => Token::Times,
        ('/', Some('/')) => return Err("a comment starts with `#`".into()),
        ('/' | '÷' | '∕', _) => Token::Divide,
        ('(' | '（', _) => Token::Open,
        (')' | '）', _) => Token::Close,
        (':' | '：', _) => Token::Colon,
        ('@' | '＠', _) => Token::At,
        (',' | '，' | '、', _) if is_in_list => Token::Comma,
        (';', _) if is_in_list => return Err("unexpected `;`: write commas between a box's parts".into()),
        (',' | ';', _) => return Err(format!("unexpected `{first}`: write one statement on each line")),
        ('[' | '［', _) => {
            return Err(
                "there are no arrays: for `x[1]` write the name `x1` or `x.1`, and group with `(`".into()
            );
        }
        ('|', _) => return Err(instead_of_function("abs")),
        ('%' | '％', _) => {
            return Err("a percentage is a share of something: for 50% write `0.5*width`".into());
        }
        ('\x1b', _) => {
            return Err("this is a terminal's colour or control code: save the script as plain text".into());
        }
        ('\u{fffd}', _) => {
            return Err(
                "this is not UTF-8 or UTF-16, perhaps a legacy code page: save the file as UTF-8".into()
            );
        }
        _ => {
            return Err(format!(
                "unexpected character `{}` (U+{:04X})",
                printable(&first.to_string()),
                u32::from(first)
            ));
        }
    };
    Ok((token, first.len_utf8()))
}

fn scan_number(text: &str, is_in_list: bool) -> Result<(Token<'_>, usize), String> {
    let skip_digits = |text| str::trim_start_matches(text, |character: char| character.is_ascii_digit());
    let starts_with_digit = |text: &str| text.starts_with(|character: char| character.is_ascii_digit());
    let mut rest = skip_digits(text);
    rest = rest.strip_prefix('.').map_or(rest, skip_digits);
    if let Some(exponent) = rest.strip_prefix(['e', 'E']) {
        let digits = exponent.strip_prefix(|sign| sign == '+' || is_minus(sign)).unwrap_or(exponent);
        rest = if starts_with_digit(digits) { skip_digits(digits) } else { rest };
    }
    let spelling = &text[..text.len() - rest.len()];
    if !is_in_list && rest.strip_prefix(',').is_some_and(starts_with_digit) {
        return Err(
            "a comma in a number is ambiguous: write a decimal point, and no thousands separator".into()
        );
    } else if rest.strip_prefix(['_', '.', '\'', '’']).is_some_and(starts_with_digit) {
        return Err("write a number without separators between its digits".into());
    } else if spelling == "0"
        && rest.strip_prefix(['x', 'X']).is_some_and(|hex| hex.starts_with(|c: char| c.is_ascii_hexdigit()))
    {
        return Err("hexadecimal numbers are not read: write a decimal number, or `0*` before a name".into());
    }
    match spelling.parse().or_else(|_| spelling.replace(is_minus, "-").parse::<f64>()) {
        Ok(number) if number.is_finite() => Ok((Token::Number(number), spelling.len())),
        _ => Err(format!("the number `{}` is too large to be finite", excerpt(spelling))),
    }
}

/// What to write for a call of the function `name`.
pub fn instead_of_function(name: &str) -> String {
    let (call, lines) = match name.rsplit('.').next().unwrap_or(name).to_ascii_lowercase().as_str() {
        "max" => ("max(a, b)", "`m >= a`, `m >= b` and `m <= a @ weak`"),
        "min" => ("min(a, b)", "`m <= a`, `m <= b` and `m >= a @ weak`"),
        "abs" => ("abs(x)", "`m >= x`, `m >= -x` and `m <= 0 @ weak`"),
        _ => return format!("there are no functions: write `{}*(` for a product", excerpt(name)),
    };
    format!("`{call}` is not linear: write a new variable `m` for it, and the lines {lines}")
}
