//! Telling when a browser will drop the session's cookie, because it is `Secure` and the page is not.

use actix_web::{HttpRequest, http::header::REFERER};
use url::Url;

use crate::gate::Gate;

/// The origin at which to open the dashboard instead, if this browser seems to be on plain HTTP.
///
/// It is a guess, so it may lead to a notice but never to a refusal. For the same reason it can
/// believe the headers of a proxy that is not trusted.
pub(super) fn needed_origin(request: &HttpRequest, gate: &Gate) -> Option<String> {
    let policy = gate.policy();
    let public_url = policy.settings.public_url.as_ref().filter(|_| !policy.has_admin_listener)?;
    let is_needed =
        public_url.scheme() == "https" && (!seems_secure(request) || is_back_from_sign_in(request));
    is_needed.then(|| public_url.origin().ascii_serialization())
}

/// Browsers send `Sec-Fetch-Site` only over HTTPS and to localhost.
fn seems_secure(request: &HttpRequest) -> bool {
    request.headers().contains_key("sec-fetch-site")
        || request.connection_info().scheme().eq_ignore_ascii_case("https")
}

/// Whether a sign-in over HTTP has led back to the form. Safari drops the cookie even on localhost.
fn is_back_from_sign_in(request: &HttpRequest) -> bool {
    let referrer = request.headers().get(REFERER).and_then(|it| Url::parse(it.to_str().ok()?).ok());
    referrer.is_some_and(|url| url.scheme() == "http" && url.path() == "/admin/sign-in")
}
