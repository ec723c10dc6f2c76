//! Which route a request belongs to, whatever a backend would take its method to be.

use std::{borrow::Cow, sync::Arc};

use actix_web::http::Method;

use crate::{
    domain::Denial,
    gate::{Inquiry, Mode, Policy, Route, Via},
    headers::METHOD_OVERRIDES,
};

/// Each costs a look-up of the route.
const MAX_METHODS: usize = 3;

pub(crate) fn find_route<'p>(
    policy: &'p Policy,
    inquiry: &'p Inquiry<'_>,
) -> Result<&'p Arc<Route>, Denial> {
    if let Via::Own(route) = &inquiry.via {
        return Ok(route);
    }
    let method = match inquiry.headers.get("access-control-request-method") {
        // Behind forward auth, a preflight belongs to the route of the request that it announces.
        Some(name) if inquiry.is_preflight() && matches!(inquiry.via, Via::ForwardAuth) => {
            &Method::from_bytes(name.as_bytes()).unwrap_or(Method::OPTIONS)
        }
        _ => inquiry.method,
    };
    let route = policy.routes.find(method, inquiry.path)?;

    if policy.routes.depends_on_method {
        let is_here = |name: &[u8]| {
            let other = Method::from_bytes(&name.to_ascii_uppercase()).ok();
            let other = other.and_then(|other| policy.routes.find(&other, inquiry.path).ok());
            other.is_some_and(|other| Arc::ptr_eq(other, route))
        };
        if !other_methods(inquiry, method)
            .take(MAX_METHODS + 1)
            .enumerate()
            .all(|(count, name)| count < MAX_METHODS && is_here(&name))
        {
            return Err(Denial::BadRequest(
                "a backend could take the method for another route's".into(),
            ));
        }
    }

    let leads_nowhere = route.settings.upstream.is_none() && route.settings.builtin.is_none();
    if leads_nowhere && policy.mode == Mode::Gateway && matches!(inquiry.via, Via::Middleware) {
        return Err(Denial::NoRoute(format!("{} has no upstream", route.pattern()).into()));
    }
    Ok(route)
}

/// What some frameworks would take the method to be.
fn other_methods<'r>(
    inquiry: &Inquiry<'r>,
    method: &'r Method,
) -> impl Iterator<Item = Cow<'r, [u8]>> {
    let headers = inquiry.headers;
    let in_headers = METHOD_OVERRIDES.iter().flat_map(|name| headers.get_all(*name));
    let pairs = url::form_urlencoded::parse(inquiry.query.as_bytes());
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
