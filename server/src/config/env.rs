//! The settings that variables override, and the secrets that only variables can give.

use super::{Env, Settings, parse_range, providers};
use crate::domain::{Error, Secret};

const MIN_SECRET_LEN: usize = 32;

impl Env {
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
        secrets.database_url = self.database_url("DATABASE_URL")?;
        secrets.redis_url = self.secret("REDIS_URL");
        secrets.admin_token = self.long_secret("ADMIN_TOKEN")?;
        secrets.secret_key = self.long_secret("SECRET_KEY")?;
        secrets.secret_key_previous = self.long_secret("SECRET_KEY_PREVIOUS")?;
        let old = (
            self.secret_by_old_rules("SECRET_KEY"),
            self.secret_by_old_rules("SECRET_KEY_PREVIOUS"),
        );
        let differs = (&old.0, &old.1) != (&secrets.secret_key, &secrets.secret_key_previous);
        secrets.secret_keys_by_old_rules = differs.then_some(old);
        secrets.metrics_token = self.secret("METRICS_TOKEN");
        secrets.service_key = self.secret("SERVICE_KEY");

        providers::add_from_env(self, settings)
    }

    fn list<T>(
        &self,
        name: &str,
        parse: fn(&str) -> Result<T, String>,
    ) -> Result<Option<Vec<T>>, Error> {
        let items = |list: &str| {
            let items = list.split([',', ' ']).filter(|item| !item.is_empty());
            items
                .map(|item| {
                    parse(item).map_err(|why| self.error(name, format!("is not valid: {why}")))
                })
                .collect()
        };
        self.get(name).map(items).transpose()
    }

    fn long_secret(&self, name: &str) -> Result<Option<Secret>, Error> {
        if self.get(name).is_some_and(|value| value.len() < MIN_SECRET_LEN) {
            let problem = format!(
                "must be {MIN_SECRET_LEN} characters or more: make one with `openssl rand -hex 32`"
            );
            return Err(self.error(name, problem));
        }
        Ok(self.secret(name))
    }

    /// Refuses the URL of another kind of database. libpq's `host=... user=...` form has no scheme.
    fn database_url(&self, name: &str) -> Result<Option<Secret>, Error> {
        let scheme = self.get(name).and_then(|url| url.split_once(':')).map(|(scheme, _)| scheme);
        let is_scheme = |text: &&str| text.chars().all(|c| c.is_ascii_alphanumeric() || c == '+');
        match scheme.filter(is_scheme) {
            None | Some("postgres" | "postgresql") => Ok(self.secret(name)),
            Some(_) => {
                Err(self.error(name, "is not a Postgres URL: it must start with postgres://"))
            }
        }
    }
}
