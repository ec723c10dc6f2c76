//! `kind = "supabase"`.

use serde::Deserialize;

use super::{
    Expects, JwtSettings, ProviderKind, ProviderProbe, REMOTE_CACHE, TIMEOUT, not_empty, not_zero,
};
use crate::{
    config::{Env, HttpUrl, Span},
    domain::{Error, Secret},
};

/// The webhook is not signed, so only the length of its secret protects against guessing.
const MIN_WEBHOOK_SECRET: usize = 16;

/// Verifies the tokens and cookies of Supabase Auth.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub(crate) struct SupabaseSettings {
    /// The project's URL. Also `SUPABASE_URL`.
    ///
    /// Required.
    pub url: Option<HttpUrl>,
    /// The project's legacy JWT secret, for HS256 tokens. Also `SUPABASE_JWT_SECRET` or
    /// `JWT_SECRET`.
    pub secret: Option<Secret>,
    /// Any of the project's API keys, for asking Supabase about a token. Also `SUPABASE_KEY`,
    /// `SUPABASE_PUBLISHABLE_KEY` or `SUPABASE_ANON_KEY`.
    pub key: Option<Secret>,
    /// `"local"` checks the signature. `"remote"` asks Supabase about every token, and so notices a
    /// sign-out; it needs `key`.
    pub verify: Verify,
    /// The accepted values of `iss`, where `""` accepts tokens without one. Also
    /// `SUPABASE_JWT_ISSUER`.
    ///
    /// Default: `<url>/auth/v1`; outside `supabase.co`, also `<url>` and `""`
    pub issuers: Vec<String>,
    /// The accepted values of `aud`.
    pub audiences: Vec<String>,
    /// Accepts users of Supabase's anonymous sign-in.
    pub allow_anonymous: bool,
    /// The name of the cookie that `@supabase/ssr` sets.
    ///
    /// Default: `sb-<first label of the host>-auth-token`
    pub cookie: Option<String>,
    /// The claim whose value is matched to a tenant's `external_id`.
    pub tenant_claim: Option<String>,
    /// The claim that holds the user's roles. Dots reach into nested claims, as in
    /// `"realm_access.roles"`.
    ///
    /// Default: `role`, then `roles`
    pub role_claim: Option<String>,
    /// Turns on the webhook that revokes deleted and banned users. At least 16 characters. Also
    /// `SUPABASE_WEBHOOK_SECRET`.
    pub webhook_secret: Option<Secret>,
    /// The name of the cookie in which browsers send the token.
    pub token_cookie: String,
    /// How long a token is still accepted after it expires, to allow for clock differences.
    pub leeway: Span,
    /// The time allowed for each call to the provider.
    pub timeout: Span,
    /// How long a successful check with the provider is cached.
    pub cache: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema, serde::Serialize))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verify {
    Local,
    Remote,
}

impl Default for SupabaseSettings {
    fn default() -> Self {
        Self {
            url: None,
            secret: None,
            key: None,
            verify: Verify::Local,
            issuers: Vec::new(),
            audiences: vec!["authenticated".into()],
            allow_anonymous: false,
            cookie: None,
            tenant_claim: None,
            role_claim: None,
            webhook_secret: None,
            token_cookie: super::TOKEN_COOKIE.into(),
            leeway: Span::seconds(0),
            timeout: TIMEOUT,
            cache: REMOTE_CACHE,
        }
    }
}

impl SupabaseSettings {
    /// The address of the project's Auth service.
    pub(crate) fn auth_url(&self) -> String {
        format!("{}/auth/v1", self.project_url())
    }

    pub(crate) fn cookie_name(&self) -> String {
        let label = self.host().split('.').next().unwrap_or_default();
        self.cookie.clone().unwrap_or_else(|| format!("sb-{label}-auth-token"))
    }

    /// The settings for verifying tokens.
    pub(crate) fn tokens(&self) -> JwtSettings {
        let issuers = match (self.issuers.is_empty(), self.host().ends_with(".supabase.co")) {
            (false, _) => self.issuers.clone(),
            (true, true) => vec![self.auth_url()],
            // A self-hosted project uses any of these, depending on the age of its Compose file.
            (true, false) => vec![self.auth_url(), self.project_url().into(), String::new()],
        };
        let jwks_url = format!("{}/.well-known/jwks.json", self.auth_url()).parse().ok();
        JwtSettings {
            issuers,
            audiences: self.audiences.clone(),
            jwks_url: jwks_url.filter(|_| self.verify == Verify::Local),
            secret: self.secret.clone(),
            tenant_claim: self.tenant_claim.clone(),
            role_claim: self.role_claim.clone(),
            token_cookie: self.token_cookie.clone(),
            leeway: self.leeway,
            timeout: self.timeout,
            ..JwtSettings::default()
        }
    }

    fn project_url(&self) -> &str {
        self.url.as_ref().map_or("", |url| url.base().trim_end_matches("/auth/v1"))
    }

    fn host(&self) -> &str {
        self.url.as_ref().and_then(|url| url.host_str()).unwrap_or_default()
    }
}

impl ProviderKind for SupabaseSettings {
    fn has_webhook(&self) -> bool {
        self.webhook_secret.is_some()
    }

    fn probe(&self) -> Option<ProviderProbe> {
        let url = format!("{}/.well-known/jwks.json", self.auth_url());
        Some(ProviderProbe { url, setting: "url", expects: Expects::Success })
    }

    fn check(&self) -> Result<(), String> {
        super::check_cookie_name(&self.token_cookie)?;
        self.url.as_ref().ok_or("give `url`, the address of the project")?;
        if self.verify == Verify::Remote && self.key.is_none() {
            return Err("`verify = \"remote\"` needs `key`, one of the project's API keys".into());
        }
        let mut access_claims = self.tenant_claim.iter().chain(&self.role_claim);
        if access_claims.any(|claim| claim.starts_with("user_metadata")) {
            return Err(
                "users can rewrite `user_metadata`: keep tenants and roles in `app_metadata`"
                    .into(),
            );
        }
        if self.webhook_secret.as_ref().is_some_and(|it| it.expose().len() < MIN_WEBHOOK_SECRET) {
            return Err(format!(
                "`webhook_secret` must be {MIN_WEBHOOK_SECRET} characters or more"
            ));
        }
        not_empty("secret", &self.secret)?;
        not_empty("key", &self.key)?;
        not_zero("timeout", self.timeout)
    }

    fn enabling_variable(&self) -> Option<&'static str> {
        Some("SUPABASE_URL")
    }

    fn apply_env(&mut self, env: &Env) -> Result<(), Error> {
        let first = |names: &[&str]| names.iter().find_map(|name| env.secret(name));
        self.secret = first(&["SUPABASE_JWT_SECRET", "JWT_SECRET"]).or(self.secret.take());
        self.key = first(&["SUPABASE_KEY", "SUPABASE_PUBLISHABLE_KEY", "SUPABASE_ANON_KEY"])
            .or(self.key.take());
        self.webhook_secret = env.secret("SUPABASE_WEBHOOK_SECRET").or(self.webhook_secret.take());
        if let Some(issuer) = env.get("SUPABASE_JWT_ISSUER") {
            self.issuers = vec![issuer.into()];
        }
        env.set("SUPABASE_URL", &mut self.url)
    }

    fn hmac_secret(&self) -> Option<&Secret> {
        self.secret.as_ref()
    }
}
