//! The front page: traffic, what stands out in it, and health.

use chrono::Utc;

use super::prelude::*;

pub(crate) async fn show(context: PageContext) -> Outcome<HttpResponse> {
    let Period { range } = context.query()?;
    Ok(page(range, &context.backend.overview(range).await?))
}

fn page(range: Range, overview: &Overview) -> HttpResponse {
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
    let untouched = !overview.has_keys && overview.traffic.is_empty();
    Page::of(Section::OVERVIEW).show([
        when(untouched, first_steps),
        chart.show(join(now)),
        leaders(range, overview),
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

fn leaders(range: Range, overview: &Overview) -> Html {
    let from = field_time(range.start(Utc::now()));
    let rank = |label: Html, count: u64, filter: &[(&str, &str)]| {
        let rows = audit_url(&[filter, &[("from", &from)]].concat());
        (label, anchor("quiet", &rows, text(&number(count))))
    };
    let denials = overview.top_denials.iter().map(|(name, count)| {
        let rows = audit_url(&[("code", name), ("from", &from)]);
        rank(anchor("quiet", &rows, code(name)), *count, &[("code", name)])
    });
    let tenants = overview
        .top_tenants
        .iter()
        .map(|(tenant, count)| rank(tenant_link(tenant), *count, &[("tenant_id", &tenant.id)]));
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
        let name = row_link(&format!("/admin/keys/{}", key.id), &key.name);
        (two_lines(name, tenant_link(&key.tenant)), ago_or_never(key.expires_at))
    });
    let all = when(!keys.is_empty(), || link("/admin/keys?state=expiring", "View all"));
    card("Keys about to expire", all, pairs(rows.collect(), "No key expires in the next 14 days."))
}

fn health(overview: &Overview) -> Html {
    let row =
        |name: Html, health: &Health| (two_lines(name, text(&health.detail)), health_badge(health));
    let nodes = overview.nodes.iter().map(|node| row(text(&format!("Node {}", node.name)), node));
    let providers = overview.providers.iter().map(|provider| {
        let name = text(&format!("Provider {}", provider.name));
        row(anchor("quiet", Section::ROUTES.path, name), provider)
    });
    let audit = anchor("quiet", Section::AUDIT.path, text(&overview.audit.name));
    let rows = nodes.chain(providers).chain([row(audit, &overview.audit)]);
    plain_card("Health", pairs(rows.collect(), ""))
}
