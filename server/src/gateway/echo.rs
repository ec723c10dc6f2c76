//! The built-in WebSocket: it sends the caller's identity, then echoes.

use actix_web::{HttpRequest, HttpResponse, web};
use actix_ws::{
    AggregatedMessage, AggregatedMessageStream, CloseCode, CloseReason, Closed, ProtocolError,
    Session,
};

use crate::{
    domain::{Denial, Identity, RequestId},
    headers::subprotocols,
};

const MAX_MESSAGE: usize = 1 << 20;

pub(super) fn accept(
    request: &HttpRequest,
    payload: web::Payload,
    identity: Option<&Identity>,
    id: RequestId,
) -> HttpResponse {
    let offered: Vec<_> = subprotocols(request.headers()).collect();
    let Ok((response, mut session, messages)) =
        actix_ws::handle_with_protocols(request, payload, &offered)
    else {
        return Denial::BadRequest("not a WebSocket handshake".into()).response(id);
    };
    let messages = messages
        .max_frame_size(MAX_MESSAGE)
        .aggregate_continuations()
        .max_continuation_size(MAX_MESSAGE);
    let greeting = serde_json::to_string(&identity).unwrap_or_default();
    actix_web::rt::spawn(async move {
        if let Ok(reason) = echo(&mut session, greeting, messages).await {
            let _ = session.close(reason).await;
        }
    });
    response
}

/// If the peer stops reading, sending blocks and so does this loop, which keeps memory bounded.
async fn echo(
    session: &mut Session,
    greeting: String,
    mut messages: AggregatedMessageStream,
) -> Result<Option<CloseReason>, Closed> {
    session.text(greeting).await?;
    loop {
        match messages.recv().await.ok_or(Closed)? {
            Ok(AggregatedMessage::Text(text)) => session.text(text).await?,
            Ok(AggregatedMessage::Binary(bytes)) => session.binary(bytes).await?,
            Ok(AggregatedMessage::Ping(bytes)) => session.pong(&bytes).await?,
            Ok(AggregatedMessage::Pong(_)) => {}
            Ok(AggregatedMessage::Close(reason)) => return Ok(reason),
            Err(ProtocolError::Overflow) => return Ok(Some(CloseCode::Size.into())),
            Err(_) => return Ok(Some(CloseCode::Protocol.into())),
        }
    }
}
