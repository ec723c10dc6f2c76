//! Reading a request's body while leaving it available to the handler.

use std::time::Duration;

use actix_web::{
    dev::Payload,
    http::header::{self, HeaderMap},
};
use bytes::Bytes;
use futures_util::{StreamExt, stream};

use super::budget::BudgetedBody;
use crate::{domain::Denial, headers::content_length, limits::Subject};

const MAX_BODY: usize = 4 << 20;
const READ_TIMEOUT: Duration = Duration::from_secs(30);

/// The whole body, or `TooLarge`. Either way `payload` yields all of it again afterwards.
pub(super) async fn peek(
    headers: &HeaderMap,
    payload: &mut Payload,
    caller: Subject,
) -> Result<Bytes, Denial> {
    let too_large = || Denial::TooLarge("an inspected MCP body has at most 4 MiB".into());
    if content_length(headers).is_some_and(|len| len > MAX_BODY as u64) {
        return Err(too_large());
    }

    let mut body = BudgetedBody::new(caller);
    let mut has_room = true;
    let read = async {
        while has_room && body.as_ref().len() <= MAX_BODY {
            let Some(chunk) = payload.next().await else { break };
            has_room = body.push(&chunk.ok()?);
        }
        Some(())
    };
    let read = tokio::time::timeout(READ_TIMEOUT, read).await.ok().flatten();
    read.ok_or(Denial::BadRequest("the body was cut short or too slow".into()))?;

    let body = Bytes::from_owner(body);
    let is_whole = has_room && body.len() <= MAX_BODY;
    let rest = if is_whole { Payload::None } else { payload.take() };
    let read = (!body.is_empty()).then(|| Ok(body.clone()));
    *payload = Payload::Stream { payload: Box::pin(stream::iter(read).chain(rest)) };
    if !has_room {
        return Err(Denial::TooLarge("too many large MCP bodies are under way".into()));
    }
    if is_whole { Ok(body) } else { Err(too_large()) }
}

/// Accepts only uncompressed JSON in UTF-8. A server that decompressed or transcoded the body would
/// see different bytes from those that the gate checked.
pub(super) fn check_encoding(headers: &HeaderMap) -> Result<(), &'static str> {
    if headers
        .get_all(header::CONTENT_ENCODING)
        .any(|it| !it.as_bytes().eq_ignore_ascii_case(b"identity"))
    {
        return Err("the body is compressed");
    }
    let value = headers.get(header::CONTENT_TYPE).map(|it| it.as_bytes().to_ascii_lowercase());
    let value =
        String::from_utf8_lossy(value.as_deref().unwrap_or_default()).replace(['"', ' '], "");
    let mut parts = value.split(';');
    // A form parser would find other fields in the same bytes.
    let is_json = matches!(parts.next(), Some("" | "application/json"));
    if !is_json || parts.any(|part| part.contains("charset") && part != "charset=utf-8") {
        return Err("the body is not application/json in UTF-8");
    }
    Ok(())
}
