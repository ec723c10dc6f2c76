//! Authenticators: one module for each kind of credential.
//!
//! A provider only says who a credential belongs to. The gate decides whether it is still valid,
//! and what it may access.

pub(crate) mod client;
mod credential;
pub(crate) mod kinds;
pub(crate) mod session;
mod user_sync;
mod webhook;

use std::sync::Arc;

use client::oauth::Refreshes;
pub(crate) use client::{http::HttpClient, single_flight::SingleFlight};
pub(crate) use credential::{Credential, Source, cookie_pairs};
use futures_util::future::BoxFuture;
use kinds::{api_key, directus, jwt, oidc, supabase, workos};
use session::BrowserSessions;
use tokio::runtime::Handle;
pub(crate) use user_sync::UserSync;
pub(crate) use webhook::{Delivery, RevocationEvent, Webhook};

pub(crate) use crate::config::API_KEY;
use crate::{
    config::ProviderSettings,
    domain::{Cause, Denial, Error, Principal, Time},
    store::Store,
};

/// Every cookie that Doorward sets starts with this. None is ever passed on.
pub(crate) const OWN_COOKIE_PREFIX: &str = "doorward_";

pub(crate) trait Provider: Send + Sync {
    fn name(&self) -> &Arc<str>;

    fn authenticate<'a>(&'a self, credential: &'a Credential<'a>) -> BoxFuture<'a, AuthResult>;

    /// The principal, if [`authenticate`](Self::authenticate) would accept the credential without
    /// waiting. All of a route's providers are asked this first, so that a cached token is not
    /// parsed by the providers listed before its own.
    fn cached(&self, _credential: &Credential<'_>, _now: Time) -> Option<Arc<Principal>> {
        None
    }

    /// Checks the credential of an open connection again. A connection cannot present a newer one.
    fn recheck<'a>(
        &'a self,
        credential: &'a Credential<'a>,
        _current: &'a Arc<Principal>,
    ) -> BoxFuture<'a, AuthResult> {
        self.authenticate(credential)
    }

    /// The cookie from which it reads a JWT.
    fn token_cookie(&self) -> Option<&str> {
        None
    }

    /// Whether the cookie `name` carries this provider's credential.
    fn reads_cookie(&self, name: &str) -> bool {
        self.token_cookie() == Some(name)
    }

    /// The issuers whose tokens it takes.
    fn issuers(&self) -> Vec<String> {
        Vec::new()
    }

    /// Where MCP clients can get a token from it.
    fn authorization_servers(&self) -> Vec<String> {
        self.issuers()
    }

    /// Whether a browser can sign in with it at `/auth/login`.
    fn signs_in(&self) -> bool {
        self.sessions().is_some()
    }

    fn sessions(&self) -> Option<&Arc<BrowserSessions>> {
        None
    }

    /// The handler for calls to `/auth/webhooks/<name>`.
    fn webhook(&self) -> Option<&dyn Webhook> {
        None
    }

    /// The error from its last call to the identity provider, if that call failed.
    fn fault(&self) -> Option<String> {
        None
    }
}

pub(crate) enum AuthResult {
    /// The credential is not this provider's kind. Only after this result is the next provider
    /// asked.
    NotMine,
    Accepted(Arc<Principal>),
    Rejected(Denial),
    /// The provider could not check the credential. This must not sign anybody out or block them.
    Unavailable(Denial),
}

impl From<Result<Arc<Principal>, Denial>> for AuthResult {
    fn from(result: Result<Arc<Principal>, Denial>) -> Self {
        match result {
            Ok(principal) => Self::Accepted(principal),
            Err(denial) if denial.is_outage() => Self::Unavailable(denial),
            Err(denial) => Self::Rejected(denial),
        }
    }
}

/// What providers are built from.
pub(crate) struct Context<'a> {
    pub store: &'a Store,
    pub runtime: &'a Handle,
    pub refreshes: &'a Refreshes,
}

pub(crate) fn api_keys(context: &Context<'_>) -> Arc<dyn Provider> {
    Arc::new(api_key::ApiKeys::new(context.store))
}

pub(crate) fn build(
    name: &str,
    settings: &ProviderSettings,
    context: &Context<'_>,
) -> Result<Arc<dyn Provider>, Error> {
    Ok(match settings {
        ProviderSettings::Jwt(settings) => {
            Arc::new(jwt::Jwt::new(name, settings, context.runtime)?)
        }
        ProviderSettings::Oidc(settings) => Arc::new(oidc::Oidc::new(name, settings, context)?),
        ProviderSettings::Supabase(settings) => {
            Arc::new(supabase::Supabase::new(name, settings, context)?)
        }
        ProviderSettings::Workos(settings) => {
            Arc::new(workos::Workos::new(name, settings, context)?)
        }
        ProviderSettings::Directus(settings) => {
            Arc::new(directus::Directus::new(name, settings, context)?)
        }
    })
}

pub(crate) fn unavailable(why: impl Into<Cause>) -> Denial {
    Denial::ProviderUnavailable(why.into())
}

pub(crate) fn store_failed(error: impl std::fmt::Display) -> Denial {
    Denial::StoreUnavailable(format!("{error:#}").into())
}
