//! `kind = "supabase"`.

use serde::Deserialize;

use super::{JwtSettings, REMOTE_CACHE, TIMEOUT, not_empty, not_zero};
use crate::{
    config::{Env, HttpUrl, Span},
    domain::{Error, Secret},
};

/// Nothing but its length keeps this secret from being guessed.
const MIN_WEBHOOK_SECRET: usize = 16;

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct SupabaseSettings {
    pub url: Option<HttpUrl>,
    /// The project's legacy JWT secret.
    pub secret: Option<Secret>,
    /// Any project key, for calls to `/auth/v1/user`.
    pub key: Option<Secret>,
    pub verify: Verify,
    /// `""` stands for tokens without `iss`.
    pub issuers: Vec<String>,
    pub audiences: Vec<String>,
    pub allow_anonymous: bool,
    pub cookie: Option<String>,
    pub tenant_claim: Option<String>,
    pub role_claim: Option<String>,
    pub webhook_secret: Option<Secret>,
    pub leeway: Span,
    pub timeout: Span,
    pub cache: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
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

    pub(crate) fn tokens(&self) -> JwtSettings {
        let issuers = match (self.issuers.is_empty(), self.host().ends_with(".supabase.co")) {
            (false, _) => self.issuers.clone(),
            (true, true) => vec![self.auth_url()],
            // What a self-hosted project writes depends on the age of its Compose file.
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
            leeway: self.leeway,
            timeout: self.timeout,
            ..JwtSettings::default()
        }
    }

    pub(super) fn apply(&mut self, env: &Env) -> Result<(), Error> {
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

    pub(super) fn check(&self) -> Result<(), String> {
        self.url.as_ref().ok_or("give `url`, the address of the project")?;
        if self.verify == Verify::Remote && self.key.is_none() {
            return Err("`verify = \"remote\"` needs `key`, one of the project's API keys".into());
        }
        let mut deciding = self.tenant_claim.iter().chain(&self.role_claim);
        if deciding.any(|claim| claim.starts_with("user_metadata")) {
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

    fn project_url(&self) -> &str {
        self.url.as_ref().map_or("", |url| url.base().trim_end_matches("/auth/v1"))
    }

    fn host(&self) -> &str {
        self.url.as_ref().and_then(|url| url.host_str()).unwrap_or_default()
    }
}
