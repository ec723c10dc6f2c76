//! `kind = "workos"`.

use std::collections::BTreeMap;

use serde::Deserialize;
use url::Host;

use super::{
    Expects, JwtSettings, ProviderKind, ProviderProbe, SESSION_LIFETIME, SignInSettings, TIMEOUT,
    check_authorization_request, not_empty, not_zero,
};
use crate::{
    config::{Env, HttpUrl, Span},
    domain::{Error, Secret},
};

/// Verifies the session and OAuth tokens of WorkOS, and can sign browsers in.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub(crate) struct WorkosSettings {
    /// The client id from the WorkOS dashboard. Also `WORKOS_CLIENT_ID`.
    ///
    /// Required.
    pub client_id: String,
    /// The WorkOS API key. Setting it turns on browser sign-in. Also `WORKOS_API_KEY`.
    pub api_key: Option<Secret>,
    /// The URL of the WorkOS API, for a custom domain. Also `WORKOS_BASE_URL`.
    ///
    /// Default: `"https://api.workos.com"`
    pub api_url: Option<HttpUrl>,
    /// The AuthKit domain. Setting it accepts the OAuth and MCP tokens that it issues. Also
    /// `WORKOS_AUTH_SERVER_URL`.
    pub auth_server_url: Option<HttpUrl>,
    /// The accepted values of `iss` in session tokens.
    ///
    /// Default: `<api_url>/user_management/<client_id>` and `<api_url>`
    pub issuers: Vec<String>,
    /// The values of `aud` to accept besides the client id, except on MCP routes.
    pub audiences: Vec<String>,
    /// The claim whose value is matched to a tenant's `external_id`.
    pub tenant_claim: String,
    /// The claim that holds the user's roles. Dots reach into nested claims, as in
    /// `"realm_access.roles"`.
    ///
    /// Default: `role`, then `roles`
    pub role_claim: Option<String>,
    /// Where the provider sends the browser after sign-in. Doorward answers at its path.
    ///
    /// Default: `/auth/callback` at `public_url`
    pub redirect_uri: Option<HttpUrl>,
    /// Where the browser goes after logout. It must be registered with the provider.
    pub post_logout_url: Option<HttpUrl>,
    /// Extra query parameters for the authorization request.
    pub params: BTreeMap<String, String>,
    /// How long a browser session lasts.
    pub session_lifetime: Span,
    /// Turns on the webhook that revokes ended sessions and deleted users. Also
    /// `WORKOS_WEBHOOK_SECRET`.
    pub webhook_secret: Option<Secret>,
    /// The name of the cookie in which browsers send the token.
    pub token_cookie: String,
    /// How long a token is still accepted after it expires, to allow for clock differences.
    pub leeway: Span,
    /// The time allowed for each call to the provider.
    pub timeout: Span,
}

impl Default for WorkosSettings {
    fn default() -> Self {
        Self {
            client_id: String::new(),
            api_key: None,
            api_url: None,
            auth_server_url: None,
            issuers: Vec::new(),
            audiences: Vec::new(),
            tenant_claim: "org_id".into(),
            role_claim: None,
            redirect_uri: None,
            post_logout_url: None,
            params: BTreeMap::new(),
            session_lifetime: SESSION_LIFETIME,
            webhook_secret: None,
            token_cookie: super::TOKEN_COOKIE.into(),
            leeway: Span::seconds(0),
            timeout: TIMEOUT,
        }
    }
}

impl WorkosSettings {
    pub(crate) fn api(&self) -> &str {
        // An AuthKit domain on this machine is the emulator, which serves the API too.
        let emulator = self.auth_server_url.as_ref().filter(|url| match url.host() {
            Some(Host::Ipv4(address)) => address.is_loopback(),
            Some(Host::Ipv6(address)) => address.is_loopback(),
            name => name == Some(Host::Domain("localhost")),
        });
        self.api_url.as_ref().or(emulator).map_or("https://api.workos.com", HttpUrl::base)
    }

    /// The settings for verifying session tokens, which have no `aud` unless a JWT template adds one.
    pub(crate) fn session_tokens(&self) -> JwtSettings {
        let (api, client) = (self.api(), &self.client_id);
        let mut issuers = self.issuers.clone();
        if issuers.is_empty() {
            // Older WorkOS environments use the API's URL alone as the issuer.
            issuers =
                vec![format!("{api}/user_management/{client}"), format!("{api}/"), api.into()];
            issuers.retain(|it| self.auth_server_url.as_ref().is_none_or(|url| url.base() != it));
        }
        let keys = format!("{api}/sso/jwks/{client}");
        JwtSettings { audience_is_optional: true, ..self.tokens(issuers, &keys) }
    }

    pub(crate) fn oauth_tokens(&self) -> Option<JwtSettings> {
        let server = self.auth_server_url.as_ref()?.base();
        Some(self.tokens(vec![server.into()], &format!("{server}/oauth2/jwks")))
    }

    /// `None` if there is no API key or redirect URI: the provider then only verifies tokens.
    pub(crate) fn sign_in(&self) -> Option<SignInSettings> {
        (self.api_key.is_some() || self.redirect_uri.is_some()).then(|| SignInSettings {
            client: self.client_id.clone(),
            redirect_uri: self.redirect_uri.clone(),
            post_logout_url: self.post_logout_url.clone(),
            lifetime: self.session_lifetime,
            timeout: self.timeout,
        })
    }

    fn tokens(&self, issuers: Vec<String>, jwks_url: &str) -> JwtSettings {
        JwtSettings {
            issuers,
            audiences: self.audiences.iter().chain([&self.client_id]).cloned().collect(),
            jwks_url: jwks_url.parse().ok(),
            tenant_claim: Some(self.tenant_claim.clone()),
            role_claim: self.role_claim.clone(),
            token_cookie: self.token_cookie.clone(),
            leeway: self.leeway,
            timeout: self.timeout,
            ..JwtSettings::default()
        }
    }
}

impl ProviderKind for WorkosSettings {
    fn sign_in_settings(&self) -> Option<SignInSettings> {
        self.sign_in()
    }

    fn has_webhook(&self) -> bool {
        self.webhook_secret.is_some()
    }

    fn probe(&self) -> Option<ProviderProbe> {
        let url = self.session_tokens().jwks_url?.to_string();
        Some(ProviderProbe { url, setting: "client_id", expects: Expects::KeySet })
    }

    fn check(&self) -> Result<(), String> {
        super::check_cookie_name(&self.token_cookie)?;
        let is_plain = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '-');
        if self.client_id.is_empty() || !self.client_id.chars().all(is_plain) {
            return Err("give `client_id`, as the WorkOS dashboard shows it".into());
        }
        not_empty("api_key", &self.api_key)?;
        not_empty("webhook_secret", &self.webhook_secret)?;
        not_zero("timeout", self.timeout)?;
        check_authorization_request(&[], &self.params)?;
        self.sign_in().iter().try_for_each(SignInSettings::check)
    }

    fn enabling_variable(&self) -> Option<&'static str> {
        Some("WORKOS_CLIENT_ID")
    }

    fn apply_env(&mut self, env: &Env) -> Result<(), Error> {
        if let Some(id) = env.get("WORKOS_CLIENT_ID") {
            self.client_id = id.into();
        }
        self.api_key = env.secret("WORKOS_API_KEY").or(self.api_key.take());
        self.webhook_secret = env.secret("WORKOS_WEBHOOK_SECRET").or(self.webhook_secret.take());
        env.set("WORKOS_BASE_URL", &mut self.api_url)?;
        env.set("WORKOS_AUTH_SERVER_URL", &mut self.auth_server_url)?;
        env.set("WORKOS_REDIRECT_URI", &mut self.redirect_uri)
    }
}
