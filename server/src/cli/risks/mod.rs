//! Warnings about settings that are valid, but probably a mistake.

mod routes;

use std::net::SocketAddr;

use crate::config::{RouteSettings, Settings};

/// RFC 7518 asks for an HMAC key as long as the hash.
const MIN_SECRET_LEN: usize = 32;

pub(super) fn of(settings: &Settings, routes: &[RouteSettings]) -> Vec<String> {
    let mut risks = settings.env_file.warnings.clone();
    risks.extend(routes::of(settings, routes));
    if settings.forward_auth.is_some() && settings.routes.is_empty() && settings.upstream.is_none()
    {
        risks.push("forward auth has no routes, so it refuses your paths: add [[routes]]".into());
    }
    for range in settings.trusted_proxies.iter().filter(|range| range.prefix_len() == 0) {
        risks.push(format!(
            "trusted_proxies holds {range}, so any caller can choose its address and is never \
             blocked: list only your proxies"
        ));
    }
    let admin = settings.admin.listen.as_deref().unwrap_or(settings.listen());
    if !settings.is_https() && admin.parse().is_ok_and(|it: SocketAddr| it.ip().is_unspecified()) {
        risks.push(format!(
            "/admin is served on {admin} without TLS: set [tls], an https public_url if a proxy \
             ends TLS, or a private admin.listen"
        ));
    }

    let secrets = &settings.secrets;
    let secrets =
        [("SERVICE_KEY", &secrets.service_key), ("METRICS_TOKEN", &secrets.metrics_token)];
    let secrets =
        secrets.into_iter().filter_map(|(name, it)| Some((name.to_owned(), it.as_ref()?)));
    let signing = settings.providers.iter().filter_map(|(name, provider)| {
        Some((format!("the secret of provider {name}"), provider.hmac_secret()?))
    });
    for (name, _) in secrets.chain(signing).filter(|(_, it)| it.expose().len() < MIN_SECRET_LEN) {
        risks.push(format!("{name} is short enough to guess: use {MIN_SECRET_LEN} bytes or more"));
    }
    risks
}
