//! The two directions of a watched connection.

use std::{
    pin::Pin,
    rc::Rc,
    task::{Context, Poll, ready},
};

use actix_web::{
    body::{BodySize, BoxBody, MessageBody},
    dev::Payload,
    error::PayloadError,
};
use bytes::Bytes;
use futures_util::{Stream, StreamExt};

use super::{
    Kind, LiveConnection,
    connection::Ping,
    frames::{self, Frames},
};
use crate::domain::BodyError;

impl LiveConnection {
    /// What the handler reads in place of the socket.
    pub(crate) fn inbound(self: &Rc<Self>, payload: Payload) -> Payload {
        Payload::Stream { payload: Box::pin(Inbound::new(self.clone(), payload)) }
    }

    /// What actix sends in place of the handler's body.
    pub(crate) fn outbound(self: &Rc<Self>, body: BoxBody, kind: Kind) -> BoxBody {
        let size = if kind.is_long_lived() { BodySize::Stream } else { body.size() };
        self.source.replace(Some(body));
        BoxBody::new(Outbound::new(self.clone(), kind, size))
    }
}

/// From the peer to the handler. WebSockets only.
struct Inbound {
    connection: Rc<LiveConnection>,
    payload: Payload,
    frames: Frames,
}

impl Inbound {
    fn new(connection: Rc<LiveConnection>, payload: Payload) -> Self {
        Self { connection, payload, frames: Frames::default() }
    }
}

impl Stream for Inbound {
    type Item = Result<Bytes, PayloadError>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let Self { connection, payload, frames } = &mut *self;
        if let Some(close_reason) = &*connection.close_reason.borrow() {
            let fits =
                frames.is_between_frames() && !std::mem::replace(&mut frames.saw_close, true);
            return Poll::Ready(fits.then(|| Ok(frames::close(close_reason, true))));
        }
        connection.inbound_waker.register(cx.waker());
        let polled = payload.poll_next_unpin(cx);
        connection.listening.set(polled.is_pending());
        if let Poll::Ready(Some(Ok(bytes))) = &polled {
            frames.consume(bytes);
            connection.active.set(true);
        }
        polled
    }
}

impl Drop for Inbound {
    fn drop(&mut self) {
        self.connection.listening.set(false);
    }
}

/// From the handler to the peer.
struct Outbound {
    connection: Rc<LiveConnection>,
    kind: Kind,
    size: BodySize,
    frames: Frames,
    /// Whether an event stream is at the start of a line, where it is safe to insert a comment.
    at_line_start: bool,
}

impl Outbound {
    fn new(connection: Rc<LiveConnection>, kind: Kind, size: BodySize) -> Self {
        Self { connection, kind, size, frames: Frames::default(), at_line_start: true }
    }

    fn heartbeat(&self) -> Option<Bytes> {
        let bytes = match self.kind {
            _ if !matches!(self.connection.ping.get(), Ping::Due | Ping::Queued) => return None,
            Kind::WebSocket if self.frames.is_between_frames() && !self.frames.saw_close => {
                frames::PING
            }
            Kind::EventStream { compressed: false } if self.at_line_start => {
                Bytes::from_static(b":\n")
            }
            _ => return None,
        };
        self.connection.ping.set(Ping::Sent);
        Some(bytes)
    }

    fn poll_source(&self, cx: &mut Context<'_>) -> Poll<Option<Result<Bytes, BodyError>>> {
        match &mut *self.connection.source.borrow_mut() {
            Some(source) => Pin::new(source).poll_next(cx),
            None => Poll::Ready(None),
        }
    }
}

impl MessageBody for Outbound {
    type Error = BodyError;

    fn size(&self) -> BodySize {
        self.size
    }

    fn poll_next(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Bytes, BodyError>>> {
        self.connection.outbound_waker.register(cx.waker());
        let close_reason = self.connection.close_reason.borrow().clone();
        match &close_reason {
            // An error makes actix abort the response, so that it cannot be taken for complete.
            Some(_) if !self.kind.is_long_lived() => {
                return Poll::Ready(Some(Err("access ended during the response".into())));
            }
            Some(_) if self.kind != Kind::WebSocket => return Poll::Ready(None),
            Some(close_reason) if self.frames.is_between_frames() => {
                let is_first = !std::mem::replace(&mut self.frames.saw_close, true);
                return Poll::Ready(is_first.then(|| Ok(frames::close(close_reason, false))));
            }
            Some(_) => {}
            None => {
                if let Some(heartbeat) = self.heartbeat() {
                    return Poll::Ready(Some(Ok(heartbeat)));
                }
            }
        }

        let mut bytes = match ready!(self.poll_source(cx)) {
            Some(Ok(bytes)) => bytes,
            other => return Poll::Ready(other),
        };
        if self.kind != Kind::WebSocket {
            self.at_line_start = bytes.last().map_or(self.at_line_start, |last| *last == b'\n');
            self.connection.active.set(true);
        } else if close_reason.is_some() {
            let rest_of_frame = self.frames.consume_one_frame(&bytes);
            bytes.truncate(rest_of_frame);
        } else {
            self.frames.consume(&bytes);
            if self.connection.ping.get() == Ping::Due {
                self.connection.ping.set(Ping::Queued);
            }
        }
        Poll::Ready(Some(Ok(bytes)))
    }
}

impl Drop for Outbound {
    fn drop(&mut self) {
        drop(self.connection.source.take());
        self.connection.finished.notify_one();
    }
}
