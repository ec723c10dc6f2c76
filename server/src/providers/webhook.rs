//! Webhooks from providers, which report that a user was removed or a session has ended.

use std::time::Duration;

use actix_web::http::header::HeaderMap;
use chrono::Utc;
use futures_util::future::LocalBoxFuture;

use crate::{
    domain::{Denial, Time, after, text::is_identifier},
    store::tables::revocations::{Revocation, RevocationKind},
};

/// The longest that a session's access tokens are assumed to live.
const MAX_SESSION_TOKEN_LIFETIME: Duration = Duration::from_secs(31 * 86_400);

pub(crate) trait Webhook {
    /// Verifies and parses a delivery. Returns `None` if it is authentic but revokes nothing.
    fn read<'a>(
        &'a self,
        delivery: &'a Delivery<'a>,
    ) -> LocalBoxFuture<'a, Result<Option<RevocationEvent>, Denial>>;
}

pub(crate) struct Delivery<'a> {
    pub headers: &'a HeaderMap,
    pub body: &'a [u8],
}

pub(crate) struct RevocationEvent {
    pub revocation: Revocation,
    /// The same in every delivery of this event, so that a replay can be recognised.
    pub event_id: String,
}

impl Delivery<'_> {
    pub(super) fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    /// Discards the parser's error message, which could quote secrets from the body.
    pub(super) fn json(&self) -> Result<serde_json::Value, Denial> {
        serde_json::from_slice(self.body)
            .map_err(|_| Denial::BadRequest("the body is not JSON".into()))
    }
}

impl RevocationEvent {
    /// Revokes what was issued to the user up to `at`.
    ///
    /// It never expires. Every provider with a webhook also accepts bearer tokens, whose lifetime
    /// only the issuer limits, so there is no time by which they are all certain to have expired.
    pub(super) fn of_user(
        provider: &str,
        user: Option<&str>,
        at: Time,
        event_id: String,
    ) -> Result<Self, Denial> {
        let subject = user.filter(|id| is_identifier(id));
        let subject =
            subject.ok_or(Denial::BadRequest("the event names no user or session".into()))?;
        let revocation = Revocation {
            kind: RevocationKind::User,
            provider: provider.into(),
            subject: subject.into(),
            revoked_at: at,
            expires_at: None,
        };
        Ok(Self { revocation, event_id })
    }

    /// Revokes one session. Every sign-out adds such a revocation, so it expires once the session
    /// and its access tokens have.
    pub(super) fn of_session(
        provider: &str,
        session: Option<&str>,
        lifetime: Duration,
    ) -> Result<Self, Denial> {
        let mut event = Self::of_user(provider, session, Utc::now(), String::new())?;
        event.revocation.kind = RevocationKind::Session;
        event.revocation.expires_at =
            Some(after(Utc::now(), lifetime.max(MAX_SESSION_TOKEN_LIFETIME)));
        Ok(event)
    }
}
