//! Finding the route for a method and path.

use std::sync::Arc;

use actix_web::http::Method;

use super::{
    defaults::{Mode, routes_with_defaults},
    path::{self, Reading},
    route::Route,
};
use crate::{
    config::{RouteSettings, Settings},
    domain::Denial,
};

pub(crate) struct RouteTable {
    /// Most specific first.
    listed: Vec<Arc<Route>>,
    unlisted: Option<Arc<Route>>,
    /// Whether the method can change which route a path belongs to.
    pub(super) depends_on_method: bool,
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
        let allows_anonymous = route.is_public() || route.settings.optional;
        path::other_readings(path, |reading| {
            let other = match self.first(method, reading) {
                Some(other) if Arc::ptr_eq(other, route) && owner(reading) == owner(&plain) => {
                    return Ok(());
                }
                Some(other) if Arc::ptr_eq(other, route) => "another owner's",
                // A pattern that ends in a slash is meant to match the path with that slash.
                _ if reading.only_lost_final_slash && route.pattern().ends_with('/') => {
                    return Ok(());
                }
                Some(other) => other.pattern(),
                None if allows_anonymous => "one that no route lists",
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
    let mut routes = routes_with_defaults(settings, Mode::Gateway);
    routes.sort_by_cached_key(precedence);
    routes
}

fn precedence(RouteSettings { path, methods, .. }: &RouteSettings) -> (Vec<u8>, bool, bool) {
    (path.rank(), methods.is_empty(), !methods.contains(&Method::HEAD))
}
