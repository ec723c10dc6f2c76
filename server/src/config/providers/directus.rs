//! `kind = "directus"`.

use std::time::Duration;

use serde::Deserialize;

use super::{Expects, ProviderKind, ProviderProbe, REMOTE_CACHE, TIMEOUT, not_zero};
use crate::{
    config::{Env, HttpUrl, Span},
    domain::Error,
};

/// Checks Directus session cookies by asking Directus.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub(crate) struct DirectusSettings {
    /// The URL of Directus. Also `DIRECTUS_BASE_URL`.
    ///
    /// Required.
    pub url: Option<HttpUrl>,
    /// The name of the session cookie, which is `SESSION_COOKIE_NAME` in Directus.
    pub cookie: String,
    /// The time allowed for each call to the provider.
    pub timeout: Span,
    /// How long a successful check with the provider is cached.
    pub cache: Span,
}

impl Default for DirectusSettings {
    fn default() -> Self {
        Self {
            url: None,
            cookie: "directus_session_token".into(),
            timeout: TIMEOUT,
            cache: REMOTE_CACHE,
        }
    }
}

impl ProviderKind for DirectusSettings {
    fn probe(&self) -> Option<ProviderProbe> {
        let url = format!("{}/server/ping", self.url.as_ref()?.base());
        Some(ProviderProbe { url, setting: "url", expects: Expects::Success })
    }

    fn check(&self) -> Result<(), String> {
        self.url.as_ref().ok_or("give `url`, the address of Directus")?;
        not_zero("timeout", self.timeout)
    }

    fn enabling_variable(&self) -> Option<&'static str> {
        Some("DIRECTUS_BASE_URL")
    }

    fn apply_env(&mut self, env: &Env) -> Result<(), Error> {
        if let Some(millis) = env.parse::<u32>("DIRECTUS_AUTH_TIMEOUT_MS")? {
            self.timeout = Span(Duration::from_millis(millis.into()));
        }
        env.set("DIRECTUS_BASE_URL", &mut self.url)
    }
}
