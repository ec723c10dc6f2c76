//! Settings: `doorward.toml`, the environment and `.env`, checked and merged into one value.

mod dotenv;
mod encoding;
mod env;
mod file;
mod hosts;
mod pattern;
mod platforms;
mod providers;
mod restart;
mod routes;
#[cfg(test)]
mod schema;
mod sections;
mod settings;
mod upstream;
mod values;
mod variables;

use std::{
    fmt,
    path::{Path, PathBuf},
    sync::Arc,
};

pub(crate) use encoding::decode_text;
use file::Lines;
pub(crate) use hosts::{HostPattern, normalize_host};
pub(crate) use pattern::{Pattern, Segment};
pub(crate) use platforms::PlatformSettings;
pub(crate) use providers::*;
pub(crate) use restart::needing_restart;
pub(crate) use routes::{Auth, Builtin, Challenge, CredentialPlace, McpSettings, RouteSettings};
pub(crate) use sections::*;
pub(crate) use settings::*;
pub(crate) use upstream::{UpstreamAddress, UpstreamHeaders, Upstreams};
pub(crate) use values::{BasePath, HttpUrl, Origin, Span, parse_range};
use variables::{Env, EnvFileUse};

use crate::domain::Error;

const DEFAULT_FILE: &str = "doorward.toml";

/// Checked settings, ready for [`Gate::start`](crate::Gate::start).
///
/// ```
/// let config = doorward::Config::builder()
///     .toml(r#"routes = [{ path = "/docs/*", auth = "public" }]"#)
///     .var("DATABASE_URL", "postgres://localhost/app")
///     .build()?;
/// # Ok::<(), doorward::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Config(pub(crate) Arc<Settings>);

impl Config {
    /// Reads what `doorward serve` reads: `doorward.toml` if present, the environment and `.env`.
    pub fn load() -> Result<Self, Error> {
        Self::builder().environment().build()
    }

    /// Starts from the defaults alone. Nothing is read unless the builder is told to.
    pub fn builder() -> ConfigBuilder {
        ConfigBuilder::default()
    }
}

/// Chooses where a [`Config`] comes from. Variables override the file.
#[derive(Clone, Default)]
#[must_use]
pub struct ConfigBuilder {
    source: Option<Source>,
    environment: bool,
    env_file: Option<PathBuf>,
    vars: Vec<(String, String)>,
    dev: bool,
}

#[derive(Clone)]
enum Source {
    File(PathBuf),
    Text(String),
}

// Prints no fields, because the text and the variables may hold secrets.
impl fmt::Debug for ConfigBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ConfigBuilder").finish_non_exhaustive()
    }
}

impl ConfigBuilder {
    /// Reads this TOML file, which must exist.
    pub fn file(mut self, path: impl Into<PathBuf>) -> Self {
        self.source = Some(Source::File(path.into()));
        self
    }

    /// Uses this text in place of a file.
    pub fn toml(mut self, text: impl Into<String>) -> Self {
        self.source = Some(Source::Text(text.into()));
        self
    }

    /// Reads the process's environment and `.env`; and `doorward.toml`, if no other file is given.
    pub fn environment(mut self) -> Self {
        self.environment = true;
        self
    }

    /// Reads variables from this file, which must exist, in place of `.env`.
    pub fn env_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.env_file = Some(path.into());
        self
    }

    /// Sets one variable, such as `DATABASE_URL`, over whatever the environment holds.
    pub fn var(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.vars.push((name.into(), value.into()));
        self
    }

    /// Lets callers on this machine in as user `"1"`, with no credential. For development only.
    pub fn dev(mut self, enabled: bool) -> Self {
        self.dev = enabled;
        self
    }

    /// Reads and checks everything.
    pub fn build(&self) -> Result<Config, Error> {
        let mut env = if self.environment { Env::of_process() } else { Env::default() };
        if self.environment || self.env_file.is_some() {
            env.read_file(self.env_file.as_deref())?;
        }
        for (name, value) in &self.vars {
            env.insert(name, value);
        }
        self.build_with(&env)
    }

    fn build_with(&self, env: &Env) -> Result<Config, Error> {
        let settings = self.settings(env);
        // A broken line in `.env` reads as unset, so it is the real cause of any other error.
        let env_file = env.file_use()?;
        Ok(Config(Arc::new(Settings { env_file, ..settings? })))
    }

    fn settings(&self, env: &Env) -> Result<Settings, Error> {
        let (mut settings, lines) = match &self.source {
            Some(Source::Text(text)) => file::parse("the configuration", text, env)?,
            Some(Source::File(path)) => file::read(path, env)?,
            None if self.environment && Path::new(DEFAULT_FILE).exists() => {
                file::read(Path::new(DEFAULT_FILE), env)?
            }
            None => (Settings::default(), Lines::default()),
        };
        settings.dev = self.dev;
        env.apply(&mut settings)?;
        for (name, platform) in &mut settings.platforms {
            platform.apply_preset(name);
        }
        settings.check().map_err(|problem| lines.error(&problem))?;
        Ok(settings)
    }
}

#[cfg(test)]
mod tests;
