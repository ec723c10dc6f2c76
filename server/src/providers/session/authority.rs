//! What a provider must do for browsers to sign in with it.

use futures_util::future::BoxFuture;
use url::Url;

use super::Record;
use crate::{
    domain::{Denial, Principal},
    providers::{
        client::{
            http::Reply,
            oauth::{Attempt, Grant, GrantError},
        },
        unavailable,
    },
};

pub(in crate::providers) trait Authority: Send + Sync {
    fn authorize_url<'a>(&'a self, attempt: &'a Attempt) -> BoxFuture<'a, Result<Url, Denial>>;

    fn redeem<'a>(&'a self, callback: &'a Callback) -> BoxFuture<'a, Result<Grant, GrantError>>;

    fn refresh<'a>(&'a self, token: &'a str) -> BoxFuture<'a, Result<Grant, GrantError>>;

    /// The user that the grant is for, if it names one.
    fn identify<'a>(
        &'a self,
        grant: &'a Grant,
        purpose: GrantPurpose<'a>,
    ) -> BoxFuture<'a, Result<Option<Principal>, Denial>>;

    /// Ends as much of the session as can be ended without the browser.
    fn revoke<'a>(&'a self, record: &'a Record) -> BoxFuture<'a, Result<(), Denial>>;

    /// The provider's sign-out page, where the browser ends the rest of the session.
    fn logout_url(&self, record: &Record, return_to: Option<&str>) -> Option<Url>;

    /// Whether each sign-in gets its own `sid`. An OpenID provider keeps its `sid` if the user
    /// declines to sign out there, so revoking that `sid` would lock the user out.
    fn sid_ends_with_session(&self) -> bool {
        false
    }
}

/// Why a grant was requested.
#[derive(Clone, Copy)]
pub(in crate::providers) enum GrantPurpose<'a> {
    SignIn(&'a Attempt),
    Refresh(&'a Record),
}

/// The parameters with which the provider redirected the browser back.
pub(crate) struct Callback {
    pub code: String,
    pub issuer: Option<String>,
    pub attempt: Attempt,
}

pub(in crate::providers) fn check_revocation_response(
    reply: Result<Reply, String>,
) -> Result<(), Denial> {
    match reply.map_err(unavailable)?.status {
        status if status.is_success() => Ok(()),
        status => Err(unavailable(format!("the revocation was answered with {status}"))),
    }
}
