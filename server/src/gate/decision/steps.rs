//! The steps that explain shows, with advice for the one that failed.

pub(super) use doorward_api::{Stage, Step};

use crate::domain::Denial;

/// Collects steps only for explain, so that a real request formats nothing.
#[derive(Default)]
pub(super) struct Steps(Option<Vec<Step>>);

impl Steps {
    pub(super) fn collecting() -> Self {
        Self(Some(Vec::new()))
    }

    pub(super) fn pass(&mut self, step: Stage, detail: impl FnOnce() -> String) {
        if let Some(steps) = &mut self.0 {
            steps.push(Step { step, passed: true, detail: detail(), fix: None });
        }
    }

    /// A denial belongs to the stage after the last one that passed.
    pub(super) fn finish(self, denial: Option<&Denial>) -> Vec<Step> {
        let mut steps = self.0.unwrap_or_default();
        if let Some(denial) = denial {
            let stage = Stage::ALL.get(steps.len()).copied().unwrap_or(Stage::RateLimit);
            steps.push(failure(stage, denial.code(), &denial.cause()));
        }
        steps
    }
}

pub(super) fn failure(step: Stage, code: &str, cause: &str) -> Step {
    // The audit log's one-word reasons, spelled out.
    let (detail, fix) = match (code, cause) {
        ("missing_credential", _) => (
            "the request carries no credential that the route takes",
            "Send an API key in X-Api-Key or a token in Authorization: Bearer, or make the route public.",
        ),
        ("invalid_api_key", "invalid") => {
            ("no such API key exists", "Check that the whole key was copied, or create a new one.")
        }
        ("invalid_api_key", "revoked") => {
            ("the API key was revoked", "Create a new key for the tenant.")
        }
        ("invalid_api_key", "expired") => {
            ("the API key has expired", "Use the key that it was rotated to, or create a new one.")
        }
        ("invalid_api_key", _) => {
            (cause, "Add \"api_key\" to the route's `auth`, or send a token.")
        }
        ("malformed_credential", _) => {
            (cause, "Send one credential, as X-Api-Key: <key> or Authorization: Bearer <token>.")
        }
        ("invalid_token", _) => {
            (cause, "Compare the token with the provider's `issuers`, `audiences` and keys.")
        }
        ("token_expired", _) => (
            cause,
            "Refresh the token. If it is new, check the clocks of this node and the issuer.",
        ),
        ("token_revoked" | "invalid_session", _) => (cause, "Sign in again."),
        ("ip_blocked", _) => (
            cause,
            "Lift the block or wait for it to end. If this is a proxy's address, add it to `trusted_proxies`.",
        ),
        ("remote_access_denied", _) => (cause, "Send a credential, or call localhost directly."),
        ("insufficient_scope", _) => (cause, "Use a key or token that has these scopes."),
        ("forbidden", _) => (cause, "Call as somebody whom the route's `roles` and `owner` allow."),
        ("origin_not_allowed", _) => (cause, "Add the page's origin to `cors.origins`."),
        ("suspended", _) => (cause, "Lift the suspension."),
        ("bad_path", _) => (cause, "Send the path in its plain spelling."),
        ("no_route", _) => (cause, "Add a route for this path and method."),
        ("too_large", _) => (cause, "Send less."),
        ("rate_limited", _) => (cause, "Slow down, or raise the tenant's limit."),
        ("provider_unavailable", _) => (cause, "Check that this node can reach the provider."),
        ("store_unavailable", _) => (cause, "Check that this node can reach Postgres."),
        _ => (cause, "Correct the request."),
    };
    Step { step, passed: false, detail: detail.to_owned(), fix: Some(fix.into()) }
}
