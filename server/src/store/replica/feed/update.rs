//! Applying what the feed has read to the replica.

use std::{sync::Arc, time::Duration};

use ipnet::IpNet;
use tokio::task::spawn_blocking;

use crate::{
    domain::{KeyHash, TenantId, Time},
    store::{
        Replica, StoreError, Tables,
        replica::tables::{BlockState, KeyState, RevocationState, StoredKind, TenantState},
    },
};

const READER_CHECK_INTERVAL: Duration = Duration::from_millis(10);

pub(super) enum Update {
    Changes {
        rows: Vec<Row>,
        deleted: Vec<Tombstone>,
    },
    Reload(Box<Tables>),
    /// Removes the keys that were revoked or expired before this time.
    EvictKeys(Time),
}

/// A deleted row: the name of its table, and the values that identify it.
pub(super) type Tombstone = (String, Vec<String>);

pub(super) enum Row {
    Tenant(TenantId, TenantState),
    Key(KeyHash, KeyState),
    /// A key that was revoked or expired too long ago to be kept in memory.
    EvictedKey(KeyHash),
    Block(IpNet, BlockState),
    Revocation(String, RevocationState),
}

impl Update {
    /// Works on a blocking thread, since an update can hold millions of rows. There is no timeout:
    /// the next update must not start before this one has finished.
    pub(super) async fn apply(self, replica: &Arc<Replica>) -> Result<(), StoreError> {
        let replica = replica.clone();
        let applied = spawn_blocking(move || self.apply_blocking(&replica)).await;
        applied.map_err(|_| StoreError::Unavailable("applying changes was interrupted".into()))
    }

    fn apply_blocking(self, replica: &Replica) {
        match self {
            Self::Changes { rows, deleted } => {
                let tables = replica.tables();
                // A row that was deleted and created again is in both lists, so deletions go first.
                for (table, key) in &deleted {
                    remove(&tables, table, key);
                }
                rows.into_iter().for_each(|row| row.put(&tables));
            }
            Self::Reload(tables) => {
                let old = replica.replace(*tables);
                spawn_blocking(move || drop_after_readers(old));
            }
            Self::EvictKeys(cutoff) => {
                let tables = replica.tables();
                let keys = tables.keys.pin();
                for (hash, _) in keys.iter().filter(|(_, key)| key.ended_before(cutoff)) {
                    tables.evict_key(hash);
                }
            }
        }
    }
}

impl Row {
    pub(super) fn put(self, tables: &Tables) {
        match self {
            Self::Tenant(id, tenant) => tables.put_tenant(id, tenant),
            Self::Key(hash, key) => {
                tables.keys.pin().insert(hash, key);
            }
            Self::EvictedKey(hash) => tables.evict_key(&hash),
            Self::Block(range, block) => tables.put_block(range, block),
            Self::Revocation(subject, revocation) => tables.put_revocation(subject, revocation),
        }
    }
}

/// Returns `None` if the key cannot be parsed. No such row can be in the tables.
fn remove(tables: &Tables, table: &str, key: &[String]) -> Option<()> {
    match (table, key) {
        ("tenants", [id]) => tables.remove_tenant(id.parse().ok()?),
        ("api_keys", [hash]) => {
            let hash = hex::decode(hash.strip_prefix("\\x")?).ok()?;
            tables.remove_key(&KeyHash(hash.try_into().ok()?));
        }
        ("blocks", [range]) => {
            tables.blocks.pin().remove(&range.parse::<IpNet>().ok()?);
        }
        ("revocations", [kind, provider, subject]) => {
            tables.remove_revocation(&StoredKind::parse(kind), provider, subject);
        }
        _ => {}
    }
    Some(())
}

/// Whoever drops the last reference frees every row. That must be this thread, not a request's.
fn drop_after_readers(mut tables: Arc<Tables>) {
    while let Err(shared) = Arc::try_unwrap(tables) {
        tables = shared;
        std::thread::sleep(READER_CHECK_INTERVAL);
    }
}

#[cfg(test)]
mod tests {
    use std::{pin::pin, sync::mpsc};

    use chrono::{TimeDelta, Utc};
    use futures_util::FutureExt;
    use uuid::Uuid;

    use super::*;

    fn key(number: u8, expires_at: Option<Time>) -> Row {
        let (id, tenant_id) = (Uuid::new_v4().into(), Uuid::new_v4().into());
        let key = KeyState { id, tenant_id, scopes: [].into(), expires_at, revoked: false };
        Row::Key(KeyHash([number; 32]), key)
    }

    fn empty_replica() -> Arc<Replica> {
        Arc::new(Replica::new(Tables::default()))
    }

    #[test]
    fn every_kind_of_update_runs_on_a_blocking_thread() {
        let mut builder = tokio::runtime::Builder::new_current_thread();
        let runtime = builder.max_blocking_threads(1).build().unwrap();
        let (replica, now) = (empty_replica(), Utc::now());
        let rows = vec![key(1, Some(now)), key(2, None)];
        for (update, keys_before, keys_after) in [
            (Update::Changes { rows, deleted: Vec::new() }, 0, 2),
            (Update::EvictKeys(now + TimeDelta::seconds(1)), 2, 1),
            (Update::Reload(Box::default()), 1, 0),
        ] {
            runtime.block_on(async {
                // While the only blocking thread is occupied, the update can make no progress.
                let (release, released) = mpsc::channel::<()>();
                spawn_blocking(move || released.recv());
                let mut applied = pin!(update.apply(&replica));
                assert!(applied.as_mut().now_or_never().is_none());
                assert_eq!(replica.tables().key_count(), keys_before);

                drop(release);
                applied.await.unwrap();
                assert_eq!(replica.tables().key_count(), keys_after);
            });
        }
    }

    #[tokio::test]
    async fn a_reader_is_never_left_to_free_replaced_tables() {
        let replica = empty_replica();
        let reader = replica.tables();
        Update::Reload(Box::default()).apply(&replica).await.unwrap();
        assert_eq!(Arc::strong_count(&reader), 2);

        let old = Arc::downgrade(&reader);
        drop(reader);
        let freed = async {
            while old.strong_count() > 0 {
                tokio::time::sleep(READER_CHECK_INTERVAL).await;
            }
        };
        tokio::time::timeout(Duration::from_secs(60), freed).await.unwrap();
    }

    #[tokio::test]
    async fn eviction_removes_only_keys_that_ended_before_the_cutoff() {
        let (replica, cutoff) = (empty_replica(), Utc::now());
        let day = TimeDelta::days(1);
        let rows = vec![key(1, Some(cutoff - day)), key(2, Some(cutoff + day)), key(3, None)];
        Update::Changes { rows, deleted: Vec::new() }.apply(&replica).await.unwrap();
        Update::EvictKeys(cutoff).apply(&replica).await.unwrap();

        let is_held = |number| replica.tables().key(&KeyHash([number; 32])).is_some();
        assert_eq!([1, 2, 3].map(is_held), [false, true, true]);
        assert!(replica.tables().is_evicted_key(&KeyHash([1; 32])));
    }
}
