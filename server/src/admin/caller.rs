//! What the audit log records about an admin's request.

use std::net::IpAddr;

use actix_web::{HttpRequest, http::header};
use chrono::Utc;
use uuid::Uuid;

use crate::{
    audit::Entry,
    domain::RequestId,
    gate::{AuthRequest, Gate, Via},
};

/// Where an admin request came from.
pub(crate) struct Caller {
    pub request_id: RequestId,
    pub ip: Option<IpAddr>,
    method: String,
    path: String,
    user_agent: Option<String>,
}

/// What happened, and to whom.
#[derive(Default)]
pub(crate) struct AuditDetails {
    pub event: &'static str,
    pub reason: String,
    pub tenant_id: Option<Uuid>,
    pub key_id: Option<Uuid>,
    pub provider: Option<String>,
    pub user_id: Option<String>,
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

    pub(super) fn audit_entry<'a>(&'a self, details: &'a AuditDetails) -> Entry<'a> {
        Entry {
            at: Utc::now(),
            event: details.event,
            code: None,
            reason: Some(&details.reason),
            tenant_id: details.tenant_id.map(Into::into),
            key_id: details.key_id.map(Into::into),
            user_id: details.user_id.as_deref(),
            provider: details.provider.as_deref(),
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
