//! `kind = "jwt"`. The other kinds that verify tokens translate their settings into these.

use serde::Deserialize;

use crate::{
    config::{HttpUrl, Span},
    domain::Secret,
};

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct JwtSettings {
    /// With none listed, only tokens without `iss` pass.
    pub issuers: Vec<String>,
    /// With none listed, only tokens without `aud` pass.
    pub audiences: Vec<String>,
    /// Lets a token without `aud` pass even so.
    #[serde(skip)]
    pub audience_is_optional: bool,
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
            audience_is_optional: false,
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

impl JwtSettings {
    pub(super) fn check(&self) -> Result<(), String> {
        if self.secret.is_none() && self.jwks_url.is_none() {
            return Err("give `jwks_url`, `secret` or both".into());
        }
        super::not_empty("secret", &self.secret)?;
        if self.timeout.0.is_zero() || self.jwks_refresh.0.is_zero() {
            return Err("`timeout` and `jwks_refresh` must be longer than zero".into());
        }
        if self.jwks_max_age <= self.jwks_refresh {
            return Err("`jwks_max_age` must be longer than `jwks_refresh`".into());
        }
        Ok(())
    }
}
