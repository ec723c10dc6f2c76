//! The front page: traffic, its top lists, and health.

use chrono::Utc;

use doorward_api::{Backlog, Node, Overview};

use super::prelude::*;

pub(crate) async fn show(context: PageContext) -> Outcome<HttpResponse> {
    let Period { range } = context.query()?;
    let overview = context.backend.overview(range).await?;
    let names = context.names(overview.top_tenants.iter().map(|(id, _)| Some(*id))).await?;
    Ok(page(range, &overview, &names))
}

fn page(range: Range, overview: &Overview, names: &Names) -> HttpResponse {
    let now = [
        ("Open connections", overview.open_connections, Section::CONNECTIONS),
        ("Blocked IPs", overview.blocks, Section::BLOCKS),
    ]
    .map(|(label, value, section)| figure("now", label, value, section.path.to_owned()));
    let chart = Chart {
        path: "/admin",
        range,
        ranges: Range::ALL,
        traffic: &overview.traffic,
        filter: &[],
    };
    let is_new_install = !overview.has_keys && overview.traffic.is_empty();
    Page::of(Section::OVERVIEW).show([
        when(is_new_install, first_steps),
        chart.show(join(now)),
        top_lists(range, overview, names),
        columns([expiring(&overview.expiring_keys), health(overview)]),
    ])
}

fn first_steps() -> Html {
    let steps = view! {
        <ol class="first-steps">
            <li><strong>"Create a tenant"</strong> "One for each customer or service."</li>
            <li><strong>"Give it an API key"</strong> "It comes with a curl line to try."</li>
            <li><strong>"Send a request"</strong> "Every decision shows up here."</li>
        </ol>
    };
    card("Get started", primary_button("/admin/tenants/new", "New tenant"), steps.erase())
}

fn top_lists(range: Range, overview: &Overview, names: &Names) -> Html {
    let from = field_time(range.start(Utc::now()));
    let rank = |label: Html, count: u64, filter: &[(&str, &str)]| {
        let rows = audit_url(&[filter, &[("from", &from)]].concat());
        (label, anchor("quiet", &rows, text(&number(count))))
    };
    let denials = overview.top_denials.iter().map(|(name, count)| {
        let rows = audit_url(&[("code", name), ("from", &from)]);
        rank(anchor("quiet", &rows, code(name)), *count, &[("code", name)])
    });
    let tenants = overview.top_tenants.iter().map(|(id, count)| {
        rank(tenant_link(*id, names), *count, &[("tenant_id", &id.to_string())])
    });
    let addresses = overview
        .top_addresses
        .iter()
        .map(|(ip, count)| rank(address_link(ip), *count, &[("ip", ip), ("outcome", "denied")]));
    columns([
        plain_card("Top denial reasons", pairs(denials.collect(), "Nothing was denied.")),
        plain_card("Top tenants", pairs(tenants.collect(), "No tenant made a request.")),
        plain_card("Most denied addresses", pairs(addresses.collect(), "Nothing was denied.")),
    ])
}

fn expiring(keys: &[Key]) -> Html {
    let rows = keys.iter().map(|key| {
        let name = row_link(&key_path(key.id), &key.name);
        (two_lines(name, key_tenant_link(key)), ago_or_never(key.expires_at))
    });
    let all = when(!keys.is_empty(), || link("/admin/keys?state=expiring", "View all"));
    card("Keys about to expire", all, pairs(rows.collect(), "No key expires in the next 14 days."))
}

fn health(overview: &Overview) -> Html {
    let row = |name: Html, is_healthy: bool, detail: String| {
        (two_lines(name, text(&detail)), health_badge(is_healthy))
    };
    let nodes = overview
        .nodes
        .iter()
        .map(|node| row(text(&format!("Node {}", node.name)), true, node_detail(node)));
    let providers = overview.providers.iter().map(|provider| {
        let name =
            anchor("quiet", Section::ROUTES.path, text(&format!("Provider {}", provider.name)));
        row(name, provider.fault.is_none(), provider_detail(provider))
    });
    let Backlog { full, dropped, .. } = overview.backlog;
    let audit = anchor("quiet", Section::AUDIT.path, text("Audit log"));
    let audit = row(audit, !full && dropped == 0, audit_detail(overview));
    plain_card("Health", pairs(nodes.chain(providers).chain([audit]).collect(), ""))
}

fn node_detail(node: &Node) -> String {
    let started = node.started_at.format("%b %-d, %H:%M UTC");
    let feed = if node.polling { "; gets no notifications, so it polls for changes" } else { "" };
    format!("Version {}, up since {started}{feed}", node.version)
}

fn audit_detail(overview: &Overview) -> String {
    let waiting: i64 = overview.nodes.iter().map(|node| node.audit_backlog).sum();
    match overview.backlog {
        Backlog { full: true, .. } => "This node's spool is full".to_owned(),
        Backlog { dropped: dropped @ 1.., .. } => format!("This node has lost {dropped} rows"),
        Backlog { .. } => format!("Rows waiting to be written: {waiting}"),
    }
}
