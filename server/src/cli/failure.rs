//! Why a command did not succeed, and the exit code that tells a script.

use std::{io, process::ExitCode};

use super::output;
use crate::domain::Error;

pub(super) type Result<T = (), E = Failure> = std::result::Result<T, E>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    Failed = 1,
    /// The code that clap uses.
    Usage = 2,
    NotFound = 3,
    Unavailable = 4,
    Unauthorized = 5,
    /// The command ran, and its verdict is negative.
    No = 6,
    /// The code that a shell reports for SIGPIPE.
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

    /// Exits with this code and no message, for a verdict that has been printed already.
    pub(super) fn unless(self, is_good: bool) -> Result {
        if is_good { Ok(()) } else { Err(self.because("")) }
    }
}

impl Failure {
    pub(super) fn report(self) -> ExitCode {
        if !self.message.is_empty() {
            output::remark(format!("doorward: {}", self.message));
        }
        ExitCode::from(self.exit as u8)
    }

    pub(super) fn from_write_error(error: io::Error) -> Self {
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
