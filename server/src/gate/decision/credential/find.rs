//! Finding the credential in a request. The first place that holds one decides, so a bad header
//! never falls back to a cookie.

use std::borrow::Cow;

use actix_web::http::{
    Method,
    header::{self, HeaderMap, HeaderName, HeaderValue},
};
use percent_encoding::percent_decode_str;

use super::{
    API_KEY_HEADER, PROTOCOL_PREFIX, Presented, QUERY_PREFIX, basic_key, has_key_prefix,
    has_key_word,
};
use crate::{
    config::CredentialPlace::{self, Basic, Bearer, Cookie, Query, XApiKey},
    domain::Denial,
    gate::{AuthRequest, Route},
    headers::{bearer, lists_item, subprotocols},
    providers::{Credential, Source, cookie_pairs, session},
};

const MAX_CREDENTIAL_LEN: usize = 16 << 10;
const NOT_A_BEARER: &str = "the Authorization header is not `Bearer <credential>`";

type Found = Result<Option<Presented>, Denial>;

pub(crate) fn find(request: &AuthRequest<'_>, route: &Route) -> Found {
    for look in [in_headers, in_url, in_cookies, in_shared_places] {
        if let Some(presented) = look(request, route)? {
            return Ok(Some(presented));
        }
    }
    Ok(None)
}

/// The denial for a request in which [`find`] found nothing.
pub(crate) fn missing(request: &AuthRequest<'_>, route: &Route) -> Denial {
    let has_authorization = values(request.headers, header::AUTHORIZATION).next().is_some();
    if has_authorization && route.settings.reads(Bearer) {
        return malformed(NOT_A_BEARER);
    }
    // An MCP client starts discovery by sending no credential.
    Denial::MissingCredential { is_failed_attempt: route.takes_only_keys() && route.mcp.is_none() }
}

fn in_headers(request: &AuthRequest<'_>, route: &Route) -> Found {
    let key = || read_header(request, route, XApiKey, API_KEY_HEADER);
    if route.takes_keys
        && let Some(key) = key()?
    {
        return present(XApiKey, key);
    }
    if let Some(value) = read_header(request, route, Bearer, header::AUTHORIZATION)? {
        match bearer(value) {
            Some(token) if token.trim_ascii().contains(&b' ') => {
                return Err(malformed("the bearer holds a space"));
            }
            Some(token) => return present(Bearer, token),
            // Another scheme belongs to the app, unless this was clearly meant for Doorward.
            None if has_key_word(value) || value.eq_ignore_ascii_case(b"bearer") => {
                return Err(malformed(NOT_A_BEARER));
            }
            None => {}
        }
    }
    // The route takes no keys, but the caller should be told so.
    match key()? {
        Some(key) if has_key_prefix(key) => present(XApiKey, key),
        _ => Ok(None),
    }
}

/// Browsers cannot set headers on a WebSocket or an `EventSource`.
fn in_url(request: &AuthRequest<'_>, route: &Route) -> Found {
    if request.is_upgrade && route.mcp.is_none() && route.settings.reads(Bearer) {
        let offered = subprotocols(request.headers);
        if let Some(token) = single(offered.filter_map(|it| it.strip_prefix(PROTOCOL_PREFIX)))? {
            return present(Bearer, token.as_bytes());
        }
    }
    let is_expected = request.is_upgrade || route.settings.credentials.contains(&Query);
    if !is_expected && !wants_event_stream(request) {
        return Ok(None);
    }
    match read_query(request, route)? {
        // "eyJ" starts a JWT.
        Some(value) if is_expected || has_key_prefix(&value) || value.starts_with(b"eyJ") => {
            present(Query, &value)
        }
        _ => Ok(None),
    }
}

fn in_cookies(request: &AuthRequest<'_>, route: &Route) -> Found {
    if !route.settings.reads(Cookie) {
        return Ok(None);
    }
    // HTTP/2 clients send a header for each cookie. One that is not UTF-8 affects no other.
    let lines = request.headers.get_all(header::COOKIE);
    let lines: Vec<_> = lines.map(|line| String::from_utf8_lossy(line.as_bytes())).collect();
    let cookies = lines.join("; ");
    let is_read = |name| {
        let mut providers = route.providers.iter().map(|one| &one.provider);
        providers.any(|it| it.reads_cookie(name) || (name == session::COOKIE && it.signs_in()))
    };
    if !cookie_pairs(&cookies).any(|(name, value)| !value.is_empty() && is_read(name)) {
        return Ok(None);
    }
    Ok(Some(Presented { credential: Credential::new(Source::Cookies, cookies), place: Cookie }))
}

/// Places that apps also use for credentials of their own. They count only if there is no other
/// credential, and on an optional route only if the value is clearly meant for Doorward.
fn in_shared_places(request: &AuthRequest<'_>, route: &Route) -> Found {
    let needs_credential = !route.settings.optional;
    if route.takes_keys
        && let Some(value) = read_header(request, route, Basic, header::AUTHORIZATION)?
        && let Some(key) = basic_key(value)
        && (needs_credential || has_key_prefix(&key) || route.settings.credentials.contains(&Basic))
    {
        return present(Basic, &key);
    }
    if !needs_credential {
        return Ok(None);
    }
    if wants_event_stream(request)
        && let Some(value) = read_query(request, route)?
    {
        return present(Query, &value);
    }
    match read_header(request, route, XApiKey, API_KEY_HEADER)? {
        Some(key) => present(XApiKey, key),
        None => Ok(None),
    }
}

fn wants_event_stream(request: &AuthRequest<'_>) -> bool {
    request.method == Method::GET
        && lists_item(request.headers, header::ACCEPT, "text/event-stream")
}

fn read_header<'r>(
    request: &AuthRequest<'r>,
    route: &Route,
    place: CredentialPlace,
    name: HeaderName,
) -> Result<Option<&'r [u8]>, Denial> {
    if route.settings.reads(place) { single(values(request.headers, name)) } else { Ok(None) }
}

fn read_query<'r>(
    request: &AuthRequest<'r>,
    route: &Route,
) -> Result<Option<Cow<'r, [u8]>>, Denial> {
    let values = request.query.split('&').filter_map(|pair| pair.strip_prefix(QUERY_PREFIX));
    let values = values.filter(|value| !value.is_empty() && route.settings.reads(Query));
    Ok(single(values)?.map(|value| percent_decode_str(value).into()))
}

/// A blank header counts as absent.
fn values(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &[u8]> {
    let values = headers.get_all(name).map(HeaderValue::as_bytes).map(<[u8]>::trim_ascii);
    values.filter(|value| !value.is_empty())
}

/// If there were two, the gate and a backend might each use a different one.
fn single<T>(mut values: impl Iterator<Item = T>) -> Result<Option<T>, Denial> {
    match (values.next(), values.next()) {
        (_, Some(_)) => Err(malformed("the credential is given more than once")),
        (value, None) => Ok(value),
    }
}

fn present(place: CredentialPlace, bytes: &[u8]) -> Found {
    if bytes.len() > MAX_CREDENTIAL_LEN {
        return Err(malformed("the credential is longer than 16 KiB"));
    }
    let text = str::from_utf8(bytes.trim_ascii()).ok().filter(|it| it.is_ascii() && !it.is_empty());
    let text = text.ok_or(malformed("the credential is empty or not ASCII"))?;
    let source = if matches!(place, XApiKey | Basic) { Source::KeyHeader } else { Source::Bearer };
    Ok(Some(Presented { credential: Credential::new(source, text.to_owned()), place }))
}

fn malformed(cause: &'static str) -> Denial {
    Denial::MalformedCredential(cause.into())
}
