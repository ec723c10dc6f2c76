//! Routes, and finding the one that a path belongs to.

use std::{collections::HashSet, sync::Arc};

use actix_web::http::Method;

use super::{path, path::Reading};
use crate::{
    config::{Auth, Builtin, McpSettings, Pattern, RouteSettings, Segment, Settings},
    domain::Denial,
    gate::{Mode, mcp::McpRoute, policy::Authenticator},
    providers::API_KEY,
};

pub(crate) struct Route {
    pub settings: RouteSettings,
    /// Empty on a public route.
    pub providers: Vec<Arc<Authenticator>>,
    pub mcp: Option<McpRoute>,
    pub takes_keys: bool,
    /// Whether a token could be claimed by more than one of its providers.
    pub(crate) shares_issuers: bool,
}

pub(crate) struct RouteTable {
    /// Most specific first.
    listed: Vec<Arc<Route>>,
    unlisted: Option<Arc<Route>>,
    /// Whether the method can change which route a path belongs to.
    pub(super) depends_on_method: bool,
}

impl Route {
    pub(crate) fn new(own: RouteSettings, settings: &Settings, all: &[Arc<Authenticator>]) -> Self {
        let named = |name: &String| all.iter().find(|one| **one.provider.name() == **name).cloned();
        let providers: Vec<_> = match &own.auth {
            Auth::All => all.to_vec(),
            Auth::Public => Vec::new(),
            Auth::Only(names) => names.iter().filter_map(named).collect(),
        };
        let issuers = providers.iter().flat_map(|one| {
            let kind = settings.providers.get(&**one.provider.name()).map(|it| it.kind());
            let named: HashSet<String> = one.provider.issuers().into_iter().collect();
            // A `jwt` provider without issuers takes the tokens that name none.
            let unnamed = (named.is_empty() && kind == Some("jwt")).then(String::new);
            named.into_iter().chain(unnamed)
        });
        let mut seen = HashSet::new();
        Self {
            shares_issuers: !{ issuers }.all(|issuer| seen.insert(issuer)),
            takes_keys: providers.iter().any(|one| &**one.provider.name() == API_KEY),
            mcp: McpRoute::new(&own, settings, &providers),
            settings: own,
            providers,
        }
    }

    pub(crate) fn pattern(&self) -> &str {
        self.settings.path.as_str()
    }

    pub(crate) fn is_public(&self) -> bool {
        self.settings.auth == Auth::Public
    }

    pub(crate) fn takes_only_keys(&self) -> bool {
        self.takes_keys && self.providers.len() == 1
    }

    /// Which segment of the path must name the caller.
    pub(crate) fn owner_position(&self) -> Option<usize> {
        self.settings.path.position(self.settings.owner.as_deref()?)
    }

    fn matches(&self, method: &Method, reading: &Reading<'_>) -> bool {
        let pattern = &self.settings.path;
        let mut segments = reading.segments();
        let fits = |part: &Segment| {
            segments.next().is_some_and(|segment| match part {
                Segment::Literal(text) if reading.ignores_case => {
                    text.eq_ignore_ascii_case(&segment)
                }
                Segment::Literal(text) => **text == *segment,
                Segment::Parameter(_) => !segment.is_empty(),
            })
        };
        pattern.segments.iter().all(fits)
            && (pattern.open || segments.next().is_none())
            && self.settings.takes(method)
    }
}

impl RouteTable {
    pub(crate) fn new(mut listed: Vec<Arc<Route>>, unlisted: Option<Arc<Route>>) -> Self {
        listed.sort_by_cached_key(|route| precedence(&route.settings));
        let depends_on_method = listed.iter().any(|route| !route.settings.methods.is_empty());
        Self { listed, unlisted, depends_on_method }
    }

    pub(crate) fn listed(&self) -> &[Arc<Route>] {
        &self.listed
    }

    /// The route of a path that has passed [`path::check`]. The path is never rewritten: it is
    /// refused unless every way in which a backend might read it leads to this same route.
    pub(crate) fn find(&self, method: &Method, path: &str) -> Result<&Arc<Route>, Denial> {
        let plain = Reading::plain(path);
        let Some(route) = self.first(method, &plain).or(self.unlisted.as_ref()) else {
            return Err(Denial::NoRoute("no route matches this method and path".into()));
        };

        let owner = |reading: &Reading<'_>| {
            Some(reading.segments().nth(route.owner_position()?)?.into_owned())
        };
        let lets_strangers_in = route.is_public() || route.settings.optional;
        path::other_readings(path, |reading| {
            let other = match self.first(method, reading) {
                Some(other) if Arc::ptr_eq(other, route) && owner(reading) == owner(&plain) => {
                    return Ok(());
                }
                Some(other) if Arc::ptr_eq(other, route) => "another owner's",
                // A pattern that ends in a slash asks for exactly that.
                _ if reading.only_lost_final_slash && route.pattern().ends_with('/') => {
                    return Ok(());
                }
                Some(other) => other.pattern(),
                None if lets_strangers_in => "one that no route lists",
                None => return Ok(()),
            };
            let cause =
                format!("it matches {}, but a backend could read it as {other}", route.pattern());
            Err(Denial::BadPath(cause.into()))
        })?;
        Ok(route)
    }

    fn first(&self, method: &Method, reading: &Reading<'_>) -> Option<&Arc<Route>> {
        self.listed.iter().find(|route| route.matches(method, reading))
    }
}

/// The gateway's routes in the order in which they are tried, without starting a provider.
pub(crate) fn gateway_routes(settings: &Settings) -> Vec<RouteSettings> {
    let mut routes = with_defaults(settings, Mode::Gateway);
    routes.sort_by_cached_key(precedence);
    routes
}

fn precedence(RouteSettings { path, methods, .. }: &RouteSettings) -> (Vec<u8>, bool, bool) {
    (path.rank(), methods.is_empty(), !methods.contains(&Method::HEAD))
}

/// The configured routes, or those that stand in when there are none.
pub(crate) fn with_defaults(settings: &Settings, mode: Mode) -> Vec<RouteSettings> {
    let mut routes = settings.routes.clone();
    if routes.is_empty() {
        let at = |path: &str| path.parse::<Pattern>().ok().map(RouteSettings::new);
        let builtin =
            |path, builtin| at(path).map(|it| RouteSettings { builtin: Some(builtin), ..it });
        let mcp = |stem: &str| {
            let route = at(&format!("{}/*", stem.trim_end_matches('/')))?;
            Some(RouteSettings { mcp: Some(McpSettings::default()), ..route })
        };
        let resource = settings.mcp_resource_url.as_ref().map(|url| url.path());
        let defaults = match (mode, &settings.upstream) {
            (Mode::Library, _) => [resource.and_then(mcp), None],
            (Mode::Gateway, Some(_)) => {
                [mcp(resource.filter(|path| *path != "/").unwrap_or("/mcp")), at("/*")]
            }
            (Mode::Gateway, None) => {
                [builtin("/api/me", Builtin::Whoami), builtin("/ws", Builtin::Echo)]
            }
        };
        routes.extend(defaults.into_iter().flatten());
    }
    for route in routes.iter_mut().filter(|route| route.builtin.is_none()) {
        route.upstream = route.upstream.take().or_else(|| settings.upstream.clone());
    }
    routes
}
