//! Keeps the replica current.
//!
//! The feed polls Postgres for everything after the version that this node holds. A notification
//! carries no data and only triggers a poll, so a lost one delays a change but cannot lose it.

mod bulk;
mod changes;
mod listener;
mod update;

use std::{
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::SeqCst},
    },
    time::{Duration, Instant},
};

pub(crate) use bulk::BulkChange;
use changes::Head;
pub(crate) use changes::{lock_feed, prune};
use listener::Listener;
pub(crate) use listener::ping;
use tokio::{
    runtime::Handle,
    sync::{Notify, watch},
    time::{sleep, timeout},
};
use update::Update;

use crate::{
    domain::Error,
    store::{DedicatedConnection, Replica, StoreError, postgres::connect::timed_out},
};

/// The time between polls while notifications work. It also bounds a healthy node's staleness.
const IDLE_INTERVAL: Duration = Duration::from_millis(250);
/// The time between polls while notifications do not arrive.
const POLL_INTERVAL: Duration = Duration::from_millis(40);
const RETRY_INTERVAL: Duration = Duration::from_millis(100);
/// However many callers ask, this node sends Postgres at most one query in this time.
const MIN_INTERVAL: Duration = Duration::from_millis(1);
const HEAD_TIMEOUT: Duration = Duration::from_secs(2);
const LOAD_TIMEOUT: Duration = Duration::from_secs(120);
/// How often keys that ended long ago are removed from memory.
const EVICTION_INTERVAL: Duration = Duration::from_secs(3600);

pub(crate) struct Feed {
    poll_requested: Arc<Notify>,
    listener: Listener,
    polls_started: AtomicU64,
    last_poll: watch::Sender<Poll>,
}

struct Poll {
    number: u64,
    result: Result<(), StoreError>,
}

impl Feed {
    /// Loads everything before it returns. Blocks.
    pub(in crate::store) fn start(
        mut conn: DedicatedConnection,
        runtime: &Handle,
    ) -> Result<(Arc<Self>, Arc<Replica>), Error> {
        let (head, tables) = conn.run_blocking(changes::load_all)?;
        let replica = Arc::new(Replica::new(tables));
        let poll_requested = Arc::new(Notify::new());
        let feed = Arc::new(Self {
            listener: Listener::start(conn.url.clone(), poll_requested.clone())?,
            poll_requested,
            polls_started: AtomicU64::new(0),
            last_poll: watch::Sender::new(Poll { number: 0, result: Ok(()) }),
        });
        let follower =
            Follower { conn, replica: replica.clone(), held: head, evicted_at: Instant::now() };
        runtime.spawn(feed.clone().poll_loop(follower));
        Ok((feed, replica))
    }

    /// Returns once the replica holds all that was committed before this call.
    pub(crate) async fn catch_up(&self, limit: Duration) -> Result<(), StoreError> {
        let started = self.polls_started.load(SeqCst);
        self.poll_requested.notify_one();
        let mut polls = self.last_poll.subscribe();
        let poll = timeout(limit, polls.wait_for(|poll| poll.number > started)).await;
        poll.ok().and_then(Result::ok).ok_or_else(timed_out)?.result.clone()
    }

    /// The result of the last poll.
    pub(crate) fn health(&self) -> Result<(), StoreError> {
        self.last_poll.borrow().result.clone()
    }

    /// Whether notifications fail to arrive, as they do behind a transaction pooler.
    pub(crate) fn is_polling(&self) -> bool {
        !self.listener.is_receiving()
    }

    async fn poll_loop(self: Arc<Self>, mut follower: Follower) {
        loop {
            let number = self.polls_started.fetch_add(1, SeqCst) + 1;
            let began = Instant::now();
            let result = follower.poll().await;
            match (&result, self.health()) {
                (Ok(()), Err(_)) => tracing::info!("Postgres is back; this node has caught up"),
                (Err(error), Ok(())) => {
                    tracing::warn!(%error, "lost Postgres; deciding from memory")
                }
                _ => {}
            }
            let failed = result.is_err();
            if !failed {
                follower.replica.confirm(began);
            }
            self.last_poll.send_replace(Poll { number, result });

            sleep(if failed { RETRY_INTERVAL } else { MIN_INTERVAL }).await;
            if !failed {
                let interval = if self.is_polling() { POLL_INTERVAL } else { IDLE_INTERVAL };
                let _ = timeout(interval, self.poll_requested.notified()).await;
            }
        }
    }
}

/// The replica's only writer, so that changes apply in order.
struct Follower {
    conn: DedicatedConnection,
    replica: Arc<Replica>,
    /// The head that the replica has caught up to.
    held: Head,
    evicted_at: Instant,
}

impl Follower {
    async fn poll(&mut self) -> Result<(), StoreError> {
        let read_head = |conn: &mut _| Head::read_within(conn, HEAD_TIMEOUT);
        let head = self.conn.probe(HEAD_TIMEOUT, read_head).await?;
        if !head.is_same(&self.held) {
            let held = self.held;
            let load = move |conn: &mut _| changes::load_since(conn, &held);
            let (head, update) = self.conn.run(LOAD_TIMEOUT, load).await?;
            update.apply(&self.replica).await?;
            self.held = head;
            self.replica.announce_change();
        }
        if self.evicted_at.elapsed() >= EVICTION_INTERVAL {
            Update::EvictKeys(head.key_cutoff()).apply(&self.replica).await?;
            self.evicted_at = Instant::now();
        }
        Ok(())
    }
}
