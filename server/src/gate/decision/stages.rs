//! The decision as a list of stages. The middleware, forward auth and explain all run this list.
//! `recheck.rs` runs those stages again whose result can change while a connection is open.

use std::{rc::Rc, sync::Arc};

use actix_web::{dev::Payload, http::header};
use chrono::Utc;

use super::{
    Decider, authenticate::authenticate, authorize, context::DecisionContext, credential, origin,
    steps::Stage,
};
use crate::{
    config::{CredentialPlace, WhenFull},
    domain::{Denial, Identity},
    gate::{
        AuthRequest, Policy, Route, Via,
        routing::{dispatch, path, table::RouteMatch},
    },
    limits::Subject,
    store::BlockKinds,
};

/// One request on its way through the stages.
pub(super) struct Decision<'a> {
    pub decider: &'a Decider,
    pub policy: &'a Policy,
    pub request: &'a AuthRequest<'a>,
    pub context: DecisionContext<'a>,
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
        let found = self.find_route()?;
        // A path that backends could read in several ways is held to the strictest of its routes.
        let route = found.strictest();
        self.check_address()?;
        self.check_mcp_origin(route)?;
        if self.needs_no_credential(route)? {
            return Ok(found.route);
        }
        self.check_store()?;
        let Some(identity) = self.find_caller(&found).await? else { return Ok(found.route) };
        self.authorize(&found, &identity, body).await?;
        self.check_rate_limit(route, &identity)?;
        Ok(found.route)
    }

    fn check_path(&mut self) -> Result<(), Denial> {
        path::check(self.request.path)?;
        self.context.steps.pass(Stage::Path, || "the path is well-formed".into());
        Ok(())
    }

    fn find_route(&mut self) -> Result<RouteMatch<'a>, Denial> {
        let found = dispatch::find_route(self.policy, self.request)?;
        let route = found.route;
        self.context.route = Some(route);
        self.context.steps.pass(Stage::Route, || match self.request.builtin_route {
            Some(_) => "Doorward answers this path itself".into(),
            None => format!("it matches {}", route.pattern()),
        });
        Ok(found)
    }

    fn check_address(&mut self) -> Result<(), Denial> {
        let client = self.context.client;
        self.decider.check_address(self.policy, client, BlockKinds::All, self.request.now)?;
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
        // The route of the method that a preflight announces says nothing about who may send OPTIONS.
        if self.request.is_preflight()
            && route.allows_anonymous()
            && !dispatch::allows_anonymous_options(self.policy, self.request)
        {
            self.context.is_preflight = true;
            return Ok(true);
        }
        if route.is_public() {
            self.context.steps.pass(Stage::Credential, || "the route is public".into());
            return Ok(true);
        }
        if !self.request.is_preflight() || route.settings.optional {
            return Ok(false);
        }
        // The middleware has already answered the preflights that Doorward handles. The others are
        // for the backend to answer, and a preflight never carries a credential.
        let settings = &self.policy.settings;
        let from = self.request.headers.get(header::ORIGIN);
        let from = from.and_then(|it| it.to_str().ok()).unwrap_or_default();
        let is_listed = origin::is_listed(from, settings) || origin::allows_any(settings);
        let is_for_backend = (settings.cors.passthrough && self.request.builtin_route.is_none())
            || (is_listed && self.request.via != Via::Middleware);
        if !is_for_backend || !dispatch::is_true_preflight(self.request) {
            return Err(origin::not_allowed(from));
        }
        self.context.is_preflight = true;
        Ok(true)
    }

    fn check_store(&self) -> Result<(), Denial> {
        self.decider.check_freshness(self.policy, self.request.started)?;
        let refuses_when_full = self.policy.settings.audit.when_full == WhenFull::Refuse;
        if refuses_when_full && self.decider.audit.is_full() {
            return Err(Denial::StoreUnavailable("the audit spool is full".into()));
        }
        Ok(())
    }

    /// A caller with a valid credential, or `None` for an anonymous one on an optional route.
    async fn find_caller(&mut self, found: &RouteMatch<'a>) -> Result<Option<Identity>, Denial> {
        let route = found.strictest();
        let checked = match self.authenticate(route).await {
            Ok(Some(identity)) => self.check_validity(route, &identity).map(|()| Some(identity)),
            other => other,
        };
        match checked {
            Ok(Some(identity)) => return Ok(Some(identity)),
            Ok(None) => {}
            // The browser keeps sending a cookie that has ended, and its user cannot help that.
            Err(denial)
                if route.settings.optional
                    && denial.has_ended()
                    && self.place() == Some(CredentialPlace::Cookie) => {}
            Err(Denial::MissingCredential { .. }) if found.route.allows_anonymous() => {
                return Err(found.ambiguous(route.pattern()));
            }
            Err(denial) => return Err(denial),
        }
        (self.context.identity, self.context.presented) = (None, None);
        self.context.steps.pass(Stage::Credential, || {
            "there is none, and the route lets anonymous callers in".into()
        });
        Ok(None)
    }

    async fn authenticate(&mut self, route: &'a Route) -> Result<Option<Identity>, Denial> {
        let Self { policy, request, context, .. } = self;
        let presented = credential::find(request, route)?.map(Rc::new);
        context.presented.clone_from(&presented);
        let credential = presented.as_ref().map(|it| &it.credential);
        let principal = authenticate(policy, request, route, credential, context).await?;
        let Some(principal) = principal else { return Ok(None) };

        let identity = self.decider.identify(principal);
        let provider = identity.provider();
        context.steps.pass(Stage::Credential, || format!("{provider} knows the credential"));
        context.identity = Some(identity.clone());
        Ok(Some(identity))
    }

    fn check_validity(&mut self, route: &Route, identity: &Identity) -> Result<(), Denial> {
        self.decider.check_validity(identity, self.request.now)?;
        authorize::check_audience(identity, route)?;
        let detail = || "it is not expired, revoked or suspended".into();
        self.context.steps.pass(Stage::Validity, detail);
        Ok(())
    }

    fn place(&self) -> Option<CredentialPlace> {
        self.context.presented.as_ref().map(|presented| presented.place)
    }

    async fn authorize(
        &mut self,
        found: &RouteMatch<'_>,
        identity: &Identity,
        body: Option<&mut Payload>,
    ) -> Result<(), Denial> {
        let (request, route, settings) = (self.request, found.route, &self.policy.settings);
        // Browsers attach both of these by themselves, also to requests that other sites start.
        if matches!(self.place(), Some(CredentialPlace::Cookie | CredentialPlace::Basic)) {
            origin::check_for_cookies(request, settings)?;
        }
        authorize::check_readings(identity, self.place(), found, request.path, settings)?;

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
