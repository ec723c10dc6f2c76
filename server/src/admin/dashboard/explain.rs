//! The gate's explanations, laid out for the explain page.

use doorward_app::{
    Outcome, Problem,
    model::{self, Step, StepState},
};

use super::problem::sentence;
use crate::{
    admin::{Admin, ops::explain::ExplainRequest},
    gate::Explanation,
};

pub(super) async fn trial(
    admin: &Admin,
    trial: model::ExplainRequest,
) -> Outcome<model::Explanation> {
    let origin = trial.origin.map(|origin| ("origin", origin));
    let headers = trial.credential.into_iter().chain(origin);
    let (path, _) = trial.path.split_once('?').unwrap_or((&trial.path, ""));
    let line = format!("{} {path}", trial.method);
    let request = ExplainRequest {
        method: Some(trial.method),
        path: Some(trial.path),
        headers: headers.map(|(name, value)| (name.to_owned(), value)).collect(),
        ip: trial.ip,
        ..ExplainRequest::default()
    };
    Ok(view(line, admin.explain(&request).await?))
}

pub(super) async fn past(admin: &Admin, request_id: &str) -> Outcome<model::Explanation> {
    let row = admin.decision_row(request_id).await.map_err(|error| match error.into() {
        Problem::NotFound(message) => Problem::field("request_id", message),
        other => other,
    })?;
    let (method, path) = (row.method.as_deref(), row.path.as_deref());
    let line = format!("{} {}", method.unwrap_or_default(), path.unwrap_or_default());
    Ok(view(line, Explanation::of_row(&row)))
}

fn view(request: String, explanation: Explanation) -> model::Explanation {
    let steps = explanation.steps.iter().map(|step| Step {
        name: step.step.label().to_owned(),
        state: if step.passed { StepState::Passed } else { StepState::Stopped },
        detail: step.detail.clone(),
    });
    model::Explanation {
        request,
        steps: steps.collect(),
        fix: explanation.steps.iter().find_map(|step| step.fix).map(sentence),
        code: explanation.code,
    }
}
