//! `kind = "oidc"`.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{
    Expects, JwtSettings, ProviderKind, ProviderProbe, SESSION_LIFETIME, SignInSettings, TIMEOUT,
    check_authorization_request, not_empty, not_zero,
};
use crate::{
    config::{HttpUrl, Span},
    domain::Secret,
};

/// Verifies the access tokens of any OpenID Connect provider, and can sign browsers in.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub(crate) struct OidcSettings {
    /// The issuer's URL, from which its endpoints are discovered.
    ///
    /// Required.
    // Not an `HttpUrl`: parsing could add a slash, and MCP clients compare the exact text.
    pub issuer: String,
    /// The accepted values of `aud` in bearer tokens, except on MCP routes.
    pub audiences: Vec<String>,
    /// The claim whose value is matched to a tenant's `external_id`.
    pub tenant_claim: Option<String>,
    /// The claim that holds the user's roles. Dots reach into nested claims, as in
    /// `"realm_access.roles"`.
    ///
    /// Default: `role`, then `roles`
    pub role_claim: Option<String>,
    /// Doorward's client id at the provider. Setting it turns on browser sign-in.
    pub client_id: Option<String>,
    /// The secret of that client. Leave it out for a public client.
    pub client_secret: Option<Secret>,
    /// The scopes to ask for at sign-in, besides `openid`.
    ///
    /// Default: those of `email`, `profile` and `offline_access` that the provider offers
    pub scopes: Vec<String>,
    /// Extra query parameters for the authorization request.
    pub params: BTreeMap<String, String>,
    /// Where the provider sends the browser after sign-in. Doorward answers at its path.
    ///
    /// Default: `/auth/callback` at `public_url`
    pub redirect_uri: Option<HttpUrl>,
    /// Where the browser goes after logout. It must be registered with the provider.
    pub post_logout_url: Option<HttpUrl>,
    /// How long a browser session lasts.
    pub session_lifetime: Span,
    /// The name of the cookie in which browsers send the token.
    pub token_cookie: String,
    /// How long a token is still accepted after it expires, to allow for clock differences.
    pub leeway: Span,
    /// The time allowed for each call to the provider.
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
            token_cookie: super::TOKEN_COOKIE.into(),
            leeway: Span::seconds(0),
            timeout: TIMEOUT,
        }
    }
}

impl OidcSettings {
    /// The issuer without a trailing slash.
    pub(crate) fn issuer(&self) -> &str {
        self.issuer.trim_end_matches('/')
    }

    /// The settings for verifying tokens, given the issuer and key URL from discovery.
    pub(crate) fn tokens(&self, issuer: &str, jwks_url: &HttpUrl) -> JwtSettings {
        JwtSettings {
            issuers: vec![issuer.into()],
            audiences: self.audiences.clone(),
            jwks_url: Some(jwks_url.clone()),
            tenant_claim: self.tenant_claim.clone(),
            role_claim: self.role_claim.clone(),
            token_cookie: self.token_cookie.clone(),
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
}

impl ProviderKind for OidcSettings {
    fn sign_in_settings(&self) -> Option<SignInSettings> {
        self.sign_in()
    }

    fn has_webhook(&self) -> bool {
        self.sign_in().is_some()
    }

    fn probe(&self) -> Option<ProviderProbe> {
        let url = format!("{}/.well-known/openid-configuration", self.issuer());
        Some(ProviderProbe {
            url,
            setting: "issuer",
            expects: Expects::Issuer(self.issuer().into()),
        })
    }

    fn check(&self) -> Result<(), String> {
        super::check_cookie_name(&self.token_cookie)?;
        self.issuer.parse::<HttpUrl>().map_err(|why| format!("`issuer`: {why}"))?;
        if self.client_id.is_none() && (self.client_secret.is_some() || self.redirect_uri.is_some())
        {
            return Err("signing in needs `client_id`".into());
        }
        not_empty("client_secret", &self.client_secret)?;
        not_zero("timeout", self.timeout)?;
        check_authorization_request(&self.scopes, &self.params)?;
        self.sign_in().iter().try_for_each(SignInSettings::check)
    }
}
