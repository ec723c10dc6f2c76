//! A request, as the decision sees it.

use std::{net::IpAddr, sync::Arc, time::Instant};

use actix_web::{
    dev::RequestHead,
    http::{
        Method,
        header::{self, HeaderMap},
    },
};
use chrono::Utc;

use super::address;
use crate::{
    domain::{RequestId, Time},
    gate::{Policy, Route},
};

pub(crate) struct AuthRequest<'r> {
    pub id: RequestId,
    pub now: Time,
    pub started: Instant,
    pub via: Via,
    /// Set for a built-in endpoint, which does not use the configured routes.
    pub builtin_route: Option<Arc<Route>>,
    pub method: &'r Method,
    pub path: &'r str,
    pub query: &'r str,
    pub host: Option<&'r str>,
    pub headers: &'r HeaderMap,
    pub is_upgrade: bool,
    /// `None` on a Unix socket.
    pub peer: Option<IpAddr>,
}

/// How a request reached the decision.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Via {
    /// The request itself passes through.
    Middleware,
    /// A proxy describes the request. Doorward sees neither its body nor its response.
    ForwardAuth,
    /// An admin asks what would happen. Nothing is spent, counted or recorded.
    Explain,
}

impl<'r> AuthRequest<'r> {
    pub(crate) fn new(head: &'r RequestHead, via: Via) -> Self {
        let now = Utc::now();
        Self {
            id: RequestId::at(now),
            now,
            started: Instant::now(),
            via,
            builtin_route: None,
            method: &head.method,
            path: head.uri.path(),
            query: head.uri.query().unwrap_or_default(),
            host: host_of(head),
            headers: &head.headers,
            is_upgrade: is_upgrade(head),
            peer: head.peer_addr.map(|peer| peer.ip().to_canonical()),
        }
    }

    /// The host by which the request is routed, if any route names a host. A trusted proxy's
    /// `X-Forwarded-Host` comes first, because the backend will go by that too.
    pub(crate) fn routing_host(&self, policy: &Policy) -> Option<&'r str> {
        policy.routes.has_hosts().then(|| self.public_host(policy))?
    }

    /// The host that the client asked for, which a trusted proxy may have relayed.
    pub(crate) fn public_host(&self, policy: &Policy) -> Option<&'r str> {
        let is_relayed =
            self.via != Via::ForwardAuth && self.peer.is_some_and(|it| policy.is_trusted_proxy(it));
        let line =
            self.headers.get_all(header::X_FORWARDED_HOST).next_back().filter(|_| is_relayed);
        let relayed = line.and_then(|line| line.to_str().ok()?.rsplit(',').next());
        relayed.map(str::trim).filter(|host| !host.is_empty()).or(self.host)
    }

    pub(crate) fn client(&self, policy: &Policy) -> Option<IpAddr> {
        Some(address::client(self.peer?, self.headers, |address| policy.is_trusted_proxy(address)))
    }

    pub(crate) fn is_preflight(&self) -> bool {
        self.method == Method::OPTIONS
            && self.headers.contains_key(header::ACCESS_CONTROL_REQUEST_METHOD)
    }

    /// Whether a browser is loading a page, so that sending it to sign in would make sense.
    pub(crate) fn is_navigation(&self) -> bool {
        let text = |name| self.headers.get(name).and_then(|value| value.to_str().ok());
        let is_blank = |name| text(name).is_none_or(|value: &str| value.trim().is_empty());
        let asks_for_page = || text("accept").is_some_and(|types| types.contains("text/html"));
        self.method == Method::GET
            && !self.is_upgrade
            && is_blank("authorization")
            && is_blank("x-api-key")
            && text("sec-fetch-mode").map_or_else(asks_for_page, |mode| mode == "navigate")
    }
}

/// HTTP/2 has no `Host` header.
pub(crate) fn host_of(head: &RequestHead) -> Option<&str> {
    match head.uri.authority() {
        Some(authority) => Some(authority.as_str()),
        None => head.headers.get(header::HOST)?.to_str().ok(),
    }
}

/// Whether this asks for a WebSocket.
pub(crate) fn is_upgrade(head: &RequestHead) -> bool {
    let names_websocket = |value: &header::HeaderValue| {
        value.as_bytes().to_ascii_lowercase().windows(9).any(|it| it == b"websocket")
    };
    head.headers.get_all(header::UPGRADE).any(names_websocket) && head.method == Method::GET
}
