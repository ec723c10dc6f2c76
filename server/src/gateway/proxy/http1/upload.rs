//! Sending the client's body, or its frames, to the upstream.

use std::time::Duration;

use actix_web::dev::Payload;
use futures_util::StreamExt;
use tokio::{
    sync::oneshot,
    time::{sleep, timeout},
};

use super::pool::{Connection, Socket};
use crate::{
    domain::Denial,
    gateway::proxy::outgoing::{BodyKind, Outgoing},
};

/// A body up to this size goes out in one write with its head, and can be sent again.
const SMALL_BODY: u64 = 16 << 10;
/// How long a tunnel may take to send its last frames, including the close frame, after the other
/// direction has ended.
const CLOSE_TIMEOUT: Duration = Duration::from_secs(1);

/// Runs as a separate task, so that it continues while the client is slow to read the response.
/// Dropping this value cancels it.
pub(crate) struct Upload {
    result: oneshot::Receiver<Result<bool, Denial>>,
    /// Whether the whole body was sent, once that is known.
    outcome: Option<bool>,
}

pub(crate) async fn buffer_if_small(
    request: &mut Outgoing,
    body: &mut Payload,
) -> Result<(), Denial> {
    let BodyKind::Sized(len @ ..=SMALL_BODY) = request.body else { return Ok(()) };
    let whole = request.bytes.len() + len as usize;
    let read = async {
        while request.bytes.len() < whole {
            request.bytes.extend_from_slice(&body.next().await?.ok()?);
        }
        (request.bytes.len() == whole).then_some(())
    };
    timeout(request.timeout, read).await.ok().flatten().ok_or_else(cut_short)?;
    request.body = BodyKind::None;
    Ok(())
}

impl Upload {
    pub(crate) fn start(
        connection: &Connection,
        body: Payload,
        kind: BodyKind,
        idle_timeout: Duration,
    ) -> Self {
        let (mut report, result) = oneshot::channel();
        let socket = connection.socket.clone();
        actix_web::rt::spawn(async move {
            let cancelled = async {
                report.closed().await;
                sleep(if kind == BodyKind::Upgrade { CLOSE_TIMEOUT } else { Duration::ZERO }).await;
            };
            let sent = tokio::select! {
                sent = send(&socket, body, kind, idle_timeout) => sent,
                () = cancelled => return,
            };
            // A body that broke off must not look complete to the upstream.
            let is_over = sent.is_err() || kind == BodyKind::Upgrade;
            let _ = report.send(sent);
            if is_over {
                let _ = timeout(CLOSE_TIMEOUT, socket.close_write()).await;
            }
        });
        Self { result, outcome: None }
    }

    /// Waits for the upload to end. It is not an error if the upstream stopped reading, because it
    /// may have responded early.
    pub(crate) async fn done(&mut self) -> Result<(), Denial> {
        self.outcome = Some((&mut self.result).await.unwrap_or(Ok(false))?);
        Ok(())
    }

    /// Whether the whole body was sent. `None` while the upload is still running.
    pub(super) fn outcome(&mut self) -> Option<bool> {
        if self.outcome.is_none() {
            self.outcome = match self.result.try_recv() {
                Err(oneshot::error::TryRecvError::Empty) => None,
                result => Some(result == Ok(Ok(true))),
            };
        }
        self.outcome
    }
}

/// Returns whether the whole body was sent.
async fn send(
    socket: &Socket,
    mut body: Payload,
    kind: BodyKind,
    idle_timeout: Duration,
) -> Result<bool, Denial> {
    let write = async |bytes: &[u8]| match timeout(idle_timeout, socket.write(bytes)).await {
        Ok(written) => Ok(written.is_ok()),
        Err(_) => Err(Denial::UpstreamTimeout("the upstream stopped reading the request".into())),
    };
    let mut sent = 0;
    loop {
        let next = match kind {
            BodyKind::Upgrade => body.next().await,
            _ => timeout(idle_timeout, body.next()).await.map_err(|_| cut_short())?,
        };
        let Some(bytes) = next.transpose().map_err(|_| cut_short())? else { break };
        sent += bytes.len() as u64;
        let is_written = match kind {
            _ if bytes.is_empty() => true,
            BodyKind::Sized(len) if sent > len => return Err(cut_short()),
            BodyKind::Chunked => {
                write(&[format!("{:x}\r\n", bytes.len()).as_bytes(), &bytes, b"\r\n"].concat())
                    .await?
            }
            _ => write(&bytes).await?,
        };
        if !is_written {
            return Ok(false);
        }
    }
    match kind {
        BodyKind::Chunked => write(b"0\r\n\r\n").await,
        BodyKind::Sized(len) if sent < len => Err(cut_short()),
        _ => Ok(true),
    }
}

fn cut_short() -> Denial {
    Denial::BadRequest("the body broke off, stalled or is not of its stated length".into())
}
