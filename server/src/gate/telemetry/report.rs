//! What follows from an outcome: its audit row, its metrics, and perhaps a step towards a block.

use actix_web::http::header::USER_AGENT;

use super::metrics::Outcome;
use crate::{
    audit::{Entry, Event, Folding},
    config::Successes,
    domain::Denial,
    gate::{Gate, Inquiry, Policy, Refusal, decision::decide::Findings},
};

impl Gate {
    /// Refuses a request that could not even be put to the decision.
    pub(crate) fn refuse(&self, policy: &Policy, inquiry: &Inquiry<'_>, denial: Denial) -> Refusal {
        let findings = Findings { client: inquiry.client(policy), ..Findings::default() };
        self.report(policy, inquiry, &findings, Some(&denial));
        Refusal { denial, route: None }
    }

    pub(crate) fn report(
        &self,
        policy: &Policy,
        inquiry: &Inquiry<'_>,
        found: &Findings<'_>,
        denial: Option<&Denial>,
    ) {
        let (parts, settings) = (&self.0, &policy.settings);
        let user_agent =
            inquiry.headers.get(USER_AGENT).map(|it| String::from_utf8_lossy(it.as_bytes()));
        let mut entry = Entry {
            at: inquiry.now,
            provider: found.authenticator.map(|one| &**one.provider.name()),
            ip: found.client.map(Into::into),
            method: Some(inquiry.method.as_str()),
            path: Some(inquiry.path),
            user_agent: user_agent.as_deref(),
            request_id: Some(inquiry.id),
            ..Entry::default()
        };
        if let Some(identity) = &found.identity {
            entry = entry.about(identity);
        }

        let outcome = match (denial, &found.identity) {
            // Nobody was authenticated, so there is nothing to tell.
            (None, None) => return,
            (None, Some(identity)) => {
                entry.event = Event::success(identity.principal.proof);
                entry.reason = found.mcp.as_ref().and_then(|exchange| exchange.summary.as_deref());
                let folding = match settings.audit.successes {
                    Successes::Each => Folding::Never,
                    Successes::Summary => {
                        entry.path = found.route.map(|route| route.pattern());
                        Folding::Summary
                    }
                };
                parts.audit.record(&entry, folding);
                Some(Outcome::Success)
            }
            (Some(denial), _) => {
                let cause = denial.cause();
                let event = event(denial, found);
                parts.audit.record(
                    &Entry { event, code: Some(denial.code()), reason: Some(&cause), ..entry },
                    Folding::Flood,
                );
                parts.metrics.count_denial(denial);
                tracing::debug!(request_id = %inquiry.id, code = denial.code(), "denied");

                let guesser =
                    found.client.filter(|it| denial.is_guess() && !policy.is_trusted_proxy(*it));
                if let Some(address) = guesser {
                    parts.limits.count_guess(address, &settings.ip_block, inquiry.now);
                }
                outcome(denial, found)
            }
        };

        if let Some(identity) =
            found.identity.as_ref().filter(|_| outcome == Some(Outcome::Success))
        {
            parts.users.saw(&identity.principal, inquiry.now);
        }
        let elapsed = inquiry.started.elapsed();
        match (outcome, found.authenticator) {
            (Some(outcome), Some(one)) => one.meter.observe(outcome, elapsed),
            (Some(outcome), None) => {
                parts.metrics.provider(entry.provider.unwrap_or("none")).observe(outcome, elapsed)
            }
            (None, _) => {}
        }
    }
}

fn event(denial: &Denial, found: &Findings<'_>) -> &'static str {
    let by_route = match found.route {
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
            let by_identity = found.identity.as_ref().map(|it| Event::failure(it.principal.proof));
            by_identity.or(found.failure_event).unwrap_or(by_route)
        }
        _ if denial.is_outage() => found.failure_event.unwrap_or(Event::DENIED),
        _ => Event::DENIED,
    }
}

/// How authentication went, if it got that far. A good credential without the right scope did well.
fn outcome(denial: &Denial, found: &Findings<'_>) -> Option<Outcome> {
    if denial.wants_credential() {
        Some(Outcome::Unauthorized)
    } else if denial.is_outage() {
        Some(Outcome::Error)
    } else {
        found.identity.as_ref().map(|_| Outcome::Success)
    }
}
