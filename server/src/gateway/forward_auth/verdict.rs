//! The 200 response that lets a request pass. The proxy copies its headers onto the request.

use actix_web::{
    HttpResponse,
    dev::RequestHead,
    http::header::{
        AUTHORIZATION, COOKIE, HeaderMap, HeaderName, HeaderValue, SEC_WEBSOCKET_PROTOCOL,
    },
};

use crate::{
    config::FrontProxy,
    gate::{Allowed, AuthRequest, CredentialFilter, Policy, REQUEST_ID},
    gateway::{identity_headers, identity_token::IdentityTokens, proxy::headers},
};

const API_KEY: &str = "x-api-key";
/// The request's target, if a credential had to be taken out of its query.
const TARGET: &str = "x-auth-uri";
/// The headers that can carry a credential. The response repeats them without the credential, for
/// the proxy to send to the backend.
const CREDENTIAL_HEADERS: [&str; 5] =
    ["authorization", API_KEY, "cookie", "sec-websocket-protocol", TARGET];

pub(super) fn allow(
    tokens: &IdentityTokens,
    policy: &Policy,
    proxy: FrontProxy,
    request: &AuthRequest<'_>,
    allowed: &Allowed,
) -> HttpResponse {
    let mut response = HttpResponse::Ok().finish();
    let (out, route) = (response.headers_mut(), &allowed.route);
    out.insert(REQUEST_ID, request.id.header_value());
    // The token's audience comes from the route. Doorward does not know which backend the proxy
    // will choose, and `Host` is under the client's control.
    let audience =
        route.settings.upstreams().first().map_or(route.pattern(), |first| first.as_str());
    headers::each_identity_header(tokens, policy, allowed, audience, |name, value| {
        put(out, name, value);
    });
    repeat_without_credentials(out, request, allowed, policy);
    repeat_target(out, request, &allowed.credential_filter());

    let managed = identity_headers::ALL.into_iter().chain(CREDENTIAL_HEADERS);
    let mut unset: Vec<&str> = managed.clone().filter(|name| !out.contains_key(*name)).collect();
    match proxy {
        FrontProxy::Nginx | FrontProxy::Traefik => {}
        // Some versions of Caddy put a placeholder where a header is absent, and others keep the
        // client's own where it is empty.
        FrontProxy::Caddy => {
            for name in managed.filter(|name| unset.contains(name)) {
                put(out, name, if request.headers.contains_key(name) { "-" } else { "" });
            }
        }
        FrontProxy::Envoy => {
            let sent = request.headers.keys().filter(|name| headers::imitates_identity(name));
            let sent = sent.map(HeaderName::as_str);
            unset.extend(sent.filter(|name| !identity_headers::ALL.contains(name)));
            put(out, "x-envoy-auth-headers-to-remove", &unset.join(","));
        }
    }
    response
}

fn repeat_without_credentials(
    out: &mut HeaderMap,
    request: &AuthRequest<'_>,
    allowed: &Allowed,
    policy: &Policy,
) {
    let filter = allowed.credential_filter();
    for name in [AUTHORIZATION, HeaderName::from_static(API_KEY)] {
        let values = request.headers.get_all(&name);
        for value in values.filter(|value| !filter.removes_header(&name, value)) {
            out.append(name.clone(), value.clone());
        }
    }
    let cookies = headers::other_cookies(request.headers, allowed, policy);
    if let Some(cookies) = cookies.and_then(|cookies| HeaderValue::from_bytes(&cookies).ok()) {
        out.insert(COOKIE, cookies);
    }
}

/// Repeats the WebSocket subprotocols without credentials, and the target if its query held one.
fn repeat_target(out: &mut HeaderMap, request: &AuthRequest<'_>, filter: &CredentialFilter<'_>) {
    if let Some(query) = filter.clean_query(request.query) {
        let separator = if query.is_empty() { "" } else { "?" };
        let target = format!("{}{separator}{query}", request.path);
        // Caddy would expand `{env.NAME}` in a query that it rewrites.
        put(out, TARGET, &target.replace('{', "%7B").replace('}', "%7D"));
    }
    let mut head = RequestHead::default();
    for line in request.headers.get_all(SEC_WEBSOCKET_PROTOCOL) {
        head.headers.append(SEC_WEBSOCKET_PROTOCOL, line.clone());
    }
    filter.clean_target(&mut head);
    for line in head.headers.get_all(SEC_WEBSOCKET_PROTOCOL) {
        out.append(SEC_WEBSOCKET_PROTOCOL, line.clone());
    }
}

fn put(out: &mut HeaderMap, name: &'static str, value: &str) {
    if let Ok(value) = HeaderValue::from_str(value) {
        out.insert(HeaderName::from_static(name), value);
    }
}
