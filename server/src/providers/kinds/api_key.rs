//! Tenants' API keys, looked up in the replica.

use std::{sync::Arc, time::Duration};

use futures_util::future::BoxFuture;

use super::supabase;
use crate::{
    domain::{Denial, KeyError, MAX_KEY_LEN, Principal, Proof, TenantRef, Time},
    providers::{API_KEY, AuthResult, Credential, Provider, Source},
    store::{Feed, Keyring, Replica, Store},
};

const CATCH_UP_TIMEOUT: Duration = Duration::from_secs(3);

pub(crate) struct ApiKeys {
    name: Arc<str>,
    replica: Arc<Replica>,
    feed: Arc<Feed>,
    keyring: Arc<Keyring>,
}

impl ApiKeys {
    pub(crate) fn new(store: &Store) -> Self {
        let (replica, feed, keyring) =
            (store.replica.clone(), store.feed.clone(), store.keyring.clone());
        Self { name: API_KEY.into(), replica, feed, keyring }
    }

    /// Revoked and expired keys are found too, so that the audit row can say whose they are.
    fn find(&self, credential: &Credential<'_>) -> Option<Arc<Principal>> {
        let hash = self.keyring.hash_key(credential.digest());
        let key = self.replica.tables().key(&hash)?;
        Some(Arc::new(Principal {
            tenant: TenantRef::Id(key.tenant_id),
            scopes: key.scopes,
            expires_at: key.expires_at,
            ..Principal::new(self.name.clone(), Proof::Key { id: key.id, hash })
        }))
    }

    fn is_evicted(&self, credential: &Credential<'_>) -> bool {
        self.replica.tables().is_evicted_key(&self.keyring.hash_key(credential.digest()))
    }

    async fn check(&self, credential: &Credential<'_>) -> AuthResult {
        if credential.source == Source::Cookies {
            return AuthResult::NotMine;
        }
        if let Some(principal) = self.find(credential) {
            return AuthResult::Accepted(principal);
        }
        // Supabase's client sends its project key as the bearer while nobody is signed in.
        if credential.is_bearer_jwt() || supabase::is_opaque_key(credential) {
            return AuthResult::NotMine;
        }
        if credential.expose().len() > MAX_KEY_LEN {
            let cause = format!("an API key has at most {MAX_KEY_LEN} characters");
            return AuthResult::Rejected(Denial::MalformedCredential(cause.into()));
        }

        // Another node may have created the key a moment ago, so catch up and look again. All
        // callers that get here share the feed's one connection and one query.
        let caught_up = match self.feed.health() {
            Ok(()) => self.feed.catch_up(CATCH_UP_TIMEOUT).await,
            Err(error) => Err(error),
        };
        match (caught_up, self.find(credential)) {
            (_, Some(principal)) => AuthResult::Accepted(principal),
            (_, None) if self.is_evicted(credential) => {
                AuthResult::Rejected(Denial::InvalidApiKey(KeyError::Evicted))
            }
            (Ok(()), None) => AuthResult::Rejected(Denial::InvalidApiKey(KeyError::Unknown)),
            (Err(_), None) => AuthResult::Unavailable(Denial::StoreUnavailable(
                "the key is not in memory, and Postgres cannot be asked whether it is new".into(),
            )),
        }
    }
}

impl Provider for ApiKeys {
    fn name(&self) -> &Arc<str> {
        &self.name
    }

    fn authenticate<'a>(&'a self, credential: &'a Credential<'a>) -> BoxFuture<'a, AuthResult> {
        Box::pin(self.check(credential))
    }

    fn cached(&self, credential: &Credential<'_>, _: Time) -> Option<Arc<Principal>> {
        // Skip the lookup for what looks like a JWT. The rare imported key that starts like one is
        // still found by `authenticate`.
        if credential.expose().starts_with("eyJ") { None } else { self.find(credential) }
    }

    /// Nothing to do: every change to a key reaches the replica, which the connection watches
    /// anyway.
    fn recheck<'a>(
        &'a self,
        _: &'a Credential<'a>,
        current: &'a Arc<Principal>,
    ) -> BoxFuture<'a, AuthResult> {
        Box::pin(std::future::ready(AuthResult::Accepted(current.clone())))
    }
}
