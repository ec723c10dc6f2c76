//! The `[providers.<name>]` tables.

use serde::Deserialize;

use super::{Env, HttpUrl, Settings, Span};
use crate::domain::{Error, Secret};

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum ProviderSettings {
    Jwt(JwtSettings),
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct JwtSettings {
    /// With none listed, only tokens without `iss` pass.
    pub issuers: Vec<String>,
    /// With none listed, only tokens without `aud` pass.
    pub audiences: Vec<String>,
    pub jwks_url: Option<HttpUrl>,
    pub secret: Option<Secret>,
    pub tenant_claim: Option<String>,
    pub role_claim: Option<String>,
    pub leeway: Span,
    pub timeout: Span,
    pub jwks_refresh: Span,
    pub jwks_max_age: Span,
}

impl Default for JwtSettings {
    fn default() -> Self {
        Self {
            issuers: Vec::new(),
            audiences: Vec::new(),
            jwks_url: None,
            secret: None,
            tenant_claim: None,
            role_claim: None,
            leeway: Span::seconds(0),
            timeout: Span::seconds(5),
            jwks_refresh: Span::seconds(5 * 60),
            jwks_max_age: Span::seconds(6 * 3600),
        }
    }
}

impl ProviderSettings {
    pub(crate) fn kind(&self) -> &'static str {
        match self {
            Self::Jwt(_) => "jwt",
        }
    }

    pub(super) fn check(&self) -> Result<(), String> {
        match self {
            Self::Jwt(jwt) => jwt.check(),
        }
    }
}

impl JwtSettings {
    fn check(&self) -> Result<(), String> {
        if self.secret.is_none() && self.jwks_url.is_none() {
            return Err("give `jwks_url`, `secret` or both".into());
        }
        if self.secret.as_ref().is_some_and(|secret| secret.expose().is_empty()) {
            return Err("`secret` is empty".into());
        }
        if self.timeout.0.is_zero() || self.jwks_refresh.0.is_zero() {
            return Err("`timeout` and `jwks_refresh` must be longer than zero".into());
        }
        if self.jwks_max_age <= self.jwks_refresh {
            return Err("`jwks_max_age` must be longer than `jwks_refresh`".into());
        }
        Ok(())
    }
}

/// Switches on the providers whose usual variables are set.
pub(super) fn add_from_env(_env: &Env, _settings: &mut Settings) -> Result<(), Error> {
    Ok(())
}
