//! `kind = "oidc"`.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{
    JwtSettings, SESSION_LIFETIME, SignInSettings, TIMEOUT, check_request, not_empty, not_zero,
};
use crate::{
    config::{HttpUrl, Span},
    domain::Secret,
};

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct OidcSettings {
    /// As written: MCP clients compare it letter for letter, and parsing could add a slash.
    pub issuer: String,
    /// Of bearer tokens on ordinary routes.
    pub audiences: Vec<String>,
    pub tenant_claim: Option<String>,
    pub role_claim: Option<String>,
    /// Without one, the provider only verifies bearer tokens.
    pub client_id: Option<String>,
    pub client_secret: Option<Secret>,
    /// Empty asks for what the provider offers of the usual ones.
    pub scopes: Vec<String>,
    pub params: BTreeMap<String, String>,
    pub redirect_uri: Option<HttpUrl>,
    pub post_logout_url: Option<HttpUrl>,
    pub session_lifetime: Span,
    pub leeway: Span,
    pub timeout: Span,
}

impl Default for OidcSettings {
    fn default() -> Self {
        Self {
            issuer: String::new(),
            audiences: Vec::new(),
            tenant_claim: None,
            role_claim: None,
            client_id: None,
            client_secret: None,
            scopes: Vec::new(),
            params: BTreeMap::new(),
            redirect_uri: None,
            post_logout_url: None,
            session_lifetime: SESSION_LIFETIME,
            leeway: Span::seconds(0),
            timeout: TIMEOUT,
        }
    }
}

impl OidcSettings {
    /// Without a trailing slash.
    pub(crate) fn issuer(&self) -> &str {
        self.issuer.trim_end_matches('/')
    }

    /// Completed by what discovery found.
    pub(crate) fn tokens(&self, issuer: &str, jwks_url: &HttpUrl) -> JwtSettings {
        JwtSettings {
            issuers: vec![issuer.into()],
            audiences: self.audiences.clone(),
            jwks_url: Some(jwks_url.clone()),
            tenant_claim: self.tenant_claim.clone(),
            role_claim: self.role_claim.clone(),
            leeway: self.leeway,
            timeout: self.timeout,
            ..JwtSettings::default()
        }
    }

    pub(crate) fn sign_in(&self) -> Option<SignInSettings> {
        Some(SignInSettings {
            client: format!("{} {}", self.issuer(), self.client_id.as_ref()?),
            redirect_uri: self.redirect_uri.clone(),
            post_logout_url: self.post_logout_url.clone(),
            lifetime: self.session_lifetime,
            timeout: self.timeout,
        })
    }

    pub(super) fn check(&self) -> Result<(), String> {
        self.issuer.parse::<HttpUrl>().map_err(|why| format!("`issuer`: {why}"))?;
        if self.client_id.is_none() && (self.client_secret.is_some() || self.redirect_uri.is_some())
        {
            return Err("signing in needs `client_id`".into());
        }
        not_empty("client_secret", &self.client_secret)?;
        not_zero("timeout", self.timeout)?;
        check_request(&self.scopes, &self.params)?;
        self.sign_in().iter().try_for_each(SignInSettings::check)
    }
}
