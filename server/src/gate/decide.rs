//! The one decision. The middleware, forward auth and the explain page all come through here.

use std::{net::IpAddr, sync::Arc};

use actix_web::{dev::Payload, http::Method};

use super::{
    Gate, Inquiry, Mode, Policy, Route, Via, authorize, credential,
    explain::{Stage, Steps},
    mcp, origin, path,
    policy::Authenticator,
};
use crate::{
    config::WhenFull,
    domain::{Denial, Identity, RequestId},
    limits::Subject,
    providers::Source,
};

const METHOD_OVERRIDES: [&str; 3] =
    ["x-http-method-override", "x-http-method", "x-method-override"];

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

pub(crate) struct Refusal {
    pub denial: Denial,
    pub route: Option<Arc<Route>>,
}

/// What has been learnt so far, which the audit row tells whatever the outcome.
#[derive(Default)]
pub(super) struct Findings<'p> {
    pub client: Option<IpAddr>,
    pub route: Option<&'p Arc<Route>>,
    /// The audit event for a failure of the credential that was presented.
    pub failure_event: Option<&'static str>,
    pub authenticator: Option<&'p Authenticator>,
    pub identity: Option<Identity>,
    pub mcp: Option<Box<mcp::Exchange>>,
    pub steps: Steps,
}

impl Gate {
    /// Decides, and records the outcome. `body` is read, and put back, only on MCP routes.
    pub(crate) async fn decide(
        &self,
        policy: &Policy,
        inquiry: &Inquiry<'_>,
        body: Option<&mut Payload>,
    ) -> Result<Allowed, Refusal> {
        let mut findings = Findings::default();
        let verdict = self.judge(policy, inquiry, body, &mut findings).await;
        self.report(policy, inquiry, &findings, verdict.as_ref().err());
        match verdict {
            Ok(route) => Ok(Allowed {
                identity: findings.identity,
                route: route.clone(),
                client: findings.client,
                request_id: inquiry.id,
                mcp: findings.mcp,
                _only_here: (),
            }),
            Err(denial) => Err(Refusal { denial, route: findings.route.cloned() }),
        }
    }

    pub(super) async fn judge<'p>(
        &self,
        policy: &'p Policy,
        inquiry: &'p Inquiry<'_>,
        body: Option<&mut Payload>,
        found: &mut Findings<'p>,
    ) -> Result<&'p Arc<Route>, Denial> {
        let (settings, now) = (&policy.settings, inquiry.now);
        found.client = inquiry.client(policy);

        path::check(inquiry.path)?;
        found.steps.pass(Stage::Path, || "the path is well-formed".into());

        let route = find_route(policy, inquiry)?;
        found.route = Some(route);
        found.steps.pass(Stage::Route, || format!("it matches {}", route.pattern()));

        self.check_address(policy, found.client, now)?;
        let client = found.client;
        found.steps.pass(Stage::Address, || match client {
            Some(address) => format!("{address} is not blocked"),
            None => "there is no address to check".into(),
        });

        if let Some(mcp) = &route.mcp {
            origin::check_for_mcp(inquiry, settings, &mcp.resource)?;
        }
        if route.is_public() {
            found.steps.pass(Stage::Credential, || "the route is public".into());
            return Ok(route);
        }
        if inquiry.is_preflight() && !route.settings.optional {
            return preflight(policy, inquiry).map(|()| route);
        }

        self.check_freshness(policy, inquiry.started)?;
        if settings.audit.when_full == WhenFull::Refuse && self.0.audit.is_full() {
            return Err(Denial::StoreUnavailable("the audit spool is full".into()));
        }

        let credential = credential::find(inquiry, route)?;
        let Some(principal) =
            self.authenticate(policy, inquiry, route, credential.as_ref(), found).await?
        else {
            found.steps.pass(Stage::Credential, || {
                "there is none, and the route lets anonymous callers in".into()
            });
            return Ok(route);
        };
        let identity = &*found.identity.insert(self.identify(principal));
        found
            .steps
            .pass(Stage::Credential, || format!("{} knows the credential", identity.provider()));

        self.check_standing(identity, now)?;
        authorize::check_audience(identity, route)?;
        found.steps.pass(Stage::Validity, || "it is not expired, revoked or suspended".into());

        if credential.is_some_and(|it| it.source == Source::Cookies) {
            origin::check_for_cookies(inquiry, settings)?;
        }
        authorize::check(identity, route, inquiry.path)?;
        if let Some(mcp) = &route.mcp {
            // Boxed, so that other requests do not carry this large future.
            let inspect = mcp.inspect(identity, route, inquiry, body, &self.0.store.keyring);
            found.mcp = Some(Box::new(Box::pin(inspect).await?));
            // A client can take its time over the body, and may have been revoked meanwhile.
            self.check_standing(identity, chrono::Utc::now())?;
        }
        found.steps.pass(Stage::Authorization, || "it meets the route's rules".into());

        let tenant = identity.tenant_id().and_then(|id| self.0.store.replica.tables().tenant(id));
        let limit = tenant.and_then(|it| it.rate_limit).unwrap_or(settings.rate_limit.per_minute);
        self.0.limits.admit(
            Subject::of(identity),
            limit,
            now,
            matches!(inquiry.via, Via::Explain),
        )?;
        found.steps.pass(Stage::RateLimit, || match limit {
            0 => "there is no limit".into(),
            limit => format!("it is within {limit} requests a minute"),
        });
        Ok(route)
    }
}

fn find_route<'p>(policy: &'p Policy, inquiry: &'p Inquiry<'_>) -> Result<&'p Arc<Route>, Denial> {
    if let Via::Own(route) = &inquiry.via {
        return Ok(route);
    }
    let method = match inquiry.headers.get("access-control-request-method") {
        // Behind forward auth, a preflight belongs to the route of the request that it announces.
        Some(name) if inquiry.is_preflight() && matches!(inquiry.via, Via::ForwardAuth) => {
            &Method::from_bytes(name.as_bytes()).unwrap_or(Method::OPTIONS)
        }
        _ => inquiry.method,
    };
    let route = policy.routes.find(method, inquiry.path)?;

    // Some frameworks take the method from a header, and would then serve another route's rule.
    let names = METHOD_OVERRIDES.iter().filter(|_| policy.routes.depends_on_method);
    let claimed = names
        .flat_map(|name| inquiry.headers.get_all(*name))
        .map(|it| it.as_bytes().to_ascii_uppercase());
    let is_elsewhere = |name: Vec<u8>| {
        let other = Method::from_bytes(&name)
            .ok()
            .and_then(|it| policy.routes.find(&it, inquiry.path).ok());
        !other.is_some_and(|other| Arc::ptr_eq(other, route))
    };
    let in_any_case = method.as_str().bytes().any(|byte| byte.is_ascii_lowercase());
    if claimed
        .chain(in_any_case.then(|| method.as_str().to_ascii_uppercase().into()))
        .any(is_elsewhere)
    {
        return Err(Denial::BadRequest(
            "a backend could take the method for another route's".into(),
        ));
    }

    let leads_nowhere = route.settings.upstream.is_none() && route.settings.builtin.is_none();
    if leads_nowhere && policy.mode == Mode::Gateway && matches!(inquiry.via, Via::Middleware) {
        return Err(Denial::NoRoute(format!("{} has no upstream", route.pattern()).into()));
    }
    Ok(route)
}

/// The middleware answers the preflights of allowed origins before they get here. Behind forward
/// auth they go on to the backend, since a preflight never carries a credential.
fn preflight(policy: &Policy, inquiry: &Inquiry<'_>) -> Result<(), Denial> {
    let from = inquiry.headers.get("origin").and_then(|it| it.to_str().ok()).unwrap_or_default();
    let is_allowed =
        origin::is_listed(from, &policy.settings) || origin::allows_any(&policy.settings);
    match inquiry.via {
        Via::ForwardAuth | Via::Explain if is_allowed && !from.is_empty() => Ok(()),
        _ => Err(origin::refused(from)),
    }
}
