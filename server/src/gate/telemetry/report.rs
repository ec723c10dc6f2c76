//! Recording a decision: its audit row, its metrics, and any failed attempt.

use std::sync::Arc;

use actix_web::http::header::USER_AGENT;

use super::meters::{Metrics, Outcome};
use crate::{
    audit::{Audit, Entry, Event, Folding},
    config::{FailureCount, Successes},
    domain::{Denial, Digest, Identity},
    gate::{AuthRequest, Policy, Services, decision::context::DecisionContext},
    limits::Limits,
    providers::{Source, UserSync, cookie_pairs},
    store::Keyring,
};

pub(crate) struct Reporter {
    audit: Audit,
    metrics: Arc<Metrics>,
    limits: Arc<Limits>,
    users: Arc<UserSync>,
    keyring: Arc<Keyring>,
}

impl Reporter {
    pub(crate) fn new(services: &Services) -> Self {
        Self {
            audit: services.audit.clone(),
            metrics: services.metrics.clone(),
            limits: services.limits.clone(),
            users: services.users.clone(),
            keyring: services.store.keyring.clone(),
        }
    }

    /// `denial` is `None` for a request that was allowed.
    pub(crate) fn report(
        &self,
        policy: &Policy,
        request: &AuthRequest<'_>,
        context: &DecisionContext<'_>,
        denial: Option<&Denial>,
    ) {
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
        let provider = entry.provider.unwrap_or("none");

        let outcome = match (denial, &context.identity) {
            // Anonymous requests are neither audited nor counted.
            (None, None) => return,
            (None, Some(identity)) => {
                self.record_success(policy, context, identity, entry);
                Outcome::Success
            }
            (Some(denial), _) => {
                self.record_denial(policy, request, context, denial, entry);
                let Some(outcome) = denial_outcome(denial, context) else { return };
                outcome
            }
        };

        if let (Outcome::Success, Some(identity)) = (outcome, &context.identity) {
            self.users.record_activity(&identity.principal, request.now);
        }
        let elapsed = request.started.elapsed();
        match context.authenticator {
            Some(one) => one.meter.observe(outcome, elapsed),
            None => self.metrics.provider(provider).observe(outcome, elapsed),
        }
    }

    fn record_success<'a>(
        &self,
        policy: &Policy,
        context: &'a DecisionContext<'_>,
        identity: &Identity,
        mut entry: Entry<'a>,
    ) {
        entry.event = Event::success(identity.principal.proof);
        entry.reason = context.mcp.as_ref().and_then(|exchange| exchange.summary.as_deref());
        let folding = match policy.settings.audit.successes {
            Successes::Each => Folding::Never,
            Successes::Summary => {
                entry.path = context.route.map(|route| route.pattern());
                Folding::Summary
            }
        };
        self.audit.record(&entry, folding);
    }

    fn record_denial(
        &self,
        policy: &Policy,
        request: &AuthRequest<'_>,
        context: &DecisionContext<'_>,
        denial: &Denial,
        entry: Entry<'_>,
    ) {
        let (event, cause) = (denial_event(denial, context), denial.cause());
        let entry = Entry { event, code: Some(denial.code()), reason: Some(&cause), ..entry };
        self.audit.record(&entry, Folding::Flood);
        self.metrics.count_denial(denial);
        tracing::debug!(request_id = %request.id, code = denial.code(), "denied");

        if denial.is_failed_attempt() {
            self.count_failed_attempt(policy, request, context);
        }
    }

    fn count_failed_attempt(
        &self,
        policy: &Policy,
        request: &AuthRequest<'_>,
        context: &DecisionContext<'_>,
    ) {
        let Some(address) = context.client.filter(|it| !policy.is_trusted_proxy(*it)) else {
            return;
        };
        let settings = &policy.settings.ip_block;
        let credential = match (settings.count, wrong_credential(context)) {
            (FailureCount::Failures, _) => None,
            (FailureCount::Distinct, Some(digest)) => Some(self.keyring.hash_key(&digest)),
            (FailureCount::Distinct, None) => return,
        };
        self.limits.count_failed_attempt(address, credential, settings, request.now);
    }
}

/// The digest of the rejected credential. Other cookies are left out, since they keep changing.
fn wrong_credential(context: &DecisionContext<'_>) -> Option<Digest> {
    let (credential, provider) = (&context.presented.as_ref()?.credential, context.authenticator?);
    if credential.source != Source::Cookies {
        return Some(*credential.digest());
    }
    let read =
        cookie_pairs(credential.expose()).filter(|(name, _)| provider.provider.reads_cookie(name));
    Some(Digest::of(read.map(|(_, value)| value).collect::<String>()))
}

fn denial_event(denial: &Denial, context: &DecisionContext<'_>) -> &'static str {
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

/// The result of authentication, if the decision got that far. A valid credential that lacks a scope
/// still counts as a success.
fn denial_outcome(denial: &Denial, context: &DecisionContext<'_>) -> Option<Outcome> {
    if denial.wants_credential() {
        Some(Outcome::Unauthorized)
    } else if denial.is_outage() {
        Some(Outcome::Error)
    } else {
        context.identity.as_ref().map(|_| Outcome::Success)
    }
}
