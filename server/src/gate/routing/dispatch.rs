//! Finding a request's route, and checking that a method override cannot lead to another one.

use std::{borrow::Cow, sync::Arc};

use actix_web::http::{Method, header};

use super::table::RouteMatch;
use crate::{
    domain::Denial,
    gate::{AuthRequest, Mode, Policy, Via, http::reserved_paths::FORWARD_AUTH},
    headers::METHOD_OVERRIDES,
};

/// The most method overrides that a request may carry. Each one costs a route lookup.
const MAX_METHODS: usize = 3;

pub(crate) fn find_route<'p>(
    policy: &'p Policy,
    request: &'p AuthRequest<'_>,
) -> Result<RouteMatch<'p>, Denial> {
    if let Some(route) = &request.builtin_route {
        return Ok(RouteMatch::only(route));
    }
    refuse_misplaced_check(policy, request)?;
    let is_for_backend = request.via == Via::ForwardAuth || policy.settings.cors.passthrough;
    let method = match request.headers.get("access-control-request-method") {
        // A preflight that goes on to the backend belongs to the route of the request it announces.
        Some(name) if is_for_backend && is_true_preflight(request) => {
            &Method::from_bytes(name.as_bytes()).unwrap_or(Method::OPTIONS)
        }
        _ => request.method,
    };
    let host = request.routing_host(policy);
    let found = policy.routes.find(host, method, request.path)?;

    if policy.routes.depends_on_method {
        let has_same_route = |name: &[u8]| {
            let Ok(other) = Method::from_bytes(&name.to_ascii_uppercase()) else { return false };
            let other = policy.routes.find(host, &other, request.path);
            other.is_ok_and(|other| other.all().map(Arc::as_ptr).eq(found.all().map(Arc::as_ptr)))
        };
        for (index, name) in other_methods(request, method).enumerate() {
            if index >= MAX_METHODS || !has_same_route(&name) {
                return Err(Denial::BadRequest(
                    "a backend could take the method for another route's".into(),
                ));
            }
        }
    }

    let route = found.route;
    let has_no_target = route.settings.upstream.is_none() && route.settings.builtin.is_none();
    if has_no_target && policy.mode == Mode::Gateway && matches!(request.via, Via::Middleware) {
        return Err(Denial::NoRoute(format!("{} has no upstream", route.pattern()).into()));
    }
    Ok(found)
}

/// A proxy that still asks at `/auth/check` after `base_path` has moved it must not get a route's
/// response, because it would take a 200 for permission.
fn refuse_misplaced_check(policy: &Policy, request: &AuthRequest<'_>) -> Result<(), Denial> {
    let is_misplaced = !policy.base_path.is_empty()
        && policy.settings.forward_auth.is_some()
        && request.via != Via::ForwardAuth
        && request
            .path
            .strip_prefix(FORWARD_AUTH)
            .is_some_and(|it| it.is_empty() || it.starts_with('/'));
    if !is_misplaced {
        return Ok(());
    }
    let cause = format!("base_path has moved forward auth to {}{FORWARD_AUTH}", policy.base_path);
    Err(Denial::NoRoute(cause.into()))
}

/// Whether anyone may send an OPTIONS request to this path.
pub(crate) fn allows_anonymous_options(policy: &Policy, request: &AuthRequest<'_>) -> bool {
    let found = policy.routes.find(request.routing_host(policy), &Method::OPTIONS, request.path);
    request.builtin_route.is_some() || found.is_ok_and(|it| it.strictest().allows_anonymous())
}

/// Whether this is a CORS preflight as browsers send it, which a backend cannot take for anything
/// else: it has an origin, no body and no method override.
pub(crate) fn is_true_preflight(request: &AuthRequest<'_>) -> bool {
    let headers = request.headers;
    request.is_preflight()
        && headers.contains_key(header::ORIGIN)
        && !headers.contains_key(header::TRANSFER_ENCODING)
        && headers.get(header::CONTENT_LENGTH).is_none_or(|length| length == "0")
        && other_methods(request, request.method).next().is_none()
}

/// The other methods that some frameworks would see: overrides in headers or in the query, and a
/// method that is not in upper case.
fn other_methods<'r>(
    request: &AuthRequest<'r>,
    method: &'r Method,
) -> impl Iterator<Item = Cow<'r, [u8]>> {
    let headers = request.headers;
    let in_headers = METHOD_OVERRIDES.iter().flat_map(|name| headers.get_all(*name));
    let pairs = url::form_urlencoded::parse(request.query.as_bytes());
    let in_query = pairs
        .filter(|(name, _)| is_method_parameter(name))
        .map(|(_, it)| it.as_bytes().to_vec().into());
    let name = method.as_str().as_bytes();
    let in_any_case = name.iter().any(u8::is_ascii_lowercase).then_some(name.into());
    in_headers.map(|value| value.as_bytes().into()).chain(in_query).chain(in_any_case)
}

/// PHP reads `.method` and ` _method` as `_method` too.
fn is_method_parameter(name: &str) -> bool {
    name.trim_start().strip_prefix(['_', '.', '[']).is_some_and(|rest| rest == "method")
}
