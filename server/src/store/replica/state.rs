//! What a node needs in order to decide, held in memory and read without locks.

use std::{
    net::IpAddr,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use arc_swap::{ArcSwap, Guard};
use ipnet::IpNet;
use tokio::sync::watch;

use crate::{
    domain::{KeyHash, KeyId, SharedMap, TenantId, Time},
    store::tables::revocations::RevocationKind,
};

pub(crate) struct Replica {
    tables: ArcSwap<Tables>,
    started: Instant,
    /// When Postgres last confirmed that the tables were current, in milliseconds after `started`.
    confirmed: AtomicU64,
    changed: watch::Sender<()>,
}

#[derive(Default)]
pub(crate) struct Tables {
    pub(crate) keys: SharedMap<KeyHash, KeyState>,
    pub(crate) tenants: SharedMap<TenantId, TenantState>,
    pub(super) external_ids: SharedMap<Arc<str>, TenantId>,
    pub(crate) blocks: SharedMap<IpNet, BlockState>,
    /// The prefix lengths that any block has had, so that a look-up tries only those.
    pub(super) block_lengths: ArcSwap<Vec<u8>>,
    /// By subject, so that a look-up needs no allocation.
    pub(crate) revocations: SharedMap<String, Vec<RevocationState>>,
}

#[derive(Clone)]
pub(crate) struct KeyState {
    pub id: KeyId,
    pub tenant_id: TenantId,
    pub scopes: Arc<[String]>,
    pub expires_at: Option<Time>,
    pub revoked: bool,
}

#[derive(Clone)]
pub(crate) struct TenantState {
    pub external_id: Option<Arc<str>>,
    pub rate_limit: Option<u32>,
    pub suspended: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct BlockState {
    pub expires_at: Option<Time>,
}

#[derive(Clone)]
pub(crate) struct RevocationState {
    pub kind: RevocationKind,
    pub provider: String,
    pub revoked_at: Time,
}

impl Replica {
    pub(crate) fn new(tables: Tables) -> Self {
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

    /// How long Postgres has not confirmed this copy.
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

    pub(crate) fn replace(&self, tables: Tables) {
        self.tables.store(Arc::new(tables));
    }
}

impl Tables {
    pub(crate) fn key(&self, hash: &KeyHash) -> Option<KeyState> {
        self.keys.pin().get(hash).cloned()
    }

    pub(crate) fn tenant(&self, id: TenantId) -> Option<TenantState> {
        self.tenants.pin().get(&id).cloned()
    }

    pub(crate) fn tenant_by_external_id(&self, external_id: &str) -> Option<TenantId> {
        self.external_ids.pin().get(external_id).copied()
    }

    /// The block on `address` that lasts longest.
    pub(crate) fn block(&self, address: IpAddr, now: Time) -> Option<(IpNet, BlockState)> {
        let (lengths, blocks) = (self.block_lengths.load(), self.blocks.pin());
        let ranges = lengths.iter().filter_map(|length| IpNet::new(address, *length).ok());
        ranges
            .filter_map(|range| Some((range.trunc(), *blocks.get(&range.trunc())?)))
            .filter(|(_, block)| block.expires_at.is_none_or(|end| end > now))
            .max_by_key(|(_, block)| block.expires_at.unwrap_or(Time::MAX_UTC))
    }

    /// When `subject` was revoked, if it was.
    pub(crate) fn revoked(
        &self,
        kind: RevocationKind,
        provider: &str,
        subject: &str,
    ) -> Option<Time> {
        let revocations = self.revocations.pin();
        let mut entries = revocations.get(subject)?.iter();
        entries.find(|it| it.kind == kind && it.provider == provider).map(|it| it.revoked_at)
    }
}
