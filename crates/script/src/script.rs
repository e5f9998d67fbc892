//! A script that has been read. Names and labels are already numbers, so playing it looks nothing up.

use std::ops::Range;

use hierarchy::{Relation, Rounding, Strength};

use crate::{Diagnostic, decode, parser};

/// A script that is ready to be played by a [`Player`](crate::Player).
#[derive(Clone, Debug, Default)]
pub struct Script {
    pub(crate) text: String,
    /// Where each line is in the text.
    pub(crate) lines: Vec<Range<u32>>,
    pub(crate) statements: Vec<Statement>,
    pub(crate) forms: Vec<Form>,
    pub(crate) boxes: Vec<BoxForm>,
    pub(crate) box_changes: Vec<BoxChange>,
    /// Each direction, with its step if it has one.
    pub(crate) roundings: Vec<(Rounding, Option<f64>)>,
    /// Those that have stays or edits.
    pub(crate) sums: Vec<Sum>,
    /// The name of each group of constraints, of every solver in turn.
    pub(crate) groups: Vec<String>,
    /// What the `switch` statements do: a group, and whether it goes on.
    pub(crate) states: Vec<(u32, bool)>,
    pub(crate) terms: Vec<(u32, f64)>,
    /// Where each variable, of every solver in turn, is first named.
    pub(crate) names: Vec<Range<u32>>,
    /// Each form that is added with a label, and where that is, in order.
    pub(crate) labels: Vec<(u32, Range<u32>)>,
    pub(crate) warnings: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Statement {
    /// Counted from 0.
    pub line: u32,
    /// Whether `reject` stands before it.
    pub must_fail: bool,
    pub action: Action,
}

/// Variables are numbered as they are made, and constraints and boxes as they are added, anew after each `reset`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Action {
    Variable(f64),
    Release { variable: u32 },
    Add { form: u32 },
    Batch { first: u32, count: u32 },
    BatchIn { first: u32, count: u32, group: u32 },
    Switch { first: u32, count: u32 },
    RemoveGroup { group: u32 },
    Remove { constraint: u32 },
    Restate { constraint: u32, form: u32 },
    Replace { constraint: u32, form: u32 },
    SetConstant { constraint: u32, constant: f64 },
    SetStrength { constraint: u32, form: u32 },
    Follow { kind: Follower, subject: Subject, form: u32 },
    Unfollow { kind: Follower, subject: Subject },
    SetFollowerStrength { kind: Follower, subject: Subject, form: u32 },
    Suggest { variable: u32, value: f64 },
    SuggestSum { sum: u32, value: f64 },
    Box { form: u32 },
    Unbox { number: u32 },
    ChangeBoxes { change: u32 },
    Round { variable: u32, rounding: u32 },
    Unround { variable: u32 },
    Budget(u64),
    Tolerance(f64),
    Solve,
    Reset,
}

/// A preference whose target moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Follower {
    Stay,
    Edit,
}

/// What has a stay or an edit.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Subject {
    Variable(u32),
    Sum(u32),
}

/// A constraint; or, without terms, just a strength.
#[derive(Clone, Debug)]
pub(crate) struct Form {
    pub line: u32,
    pub terms: Range<u32>,
    pub relation: Relation,
    pub constant: f64,
    pub strength: Strength,
}

/// Some of the script's terms, and a constant.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sum {
    pub terms: Range<u32>,
    pub constant: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct BoxForm {
    pub line: u32,
    /// Where its name is in the text.
    pub name: Range<u32>,
    pub set: u32,
    /// Left, top, width and height.
    pub parts: [Sum; 4],
    pub strength: Strength,
}

/// A statement about boxes that are there, by their numbers.
#[derive(Clone, Debug)]
pub(crate) enum BoxChange {
    /// What is left out stays.
    Set {
        number: u32,
        set: Option<u32>,
        parts: Option<[Sum; 4]>,
        strength: Option<Strength>,
    },
    Exempt {
        pair: [u32; 2],
        is_exempt: bool,
    },
    Gap {
        set: u32,
        gap: f64,
    },
    Group {
        number: u32,
        members: Vec<u32>,
        padding: f64,
    },
}

impl Script {
    /// The largest script that is read, in bytes: 256 MiB.
    pub const SIZE_LIMIT: usize = 256 << 20;

    /// Reads the bytes of a file in UTF-8, UTF-16 or UTF-32.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Diagnostic> {
        require_size(bytes.len())?;
        parser::parse(decode::decode(bytes))
    }

    /// Reads text.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        require_size(text.len())?;
        parser::parse(text.to_owned())
    }

    /// The number of lines.
    #[must_use]
    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    /// What is probably not meant as it is read, such as `100px`, which is 100 times a variable. These are the first
    /// 20, in the order of the text.
    #[must_use]
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub(crate) fn slice(&self, range: &Range<u32>) -> &str {
        &self.text[range.start as usize..range.end as usize]
    }

    pub(crate) fn line(&self, line: u32) -> &str {
        self.lines.get(line as usize).map_or("", |range| self.slice(range))
    }
}

fn require_size(bytes: usize) -> Result<(), Diagnostic> {
    if bytes <= Script::SIZE_LIMIT {
        return Ok(());
    }
    Err(Diagnostic::new(
        0,
        "",
        0,
        format!("the script is larger than the limit of {} MiB", Script::SIZE_LIMIT >> 20),
    ))
}
