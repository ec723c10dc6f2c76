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

use super::{buffer::Buffers, segment::Segment, spool::Spool};
use crate::{
    audit::{
        Backlog, Entry, Event,
        entry::set_count,
        integrity::{chain, retention},
        rollup,
    },
    config::AuditSettings,
    domain::Error,
    store::{Db, Keyring, Store, StoreError},
};

/// What `kill -9` can lose, apart from summaries, which wait for the end of their window.
const COLLECT_INTERVAL: Duration = Duration::from_millis(40);
const WRITE_INTERVAL: Duration = Duration::from_millis(200);
const WRITE_TIMEOUT: Duration = Duration::from_secs(10);
const STALL_INTERVAL: Duration = Duration::from_secs(1);
const SUM_INTERVAL: Duration = Duration::from_secs(10);
const CHORE_INTERVAL: Duration = Duration::from_secs(60);

pub(crate) struct Writer {
    pub buffers: Buffers,
    pub node: String,
    pub settings: Mutex<AuditSettings>,
    pub db: Db,
    keyring: Arc<Keyring>,
    runtime: Handle,
    spool: Mutex<Spool>,
    /// Empty between collections. Growing a new one each time would fault its pages in again.
    collected: Mutex<Vec<u8>>,
    /// Copies, because the spool's own lock is held across disk writes.
    backlog: Mutex<Backlog>,
    full: AtomicBool,
    /// Waiting for these holds no thread and no connection, however many admins ask at once.
    writing: tokio::sync::Mutex<()>,
    summing: tokio::sync::Mutex<()>,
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
            summing: tokio::sync::Mutex::new(()),
            logged_head: AtomicI64::new(0),
        });

        let collector = Arc::downgrade(&writer);
        std::thread::Builder::new()
            .name("doorward-audit".into())
            .spawn(move || keep_collecting(&collector))
            .map_err(|error| Error::new(format!("cannot start a thread: {error}")))?;
        runtime.spawn(writer.clone().keep_writing());
        runtime.spawn(writer.clone().keep_chain_free());
        runtime.spawn(writer.clone().keep_summing());
        runtime.spawn(writer.clone().keep_house());
        Ok(writer)
    }

    pub(crate) fn seal_key(&self) -> &hmac::Key {
        &self.keyring.audit_seal
    }

    pub(crate) fn backlog(&self) -> Backlog {
        Backlog { full: self.is_full(), ..*self.backlog.lock() }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.full.load(Relaxed) || self.buffers.is_jammed()
    }

    /// Runs `job` in the background, where it goes on even after `limit` has passed.
    pub(crate) async fn within<F>(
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

    pub(crate) async fn sum(&self) -> Result<(), StoreError> {
        let _permit = self.summing.lock().await;
        rollup::catch_up(&self.db).await
    }

    /// Blocks.
    pub(crate) fn save_all(&self) {
        // The row that tells of a gap is made only once the reserve is empty, hence twice.
        for _ in 0..2 {
            self.collect(true);
            if let Err(error) = self.with_spool(Spool::save_reserve) {
                let Backlog { rows, dropped, .. } = self.backlog();
                return tracing::error!(%error, up_to_rows = rows, dropped, "audit rows in memory are lost");
            }
        }
    }

    /// Blocks.
    pub(crate) fn collect(&self, all: bool) {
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

    /// The open file is closed only once Postgres has shown that it is there, so that an outage
    /// makes a few large files rather than many small ones.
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
                    // If Postgres is there, the fault is this segment's: it must not hold up the rest.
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

    async fn keep_writing(self: Arc<Self>) {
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

    async fn keep_chain_free(self: Arc<Self>) {
        loop {
            sleep(STALL_INTERVAL).await;
            if let Err(error) = self.db.run(chain::end_stalled_copies).await {
                tracing::debug!(%error, "could not look for stalled writers");
            }
        }
    }

    async fn keep_summing(self: Arc<Self>) {
        loop {
            sleep(SUM_INTERVAL).await;
            if let Err(error) = self.sum().await {
                tracing::debug!(%error, "could not update the traffic sums");
            }
        }
    }

    async fn keep_house(self: Arc<Self>) {
        loop {
            let (writer, keep) = (self.clone(), self.settings.lock().retention.0);
            let trimmed = self.db.run(move |conn| retention::trim(conn, writer.seal_key(), keep));
            if let Err(error) = trimmed.await.and(self.db.run(rollup::prune).await) {
                tracing::debug!(%error, "could not drop old audit rows");
            }
            self.log_head().await;
            sleep(CHORE_INTERVAL).await;
            self.blocking(|writer| writer.with_spool(Spool::adopt_orphans)).await;
        }
    }

    /// A copy of the head outside the database is what shows that the chain was rolled back.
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

fn keep_collecting(writer: &Weak<Writer>) {
    while let Some(()) = writer.upgrade().map(|writer| writer.collect(false)) {
        std::thread::sleep(COLLECT_INTERVAL);
    }
}
