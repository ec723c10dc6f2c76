//! The admin operations, one file for each resource.
//!
//! The services, and the methods that run queries, are private to this module. So a check that an
//! operation makes applies to the JSON API and the dashboard alike.

mod accounts;
mod audit;
mod blocks;
mod connections;
mod explain;
pub(super) mod export;
pub(crate) mod import;
mod input;
mod keys;
mod names;
mod revocations;
pub(crate) mod status;
mod tenants;
mod traffic;
mod users;

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use actix_web::HttpRequest;
use diesel::PgConnection;
use doorward_api::Saved;
use tokio::time::timeout;

use super::{AdminError, AuditDetails, Caller, Result};
use crate::{
    audit::{Audit, Folding},
    domain::RequestId,
    gate::Gate,
    limits::Limits,
    live::Registry,
    providers::UserSync,
    store::{Db, Feed, Keyring, StoreError, lock_feed},
};

const QUERY_TIMEOUT: Duration = Duration::from_secs(10);
/// How long a committed change waits for this node to apply it, before it returns with a warning.
const APPLY_TIMEOUT: Duration = Duration::from_secs(5);
/// How long a list waits for this node's latest writes before it is shown without them.
const FLUSH_TIMEOUT: Duration = Duration::from_secs(2);

const NOT_YET_APPLIED: &str = "the change is saved, but is not yet in force on this node, which \
    will apply it as soon as it can read it from the database";

/// The parts of a node that the operations use.
pub(crate) struct AdminServices {
    db: Db,
    feed: Arc<Feed>,
    keyring: Arc<Keyring>,
    audit: Audit,
    limits: Arc<Limits>,
    connections: Arc<Registry>,
    users: Arc<UserSync>,
    /// For the settings in force, readiness and explain.
    gate: Gate,
}

/// One request by an admin whose token or session has been checked.
#[derive(Clone)]
pub(crate) struct Admin {
    services: Arc<AdminServices>,
    caller: Arc<Caller>,
}

impl AdminServices {
    pub(super) fn new(gate: &Gate) -> Self {
        let services = gate.services();
        Self {
            db: services.store.db.clone(),
            feed: services.store.feed.clone(),
            keyring: services.store.keyring.clone(),
            audit: services.audit.clone(),
            limits: services.limits.clone(),
            connections: services.connections.clone(),
            users: services.users.clone(),
            gate: gate.clone(),
        }
    }

    /// Audits a sign-in or a sign-out.
    pub(super) fn record_session(&self, caller: &Caller, event: &'static str) {
        let details = AuditDetails::new(event, "the dashboard");
        self.audit.record(&caller.audit_entry(&details), Folding::Never);
    }

    /// Audits a request that was refused for lack of the admin token.
    pub(super) fn record_auth_failure(&self, caller: &Caller, code: &str, cause: &str) {
        let details = AuditDetails::new("admin.auth_failure", cause);
        let mut entry = caller.audit_entry(&details);
        entry.code = Some(code);
        self.audit.record(&entry, Folding::Flood);
    }
}

impl Admin {
    /// Call this only after checking the request's admin token or session.
    pub(super) fn new(services: &Arc<AdminServices>, request: &HttpRequest) -> Self {
        Self { services: services.clone(), caller: Arc::new(Caller::of(&services.gate, request)) }
    }

    pub(super) fn request_id(&self) -> RequestId {
        self.caller.request_id
    }

    pub(super) fn record_sign_out(&self) {
        self.services.record_session(&self.caller, "admin.signed_out");
    }

    async fn read<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut PgConnection) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.services.db.run_for(QUERY_TIMEOUT, job).await
    }

    /// Commits a change with its audit row, and waits for this node to apply it. `job` returns no
    /// audit details if it changed nothing.
    async fn change<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut PgConnection) -> Result<(T, Option<AuditDetails>)> + Send + 'static,
    ) -> Result<Saved<T>> {
        let locked_job = |conn: &mut PgConnection| {
            lock_feed(conn)?;
            job(conn)
        };
        let value = self.commit(QUERY_TIMEOUT, locked_job).await?;
        Ok(self.wait_until_applied(value, APPLY_TIMEOUT).await)
    }

    /// Runs `job` and writes its audit row, in one transaction.
    ///
    /// A change that takes longer than `limit` is rolled back. Its caller is about to be told that it
    /// failed, and would never see a new key.
    async fn commit<T: Send + 'static>(
        &self,
        limit: Duration,
        job: impl FnOnce(&mut PgConnection) -> Result<(T, Option<AuditDetails>)> + Send + 'static,
    ) -> Result<T> {
        let (audit, caller) = (self.services.audit.clone(), self.caller.clone());
        let deadline = Instant::now() + limit;
        let audited_job = move |conn: &mut PgConnection| {
            let (value, details) = job(conn)?;
            if let Some(details) = details {
                audit.record_in(conn, &[caller.audit_entry(&details)])?;
            }
            if Instant::now() > deadline {
                return Err(StoreError::Unavailable("the change took too long".into()).into());
            }
            Ok::<_, AdminError>(value)
        };
        self.services.db.run_for(limit, audited_job).await
    }

    /// This cannot fail. The change has committed, and an error would lose `value`, which may be
    /// the only copy of a new key.
    async fn wait_until_applied<T>(&self, value: T, limit: Duration) -> Saved<T> {
        let feed = &self.services.feed;
        // The first poll may fail only because its connection had died. The second reconnects.
        let catch_up =
            async { feed.catch_up(limit).await.is_ok() || feed.catch_up(limit).await.is_ok() };
        let is_applied = timeout(limit, catch_up).await.unwrap_or(false);
        if !is_applied {
            let request_id = self.request_id();
            tracing::warn!(%request_id, "an admin change is saved, but not yet applied on this node");
        }
        Saved { value, warning: (!is_applied).then(|| NOT_YET_APPLIED.to_owned()) }
    }

    /// Brings key usage and traffic up to this node's latest request, if that can be done quickly.
    async fn flush_rollups(&self) {
        let _ = self.services.audit.flush_rollups(FLUSH_TIMEOUT).await;
    }
}
