//! The `[providers.<name>]` tables, and the variables that can replace them.

mod directus;
mod jwt;
mod oidc;
mod supabase;
#[cfg(test)]
mod tests;
mod workos;

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{Env, HttpUrl, Settings, Span};
use crate::domain::{Error, Secret, text::is_scope};

pub(super) const TIMEOUT: Span = Span::seconds(5);
pub(crate) const TOKEN_COOKIE: &str = "accessToken";
const REMOTE_CACHE: Span = Span::seconds(5);
const SESSION_LIFETIME: Span = Span::seconds(7 * 86_400);

/// Defines `ProviderSettings` from a list of `module: Variant(Settings)`. The `kind` that users
/// write is the module's name, which must be the variant's name in snake case.
macro_rules! provider_kinds {
    ($($module:ident: $variant:ident($settings:ty),)*) => {
        $(pub(crate) use $module::*;)*

        #[derive(Clone, Debug, PartialEq, Deserialize)]
        #[cfg_attr(test, derive(schemars::JsonSchema))]
        #[serde(tag = "kind", rename_all = "snake_case")]
        pub(crate) enum ProviderSettings {
            $($variant($settings),)*
        }

        impl ProviderSettings {
            pub(crate) fn kind(&self) -> &'static str {
                match self { $(Self::$variant(_) => stringify!($module),)* }
            }

            fn default_of_each_kind() -> Vec<Self> {
                vec![$(Self::$variant(Default::default()),)*]
            }

            fn inner(&self) -> &dyn ProviderKind {
                match self { $(Self::$variant(settings) => settings,)* }
            }

            fn inner_mut(&mut self) -> &mut dyn ProviderKind {
                match self { $(Self::$variant(settings) => settings,)* }
            }
        }
    };
}

provider_kinds! {
    directus: Directus(DirectusSettings),
    jwt: Jwt(JwtSettings),
    oidc: Oidc(OidcSettings),
    supabase: Supabase(SupabaseSettings),
    workos: Workos(WorkosSettings),
}

/// Implemented by the settings of each kind of provider.
trait ProviderKind {
    /// Refuses settings that could not work or would be unsafe.
    fn check(&self) -> Result<(), String>;

    /// The variable that turns this kind on without a table in the file.
    fn enabling_variable(&self) -> Option<&'static str> {
        None
    }

    /// Overrides settings with this kind's variables.
    fn apply_env(&mut self, _env: &Env) -> Result<(), Error> {
        Ok(())
    }

    /// `None` if browsers cannot sign in with it.
    fn sign_in_settings(&self) -> Option<SignInSettings> {
        None
    }

    /// Whether it takes calls at `/auth/webhooks/<name>`.
    fn has_webhook(&self) -> bool {
        false
    }

    /// What `doorward check --connect` fetches to see that the provider is set up correctly.
    fn probe(&self) -> Option<ProviderProbe> {
        None
    }

    /// The shared secret that signs its tokens. Start-up warns if it is short.
    fn hmac_secret(&self) -> Option<&Secret> {
        None
    }
}

impl ProviderSettings {
    pub(crate) fn sign_in(&self) -> Option<SignInSettings> {
        self.inner().sign_in_settings()
    }

    pub(crate) fn has_webhook(&self) -> bool {
        self.inner().has_webhook()
    }

    pub(crate) fn probe(&self) -> Option<ProviderProbe> {
        self.inner().probe()
    }

    pub(crate) fn hmac_secret(&self) -> Option<&Secret> {
        self.inner().hmac_secret()
    }

    pub(super) fn check(&self) -> Result<(), String> {
        self.inner().check()
    }
}

pub(crate) struct ProviderProbe {
    pub url: String,
    /// The setting to correct if the URL does not answer as expected.
    pub setting: &'static str,
    pub expects: Expects,
}

pub(crate) enum Expects {
    Success,
    KeySet,
    /// An OpenID discovery document that names this issuer.
    Issuer(String),
}

/// The settings shared by the kinds that sign browsers in.
pub(crate) struct SignInSettings {
    /// Identifies the OAuth client at the provider. Changing it ends the existing sessions.
    pub client: String,
    pub redirect_uri: Option<HttpUrl>,
    pub post_logout_url: Option<HttpUrl>,
    pub lifetime: Span,
    pub timeout: Span,
}

impl SignInSettings {
    fn check(&self) -> Result<(), String> {
        if self.redirect_uri.as_ref().is_some_and(|url| url.path() == "/") {
            return Err("`redirect_uri` needs a path of its own, such as /auth/callback".into());
        }
        not_zero("session_lifetime", self.lifetime)
    }
}

/// Applies each kind's variables to the provider that is named after the kind, adding that provider
/// if its enabling variable is set. None is added if the file has the kind under another name,
/// because the file may be using the same variables through `${NAME}`.
pub(super) fn add_from_env(env: &Env, settings: &mut Settings) -> Result<(), Error> {
    let providers = &mut settings.providers;
    for default in ProviderSettings::default_of_each_kind() {
        let kind = default.kind();
        let is_enabled =
            default.inner().enabling_variable().and_then(|it| env.get_exact(it)).is_some();
        let is_in_file = providers.values().any(|provider| provider.kind() == kind);
        if is_enabled && !is_in_file {
            providers.entry(kind.into()).or_insert(default);
        }
        if let Some(provider) = providers.get_mut(kind).filter(|it| it.kind() == kind) {
            provider.inner_mut().apply_env(env)?;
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

fn check_cookie_name(name: &str) -> Result<(), String> {
    let is_allowed = |c: char| c.is_ascii_graphic() && !"=;,\"".contains(c);
    if name.is_empty() || !name.chars().all(is_allowed) || name.starts_with("doorward_") {
        return Err(
            "`token_cookie` must be the name of one of your cookies, such as \"jwt\"".into()
        );
    }
    Ok(())
}

pub(super) fn not_zero(name: &str, span: Span) -> Result<(), String> {
    if span.0.is_zero() { Err(format!("`{name}` must be longer than zero")) } else { Ok(()) }
}

/// Checks the scopes and extra parameters of an OAuth authorization request. The parameters that
/// protect the flow cannot be overridden.
pub(super) fn check_authorization_request(
    scopes: &[String],
    params: &BTreeMap<String, String>,
) -> Result<(), String> {
    const RESERVED: [&str; 8] = [
        "client_id",
        "code_challenge",
        "code_challenge_method",
        "nonce",
        "redirect_uri",
        "response_type",
        "scope",
        "state",
    ];
    if let Some(name) = RESERVED.into_iter().find(|name| params.contains_key(*name)) {
        return Err(format!("`params` must not set `{name}`: Doorward sets it"));
    }
    match scopes.iter().find(|scope| !is_scope(scope)) {
        Some(scope) => Err(format!("{scope:?} is not a scope: list each one separately")),
        None => Ok(()),
    }
}
