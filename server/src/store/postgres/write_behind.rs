//! Writes that a request causes but does not wait for.

use std::{collections::HashMap, hash::Hash, sync::Arc, time::Duration};

use diesel::prelude::*;
use parking_lot::Mutex;
use tokio::{runtime::Handle, sync::Notify, time::sleep};

use crate::{
    background::Job,
    store::{Db, Store, StoreError},
};

/// Bounds memory while Postgres is down: this many values can be pending, and as many again can be
/// left over from a failed flush.
const CAPACITY: usize = 50_000;
/// Well under Postgres's limit on bind parameters.
const BATCH_SIZE: usize = 2000;
/// Lets values that arrive close together share one write.
const BATCH_DELAY: Duration = Duration::from_millis(20);
const RETRY_INTERVAL: Duration = Duration::from_secs(1);

type Write<V> = fn(&mut PgConnection, &[V]) -> QueryResult<()>;

/// Holds the latest value for each key until it is in Postgres.
pub(crate) struct WriteBehind<K, V> {
    /// Requests take this lock, so a flush holds it only to swap the map for an empty one.
    pending: Mutex<HashMap<K, V>>,
    /// Batches that were taken from `pending` and are not written yet. Locked for a whole flush.
    unwritten: tokio::sync::Mutex<Vec<Arc<[V]>>>,
    added: Notify,
    db: Db,
    write: Write<V>,
}

impl<K, V> WriteBehind<K, V>
where
    K: Eq + Hash + Send + 'static,
    V: Send + Sync + 'static,
{
    /// `write` must be safe to repeat. Its failures are reported under `job_name`.
    pub(crate) fn start(
        job_name: &'static str,
        store: &Store,
        runtime: &Handle,
        write: Write<V>,
    ) -> Arc<Self> {
        let queue = Arc::new(Self::new(store.db.clone(), write));
        runtime.spawn(queue.clone().flush_loop(store.jobs.register(job_name)));
        queue
    }

    fn new(db: Db, write: Write<V>) -> Self {
        let (pending, unwritten, added) = Default::default();
        Self { pending, unwritten, added, db, write }
    }

    /// Returns false if the queue is full.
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
        let mut unwritten = self.unwritten.lock().await;
        // Leftovers go first, so that an old value never overwrites a newer one.
        self.write_batches(&mut unwritten).await?;

        let pending = std::mem::take(&mut *self.pending.lock());
        let mut values = pending.into_values();
        while values.len() > 0 {
            unwritten.push(values.by_ref().take(BATCH_SIZE).collect());
        }
        self.write_batches(&mut unwritten).await
    }

    /// Removes a batch only once it is written, so that an error or a cancellation loses nothing.
    async fn write_batches(&self, batches: &mut Vec<Arc<[V]>>) -> Result<(), StoreError> {
        while let Some(batch) = batches.last().cloned() {
            let write = self.write;
            self.db.run(move |conn| write(conn, &batch)).await?;
            batches.pop();
        }
        Ok(())
    }

    async fn flush_loop(self: Arc<Self>, mut job: Job) {
        loop {
            self.added.notified().await;
            sleep(BATCH_DELAY).await;
            let result = self.flush().await;
            let result = result.map_err(|error| format!("could not write to Postgres: {error}"));
            job.record(&result);
            if result.is_err() {
                sleep(RETRY_INTERVAL).await;
                self.added.notify_one();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// It is not `Clone`, so the test compiles only while flushing clones no value.
    struct Value(usize);

    #[tokio::test]
    async fn a_flush_moves_values_out_of_the_shared_map_and_keeps_them_after_a_failure() {
        let folder = tempfile::tempdir().unwrap();
        let queue = WriteBehind::new(Db::unreachable(folder.path()), |_, _: &[Value]| Ok(()));
        let count = 2 * BATCH_SIZE + 1;
        assert!((0..count).all(|key| queue.put(key, Value(key))));
        assert!(queue.flush().await.is_err());
        assert!(queue.pending.lock().is_empty());

        // A newer value waits until the older ones are written.
        queue.put(0, Value(count));
        assert!(queue.flush().await.is_err());
        assert_eq!(queue.pending.lock()[&0].0, count);

        let batches = queue.unwritten.lock().await;
        let mut kept: Vec<_> = batches.iter().flat_map(|it| it.iter()).map(|it| it.0).collect();
        kept.sort_unstable();
        assert_eq!(kept, Vec::from_iter(0..count));
    }
}
