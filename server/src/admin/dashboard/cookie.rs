//! Finding the session's cookie among those that other apps on the host have set.

use actix_web::{
    Error,
    body::BoxBody,
    cookie::{Cookie, CookieJar, Key},
    dev::{ServiceRequest, ServiceResponse},
    http::header::{COOKIE, HeaderMap, HeaderValue},
    middleware::Next,
    web::ThinData,
};

use crate::{gate::Gate, providers::cookie_pairs};

pub(super) const NAME: &str = "doorward_admin";

/// Removes every cookie but the session's. The session middleware reads no cookie at all if one is
/// not UTF-8, and only the first if several have the same name.
pub(super) async fn keep_only_session(
    gate: ThinData<Gate>,
    mut request: ServiceRequest,
    next: Next<BoxBody>,
) -> Result<ServiceResponse, Error> {
    let session = find_session(request.headers(), &gate.services().store.keyring.cookie);
    request.headers_mut().remove(COOKIE);
    if let Some(session) = session {
        request.headers_mut().insert(COOKIE, session);
    }
    next.call(request).await
}

/// The first cookie called [`NAME`] that was encrypted with `key`.
fn find_session(headers: &HeaderMap, key: &Key) -> Option<HeaderValue> {
    let is_genuine = |pair: &String| {
        let Ok(cookie) = Cookie::parse_encoded(pair.clone()) else { return false };
        CookieJar::new().private(key).decrypt(cookie).is_some()
    };
    headers.get_all(COOKIE).find_map(|line| {
        let line = String::from_utf8_lossy(line.as_bytes());
        let named = cookie_pairs(&line).filter(|(name, _)| *name == NAME);
        let pair = named.map(|(name, value)| format!("{name}={value}")).find(is_genuine)?;
        HeaderValue::try_from(pair).ok()
    })
}
