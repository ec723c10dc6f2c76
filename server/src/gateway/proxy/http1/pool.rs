//! Connections to upstreams. Each worker has its own pool, so taking one needs no lock.

use std::{
    cell::{Cell, RefCell},
    collections::HashMap,
    future::poll_fn,
    io,
    pin::{Pin, pin},
    rc::Rc,
    task::{Context, Poll, Waker, ready},
    time::{Duration, Instant},
};

use bytes::BytesMut;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite};

use crate::config::UpstreamAddress;

const MAX_IDLE: usize = 512;
/// Node, uvicorn and Apache close idle connections after five seconds. This is shorter, so that a
/// request that cannot be retried is not sent on a connection that is just closing.
const IDLE_TIMEOUT: Duration = Duration::from_secs(4);
const SMALL_READ: usize = 4 << 10;
const LARGE_READ: usize = 64 << 10;

#[derive(Default)]
pub(in crate::gateway) struct Pool {
    idle: RefCell<HashMap<Box<str>, Idle>>,
    turn: Cell<usize>,
}

/// Idle connections, each with the time at which it became idle. The newest is last.
type Idle = Vec<(Connection, Instant)>;

pub(crate) struct Connection {
    pub socket: Socket,
    /// Read, but not yet used.
    pub buffer: BytesMut,
    /// Whether any byte of the current response has arrived.
    pub response_started: bool,
    read_size: usize,
}

/// Shared by the upload and the download, which run at the same time.
#[derive(Clone)]
pub(crate) struct Socket(Rc<RefCell<dyn Io>>);

trait Io: AsyncRead + AsyncWrite + Unpin {}
impl<T: AsyncRead + AsyncWrite + Unpin> Io for T {}

impl Pool {
    /// Counts up, so that idle upstreams take turns.
    pub(crate) fn next_turn(&self) -> usize {
        self.turn.replace(self.turn.get().wrapping_add(1))
    }

    pub(in crate::gateway) fn start() -> Rc<Self> {
        let pool = Rc::<Self>::default();
        let weak = Rc::downgrade(&pool);
        actix_web::rt::spawn(async move {
            while let Some(pool) = weak.upgrade() {
                pool.sweep();
                // This task must not keep the pool alive while it sleeps.
                drop(pool);
                tokio::time::sleep(IDLE_TIMEOUT).await;
            }
        });
        pool
    }

    pub(crate) fn take(&self, upstream: &UpstreamAddress) -> Option<Connection> {
        let mut idle = self.idle.borrow_mut();
        let idle = idle.get_mut(upstream.origin())?;
        while let Some((mut connection, since)) = idle.pop() {
            // If an idle connection is readable, it was closed or it holds unexpected bytes.
            let is_quiet =
                connection.poll_read(&mut Context::from_waker(Waker::noop())).is_pending();
            if is_quiet && since.elapsed() < IDLE_TIMEOUT {
                return Some(connection);
            }
        }
        None
    }

    pub(super) fn put(&self, upstream: &UpstreamAddress, connection: Connection) {
        let (mut idle, origin) = (self.idle.borrow_mut(), upstream.origin());
        match idle.get_mut(origin) {
            Some(idle) if idle.len() < MAX_IDLE => idle.push((connection, Instant::now())),
            Some(_) => {}
            None => drop(idle.insert(origin.into(), vec![(connection, Instant::now())])),
        }
    }

    fn sweep(&self) {
        self.idle.borrow_mut().retain(|_, idle| {
            idle.retain(|(_, since)| since.elapsed() < IDLE_TIMEOUT);
            !idle.is_empty()
        });
    }
}

impl Connection {
    pub(super) fn new(stream: impl AsyncRead + AsyncWrite + Unpin + 'static) -> Self {
        Self {
            socket: Socket(Rc::new(RefCell::new(stream))),
            buffer: BytesMut::new(),
            response_started: false,
            read_size: SMALL_READ,
        }
    }

    /// Reads into `buffer`. Returns zero at the end of the stream. The read size is large only
    /// while reads keep filling the buffer.
    pub(crate) fn poll_read(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<usize>> {
        if self.buffer.capacity() - self.buffer.len() < self.read_size / 2 {
            self.buffer.reserve(self.read_size);
        }
        let room = self.buffer.capacity() - self.buffer.len();
        let mut socket = self.socket.0.borrow_mut();
        let read = ready!(pin!((&mut &mut *socket).read_buf(&mut self.buffer)).poll(cx))?;
        self.read_size = if read == room { LARGE_READ } else { SMALL_READ };
        self.response_started |= read > 0;
        Poll::Ready(Ok(read))
    }
}

impl Socket {
    pub(crate) async fn write(&self, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            match poll_fn(|cx| Pin::new(&mut *self.0.borrow_mut()).poll_write(cx, bytes)).await? {
                0 => return Err(io::ErrorKind::WriteZero.into()),
                written => bytes = &bytes[written..],
            }
        }
        poll_fn(|cx| Pin::new(&mut *self.0.borrow_mut()).poll_flush(cx)).await
    }

    pub(super) async fn close_write(&self) {
        let _ = poll_fn(|cx| Pin::new(&mut *self.0.borrow_mut()).poll_shutdown(cx)).await;
    }
}
