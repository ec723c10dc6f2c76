//! The request as the upstream will get it.

use std::{ops::Range, sync::Arc, time::Duration};

use actix_web::{
    dev::{Payload, RequestHead},
    http::{Method, Version, header},
};
use futures_util::{FutureExt, StreamExt, stream};

use super::{forwarding::Forwarding, head_writer::HeadWriter, headers};
use crate::{
    config::UpstreamAddress,
    domain::Denial,
    gate::{Allowed, Policy, Route, is_upgrade},
    gateway::identity_token::IdentityTokens,
    headers::content_length,
};

pub(in crate::gateway) struct Outgoing {
    /// The head, and a small body once it has been read.
    pub(super) bytes: Vec<u8>,
    pub(super) body: BodyKind,
    pub(super) route: Arc<Route>,
    pub(super) timeout: Duration,
    pub(super) is_head: bool,
    pub(super) is_idempotent: bool,
    /// Whether the connection must not be reused after this request.
    pub(super) closes_connection: bool,
    /// Where in `bytes` the upstream's base path is.
    base_path: Range<usize>,
    /// Where in `bytes` the upstream's host is, unless the route sends another.
    host: Option<Range<usize>>,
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
    /// The request is addressed to the route's first upstream.
    pub(in crate::gateway) fn new(
        tokens: &IdentityTokens,
        policy: &Policy,
        head: &RequestHead,
        allowed: &Allowed,
        payload: &mut Payload,
    ) -> Result<Self, Denial> {
        let settings = &allowed.route.settings;
        let upstream = settings.upstreams().first();
        let upstream = upstream.ok_or(Denial::NoRoute("the route has no upstream".into()))?;
        if head.method == Method::TRACE && !settings.headers.is_empty() {
            return Err(Denial::BadRequest("TRACE would show the route's headers".into()));
        }
        let body = body_kind(head, payload)?;
        let forwarding = Forwarding::of(head, policy, allowed);

        let mut out = HeadWriter::new(&settings.headers);
        out.write(head.method.as_str());
        out.write(" ");
        let base_path = out.write(upstream.base_path());
        out.write(forwarding.path);
        if let Some(query) = head.uri.query() {
            out.write("?");
            out.write(query);
        }
        out.write(" HTTP/1.1\r\n");
        let host = match forwarding.host_to_preserve() {
            Some(host) => {
                out.put("host", host);
                None
            }
            None => out.put("host", upstream.host()),
        };

        copy_headers(&mut out, head, policy, allowed, forwarding.is_from_trusted_proxy);
        forwarding.put_headers(&mut out);
        // With several upstreams, the first is the identity token's audience.
        headers::each_identity_header(tokens, policy, allowed, upstream.as_str(), |name, value| {
            out.put(name, value);
        });
        out.put_route_headers(allowed.is_preflight);
        let closes_connection = put_framing(&mut out, &head.method, body);
        Ok(Self {
            bytes: out.finish(),
            body,
            route: allowed.route.clone(),
            timeout: settings.timeout.unwrap_or(policy.settings.proxy.timeout).0,
            is_head: head.method == Method::HEAD,
            is_idempotent: head.method.is_idempotent(),
            closes_connection,
            base_path,
            host,
        })
    }

    /// Addresses the request to another of the route's upstreams.
    pub(super) fn address_to(&mut self, upstream: &UpstreamAddress) {
        let (path, old_path) = (upstream.base_path(), self.base_path.clone());
        // The host comes later in the bytes, so it is replaced first.
        if let Some(host) = &mut self.host {
            self.bytes.splice(host.clone(), upstream.host().bytes());
            let start = host.start - old_path.len() + path.len();
            *host = start..start + upstream.host().len();
        }
        self.base_path.end = old_path.start + path.len();
        self.bytes.splice(old_path, path.bytes());
    }
}

/// Returns whether the connection must be closed after this request.
fn put_framing(out: &mut HeadWriter<'_>, method: &Method, body: BodyKind) -> bool {
    match body {
        BodyKind::None => {}
        BodyKind::Sized(len) => _ = out.put("content-length", len.to_string()),
        BodyKind::Chunked => _ = out.put("transfer-encoding", "chunked"),
        BodyKind::Upgrade => _ = out.write("connection: upgrade\r\nupgrade: websocket\r\n"),
    }
    // A server that expects no body with these methods would read it as the next request.
    let closes_connection = matches!(body, BodyKind::Sized(1..) | BodyKind::Chunked)
        && matches!(*method, Method::GET | Method::HEAD | Method::OPTIONS);
    if closes_connection {
        out.put("connection", "close");
    }
    closes_connection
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
    out: &mut HeadWriter<'_>,
    head: &RequestHead,
    policy: &Policy,
    allowed: &Allowed,
    is_from_trusted_proxy: bool,
) {
    let filter = allowed.credential_filter();
    let options = head.headers.get_all(header::CONNECTION).as_slice();
    for (name, value) in head.headers.iter().filter(|(name, _)| *name != header::COOKIE) {
        let is_listed = options.iter().any(|line| headers::lists(line.as_bytes(), name.as_str()));
        if !is_listed
            && !headers::is_withheld(name, is_from_trusted_proxy)
            && !filter.removes_header(name, value)
        {
            out.put(name.as_str(), value);
        }
    }
    if let Some(cookies) = headers::other_cookies(&head.headers, allowed, policy) {
        out.put("cookie", cookies);
    }
}
