//! Writes that a request causes but does not wait for.

use std::{collections::HashMap, hash::Hash, sync::Arc, time::Duration};

use diesel::prelude::*;
use parking_lot::Mutex;
use tokio::{runtime::Handle, sync::Notify};

use crate::store::{Db, StoreError};

/// Bounds memory while Postgres is away.
const CAPACITY: usize = 50_000;
/// Well under Postgres's limit on bind parameters.
const BATCH: usize = 2000;
const GATHER: Duration = Duration::from_millis(20);
const RETRY: Duration = Duration::from_secs(1);

/// Holds the latest value for each key until it is in Postgres.
pub(crate) struct WriteBehind<K, V> {
    pending: Mutex<HashMap<K, V>>,
    added: Notify,
    flushing: tokio::sync::Mutex<()>,
    db: Db,
    write: fn(&mut PgConnection, &[V]) -> QueryResult<()>,
}

impl<K, V> WriteBehind<K, V>
where
    K: Clone + Eq + Hash + Send + 'static,
    V: Clone + PartialEq + Send + 'static,
{
    /// `write` must be safe to repeat.
    pub(crate) fn start(
        what: &'static str,
        db: Db,
        runtime: &Handle,
        write: fn(&mut PgConnection, &[V]) -> QueryResult<()>,
    ) -> Arc<Self> {
        let (pending, added, flushing) = Default::default();
        let queue = Arc::new(Self { pending, added, flushing, db, write });
        runtime.spawn(queue.clone().keep_flushing(what));
        queue
    }

    /// False if the queue is full.
    pub(crate) fn put(&self, key: K, value: V) -> bool {
        let mut pending = self.pending.lock();
        let fits = pending.len() < CAPACITY;
        if fits {
            pending.insert(key, value);
            self.added.notify_one();
        }
        fits
    }

    /// Writes all that was put before this call.
    pub(crate) async fn flush(&self) -> Result<(), StoreError> {
        let _permit = self.flushing.lock().await;
        let waiting: Vec<(K, V)> = self.pending.lock().clone().into_iter().collect();
        for batch in waiting.chunks(BATCH).map(<[_]>::to_vec).collect::<Vec<_>>() {
            let values: Vec<V> = batch.iter().map(|(_, value)| value.clone()).collect();
            let write = self.write;
            self.db.run(move |conn| write(conn, &values)).await?;

            let mut pending = self.pending.lock();
            for (key, written) in batch {
                if pending.get(&key) == Some(&written) {
                    pending.remove(&key);
                }
            }
        }
        Ok(())
    }

    async fn keep_flushing(self: Arc<Self>, what: &'static str) {
        loop {
            self.added.notified().await;
            tokio::time::sleep(GATHER).await;
            let mut reported = false;
            while let Err(error) = self.flush().await {
                if !std::mem::replace(&mut reported, true) {
                    tracing::warn!(what, %error, "could not write to Postgres; will try again");
                }
                tokio::time::sleep(RETRY).await;
            }
        }
    }
}
