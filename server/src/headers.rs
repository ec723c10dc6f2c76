//! Parsing for headers that several modules read, so that they all read them the same way.

use actix_web::http::header::{
    CONTENT_LENGTH, CONTENT_TYPE, HeaderMap, HeaderName, SEC_WEBSOCKET_PROTOCOL,
};

/// These apply to a single connection. The proxy writes its own framing headers for the next one.
pub(crate) const HOP_BY_HOP: [&str; 10] = [
    "connection",
    "content-length",
    "keep-alive",
    "proxy-authenticate",
    "proxy-authorization",
    "proxy-connection",
    "te",
    "trailer",
    "transfer-encoding",
    "upgrade",
];

/// Some frameworks take the method from these rather than from the request line.
pub(crate) const METHOD_OVERRIDES: [&str; 3] =
    ["x-http-method", "x-http-method-override", "x-method-override"];

/// What follows the scheme in an `Authorization` value, if the scheme is `Bearer`.
pub(crate) fn bearer(value: &[u8]) -> Option<&[u8]> {
    let (scheme, token) = value.split_at_checked("bearer ".len())?;
    scheme.eq_ignore_ascii_case(b"bearer ").then_some(token)
}

/// `None` if there is no `Content-Length`, or it is not a number.
pub(crate) fn content_length(headers: &HeaderMap) -> Option<u64> {
    headers.get(CONTENT_LENGTH)?.to_str().ok()?.trim().parse().ok()
}

/// Whether `Content-Type` names `media_type`, whatever its parameters.
pub(crate) fn has_type(headers: &HeaderMap, media_type: &str) -> bool {
    let value = headers.get(CONTENT_TYPE).map_or(&[][..], |value| value.as_bytes());
    let essence = value.split(|byte| *byte == b';').next().unwrap_or_default();
    essence.trim_ascii().eq_ignore_ascii_case(media_type.as_bytes())
}

/// The subprotocols that a WebSocket handshake offers.
pub(crate) fn subprotocols(headers: &HeaderMap) -> impl Iterator<Item = &str> {
    let lines = headers.get_all(SEC_WEBSOCKET_PROTOCOL);
    let names = lines.flat_map(|line| line.as_bytes().split(|byte| *byte == b','));
    names.filter_map(|name| str::from_utf8(name.trim_ascii()).ok()).filter(|name| !name.is_empty())
}

/// Whether this is a live stream of messages, which may stay open and silent for any time.
pub(crate) fn is_stream(headers: &HeaderMap) -> bool {
    const PREFIXES: [&str; 10] = [
        "application/connect+",
        "application/grpc",
        "application/json-seq",
        "application/jsonl",
        "application/ndjson",
        "application/stream+json",
        "application/x-jsonl",
        "application/x-ndjson",
        "multipart/x-mixed-replace",
        "text/event-stream",
    ];
    let value = headers.get(CONTENT_TYPE).map_or(&[][..], |value| value.as_bytes());
    PREFIXES.iter().any(|prefix| {
        value.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix.as_bytes()))
    })
}

/// Whether a header such as `Accept` or `Cache-Control` lists `item`, with or without parameters.
pub(crate) fn lists_item(headers: &HeaderMap, name: HeaderName, item: &str) -> bool {
    let items = headers.get_all(name).flat_map(|line| line.as_bytes().split(|byte| *byte == b','));
    let mut names = items.filter_map(|item| item.split(|byte| *byte == b';').next());
    names.any(|name| name.trim_ascii().eq_ignore_ascii_case(item.as_bytes()))
}
