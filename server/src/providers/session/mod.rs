//! Browser sessions. They are stored in Postgres through actix-session's store, and cached until
//! their token expires. Ending a session is a revocation, so no cache needs to be invalidated.

mod authority;
mod cookie;
mod lifecycle;
mod record;
mod refresh;
mod rows;
pub(crate) mod sealed;

use std::{sync::Arc, time::Duration};

pub(crate) use authority::Callback;
pub(super) use authority::{Authority, GrantPurpose, check_revocation_response};
use chrono::Utc;
pub(crate) use cookie::{COOKIE, SessionCookie};
pub(crate) use lifecycle::Started;
use parking_lot::Mutex;
use quick_cache::sync::Cache;
pub(crate) use record::Record;

use super::{
    AuthResult, Context, Credential, SingleFlight, client::oauth::Refreshes, store_failed,
};
use crate::{
    config::SignInSettings,
    domain::{Denial, Digest, Principal, Time, after},
    store::{Db, Feed, Keyring, Replica, tables::sessions::Sessions},
};

const CAPACITY: usize = 100_000;
/// While Postgres is down no refresh can be stored, so a session may outlive its token by this
/// long.
const GRACE: Duration = Duration::from_secs(15 * 60);

/// One provider's sessions.
pub(crate) struct BrowserSessions {
    pub provider: Arc<str>,
    pub settings: SignInSettings,
    authority: Arc<dyn Authority>,
    rows: Sessions,
    db: Db,
    feed: Arc<Feed>,
    replica: Arc<Replica>,
    keyring: Arc<Keyring>,
    /// Principals and the expiry times of their tokens, keyed by the cookie's digest.
    cache: Cache<Digest, (Arc<Principal>, Time)>,
    loads: SingleFlight<Digest, Arc<Principal>>,
    refreshes: Refreshes,
    last_error: Mutex<Option<String>>,
}

impl BrowserSessions {
    pub(super) fn new(
        provider: &str,
        settings: SignInSettings,
        authority: Arc<dyn Authority>,
        context: &Context<'_>,
    ) -> Arc<Self> {
        let store = context.store;
        Arc::new(Self {
            provider: provider.into(),
            loads: SingleFlight::new(settings.timeout.0, context.runtime),
            refreshes: context.refreshes.clone(),
            settings,
            authority,
            rows: Sessions::new(store, "user"),
            db: store.db.clone(),
            feed: store.feed.clone(),
            replica: store.replica.clone(),
            keyring: store.keyring.clone(),
            cache: Cache::new(CAPACITY),
            last_error: Mutex::default(),
        })
    }

    pub(super) async fn check(self: &Arc<Self>, credential: &Credential<'_>) -> AuthResult {
        // A sibling subdomain can plant a second cookie, and there is no telling which is real.
        // This is not `InvalidSession`, because signing in again would not remove the planted one.
        if credential.has_conflicting_cookies(COOKIE) {
            let cause = "two different session cookies were sent";
            return AuthResult::Rejected(Denial::MalformedCredential(cause.into()));
        }
        let Some(cookie) = credential.cookie(COOKIE) else { return AuthResult::NotMine };
        let (digest, now) = (Digest::of(cookie), Utc::now());
        let in_grace = match self.cache.get(&digest) {
            Some((principal, until)) if now < until => return AuthResult::Accepted(principal),
            Some((principal, until)) if now < after(until, GRACE) => Some(principal),
            _ => None,
        };
        let cookie = match SessionCookie::open(&self.keyring, cookie) {
            Some(cookie) if cookie.provider == *self.provider => cookie,
            Some(_) => return AuthResult::NotMine,
            None => {
                return AuthResult::Rejected(Denial::InvalidSession(
                    "the cookie is not one of Doorward's".into(),
                ));
            }
        };

        let loaded = match self.feed.health() {
            Ok(()) => self.loads.share(digest, self.clone().load_into_cache(cookie, digest)).await,
            Err(error) => Err(store_failed(error)),
        };
        match (loaded, in_grace) {
            (Err(Denial::StoreUnavailable(_)), Some(principal)) => AuthResult::Accepted(principal),
            // If the connection to Postgres hangs, that shows up as a timeout instead.
            (Err(denial), Some(principal)) if denial.is_outage() && self.feed.health().is_err() => {
                AuthResult::Accepted(principal)
            }
            (loaded, _) => loaded.into(),
        }
    }

    pub(super) fn last_error(&self) -> Option<String> {
        self.last_error.lock().clone()
    }

    async fn load_into_cache(
        self: Arc<Self>,
        cookie: SessionCookie,
        digest: Digest,
    ) -> Result<Arc<Principal>, Denial> {
        let record = self.current(&cookie).await.inspect_err(|denial| {
            if !denial.is_outage() {
                self.cache.remove(&digest);
            }
        })?;
        let principal = Arc::new(record.principal(&self.provider));
        self.cache.insert(digest, (principal.clone(), record.fresh_until));
        Ok(principal)
    }

    /// Records the outcome of a call to the provider. Every error counts as an outage, including an
    /// invalid response.
    fn observe<T>(&self, result: Result<T, Denial>) -> Result<T, Denial> {
        let last_error = result.as_ref().err().map(|denial| denial.cause().into_owned());
        self.last_error.lock().clone_from(&last_error);
        result.map_err(|_| {
            let error = last_error.unwrap_or_default();
            tracing::warn!(provider = &*self.provider, error, "a call about a session failed");
            super::unavailable(error)
        })
    }
}
