//! The decision as a list of stages. The middleware, forward auth and explain all run this list.

use std::{net::IpAddr, sync::Arc, time::Instant};

use actix_web::{
    dev::Payload,
    http::{Method, header},
};
use chrono::Utc;

use super::{
    Decider, authenticate::authenticate, authorize, context::DecisionContext, credential, origin,
    steps::Stage,
};
use crate::{
    config::WhenFull,
    domain::{Denial, Identity, Time},
    gate::{
        AuthRequest, Policy, Route, Via,
        routing::{dispatch, path},
    },
    limits::Subject,
    providers::Source,
};

/// One request on its way through the stages.
pub(super) struct Decision<'a> {
    pub decider: &'a Decider,
    pub policy: &'a Policy,
    pub request: &'a AuthRequest<'a>,
    pub context: DecisionContext<'a>,
}

/// An authenticated caller.
struct Caller {
    identity: Identity,
    /// Browsers send cookies on their own, so such a request also needs its origin checked.
    used_cookie: bool,
}

/// The request that opened a connection, kept so that it can be decided again.
pub(crate) struct OpenRequest {
    pub identity: Identity,
    pub method: Method,
    pub path: String,
    pub client: Option<IpAddr>,
}

impl Decider {
    /// The stages whose result can change while a connection is open. Returns when the credential
    /// will expire.
    pub(crate) fn recheck(
        &self,
        policy: &Policy,
        open: &mut OpenRequest,
        now: Time,
    ) -> Result<Option<Time>, Denial> {
        self.check_freshness(policy, Instant::now())?;
        self.check_address(policy, open.client, now)?;
        // The user's tenant may have been created since, and may be suspended later.
        if open.identity.tenant_id.is_none() {
            open.identity = self.identify(open.identity.principal.clone());
        }
        let expires_at = self.check_validity(&open.identity, now)?;
        let route = policy.routes.find(&open.method, &open.path)?;
        if !route.is_public() {
            authorize::check_provider(&open.identity, route, &policy.settings)?;
            authorize::check_audience(&open.identity, route)?;
            authorize::check_rules(&open.identity, route, &open.path)?;
        }
        Ok(expires_at)
    }
}

impl<'a> Decision<'a> {
    pub(super) fn new(
        decider: &'a Decider,
        policy: &'a Policy,
        request: &'a AuthRequest<'a>,
    ) -> Self {
        let context = DecisionContext { client: request.client(policy), ..Default::default() };
        Self { decider, policy, request, context }
    }

    /// Runs the stages until one denies the request, and returns its route if none does.
    pub(super) async fn run(
        &mut self,
        body: Option<&mut Payload>,
    ) -> Result<&'a Arc<Route>, Denial> {
        self.check_path()?;
        let route = self.find_route()?;
        self.check_address()?;
        self.check_mcp_origin(route)?;
        if self.needs_no_credential(route)? {
            return Ok(route);
        }
        self.check_store()?;
        let Some(caller) = self.authenticate(route).await? else { return Ok(route) };
        self.check_validity(route, &caller.identity)?;
        self.authorize(route, &caller, body).await?;
        self.check_rate_limit(route, &caller.identity)?;
        Ok(route)
    }

    fn check_path(&mut self) -> Result<(), Denial> {
        path::check(self.request.path)?;
        self.context.steps.pass(Stage::Path, || "the path is well-formed".into());
        Ok(())
    }

    fn find_route(&mut self) -> Result<&'a Arc<Route>, Denial> {
        let route = dispatch::find_route(self.policy, self.request)?;
        self.context.route = Some(route);
        self.context.steps.pass(Stage::Route, || match self.request.builtin_route {
            Some(_) => "Doorward answers this path itself".into(),
            None => format!("it matches {}", route.pattern()),
        });
        Ok(route)
    }

    fn check_address(&mut self) -> Result<(), Denial> {
        let client = self.context.client;
        self.decider.check_address(self.policy, client, self.request.now)?;
        self.context.steps.pass(Stage::Address, || match client {
            Some(address) => format!("{address} is not blocked"),
            None => "there is no address to check".into(),
        });
        Ok(())
    }

    fn check_mcp_origin(&self, route: &Route) -> Result<(), Denial> {
        let Some(mcp) = &route.mcp else { return Ok(()) };
        origin::check_for_mcp(self.request, &self.policy.settings, &mcp.resource)
    }

    /// True for a public route, and for a CORS preflight that may go on to the backend.
    fn needs_no_credential(&mut self, route: &Route) -> Result<bool, Denial> {
        if route.is_public() {
            self.context.steps.pass(Stage::Credential, || "the route is public".into());
            return Ok(true);
        }
        if !self.request.is_preflight() || route.settings.optional {
            return Ok(false);
        }
        // The middleware has already answered the preflights of allowed origins. Behind forward
        // auth the backend answers them, and a preflight never carries a credential.
        let settings = &self.policy.settings;
        let from = self.request.headers.get(header::ORIGIN);
        let from = from.and_then(|it| it.to_str().ok()).unwrap_or_default();
        let is_allowed = origin::is_listed(from, settings) || origin::allows_any(settings);
        match self.request.via {
            Via::ForwardAuth | Via::Explain if is_allowed && !from.is_empty() => Ok(true),
            _ => Err(origin::not_allowed(from)),
        }
    }

    fn check_store(&self) -> Result<(), Denial> {
        self.decider.check_freshness(self.policy, self.request.started)?;
        let refuses_when_full = self.policy.settings.audit.when_full == WhenFull::Refuse;
        if refuses_when_full && self.decider.audit.is_full() {
            return Err(Denial::StoreUnavailable("the audit spool is full".into()));
        }
        Ok(())
    }

    /// `None` for an anonymous caller on an optional route.
    async fn authenticate(&mut self, route: &'a Route) -> Result<Option<Caller>, Denial> {
        let Self { policy, request, context, .. } = self;
        let credential = credential::find(request, route)?;
        let principal = authenticate(policy, request, route, credential.as_ref(), context).await?;
        let Some(principal) = principal else {
            context.steps.pass(Stage::Credential, || {
                "there is none, and the route lets anonymous callers in".into()
            });
            return Ok(None);
        };
        let identity = self.decider.identify(principal);
        let provider = identity.provider();
        context.steps.pass(Stage::Credential, || format!("{provider} knows the credential"));
        context.identity = Some(identity.clone());
        let used_cookie = credential.is_some_and(|it| it.source == Source::Cookies);
        Ok(Some(Caller { identity, used_cookie }))
    }

    fn check_validity(&mut self, route: &Route, identity: &Identity) -> Result<(), Denial> {
        self.decider.check_validity(identity, self.request.now)?;
        authorize::check_audience(identity, route)?;
        let detail = || "it is not expired, revoked or suspended".into();
        self.context.steps.pass(Stage::Validity, detail);
        Ok(())
    }

    async fn authorize(
        &mut self,
        route: &Route,
        caller: &Caller,
        body: Option<&mut Payload>,
    ) -> Result<(), Denial> {
        let (request, identity) = (self.request, &caller.identity);
        if caller.used_cookie {
            origin::check_for_cookies(request, &self.policy.settings)?;
        }
        authorize::check_rules(identity, route, request.path)?;

        if let Some(mcp) = &route.mcp {
            // Reading a body is work, so it counts against the rate limit whatever it holds.
            if request.via != Via::Explain {
                self.spend_request(identity)?;
            }
            // Boxed, so that other requests do not carry this large future.
            let inspect = mcp.inspect(identity, route, request, body, &self.decider.keyring);
            self.context.mcp = Some(Box::new(Box::pin(inspect).await?));
            // The credential may have been revoked while a slow client sent its body.
            self.decider.check_validity(identity, Utc::now())?;
        }
        self.context.steps.pass(Stage::Authorization, || "it meets the route's rules".into());
        Ok(())
    }

    fn check_rate_limit(&mut self, route: &Route, identity: &Identity) -> Result<(), Denial> {
        // A real MCP request was counted before its body was read.
        if route.mcp.is_some() && self.request.via != Via::Explain {
            return Ok(());
        }
        let limit = self.spend_request(identity)?;
        self.context.steps.pass(Stage::RateLimit, || match limit {
            0 => "there is no limit".into(),
            limit => format!("it is within {limit} requests a minute"),
        });
        Ok(())
    }

    /// Counts the request against the caller's rate limit, and returns that limit.
    fn spend_request(&self, identity: &Identity) -> Result<u32, Denial> {
        let tenant = identity.tenant_id().and_then(|id| self.decider.replica.tables().tenant(id));
        let default = self.policy.settings.rate_limit.per_minute;
        let limit = tenant.and_then(|it| it.rate_limit).unwrap_or(default);
        let is_dry_run = self.request.via == Via::Explain;
        // Not the arrival time: after a slow stage, that would look like the clock going back.
        self.decider.limits.admit(Subject::of(identity), limit, Utc::now(), is_dry_run)?;
        Ok(limit)
    }
}
