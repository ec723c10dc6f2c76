//! The upstream's body, read only as fast as the client takes it.

use std::{
    pin::Pin,
    rc::Rc,
    sync::Arc,
    task::{Context, Poll, ready},
    time::Duration,
};

use actix_web::body::{self, BodySize, BoxBody, MessageBody};
use bytes::Bytes;
use tokio::time::{Sleep, sleep};

use super::{
    chunked::Chunked,
    pool::{Connection, Pool},
    response::Framing,
    upload::Upload,
};
use crate::{
    domain::BodyError,
    gate::{InFlight, Route},
};

pub(crate) struct Download {
    /// `None` once the body is complete.
    connection: Option<Connection>,
    size: BodySize,
    /// `Sized` holds the number of bytes that are still to be read.
    framing: Framing,
    chunks: Chunked,
    upload: Option<Upload>,
    idle_timeout: Option<Duration>,
    deadline: Option<Pin<Box<Sleep>>>,
    /// `None` once the body is complete.
    lease: Option<Lease>,
}

/// A request's hold on an upstream, which lasts until the response has been read.
pub(crate) struct Lease {
    /// Where the connection goes afterwards, if it can be reused.
    pub pool: Option<Rc<Pool>>,
    pub route: Arc<Route>,
    /// Which of the route's upstreams it is.
    pub index: usize,
    pub _in_flight: Option<InFlight>,
}

impl Download {
    pub(crate) fn new(
        connection: Connection,
        framing: Framing,
        upload: Option<Upload>,
        idle_timeout: Option<Duration>,
        lease: Lease,
    ) -> Self {
        let size = match framing {
            Framing::Absent { stated: None } => BodySize::None,
            Framing::Absent { stated: Some(len) } | Framing::Sized(len) => BodySize::Sized(len),
            Framing::Chunked | Framing::UntilClose | Framing::Tunnel => BodySize::Stream,
        };
        Self {
            connection: Some(connection),
            size,
            framing,
            chunks: Chunked::default(),
            upload,
            idle_timeout,
            deadline: None,
            lease: Some(lease),
        }
    }

    /// Most bodies arrive together with the response head, and are returned without a stream.
    pub(crate) fn into_body(mut self) -> BoxBody {
        let buffered = self.connection.as_ref().map_or(0, |it| it.buffer.len() as u64);
        match self.framing {
            Framing::Sized(len) if len <= buffered => {
                BoxBody::new(self.decode().ok().flatten().unwrap_or_default())
            }
            Framing::Absent { stated } => {
                self.finish();
                if stated.is_some() { BoxBody::new(self) } else { BoxBody::new(body::None::new()) }
            }
            _ => BoxBody::new(self),
        }
    }

    fn decode(&mut self) -> Result<Option<Bytes>, &'static str> {
        let Some(Connection { buffer, .. }) = &mut self.connection else { return Ok(None) };
        let data = match &mut self.framing {
            Framing::Chunked => self.chunks.decode(buffer)?,
            Framing::Sized(left) => {
                let data = buffer.split_to((*left).min(buffer.len() as u64) as usize);
                *left -= data.len() as u64;
                Some(data.freeze())
            }
            _ => Some(buffer.split().freeze()),
        };
        if self.framing == Framing::Sized(0) || self.chunks == Chunked::Done {
            self.finish();
        }
        Ok(data.filter(|data| !data.is_empty()))
    }

    fn finish(&mut self) {
        let is_sent = self.upload.take().is_none_or(|mut upload| upload.outcome() == Some(true));
        // Do not reuse a connection with bytes left over: they would be read as the next response.
        let connection = self.connection.take().filter(|it| is_sent && it.buffer.is_empty());
        if let (Some(connection), Some(Lease { pool: Some(pool), route, index, .. })) =
            (connection, self.lease.take())
        {
            pool.put(&route.upstreams[index].address, connection);
        }
    }
}

impl MessageBody for Download {
    type Error = BodyError;

    fn size(&self) -> BodySize {
        self.size
    }

    fn poll_next(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Bytes, BodyError>>> {
        loop {
            if let Some(data) = self.decode()? {
                return Poll::Ready(Some(Ok(data)));
            }
            let Some(connection) = &mut self.connection else { return Poll::Ready(None) };
            let Poll::Ready(read) = connection.poll_read(cx) else {
                let Some(idle_timeout) = self.idle_timeout else { return Poll::Pending };
                let deadline = self.deadline.get_or_insert_with(|| Box::pin(sleep(idle_timeout)));
                ready!(deadline.as_mut().poll(cx));
                // An upstream may delay its body until it has the whole request, so keep waiting
                // during the upload, which has its own timeout.
                if self.upload.as_mut().is_some_and(|upload| upload.outcome().is_none()) {
                    self.deadline = None;
                    continue;
                }
                return Poll::Ready(Some(Err("the upstream fell silent in mid-body".into())));
            };
            self.deadline = None;
            match (read, self.framing) {
                (Ok(1..), _) => {}
                // A tunnel needs no error: the client can see that the close frame is missing.
                (Ok(0), Framing::UntilClose) | (_, Framing::Tunnel) => self.finish(),
                (Ok(0), _) => {
                    return Poll::Ready(Some(Err("the upstream closed in mid-body".into())));
                }
                (Err(error), _) => return Poll::Ready(Some(Err(error.into()))),
            }
        }
    }
}
