//! What an admin can do. The JSON API and the dashboard both call these operations.

mod api;
#[cfg(feature = "dashboard")]
mod dashboard;
mod error;
pub(crate) mod ops;

use std::{net::IpAddr, sync::Arc, time::Duration};

use actix_web::{HttpRequest, http::header, web};
use chrono::Utc;
use diesel::PgConnection;
pub(crate) use error::AdminError;

use crate::{
    audit::{Entry, Folding},
    domain::{KeyId, RequestId, TenantId},
    gate::{AuthRequest, Gate, Via},
    store::lock_feed,
};

const TIMEOUT: Duration = Duration::from_secs(10);
/// How long a list waits for this node's latest writes before it is shown without them.
const FRESHNESS: Duration = Duration::from_secs(2);

pub(crate) type Result<T, E = AdminError> = std::result::Result<T, E>;

/// An admin whose token or session has been checked. Whoever makes one vouches for that.
#[derive(Clone)]
pub(crate) struct Admin {
    pub gate: Gate,
    pub caller: Arc<Caller>,
}

/// Where an admin request came from, for its audit row.
pub(crate) struct Caller {
    pub request_id: RequestId,
    pub ip: Option<IpAddr>,
    method: String,
    path: String,
    user_agent: Option<String>,
}

/// What a change's audit row says.
#[derive(Default)]
pub(crate) struct AuditDetails {
    pub event: &'static str,
    pub reason: String,
    pub tenant_id: Option<TenantId>,
    pub key_id: Option<KeyId>,
    /// The provider, and the user if one is meant.
    pub user: Option<(String, Option<String>)>,
}

/// Mounts `/admin` and `/metrics`.
pub(crate) fn configure(config: &mut web::ServiceConfig, gate: &Gate) {
    api::configure(config);
    #[cfg(feature = "dashboard")]
    dashboard::configure(config, gate);
    #[cfg(not(feature = "dashboard"))]
    let _ = gate;
}

impl Admin {
    pub(crate) fn new(gate: &Gate, request: &HttpRequest) -> Self {
        Self { gate: gate.clone(), caller: Arc::new(Caller::of(gate, request)) }
    }

    pub(crate) async fn read<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut PgConnection) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.gate.services().store.db.run_for(TIMEOUT, job).await
    }

    pub(crate) async fn change<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut PgConnection) -> Result<(T, Option<AuditDetails>)> + Send + 'static,
    ) -> Result<T> {
        self.change_for(TIMEOUT, |conn| {
            lock_feed(conn).map_err(AdminError::from).and_then(|()| job(conn))
        })
        .await
    }

    /// Commits the change together with its audit row, and returns once this node goes by it.
    pub(crate) async fn change_for<T: Send + 'static>(
        &self,
        limit: Duration,
        job: impl FnOnce(&mut PgConnection) -> Result<(T, Option<AuditDetails>)> + Send + 'static,
    ) -> Result<T> {
        let (parts, caller) = (self.gate.services(), self.caller.clone());
        let audit = parts.audit.clone();
        let with_row = move |conn: &mut PgConnection| {
            let (value, note) = job(conn)?;
            if let Some(note) = note {
                audit.record_in(conn, &[caller.entry(&note)])?;
            }
            Ok::<_, AdminError>(value)
        };
        let value = parts.store.db.run_for(limit, with_row).await?;

        // A look that fails may only have found its connection dead, and the next one reconnects.
        let feed = &parts.store.feed;
        if feed.catch_up(limit).await.is_err() {
            feed.catch_up(limit).await.map_err(|error| {
                AdminError::Unavailable(format!(
                    "the change is saved, but this node has yet to read it back: {error}"
                ))
            })?;
        }
        Ok(value)
    }
}

impl Caller {
    pub(crate) fn of(gate: &Gate, request: &HttpRequest) -> Self {
        let auth_request = AuthRequest::new(request.head(), Via::Middleware);
        let user_agent = request.headers().get(header::USER_AGENT);
        Self {
            request_id: auth_request.id,
            ip: auth_request.client(&gate.policy()),
            method: auth_request.method.to_string(),
            path: auth_request.path.to_owned(),
            user_agent: user_agent.map(|it| String::from_utf8_lossy(it.as_bytes()).into_owned()),
        }
    }

    /// For what changes nothing in Postgres, such as a sign-in or a wrong token.
    pub(crate) fn record(
        &self,
        gate: &Gate,
        event: &'static str,
        code: Option<&str>,
        reason: &str,
    ) {
        let note = AuditDetails { event, reason: reason.to_owned(), ..AuditDetails::default() };
        let folding = if code.is_some() { Folding::Flood } else { Folding::Never };
        gate.services().audit.record(&Entry { code, ..self.entry(&note) }, folding);
    }

    fn entry<'a>(&'a self, note: &'a AuditDetails) -> Entry<'a> {
        Entry {
            at: Utc::now(),
            event: note.event,
            code: None,
            reason: Some(&note.reason),
            tenant_id: note.tenant_id,
            key_id: note.key_id,
            user_id: note.user.as_ref().and_then(|(_, user)| user.as_deref()),
            provider: note.user.as_ref().map(|(provider, _)| provider.as_str()),
            ip: self.ip.map(Into::into),
            method: Some(&self.method),
            path: Some(&self.path),
            user_agent: self.user_agent.as_deref(),
            request_id: Some(self.request_id),
        }
    }
}

impl AuditDetails {
    pub(crate) fn new(event: &'static str, reason: impl Into<String>) -> Self {
        Self { event, reason: reason.into(), ..Self::default() }
    }
}
