//! The request as the upstream will get it.

use std::{io::Write, time::Duration};

use actix_web::{
    dev::{Payload, RequestHead},
    http::{Method, Version, header},
};
use futures_util::{FutureExt, StreamExt, stream};
use url::Position;

use super::headers;
use crate::{
    config::HttpUrl,
    domain::Denial,
    gate::{Allowed, Policy, Route, host_of, is_upgrade},
    gateway::Gateway,
    headers::content_length,
};

pub(in crate::gateway) struct Outgoing {
    /// The head, and a small body once it has been read.
    pub(super) bytes: Vec<u8>,
    pub(super) body: BodyKind,
    pub(super) upstream: HttpUrl,
    pub(super) timeout: Duration,
    pub(super) is_head: bool,
    pub(super) is_idempotent: bool,
    /// Whether the connection must not be reused after this request.
    pub(super) closes_connection: bool,
}

/// What is still to be sent after `bytes`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BodyKind {
    None,
    Sized(u64),
    Chunked,
    /// WebSocket frames, once the upstream has accepted the upgrade.
    Upgrade,
}

impl Outgoing {
    pub(in crate::gateway) fn new(
        gateway: &Gateway,
        policy: &Policy,
        head: &RequestHead,
        allowed: &Allowed,
        payload: &mut Payload,
    ) -> Result<Self, Denial> {
        let route = &allowed.route;
        let upstream = route
            .settings
            .upstream
            .as_ref()
            .ok_or(Denial::NoRoute("the route has no upstream".into()))?;
        let body = body_kind(head, payload)?;

        let mut bytes = Vec::with_capacity(1024);
        let target = head.uri.path_and_query().map_or("/", |target| target.as_str());
        for part in [
            head.method.as_str(),
            " ",
            upstream.path().trim_end_matches('/'),
            target,
            " HTTP/1.1\r\n",
        ] {
            bytes.extend_from_slice(part.as_bytes());
        }
        let host = host_of(head).filter(|_| route.settings.preserve_host);
        put(
            &mut bytes,
            "host",
            host.unwrap_or(&upstream[Position::BeforeHost..Position::AfterPort]),
        );

        let is_trusted =
            head.peer_addr.is_some_and(|peer| policy.is_trusted_proxy(peer.ip().to_canonical()));
        copy_headers(&mut bytes, head, route, policy, is_trusted);
        add_forwarding(&mut bytes, head, policy, allowed, is_trusted);
        let add = |name, value: &str| put(&mut bytes, name, value);
        headers::each_identity_header(&gateway.tokens, policy, allowed, upstream.base(), add);

        match body {
            BodyKind::None => {}
            BodyKind::Sized(len) => put(&mut bytes, "content-length", len.to_string()),
            BodyKind::Chunked => put(&mut bytes, "transfer-encoding", "chunked"),
            BodyKind::Upgrade => {
                bytes.extend_from_slice(b"connection: upgrade\r\nupgrade: websocket\r\n")
            }
        }
        // A server that expects no body with these methods would read the body as the next request,
        // so the connection is closed afterwards.
        let closes_connection = matches!(body, BodyKind::Sized(1..) | BodyKind::Chunked)
            && matches!(head.method, Method::GET | Method::HEAD | Method::OPTIONS);
        if closes_connection {
            put(&mut bytes, "connection", "close");
        }
        bytes.extend_from_slice(b"\r\n");
        Ok(Self {
            bytes,
            body,
            upstream: upstream.clone(),
            timeout: route.settings.timeout.unwrap_or(policy.settings.proxy.timeout).0,
            is_head: head.method == Method::HEAD,
            is_idempotent: head.method.is_idempotent(),
            closes_connection,
        })
    }
}

/// actix has already refused conflicting lengths and unknown transfer codings.
fn body_kind(head: &RequestHead, payload: &mut Payload) -> Result<BodyKind, Denial> {
    let refuse = |cause: &'static str| Denial::BadRequest(cause.into());
    let length =
        head.headers.contains_key(header::CONTENT_LENGTH).then(|| content_length(&head.headers));
    let kind = match length {
        _ if head.method == Method::CONNECT => return Err(refuse("CONNECT is not proxied")),
        _ if head.headers.contains_key(header::TRANSFER_ENCODING) => BodyKind::Chunked,
        Some(length) => BodyKind::Sized(length.ok_or(refuse("Content-Length is not a number"))?),
        None if head.version == Version::HTTP_2 && !head.method.is_safe() => {
            detect_http2_body(payload)
        }
        None => BodyKind::None,
    };
    match kind {
        _ if !(is_upgrade(head) && head.upgrade()) => Ok(kind),
        BodyKind::None | BodyKind::Sized(0) => Ok(BodyKind::Upgrade),
        _ => Err(refuse("an upgrade has a body")),
    }
}

/// An HTTP/2 request need not say whether it has a body. This checks for an empty one, because many
/// servers reject chunked encoding on a DELETE.
fn detect_http2_body(payload: &mut Payload) -> BodyKind {
    match payload.next().now_or_never() {
        Some(None) => return BodyKind::Sized(0),
        Some(Some(first)) => {
            *payload =
                Payload::Stream { payload: Box::pin(stream::iter([first]).chain(payload.take())) };
        }
        None => {}
    }
    BodyKind::Chunked
}

fn copy_headers(
    out: &mut Vec<u8>,
    head: &RequestHead,
    route: &Route,
    policy: &Policy,
    is_trusted: bool,
) {
    let options = head.headers.get_all(header::CONNECTION).as_slice();
    for (name, value) in head.headers.iter().filter(|(name, _)| *name != header::COOKIE) {
        let is_listed = options.iter().any(|line| headers::lists(line.as_bytes(), name.as_str()));
        if !is_listed
            && !headers::is_withheld(name, is_trusted)
            && !headers::is_credential(name, value, route)
        {
            put(out, name.as_str(), value);
        }
    }

    if let Some(cookies) = headers::other_cookies(&head.headers, route, policy) {
        put(out, "cookie", cookies);
    }
}

/// `X-Forwarded-For` gets only the address that Doorward used, so a backend cannot pick another.
fn add_forwarding(
    out: &mut Vec<u8>,
    head: &RequestHead,
    policy: &Policy,
    allowed: &Allowed,
    is_trusted: bool,
) {
    if let Some(client) = allowed.client {
        let _ = write!(out, "x-forwarded-for: {client}\r\n");
    }
    let relayed = |name: &str| {
        if !is_trusted {
            return None;
        }
        head.headers.get_all(name).next_back()?.to_str().ok()
    };
    let own_scheme = if policy.settings.is_https() { "https" } else { "http" };
    put(out, "x-forwarded-proto", relayed("x-forwarded-proto").unwrap_or(own_scheme));
    if let Some(host) = relayed("x-forwarded-host").or(host_of(head)) {
        put(out, "x-forwarded-host", host);
    }
    put(
        out,
        "x-request-id",
        allowed.request_id.0.hyphenated().encode_lower(&mut uuid::Uuid::encode_buffer()),
    );
}

fn put(out: &mut Vec<u8>, name: &str, value: impl AsRef<[u8]>) {
    for part in [name.as_bytes(), b": ", value.as_ref(), b"\r\n"] {
        out.extend_from_slice(part);
    }
}
