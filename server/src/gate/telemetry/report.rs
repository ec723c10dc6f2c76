//! What follows from an outcome: its audit row, its metrics, and perhaps a step towards a block.

use actix_web::http::header::USER_AGENT;

use super::metrics::Outcome;
use crate::{
    audit::{Entry, Event, Folding},
    config::Successes,
    domain::Denial,
    gate::{AuthRequest, Denied, Gate, Policy, decision::decide::DecisionContext},
};

impl Gate {
    /// Refuses a request that could not even be put to the decision.
    pub(crate) fn refuse(
        &self,
        policy: &Policy,
        request: &AuthRequest<'_>,
        denial: Denial,
    ) -> Denied {
        let context =
            DecisionContext { client: request.client(policy), ..DecisionContext::default() };
        self.report(policy, request, &context, Some(&denial));
        Denied { denial, route: None }
    }

    pub(crate) fn report(
        &self,
        policy: &Policy,
        request: &AuthRequest<'_>,
        context: &DecisionContext<'_>,
        denial: Option<&Denial>,
    ) {
        let (parts, settings) = (&self.0, &policy.settings);
        let user_agent =
            request.headers.get(USER_AGENT).map(|it| String::from_utf8_lossy(it.as_bytes()));
        let mut entry = Entry {
            at: request.now,
            provider: context.authenticator.map(|one| &**one.provider.name()),
            ip: context.client.map(Into::into),
            method: Some(request.method.as_str()),
            path: Some(request.path),
            user_agent: user_agent.as_deref(),
            request_id: Some(request.id),
            ..Entry::default()
        };
        if let Some(identity) = &context.identity {
            entry = entry.about(identity);
        }

        let outcome = match (denial, &context.identity) {
            // Nobody was authenticated, so there is nothing to tell.
            (None, None) => return,
            (None, Some(identity)) => {
                entry.event = Event::success(identity.principal.proof);
                entry.reason =
                    context.mcp.as_ref().and_then(|exchange| exchange.summary.as_deref());
                let folding = match settings.audit.successes {
                    Successes::Each => Folding::Never,
                    Successes::Summary => {
                        entry.path = context.route.map(|route| route.pattern());
                        Folding::Summary
                    }
                };
                parts.audit.record(&entry, folding);
                Some(Outcome::Success)
            }
            (Some(denial), _) => {
                let cause = denial.cause();
                let event = event(denial, context);
                parts.audit.record(
                    &Entry { event, code: Some(denial.code()), reason: Some(&cause), ..entry },
                    Folding::Flood,
                );
                parts.metrics.count_denial(denial);
                tracing::debug!(request_id = %request.id, code = denial.code(), "denied");

                let guesser = context
                    .client
                    .filter(|it| denial.is_failed_attempt() && !policy.is_trusted_proxy(*it));
                if let Some(address) = guesser {
                    parts.limits.count_failed_attempt(address, &settings.ip_block, request.now);
                }
                outcome(denial, context)
            }
        };

        if let Some(identity) =
            context.identity.as_ref().filter(|_| outcome == Some(Outcome::Success))
        {
            parts.users.saw(&identity.principal, request.now);
        }
        let elapsed = request.started.elapsed();
        match (outcome, context.authenticator) {
            (Some(outcome), Some(one)) => one.meter.observe(outcome, elapsed),
            (Some(outcome), None) => {
                parts.metrics.provider(entry.provider.unwrap_or("none")).observe(outcome, elapsed)
            }
            (None, _) => {}
        }
    }
}

fn event(denial: &Denial, context: &DecisionContext<'_>) -> &'static str {
    let by_route = match context.route {
        Some(route) if !route.takes_keys => Event::TOKEN_FAILURE,
        _ => Event::KEY_FAILURE,
    };
    match denial {
        Denial::IpBlocked { .. } => Event::BLOCKED_IP,
        Denial::RateLimited { .. } => Event::RATE_LIMITED,
        Denial::InvalidApiKey(_) => Event::KEY_FAILURE,
        Denial::InvalidSession(_) => Event::SESSION_FAILURE,
        Denial::RemoteAccessDenied(_) => Event::DENIED,
        _ if denial.wants_credential() => {
            let by_identity =
                context.identity.as_ref().map(|it| Event::failure(it.principal.proof));
            by_identity.or(context.failure_event).unwrap_or(by_route)
        }
        _ if denial.is_outage() => context.failure_event.unwrap_or(Event::DENIED),
        _ => Event::DENIED,
    }
}

/// How authentication went, if it got that far. A good credential without the right scope did well.
fn outcome(denial: &Denial, context: &DecisionContext<'_>) -> Option<Outcome> {
    if denial.wants_credential() {
        Some(Outcome::Unauthorized)
    } else if denial.is_outage() {
        Some(Outcome::Error)
    } else {
        context.identity.as_ref().map(|_| Outcome::Success)
    }
}
