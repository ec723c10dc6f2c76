//! The state that a connection's two directions share with the task that watches it.

use std::{
    cell::{Cell, RefCell},
    time::Duration,
};

use actix_web::body::BoxBody;
use futures_util::task::AtomicWaker;
use tokio::sync::Notify;

use super::CloseReason;

/// How long a partly sent frame may take to finish before the connection is dropped.
const GRACE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    WebSocket,
    /// `compressed` streams get no heartbeats, which would corrupt them.
    EventStream {
        compressed: bool,
    },
    /// Any other stream of messages, such as NDJSON, Connect or gRPC-Web.
    Stream,
    /// A download, or a response that has yet to begin.
    Response,
}

#[derive(Default)]
pub(crate) struct LiveConnection {
    /// The handler's response body. It is kept here rather than in the outbound stream, so that it
    /// can be dropped even while the peer is not reading.
    pub(super) source: RefCell<Option<BoxBody>>,
    pub(super) close_reason: RefCell<Option<CloseReason>>,
    pub(super) inbound_waker: AtomicWaker,
    pub(super) outbound_waker: AtomicWaker,
    /// There was activity since the last heartbeat.
    pub(super) active: Cell<bool>,
    /// The handler is waiting for the peer, so that a pong would be noticed.
    pub(super) listening: Cell<bool>,
    pub(super) ping: Cell<Ping>,
    pub(super) finished: Notify,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Ping {
    #[default]
    NotNeeded,
    Due,
    /// Due, but waiting for a frame that is still being sent.
    Queued,
    Sent,
}

impl Kind {
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::WebSocket => "websocket",
            Self::EventStream { .. } => "event_stream",
            Self::Stream => "stream",
            Self::Response => "response",
        }
    }

    /// Whether it is long-lived by its nature. Such a connection is listed and audited at once.
    /// Other kinds are often short, and are listed only if they last.
    pub(crate) fn is_long_lived(self) -> bool {
        matches!(self, Self::WebSocket | Self::EventStream { .. })
    }
}

impl LiveConnection {
    /// Resolves once either side has ended the connection.
    pub(crate) async fn finished(&self) {
        self.finished.notified().await;
    }

    /// Call this at each heartbeat. Returns whether there was activity since the last one.
    pub(crate) fn heartbeat(&self, kind: Kind) -> Result<bool, CloseReason> {
        if self.active.replace(false) {
            self.ping.set(Ping::NotNeeded);
            return Ok(true);
        }
        match (self.ping.replace(Ping::Due), kind) {
            _ if kind != Kind::WebSocket => {}
            // Either the peer reads nothing at all, or it read a ping and did not answer.
            (Ping::Due, _) => return Err(CloseReason::DEAD_PEER),
            (Ping::Sent, _) if self.listening.get() => return Err(CloseReason::DEAD_PEER),
            _ => {}
        }
        self.outbound_waker.wake();
        Ok(false)
    }

    /// Sends a close frame each way, or ends the stream. Nothing new passes after this call.
    pub(crate) fn end(&self, close_reason: CloseReason) {
        self.close_reason.replace(Some(close_reason));
        self.inbound_waker.wake();
        self.outbound_waker.wake();
    }

    /// Call this after [`end`](Self::end). Drops the handler's body, whether or not the peer reads.
    pub(crate) async fn release(&self) {
        let _ = tokio::time::timeout(GRACE, self.finished()).await;
        drop(self.source.take());
        self.outbound_waker.wake();
    }
}
