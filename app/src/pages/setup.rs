//! The routes and providers in force, which only the configuration can change.

use doorward_api::{ProviderStatus, RouteSummary, UpstreamStatus};

use super::prelude::*;

pub(crate) async fn show(context: PageContext) -> Outcome<HttpResponse> {
    let (routes, providers) = (context.backend.routes(), context.backend.providers());
    Ok(Page::of(Section::ROUTES)
        .lead("Set in doorward.toml. The most specific route wins, and any other path is refused.")
        .show([sheet(route_table(&routes)), plain_card("Providers", provider_table(&providers))]))
}

fn route_table(routes: &[RouteSummary]) -> Html {
    let headings = [
        ("Path", ""),
        ("Methods", ""),
        ("Accepts", ""),
        ("Requires", ""),
        ("Goes to", ""),
        ("Actions", "controls"),
    ];
    let rows = routes.iter().map(|route| {
        let sample = route.path.trim_end_matches('*');
        let method = route.methods.first().map_or("", String::as_str);
        // Any name will do in place of a wildcard.
        let host = route.hosts.first().map(|host| host.replace('*', "any")).unwrap_or_default();
        let request = [("method", method), ("path", sample), ("host", &host)];
        [
            path_and_hosts(route),
            chips(&route.methods, "All"),
            accepts(route),
            chips(&requirements(route), "–"),
            target(route),
            button(&url(Section::EXPLAIN.path, &request), "Try"),
        ]
    });
    table("Routes", headings, rows)
}

fn path_and_hosts(route: &RouteSummary) -> Html {
    if route.hosts.is_empty() {
        return code(&route.path);
    }
    two_lines(code(&route.path), chips(&route.hosts, ""))
}

fn accepts(route: &RouteSummary) -> Html {
    if route.auth.is_empty() {
        return badge(Tone::Warn, "Public");
    }
    let mut accepted = route.auth.clone();
    if route.optional {
        accepted.push("anonymous".to_owned());
    }
    chips(&accepted, "–")
}

fn requirements(route: &RouteSummary) -> Vec<String> {
    let scopes = route.scopes.iter().map(|scope| format!("scope {scope}"));
    let roles = (!route.roles.is_empty()).then(|| format!("role {}", route.roles.join(" or ")));
    let owner = route.owner.as_ref().map(|parameter| format!("owner of {{{parameter}}}"));
    let tools = route.mcp_tools.iter().flatten();
    let tools = tools.map(|(tool, scopes)| format!("tool {tool}: {}", scopes.join(" ")));
    scopes.chain(roles).chain(owner).chain(tools).collect()
}

fn target(route: &RouteSummary) -> Html {
    match (route.upstreams.as_slice(), &route.builtin) {
        ([], Some(name)) => text(&format!("Built-in {name}")),
        ([], None) => text("Decision only"),
        (upstreams, _) => join(upstreams.iter().map(upstream)),
    }
}

/// There is no badge for "up", because an upstream that has had no request yet may be down.
fn upstream(UpstreamStatus { address, error }: &UpstreamStatus) -> Html {
    let Some(error) = error else { return view! { <div>{text(address)}</div> }.erase() };
    view! {
        <div>{text(address)} " " {badge(Tone::Bad, "Down")}</div>
        <div class="small muted reason">{sentence(error)}</div>
    }
    .erase()
}

fn provider_table(providers: &[ProviderStatus]) -> Html {
    let rows = providers.iter().map(|provider| {
        [
            text(&provider.name),
            code(&provider.kind),
            health_badge(provider.fault.is_none()),
            muted(&provider_detail(provider)),
        ]
    });
    table("Providers", [("Name", ""), ("Kind", ""), ("Status", ""), ("Detail", "wrap")], rows)
}
