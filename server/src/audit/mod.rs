//! The audit log.
//!
//! A request's row goes to a buffer in memory, within 40 ms to the spool on disk, and from there
//! to Postgres, where it is sealed into the chain. An outage only makes the spool longer: rows always
//! take this path, so there is no rarely used fallback that could fail when it is needed.

mod entry;
mod event;
mod integrity;
mod maintenance;
mod pipeline;
#[cfg(any(test, fuzzing))]
pub(crate) mod properties;
pub(crate) mod query;
mod rollup;
pub(crate) mod search;

use std::{sync::Arc, time::Duration};

use diesel::prelude::*;
pub(crate) use doorward_api::{AuditRow, Backlog};
use doorward_api::{ChainStatus, Verification};
pub(crate) use entry::Entry;
pub(crate) use event::Event;
pub(crate) use integrity::verify::{Expected, run as verify_log};
use integrity::{chain, verify};
pub(crate) use pipeline::Folding;
use pipeline::Writer;
use tokio::{
    runtime::Handle,
    sync::{Mutex, oneshot},
};

use crate::{
    config::AuditSettings,
    domain::Error,
    store::{Store, StoreError},
};

const VERIFY_TIMEOUT: Duration = Duration::from_secs(6 * 3600);

#[derive(Clone)]
pub(crate) struct Audit {
    writer: Arc<Writer>,
    /// A verification can hold a connection for hours, so only one runs at a time.
    verifying: Arc<Mutex<()>>,
}

impl Audit {
    /// Begins by replaying whatever earlier runs left in the spool. Blocks.
    pub(crate) fn start(
        store: &Store,
        node: &str,
        settings: AuditSettings,
        runtime: &Handle,
    ) -> Result<Self, Error> {
        let writer = Writer::start(store, node, settings, runtime)?;
        maintenance::start(&writer, &store.jobs, runtime);
        Ok(Self { writer, verifying: Arc::default() })
    }

    pub(crate) fn reconfigure(&self, settings: AuditSettings) {
        *self.writer.settings.lock() = settings;
    }

    /// Never waits, and never fails.
    pub(crate) fn record(&self, entry: &Entry<'_>, folding: Folding) {
        self.writer.record(entry, folding);
    }

    /// Writes the rows in the caller's transaction, so that they commit with the change they
    /// describe. Call it last: it holds the chain's lock until the commit.
    pub(crate) fn record_in(
        &self,
        conn: &mut PgConnection,
        entries: &[Entry<'_>],
    ) -> QueryResult<()> {
        let mut rows = Vec::new();
        entries.iter().for_each(|entry| entry.append_to(&mut rows, &self.writer.node));
        chain::append(conn, self.writer.seal_key(), uuid::Uuid::now_v7(), &rows)
    }

    /// Puts all that this node has recorded into Postgres, unless that takes longer than `limit`.
    pub(crate) async fn flush(&self, limit: Duration) -> Result<(), StoreError> {
        self.writer.run_detached(limit, |writer| async move { writer.flush().await }).await
    }

    /// Like [`flush`](Self::flush), and brings the traffic and key usage rollups up to date too.
    pub(crate) async fn flush_rollups(&self, limit: Duration) -> Result<(), StoreError> {
        let job = |writer: Arc<Writer>| async move {
            writer.flush().await?;
            writer.roll_up().await
        };
        self.writer.run_detached(limit, job).await
    }

    /// Saves all rows in memory to the spool, for a shutdown that cannot wait for Postgres. Blocks.
    pub(crate) fn spool_now(&self) {
        self.writer.save_all();
    }

    pub(crate) fn backlog(&self) -> Backlog {
        self.writer.backlog()
    }

    pub(crate) fn is_full(&self) -> bool {
        self.writer.is_full()
    }

    pub(crate) async fn chain_status(&self) -> Result<ChainStatus, StoreError> {
        let writer = self.writer.clone();
        self.writer.db.run(move |conn| chain::status(conn, writer.seal_key())).await
    }

    /// Reads the whole log and checks it against its seals. Waits for any earlier verification.
    ///
    /// If the caller stops waiting, the verification stops at its next page of batches.
    pub(crate) async fn verify(
        &self,
        expected: Option<Expected>,
    ) -> Result<Verification, StoreError> {
        let lock = self.verifying.clone().lock_owned().await;
        // Dropping this future drops the receiver, which closes the channel.
        let (caller, _receiver) = oneshot::channel::<()>();
        let writer = self.writer.clone();
        let job = move |conn: &mut _| {
            let _lock = lock;
            Ok(verify::run_until(conn, writer.seal_key(), expected, || caller.is_closed())?)
        };
        self.writer.db.run_for(VERIFY_TIMEOUT, job).await
    }

    pub(crate) async fn log_head(&self) {
        self.writer.log_head().await;
    }
}
