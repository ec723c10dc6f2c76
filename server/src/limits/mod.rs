//! Rate limits for tenants and users, and blocks for addresses with too many failed attempts.

mod blocks;
mod failures;
mod rate;
mod sharing;
mod subject;
mod updates;

use std::{net::IpAddr, sync::Arc, time::Duration};

use blocks::AutomaticBlocks;
pub(crate) use doorward_api::Counting;
pub(crate) use failures::FailedAttempts;
use failures::WrongCredential;
use rate::Rates;
use sharing::Sharing;
pub(crate) use subject::Subject;
use tokio::runtime::Handle;
use updates::{CounterUpdate, Outbox, Queued};

use crate::{
    config::{IpBlockSettings, Settings},
    domain::{Denial, Error, KeyHash, Time},
    store::{BlockKinds, Store, StoreError},
};

const CLEANUP_INTERVAL: Duration = Duration::from_secs(60);

pub(crate) struct Limits {
    failures: Arc<FailedAttempts>,
    blocks: Arc<AutomaticBlocks>,
    rates: Arc<Rates>,
    /// Present with `REDIS_URL`.
    shared: Option<(Arc<Sharing>, Outbox)>,
}

impl Limits {
    pub(crate) fn start(
        settings: &Settings,
        store: &Store,
        runtime: &Handle,
    ) -> Result<Self, Error> {
        let redis = settings.secrets.redis_url.as_ref().map(|url| (url, Outbox::new()));
        let rates = Arc::new(Rates::new(redis.as_ref().map(|(_, (outbox, _))| outbox.clone())));
        let failures = Arc::new(FailedAttempts::default());
        let shared = match redis {
            Some((url, (outbox, queued))) => {
                let counters = (rates.clone(), failures.clone());
                Some((Sharing::start(url, store.database_id, counters, queued, runtime)?, outbox))
            }
            // No other node can reach a private Postgres.
            None if store.is_private() => None,
            None => {
                tracing::info!(
                    "REDIS_URL is not set; this node counts requests and failed attempts alone"
                );
                None
            }
        };

        runtime.spawn(cleanup_loop(rates.clone()));
        Ok(Self { failures, blocks: AutomaticBlocks::start(store, runtime), rates, shared })
    }

    pub(crate) fn counting(&self) -> Counting {
        match &self.shared {
            None => Counting::Local,
            Some((sharing, _)) if sharing.is_connected() => Counting::Shared,
            Some(_) => Counting::Disconnected,
        }
    }

    pub(crate) fn check_address(
        &self,
        address: IpAddr,
        kinds: BlockKinds,
        now: Time,
    ) -> Result<(), Denial> {
        self.blocks.check(address, kinds, now)
    }

    /// Blocks the address if this attempt reaches the threshold. If the keyed hash of the wrong
    /// credential is given, the attempt counts only the first time that the address sends it.
    pub(crate) fn count_failed_attempt(
        &self,
        address: IpAddr,
        credential: Option<KeyHash>,
        settings: &IpBlockSettings,
        now: Time,
    ) {
        let (threshold, window) = (settings.threshold, settings.window.0);
        if threshold == 0 || settings.exempts(address) {
            return;
        }
        let credential = credential.map(|hash| WrongCredential {
            digest: u64::from_le_bytes(std::array::from_fn(|index| hash.0[index])),
            threshold,
        });
        let count = match credential {
            Some(credential) => self.failures.add_distinct(address, credential, window, now),
            None => Some(self.failures.add(address, window, now)),
        };
        let Some(count) = count else { return };
        let update = if count >= threshold {
            self.failures.forget(address);
            self.blocks.add(address, settings, now);
            CounterUpdate::Blocked(address)
        } else {
            CounterUpdate::Failed {
                address,
                window_ms: window.as_millis().try_into().unwrap_or(u32::MAX),
                credential,
            }
        };
        if let Some((_, outbox)) = &self.shared {
            outbox.put(Queued::Update(update));
        }
    }

    /// Checks the subject's rate limit and counts the request. A dry run only checks.
    pub(crate) fn admit(
        &self,
        subject: Subject,
        per_minute: u32,
        now: Time,
        dry_run: bool,
    ) -> Result<(), Denial> {
        self.rates.admit(subject, per_minute, now, dry_run)
    }

    /// Saves this node's new blocks to Postgres, where admins can see them.
    pub(crate) async fn flush(&self) -> Result<(), StoreError> {
        self.blocks.flush().await
    }
}

async fn cleanup_loop(rates: Arc<Rates>) {
    loop {
        tokio::time::sleep(CLEANUP_INTERVAL).await;
        // There is a bucket for each active tenant and user, too many to scan on the async thread.
        let rates = rates.clone();
        let cleanup = move || rates.remove_full_buckets(chrono::Utc::now());
        let _ = tokio::task::spawn_blocking(cleanup).await;
    }
}
