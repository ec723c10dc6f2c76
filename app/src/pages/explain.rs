//! Why a request was, or would be, allowed or denied.

use super::prelude::*;

const METHODS: &[(&str, &str)] = &[
    ("GET", "GET"),
    ("POST", "POST"),
    ("PUT", "PUT"),
    ("PATCH", "PATCH"),
    ("DELETE", "DELETE"),
    ("HEAD", "HEAD"),
    ("OPTIONS", "OPTIONS"),
];

const CARRIERS: &[(&str, &str)] =
    &[("bearer", "Bearer token"), ("key", "X-Api-Key header"), ("cookie", "Cookie header")];

pub(crate) async fn show(context: PageContext) -> Outcome<HttpResponse> {
    let form = ExplainForm {
        method: context.parameter("method"),
        path: context.parameter("path"),
        ..ExplainForm::default()
    };
    let request_id = context.parameter("request_id");
    let request_id = request_id.trim();
    if request_id.is_empty() {
        return Ok(page("", &form, &Fault::default(), None));
    }
    Ok(match context.backend.explain_past(request_id).await {
        Ok(explanation) => page(request_id, &form, &Fault::default(), Some(explanation)),
        Err(problem) => page(request_id, &form, &Fault::from_problem(problem)?, None),
    })
}

pub(crate) fn page(
    request_id: &str,
    form: &ExplainForm,
    fault: &Fault,
    explanation: Option<Explanation>,
) -> HttpResponse {
    Page::of(Section::EXPLAIN)
        .lead("See each step of a decision. Trying a request counts toward no limit or block.")
        .refusing(fault)
        .show([
            form_fault(fault),
            explanation.as_ref().map_or_else(nothing, verdict),
            columns([trial_form(form, fault), lookup_form(request_id, fault)]),
        ])
}

fn verdict(explanation: &Explanation) -> Html {
    let result = match &explanation.code {
        None => badge(Tone::Good, "Allowed"),
        Some(code) => badge(Tone::Bad, &format!("Denied: {code}")),
    };
    let steps = explanation.steps.iter().map(|step| {
        let (tone, icon, state) = match step.state {
            StepState::Passed => (Tone::Good, Icon::CHECK, "Passed"),
            StepState::Stopped => (Tone::Bad, Icon::CROSS, "Stopped here"),
        };
        view! {
            <li>
                <span class=tone.class("mark") role="img" aria-label=state>{icon.draw()}</span>
                <strong>{step.name.clone()}</strong>
                {muted(&step.detail)}
            </li>
        }
        .erase()
    });
    let fix = explanation
        .fix
        .as_ref()
        .map_or_else(nothing, |fix| notice(Tone::Warn, format!("To fix it: {fix}")));
    let body = padded([
        view! { <p>{code(&explanation.request)}</p> }.erase(),
        view! { <ol class="steps">{join(steps)}</ol> }.erase(),
        fix,
    ]);
    card("Decision", result, body)
}

fn trial_form(form: &ExplainForm, fault: &Fault) -> Html {
    let field = |name, label, value: &str, placeholder| {
        view! { <Field name label value placeholder fault=fault.clone() /> }.erase()
    };
    let fields = view! {
        <Choice name="method" label="Method" options=METHODS value=&form.method fault=fault.clone() />
        {field("path", "Path", &form.path, "/api/me")}
        <Choice name="sent_as" label="Sent as" options=CARRIERS value=&form.sent_as />
        <Field name="credential" label="Credential" kind="password" placeholder="A key or token" fault=fault.clone() />
        {field("ip", "From address", &form.ip, "Optional")}
        {field("origin", "Origin", &form.origin, "Optional")}
    };
    view! {
        <form class="card" method="post" action=actions::Explain::PATH data-address=(!form.path.is_empty()).then_some(Section::EXPLAIN.path)>
            <header><h2>"Try a request"</h2></header>
            <div class="padded field-pairs">{fields.erase()}</div>
            <footer><button class="button primary">"Explain"</button></footer>
        </form>
    }
    .erase()
}

fn lookup_form(request_id: &str, fault: &Fault) -> Html {
    view! {
        <form class="card" action=Section::EXPLAIN.path>
            <header><h2>"Look up a past request"</h2></header>
            <div class="padded">
                <Field
                    name="request_id"
                    label="Request ID"
                    value=request_id
                    fault=fault.clone()
                    hint="From a denial's JSON, or the x-request-id header of any response."
                    required=true
                />
            </div>
            <footer><button class="button">"Look up"</button></footer>
        </form>
    }
    .erase()
}
