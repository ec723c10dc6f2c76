//! The replica: a node's current tables, how fresh they are, and a signal for when they change.

use std::{
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use arc_swap::{ArcSwap, Guard};
use tokio::sync::watch;

use super::Tables;

pub(crate) struct Replica {
    tables: ArcSwap<Tables>,
    started: Instant,
    /// When Postgres last confirmed that the tables were current, in milliseconds after `started`.
    confirmed: AtomicU64,
    changed: watch::Sender<()>,
}

impl Replica {
    pub(super) fn new(tables: Tables) -> Self {
        Self {
            tables: ArcSwap::from_pointee(tables),
            started: Instant::now(),
            confirmed: AtomicU64::new(0),
            changed: watch::Sender::new(()),
        }
    }

    pub(crate) fn tables(&self) -> Guard<Arc<Tables>> {
        self.tables.load()
    }

    /// The time since Postgres last confirmed that the tables are current.
    pub(crate) fn staleness(&self, now: Instant) -> Duration {
        let confirmed = self.started + Duration::from_millis(self.confirmed.load(Relaxed));
        now.saturating_duration_since(confirmed)
    }

    /// Wakes whenever a decision that was made earlier might now come out differently.
    pub(crate) fn subscribe(&self) -> watch::Receiver<()> {
        self.changed.subscribe()
    }

    pub(crate) fn announce_change(&self) {
        self.changed.send_replace(());
    }

    pub(super) fn confirm(&self, at: Instant) {
        let millis = at.saturating_duration_since(self.started).as_millis();
        self.confirmed.store(u64::try_from(millis).unwrap_or(u64::MAX), Relaxed);
    }

    /// Returns the old tables, which readers may still hold.
    pub(super) fn replace(&self, tables: Tables) -> Arc<Tables> {
        self.tables.swap(Arc::new(tables))
    }
}
