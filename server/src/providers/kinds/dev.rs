//! Dev mode: a caller on this machine is user `"1"`, with no credential.

use std::{net::IpAddr, sync::Arc};

use actix_web::http::header::{self, HeaderMap};
use url::{Host, Url};

use crate::domain::{Denial, Principal, Proof};

pub(crate) const NAME: &str = "dev";

/// A loopback peer is not enough. A tunnel or proxy on this machine connects from loopback too, and
/// a page on another site can make a browser do so. The headers reveal both cases.
pub(crate) fn authenticate(
    peer: Option<IpAddr>,
    host: Option<&str>,
    headers: &HeaderMap,
) -> Result<Arc<Principal>, Denial> {
    let is_forwarding = |name: &str| {
        name.starts_with("x-forwarded-")
            || name.ends_with("-ip")
            || matches!(name, "forwarded" | "via" | "x-original-uri")
    };
    let is_foreign = |origin: &header::HeaderValue| !origin.to_str().is_ok_and(is_local_origin);
    let cause = if !peer.is_some_and(|peer| peer.is_loopback()) {
        "the peer is not on this machine"
    } else if headers.keys().any(|name| is_forwarding(name.as_str())) {
        "the request came through a proxy"
    } else if !host.is_some_and(|host| is_local_origin(&format!("http://{host}"))) {
        "the Host header is not local"
    } else if headers.get_all(header::ORIGIN).any(is_foreign) {
        "the Origin header is not local"
    } else {
        let user = Principal::new(NAME.into(), Proof::Session);
        return Ok(Arc::new(Principal { user_id: Some("1".into()), ..user }));
    };
    Err(Denial::RemoteAccessDenied(cause.into()))
}

pub(crate) fn is_local_origin(origin: &str) -> bool {
    Url::parse(origin).is_ok_and(|url| match url.host() {
        Some(Host::Domain(name)) => name == "localhost" || name.ends_with(".localhost"),
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    })
}
