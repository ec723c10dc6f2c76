//! Telling an admin, step by step, why a request was let in or refused.

use actix_web::dev::Payload;
use doorward_api::Explanation;

use super::{
    stages::Decision,
    steps::{Stage, Step, Steps, failure},
};
use crate::{
    audit::AuditRow,
    gate::{AuthRequest, Gate, http::reserved_paths::Endpoint},
};

impl Gate {
    /// Runs the real decision, but spends, counts and records nothing.
    pub(crate) async fn explain(
        &self,
        mut request: AuthRequest<'_>,
        body: Option<&mut Payload>,
    ) -> Explanation {
        let policy = self.policy();
        if let Some(endpoint) = policy.reserved_paths.endpoint(request.path) {
            request.builtin_route = policy.builtin_route(endpoint);
            if request.builtin_route.is_none() {
                return self.explain_builtin(endpoint, &request);
            }
        }
        let mut decision = Decision::new(&self.0.decider, &policy, &request);
        decision.context.steps = Steps::collecting();
        let denial = decision.run(body).await.err();

        let context = decision.context;
        let route = context.route.filter(|_| request.builtin_route.is_none());
        Explanation {
            allowed: denial.is_none(),
            code: denial.as_ref().map(|denial| denial.code().to_owned()),
            route: route.map(|route| route.pattern().to_owned()),
            identity: context.identity.map(|identity| serde_json::json!(identity)),
            steps: context.steps.finish(denial.as_ref()),
        }
    }

    /// For the built-in endpoints that do not run the stages.
    fn explain_builtin(&self, endpoint: Endpoint, request: &AuthRequest<'_>) -> Explanation {
        let checked = match endpoint {
            Endpoint::AdminApi | Endpoint::Metrics => {
                self.check_admin_token(endpoint, request.headers).map(|()| "the token is right")
            }
            Endpoint::Dashboard => Ok("the dashboard asks for the admin token at its sign-in page"),
            Endpoint::ChecksItself | Endpoint::SignInCallback | Endpoint::ForwardAuth => {
                Ok("the endpoint checks its caller itself")
            }
            _ => Ok("the endpoint needs no credential"),
        };
        let passed =
            |step, detail: &str| Step { step, passed: true, detail: detail.into(), fix: None };
        let last = match &checked {
            Ok(detail) => passed(Stage::Credential, detail),
            Err(_) => Step {
                step: Stage::Credential,
                passed: false,
                detail: "the admin token is missing or wrong".into(),
                fix: Some("Send the admin token in x-admin-token.".into()),
            },
        };
        Explanation {
            allowed: checked.is_ok(),
            code: checked.err().map(|denial| denial.code().to_owned()),
            route: None,
            identity: None,
            steps: vec![passed(Stage::Route, "Doorward answers this path itself"), last],
        }
    }
}

/// Explains a past request. Its audit row has details only for the step that failed.
pub(crate) fn explain_row(row: &AuditRow) -> Explanation {
    let is_known = row.key_id.is_some() || row.user_id.is_some();
    let stopped_at = row.code.as_deref().map(|code| match code {
        "rate_limited" => Stage::RateLimit,
        "invalid_api_key" | "invalid_token" | "invalid_session" | "token_expired"
        | "token_revoked" | "suspended"
            if is_known =>
        {
            Stage::Validity
        }
        _ if is_known => Stage::Authorization,
        "too_large" => Stage::Path,
        "bad_path" | "bad_request" | "no_route" => Stage::Route,
        "ip_blocked" => Stage::Address,
        _ => Stage::Credential,
    });
    let passed = Stage::ALL.into_iter().take_while(|stage| Some(*stage) != stopped_at);
    let passed = passed.map(|step| Step { step, passed: true, detail: "passed".into(), fix: None });
    let cause = row.reason.as_deref().unwrap_or_default();
    let failed =
        stopped_at.zip(row.code.as_deref()).map(|(stage, code)| failure(stage, code, cause));
    let steps = passed.chain(failed).collect();
    Explanation {
        allowed: row.code.is_none(),
        code: row.code.clone(),
        route: None,
        identity: None,
        steps,
    }
}
