//! What a node needs in order to decide, held in memory and read without locks.
//!
//! Only the change feed writes to these tables, and it makes one change at a time.

use std::{
    net::IpAddr,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
};

use arc_swap::ArcSwap;
use ipnet::IpNet;

use crate::{
    domain::{KeyHash, KeyId, SharedMap, TenantId, Time},
    store::tables::revocations::RevocationKind,
};

#[derive(Default)]
pub(crate) struct Tables {
    pub(super) keys: SharedMap<KeyHash, KeyState>,
    /// The start of the hash of each key that ended long ago. This is enough to tell a forgotten
    /// client from somebody who guesses, and never lets a request in.
    evicted_keys: SharedMap<u64, ()>,
    tenants: SharedMap<TenantId, TenantState>,
    external_ids: SharedMap<Arc<str>, TenantId>,
    pub(super) blocks: SharedMap<IpNet, BlockState>,
    /// The prefix lengths that any block has had, so that a look-up tries only those.
    block_lengths: ArcSwap<Vec<u8>>,
    /// Keyed by subject alone, so that a look-up needs no allocation.
    revocations: SharedMap<String, Vec<RevocationState>>,
    revocation_count: AtomicUsize,
    /// The unknown kinds of revocation that have been logged.
    unknown_kinds: SharedMap<Box<str>, ()>,
}

#[derive(Clone)]
pub(crate) struct KeyState {
    pub id: KeyId,
    pub tenant_id: TenantId,
    pub scopes: Arc<[String]>,
    /// When the key stops working: at its expiry, or at its revocation if that came first.
    pub expires_at: Option<Time>,
    pub revoked: bool,
}

#[derive(Clone)]
pub(crate) struct TenantState {
    pub external_id: Option<Arc<str>>,
    pub rate_limit: Option<u32>,
    pub suspended: bool,
}

/// Which blocks to apply.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum BlockKinds {
    All,
    /// Only those that an admin made.
    Manual,
}

#[derive(Clone, Copy)]
pub(crate) struct BlockState {
    pub is_automatic: bool,
    pub expires_at: Option<Time>,
}

#[derive(Clone)]
pub(super) struct RevocationState {
    pub kind: StoredKind,
    pub provider: String,
    pub revoked_at: Time,
}

#[derive(Clone, PartialEq)]
pub(super) enum StoredKind {
    Known(RevocationKind),
    /// Written by a newer version, during a rolling upgrade.
    Unknown(Box<str>),
}

impl StoredKind {
    pub(super) fn parse(text: &str) -> Self {
        RevocationKind::parse(text).map_or_else(|| Self::Unknown(text.into()), Self::Known)
    }
}

impl KeyState {
    pub(super) fn ended_before(&self, time: Time) -> bool {
        self.expires_at.is_some_and(|end| end < time)
    }
}

impl Tables {
    pub(crate) fn key(&self, hash: &KeyHash) -> Option<KeyState> {
        self.keys.pin().get(hash).cloned()
    }

    pub(crate) fn is_evicted_key(&self, hash: &KeyHash) -> bool {
        self.evicted_keys.pin().contains_key(&start_of(hash))
    }

    pub(crate) fn tenant(&self, id: TenantId) -> Option<TenantState> {
        self.tenants.pin().get(&id).cloned()
    }

    pub(crate) fn tenant_by_external_id(&self, external_id: &str) -> Option<TenantId> {
        self.external_ids.pin().get(external_id).copied()
    }

    /// The block on `address` that lasts longest.
    pub(crate) fn block(
        &self,
        address: IpAddr,
        kinds: BlockKinds,
        now: Time,
    ) -> Option<(IpNet, BlockState)> {
        let (lengths, blocks) = (self.block_lengths.load(), self.blocks.pin());
        let ranges = lengths.iter().filter_map(|length| IpNet::new(address, *length).ok());
        ranges
            .filter_map(|range| Some((range.trunc(), *blocks.get(&range.trunc())?)))
            .filter(|(_, block)| block.expires_at.is_none_or(|end| end > now))
            .filter(|(_, block)| kinds == BlockKinds::All || !block.is_automatic)
            .max_by_key(|(_, block)| block.expires_at.unwrap_or(Time::MAX_UTC))
    }

    /// When `subject` was revoked, if it was.
    ///
    /// A revocation of an unknown kind fails closed: it matches every kind, and covers credentials
    /// whenever they were issued.
    pub(crate) fn revoked(
        &self,
        kind: RevocationKind,
        provider: &str,
        subject: &str,
    ) -> Option<Time> {
        let revocations = self.revocations.pin();
        let entries = revocations.get(subject)?.iter().filter(|entry| entry.provider == provider);
        let times = entries.filter_map(|entry| match entry.kind {
            StoredKind::Known(known) => (known == kind).then_some(entry.revoked_at),
            StoredKind::Unknown(_) => Some(Time::MAX_UTC),
        });
        times.max()
    }

    pub(crate) fn key_count(&self) -> usize {
        self.keys.len()
    }

    pub(crate) fn revocation_count(&self) -> usize {
        self.revocation_count.load(Relaxed)
    }

    pub(super) fn evict_key(&self, hash: &KeyHash) {
        self.evicted_keys.pin().insert(start_of(hash), ());
        self.keys.pin().remove(hash);
    }

    pub(super) fn remove_key(&self, hash: &KeyHash) {
        self.evicted_keys.pin().remove(&start_of(hash));
        self.keys.pin().remove(hash);
    }

    pub(super) fn put_tenant(&self, id: TenantId, tenant: TenantState) {
        if self.tenant(id).is_some_and(|old| old.external_id != tenant.external_id) {
            self.remove_external_id(id);
        }
        let external_id = tenant.external_id.clone();
        self.tenants.pin().insert(id, tenant);
        if let Some(external_id) = external_id {
            self.external_ids.pin().insert(external_id, id);
        }
    }

    pub(super) fn remove_tenant(&self, id: TenantId) {
        self.remove_external_id(id);
        self.tenants.pin().remove(&id);
    }

    /// Leaves the entry if another tenant has taken the external id in the same batch of changes.
    fn remove_external_id(&self, id: TenantId) {
        if let Some(external_id) = self.tenant(id).and_then(|tenant| tenant.external_id) {
            let _ = self.external_ids.pin().remove_if(&external_id, |_, owner| *owner == id);
        }
    }

    pub(super) fn put_block(&self, range: IpNet, block: BlockState) {
        let lengths = self.block_lengths.load();
        if !lengths.contains(&range.prefix_len()) {
            self.block_lengths.store([&lengths[..], &[range.prefix_len()]].concat().into());
        }
        self.blocks.pin().insert(range, block);
    }

    pub(super) fn put_revocation(&self, subject: String, new: RevocationState) {
        if let StoredKind::Unknown(kind) = &new.kind
            && self.unknown_kinds.pin().insert(kind.clone(), ()).is_none()
        {
            tracing::warn!(
                %kind,
                "unknown kind of revocation; refusing every credential of its subjects: upgrade this node"
            );
        }
        self.edit_revocations(subject, |entries| {
            entries.retain(|entry| entry.kind != new.kind || entry.provider != new.provider);
            entries.push(new);
        });
    }

    pub(super) fn remove_revocation(&self, kind: &StoredKind, provider: &str, subject: &str) {
        self.edit_revocations(subject.to_owned(), |entries| {
            entries.retain(|entry| entry.kind != *kind || entry.provider != provider);
        });
    }

    fn edit_revocations(&self, subject: String, edit: impl FnOnce(&mut Vec<RevocationState>)) {
        let revocations = self.revocations.pin();
        let mut entries = revocations.get(&subject).cloned().unwrap_or_default();
        let others = self.revocation_count() - entries.len();
        edit(&mut entries);
        self.revocation_count.store(others + entries.len(), Relaxed);
        if entries.is_empty() {
            revocations.remove(&subject);
        } else {
            revocations.insert(subject, entries);
        }
    }
}

fn start_of(hash: &KeyHash) -> u64 {
    u64::from_le_bytes(std::array::from_fn(|index| hash.0[index]))
}
