//! The one decision. The middleware, forward auth and the explain page all come through here.

use std::{net::IpAddr, sync::Arc};

use actix_web::dev::Payload;
use chrono::Utc;

use super::{
    authorize, credential,
    explain::{Stage, Steps},
    origin,
};
use crate::{
    config::WhenFull,
    domain::{Denial, Identity, KeyFault, RequestId},
    gate::{
        AuthRequest, Gate, Policy, Route, Via, mcp,
        policy::Authenticator,
        routing::{dispatch, path},
    },
    limits::Subject,
    providers::{API_KEY, Source},
};

/// Proof that a request may pass. Only this module can make one.
pub(crate) struct Allowed {
    /// `None` on a public route, and for an anonymous caller on an optional one.
    pub identity: Option<Identity>,
    pub route: Arc<Route>,
    pub client: Option<IpAddr>,
    pub request_id: RequestId,
    pub mcp: Option<Box<mcp::Exchange>>,
    _only_here: (),
}

pub(crate) struct Denied {
    pub denial: Denial,
    pub route: Option<Arc<Route>>,
}

/// What has been learnt so far, which the audit row tells whatever the outcome.
#[derive(Default)]
pub(crate) struct DecisionContext<'p> {
    pub client: Option<IpAddr>,
    pub route: Option<&'p Arc<Route>>,
    /// The audit event for a failure of the credential that was presented.
    pub failure_event: Option<&'static str>,
    pub authenticator: Option<&'p Authenticator>,
    pub identity: Option<Identity>,
    pub mcp: Option<Box<mcp::Exchange>>,
    pub steps: Steps,
}

/// A decision under way. actix drops it if the caller hangs up, and a caller who could tell a wrong
/// key by its delay alone must not be able to leave unrecorded.
struct AuditGuard<'p> {
    gate: &'p Gate,
    policy: &'p Policy,
    request: &'p AuthRequest<'p>,
    /// `None` once it has been reported.
    context: Option<DecisionContext<'p>>,
}

impl Drop for AuditGuard<'_> {
    fn drop(&mut self) {
        let Some(context) = &self.context else { return };
        let is_unknown_key = context.identity.is_none()
            && context.authenticator.is_some_and(|one| &**one.provider.name() == API_KEY)
            && self.gate.0.store.feed.health().is_ok();
        let denial = match is_unknown_key {
            true => Denial::InvalidApiKey(KeyFault::Unknown),
            false => Denial::BadRequest("the caller left before the decision".into()),
        };
        self.gate.report(self.policy, self.request, context, Some(&denial));
    }
}

impl Gate {
    /// Decides, and records the outcome. `body` is read, and put back, only on MCP routes.
    pub(crate) async fn decide(
        &self,
        policy: &Policy,
        request: &AuthRequest<'_>,
        body: Option<&mut Payload>,
    ) -> Result<Allowed, Denied> {
        let mut case =
            AuditGuard { gate: self, policy, request, context: Some(DecisionContext::default()) };
        let verdict = self.judge(policy, request, body, case.context.get_or_insert_default()).await;
        let context = case.context.take().unwrap_or_default();
        self.report(policy, request, &context, verdict.as_ref().err());
        match verdict {
            Ok(route) => Ok(Allowed {
                identity: context.identity,
                route: route.clone(),
                client: context.client,
                request_id: request.id,
                mcp: context.mcp,
                _only_here: (),
            }),
            Err(denial) => Err(Denied { denial, route: context.route.cloned() }),
        }
    }

    pub(crate) async fn judge<'p>(
        &self,
        policy: &'p Policy,
        request: &'p AuthRequest<'_>,
        body: Option<&mut Payload>,
        context: &mut DecisionContext<'p>,
    ) -> Result<&'p Arc<Route>, Denial> {
        let (settings, now) = (&policy.settings, request.now);
        context.client = request.client(policy);

        path::check(request.path)?;
        context.steps.pass(Stage::Path, || "the path is well-formed".into());

        let route = dispatch::find_route(policy, request)?;
        context.route = Some(route);
        context.steps.pass(Stage::Route, || format!("it matches {}", route.pattern()));

        self.check_address(policy, context.client, now)?;
        let client = context.client;
        context.steps.pass(Stage::Address, || match client {
            Some(address) => format!("{address} is not blocked"),
            None => "there is no address to check".into(),
        });

        if let Some(mcp) = &route.mcp {
            origin::check_for_mcp(request, settings, &mcp.resource)?;
        }
        if route.is_public() {
            context.steps.pass(Stage::Credential, || "the route is public".into());
            return Ok(route);
        }
        if request.is_preflight() && !route.settings.optional {
            return preflight(policy, request).map(|()| route);
        }

        self.check_freshness(policy, request.started)?;
        if settings.audit.when_full == WhenFull::Refuse && self.0.audit.is_full() {
            return Err(Denial::StoreUnavailable("the audit spool is full".into()));
        }

        let credential = credential::find(request, route)?;
        let Some(principal) =
            self.authenticate(policy, request, route, credential.as_ref(), context).await?
        else {
            context.steps.pass(Stage::Credential, || {
                "there is none, and the route lets anonymous callers in".into()
            });
            return Ok(route);
        };
        let identity = &*context.identity.insert(self.identify(principal));
        context
            .steps
            .pass(Stage::Credential, || format!("{} knows the credential", identity.provider()));

        self.check_validity(identity, now)?;
        authorize::check_audience(identity, route)?;
        context.steps.pass(Stage::Validity, || "it is not expired, revoked or suspended".into());

        if credential.is_some_and(|it| it.source == Source::Cookies) {
            origin::check_for_cookies(request, settings)?;
        }
        authorize::check(identity, route, request.path)?;

        let tenant = identity.tenant_id().and_then(|id| self.0.store.replica.tables().tenant(id));
        let limit = tenant.and_then(|it| it.rate_limit).unwrap_or(settings.rate_limit.per_minute);
        // Not the time of arrival: to the limiter, a slow request would be a clock set back.
        let admit = |trial| self.0.limits.admit(Subject::of(identity), limit, Utc::now(), trial);
        let is_trial = matches!(request.via, Via::Explain);
        if let Some(mcp) = &route.mcp {
            // Reading a body is work, so a request pays for it whatever the body turns out to say.
            if !is_trial {
                admit(false)?;
            }
            // Boxed, so that other requests do not carry this large future.
            let inspect = mcp.inspect(identity, route, request, body, &self.0.store.keyring);
            context.mcp = Some(Box::new(Box::pin(inspect).await?));
            // A client can take its time over the body, and may have been revoked meanwhile.
            self.check_validity(identity, Utc::now())?;
        }
        context.steps.pass(Stage::Authorization, || "it meets the route's rules".into());

        if is_trial || route.mcp.is_none() {
            admit(is_trial)?;
        }
        context.steps.pass(Stage::RateLimit, || match limit {
            0 => "there is no limit".into(),
            limit => format!("it is within {limit} requests a minute"),
        });
        Ok(route)
    }
}

/// The middleware answers the preflights of allowed origins before they get here. Behind forward
/// auth they go on to the backend, since a preflight never carries a credential.
fn preflight(policy: &Policy, request: &AuthRequest<'_>) -> Result<(), Denial> {
    let from = request.headers.get("origin").and_then(|it| it.to_str().ok()).unwrap_or_default();
    let is_allowed =
        origin::is_listed(from, &policy.settings) || origin::allows_any(&policy.settings);
    match request.via {
        Via::ForwardAuth | Via::Explain if is_allowed && !from.is_empty() => Ok(()),
        _ => Err(origin::refused(from)),
    }
}
