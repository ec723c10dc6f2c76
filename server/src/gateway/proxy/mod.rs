//! The reverse proxy: an HTTP/1.1 client that streams both ways at once.
//!
//! awc, actix's client, sends the whole request before it reads the response. So it can neither
//! relay an early error response nor stream in both directions. httparse does the parsing here, and
//! this module handles only the framing.

mod forwarding;
mod head_writer;
pub(super) mod headers;
pub(crate) mod health;
mod http1;
mod outgoing;
#[cfg(any(test, fuzzing))]
pub(crate) mod properties;

use std::{rc::Rc, time::Duration};

use actix_web::{
    HttpResponse,
    body::BoxBody,
    dev::{Payload, RequestHead},
    http::{ConnectionType, StatusCode, Version, header},
};
pub(super) use forwarding::Forwarding;
pub(crate) use http1::Dialer;
pub(super) use http1::Pool;
use http1::{Connection, Download, Framing, Head, Lease, Upload, upstream_error};
use outgoing::BodyKind;
pub(super) use outgoing::Outgoing;
use tokio::time::{sleep, timeout};

use crate::{config::UpstreamAddress, domain::Denial, gate::Upstream, headers::is_stream};

/// A request that an upstream did not answer.
struct Failure {
    denial: Denial,
    /// Whether another upstream may be given the same request.
    can_move_on: bool,
}

/// Sends the request to the least busy of its route's upstreams, and to the next if that one fails.
pub(super) async fn forward(
    pool: &Rc<Pool>,
    dialer: &Dialer<'_>,
    request: &mut Outgoing,
    body: &mut Payload,
) -> Result<HttpResponse, Denial> {
    http1::buffer_if_small(request, body).await?;
    let route = request.route.clone();
    let (upstreams, mut tried) = (&route.upstreams, Vec::new());
    let mut last_denial = Denial::UpstreamFailed("the route has no upstream".into());
    while let Some(index) = Upstream::choose(upstreams, &tried, pool.next_turn()) {
        let upstream = &upstreams[index];
        let mut in_flight = None;
        if upstreams.len() > 1 {
            request.address_to(&upstream.address);
            in_flight = Some(upstream.start_request());
        }
        match send(pool, dialer, &upstream.address, request, body).await {
            Ok((connection, head, upload)) => {
                // With a health path, only that says when an upstream is fit again.
                if upstream.health_path.is_none() {
                    upstream.mark_up();
                }
                let pool = head.is_reusable.then(|| pool.clone());
                let lease = Lease { pool, route, index, _in_flight: in_flight };
                return Ok(relay(connection, head, upload, body.take(), request.timeout, lease));
            }
            Err(Failure { denial, can_move_on }) => {
                // A slow response may be down to the request, so it marks no upstream.
                if can_move_on || matches!(denial, Denial::UpstreamFailed(_)) {
                    upstream.mark_down(&denial.cause());
                }
                if !can_move_on {
                    return Err(denial);
                }
                last_denial = denial;
                tried.push(index);
            }
        }
    }
    Err(last_denial)
}

async fn send(
    pool: &Pool,
    dialer: &Dialer<'_>,
    upstream: &UpstreamAddress,
    request: &Outgoing,
    body: &mut Payload,
) -> Result<(Connection, Head, Option<Upload>), Failure> {
    let streams = matches!(request.body, BodyKind::Sized(_) | BodyKind::Chunked);
    // The upstream may have just closed a pooled connection, and that must not fail an idempotent
    // request. Such a request is retried. If its body is streamed, it cannot be retried, so it gets
    // a new connection from the start.
    let mut pooled = if request.is_idempotent && streams { None } else { pool.take(upstream) };
    loop {
        let was_pooled = pooled.is_some();
        let mut connection = match pooled.take() {
            Some(connection) => connection,
            None => Box::pin(dialer.connect(upstream))
                .await
                .map_err(|denial| Failure { denial, can_move_on: true })?,
        };
        let denial = match exchange(&mut connection, request, body, streams).await {
            Ok((head, upload)) => return Ok((connection, head, upload)),
            Err(denial) => denial,
        };
        let can_repeat = request.is_idempotent
            && !streams
            && !connection.response_started
            && matches!(denial, Denial::UpstreamFailed(_));
        if !(can_repeat && was_pooled) {
            return Err(Failure { denial, can_move_on: can_repeat });
        }
    }
}

fn relay(
    connection: Connection,
    Head { response, framing, .. }: Head,
    upload: Option<Upload>,
    body: Payload,
    timeout: Duration,
    lease: Lease,
) -> HttpResponse {
    let upload = match framing {
        Framing::Tunnel => Some(Upload::start(&connection, body, BodyKind::Upgrade, timeout)),
        _ => upload,
    };
    // The messages of a socket or stream may be hours apart.
    let is_live = match framing {
        Framing::Tunnel => true,
        Framing::Chunked | Framing::UntilClose => is_stream(response.headers()),
        Framing::Absent { .. } | Framing::Sized(_) => false,
    };
    let idle_timeout = (!is_live).then_some(timeout);
    let body: BoxBody = Download::new(connection, framing, upload, idle_timeout, lease).into_body();
    response.set_body(body)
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
