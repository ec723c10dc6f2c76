//! Warnings about routes.

use std::collections::{HashMap, HashSet};

use crate::{
    config::{Auth, HostPattern, RouteSettings, Settings},
    gate::http::reserved_paths::ReservedPaths,
    providers::API_KEY,
};

/// `routes` are in the order in which they are tried.
pub(super) fn of(settings: &Settings, routes: &[RouteSettings]) -> Vec<String> {
    let has_admin_listener = settings.admin.listen.is_some();
    let reserved = ReservedPaths::new(settings, routes, &settings.base_path.0, has_admin_listener);
    let mut risks = Vec::new();
    for route in routes {
        risks.extend(of_route(route, settings));
        risks.extend(hidden(route, &reserved));
        risks.extend(exposed_credential(route));
        risks.extend(exposed_paths(route, routes, settings));
    }
    risks.extend(uneven_hosts(settings, routes));
    risks
}

fn of_route(route: &RouteSettings, settings: &Settings) -> Vec<String> {
    let mut risks = Vec::new();
    let mut user_providers = route.providers(settings);
    user_providers.retain(|name| *name != API_KEY);
    if route.owner.is_some() && user_providers.len() > 1 {
        risks.push(format!(
            "route {} has an owner and takes users of {}, whose ids may collide: name one in `auth`",
            route.path,
            user_providers.join(" and ")
        ));
    }
    if route.upstream.is_none() && route.builtin.is_none() && settings.forward_auth.is_none() {
        risks.push(format!(
            "route {} leads nowhere: give it `upstream`, unless `serve` gets --upstream",
            route.path
        ));
    }
    risks
}

/// A route that names one of Doorward's own paths, or a folder with one in it. `/*` does neither.
fn hidden(route: &RouteSettings, reserved: &ReservedPaths) -> Option<String> {
    let stem = route.path.stem();
    let is_inside = |path: &str| {
        route.path.open
            && !stem.is_empty()
            && path.strip_prefix(stem).is_some_and(|it| it.starts_with('/'))
    };
    let hides = reserved.iter().find(|it| it.covers(stem));
    let hides = hides
        .or_else(|| reserved.iter().find(|it| it.moved_by.is_some() && is_inside(&it.path)))?;
    let cure = match hides.moved_by {
        Some("base_path") => "set `base_path`, such as \"/_doorward\", to move it".into(),
        Some(setting) => format!("set `{setting}` to move it"),
        None => "remove the route".into(),
    };
    Some(format!(
        "route {} will not get {}, which Doorward answers itself: {cure}",
        route.path, hides.path
    ))
}

fn exposed_credential(route: &RouteSettings) -> Option<String> {
    let is_credential = |name: &str| name == "authorization" || name.ends_with("api-key");
    let mut headers = route.headers.iter();
    let has_one = headers.any(|(name, it)| is_credential(name.as_str()) && !it.expose().is_empty());
    (allows_anonymous(route) && has_one).then(|| {
        format!(
            "route {} lets anyone use the credential in its `headers`: make it need one",
            route.path
        )
    })
}

/// A route that strips its prefix reaches every path of its upstream, also those of other routes.
fn exposed_paths(
    route: &RouteSettings,
    all: &[RouteSettings],
    settings: &Settings,
) -> Option<String> {
    if !(route.strip_prefix && route.path.open) {
        return None;
    }
    let is_reached = |other: &RouteSettings| {
        let kept = if other.strip_prefix { "" } else { other.path.stem() };
        let pairs = route
            .upstreams()
            .iter()
            .flat_map(|own| other.upstreams().iter().map(move |it| (own, it)));
        pairs.filter(|(own, its)| own.origin() == its.origin()).any(|(own, its)| {
            format!("{}{kept}/", its.base_path()).starts_with(&format!("{}/", own.base_path()))
        })
    };
    let protected = all.iter().find(|other| {
        !allows_anonymous(other)
            && is_reached(other)
            && !has_same_protection(route, other, settings)
    })?;
    Some(format!(
        "route {} strips its prefix, so its callers can reach the paths that {} protects: protect \
         both alike, remove `strip_prefix`, or add a path to its `upstream`",
        route.path, protected.path
    ))
}

/// Callers choose the `Host` header. If an upstream ignores it, its weakest host protects them all.
fn uneven_hosts(settings: &Settings, routes: &[RouteSettings]) -> Vec<String> {
    let mut by_host = HashMap::<Option<&HostPattern>, Vec<&RouteSettings>>::new();
    let mut hosts = Vec::new();
    for route in routes {
        for host in route.hosts.iter().map(Some).chain(route.hosts.is_empty().then_some(None)) {
            hosts.extend((!by_host.contains_key(&host)).then_some(host));
            by_host.entry(host).or_default().push(route);
        }
    }
    let name = |host: Option<&HostPattern>| host.map_or("other hosts".into(), ToString::to_string);

    let (mut risks, mut warned) = (Vec::new(), HashSet::new());
    for route in routes.iter().filter(|route| route.upstream.is_some()) {
        let own_host = route.hosts.first();
        for &host in hosts.iter().filter(|host| **host != own_host) {
            // The route that the same request gets under that host.
            let fallback = by_host.get(&None).into_iter().flatten();
            let other = by_host[&host].iter().chain(fallback).find(|other| {
                other.path.covers(&route.path)
                    && (other.methods.is_empty() || route.methods.iter().any(|it| other.takes(it)))
            });
            if let Some(other) = other
                && shares_upstream(route, other)
                && !has_same_protection(route, other, settings)
                && warned.insert(route.upstreams())
            {
                risks.push(format!(
                    "{} on {} and {} on {} share an upstream but are protected differently, and \
                     callers choose the host: protect both alike, or make sure that the upstream \
                     keeps its hosts apart",
                    route.path,
                    name(own_host),
                    other.path,
                    name(host)
                ));
            }
        }
    }
    risks
}

fn allows_anonymous(route: &RouteSettings) -> bool {
    route.auth == Auth::Public || route.optional
}

fn shares_upstream(a: &RouteSettings, b: &RouteSettings) -> bool {
    a.upstreams().iter().any(|upstream| b.upstreams().contains(upstream))
}

fn has_same_protection(a: &RouteSettings, b: &RouteSettings, settings: &Settings) -> bool {
    let tools = |route: &RouteSettings| route.mcp.as_ref().map(|mcp| mcp.tools.clone());
    a.providers(settings) == b.providers(settings)
        && (a.optional, &a.scopes, &a.roles) == (b.optional, &b.scopes, &b.roles)
        && a.owner.is_some() == b.owner.is_some()
        && tools(a) == tools(b)
}
