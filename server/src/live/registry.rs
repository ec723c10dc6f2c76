//! This node's open connections. They are mirrored to Postgres, which lists those of all nodes.

use std::{collections::HashMap, sync::Arc, time::Duration};

use parking_lot::Mutex;
use tokio::{runtime::Handle, sync::Notify, time::sleep};
use uuid::Uuid;

use super::Kind;
use crate::{
    background::Job,
    domain::{ConnectionId, Time},
    store::{
        Db, Store, StoreError,
        tables::{
            connections::{self, ConnectionRow},
            nodes::{self, Node},
        },
    },
};

const HEARTBEAT: Duration = Duration::from_secs(2);
/// Changes are batched for this long. A connection that closes within it is never written.
const BATCH_DELAY: Duration = Duration::from_millis(100);

pub(crate) struct Registry {
    pub node_id: Uuid,
    open: Mutex<HashMap<ConnectionId, ConnectionRow>>,
    changed: Notify,
    /// The last-seen time of each row in the mirror. `None` when that is not known.
    mirrored: tokio::sync::Mutex<Option<HashMap<ConnectionId, Time>>>,
    describe_node: Box<dyn Fn() -> Node + Send + Sync>,
    db: Db,
}

/// Keeps a connection listed until it is dropped.
pub(crate) struct Registration {
    registry: Arc<Registry>,
    pub id: ConnectionId,
}

impl Registry {
    pub(crate) fn start(
        store: &Store,
        runtime: &Handle,
        node_id: Uuid,
        describe_node: impl Fn() -> Node + Send + Sync + 'static,
    ) -> Arc<Self> {
        let (open, changed, mirrored) = Default::default();
        let registry = Arc::new(Self {
            node_id,
            open,
            changed,
            mirrored,
            describe_node: Box::new(describe_node),
            db: store.db.clone(),
        });
        runtime.spawn(registry.clone().keep_mirroring(store.jobs.register("heartbeat")));
        registry
    }

    pub(crate) fn add(self: &Arc<Self>, row: ConnectionRow) -> Registration {
        let id = row.id.into();
        self.open.lock().insert(id, row);
        self.changed.notify_one();
        Registration { registry: self.clone(), id }
    }

    pub(crate) fn len(&self) -> usize {
        self.open.lock().len()
    }

    /// Writes the node's heartbeat, and whatever has changed in its list.
    pub(crate) async fn flush(&self) -> Result<(), StoreError> {
        let mut mirrored = self.mirrored.lock().await;
        let node = (self.describe_node)();
        let node_id = self.node_id;
        // If this node was unreachable for too long, the other nodes have deleted it and its rows.
        let is_new = self.db.run(move |conn| nodes::heartbeat(conn, &node)).await?;
        let before = mirrored.take().filter(|_| !is_new);

        let (now, changed, closed) = self.compare(before.as_ref().unwrap_or(&HashMap::new()));
        if before.is_none() || !changed.is_empty() || !closed.is_empty() {
            let start_over = before.is_none();
            let write = move |conn: &mut _| {
                if start_over {
                    connections::delete_of_node(conn, node_id)?;
                }
                connections::delete_all(conn, &closed)?;
                connections::save_all(conn, &changed)
            };
            self.db.run(write).await?;
        }
        *mirrored = Some(now);
        Ok(())
    }

    /// Deletes the node from Postgres. `then` runs before another heartbeat can add the node back,
    /// and must stop the background runtime.
    pub(crate) async fn deregister(&self, then: impl FnOnce()) -> Result<(), StoreError> {
        let _permit = self.mirrored.lock().await;
        let id = self.node_id;
        let deleted = self.db.run(move |conn| nodes::delete(conn, id)).await;
        then();
        deleted
    }

    fn compare(
        &self,
        before: &HashMap<ConnectionId, Time>,
    ) -> (HashMap<ConnectionId, Time>, Vec<ConnectionRow>, Vec<ConnectionId>) {
        let open = self.open.lock();
        let changed =
            open.values().filter(|row| before.get(&row.id.into()) != Some(&row.last_seen_at));
        (
            open.values().map(|row| (row.id.into(), row.last_seen_at)).collect(),
            changed.cloned().collect(),
            before.keys().filter(|id| !open.contains_key(id)).copied().collect(),
        )
    }

    async fn keep_mirroring(self: Arc<Self>, mut job: Job) {
        loop {
            job.record(&self.flush().await);
            let _ = tokio::time::timeout(HEARTBEAT, self.changed.notified()).await;
            sleep(BATCH_DELAY).await;
        }
    }
}

impl Registration {
    pub(crate) fn set_kind(&self, kind: Kind) {
        if let Some(row) = self.registry.open.lock().get_mut(&self.id) {
            // The new time is what marks the row as changed.
            (row.kind, row.last_seen_at) = (kind.as_str().into(), chrono::Utc::now());
        }
        self.registry.changed.notify_one();
    }

    pub(crate) fn seen(&self, at: Time) {
        if let Some(row) = self.registry.open.lock().get_mut(&self.id) {
            row.last_seen_at = at;
        }
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        self.registry.open.lock().remove(&self.id);
        self.registry.changed.notify_one();
    }
}
