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
/// Every node pings each two seconds, so this much silence means that notifications are lost.
const SILENCE: Duration = Duration::from_secs(5);

pub(super) struct Listener {
    heard: Arc<Mutex<Option<Instant>>>,
}

impl Listener {
    /// The thread ends when the listener is dropped.
    pub(super) fn start(url: Secret, changed: Arc<Notify>) -> Result<Self, Error> {
        let heard = Arc::new(Mutex::new(None));
        let shared = Arc::downgrade(&heard);
        let run = move || {
            while shared.strong_count() > 0 {
                if let Err(error) = listen(&url, &changed, &shared) {
                    tracing::debug!(%error, "not listening for changes");
                    shared.upgrade().inspect(|heard| *heard.lock() = None);
                    std::thread::sleep(Duration::from_millis(250));
                }
            }
        };
        let thread = std::thread::Builder::new().name("doorward-listen".into()).spawn(run);
        thread.map_err(|error| Error::new(format!("cannot start a thread: {error}")))?;
        Ok(Self { heard })
    }

    pub(super) fn is_hearing(&self) -> bool {
        self.heard.lock().is_some_and(|at| at.elapsed() < SILENCE)
    }
}

/// Lets every listener, this node's among them, tell a quiet database from a dead link.
pub(crate) fn ping(conn: &mut PgConnection) -> QueryResult<()> {
    conn.batch_execute("NOTIFY doorward, 'ping'")
}

/// Returns after a silence, so that the next call tries a new connection.
fn listen(
    url: &Secret,
    changed: &Notify,
    heard: &Weak<Mutex<Option<Instant>>>,
) -> Result<(), StoreError> {
    let mut conn = connect::connect(url)?;
    conn.batch_execute("LISTEN doorward")?;
    let mut last = Instant::now();
    while let Some(heard) = heard.upgrade().filter(|_| last.elapsed() < 2 * SILENCE) {
        for notification in conn.notifications_iter() {
            if notification?.payload != "ping" {
                changed.notify_one();
            }
            last = Instant::now();
            *heard.lock() = Some(last);
        }
        std::thread::sleep(CHECK_INTERVAL);
    }
    Ok(())
}
