//! The audit log.
//!
//! A request's row goes to a buffer in memory, within 40 ms to the spool on disk, and from there
//! to Postgres, where it is sealed into the chain. An outage only makes the spool longer: there is
//! no second path that runs for the first time when things are already going wrong.

mod entry;
mod event;
mod integrity;
mod pipeline;
#[cfg(any(test, fuzzing))]
pub(crate) mod properties;
mod query;
mod rollup;

use std::{sync::Arc, time::Duration};

use diesel::prelude::*;
pub(crate) use entry::Entry;
pub(crate) use event::Event;
use integrity::chain;
pub(crate) use integrity::{
    chain::ChainStatus,
    verify::{Expected, Verification, run as verify_log},
};
pub(crate) use pipeline::buffer::Folding;
use pipeline::writer::Writer;
pub(crate) use query::{AuditFilter, AuditRow};
use tokio::runtime::Handle;

use crate::{
    config::AuditSettings,
    domain::Error,
    store::{Store, StoreError},
};

#[derive(Clone)]
pub(crate) struct Audit(Arc<Writer>);

impl Audit {
    /// Begins by replaying whatever earlier runs left in the spool. Blocks.
    pub(crate) fn start(
        store: &Store,
        node: &str,
        settings: AuditSettings,
        runtime: &Handle,
    ) -> Result<Self, Error> {
        Writer::start(store, node, settings, runtime).map(Self)
    }

    pub(crate) fn reconfigure(&self, settings: AuditSettings) {
        *self.0.settings.lock() = settings;
    }

    /// Never waits, and never fails.
    pub(crate) fn record(&self, entry: &Entry<'_>, folding: Folding) {
        self.0.buffers.add(entry, &self.0.node, folding);
    }

    /// Writes the rows in the caller's transaction, so that they commit with the change they tell
    /// of. Call it last: it holds the chain's lock until the commit.
    pub(crate) fn record_in(
        &self,
        conn: &mut PgConnection,
        entries: &[Entry<'_>],
    ) -> QueryResult<()> {
        let mut rows = Vec::new();
        entries.iter().for_each(|entry| entry.append_to(&mut rows, &self.0.node));
        chain::append(conn, self.0.seal_key(), uuid::Uuid::now_v7(), &rows)
    }

    /// Puts all that this node has recorded into Postgres, unless that takes longer than `limit`.
    pub(crate) async fn flush(&self, limit: Duration) -> Result<(), StoreError> {
        self.0.within(limit, |writer| async move { writer.flush().await }).await
    }

    /// Like [`flush`](Self::flush), and brings the traffic and key usage sums up to date too.
    pub(crate) async fn flush_rollups(&self, limit: Duration) -> Result<(), StoreError> {
        let job = |writer: Arc<Writer>| async move {
            writer.flush().await?;
            writer.sum().await
        };
        self.0.within(limit, job).await
    }

    /// The last resort when there is no time to wait for Postgres. Blocks.
    pub(crate) fn spool_now(&self) {
        self.0.save_all();
    }

    pub(crate) fn backlog(&self) -> Backlog {
        self.0.backlog()
    }

    pub(crate) fn is_full(&self) -> bool {
        self.0.is_full()
    }

    pub(crate) async fn chain_status(&self) -> Result<ChainStatus, StoreError> {
        let writer = self.0.clone();
        self.0.db.run(move |conn| chain::status(conn, writer.seal_key())).await
    }

    /// Reads the whole log and checks it against its seals.
    pub(crate) async fn verify(
        &self,
        expected: Option<Expected>,
    ) -> Result<Verification, StoreError> {
        let writer = self.0.clone();
        let job = move |conn: &mut _| Ok(verify_log(conn, writer.seal_key(), expected)?);
        self.0.db.run_for(Duration::from_secs(6 * 3600), job).await
    }

    pub(crate) async fn log_head(&self) {
        self.0.log_head().await;
    }
}

/// What this node has not yet written to Postgres.
#[derive(Clone, Copy, Debug, Default, serde::Serialize, utoipa::ToSchema)]
pub(crate) struct Backlog {
    pub rows: u64,
    pub bytes: u64,
    /// The spool has no room, and rows are piling up in a small reserve in memory.
    pub full: bool,
    /// Outcomes lost since the start because the reserve was full too.
    pub dropped: u64,
}
