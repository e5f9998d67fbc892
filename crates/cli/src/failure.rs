//! The ways in which the command ends early.

use std::{fmt, io};

use hierarchy_script::Diagnostic;

pub enum Failure {
    Input(io::Error),
    Step(hierarchy::Error),
    Syntax(Diagnostic),
    Statement(Diagnostic),
    Output(io::Error),
}

impl Failure {
    pub fn status(&self) -> u8 {
        match self {
            // The reader has all that it wants, as in `hierarchy solve FILE | head`.
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => 0,
            Self::Statement(_) | Self::Output(_) => 1,
            Self::Input(_) | Self::Step(_) | Self::Syntax(_) => 2,
        }
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Statement(diagnostic)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(error) => write!(f, "cannot be read: {error}"),
            Self::Step(error) => write!(f, "cannot be rounded: {error}"),
            Self::Syntax(diagnostic) | Self::Statement(diagnostic) => diagnostic.fmt(f),
            Self::Output(error) => write!(f, "cannot write the answers: {error}"),
        }
    }
}
