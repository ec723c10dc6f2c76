//! Deciding again, for as long as a connection is open.

use std::{
    net::IpAddr,
    pin::pin,
    rc::Rc,
    sync::atomic::Ordering::Relaxed,
    time::{Duration, Instant},
};

use actix_web::{body::BoxBody, http::Method};
use chrono::Utc;
use futures_util::future::{Fuse, FutureExt, LocalBoxFuture};
use tokio::time::sleep;

use super::{
    Allowed, AuthRequest, Gate, Policy,
    decision::{authorize, credential},
};
use crate::{
    audit::{Entry, Event, Folding},
    domain::{ConnectionId, Denial, Identity, RequestId, Time, text::storable},
    live::{Ending, Kind, Listing, Wire},
    providers::{AuthResult, Credential, kinds::dev},
    store::tables::{connections::ConnectionRow, revocations::RevocationKind},
};

pub(super) struct Watch {
    gate: Gate,
    id: ConnectionId,
    identity: Identity,
    /// `None` for the dev user.
    credential: Option<Rc<Credential<'static>>>,
    method: Method,
    path: String,
    route: String,
    client: Option<IpAddr>,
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
            credential: credential.map(|it| Rc::new(it.into_owned())),
            identity,
            method: request.method.clone(),
            path: request.path.to_owned(),
            route: allowed.route.pattern().to_owned(),
            client: allowed.client,
            request_id: allowed.request_id,
        })
    }

    /// Lists the connection and returns the body to send in place of `body`.
    pub(super) fn start(mut self, wire: Rc<Wire>, body: BoxBody, kind: Kind) -> BoxBody {
        let body = wire.outbound(body, kind);
        let listing = self.gate.0.live.add(self.row(kind));
        self.record(Event::OPENED, kind.as_str());
        // The handler may have taken its time: nothing must be sent if access ended meanwhile.
        if let Err(ending) = self.check(&self.gate.policy()) {
            wire.end(ending);
        }

        actix_web::rt::spawn(async move {
            let Some(ending) = self.until_ended(&wire, &listing, kind).await else {
                return self.record(Event::CLOSED, "the client or the server closed it");
            };
            wire.end(ending.clone());
            self.record(Event::CLOSED, &format!("{}: {}", ending.reason, ending.cause));
            drop(listing);
            wire.cut().await;
        });
        body
    }

    /// `None` if the connection ended by itself.
    async fn until_ended(&mut self, wire: &Wire, listing: &Listing, kind: Kind) -> Option<Ending> {
        let mut changes = self.gate.0.store.replica.subscribe();
        let settings = self.gate.policy().settings.connections;
        let mut heartbeat = pin!(sleep(settings.heartbeat.0));
        let mut next_recheck = Instant::now() + settings.recheck.0;
        // A slow provider must not delay a revocation, so its answer is just one more thing awaited.
        let mut recheck: Fuse<LocalBoxFuture<'static, AuthResult>> = Fuse::terminated();
        loop {
            let policy = self.gate.policy();
            let settings = policy.settings.connections;
            let valid_for = match self.check(&policy) {
                Ok(valid_for) => {
                    valid_for.min(next_recheck.saturating_duration_since(Instant::now()))
                }
                Err(ending) => return Some(ending),
            };
            if next_recheck <= Instant::now() {
                next_recheck = Instant::now() + settings.recheck.0;
                if futures_util::future::FusedFuture::is_terminated(&recheck) {
                    recheck = self.recheck(&policy).fuse();
                }
            }
            drop(policy);

            tokio::select! {
                biased;
                () = wire.finished() => return None,
                _ = changes.changed() => {}
                () = sleep(valid_for) => {}
                answer = &mut recheck => match answer {
                    AuthResult::Accepted(principal) => {
                        // The handler was told the old tenant, and cannot be told another.
                        let renewed = self.gate.identify(principal);
                        if self.identity.tenant_id.is_some_and(|held| renewed.tenant_id != Some(held)) {
                            return Some(Denial::Forbidden("the caller's tenant has changed".into()).into());
                        }
                        self.identity = renewed;
                    }
                    AuthResult::Rejected(denial) => return Some(denial.into()),
                    AuthResult::NotMine => return Some(Denial::InvalidToken("its provider no longer takes it".into()).into()),
                    // An outage closes nothing.
                    AuthResult::Unavailable(_) => {}
                },
                () = &mut heartbeat => {
                    match wire.beat(kind) {
                        Ok(true) => listing.seen(Utc::now()),
                        Ok(false) => {}
                        Err(ending) => return Some(ending),
                    }
                    heartbeat.set(sleep(settings.heartbeat.0));
                }
            }
        }
    }

    /// For how long the verdict holds, if nothing changes.
    fn check(&mut self, policy: &Policy) -> Result<Duration, Ending> {
        let (gate, now) = (&self.gate, Utc::now());
        if gate.0.draining.load(Relaxed) {
            return Err(Ending::SHUTDOWN);
        }
        let (replica, mut id) = (&gate.0.store.replica, uuid::Uuid::encode_buffer());
        let id = self.id.0.hyphenated().encode_lower(&mut id);
        if replica.tables().revoked(RevocationKind::Connection, "", id).is_some() {
            return Err(Ending::DISCONNECTED);
        }

        gate.check_freshness(policy, Instant::now())?;
        gate.check_address(policy, self.client, now)?;
        // The user's tenant may have been created since, and be suspended later.
        if self.identity.tenant_id.is_none() {
            self.identity = gate.identify(self.identity.principal.clone());
        }
        let expires_at = gate.check_validity(&self.identity, now)?;
        self.check_route(policy)?;

        let until_stale =
            policy.settings.max_stale.0.saturating_sub(replica.staleness(Instant::now()));
        let until = |end: Time| (end - now).to_std().unwrap_or_default();
        Ok(expires_at.map_or(until_stale, |end| until(end).min(until_stale))
            + Duration::from_millis(1))
    }

    fn check_route(&self, policy: &Policy) -> Result<(), Denial> {
        let route = policy.routes.find(&self.method, &self.path)?;
        let provider = self.identity.provider();
        let is_taken = route.providers.iter().any(|one| &**one.provider.name() == provider)
            || (provider == dev::NAME && policy.settings.dev);
        if route.is_public() {
            Ok(())
        } else if is_taken {
            authorize::check_audience(&self.identity, route)?;
            authorize::check(&self.identity, route, &self.path)
        } else {
            Err(Denial::Forbidden(format!("the route no longer takes {provider}").into()))
        }
    }

    /// Asks the provider now in force, which a reload may have given other keys.
    fn recheck(&self, policy: &Policy) -> LocalBoxFuture<'static, AuthResult> {
        let provider = policy.provider(self.identity.provider()).map(|one| one.provider.clone());
        let (credential, held) = (self.credential.clone(), self.identity.principal.clone());
        Box::pin(async move {
            match provider.zip(credential) {
                Some((provider, credential)) => provider.recheck(&credential, &held).await,
                None => AuthResult::Accepted(held),
            }
        })
    }

    fn row(&self, kind: Kind) -> ConnectionRow {
        let (identity, now) = (&self.identity, Utc::now());
        let text = |text: &str| storable(text, 512).into_owned();
        ConnectionRow {
            id: self.id,
            node_id: self.gate.0.node_id,
            kind: kind.as_str().into(),
            provider: identity.provider().into(),
            user_id: identity.user_id().map(text),
            email: identity.email().map(text),
            tenant_id: identity.tenant_id(),
            key_id: identity.key_id(),
            route: text(&self.route),
            path: text(&self.path),
            ip: self.client.map(Into::into),
            opened_at: now,
            last_seen_at: now,
        }
    }

    fn record(&self, event: &str, reason: &str) {
        let entry = Entry {
            at: Utc::now(),
            event,
            reason: Some(reason),
            ip: self.client.map(Into::into),
            method: Some(self.method.as_str()),
            path: Some(&self.path),
            request_id: Some(self.request_id),
            ..Entry::default()
        };
        self.gate.0.audit.record(&entry.about(&self.identity), Folding::Never);
    }
}
