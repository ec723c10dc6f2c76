//! Why a command did not succeed, and the exit code that tells a script.

use std::{io, process::ExitCode};

use super::output;
use crate::domain::Error;

pub(super) type Result<T = (), E = Failure> = std::result::Result<T, E>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    Failed = 1,
    /// As clap exits.
    Usage = 2,
    NotFound = 3,
    Unavailable = 4,
    Unauthorized = 5,
    /// The command worked, and its answer is bad news.
    No = 6,
    /// As a shell reports SIGPIPE.
    ClosedPipe = 141,
}

pub(super) struct Failure {
    pub exit: Exit,
    pub message: String,
}

impl Exit {
    pub(super) const HELP: &str = "\
Exit codes:
  0  Done
  1  Failed: the input or the settings were refused
  2  The command line is wrong
  3  There is no such tenant, key, block, user, connection or request
  4  The node or the database did not answer
  5  The admin token is missing or wrong
  6  The answer is no: denied, tampered with, not ready, or warnings under --strict";

    pub(super) fn because(self, message: impl Into<String>) -> Failure {
        Failure { exit: self, message: message.into() }
    }

    /// For a verdict that the command has printed already.
    pub(super) fn unless(self, is_good: bool) -> Result {
        if is_good { Ok(()) } else { Err(self.because("")) }
    }
}

impl Failure {
    pub(super) fn report(self) -> ExitCode {
        if !self.message.is_empty() {
            output::note(format!("doorward: {}", self.message));
        }
        ExitCode::from(self.exit as u8)
    }

    pub(super) fn of_writing(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Exit::ClosedPipe.because(""),
            _ => Exit::Failed.because(format!("cannot write the output: {error}")),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Exit::Failed.because(error.to_string())
    }
}
