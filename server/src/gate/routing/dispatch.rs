//! Finding a request's route, and checking that a method override cannot lead to another one.

use std::{borrow::Cow, sync::Arc};

use actix_web::http::Method;

use crate::{
    domain::Denial,
    gate::{AuthRequest, Mode, Policy, Route, Via},
    headers::METHOD_OVERRIDES,
};

/// The most method overrides that a request may carry. Each one costs a route lookup.
const MAX_METHODS: usize = 3;

pub(crate) fn find_route<'p>(
    policy: &'p Policy,
    request: &'p AuthRequest<'_>,
) -> Result<&'p Arc<Route>, Denial> {
    if let Some(route) = &request.builtin_route {
        return Ok(route);
    }
    let method = match request.headers.get("access-control-request-method") {
        // Behind forward auth, a preflight belongs to the route of the request that it announces.
        Some(name) if request.is_preflight() && matches!(request.via, Via::ForwardAuth) => {
            &Method::from_bytes(name.as_bytes()).unwrap_or(Method::OPTIONS)
        }
        _ => request.method,
    };
    let route = policy.routes.find(method, request.path)?;

    if policy.routes.depends_on_method {
        let has_same_route = |name: &[u8]| {
            let Ok(other) = Method::from_bytes(&name.to_ascii_uppercase()) else { return false };
            policy.routes.find(&other, request.path).is_ok_and(|found| Arc::ptr_eq(found, route))
        };
        for (index, name) in other_methods(request, method).enumerate() {
            if index >= MAX_METHODS || !has_same_route(&name) {
                return Err(Denial::BadRequest(
                    "a backend could take the method for another route's".into(),
                ));
            }
        }
    }

    let has_no_target = route.settings.upstream.is_none() && route.settings.builtin.is_none();
    if has_no_target && policy.mode == Mode::Gateway && matches!(request.via, Via::Middleware) {
        return Err(Denial::NoRoute(format!("{} has no upstream", route.pattern()).into()));
    }
    Ok(route)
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
