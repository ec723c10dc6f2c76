//! Finding the route for a host, method and path.

use std::{borrow::Cow, sync::Arc};

use actix_web::http::Method;

use super::{
    defaults::{Mode, routes_with_defaults},
    hosts::HostIndex,
    path::{self, Reading},
    route::Route,
};
use crate::{
    config::{HostPattern, RouteSettings, Settings, normalize_host},
    domain::Denial,
};

pub(crate) struct RouteTable {
    /// Most specific first.
    listed: Vec<Arc<Route>>,
    by_host: HostIndex,
    /// In a library, the route for paths that no other matches.
    unlisted: Option<Arc<Route>>,
    /// Whether the method can change which route a path belongs to.
    pub(super) depends_on_method: bool,
}

/// A path's route, and any others that a backend might take the path to belong to.
pub(crate) struct RouteMatch<'t> {
    pub route: &'t Arc<Route>,
    /// Nearly always empty. The caller must be allowed on all of these too.
    pub others: Vec<OtherRoute<'t>>,
}

pub(crate) struct OtherRoute<'t> {
    pub route: &'t Arc<Route>,
    /// The segment that names the owner, when the path is read in that way.
    pub owner: Option<Vec<u8>>,
}

impl<'t> RouteMatch<'t> {
    pub(super) fn only(route: &'t Arc<Route>) -> Self {
        Self { route, others: Vec::new() }
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &'t Arc<Route>> {
        [self.route].into_iter().chain(self.others.iter().map(|other| other.route))
    }

    /// The route by which to authenticate: one that needs a credential, if any does.
    pub(crate) fn strictest(&self) -> &'t Arc<Route> {
        let by_need = |route: &&Arc<Route>| (route.is_public(), route.settings.optional);
        self.all().min_by_key(by_need).unwrap_or(self.route)
    }

    /// The denial for a path that could also be read as `other`.
    pub(crate) fn ambiguous(&self, other: impl std::fmt::Display) -> Denial {
        let pattern = self.route.pattern();
        Denial::BadPath(
            format!("it matches {pattern}, but a backend could read it as {other}").into(),
        )
    }

    /// Notes that `reading` leads to `other`, or refuses the path if no caller could be allowed.
    fn add(&mut self, other: &'t Arc<Route>, reading: &Reading<'_>) -> Result<(), Denial> {
        if !self.route.has_same_target(other) {
            return Err(self.ambiguous(other.pattern()));
        }
        let owner = other.owner_in(reading).map(Cow::into_owned);
        match self.others.iter().find(|known| Arc::ptr_eq(known.route, other)) {
            Some(known) if known.owner != owner => return Err(self.ambiguous("another owner's")),
            Some(_) => {}
            None => self.others.push(OtherRoute { route: other, owner }),
        }
        Ok(())
    }
}

impl RouteTable {
    pub(crate) fn new(mut listed: Vec<Arc<Route>>, unlisted: Option<Arc<Route>>) -> Self {
        listed.sort_by_cached_key(|route| precedence(&route.settings));
        let depends_on_method = listed.iter().any(|route| !route.settings.methods.is_empty());
        let by_host = HostIndex::new(&listed);
        listed.sort_by_key(|route| host_rank(&route.settings));
        Self { listed, by_host, unlisted, depends_on_method }
    }

    pub(crate) fn listed(&self) -> &[Arc<Route>] {
        &self.listed
    }

    /// Whether any route names a host.
    pub(crate) fn has_hosts(&self) -> bool {
        self.by_host.has_hosts()
    }

    /// The routes of a path that has passed [`path::check`]. The path is never normalised, because
    /// backends differ in how they read it. Instead, every reading is looked up.
    pub(crate) fn find(
        &self,
        host: Option<&str>,
        method: &Method,
        path: &str,
    ) -> Result<RouteMatch<'_>, Denial> {
        let malformed = || Denial::BadRequest("the host is malformed".into());
        let host = host.map(|host| normalize_host(host).ok_or_else(malformed)).transpose()?;
        let first = |reading: &Reading<'_>| {
            self.by_host.find(host.as_deref(), |route| route.matches(method, reading))
        };

        let plain = Reading::plain(path);
        let Some(route) = first(&plain).or(self.unlisted.as_ref()) else {
            let what = if self.has_hosts() { "host, method" } else { "method" };
            return Err(Denial::NoRoute(format!("no route matches this {what} and path").into()));
        };
        if route.settings.strip_prefix {
            path::check_after_prefix(route.settings.path.split_prefix(path).1)?;
        }

        let mut found = RouteMatch::only(route);
        path::other_readings(path, |reading| match first(reading) {
            Some(other) if Arc::ptr_eq(other, route) => {
                let is_same_owner = route.owner_in(reading) == route.owner_in(&plain);
                if is_same_owner { Ok(()) } else { Err(found.ambiguous("another owner's")) }
            }
            // A pattern that ends in a slash asks for exactly that.
            _ if reading.only_lost_final_slash && route.pattern().ends_with('/') => Ok(()),
            Some(other) => found.add(other, reading),
            None if !route.allows_anonymous() => Ok(()),
            None => match &self.unlisted {
                Some(unlisted) => found.add(unlisted, reading),
                None => Err(found.ambiguous("one that no route lists")),
            },
        })?;
        Ok(found)
    }
}

/// Exact hosts come first, then wildcards, then routes for any host.
fn host_rank(route: &RouteSettings) -> u8 {
    let rank = |host: &HostPattern| u8::from(matches!(host, HostPattern::Subdomains(_)));
    route.hosts.iter().map(rank).min().unwrap_or(2)
}

/// The gateway's routes in the order in which they are tried, without starting a provider.
pub(crate) fn gateway_routes(settings: &Settings) -> Vec<RouteSettings> {
    let mut routes = routes_with_defaults(settings, Mode::Gateway);
    routes.sort_by_cached_key(|route| (host_rank(route), precedence(route)));
    routes
}

fn precedence(RouteSettings { path, methods, .. }: &RouteSettings) -> (Vec<u8>, bool, bool) {
    (path.rank(), methods.is_empty(), !methods.contains(&Method::HEAD))
}
