//! The reverse proxy: an HTTP/1.1 client that streams both ways at once.
//!
//! awc, actix's client, sends the whole request before it reads the response. So it can neither
//! relay an early error response nor stream in both directions. httparse does the parsing here, and
//! this module handles only the framing.

pub(super) mod headers;
mod http1;
mod outgoing;
#[cfg(any(test, fuzzing))]
pub(crate) mod properties;

use std::rc::Rc;

use actix_web::{
    HttpResponse,
    body::BoxBody,
    dev::{Payload, RequestHead},
    http::{ConnectionType, StatusCode, Version, header},
};
use http1::{Connection, Download, Framing, Head, Upload, upstream_error};
pub(super) use http1::{Dialer, Pool};
use outgoing::BodyKind;
pub(super) use outgoing::Outgoing;
use tokio::time::{sleep, timeout};

use crate::{domain::Denial, headers::has_type};

pub(super) async fn forward(
    pool: &Rc<Pool>,
    dialer: &Dialer<'_>,
    mut request: Outgoing,
    mut body: Payload,
) -> Result<HttpResponse, Denial> {
    http1::buffer_if_small(&mut request, &mut body).await?;
    let streams = matches!(request.body, BodyKind::Sized(_) | BodyKind::Chunked);
    // The upstream may have just closed a pooled connection, and that must not fail an idempotent
    // request. Such a request is retried. If its body is streamed, it cannot be retried, so it gets
    // a new connection from the start.
    let mut pooled =
        if request.is_idempotent && streams { None } else { pool.take(&request.upstream) };
    let (connection, head, upload) = loop {
        let may_retry = pooled.is_some() && request.is_idempotent;
        let mut connection = match pooled.take() {
            Some(connection) => connection,
            None => Box::pin(dialer.connect(&request.upstream)).await?,
        };
        match exchange(&mut connection, &request, &mut body, streams).await {
            Ok((head, upload)) => break (connection, head, upload),
            Err(Denial::UpstreamFailed(_)) if may_retry && !connection.response_started => {}
            Err(denial) => return Err(denial),
        }
    };

    let Head { response, framing, is_reusable } = head;
    let upload = match framing {
        Framing::Tunnel => {
            Some(Upload::start(&connection, body, BodyKind::Upgrade, request.timeout))
        }
        _ => upload,
    };
    // Events may be hours apart.
    let is_live = framing == Framing::Tunnel || has_type(response.headers(), "text/event-stream");
    let idle_timeout = (!is_live).then_some(request.timeout);
    let return_to_pool = is_reusable.then(|| (pool.clone(), request.upstream));
    let body: BoxBody =
        Download::new(connection, framing, upload, idle_timeout, return_to_pool).into_body();
    Ok(response.set_body(body))
}

/// Works around three problems in actix. It uses chunked encoding for HTTP/1.0 clients, which do
/// not support it. After a refused WebSocket upgrade, it announces chunked encoding but sends no
/// chunks. And it closes the connection after any refused upgrade without sending `Connection:
/// close`.
pub(super) fn fit_to_client(request: &RequestHead, response: &mut HttpResponse) {
    let is_http10 = request.version < Version::HTTP_11;
    if !(is_http10 || request.upgrade()) || response.status() == StatusCode::SWITCHING_PROTOCOLS {
        return;
    }
    let mut offers = request.headers.get_all(header::UPGRADE);
    let is_socket = offers.any(|offer| offer.as_bytes().eq_ignore_ascii_case(b"websocket"));
    response.head_mut().no_chunking(is_http10 || is_socket);
    response.head_mut().set_connection_type(ConnectionType::Close);
}

async fn exchange(
    connection: &mut Connection,
    request: &Outgoing,
    body: &mut Payload,
    streams: bool,
) -> Result<(Head, Option<Upload>), Denial> {
    let timeout_error =
        || Denial::UpstreamTimeout(format!("no answer within {:?}", request.timeout).into());
    connection.response_started = false;
    if !streams {
        let call = async {
            connection.socket.write(&request.bytes).await.map_err(upstream_error)?;
            http1::read_head(connection, request).await
        };
        return Ok((timeout(request.timeout, call).await.map_err(|_| timeout_error())??, None));
    }

    timeout(request.timeout, connection.socket.write(&request.bytes))
        .await
        .map_err(|_| timeout_error())?
        .map_err(upstream_error)?;
    let mut upload = Upload::start(connection, body.take(), request.body, request.timeout);
    // The response timeout starts when the upload ends.
    let timed_out = async {
        upload.done().await?;
        sleep(request.timeout).await;
        Err(timeout_error())
    };
    let head = tokio::select! {
        biased;
        failure = timed_out => failure,
        head = http1::read_head(connection, request) => head,
    };
    Ok((head?, Some(upload)))
}
