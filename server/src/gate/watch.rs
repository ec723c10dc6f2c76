//! Rechecking access for as long as a connection is open.

use std::{
    pin::pin,
    rc::Rc,
    time::{Duration, Instant},
};

use actix_web::body::BoxBody;
use chrono::Utc;
use futures_util::future::{Fuse, FusedFuture, FutureExt, LocalBoxFuture};
use tokio::time::sleep;

use super::{
    Allowed, AuthRequest, Gate, Policy,
    decision::{credential, stages::OpenRequest},
};
use crate::{
    audit::{Entry, Event, Folding},
    domain::{ConnectionId, Denial, RequestId, text::storable},
    live::{CloseReason, Kind, LiveConnection, Registration},
    providers::{AuthResult, Credential},
    store::tables::{connections::ConnectionRow, revocations::RevocationKind},
};

/// Watches one open connection, and closes it when its request would be denied.
pub(super) struct Watch {
    gate: Gate,
    id: ConnectionId,
    request: OpenRequest,
    /// `None` for the dev user.
    credential: Option<Rc<Credential<'static>>>,
    route: String,
    request_id: RequestId,
}

impl Watch {
    /// `None` for an anonymous caller, who has nothing that could be revoked.
    pub(super) fn new(gate: &Gate, allowed: &Allowed, request: &AuthRequest<'_>) -> Option<Self> {
        let identity = allowed.identity.clone()?;
        let credential = credential::find(request, &allowed.route).ok().flatten();
        Some(Self {
            gate: gate.clone(),
            id: uuid::Uuid::now_v7().into(),
            request: OpenRequest {
                identity,
                method: request.method.clone(),
                path: request.path.to_owned(),
                client: allowed.client,
            },
            credential: credential.map(|it| Rc::new(it.into_owned())),
            route: allowed.route.pattern().to_owned(),
            request_id: allowed.request_id,
        })
    }

    /// Registers the connection, and returns the body to send in place of `body`.
    pub(super) fn start(
        mut self,
        connection: Rc<LiveConnection>,
        body: BoxBody,
        kind: Kind,
    ) -> BoxBody {
        let body = connection.outbound(body, kind);
        let registration = self.gate.services().connections.add(self.row(kind));
        self.record(Event::OPENED, kind.as_str());
        // Access may have ended while the handler ran. In that case nothing must be sent.
        if let Err(close_reason) = self.check(&self.gate.policy()) {
            connection.end(close_reason);
        }

        actix_web::rt::spawn(async move {
            let Some(close_reason) = self.until_ended(&connection, &registration, kind).await
            else {
                return self.record(Event::CLOSED, "the client or the server closed it");
            };
            connection.end(close_reason.clone());
            self.record(Event::CLOSED, &format!("{}: {}", close_reason.reason, close_reason.cause));
            drop(registration);
            connection.release().await;
        });
        body
    }

    /// `None` if the connection ended by itself.
    async fn until_ended(
        &mut self,
        connection: &LiveConnection,
        registration: &Registration,
        kind: Kind,
    ) -> Option<CloseReason> {
        let mut changes = self.gate.0.decider.replica.subscribe();
        let settings = self.gate.policy().settings.connections;
        let mut heartbeat = pin!(sleep(settings.heartbeat.0));
        let mut next_recheck = Instant::now() + settings.recheck.0;
        // Polled together with the other events, so that a slow provider cannot delay a revocation.
        let mut recheck: Fuse<LocalBoxFuture<'static, AuthResult>> = Fuse::terminated();
        loop {
            let policy = self.gate.policy();
            let settings = policy.settings.connections;
            let valid_for = match self.check(&policy) {
                Ok(valid_for) => {
                    valid_for.min(next_recheck.saturating_duration_since(Instant::now()))
                }
                Err(close_reason) => return Some(close_reason),
            };
            if next_recheck <= Instant::now() {
                next_recheck = Instant::now() + settings.recheck.0;
                if recheck.is_terminated() {
                    recheck = self.recheck(&policy).fuse();
                }
            }
            drop(policy);

            tokio::select! {
                biased;
                () = connection.finished() => return None,
                _ = changes.changed() => {}
                () = sleep(valid_for) => {}
                result = &mut recheck => {
                    if let Err(denial) = self.apply_recheck(result) {
                        return Some(denial.into());
                    }
                }
                () = &mut heartbeat => {
                    match connection.heartbeat(kind) {
                        Ok(true) => registration.seen(Utc::now()),
                        Ok(false) => {}
                        Err(close_reason) => return Some(close_reason),
                    }
                    heartbeat.set(sleep(settings.heartbeat.0));
                }
            }
        }
    }

    /// Returns how long the result holds, if nothing changes.
    fn check(&mut self, policy: &Policy) -> Result<Duration, CloseReason> {
        if self.gate.is_draining() {
            return Err(CloseReason::SHUTDOWN);
        }
        let (decider, now) = (&self.gate.0.decider, Utc::now());
        let mut id = uuid::Uuid::encode_buffer();
        let id = self.id.0.hyphenated().encode_lower(&mut id);
        if decider.replica.tables().revoked(RevocationKind::Connection, "", id).is_some() {
            return Err(CloseReason::DISCONNECTED);
        }
        let expires_at = decider.recheck(policy, &mut self.request, now)?;

        let staleness = decider.replica.staleness(Instant::now());
        let until_stale = policy.settings.max_stale.0.saturating_sub(staleness);
        let valid_for = match expires_at {
            Some(end) => (end - now).to_std().unwrap_or_default().min(until_stale),
            None => until_stale,
        };
        Ok(valid_for + Duration::from_millis(1))
    }

    fn apply_recheck(&mut self, result: AuthResult) -> Result<(), Denial> {
        match result {
            AuthResult::Accepted(principal) => {
                // The handler already has the old tenant, and cannot be told that it changed.
                let renewed = self.gate.0.decider.identify(principal);
                let current = self.request.identity.tenant_id;
                if current.is_some() && renewed.tenant_id != current {
                    return Err(Denial::Forbidden("the caller's tenant has changed".into()));
                }
                self.request.identity = renewed;
                Ok(())
            }
            AuthResult::Rejected(denial) => Err(denial),
            AuthResult::NotMine => {
                Err(Denial::InvalidToken("its provider no longer takes it".into()))
            }
            // A provider's outage does not close connections.
            AuthResult::Unavailable(_) => Ok(()),
        }
    }

    /// Asks the provider of the current policy, since a reload may have changed its keys.
    fn recheck(&self, policy: &Policy) -> LocalBoxFuture<'static, AuthResult> {
        let provider =
            policy.provider(self.request.identity.provider()).map(|one| one.provider.clone());
        let (credential, current) =
            (self.credential.clone(), self.request.identity.principal.clone());
        Box::pin(async move {
            match provider.zip(credential) {
                Some((provider, credential)) => provider.recheck(&credential, &current).await,
                None => AuthResult::Accepted(current),
            }
        })
    }

    fn row(&self, kind: Kind) -> ConnectionRow {
        let (identity, now) = (&self.request.identity, Utc::now());
        let text = |text: &str| storable(text, 512).into_owned();
        ConnectionRow {
            id: self.id.into(),
            node_id: self.gate.services().connections.node_id,
            kind: kind.as_str().into(),
            provider: identity.provider().into(),
            user_id: identity.user_id().map(text),
            email: identity.email().map(text),
            tenant_id: identity.tenant_id().map(Into::into),
            key_id: identity.key_id().map(Into::into),
            route: text(&self.route),
            path: text(&self.request.path),
            ip: self.request.client.map(Into::into),
            opened_at: now,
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
            path: Some(&self.request.path),
            request_id: Some(self.request_id),
            ..Entry::default()
        };
        self.gate.services().audit.record(&entry.about(&self.request.identity), Folding::Never);
    }
}
