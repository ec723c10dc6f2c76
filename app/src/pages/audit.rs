//! The audit log: filters, live tail, export and one row's details.

use serde::Deserialize;

use doorward_api::{AuditRow, ChainStatus, ExportFormat};

use super::prelude::*;

const PATH: &str = Section::AUDIT.path;

const OUTCOMES: &[(&str, &str)] = &[("", "Any"), ("allowed", "Allowed"), ("denied", "Denied")];

const EVENTS: &[&str] = &[
    "api_key.auth_success",
    "api_key.auth_failure",
    "jwt.auth_success",
    "jwt.auth_failure",
    "session.auth_success",
    "session.auth_failure",
    "auth.blocked_ip",
    "auth.denied",
    "auth.rate_limited",
    "connection.opened",
    "connection.closed",
    "admin.*",
];

pub(crate) async fn list(context: PageContext) -> Outcome<HttpResponse> {
    let query: AuditSearch = context.query()?;
    let live = !context.parameter("live").is_empty();
    let (entries, seal) =
        futures_util::join!(context.backend.audit(&query), context.backend.chain_status());
    let (AuditPage { rows: entries, searched_to }, fault) = match entries {
        Ok(entries) => (entries, FormError::default()),
        Err(problem) => (AuditPage::default(), FormError::from_problem(problem)?),
    };

    let filters = query.filters();
    let with = |path, more| url(path, &[&filters[..], &[more]].concat());
    let content = if !entries.items.is_empty() {
        rows(&context, &entries.items).await?
    } else if searched_to.is_some() {
        placeholder("No match so far.")
    } else if filters.iter().all(|(_, value)| value.is_empty()) && query.cursor.is_empty() {
        let advice = "Every decision and every admin change is recorded here.";
        empty(Icon::LIST, "Nothing has happened yet", advice, nothing())
    } else {
        no_matches(PATH)
    };
    let paused = searched_to.map_or_else(nothing, |time| {
        notice(Tone::Plain, format!("Searched back to {}. The next page goes on.", exact(time)))
    });
    let seal = seal?;
    let tail = if live {
        anchor("button pulsing", &url(PATH, &filters), text("Stop live tail"))
    } else {
        button(&with(PATH, ("live", "on")), "Live tail")
    };
    Ok(Page::of(Section::AUDIT)
        .marks(seal_badge(&seal))
        .lead(seal_status(&seal))
        .actions([
            tail,
            button(&with("/admin/audit/export", ("format", "csv")), "Export CSV"),
            button(&with("/admin/audit/export", ("format", "jsonl")), "Export JSON Lines"),
        ])
        .refusing(&fault)
        .live(live && !fault.exists())
        .show([
            filter_form(&query, &fault, live),
            live_region(join([
                sheet(content),
                paused,
                pager(PATH, &filters, &query.cursor, entries.next.as_deref()),
            ])),
        ]))
}

fn seal_badge(seal: &ChainStatus) -> Html {
    match seal {
        ChainStatus { signed: false, .. } => badge(Tone::Bad, "Seal broken"),
        ChainStatus { last_batch: 0, .. } => nothing(),
        ChainStatus { .. } => badge(Tone::Good, "Sealed"),
    }
}

fn seal_status(seal: &ChainStatus) -> String {
    let state = match seal {
        ChainStatus { signed: false, .. } => {
            "The record of the chain's ends was changed.".to_owned()
        }
        ChainStatus { last_batch: 0, .. } => {
            return "Rows are sealed as they are written.".to_owned();
        }
        ChainStatus { head, .. } => format!("The chain ends at {head:.16}…"),
    };
    format!("{state} Check every row with “doorward audit verify”.")
}

fn filter_form(query: &AuditSearch, fault: &FormError, live: bool) -> Html {
    let field = |name, label, kind, value: &str| {
        view! { <Field name label kind value fault=fault.clone() /> }.erase()
    };
    let rare = [
        ("from", "From (UTC)", "datetime-local", &query.from),
        ("to", "Before (UTC)", "datetime-local", &query.to),
        ("code", "Denial code", "text", &query.code),
        ("tenant_id", "Tenant ID", "text", &query.tenant_id),
        ("key_id", "Key ID", "text", &query.key_id),
        ("user_id", "User ID", "text", &query.user_id),
        ("provider", "Provider", "text", &query.provider),
    ];
    let open = rare.iter().any(|(.., value)| !value.is_empty());
    let rare = join(rare.map(|(name, label, kind, value)| field(name, label, kind, value)));
    let usual = view! {
        <Choice name="outcome" label="Outcome" options=OUTCOMES value=&query.outcome fault=fault.clone() />
        <Field name="event" label="Event" value=&query.event list="events" fault=fault.clone() />
        {field("ip", "Address", "text", &query.ip)}
        {field("request_id", "Request ID", "text", &query.request_id)}
    };
    let filtered = query.filters().iter().any(|(_, value)| !value.is_empty());
    view! {
        <form class="filters" role="search" action=PATH>
            {form_error(fault)}
            <div class="fields">{usual.erase()}</div>
            <details open=open><summary>"More filters"</summary><div class="fields">{rare}</div></details>
            <div class="actions">
                {when(filtered, || button(PATH, "Clear"))} <button class="button">"Filter"</button>
            </div>
            {suggestions("events", EVENTS)}
            {when(live, || hidden(&[("live", "on")]))}
        </form>
    }
    .erase()
}

pub(super) async fn rows(context: &PageContext, entries: &[AuditRow]) -> Outcome<Html> {
    let names = context.names(entries.iter().flat_map(|row| [row.tenant_id, row.key_id])).await?;
    let headings = [
        ("Time (UTC)", ""),
        ("Event", ""),
        ("Detail", "wide clip"),
        ("Caller", "wide clip"),
        ("Request", "wide clip"),
        ("Address", "wide"),
    ];
    let rows = entries.iter().map(|entry| {
        let at = time_as(entry.at, entry.at.format("%b %-d %H:%M:%S").to_string());
        let repeats =
            when(entry.count > 1, || muted(&format!(" ×{}", number(entry.count.unsigned_abs()))));
        let detail = entry.code.as_deref().map(code).or(entry.reason.as_deref().map(muted));
        [
            anchor("row-link", &format!("{PATH}/{}", entry.id), at),
            join([event(entry), repeats]),
            or_dash(detail, |detail| detail),
            caller(entry.tenant_id, entry.key_id, entry.user_id.as_deref(), &names),
            request_line(entry),
            or_dash(entry.ip, |ip| address_link(&address(ip))),
        ]
    });
    Ok(table("Audit log", headings, rows))
}

fn event(entry: &AuditRow) -> Html {
    let tone = match entry.event.as_str() {
        _ if entry.code.is_some() => Tone::Bad,
        "audit.gap" => Tone::Warn,
        event if event.ends_with("_success") => Tone::Good,
        _ => Tone::Plain,
    };
    badge(tone, &entry.event)
}

fn request_line(entry: &AuditRow) -> Html {
    let method = entry.method.as_deref().unwrap_or_default();
    or_dash(entry.path.as_ref(), |path| code(format!("{method} {path}").trim_start()))
}

pub(crate) async fn show(context: PageContext) -> Outcome<HttpResponse> {
    let entry = context.backend.audit_row(context.id()).await?;
    let names = context.names([entry.tenant_id, entry.key_id]).await?;
    let request_id = entry.request_id.map(|id| id.to_string());
    let is_decision = !entry.event.starts_with("admin.") && !entry.event.starts_with("connection.");
    let explain = request_id.as_ref().filter(|_| is_decision).map_or_else(nothing, |id| {
        primary_button(&url(Section::EXPLAIN.path, &[("request_id", id)]), "Explain")
    });
    let block = entry.ip.filter(|_| is_decision).map_or_else(nothing, |ip| {
        button(&url("/admin/blocks/new", &[("cidr", &address(ip))]), "Block address")
    });
    let user = |id: &str| anchor("quiet", &audit_url(&[("user_id", id)]), code(id));
    Ok(Page::within(Section::AUDIT, &entry.event)
        .lead(format!("{}, {}.", exact(entry.at), relative(entry.at)))
        .actions([block, explain])
        .show([
            plain_card(
                "Outcome",
                facts([
                    ("Cause", or_dash(entry.reason.as_deref(), text)),
                    ("Event", event(&entry)),
                    ("Code", or_dash(entry.code.as_deref(), code)),
                    ("Occurrences", text(&number(entry.count.unsigned_abs()))),
                ]),
            ),
            plain_card(
                "Caller",
                facts([
                    ("User", or_dash(entry.user_id.as_deref(), user)),
                    ("Tenant", or_dash(entry.tenant_id, |id| tenant_link(id, &names))),
                    ("Key", or_dash(entry.key_id, |id| key_link(id, &names))),
                    ("Provider", or_dash(entry.provider.as_deref(), text)),
                ]),
            ),
            plain_card(
                "Request",
                facts([
                    ("Request ID", or_dash(request_id.as_deref(), |id| copyable("ID", id))),
                    ("Path", request_line(&entry)),
                    ("Address", or_dash(entry.ip, |ip| address_link(&address(ip)))),
                    ("Node", text(&entry.node)),
                    ("User agent", or_dash(entry.user_agent.as_deref(), text)),
                ]),
            ),
        ]))
}

pub(crate) async fn export(context: PageContext) -> Outcome<HttpResponse> {
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Export {
        format: ExportFormat,
    }
    let Export { format } = context.query()?;
    context.backend.export_audit(&context.query()?, format).await
}
