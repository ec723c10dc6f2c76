//! Which of a client's headers reach the upstream, and what Doorward adds.

use actix_web::http::header::{self, HeaderMap, HeaderName, HeaderValue};

use crate::{
    gate::{Allowed, Policy, Route},
    gateway::{identity_headers, identity_token::IdentityTokens},
    headers::METHOD_OVERRIDES,
    providers::OWN_COOKIE_PREFIX,
};

/// These apply to a single connection. The proxy writes its own framing headers for the next one.
const HOP_BY_HOP: [&str; 10] = [
    "connection",
    "content-length",
    "keep-alive",
    "proxy-authenticate",
    "proxy-authorization",
    "proxy-connection",
    "te",
    "trailer",
    "transfer-encoding",
    "upgrade",
];

/// Backends trust these to come from a proxy, so a client must not set them. `proxy` becomes CGI's
/// `HTTP_PROXY`.
const SET_BY_PROXY: [&str; 10] = [
    "expect",
    "forwarded",
    "host",
    "http2-settings",
    "proxy",
    "x-original-method",
    "x-original-uri",
    "x-original-url",
    "x-request-id",
    "x-rewrite-url",
];

/// Other names for the client's address. They pass only from a trusted proxy.
const CLIENT_ADDRESS_HEADERS: [&str; 5] =
    ["cf-connecting-ip", "client-ip", "true-client-ip", "x-client-ip", "x-real-ip"];

const MCP_HEADERS: [&str; 3] = ["mcp-method", "mcp-name", "mcp-session-id"];

pub(super) fn is_hop_by_hop(name: &str) -> bool {
    HOP_BY_HOP.contains(&name)
}

/// Whether `connection`, a `Connection` header, lists `name`.
pub(super) fn lists(connection: &[u8], name: &str) -> bool {
    connection
        .split(|byte| *byte == b',')
        .any(|option| option.trim_ascii().eq_ignore_ascii_case(name.as_bytes()))
}

pub(super) fn is_withheld(name: &HeaderName, from_trusted_proxy: bool) -> bool {
    let name = name.as_str();
    let is_any = |names: &[&str]| names.iter().any(|known| is_look_alike(name, known));
    is_any(&HOP_BY_HOP)
        || is_any(&SET_BY_PROXY)
        || is_any(&identity_headers::ALL)
        || imitates_checked_header(name)
        || name
            .get(.."x-forwarded-".len())
            .is_some_and(|start| is_look_alike(start, "x-forwarded-"))
        || (is_any(&CLIENT_ADDRESS_HEADERS)
            && !(from_trusted_proxy && CLIENT_ADDRESS_HEADERS.contains(&name)))
}

pub(in crate::gateway) fn imitates_identity(name: &HeaderName) -> bool {
    identity_headers::ALL.iter().any(|known| is_look_alike(name.as_str(), known))
}

/// Whether this header could make a backend act on something that the gate has not checked. No
/// front proxy has a reason to send such a header.
pub(in crate::gateway) fn is_misleading(name: &HeaderName) -> bool {
    let name = name.as_str();
    ["proxy", "x-original-url", "x-rewrite-url"].iter().any(|known| is_look_alike(name, known))
        || imitates_checked_header(name)
        || CLIENT_ADDRESS_HEADERS.iter().any(|known| name != *known && is_look_alike(name, known))
}

/// Whether to remove this header as a credential. On a public route the gate reads no credential,
/// and the backend may need one of its own, such as Basic auth on a token endpoint. There, only
/// values that look like a Doorward key are removed.
pub(in crate::gateway) fn is_credential(
    name: &HeaderName,
    value: &HeaderValue,
    route: &Route,
) -> bool {
    let is_doorward_key =
        || value.as_bytes().split(|byte| *byte == b' ').any(|word| word.starts_with(b"dw_"));
    match name.as_str() {
        _ if route.settings.keep_credential => false,
        _ if name == header::AUTHORIZATION => !route.is_public() || is_doorward_key(),
        "x-api-key" => route.takes_keys || is_doorward_key(),
        _ => false,
    }
}

/// The `Cookie` header without the cookies that are credentials, if any are left.
pub(in crate::gateway) fn other_cookies(
    headers: &HeaderMap,
    route: &Route,
    policy: &Policy,
) -> Option<Vec<u8>> {
    let lines = headers.get_all(header::COOKIE);
    let pairs = lines.flat_map(|line| line.as_bytes().split(|byte| *byte == b';'));
    let is_kept = |pair: &&[u8]| {
        let name = pair.split(|byte| *byte == b'=').next().unwrap_or_default();
        !pair.is_empty()
            && !is_credential_cookie(String::from_utf8_lossy(name).trim(), route, policy)
    };
    let kept: Vec<&[u8]> = pairs.map(<[u8]>::trim_ascii).filter(is_kept).collect();
    (!kept.is_empty()).then(|| kept.join(&b"; "[..]))
}

/// A browser sends its login cookies to every route, so the cookies of all providers are removed,
/// not only those that the route accepts. Public routes keep them, because a provider's own
/// sign-out endpoint may be on one.
fn is_credential_cookie(name: &str, route: &Route, policy: &Policy) -> bool {
    let unprefixed =
        name.strip_prefix("__Host-").or(name.strip_prefix("__Secure-")).unwrap_or(name);
    unprefixed.starts_with(OWN_COOKIE_PREFIX)
        || (!route.settings.keep_credential
            && !route.is_public()
            && policy.providers.iter().any(|one| one.provider.reads_cookie(name)))
}

/// Calls `put` with the identity headers, and with the service key and identity token that prove
/// they come from Doorward.
pub(in crate::gateway) fn each_identity_header(
    tokens: &IdentityTokens,
    policy: &Policy,
    allowed: &Allowed,
    audience: &str,
    mut put: impl FnMut(&'static str, &str),
) {
    // A preflight passes a protected route without a credential, so it must not get the service
    // key.
    let route = &allowed.route;
    if allowed.identity.is_none() && !route.is_public() && !route.settings.optional {
        return;
    }
    if let Some(key) = &policy.settings.secrets.service_key {
        put(identity_headers::SERVICE_KEY, key.expose());
    }
    let Some(identity) = &allowed.identity else { return };
    identity_headers::each(identity, &mut put);
    if route.settings.identity_token
        && let Some(token) = tokens.issue(identity, audience, &policy.settings)
    {
        put(identity_headers::TOKEN, &token);
    }
}

/// The gate checks these headers by their exact names, so a look-alike could carry an unchecked
/// value.
fn imitates_checked_header(name: &str) -> bool {
    MCP_HEADERS
        .iter()
        .chain(&METHOD_OVERRIDES)
        .any(|known| is_look_alike(name, known) && name != *known)
}

/// CGI-style servers turn any punctuation in a header name into `_`, so they cannot tell
/// `x_user.id` from `x-user-id`.
fn is_look_alike(name: &str, known: &str) -> bool {
    name.len() == known.len()
        && name
            .bytes()
            .zip(known.bytes())
            .all(|(a, b)| a == b || (b == b'-' && !a.is_ascii_alphanumeric()))
}
