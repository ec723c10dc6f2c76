//! A throwaway Redis or Valkey on a Unix socket, which keeps its address across a restart.

use std::{
    os::unix::net::UnixStream,
    process::{Child, Command, Stdio},
};

use tempfile::TempDir;

use crate::support::*;

pub struct Redis {
    folder: TempDir,
    process: Option<Child>,
}

impl Redis {
    pub fn stopped() -> Self {
        Self { folder: scratch_folder(), process: None }
    }

    pub fn url(&self) -> String {
        format!("redis+unix://{}/socket", self.folder.path().display())
    }

    /// It starts empty.
    pub async fn start(&mut self) {
        let socket = self.folder.path().join("socket");
        let spawn = |program| {
            let mut command = Command::new(program);
            command.args(["--port", "0", "--save", "", "--unixsocket"]).arg(&socket);
            command.current_dir(&self.folder).stdout(Stdio::null()).spawn()
        };
        let process = spawn("redis-server").or_else(|_| spawn("valkey-server"));
        self.process = Some(process.expect("the tests need redis-server or valkey-server on PATH"));
        until("Redis to start", async || UnixStream::connect(&socket).is_ok()).await;
    }

    pub fn kill(&mut self) {
        if let Some(mut process) = self.process.take() {
            let _ = process.kill().and_then(|()| process.wait());
        }
    }
}

impl Drop for Redis {
    fn drop(&mut self) {
        self.kill();
    }
}
