//! The command line and key import.

mod audit;
mod check;
mod env_file;
mod finding;
mod import;
mod init;
mod local;
mod manage;
mod status;

use std::{
    io::Write,
    process::{Command, Stdio},
};

use tempfile::TempDir;

use crate::support::*;

#[derive(Debug)]
struct Ran {
    code: i32,
    out: String,
    err: String,
}

/// A command that finds this node as it would find one on a fixed port.
fn at(node: &Node) -> Command {
    let mut command = node.command();
    command.env("DOORWARD_LISTEN", node.url.split_once("://").unwrap().1);
    command
}

/// A command with no node, and nothing in its environment.
fn alone(folder: &TempDir) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_doorward"));
    command.current_dir(folder).env_clear().env("DOORWARD_DATA_DIR", folder.path().join("data"));
    command
}

trait Run {
    /// `line` is split at spaces.
    fn feed(&mut self, line: &str, input: &str) -> Ran;

    fn run(&mut self, line: &str) -> Ran {
        self.feed(line, "")
    }
}

impl Run for Command {
    fn feed(&mut self, line: &str, input: &str) -> Ran {
        self.args(line.split_whitespace());
        self.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = self.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Ran { code: output.status.code().unwrap(), out, err }
    }
}

impl Ran {
    #[track_caller]
    fn ok(self) -> String {
        assert_eq!(self.code, 0, "{self:#?}");
        self.out
    }

    #[track_caller]
    fn json(self) -> Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    /// It ended with this code, having said this.
    #[track_caller]
    fn ends(&self, code: i32, words: &str) {
        let has_said = self.err.contains(words) || self.out.contains(words);
        assert!(self.code == code && has_said, "expected {code} and {words:?}, got {self:#?}");
    }
}
