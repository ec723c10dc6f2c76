//! A running `doorward serve`.

use std::{
    collections::BTreeMap,
    fs::{self, File, Permissions},
    os::unix::fs::PermissionsExt,
    path::PathBuf,
    process::{Child, Command, ExitStatus, Stdio},
};

use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

use super::{Call, Database, eventually, until};

pub const ADMIN_TOKEN: &str = "admin-token-for-tests-0123456789abcdef";
pub const SECRET_KEY: &str = "secret-key-for-tests-0123456789abcdef";

pub struct Node {
    /// Such as `http://127.0.0.1:40000`.
    pub url: String,
    process: Child,
    setup: NodeBuilder,
}

pub struct NodeBuilder {
    folder: TempDir,
    args: Vec<String>,
    env: BTreeMap<String, String>,
    database: Option<Database>,
    is_private: bool,
    listen: String,
}

/// A folder that the private Postgres's user can enter too.
pub fn scratch_folder() -> TempDir {
    tempfile::Builder::new().permissions(Permissions::from_mode(0o755)).tempdir_in("/tmp").unwrap()
}

impl Node {
    /// With this `doorward.toml`, on a database of its own.
    pub async fn start(config: &str) -> Self {
        Self::builder(config).start().await
    }

    pub fn builder(config: &str) -> NodeBuilder {
        let builder = NodeBuilder {
            folder: scratch_folder(),
            args: Vec::new(),
            env: BTreeMap::new(),
            database: None,
            is_private: false,
            listen: "127.0.0.1:0".into(),
        };
        builder
            .file("doorward.toml", config)
            .env("ADMIN_TOKEN", ADMIN_TOKEN)
            .env("SECRET_KEY", SECRET_KEY)
    }

    pub fn call(&self, method: &str, path: &str) -> Call {
        Call::new(method, &format!("{}{path}", self.url))
    }

    pub fn get(&self, path: &str) -> Call {
        self.call("GET", path)
    }

    pub fn post(&self, path: &str) -> Call {
        self.call("POST", path)
    }

    pub fn database(&self) -> &Database {
        self.setup.database.as_ref().expect("the node has a private Postgres")
    }

    /// In the node's working folder. Its data folder is `data`.
    pub fn path(&self, name: &str) -> PathBuf {
        self.setup.path(name)
    }

    /// Standard output and standard error, since the last start.
    pub fn logs(&self) -> String {
        self.setup.logs()
    }

    /// Another `doorward` command, in the node's folder and with its environment.
    pub fn command(&self) -> Command {
        self.setup.command()
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.process), signal).unwrap();
    }

    /// Reloads with this file, and returns whether the node accepted it.
    pub async fn reload(&self, config: &str) -> bool {
        let count = |line: &str| self.logs().matches(line).count();
        let before = (count("reloaded the settings"), count("could not reload"));
        fs::write(self.path("doorward.toml"), config).unwrap();
        self.signal(Signal::HUP);
        until("the reload", async || {
            (count("reloaded the settings"), count("could not reload")) != before
        })
        .await;
        count("could not reload") == before.1
    }

    pub async fn stop(&mut self, signal: Signal) -> ExitStatus {
        self.signal(signal);
        eventually("the node to exit", async || self.process.try_wait().unwrap()).await
    }

    /// After [`stop`](Self::stop), with the same folder and database.
    pub async fn start_again(&mut self) {
        (self.process, self.url) =
            self.setup.launch().await.unwrap_or_else(|logs| panic!("{logs}"));
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.logs());
        }
        if let Ok(None) = self.process.try_wait() {
            // A private Postgres has to be stopped by its node.
            self.signal(if self.setup.is_private { Signal::TERM } else { Signal::KILL });
            let _ = self.process.wait();
        }
    }
}

impl NodeBuilder {
    /// An empty value unsets it.
    pub fn env(mut self, name: &str, value: impl ToString) -> Self {
        self.env.insert(name.into(), value.to_string());
        self
    }

    /// Leaves a variable out of the environment, so that `.env` can set it.
    pub fn without(mut self, name: &str) -> Self {
        self.env.remove(name);
        self
    }

    pub fn args(mut self, args: &[&str]) -> Self {
        self.args.extend(args.iter().map(ToString::to_string));
        self
    }

    pub fn listen(self, address: impl ToString) -> Self {
        Self { listen: address.to_string(), ..self }
    }

    pub fn file(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    /// Uses an existing database. Also set `DATABASE_URL` to connect to it through another address.
    pub fn database(self, database: &Database) -> Self {
        Self { database: Some(database.clone()), ..self }
    }

    pub fn private_postgres(self) -> Self {
        Self { is_private: true, ..self }
    }

    pub async fn start(self) -> Node {
        self.try_start().await.unwrap_or_else(|logs| panic!("the node did not start:\n{logs}"))
    }

    /// Expects the node to fail at start-up, and returns its output.
    pub async fn failure(self) -> String {
        self.try_start().await.err().expect("the node started")
    }

    async fn try_start(mut self) -> Result<Node, String> {
        if !self.is_private {
            let url = self.database.get_or_insert_with(Database::new).url();
            self.env.entry("DATABASE_URL".into()).or_insert(url);
        }
        let (process, url) = self.launch().await?;
        Ok(Node { url, process, setup: self })
    }

    async fn launch(&self) -> Result<(Child, String), String> {
        let log = File::create(self.path("log")).unwrap();
        let mut command = self.command();
        command.args(["serve", "--workers", "2", "--listen", &self.listen]).args(&self.args);
        let mut process = command.stdout(log.try_clone().unwrap()).stderr(log).spawn().unwrap();
        let url = eventually("the node to start", async || {
            if let Some(status) = process.try_wait().unwrap() {
                assert_eq!(status.code(), Some(1), "{}", self.logs());
                return Some(Err(self.logs()));
            }
            let logs = self.logs();
            Some(Ok(logs.split_once("is listening on ")?.1.split_once('\n')?.0.to_owned()))
        });
        let url = url.await?;
        Ok((process, url))
    }

    fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_doorward"));
        command.current_dir(&self.folder).stdin(Stdio::null()).env_clear();
        command
            .env("PATH", std::env::var_os("PATH").unwrap())
            .env("DOORWARD_DATA_DIR", self.path("data"));
        command.envs(&self.env);
        command
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn logs(&self) -> String {
        String::from_utf8_lossy(&fs::read(self.path("log")).unwrap()).into_owned()
    }
}
