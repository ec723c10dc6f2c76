//! Watching an authenticated request for as long as its connection or response is open.
//!
//! Most responses are complete within a second, and for those nothing is listed or rechecked.

mod access;

use std::{cell::RefCell, pin::Pin, rc::Rc, sync::Arc, time::Duration};

use actix_web::{
    HttpResponse,
    body::{BodySize, BoxBody, MessageBody},
    http::{
        Uri,
        header::{CONTENT_ENCODING, HeaderMap},
    },
};
use chrono::Utc;
use tokio::time::{Instant, timeout_at};

use super::{Allowed, AuthRequest, Gate, Policy, Route, decision::recheck::OpenRequest};
use crate::{
    audit::{Entry, Event, Folding},
    domain::{ConnectionId, Denial, RequestId, text::storable},
    headers::{has_type, is_stream},
    live::{CloseReason, Kind, LiveConnection, Registration},
    store::tables::connections::ConnectionRow,
};

/// A response that is still under way after this time is listed and watched.
const LONG: Duration = Duration::from_secs(1);

/// Ends one request's connection or response when its access ends.
pub(super) struct Watch {
    gate: Rc<Gate>,
    request: OpenRequest,
    route: Arc<Route>,
    request_id: RequestId,
    long_after: Instant,
    /// `None` until it is listed.
    registration: Option<Registration>,
}

impl Watch {
    /// `None` for an anonymous caller, who has nothing that could be revoked.
    pub(super) fn new(
        gate: &Rc<Gate>,
        policy: &Policy,
        allowed: &Allowed,
        request: &AuthRequest<'_>,
        uri: &Uri,
    ) -> Option<Self> {
        Some(Self {
            request: OpenRequest {
                identity: allowed.identity.clone()?,
                presented: allowed.presented.clone(),
                // Kept even if no route names a host, since a reload may add one.
                host: request.public_host(policy).map(shared_host),
                method: request.method.clone(),
                uri: uri.clone(),
                client: allowed.client,
                opened_at: request.now,
            },
            gate: gate.clone(),
            route: allowed.route.clone(),
            request_id: allowed.request_id,
            long_after: (request.started + LONG).into(),
            registration: None,
        })
    }

    /// Waits for the handler. If access ends first, the error is the
    /// response to send in place of the handler's. This is what ends a long poll or a slow upload.
    pub(super) async fn wait_for<T>(
        &mut self,
        mut handler: Pin<&mut impl Future<Output = T>>,
    ) -> Result<T, Box<HttpResponse>> {
        if let Ok(output) = timeout_at(self.long_after, &mut handler).await {
            return Ok(output);
        }
        // Boxed, so that short requests do not carry this large future.
        Box::pin(self.wait_for_slow(handler)).await
    }

    async fn wait_for_slow<T>(
        &mut self,
        handler: impl Future<Output = T>,
    ) -> Result<T, Box<HttpResponse>> {
        self.list(Kind::Response);
        let no_body_yet = LiveConnection::default();
        let close_reason = tokio::select! {
            biased;
            close_reason = self.until_closed(&no_body_yet, Kind::Response) => close_reason,
            output = handler => return Ok(output),
        };
        self.record_close(&close_reason);
        let denial = close_reason.denial.unwrap_or(Denial::Forbidden(close_reason.cause));
        Err(Box::new(denial.response_on(Some(&self.route), self.request_id)))
    }

    /// Returns the body to send in place of `body`.
    pub(super) fn follow_body(self, headers: &HeaderMap, body: BoxBody) -> BoxBody {
        let size = body.size();
        if size.is_eof() {
            return body;
        }
        // A body that is all in memory is handed to the connection at once.
        let body = match body.try_into_bytes() {
            Ok(bytes) => return BoxBody::new(bytes),
            Err(body) => body,
        };
        // With a stated length it is a download, whatever its type.
        let kind = if size != BodySize::Stream || !is_stream(headers) {
            Kind::Response
        } else if has_type(headers, "text/event-stream") {
            Kind::EventStream { compressed: headers.contains_key(CONTENT_ENCODING) }
        } else {
            Kind::Stream
        };
        self.start(Rc::default(), body, kind)
    }

    /// Watches the connection in a task of its own. Returns the body to send in place of `body`.
    pub(super) fn start(
        mut self,
        connection: Rc<LiveConnection>,
        body: BoxBody,
        kind: Kind,
    ) -> BoxBody {
        let body = connection.outbound(body, kind);
        if kind.is_long_lived() {
            self.record(Event::OPENED, kind.as_str());
        }
        if kind.is_long_lived() || self.registration.is_some() {
            self.list(kind);
            // Access may have ended while the handler ran. In that case nothing must be sent.
            if let Err(close_reason) = self.check(&self.gate.policy(), kind) {
                connection.end(close_reason);
            }
        }
        actix_web::rt::spawn(self.run(connection, kind));
        body
    }

    async fn run(mut self, connection: Rc<LiveConnection>, kind: Kind) {
        if self.registration.is_none() {
            if timeout_at(self.long_after, connection.finished()).await.is_ok() {
                return;
            }
            self.list(kind);
        }
        let close_reason = tokio::select! {
            biased;
            close_reason = Box::pin(self.until_closed(&connection, kind)) => Some(close_reason),
            () = connection.finished() => None,
        };
        match close_reason {
            Some(close_reason) => {
                self.record_close(&close_reason);
                connection.end(close_reason);
                drop(self);
                connection.release().await;
            }
            None if kind.is_long_lived() => {
                self.record(Event::CLOSED, "the client or the server closed it");
            }
            None => {}
        }
    }

    fn list(&mut self, kind: Kind) {
        match &self.registration {
            Some(registration) => registration.set_kind(kind),
            None => {
                let row = self.row(uuid::Uuid::now_v7().into(), kind);
                self.registration = Some(self.gate.services().connections.add(row));
            }
        }
    }

    fn record_close(&self, CloseReason { reason, cause, .. }: &CloseReason) {
        self.record(Event::CLOSED, &format!("{reason}: {cause}"));
    }

    fn row(&self, id: ConnectionId, kind: Kind) -> ConnectionRow {
        let (identity, now) = (&self.request.identity, Utc::now());
        let text = |text: &str| storable(text, 512).into_owned();
        ConnectionRow {
            id: id.into(),
            node_id: self.gate.services().connections.node_id,
            kind: kind.as_str().into(),
            provider: identity.provider().into(),
            user_id: identity.user_id().map(text),
            email: identity.email().map(text),
            tenant_id: identity.tenant_id().map(Into::into),
            key_id: identity.key_id().map(Into::into),
            route: text(self.route.pattern()),
            path: text(self.request.uri.path()),
            ip: self.request.client.map(Into::into),
            opened_at: self.request.opened_at,
            last_seen_at: now,
        }
    }

    fn record(&self, event: &str, reason: &str) {
        let entry = Entry {
            at: Utc::now(),
            event,
            reason: Some(reason),
            ip: self.request.client.map(Into::into),
            method: Some(self.request.method.as_str()),
            path: Some(self.request.uri.path()),
            request_id: Some(self.request_id),
            ..Entry::default()
        };
        self.gate.services().audit.record(&entry.about(&self.request.identity), Folding::Never);
    }
}

/// Most requests name the same host as the last one, and share its copy.
fn shared_host(host: &str) -> Rc<str> {
    thread_local!(static LAST: RefCell<Rc<str>> = RefCell::default());
    LAST.with_borrow_mut(|last| {
        if **last != *host {
            *last = host.into();
        }
        last.clone()
    })
}
