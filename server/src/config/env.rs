//! The environment and `.env`, and the settings they override.

use std::{collections::HashMap, fmt::Display, io::ErrorKind, str::FromStr};

use super::{Settings, decode_text, parse_range, providers};
use crate::domain::{Error, Secret};

const MIN_SECRET_LEN: usize = 32;

#[derive(Default)]
pub(super) struct Env(HashMap<String, String>);

impl Env {
    /// The process's variables and those of `.env`. The process's take precedence.
    pub(super) fn of_process() -> Result<Self, Error> {
        let mut env = match std::fs::read(".env") {
            Ok(bytes) => Self::from_dotenv(&bytes)?,
            // A folder named .env is a Python virtual environment.
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::IsADirectory) => {
                Self::default()
            }
            Err(error) => return Err(Error::new(format!("cannot read .env: {error}"))),
        };
        env.extend(std::env::vars_os().filter_map(|(name, value)| {
            Some((name.into_string().ok()?, value.into_string().ok()?))
        }));
        Ok(env)
    }

    pub(super) fn from_dotenv(bytes: &[u8]) -> Result<Self, Error> {
        let text =
            decode_text(bytes).map_err(|why| Error::new(format!("cannot read .env: {why}")))?;
        let vars = dotenvy::from_read_iter(text.as_bytes()).collect::<Result<_, _>>();
        // The parser's own message quotes the line, which may hold a secret.
        vars.map(Self).map_err(|error| {
            let at = match &error {
                dotenvy::Error::LineParse(line, _) => text.find(line.trim_end()),
                _ => None,
            };
            let line = at.map(|at| format!(", line {}", text[..at].split('\n').count()));
            Error::new(format!(
                ".env{}: write NAME=value, with quotes around a value that holds spaces",
                line.unwrap_or_default()
            ))
        })
    }

    pub(super) fn extend(&mut self, vars: impl Iterator<Item = (String, String)>) {
        self.0.extend(vars);
    }

    /// An empty variable counts as unset, because Compose files and templates often leave some empty.
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(|value| value.trim()).filter(|value| !value.is_empty())
    }

    pub(super) fn secret(&self, name: &str) -> Option<Secret> {
        self.get(name).map(Secret::new)
    }

    pub(super) fn parse<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Option<T>, Error> {
        self.get(name).map(|value| value.parse().map_err(|why| invalid(name, why))).transpose()
    }

    pub(super) fn apply(&self, settings: &mut Settings) -> Result<(), Error> {
        self.set("DOORWARD_LISTEN", &mut settings.listen)?;
        self.set("DOORWARD_DATA_DIR", &mut settings.data_dir)?;
        self.set("DOORWARD_UPSTREAM", &mut settings.upstream)?;
        if let Some(preserve_host) = self.parse("DOORWARD_PRESERVE_HOST")? {
            settings.preserve_host = preserve_host;
        }
        self.set("DOORWARD_WORKERS", &mut settings.workers)?;
        self.set("DOORWARD_NODE", &mut settings.node)?;
        self.set("BASE_URL", &mut settings.public_url)?;
        self.set("MCP_RESOURCE_URL", &mut settings.mcp_resource_url)?;
        if let Some(origins) = self.list("CORS_ALLOWED_ORIGINS", str::parse)? {
            settings.cors.origins = origins;
        }
        if let Some(ranges) = self.list("DOORWARD_TRUSTED_PROXIES", parse_range)? {
            settings.trusted_proxies = ranges;
        }

        let secrets = &mut settings.secrets;
        secrets.database_url = self.secret("DATABASE_URL");
        secrets.redis_url = self.secret("REDIS_URL");
        secrets.admin_token = self.long_secret("ADMIN_TOKEN")?;
        secrets.secret_key = self.long_secret("SECRET_KEY")?;
        secrets.secret_key_previous = self.long_secret("SECRET_KEY_PREVIOUS")?;
        secrets.metrics_token = self.secret("METRICS_TOKEN");
        secrets.service_key = self.secret("SERVICE_KEY");

        providers::add_from_env(self, settings)
    }

    pub(super) fn set<T: FromStr<Err: Display>>(
        &self,
        name: &str,
        to: &mut Option<T>,
    ) -> Result<(), Error> {
        *to = self.parse(name)?.or(to.take());
        Ok(())
    }

    fn list<T>(
        &self,
        name: &str,
        parse: fn(&str) -> Result<T, String>,
    ) -> Result<Option<Vec<T>>, Error> {
        let items = |list: &str| {
            let items = list.split([',', ' ']).filter(|item| !item.is_empty());
            items.map(|item| parse(item).map_err(|why| invalid(name, why))).collect()
        };
        self.get(name).map(items).transpose()
    }

    fn long_secret(&self, name: &str) -> Result<Option<Secret>, Error> {
        match self.get(name) {
            Some(value) if value.len() < MIN_SECRET_LEN => Err(Error::new(format!(
                "{name} must be {MIN_SECRET_LEN} characters or more: \
                 make one with `openssl rand -hex 32`"
            ))),
            _ => Ok(self.secret(name)),
        }
    }
}

fn invalid(name: &str, why: impl Display) -> Error {
    Error::new(format!("{name} is not valid: {why}"))
}
