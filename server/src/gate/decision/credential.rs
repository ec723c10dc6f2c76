//! Finding the credential in a request. A header takes precedence over a cookie, and an invalid
//! header is an error even if there is a valid cookie.

use std::borrow::Cow;

use actix_web::{
    dev::RequestHead,
    http::{
        Uri,
        header::{self, HeaderMap, HeaderName, HeaderValue},
    },
};
use percent_encoding::percent_decode_str;

use crate::{
    domain::Denial,
    gate::{AuthRequest, Route},
    headers::{bearer, subprotocols},
    providers::{Credential, Source},
};

pub(crate) const API_KEY_HEADER: HeaderName = HeaderName::from_static("x-api-key");
const MAX_CREDENTIAL_LEN: usize = 16 << 10;
const QUERY_PREFIX: &str = "api_key=";
const PROTOCOL_PREFIX: &str = "bearer.";

pub(crate) fn find<'r>(
    request: &AuthRequest<'r>,
    route: &Route,
) -> Result<Option<Credential<'r>>, Denial> {
    let headers = request.headers;
    let only = |name| single(headers.get_all(name).map(HeaderValue::as_bytes));
    // If the route accepts no API keys, an `X-Api-Key` sent along with a token may be meant for the
    // backend, so it is ignored.
    let reads_key_header = route.takes_keys || !headers.contains_key(header::AUTHORIZATION);
    if reads_key_header && let Some(key) = only(API_KEY_HEADER)? {
        return Ok(Some(Credential::new(Source::KeyHeader, text(key)?)));
    }
    if let Some(value) = only(header::AUTHORIZATION)? {
        return bearer_token(value).map(|token| Some(Credential::new(Source::Bearer, token)));
    }
    // MCP does not allow credentials in cookies or in the query.
    if route.mcp.is_some() {
        return Ok(None);
    }
    if request.is_upgrade
        && let Some(token) = websocket_credential(request)?
    {
        text(token.as_bytes())?;
        return Ok(Some(Credential::new(Source::Bearer, token)));
    }
    Ok(cookie_header(headers).map(|cookies| Credential::new(Source::Cookies, cookies)))
}

/// Removes the `api_key` query parameter and the `bearer.` subprotocol from a WebSocket handshake,
/// so that no handler, log or upstream sees the credential.
///
/// Returns the `bearer.` subprotocol if it was the only one offered. The response must then select
/// it, because a browser closes the socket if the server selects none of its offers.
pub(crate) fn remove_websocket_credentials(head: &mut RequestHead) -> Option<HeaderValue> {
    if let Some(query) = head.uri.query().filter(|query| query.contains(QUERY_PREFIX)) {
        let kept: Vec<_> =
            query.split('&').filter(|pair| !pair.starts_with(QUERY_PREFIX)).collect();
        let separator = if kept.is_empty() { "" } else { "?" };
        let mut parts = head.uri.clone().into_parts();
        parts.path_and_query =
            format!("{}{separator}{}", head.uri.path(), kept.join("&")).parse().ok();
        if let Ok(uri) = Uri::from_parts(parts) {
            head.uri = uri;
        }
    }

    let (secret, kept): (Vec<_>, Vec<_>) =
        subprotocols(&head.headers).partition(|name| name.starts_with(PROTOCOL_PREFIX));
    let secret = HeaderValue::from_str(secret.first()?).ok();
    let kept = HeaderValue::from_str(&kept.join(", ")).ok().filter(|kept| !kept.is_empty());
    head.headers.remove(header::SEC_WEBSOCKET_PROTOCOL);
    match kept {
        Some(kept) => {
            head.headers.insert(header::SEC_WEBSOCKET_PROTOCOL, kept);
            None
        }
        None => secret,
    }
}

fn bearer_token(value: &[u8]) -> Result<&str, Denial> {
    let token =
        bearer(value).ok_or(malformed("the Authorization header is not `Bearer <credential>`"))?;
    let token = text(token)?;
    if token.as_bytes().contains(&b' ') {
        Err(malformed("the bearer holds a space"))
    } else {
        Ok(token)
    }
}

/// Browsers cannot set headers on a WebSocket, so they send the credential as a subprotocol or in
/// the query.
fn websocket_credential<'r>(request: &AuthRequest<'r>) -> Result<Option<Cow<'r, str>>, Denial> {
    let offered =
        subprotocols(request.headers).filter_map(|name| name.strip_prefix(PROTOCOL_PREFIX));
    let in_query = request.query.split('&').filter_map(|pair| pair.strip_prefix(QUERY_PREFIX));
    let in_query = in_query.map(|value| percent_decode_str(value).decode_utf8_lossy());
    Ok(single(offered.map(Cow::from))?.or(single(in_query)?))
}

/// Joins the `Cookie` headers, since HTTP/2 clients send one for each cookie. A cookie that is not
/// UTF-8 does not affect the others.
fn cookie_header(headers: &HeaderMap) -> Option<Cow<'_, str>> {
    let lines =
        headers.get_all(header::COOKIE).map(|line| String::from_utf8_lossy(line.as_bytes()));
    lines.reduce(|all, line| format!("{all}; {line}").into())
}

/// Rejects a repeated credential, because the gate and a backend could each use a different one.
fn single<T>(mut values: impl Iterator<Item = T>) -> Result<Option<T>, Denial> {
    match (values.next(), values.next()) {
        (_, Some(_)) => Err(malformed("the credential is given more than once")),
        (value, None) => Ok(value),
    }
}

fn text(bytes: &[u8]) -> Result<&str, Denial> {
    if bytes.len() > MAX_CREDENTIAL_LEN {
        return Err(malformed("the credential is longer than 16 KiB"));
    }
    let text = str::from_utf8(bytes.trim_ascii()).ok().filter(|it| it.is_ascii() && !it.is_empty());
    text.ok_or(malformed("the credential is empty or not ASCII"))
}

fn malformed(cause: &'static str) -> Denial {
    Denial::MalformedCredential(cause.into())
}
