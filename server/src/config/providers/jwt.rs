//! `kind = "jwt"`. The other kinds that verify tokens translate their settings into these.

use serde::Deserialize;

use super::{Expects, ProviderKind, ProviderProbe, TIMEOUT, not_empty};
use crate::{
    config::{HttpUrl, Span},
    domain::Secret,
};

/// Verifies JWTs from any issuer. It needs `jwks_url`, `secret` or both.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub(crate) struct JwtSettings {
    /// The accepted values of `iss`. If none are listed, only tokens without `iss` pass.
    pub issuers: Vec<String>,
    /// The accepted values of `aud`. If none are listed, only tokens without `aud` pass.
    pub audiences: Vec<String>,
    /// Accepts a token without `aud` even when `audiences` is not empty.
    #[serde(skip)]
    pub audience_is_optional: bool,
    /// The URL of the issuer's public keys.
    pub jwks_url: Option<HttpUrl>,
    /// The shared secret, for tokens signed with HS256, HS384 or HS512.
    pub secret: Option<Secret>,
    /// The claim whose value is matched to a tenant's `external_id`.
    pub tenant_claim: Option<String>,
    /// The claim that holds the user's roles. Dots reach into nested claims, as in
    /// `"realm_access.roles"`.
    ///
    /// Default: `role`, then `roles`
    pub role_claim: Option<String>,
    /// The name of the cookie in which browsers send the token.
    pub token_cookie: String,
    /// How long a token is still accepted after it expires, to allow for clock differences.
    pub leeway: Span,
    /// The time allowed for each call to the provider.
    pub timeout: Span,
    /// How often the public keys are fetched.
    pub jwks_refresh: Span,
    /// How long the public keys stay trusted while they cannot be fetched. It must be longer than
    /// `jwks_refresh`.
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
            token_cookie: super::TOKEN_COOKIE.into(),
            leeway: Span::seconds(0),
            timeout: TIMEOUT,
            jwks_refresh: Span::seconds(5 * 60),
            jwks_max_age: Span::seconds(6 * 3600),
        }
    }
}

impl ProviderKind for JwtSettings {
    fn probe(&self) -> Option<ProviderProbe> {
        let url = self.jwks_url.as_ref()?.to_string();
        Some(ProviderProbe { url, setting: "jwks_url", expects: Expects::KeySet })
    }

    fn check(&self) -> Result<(), String> {
        super::check_cookie_name(&self.token_cookie)?;
        if self.secret.is_none() && self.jwks_url.is_none() {
            return Err("give `jwks_url`, `secret` or both".into());
        }
        not_empty("secret", &self.secret)?;
        if self.timeout.0.is_zero() || self.jwks_refresh.0.is_zero() {
            return Err("`timeout` and `jwks_refresh` must be longer than zero".into());
        }
        if self.jwks_max_age <= self.jwks_refresh {
            return Err("`jwks_max_age` must be longer than `jwks_refresh`".into());
        }
        Ok(())
    }

    fn hmac_secret(&self) -> Option<&Secret> {
        self.secret.as_ref()
    }
}
