//! A published key set: refreshed in the background and on an unknown key, and kept through an
//! outage for a bounded time.

use std::{
    sync::{Arc, Weak},
    time::{Duration, Instant},
};

use arc_swap::ArcSwap;
use chrono::Utc;
use futures_util::{
    FutureExt,
    future::{BoxFuture, Shared},
};
use parking_lot::Mutex;
use serde::Deserialize;
use serde_json::Value;
use tokio::runtime::Handle;

use super::keys::Key;
use crate::{
    config::{HttpUrl, JwtSettings},
    domain::{Error, Time, after},
    providers::HttpClient,
};

/// Tokens with made-up key ids cause at most one fetch in this time.
const COOLDOWN: Duration = Duration::from_secs(5);
const COOLDOWN_AFTER_ERROR: Duration = Duration::from_secs(1);
const RETRY: Duration = Duration::from_secs(10);
const MAX_KEYS: usize = 100;

pub(super) struct KeySet {
    provider: String,
    url: HttpUrl,
    max_age: Duration,
    http: HttpClient,
    runtime: Handle,
    keys: ArcSwap<Vec<Arc<Key>>>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    fetch: Option<Shared<BoxFuture<'static, ()>>>,
    last_on_demand_fetch: Option<Instant>,
    fetched_at: Time,
    last_error: Option<String>,
}

impl KeySet {
    pub(super) fn start(
        provider: &str,
        url: &HttpUrl,
        settings: &JwtSettings,
        runtime: &Handle,
    ) -> Result<Arc<Self>, Error> {
        let set = Arc::new(Self {
            provider: provider.to_owned(),
            url: url.clone(),
            max_age: settings.jwks_max_age.0,
            http: HttpClient::new(settings.timeout.0, runtime)?,
            runtime: runtime.clone(),
            keys: ArcSwap::default(),
            state: Mutex::default(),
        });
        runtime.spawn(refresh_periodically(Arc::downgrade(&set), settings.jwks_refresh.0));
        Ok(set)
    }

    /// The trusted keys with this id; all of them, for a token that names none.
    pub(super) fn find(&self, id: Option<&str>, now: Time) -> Vec<Arc<Key>> {
        let is_named = |key: &Key| id.is_none() || key.id.is_none() || key.id.as_deref() == id;
        self.keys
            .load()
            .iter()
            .filter(|key| is_named(key) && key.is_trusted(now))
            .cloned()
            .collect()
    }

    /// For a token with an unknown key. Waits for the fetch in progress, or starts one unless the
    /// cooldown is still running.
    pub(super) async fn fetch_on_demand(self: &Arc<Self>) {
        let fetch = {
            let mut state = self.state.lock();
            let cooldown = if state.last_error.is_some() { COOLDOWN_AFTER_ERROR } else { COOLDOWN };
            if state.fetch.is_none() {
                if state.last_on_demand_fetch.is_some_and(|at| at.elapsed() < cooldown) {
                    return;
                }
                state.last_on_demand_fetch = Some(Instant::now());
            }
            self.shared_fetch(&mut state)
        };
        fetch.await;
    }

    pub(super) fn is_empty(&self) -> bool {
        self.keys.load().is_empty()
    }

    pub(super) fn fetched_at(&self) -> Time {
        self.state.lock().fetched_at
    }

    pub(super) fn last_error(&self) -> Option<String> {
        self.state.lock().last_error.clone()
    }

    fn shared_fetch(self: &Arc<Self>, state: &mut State) -> Shared<BoxFuture<'static, ()>> {
        let start = || self.runtime.spawn(self.clone().refresh()).map(drop).boxed().shared();
        state.fetch.get_or_insert_with(start).clone()
    }

    async fn refresh(self: Arc<Self>) {
        let last_error = self.fetch().await.and_then(|published| self.replace(&published)).err();
        if let Some(error) = &last_error {
            tracing::warn!(provider = self.provider, error, "could not fetch the key set");
        }
        let mut state = self.state.lock();
        state.fetched_at = Utc::now();
        (state.fetch, state.last_error) =
            (None, last_error.map(|why| format!("the key set: {why}")));
    }

    async fn fetch(&self) -> Result<Vec<Value>, String> {
        #[derive(Deserialize)]
        struct Published {
            keys: Vec<Value>,
        }

        let reply = self.http.send(|http| http.get(self.url.as_str())).await?;
        if !reply.status.is_success() {
            return Err(format!("the answer was {}", reply.status));
        }
        let published = serde_json::from_slice::<Published>(&reply.body);
        published.map(|set| set.keys).map_err(|_| "the answer is not a JSON key set".into())
    }

    /// An unchanged key keeps its `Arc`, so the tokens that are cached under it stay valid.
    fn replace(&self, published: &[Value]) -> Result<(), String> {
        let old = self.keys.load_full();
        let keep_or_read = |jwk: &Value| {
            let kept = old.iter().find(|key| key.source == *jwk).cloned();
            kept.or_else(|| Key::from_jwk(jwk).map(Arc::new))
        };
        let new: Vec<_> = published.iter().filter_map(keep_or_read).take(MAX_KEYS).collect();
        // An empty list is valid: the issuer has withdrawn its last key. A list of only unusable
        // keys is an error.
        if new.is_empty() && !published.is_empty() {
            return Err("none of its keys can check a signature".into());
        }
        new.iter().for_each(|key| key.trust_until(after(Utc::now(), self.max_age)));
        let removed = old.iter().filter(|key| !new.iter().any(|kept| Arc::ptr_eq(key, kept)));
        removed.for_each(|key| key.trust_until(Time::UNIX_EPOCH));
        self.keys.store(Arc::new(new));
        Ok(())
    }
}

/// Ends when a reload has dropped the provider.
async fn refresh_periodically(set: Weak<KeySet>, interval: Duration) {
    while let Some(set) = set.upgrade() {
        let fetch = set.shared_fetch(&mut set.state.lock());
        fetch.await;
        let pause = if set.last_error().is_some() { RETRY.min(interval) } else { interval };
        drop(set);
        tokio::time::sleep(pause).await;
    }
}
