//! Messages that point into a script.

use std::fmt;

use unicode_width::UnicodeWidthStr;

/// The most characters that are quoted on each side of the place of a fault.
const CONTEXT: usize = 60;

/// Why a script cannot be read, why a statement failed or was rejected, or a warning.
///
/// It displays as the place, the cause and the source line, and is safe to print on a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    line: usize,
    column: usize,
    cause: String,
    before: String,
    after: String,
    cited_lines: Vec<usize>,
}

impl Diagnostic {
    /// A fault at byte `offset` of `source`, which is line `line`, counted from 0.
    pub(crate) fn new(line: u32, source: &str, offset: usize, cause: String) -> Self {
        let (before, after) = source.split_at_checked(offset).unwrap_or((source, ""));
        let before = match before.char_indices().nth_back(CONTEXT) {
            Some((start, _)) => format!("…{}", printable(&before[start..])),
            None => printable(before),
        };
        let column = source.char_indices().take_while(|&(start, _)| start < offset).count() + 1;
        Self {
            line: line as usize + 1,
            column,
            cause,
            before,
            after: excerpt(after),
            cited_lines: Vec::new(),
        }
    }

    /// Adds quotations under a heading, if there are any. Each has its line, unless it is not from the script.
    pub(crate) fn citing(
        mut self,
        heading: &str,
        citations: impl IntoIterator<Item = (Option<usize>, String)>,
    ) -> Self {
        for (place, (line, quotation)) in citations.into_iter().enumerate() {
            if place == 0 {
                self.cause.extend(["\n  ", heading]);
            }
            self.cause.extend(["\n    ", &quotation]);
            self.cited_lines.extend(line);
        }
        self.cited_lines.sort_unstable();
        self.cited_lines.dedup();
        self
    }

    /// The line, counted from 1.
    #[must_use]
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, counted from 1.
    #[must_use]
    pub fn column(&self) -> usize {
        self.column
    }

    /// The cause in one line, without the place, the quotation and the details.
    #[must_use]
    pub fn cause(&self) -> &str {
        self.cause.lines().next().unwrap_or_default()
    }

    /// The other lines that take part, such as the rest of a conflict, in order and counted from 1.
    #[must_use]
    pub fn cited_lines(&self) -> &[usize] {
        &self.cited_lines
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { line, column, cause, before, after, .. } = self;
        let (headline, details) = cause.split_once('\n').unwrap_or((cause, ""));
        write!(f, "line {line}, column {column}: {headline}")?;
        if !before.is_empty() || !after.is_empty() {
            write!(f, "\n    {before}{after}\n    {:1$}^", "", before.width())?;
        }
        details.lines().try_for_each(|detail| write!(f, "\n{detail}"))
    }
}

impl std::error::Error for Diagnostic {}

/// Whether a character takes no room and leaves no mark: a joiner, a filler, a selector of variants or a soft hyphen.
pub(crate) fn is_invisible(character: char) -> bool {
    matches!(u32::from(character), 0xad | 0x34f | 0x115f | 0x1160 | 0x17b4 | 0x17b5 | 0x180b..=0x180f | 0x200b..=0x200d
        | 0x2060..=0x2064 | 0x3164 | 0xfe00..=0xfe0f | 0xfeff | 0xffa0 | 0xe0000..=0xe01ef)
}

/// The text with its control, direction and invisible characters escaped, so that a terminal shows all of it as text.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let steers = matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        match character {
            '\t' => shown.push(' '),
            _ if character.is_control() || steers || is_invisible(character) => {
                shown.extend(character.escape_unicode())
            }
            _ => shown.push(character),
        }
    }
    shown
}

/// The start of the text, printable.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(2 * CONTEXT) {
        Some((end, _)) => format!("{}…", printable(&text[..end])),
        None => printable(text),
    }
}
