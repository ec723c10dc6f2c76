//! `LISTEN`, on a thread and a connection of its own.

use std::{
    sync::{Arc, Weak},
    time::{Duration, Instant},
};

use diesel::{connection::SimpleConnection, prelude::*};
use parking_lot::Mutex;
use tokio::sync::Notify;

use crate::{
    domain::{Error, Secret},
    store::{StoreError, postgres::connect},
};

/// Diesel offers no way to wait on the socket. This check is local: it sends no query.
const CHECK_INTERVAL: Duration = Duration::from_millis(10);
/// Every node pings every two seconds, so this much silence means that notifications are lost.
const SILENCE_TIMEOUT: Duration = Duration::from_secs(5);

pub(super) struct Listener {
    last_received: Arc<Mutex<Option<Instant>>>,
}

impl Listener {
    /// The thread ends when the listener is dropped.
    pub(super) fn start(url: Secret, changed: Arc<Notify>) -> Result<Self, Error> {
        let last_received = Arc::new(Mutex::new(None));
        let shared = Arc::downgrade(&last_received);
        let run = move || {
            while shared.strong_count() > 0 {
                if let Err(error) = listen(&url, &changed, &shared) {
                    tracing::debug!(%error, "not listening for changes");
                    shared.upgrade().inspect(|last_received| *last_received.lock() = None);
                    std::thread::sleep(Duration::from_millis(250));
                }
            }
        };
        let thread = std::thread::Builder::new().name("doorward-listen".into()).spawn(run);
        thread.map_err(|error| Error::new(format!("cannot start a thread: {error}")))?;
        Ok(Self { last_received })
    }

    pub(super) fn is_receiving(&self) -> bool {
        self.last_received.lock().is_some_and(|at| at.elapsed() < SILENCE_TIMEOUT)
    }
}

/// Lets every listener, this node's among them, tell an idle database from a dead connection.
pub(crate) fn ping(conn: &mut PgConnection) -> QueryResult<()> {
    conn.batch_execute("NOTIFY doorward, 'ping'")
}

/// Returns if nothing arrives for a while, so that the caller tries a new connection.
fn listen(
    url: &Secret,
    changed: &Notify,
    last_received: &Weak<Mutex<Option<Instant>>>,
) -> Result<(), StoreError> {
    let mut conn = connect::connect(url)?;
    conn.batch_execute("LISTEN doorward")?;
    let mut last = Instant::now();
    while let Some(last_received) =
        last_received.upgrade().filter(|_| last.elapsed() < 2 * SILENCE_TIMEOUT)
    {
        for notification in conn.notifications_iter() {
            if notification?.payload != "ping" {
                changed.notify_one();
            }
            last = Instant::now();
            *last_received.lock() = Some(last);
        }
        std::thread::sleep(CHECK_INTERVAL);
    }
    Ok(())
}
