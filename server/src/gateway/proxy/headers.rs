//! Which of a client's headers reach the upstream, and what Doorward adds.

use actix_web::http::header::{self, HeaderMap, HeaderName};

use crate::{
    gate::{Allowed, Policy},
    gateway::{identity_headers, identity_token::IdentityTokens},
    headers::{HOP_BY_HOP, METHOD_OVERRIDES},
    providers::OWN_COOKIE_PREFIX,
};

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

/// What a trusted proxy may say about the original request, besides its address, scheme, host and
/// prefix. Headers such as `x-forwarded-user` and `x-forwarded-uri` are not among them, because most
/// proxies pass those on from the client.
const RELAYED: [&str; 5] = [
    "x-forwarded-port",
    "x-forwarded-protocol",
    "x-forwarded-scheme",
    "x-forwarded-server",
    "x-forwarded-ssl",
];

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
    if from_trusted_proxy && (RELAYED.contains(&name) || CLIENT_ADDRESS_HEADERS.contains(&name)) {
        return false;
    }
    let is_any = |names: &[&str]| names.iter().any(|known| is_look_alike(name, known));
    is_any(&HOP_BY_HOP)
        || is_any(&SET_BY_PROXY)
        || is_any(&identity_headers::ALL)
        || imitates_checked_header(name)
        || name
            .get(.."x-forwarded-".len())
            .is_some_and(|start| is_look_alike(start, "x-forwarded-"))
        || is_any(&CLIENT_ADDRESS_HEADERS)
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

/// The `Cookie` header without the cookies that are credentials, if any are left.
pub(in crate::gateway) fn other_cookies(
    headers: &HeaderMap,
    allowed: &Allowed,
    policy: &Policy,
) -> Option<Vec<u8>> {
    let lines = headers.get_all(header::COOKIE);
    let pairs = lines.flat_map(|line| line.as_bytes().split(|byte| *byte == b';'));
    let filter = allowed.credential_filter();
    let is_kept = |pair: &&[u8]| {
        let name = pair.split(|byte| *byte == b'=').next().unwrap_or_default();
        !pair.is_empty()
            && !is_credential_cookie(String::from_utf8_lossy(name).trim(), allowed, policy)
            && !filter.removes_cookie(pair)
    };
    let kept: Vec<&[u8]> = pairs.map(<[u8]>::trim_ascii).filter(is_kept).collect();
    (!kept.is_empty()).then(|| kept.join(&b"; "[..]))
}

/// A browser sends its login cookies to every route, so the cookies of all providers are removed,
/// not only those that the route accepts. Public routes keep them, because a provider's own
/// sign-out endpoint may be on one.
fn is_credential_cookie(name: &str, allowed: &Allowed, policy: &Policy) -> bool {
    let unprefixed =
        name.strip_prefix("__Host-").or(name.strip_prefix("__Secure-")).unwrap_or(name);
    unprefixed.starts_with(OWN_COOKIE_PREFIX)
        || (!allowed.route.settings.keep_credential
            && (!allowed.route.is_public() || allowed.identity.is_some())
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
    if allowed.is_preflight {
        return;
    }
    if let Some(key) = &policy.settings.secrets.service_key {
        put(identity_headers::SERVICE_KEY, key.expose());
    }
    let Some(identity) = &allowed.identity else { return };
    identity_headers::each(identity, &mut put);
    if allowed.route.settings.identity_token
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
pub(super) fn is_look_alike(name: &str, known: &str) -> bool {
    name.len() == known.len()
        && name
            .bytes()
            .zip(known.bytes())
            .all(|(a, b)| a == b || (b == b'-' && !a.is_ascii_alphanumeric()))
}
