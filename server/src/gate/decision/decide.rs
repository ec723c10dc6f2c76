//! Running the decision for a real request, and recording its outcome.

use std::{net::IpAddr, rc::Rc, sync::Arc};

use actix_web::dev::Payload;

use super::{
    context::DecisionContext,
    credential::{CredentialFilter, Presented},
    stages::Decision,
};
use crate::{
    domain::{Denial, Identity, KeyError, RequestId},
    gate::{AuthRequest, Gate, Policy, Route, mcp, telemetry::report::Reporter},
    providers::API_KEY,
};

/// Proof that a request may pass. Only this module can make one.
pub(crate) struct Allowed {
    /// `None` on a public route, and for an anonymous caller on an optional one.
    pub identity: Option<Identity>,
    /// The credential behind `identity`. The dev user has none.
    pub presented: Option<Rc<Presented>>,
    /// A CORS preflight on a protected route. Nothing may vouch for it, since anyone can send one.
    pub is_preflight: bool,
    pub route: Arc<Route>,
    /// The host by which the route was chosen, if any route names a host.
    pub host: Option<String>,
    pub client: Option<IpAddr>,
    pub request_id: RequestId,
    pub mcp: Option<Box<mcp::Exchange>>,
    _private: (),
}

impl Allowed {
    pub(crate) fn credential_filter(&self) -> CredentialFilter<'_> {
        CredentialFilter::new(&self.route, self.presented.as_deref())
    }
}

/// A denial, with the route if the request got as far as having one.
pub(crate) struct Denied {
    pub denial: Denial,
    pub route: Option<Arc<Route>>,
}

impl Gate {
    /// Decides, and records the outcome. `body` is read, and put back, only on MCP routes.
    pub(crate) async fn decide(
        &self,
        policy: &Policy,
        request: &AuthRequest<'_>,
        body: Option<&mut Payload>,
    ) -> Result<Allowed, Denied> {
        let mut guard = AuditGuard {
            reporter: &self.0.reporter,
            decision: Decision::new(&self.0.decider, policy, request),
            is_reported: false,
        };
        let result = guard.decision.run(body).await;
        guard.report(result.as_ref().err());

        let context = &mut guard.decision.context;
        match result {
            Ok(route) => Ok(Allowed {
                presented: context.presented.take(),
                identity: context.identity.take(),
                is_preflight: context.is_preflight,
                host: request.routing_host(policy).map(str::to_owned),
                route: route.clone(),
                client: context.client,
                request_id: request.id,
                mcp: context.mcp.take(),
                _private: (),
            }),
            Err(denial) => Err(Denied { denial, route: context.route.cloned() }),
        }
    }

    /// Records a denial that was made outside the stages, such as a malformed forward-auth call.
    pub(crate) fn deny(
        &self,
        policy: &Policy,
        request: &AuthRequest<'_>,
        denial: Denial,
    ) -> Denied {
        let context = DecisionContext { client: request.client(policy), ..Default::default() };
        self.0.reporter.report(policy, request, &context, Some(&denial));
        Denied { denial, route: None }
    }
}

/// Audits on drop, which happens when the client disconnects during the decision. Otherwise a
/// client could test keys by timing and disconnect before the failure counts.
struct AuditGuard<'a> {
    reporter: &'a Reporter,
    decision: Decision<'a>,
    is_reported: bool,
}

impl AuditGuard<'_> {
    fn report(&mut self, denial: Option<&Denial>) {
        let Decision { policy, request, context, .. } = &self.decision;
        self.reporter.report(policy, request, context, denial);
        self.is_reported = true;
    }
}

impl Drop for AuditGuard<'_> {
    fn drop(&mut self) {
        if self.is_reported {
            return;
        }
        // Looking up a key only waits when the key is not in memory. So if the client left during
        // that wait, and the replica is up to date, the key counts as unknown.
        let Decision { decider, context, .. } = &self.decision;
        let is_unknown_key = context.identity.is_none()
            && context.authenticator.is_some_and(|one| &**one.provider.name() == API_KEY)
            && decider.feed.health().is_ok();
        self.report(Some(&match is_unknown_key {
            true => Denial::InvalidApiKey(KeyError::Unknown),
            false => Denial::BadRequest("the caller left before the decision".into()),
        }));
    }
}
