//! The `[providers.<name>]` tables, and the variables that stand in for them.

mod directus;
mod jwt;
mod oidc;
mod supabase;
#[cfg(test)]
mod tests;
mod workos;

use std::collections::BTreeMap;

pub(crate) use directus::DirectusSettings;
pub(crate) use jwt::JwtSettings;
pub(crate) use oidc::OidcSettings;
use serde::Deserialize;
pub(crate) use supabase::{SupabaseSettings, Verify};
pub(crate) use workos::WorkosSettings;

use super::{Env, HttpUrl, Settings, Span};
use crate::domain::{Error, Secret, text::is_scope};

pub(super) const TIMEOUT: Span = Span::seconds(5);
const REMOTE_CACHE: Span = Span::seconds(5);
const SESSION_LIFETIME: Span = Span::seconds(7 * 86_400);

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum ProviderSettings {
    Jwt(JwtSettings),
    Oidc(OidcSettings),
    Supabase(SupabaseSettings),
    Workos(WorkosSettings),
    Directus(DirectusSettings),
}

/// What the kinds that sign browsers in have in common.
pub(crate) struct SignInSettings {
    /// Names the provider's side. Sessions do not outlive a change of it.
    pub client: String,
    pub redirect_uri: Option<HttpUrl>,
    pub post_logout_url: Option<HttpUrl>,
    pub lifetime: Span,
    pub timeout: Span,
}

impl ProviderSettings {
    pub(crate) fn kind(&self) -> &'static str {
        match self {
            Self::Jwt(_) => "jwt",
            Self::Oidc(_) => "oidc",
            Self::Supabase(_) => "supabase",
            Self::Workos(_) => "workos",
            Self::Directus(_) => "directus",
        }
    }

    /// The secret that its tokens are signed with, if they are.
    pub(crate) fn hmac_secret(&self) -> Option<&Secret> {
        match self {
            Self::Jwt(own) => own.secret.as_ref(),
            Self::Supabase(own) => own.secret.as_ref(),
            Self::Oidc(_) | Self::Workos(_) | Self::Directus(_) => None,
        }
    }

    pub(super) fn check(&self) -> Result<(), String> {
        match self {
            Self::Jwt(own) => own.check(),
            Self::Oidc(own) => own.check(),
            Self::Supabase(own) => own.check(),
            Self::Workos(own) => own.check(),
            Self::Directus(own) => own.check(),
        }
    }
}

impl SignInSettings {
    fn check(&self) -> Result<(), String> {
        if self.redirect_uri.as_ref().is_some_and(|url| url.path() == "/") {
            return Err("`redirect_uri` needs a path of its own, such as /auth/callback".into());
        }
        not_zero("session_lifetime", self.lifetime)
    }
}

/// Switches on the providers whose usual variables are set. A file that has the kind under another
/// name has made its own use of them, and gets no second provider.
pub(super) fn add_from_env(env: &Env, settings: &mut Settings) -> Result<(), Error> {
    let providers = &mut settings.providers;
    for (switch, blank) in [
        ("SUPABASE_URL", ProviderSettings::Supabase(SupabaseSettings::default())),
        ("DIRECTUS_BASE_URL", ProviderSettings::Directus(DirectusSettings::default())),
        ("WORKOS_CLIENT_ID", ProviderSettings::Workos(WorkosSettings::default())),
    ] {
        let kind = blank.kind();
        if env.get(switch).is_some() && providers.values().all(|it| it.kind() != kind) {
            providers.entry(kind.into()).or_insert(blank);
        }
        match providers.get_mut(kind).filter(|it| it.kind() == kind) {
            Some(ProviderSettings::Supabase(own)) => own.apply(env)?,
            Some(ProviderSettings::Directus(own)) => own.apply(env)?,
            Some(ProviderSettings::Workos(own)) => own.apply(env)?,
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn not_empty(name: &str, secret: &Option<Secret>) -> Result<(), String> {
    match secret.as_ref().map(Secret::expose) {
        Some("") => Err(format!("`{name}` is empty")),
        _ => Ok(()),
    }
}

pub(super) fn not_zero(name: &str, span: Span) -> Result<(), String> {
    if span.0.is_zero() { Err(format!("`{name}` must be longer than zero")) } else { Ok(()) }
}

/// What goes into an authorization URL, beside the parameters that protect the flow.
pub(super) fn check_request(
    scopes: &[String],
    params: &BTreeMap<String, String>,
) -> Result<(), String> {
    const OWN: [&str; 8] = [
        "client_id",
        "code_challenge",
        "code_challenge_method",
        "nonce",
        "redirect_uri",
        "response_type",
        "scope",
        "state",
    ];
    if let Some(name) = OWN.into_iter().find(|name| params.contains_key(*name)) {
        return Err(format!("`params` must not set `{name}`: Doorward sets it"));
    }
    match scopes.iter().find(|scope| !is_scope(scope)) {
        Some(scope) => Err(format!("{scope:?} is not a scope: list each one separately")),
        None => Ok(()),
    }
}
