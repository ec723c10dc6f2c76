//! Keeping the `users` table up to date with the users who make requests, without slowing those
//! down.

use std::{
    hash::{BuildHasher, RandomState},
    sync::{Arc, atomic::Ordering::Relaxed},
};

use quick_cache::sync::Cache;
use tokio::runtime::Handle;

use crate::{
    domain::{Digest, Principal, Time, text::storable},
    store::{Store, StoreError, WriteBehind, tables::users::UserActivity},
};

/// How far `last_seen_at` may lag.
const STALE_SECONDS: i64 = 300;
const MAX_TEXT: usize = 320;

pub(crate) struct UserSync {
    /// For each user, a hash of what was last written, and when.
    written: Cache<Digest, (u64, i64)>,
    hasher: RandomState,
    queue: Arc<WriteBehind<Digest, UserActivity>>,
}

impl UserSync {
    pub(crate) fn start(store: &Store, runtime: &Handle) -> Self {
        let queue = WriteBehind::start("save_users", store, runtime, UserActivity::save_all);
        Self { written: Cache::new(100_000), hasher: RandomState::new(), queue }
    }

    pub(crate) fn record_activity(&self, principal: &Principal, now: Time) {
        let Some(user_id) = &principal.user_id else { return };
        let is_fresh = |at: i64| now.timestamp() - at < STALE_SECONDS;
        if is_fresh(principal.synced_at.load(Relaxed)) {
            return;
        }
        principal.synced_at.store(now.timestamp(), Relaxed);

        let user = principal.user_digest();
        let details = self.hasher.hash_one((&principal.email, &principal.name));
        if self.written.get(&user).is_some_and(|(held, at)| held == details && is_fresh(at)) {
            return;
        }
        let text =
            |text: &Option<String>| text.as_ref().map(|it| storable(it, MAX_TEXT).into_owned());
        let activity = UserActivity {
            provider: principal.provider.to_string(),
            user_id: storable(user_id, 512).into_owned(),
            email: text(&principal.email),
            name: text(&principal.name),
            first_seen_at: now,
            last_seen_at: now,
        };
        if self.queue.put(user, activity) {
            self.written.insert(user, (details, now.timestamp()));
        }
    }

    pub(crate) async fn flush(&self) -> Result<(), StoreError> {
        self.queue.flush().await
    }
}
