//! The `[platforms.<name>]` tables: OAuth services at which tenants connect an account.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{
    HttpUrl, Span,
    providers::{TIMEOUT, check_request, not_empty, not_zero},
};
use crate::domain::Secret;

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PlatformSettings {
    /// A platform named `google` has that preset without saying so.
    pub preset: Option<Preset>,
    pub client_id: String,
    pub client_secret: Option<Secret>,
    /// Sends the secret in an `Authorization` header rather than in the form.
    #[serde(default)]
    pub basic_auth: bool,
    #[serde(default)]
    pub scopes: Vec<String>,
    #[serde(default)]
    pub params: BTreeMap<String, String>,
    pub authorize_url: Option<HttpUrl>,
    pub token_url: Option<HttpUrl>,
    pub redirect_uri: Option<HttpUrl>,
    /// Where the browser goes once the account is connected.
    pub return_to: Option<HttpUrl>,
    #[serde(default = "timeout")]
    pub timeout: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Preset {
    Google,
}

impl PlatformSettings {
    /// Fills in what the preset knows and the table leaves out.
    pub(super) fn apply_preset(&mut self, name: &str) {
        if self.preset != Some(Preset::Google) && name != "google" {
            return;
        }
        let fill = |url: &mut Option<HttpUrl>, with: &str| *url = url.take().or(with.parse().ok());
        fill(&mut self.authorize_url, "https://accounts.google.com/o/oauth2/v2/auth");
        fill(&mut self.token_url, "https://oauth2.googleapis.com/token");
        // Without both, Google hands out a refresh token at most once.
        for (name, value) in [("access_type", "offline"), ("prompt", "consent")] {
            self.params.entry(name.into()).or_insert(value.into());
        }
        if self.scopes.is_empty() {
            self.scopes = vec!["openid".into(), "email".into()];
        }
    }

    pub(super) fn check(&self) -> Result<(), String> {
        if self.authorize_url.is_none() || self.token_url.is_none() {
            return Err("give `authorize_url` and `token_url`, or `preset = \"google\"`".into());
        }
        not_empty("client_secret", &self.client_secret)?;
        not_zero("timeout", self.timeout)?;
        check_request(&self.scopes, &self.params)
    }
}

fn timeout() -> Span {
    TIMEOUT
}
