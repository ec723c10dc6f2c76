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
    Kind, Wire,
    frames::{self, Frames},
    wire::Ping,
};
use crate::domain::BodyError;

impl Wire {
    /// What the handler reads in place of the socket.
    pub(crate) fn inbound(self: &Rc<Self>, payload: Payload) -> Payload {
        Payload::Stream { payload: Box::pin(Inbound::new(self.clone(), payload)) }
    }

    /// What actix sends in place of the handler's body.
    pub(crate) fn outbound(self: &Rc<Self>, body: BoxBody, kind: Kind) -> BoxBody {
        self.source.replace(Some(body));
        BoxBody::new(Outbound::new(self.clone(), kind))
    }
}

/// From the peer to the handler. WebSockets only.
struct Inbound {
    wire: Rc<Wire>,
    payload: Payload,
    frames: Frames,
}

impl Inbound {
    fn new(wire: Rc<Wire>, payload: Payload) -> Self {
        Self { wire, payload, frames: Frames::default() }
    }
}

impl Stream for Inbound {
    type Item = Result<Bytes, PayloadError>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let Self { wire, payload, frames } = &mut *self;
        if let Some(close_reason) = &*wire.close_reason.borrow() {
            let fits =
                frames.is_between_frames() && !std::mem::replace(&mut frames.saw_close, true);
            return Poll::Ready(fits.then(|| Ok(frames::close(close_reason, true))));
        }
        wire.inbound_waker.register(cx.waker());
        let polled = payload.poll_next_unpin(cx);
        wire.listening.set(polled.is_pending());
        if let Poll::Ready(Some(Ok(bytes))) = &polled {
            frames.pass(bytes);
            wire.active.set(true);
        }
        polled
    }
}

impl Drop for Inbound {
    fn drop(&mut self) {
        self.wire.listening.set(false);
    }
}

/// From the handler to the peer.
struct Outbound {
    wire: Rc<Wire>,
    kind: Kind,
    frames: Frames,
    /// Whether an event stream is at the start of a line, where a comment changes nothing.
    at_line_start: bool,
}

impl Outbound {
    fn new(wire: Rc<Wire>, kind: Kind) -> Self {
        Self { wire, kind, frames: Frames::default(), at_line_start: true }
    }

    fn heartbeat(&self) -> Option<Bytes> {
        let bytes = match self.kind {
            _ if !matches!(self.wire.ping.get(), Ping::Due | Ping::Queued) => return None,
            Kind::WebSocket if self.frames.is_between_frames() && !self.frames.saw_close => {
                frames::PING
            }
            Kind::EventStream { compressed: false } if self.at_line_start => {
                Bytes::from_static(b":\n")
            }
            _ => return None,
        };
        self.wire.ping.set(Ping::Sent);
        Some(bytes)
    }

    fn poll_source(&self, cx: &mut Context<'_>) -> Poll<Option<Result<Bytes, BodyError>>> {
        match &mut *self.wire.source.borrow_mut() {
            Some(source) => Pin::new(source).poll_next(cx),
            None => Poll::Ready(None),
        }
    }
}

impl MessageBody for Outbound {
    type Error = BodyError;

    fn size(&self) -> BodySize {
        BodySize::Stream
    }

    fn poll_next(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Bytes, BodyError>>> {
        self.wire.outbound_waker.register(cx.waker());
        let close_reason = self.wire.close_reason.borrow().clone();
        match &close_reason {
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
            self.wire.active.set(true);
        } else if close_reason.is_some() {
            let rest_of_frame = self.frames.pass_one(&bytes);
            bytes.truncate(rest_of_frame);
        } else {
            self.frames.pass(&bytes);
            if self.wire.ping.get() == Ping::Due {
                self.wire.ping.set(Ping::Queued);
            }
        }
        Poll::Ready(Some(Ok(bytes)))
    }
}

impl Drop for Outbound {
    fn drop(&mut self) {
        drop(self.wire.source.take());
        self.wire.finished.notify_one();
    }
}
