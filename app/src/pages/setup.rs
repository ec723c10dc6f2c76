//! The routes and providers in force, which only the configuration can change.

use super::prelude::*;

pub(crate) async fn show(context: PageContext) -> Outcome<HttpResponse> {
    let Setup { routes, providers } = context.backend.setup().await?;
    Ok(Page::of(Section::ROUTES)
        .lead("Set in doorward.toml. The most specific route wins, and any other path is refused.")
        .show([sheet(route_table(&routes)), plain_card("Providers", provider_table(&providers))]))
}

fn route_table(routes: &[Route]) -> Html {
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
        [
            code(&route.path),
            chips(&route.methods, "All"),
            if route.public { badge(Tone::Warn, "Public") } else { chips(&route.accepts, "–") },
            chips(&route.requires, "–"),
            text(&route.target),
            button(&url(Section::EXPLAIN.path, &[("method", method), ("path", sample)]), "Try"),
        ]
    });
    table("Routes", headings, rows)
}

fn provider_table(providers: &[Provider]) -> Html {
    let rows = providers.iter().map(|Provider { kind, health }| {
        [text(&health.name), code(kind), health_badge(health), muted(&health.detail)]
    });
    table("Providers", [("Name", ""), ("Kind", ""), ("Status", ""), ("Detail", "wrap")], rows)
}
