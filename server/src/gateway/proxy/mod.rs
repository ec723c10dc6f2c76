//! The reverse proxy: an HTTP/1.1 client that streams both ways at once.
//!
//! awc sends a whole request before it reads any answer, so it can neither pass on an early
//! refusal nor carry a two-way stream. Parsing is httparse's; only the framing is done here.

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
pub(super) use http1::pool::{Dialer, Pool};
use http1::{
    download::Download,
    pool::Connection,
    response,
    response::{Framing, Head},
    upload,
    upload::Upload,
};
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
    upload::buffer_if_small(&mut request, &mut body).await?;
    let streams = matches!(request.body, BodyKind::Sized(_) | BodyKind::Chunked);
    // The upstream may have closed a pooled connection just now. An idempotent request must not
    // pay for that: it is sent again, or takes a new connection if it could not be.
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
            Err(Denial::UpstreamFailed(_)) if may_retry && !connection.has_answered => {}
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
    let home = is_reusable.then(|| (pool.clone(), request.upstream));
    let body: BoxBody = Download::new(connection, framing, upload, idle_timeout, home).into_body();
    Ok(response.set_body(body))
}

/// actix announces chunks to HTTP/1.0 clients, which know none, and after a refused WebSocket it
/// announces them but sends none. It also ends the connection after any refused upgrade, unsaid.
pub(super) fn fit_to_client(request: &RequestHead, response: &mut HttpResponse) {
    let is_old = request.version < Version::HTTP_11;
    if !(is_old || request.upgrade()) || response.status() == StatusCode::SWITCHING_PROTOCOLS {
        return;
    }
    let mut offers = request.headers.get_all(header::UPGRADE);
    let is_socket = offers.any(|offer| offer.as_bytes().eq_ignore_ascii_case(b"websocket"));
    response.head_mut().no_chunking(is_old || is_socket);
    response.head_mut().set_connection_type(ConnectionType::Close);
}

async fn exchange(
    connection: &mut Connection,
    request: &Outgoing,
    body: &mut Payload,
    streams: bool,
) -> Result<(Head, Option<Upload>), Denial> {
    let silent =
        || Denial::UpstreamTimeout(format!("no answer within {:?}", request.timeout).into());
    connection.has_answered = false;
    if !streams {
        let call = async {
            connection.socket.write(&request.bytes).await.map_err(failed)?;
            response::read_head(connection, request).await
        };
        return Ok((timeout(request.timeout, call).await.map_err(|_| silent())??, None));
    }

    timeout(request.timeout, connection.socket.write(&request.bytes))
        .await
        .map_err(|_| silent())?
        .map_err(failed)?;
    let mut upload = Upload::start(connection, body.take(), request.body, request.timeout);
    // The clock for the answer starts when the upload ends.
    let gave_up = async {
        upload.done().await?;
        sleep(request.timeout).await;
        Err(silent())
    };
    let head = tokio::select! {
        biased;
        failure = gave_up => failure,
        head = response::read_head(connection, request) => head,
    };
    Ok((head?, Some(upload)))
}

fn failed(error: impl std::fmt::Display) -> Denial {
    Denial::UpstreamFailed(error.to_string().into())
}
