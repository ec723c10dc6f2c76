//! Automatic blocks of addresses with too many failed attempts. A block applies on this node at
//! once, and reaches the other nodes through Postgres.

use std::{net::IpAddr, sync::Arc, time::Duration};

use chrono::Utc;
use ipnet::IpNet;
use tokio::{runtime::Handle, sync::Notify, time::sleep};

use super::failures::client_prefix;
use crate::{
    background::Job,
    config::IpBlockSettings,
    domain::{Denial, SharedMap, Time, after},
    store::{
        BlockKinds, Db, Feed, Replica, Store, StoreError,
        tables::blocks::{self, Block, MAX_AUTOMATIC},
    },
};

/// Each write wakes every open connection on every node, so a flood of blocks is written in bulk.
const WRITE_INTERVAL: Duration = Duration::from_millis(250);
const BATCH_SIZE: usize = 500;
const CATCH_UP_TIMEOUT: Duration = Duration::from_secs(5);
/// The `Retry-After` for a block that never expires, in seconds.
const PERMANENT_RETRY_AFTER: u64 = 3600;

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
        runtime.spawn(blocks.clone().flush_loop(store.jobs.register("save_blocks")));
        blocks
    }

    pub(super) fn check(
        &self,
        address: IpAddr,
        kinds: BlockKinds,
        now: Time,
    ) -> Result<(), Denial> {
        // Check the unsaved blocks first. A block enters the replica before it leaves `unsaved`,
        // so in this order it cannot be missed while it moves.
        let unsaved =
            self.unsaved.pin().get(&client_prefix(address)).map(|it| (it.cidr, it.expires_at));
        let saved = || {
            self.replica
                .tables()
                .block(address, kinds, now)
                .map(|(range, it)| (range, it.expires_at))
        };
        let Some((range, end)) =
            unsaved.filter(|(_, end)| kinds == BlockKinds::All && *end > Some(now)).or_else(saved)
        else {
            return Ok(());
        };
        let retry_after = match end {
            Some(end) => (end - now).num_milliseconds().unsigned_abs().div_ceil(1000).max(1),
            None => PERMANENT_RETRY_AFTER,
        };
        Err(Denial::IpBlocked { cause: format!("{range} is blocked").into(), retry_after })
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
        // A flood can leave many blocks here, so they are cloned one batch at a time.
        let ranges: Vec<IpNet> = self.unsaved.pin().keys().copied().collect();
        for ranges in ranges.chunks(BATCH_SIZE) {
            let find = |range| self.unsaved.pin().get(range).cloned();
            let batch: Vec<Block> = ranges.iter().filter_map(find).collect();
            let rows = batch.clone();
            self.db.run(move |conn| blocks::add_automatic(conn, &rows)).await?;
            self.feed.catch_up(CATCH_UP_TIMEOUT).await?;
            let unsaved = self.unsaved.pin();
            for saved in batch {
                let _ = unsaved.remove_if(&saved.cidr, |_, block| block.id == saved.id);
            }
        }
        Ok(())
    }

    async fn flush_loop(self: Arc<Self>, mut job: Job) {
        loop {
            self.added.notified().await;
            let result = self.flush().await;
            job.record(&result);
            if result.is_err() {
                // The blocks still apply on this node, so its open connections must be rechecked.
                self.replica.announce_change();
                self.added.notify_one();
            }
            sleep(WRITE_INTERVAL).await;
        }
    }
}
