//! The background work that moves rows from the buffers to the spool, and on to Postgres.

use std::{
    sync::{
        Arc, Weak,
        atomic::{AtomicBool, AtomicI64, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use aws_lc_rs::hmac;
use chrono::Utc;
use parking_lot::Mutex;
use tokio::{runtime::Handle, time::sleep};

use super::{Folding, buffer::Buffers, segment::Segment, spool::Spool};
use crate::{
    audit::{Backlog, Entry, Event, entry::set_count, integrity::chain, rollup},
    config::AuditSettings,
    domain::Error,
    store::{Db, Keyring, Store, StoreError},
};

/// Rows stay in memory this long, so `kill -9` can lose them. Summaries stay until their window ends.
const COLLECT_INTERVAL: Duration = Duration::from_millis(40);
const WRITE_INTERVAL: Duration = Duration::from_millis(200);
const WRITE_TIMEOUT: Duration = Duration::from_secs(10);

pub(crate) struct Writer {
    buffers: Buffers,
    pub node: String,
    pub settings: Mutex<AuditSettings>,
    pub db: Db,
    keyring: Arc<Keyring>,
    runtime: Handle,
    spool: Mutex<Spool>,
    /// Scratch space for `collect`. It is reused, since a new allocation would cause page faults.
    collected: Mutex<Vec<u8>>,
    /// `backlog` and `full` copy the spool's state, because its lock is held during disk writes.
    backlog: Mutex<Backlog>,
    full: AtomicBool,
    /// One write and one rollup run at a time. Callers that wait hold no thread or connection.
    writing: tokio::sync::Mutex<()>,
    rolling_up: tokio::sync::Mutex<()>,
    logged_head: AtomicI64,
}

impl Writer {
    pub(crate) fn start(
        store: &Store,
        node: &str,
        settings: AuditSettings,
        runtime: &Handle,
    ) -> Result<Arc<Self>, Error> {
        if let Err(error) = store.data_dir.create() {
            tracing::warn!(%error, "no audit spool: rows wait in memory while Postgres is away");
        }
        let mut spool =
            Spool::new(store.data_dir.path().join(format!("spool/{}", store.database_id)));
        spool.adopt_orphans();
        let writer = Arc::new(Self {
            buffers: Buffers::new(),
            node: node.to_owned(),
            settings: Mutex::new(settings),
            db: store.db.clone(),
            keyring: store.keyring.clone(),
            runtime: runtime.clone(),
            backlog: Mutex::new(spool.backlog()),
            spool: Mutex::new(spool),
            collected: Mutex::default(),
            full: AtomicBool::new(false),
            writing: tokio::sync::Mutex::new(()),
            rolling_up: tokio::sync::Mutex::new(()),
            logged_head: AtomicI64::new(0),
        });

        let collector = Arc::downgrade(&writer);
        std::thread::Builder::new()
            .name("doorward-audit".into())
            .spawn(move || collect_loop(&collector))
            .map_err(|error| Error::new(format!("cannot start a thread: {error}")))?;
        runtime.spawn(writer.clone().write_loop());
        Ok(writer)
    }

    pub(crate) fn record(&self, entry: &Entry<'_>, folding: Folding) {
        self.buffers.add(entry, &self.node, folding);
    }

    pub(crate) fn seal_key(&self) -> &hmac::Key {
        &self.keyring.audit_seal
    }

    pub(crate) fn backlog(&self) -> Backlog {
        Backlog { full: self.is_full(), ..*self.backlog.lock() }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.full.load(Relaxed) || self.buffers.is_backed_up()
    }

    /// Runs `job` in the background and waits up to `limit` for it. The job continues after that.
    pub(crate) async fn run_detached<F>(
        self: &Arc<Self>,
        limit: Duration,
        job: impl FnOnce(Arc<Self>) -> F,
    ) -> Result<(), StoreError>
    where
        F: Future<Output = Result<(), StoreError>> + Send + 'static,
    {
        let done = tokio::time::timeout(limit, self.runtime.spawn(job(self.clone()))).await;
        let behind = || Err(StoreError::Unavailable("the audit log is still catching up".into()));
        done.ok().and_then(Result::ok).unwrap_or_else(behind)
    }

    pub(crate) async fn flush(self: &Arc<Self>) -> Result<(), StoreError> {
        let permit = self.writing.lock().await;
        self.blocking(|writer| writer.collect(true)).await;
        drop(permit);
        self.write().await
    }

    pub(crate) async fn roll_up(&self) -> Result<(), StoreError> {
        let _permit = self.rolling_up.lock().await;
        rollup::catch_up(&self.db).await
    }

    /// Moves all rows in memory to disk. Blocks.
    pub(crate) fn save_all(&self) {
        // The `audit.gap` row is added only once the reserve is empty, so it takes a second round.
        for _ in 0..2 {
            self.collect(true);
            // Unlocks the file now, so that a gate which starts right after this one replays it.
            self.with_spool(Spool::close);
            if let Err(error) = self.with_spool(Spool::save_reserve) {
                let Backlog { rows, dropped, .. } = self.backlog();
                return tracing::error!(%error, up_to_rows = rows, dropped, "audit rows in memory are lost");
            }
        }
    }

    /// Moves rows from the buffers to the spool. `all` includes unfinished summaries. Blocks.
    fn collect(&self, all: bool) {
        let limit = self.settings.lock().spool_limit.0;
        self.with_spool(|spool| {
            let rows = &mut *self.collected.lock();
            spool.count_dropped(self.buffers.take_dropped());
            if let lost @ 1.. = spool.take_gap() {
                let reason = Some("the spool was full while Postgres was away");
                Entry { at: Utc::now(), event: Event::GAP, reason, ..Entry::default() }
                    .append_to(rows, &self.node);
                set_count(rows, lost);
            }
            self.buffers.take(rows, Instant::now(), all);
            if !rows.is_empty() {
                spool.add(rows, limit);
            }
            let used = rows.len();
            rows.clear();
            rows.shrink_to(2 * used);
        });
    }

    /// Writes the closed segments to Postgres, then closes the open one and writes that too. During
    /// an outage the first step fails, so the spool gets a few large files and not many small ones.
    async fn write(self: &Arc<Self>) -> Result<(), StoreError> {
        let _permit = self.writing.lock().await;
        let mut result = Ok(());
        for close_first in [false, true] {
            let list = move |spool: &mut Spool| {
                if close_first {
                    spool.close();
                }
                spool.closed()
            };
            for segment in self.blocking(move |it| it.with_spool(list)).await {
                if let Err(error) = self.write_segment(segment).await {
                    // If Postgres answers, only this segment is at fault, so go on with the rest.
                    self.db.run(|_| Ok(())).await?;
                    result = Err(error);
                }
            }
        }
        result
    }

    async fn write_segment(self: &Arc<Self>, segment: Segment) -> Result<(), StoreError> {
        let (writer, id) = (self.clone(), segment.id);
        let append = move |conn: &mut _| {
            let rows =
                segment.load().map_err(|error| StoreError::Unavailable(error.to_string()))?;
            Ok::<_, StoreError>(chain::append(conn, writer.seal_key(), id, &rows)?)
        };
        self.db.run_for(WRITE_TIMEOUT, append).await?;
        self.blocking(move |writer| writer.with_spool(|spool| spool.finish(id))).await;
        Ok(())
    }

    async fn write_loop(self: Arc<Self>) {
        let mut failing = false;
        loop {
            let result = self.write().await;
            match &result {
                Err(error) if !failing => {
                    tracing::warn!(%error, "audit rows are waiting in the spool")
                }
                Ok(()) if failing => tracing::info!("the audit spool has been replayed"),
                _ => {}
            }
            failing = result.is_err();
            sleep(WRITE_INTERVAL).await;
        }
    }

    /// Queues the spool files that a dead node left in the same data folder.
    pub(crate) async fn adopt_orphans(self: &Arc<Self>) {
        self.blocking(|writer| writer.with_spool(Spool::adopt_orphans)).await;
    }

    /// Logs the chain's head if it has moved. Only a copy kept outside the database can show that
    /// the whole chain was rolled back.
    pub(crate) async fn log_head(self: &Arc<Self>) {
        let writer = self.clone();
        let status = self.db.run(move |conn| chain::status(conn, writer.seal_key())).await;
        if let Ok(status) = status
            && self.logged_head.swap(status.last_batch, Relaxed) != status.last_batch
        {
            tracing::info!(head = status.head, "audit chain");
        }
    }

    fn with_spool<T>(&self, job: impl FnOnce(&mut Spool) -> T) -> T {
        let mut spool = self.spool.lock();
        let result = job(&mut spool);
        let backlog = spool.backlog();
        *self.backlog.lock() = backlog;
        self.full.store(backlog.full, Relaxed);
        result
    }

    async fn blocking<T: Default + Send + 'static>(
        self: &Arc<Self>,
        job: impl FnOnce(&Self) -> T + Send + 'static,
    ) -> T {
        let writer = self.clone();
        self.runtime.spawn_blocking(move || job(&writer)).await.unwrap_or_default()
    }
}

fn collect_loop(writer: &Weak<Writer>) {
    while let Some(()) = writer.upgrade().map(|writer| writer.collect(false)) {
        std::thread::sleep(COLLECT_INTERVAL);
    }
}
