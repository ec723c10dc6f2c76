//! Why a request was, or would be, allowed or denied.

use doorward_api::Explanation;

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

/// An explanation, with the method and path of the request that it is about.
pub(crate) struct Explained {
    request_line: String,
    explanation: Explanation,
}

impl Explained {
    pub(crate) fn new(method: Option<&str>, path: Option<&str>, explanation: Explanation) -> Self {
        // The query is left out, because it may hold a credential.
        let path = path.and_then(|path| path.split('?').next()).unwrap_or_default();
        Self { request_line: format!("{} {path}", method.unwrap_or_default()), explanation }
    }
}

pub(crate) async fn show(context: PageContext) -> Outcome<HttpResponse> {
    let has_hosts = context.backend.routes().iter().any(|route| !route.hosts.is_empty());
    let form = ExplainForm {
        method: context.parameter("method"),
        path: context.parameter("path"),
        host: has_hosts.then(|| context.parameter("host")),
        ..ExplainForm::default()
    };
    let request_id = context.parameter("request_id");
    let request_id = request_id.trim();
    if request_id.is_empty() {
        return Ok(page("", &form, &FormError::default(), None));
    }
    Ok(match context.backend.explain_past(request_id).await {
        Ok((row, explanation)) => {
            let explained = Explained::new(row.method.as_deref(), row.path.as_deref(), explanation);
            page(request_id, &form, &FormError::default(), Some(explained))
        }
        Err(problem) => page(request_id, &form, &FormError::from_problem(problem)?, None),
    })
}

pub(crate) fn page(
    request_id: &str,
    form: &ExplainForm,
    fault: &FormError,
    explained: Option<Explained>,
) -> HttpResponse {
    Page::of(Section::EXPLAIN)
        .lead("See each step of a decision. Trying a request counts toward no limit or block.")
        .refusing(fault)
        .show([
            form_error(fault),
            explained.as_ref().map_or_else(nothing, verdict),
            columns([trial_form(form, fault), lookup_form(request_id, fault)]),
        ])
}

fn verdict(Explained { request_line, explanation }: &Explained) -> Html {
    let result = match &explanation.code {
        None => badge(Tone::Good, "Allowed"),
        Some(code) => badge(Tone::Bad, &format!("Denied: {code}")),
    };
    let steps = explanation.steps.iter().map(|step| {
        let (tone, icon, state) = match step.passed {
            true => (Tone::Good, Icon::CHECK, "Passed"),
            false => (Tone::Bad, Icon::CROSS, "Stopped here"),
        };
        view! {
            <li>
                <span class=tone.class("mark") role="img" aria-label=state>{icon.draw()}</span>
                <strong>{step.step.label()}</strong>
                {muted(&step.detail)}
            </li>
        }
        .erase()
    });
    let fix = explanation
        .steps
        .iter()
        .find_map(|step| step.fix.as_ref())
        .map_or_else(nothing, |fix| notice(Tone::Warn, format!("To fix it: {fix}")));
    let body = padded([
        view! { <p>{code(request_line)}</p> }.erase(),
        view! { <ol class="steps">{join(steps)}</ol> }.erase(),
        fix,
    ]);
    card("Decision", result, body)
}

fn trial_form(form: &ExplainForm, fault: &FormError) -> Html {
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
        {form.host.as_deref().map_or_else(nothing, |host| field("host", "Host", host, "Optional"))}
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

fn lookup_form(request_id: &str, fault: &FormError) -> Html {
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
