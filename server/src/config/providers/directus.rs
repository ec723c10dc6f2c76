//! `kind = "directus"`.

use std::time::Duration;

use serde::Deserialize;

use super::{REMOTE_CACHE, TIMEOUT, not_zero};
use crate::{
    config::{Env, HttpUrl, Span},
    domain::Error,
};

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct DirectusSettings {
    pub url: Option<HttpUrl>,
    /// Directus's `SESSION_COOKIE_NAME`.
    pub cookie: String,
    pub timeout: Span,
    /// For how long a good answer is believed.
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

impl DirectusSettings {
    pub(super) fn apply(&mut self, env: &Env) -> Result<(), Error> {
        if let Some(millis) = env.parse::<u32>("DIRECTUS_AUTH_TIMEOUT_MS")? {
            self.timeout = Span(Duration::from_millis(millis.into()));
        }
        env.set("DIRECTUS_BASE_URL", &mut self.url)
    }

    pub(super) fn check(&self) -> Result<(), String> {
        self.url.as_ref().ok_or("give `url`, the address of Directus")?;
        not_zero("timeout", self.timeout)
    }
}
