//! Keeps the replica current.
//!
//! A notification carries no data and only says "look now". Each look asks for everything after
//! the version this node holds, so a lost notification delays a change but cannot lose it.

mod bulk;
mod changes;
mod listener;

use std::{
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::SeqCst},
    },
    time::{Duration, Instant},
};

pub(crate) use bulk::BulkChange;
use changes::{Head, Update};
pub(crate) use changes::{lock_feed, prune};
use listener::Listener;
pub(crate) use listener::ping;
use tokio::{
    runtime::Handle,
    sync::{Notify, watch},
    time::{sleep, timeout},
};

use crate::{
    domain::Error,
    store::{DedicatedConnection, Replica, StoreError, postgres::connect::timed_out},
};

/// Between looks while notifications arrive. This also bounds how stale a healthy node seems.
const IDLE_INTERVAL: Duration = Duration::from_millis(250);
const POLL_INTERVAL: Duration = Duration::from_millis(40);
const RETRY_INTERVAL: Duration = Duration::from_millis(100);
/// However many callers ask, this node sends Postgres at most one query in this time.
const MIN_INTERVAL: Duration = Duration::from_millis(1);
const HEAD_TIMEOUT: Duration = Duration::from_secs(2);
const LOAD_TIMEOUT: Duration = Duration::from_secs(120);

pub(crate) struct Feed {
    wanted: Arc<Notify>,
    listener: Listener,
    looks_begun: AtomicU64,
    last_look: watch::Sender<Look>,
}

struct Look {
    number: u64,
    result: Result<(), StoreError>,
}

impl Feed {
    /// Loads everything before it returns. Blocks.
    pub(crate) fn start(
        mut conn: DedicatedConnection,
        on: &Handle,
    ) -> Result<(Arc<Self>, Arc<Replica>), Error> {
        let (head, tables) = conn.run_blocking(changes::everything)?;
        let replica = Arc::new(Replica::new(tables));
        let wanted = Arc::new(Notify::new());
        let feed = Arc::new(Self {
            listener: Listener::start(conn.url.clone(), wanted.clone())?,
            wanted,
            looks_begun: AtomicU64::new(0),
            last_look: watch::Sender::new(Look { number: 0, result: Ok(()) }),
        });
        on.spawn(feed.clone().follow(conn, replica.clone(), head));
        Ok((feed, replica))
    }

    /// Returns once the replica holds all that was committed before this call.
    pub(crate) async fn catch_up(&self, limit: Duration) -> Result<(), StoreError> {
        let begun = self.looks_begun.load(SeqCst);
        self.wanted.notify_one();
        let mut looks = self.last_look.subscribe();
        let look = timeout(limit, looks.wait_for(|look| look.number > begun)).await;
        look.ok().and_then(Result::ok).ok_or_else(timed_out)?.result.clone()
    }

    /// How the last look went.
    pub(crate) fn health(&self) -> Result<(), StoreError> {
        self.last_look.borrow().result.clone()
    }

    /// Whether notifications fail to arrive, as they do behind a transaction pooler.
    pub(crate) fn is_polling(&self) -> bool {
        !self.listener.is_hearing()
    }

    async fn follow(
        self: Arc<Self>,
        mut conn: DedicatedConnection,
        replica: Arc<Replica>,
        mut held: Head,
    ) {
        loop {
            let number = self.looks_begun.fetch_add(1, SeqCst) + 1;
            let began = Instant::now();
            let result = look(&mut conn, &replica, &mut held).await;
            match (&result, self.health()) {
                (Ok(()), Err(_)) => tracing::info!("Postgres is back; this node has caught up"),
                (Err(error), Ok(())) => {
                    tracing::warn!(%error, "lost Postgres; deciding from memory")
                }
                _ => {}
            }
            let failed = result.is_err();
            if !failed {
                replica.confirm(began);
            }
            self.last_look.send_replace(Look { number, result });

            sleep(if failed { RETRY_INTERVAL } else { MIN_INTERVAL }).await;
            if !failed {
                let interval = if self.is_polling() { POLL_INTERVAL } else { IDLE_INTERVAL };
                let _ = timeout(interval, self.wanted.notified()).await;
            }
        }
    }
}

/// Only this function changes the replica, so changes apply in order.
async fn look(
    conn: &mut DedicatedConnection,
    replica: &Replica,
    held: &mut Head,
) -> Result<(), StoreError> {
    let head = conn.probe(HEAD_TIMEOUT, |conn| Head::read_within(conn, HEAD_TIMEOUT)).await?;
    if head.is_same(held) {
        return Ok(());
    }
    let since = *held;
    let (head, update) = conn.run(LOAD_TIMEOUT, move |conn| changes::since(conn, &since)).await?;
    match update {
        Update::Some(changes) => changes.apply(&replica.tables()),
        Update::All(tables) => replica.replace(*tables),
    }
    *held = head;
    replica.announce_change();
    Ok(())
}
