//! The `[platforms.<name>]` tables: OAuth services at which tenants connect an account.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{
    HttpUrl, Span,
    providers::{TIMEOUT, check_authorization_request, not_empty, not_zero},
};
use crate::domain::Secret;

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(crate) struct PlatformSettings {
    /// Fills in a known platform's endpoints and asks for offline access.
    ///
    /// Default: `"google"` for a platform of that name
    pub preset: Option<Preset>,
    /// Doorward's OAuth client id at the platform.
    pub client_id: String,
    /// The secret of that client.
    pub client_secret: Option<Secret>,
    /// Sends the client secret in an `Authorization` header rather than in the form.
    #[serde(default)]
    pub basic_auth: bool,
    /// The scopes to ask for.
    ///
    /// Default: none; `openid` and `email` with the Google preset
    #[serde(default)]
    pub scopes: Vec<String>,
    /// Extra query parameters for the authorization request.
    #[serde(default)]
    pub params: BTreeMap<String, String>,
    /// The platform's authorization endpoint. It is required unless a preset gives it.
    pub authorize_url: Option<HttpUrl>,
    /// The platform's token endpoint. It is required unless a preset gives it.
    pub token_url: Option<HttpUrl>,
    /// Where the platform sends the browser back to.
    ///
    /// Default: `/auth/<name>/callback` at `public_url`
    pub redirect_uri: Option<HttpUrl>,
    /// Where the browser goes once the account is connected. Without it, the callback answers with
    /// JSON.
    pub return_to: Option<HttpUrl>,
    /// The time allowed for each call to the platform.
    #[serde(default = "default_timeout")]
    pub timeout: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema, serde::Serialize))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Preset {
    Google,
}

impl PlatformSettings {
    /// Fills in the preset's values for the keys that the file does not set.
    pub(super) fn apply_preset(&mut self, name: &str) {
        if self.preset != Some(Preset::Google) && name != "google" {
            return;
        }
        let fill = |url: &mut Option<HttpUrl>, with: &str| *url = url.take().or(with.parse().ok());
        fill(&mut self.authorize_url, "https://accounts.google.com/o/oauth2/v2/auth");
        fill(&mut self.token_url, "https://oauth2.googleapis.com/token");
        // Google needs both parameters to issue a refresh token every time an account is connected.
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
        check_authorization_request(&self.scopes, &self.params)
    }
}

fn default_timeout() -> Span {
    TIMEOUT
}
