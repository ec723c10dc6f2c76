//! Whether a request comes from a page that may act in the user's name.

use actix_web::http::{Method, header};
use url::Url;

use crate::{
    config::{Origin, Settings},
    domain::{Denial, text::quoted},
    gate::AuthRequest,
    providers::kinds::dev::is_local_origin,
};

/// Whether the origin is listed by name, which lets it send cookies. `*` does not count.
pub(crate) fn is_listed(origin: &str, settings: &Settings) -> bool {
    settings.cors.origins.iter().any(|listed| listed.names(origin))
        || (settings.dev && is_local_origin(origin))
}

pub(crate) fn allows_any(settings: &Settings) -> bool {
    settings.cors.origins.contains(&Origin::Any)
}

/// Protects against CSRF: browsers attach cookies to requests that other sites start. A request
/// with no origin information at all does not come from a browser, so it passes.
pub(crate) fn check_for_cookies(
    request: &AuthRequest<'_>,
    settings: &Settings,
) -> Result<(), Denial> {
    if matches!(*request.method, Method::GET | Method::HEAD | Method::OPTIONS)
        && !request.is_upgrade
    {
        return Ok(());
    }
    let text =
        |name: &str| request.headers.get(name).map(|value| value.to_str().unwrap_or_default());
    let site = text("sec-fetch-site");
    let referrer = || Some(Url::parse(text("referer")?).ok()?.origin().ascii_serialization());
    match text("origin").map(str::to_owned).or_else(referrer) {
        _ if site == Some("same-origin") => Ok(()),
        Some(origin) if is_listed(&origin, settings) || is_own(&origin, request.host, settings) => {
            Ok(())
        }
        Some(origin) => Err(not_allowed(&origin)),
        None if site.is_none_or(|site| site == "none") => Ok(()),
        None => Err(not_allowed("another site")),
    }
}

/// Protects against DNS rebinding. In that attack `Host` is the attacker's domain too, so an origin
/// that matches `Host` is accepted only if it is local.
pub(super) fn check_for_mcp(
    request: &AuthRequest<'_>,
    settings: &Settings,
    resource: &str,
) -> Result<(), Denial> {
    let Some(origin) = request.headers.get(header::ORIGIN) else { return Ok(()) };
    let origin = origin.to_str().unwrap_or_default();
    let local_host = request.host.filter(|_| is_local_origin(origin));
    let is_resource =
        Url::parse(resource).is_ok_and(|url| url.origin().ascii_serialization() == origin);
    if is_resource
        || allows_any(settings)
        || is_listed(origin, settings)
        || is_own(origin, local_host, settings)
    {
        return Ok(());
    }
    Err(not_allowed(origin))
}

pub(super) fn not_allowed(origin: &str) -> Denial {
    Denial::OriginNotAllowed(format!("the origin {} is not in cors.origins", quoted(origin)).into())
}

fn is_own(origin: &str, host: Option<&str>, settings: &Settings) -> bool {
    let authority = match origin.split_once("://") {
        Some(("https", authority)) => Some(authority),
        Some(("http", authority)) if !settings.is_https() => Some(authority),
        _ => None,
    };
    authority.zip(host).is_some_and(|(authority, host)| authority.eq_ignore_ascii_case(host))
        || settings
            .public_url
            .as_ref()
            .is_some_and(|url| url.origin().ascii_serialization() == origin)
}
