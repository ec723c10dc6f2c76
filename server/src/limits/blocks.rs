//! Blocks that guessing earns. They hold on this node at once, and on the others through Postgres.

use std::{net::IpAddr, sync::Arc, time::Duration};

use chrono::Utc;
use ipnet::IpNet;
use tokio::{runtime::Handle, sync::Notify, time::sleep};

use super::failures::client_prefix;
use crate::{
    config::IpBlockSettings,
    domain::{Denial, SharedMap, Time, after},
    store::{
        Db, Feed, Replica, Store, StoreError,
        tables::blocks::{Block, MAX_AUTOMATIC},
    },
};

/// Each write wakes every open connection on every node, so a flood of blocks is written in bulk.
const WRITE_INTERVAL: Duration = Duration::from_millis(250);
/// What `Retry-After` says of a block that has no end.
const RETRY_WITHOUT_END: u64 = 3600;

pub(super) struct AutomaticBlocks {
    /// Blocks that the replica does not hold yet.
    unsaved: SharedMap<IpNet, Block>,
    added: Notify,
    flushing: tokio::sync::Mutex<()>,
    db: Db,
    feed: Arc<Feed>,
    replica: Arc<Replica>,
}

impl AutomaticBlocks {
    pub(super) fn start(store: &Store, runtime: &Handle) -> Arc<Self> {
        let (unsaved, added, flushing) = Default::default();
        let (db, feed, replica) = (store.db.clone(), store.feed.clone(), store.replica.clone());
        let blocks = Arc::new(Self { unsaved, added, flushing, db, feed, replica });
        runtime.spawn(blocks.clone().keep_flushing());
        blocks
    }

    pub(super) fn check(&self, address: IpAddr, now: Time) -> Result<(), Denial> {
        // In this order, a block that moves from one to the other in between is still seen.
        let unsaved =
            self.unsaved.pin().get(&client_prefix(address)).map(|it| (it.cidr, it.expires_at));
        let saved =
            || self.replica.tables().block(address, now).map(|(range, it)| (range, it.expires_at));
        let block = unsaved.filter(|(_, end)| *end > Some(now)).or_else(saved);
        block.map_or(Ok(()), |(range, end)| {
            let left = end.map(|end| (end - now).num_milliseconds().unsigned_abs().div_ceil(1000));
            Err(Denial::IpBlocked {
                cause: format!("{range} is blocked").into(),
                retry_after: left.unwrap_or(RETRY_WITHOUT_END).max(1),
            })
        })
    }

    pub(super) fn add(&self, address: IpAddr, settings: &IpBlockSettings, now: Time) {
        if self.unsaved.len() >= MAX_AUTOMATIC {
            return;
        }
        let block = Block {
            id: uuid::Uuid::new_v4(),
            cidr: client_prefix(address),
            reason: Some(format!(
                "{} wrong credentials within {}",
                settings.threshold, settings.window
            )),
            automatic: true,
            created_at: now,
            expires_at: Some(after(now, settings.duration.0)),
        };
        self.unsaved.pin().insert(block.cidr, block);
        self.added.notify_one();
    }

    pub(super) async fn flush(&self) -> Result<(), StoreError> {
        let _permit = self.flushing.lock().await;
        let now = Utc::now();
        self.unsaved.pin().retain(|_, block| block.expires_at > Some(now));
        let waiting: Vec<Block> = self.unsaved.pin().values().cloned().collect();
        for batch in waiting.chunks(500).map(<[_]>::to_vec).collect::<Vec<_>>() {
            let rows = batch.clone();
            self.db.run(move |conn| Block::add_automatic(conn, &rows)).await?;
            self.feed.catch_up(Duration::from_secs(5)).await?;
            let unsaved = self.unsaved.pin();
            for saved in batch {
                let _ = unsaved.remove_if(&saved.cidr, |_, block| block.id == saved.id);
            }
        }
        Ok(())
    }

    async fn keep_flushing(self: Arc<Self>) {
        loop {
            self.added.notified().await;
            if let Err(error) = self.flush().await {
                tracing::debug!(%error, "could not save new blocks; they hold on this node only");
                self.replica.announce_change();
                self.added.notify_one();
            }
            sleep(WRITE_INTERVAL).await;
        }
    }
}
