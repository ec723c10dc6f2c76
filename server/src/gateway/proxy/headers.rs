//! Which of a client's headers reach the upstream, and what Doorward adds.

use actix_web::http::header::{self, HeaderMap, HeaderName, HeaderValue};

use crate::{
    gate::{Allowed, Policy, Route},
    gateway::{identity_headers, identity_token::IdentityTokens},
    headers::METHOD_OVERRIDES,
    providers::OWN_COOKIE_PREFIX,
};

/// These describe one connection, and the framing is written anew for the next.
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

/// Backends take these for a proxy's word on the request. `proxy` becomes CGI's `HTTP_PROXY`.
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
const ADDRESS_CLAIMS: [&str; 5] =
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
    let is_any = |names: &[&str]| names.iter().any(|own| is_alike(name, own));
    is_any(&HOP_BY_HOP)
        || is_any(&SET_BY_PROXY)
        || is_any(&identity_headers::ALL)
        || imitates_checked_header(name)
        || name.get(.."x-forwarded-".len()).is_some_and(|start| is_alike(start, "x-forwarded-"))
        || (is_any(&ADDRESS_CLAIMS) && !(from_trusted_proxy && ADDRESS_CLAIMS.contains(&name)))
}

pub(in crate::gateway) fn imitates_identity(name: &HeaderName) -> bool {
    identity_headers::ALL.iter().any(|own| is_alike(name.as_str(), own))
}

/// Whether a backend could take this header for something that the gate has not judged, though
/// no proxy in front has a reason to send it.
pub(in crate::gateway) fn is_misleading(name: &HeaderName) -> bool {
    let name = name.as_str();
    ["proxy", "x-original-url", "x-rewrite-url"].iter().any(|own| is_alike(name, own))
        || imitates_checked_header(name)
        || ADDRESS_CLAIMS.iter().any(|own| name != *own && is_alike(name, own))
}

/// On a public route nothing was read as a credential, and the backend may need its own (Basic,
/// on a token endpoint). Only what is plainly a Doorward key is held back there.
pub(in crate::gateway) fn is_credential(
    name: &HeaderName,
    value: &HeaderValue,
    route: &Route,
) -> bool {
    let is_own_key =
        || value.as_bytes().split(|byte| *byte == b' ').any(|word| word.starts_with(b"dw_"));
    match name.as_str() {
        _ if route.settings.keep_credential => false,
        _ if name == header::AUTHORIZATION => !route.is_public() || is_own_key(),
        "x-api-key" => route.takes_keys || is_own_key(),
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

/// A browser sends its login cookies to every route, whichever providers that takes. Public routes
/// keep them, since a provider's own sign-out may be behind one.
fn is_credential_cookie(name: &str, route: &Route, policy: &Policy) -> bool {
    let is_own = name.strip_prefix("__Host-").or(name.strip_prefix("__Secure-")).unwrap_or(name);
    is_own.starts_with(OWN_COOKIE_PREFIX)
        || (!route.settings.keep_credential
            && !route.is_public()
            && policy.providers.iter().any(|one| one.provider.reads_cookie(name)))
}

/// The identity headers, and whatever proves that they come from Doorward.
pub(in crate::gateway) fn each_identity_header(
    tokens: &IdentityTokens,
    policy: &Policy,
    allowed: &Allowed,
    audience: &str,
    mut put: impl FnMut(&'static str, &str),
) {
    // A preflight passes a protected route without a credential, and nothing may vouch for it.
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

/// The gate has judged these by their exact names, so no look-alike may say something else.
fn imitates_checked_header(name: &str) -> bool {
    MCP_HEADERS.iter().chain(&METHOD_OVERRIDES).any(|own| is_alike(name, own) && name != *own)
}

/// CGI and its heirs turn any punctuation in a name into `_`, so `x_user.id` reads as `x-user-id`.
fn is_alike(name: &str, own: &str) -> bool {
    name.len() == own.len()
        && name
            .bytes()
            .zip(own.bytes())
            .all(|(a, b)| a == b || (b == b'-' && !a.is_ascii_alphanumeric()))
}
