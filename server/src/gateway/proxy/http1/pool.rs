//! Connections to upstreams. Each worker has its own pool, so taking one needs no lock.

use std::{
    cell::RefCell,
    collections::HashMap,
    future::poll_fn,
    io,
    pin::{Pin, pin},
    rc::Rc,
    task::{Context, Poll, Waker, ready},
    time::{Duration, Instant},
};

use arc_swap::ArcSwapOption;
use bytes::BytesMut;
use rustls::pki_types::ServerName;
use tokio::{
    io::{AsyncRead, AsyncReadExt, AsyncWrite},
    net::TcpStream,
};
use tokio_rustls::TlsConnector;
use url::Position;

use crate::{config::HttpUrl, domain::Denial};

const MAX_IDLE: usize = 512;
/// Node, uvicorn and Apache close idle connections after five seconds. This is shorter, so that a
/// request that cannot be retried is not sent on a connection that is just closing.
const IDLE_TIMEOUT: Duration = Duration::from_secs(4);
const SMALL_READ: usize = 4 << 10;
const LARGE_READ: usize = 64 << 10;

#[derive(Default)]
pub(in crate::gateway) struct Pool(RefCell<HashMap<Box<str>, Idle>>);

/// Idle connections, each with the time at which it became idle. The newest is last.
type Idle = Vec<(Connection, Instant)>;

pub(in crate::gateway) struct Dialer<'a> {
    pub timeout: Duration,
    pub tls: &'a ArcSwapOption<rustls::ClientConfig>,
}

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

    pub(crate) fn take(&self, upstream: &HttpUrl) -> Option<Connection> {
        let mut idle = self.0.borrow_mut();
        let idle = idle.get_mut(&upstream[..Position::AfterPort])?;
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

    pub(super) fn put(&self, upstream: &HttpUrl, connection: Connection) {
        let (mut idle, origin) = (self.0.borrow_mut(), &upstream[..Position::AfterPort]);
        match idle.get_mut(origin) {
            Some(idle) if idle.len() < MAX_IDLE => idle.push((connection, Instant::now())),
            Some(_) => {}
            None => drop(idle.insert(origin.into(), vec![(connection, Instant::now())])),
        }
    }

    fn sweep(&self) {
        self.0.borrow_mut().retain(|_, idle| {
            idle.retain(|(_, since)| since.elapsed() < IDLE_TIMEOUT);
            !idle.is_empty()
        });
    }
}

impl Dialer<'_> {
    pub(crate) async fn connect(&self, upstream: &HttpUrl) -> Result<Connection, Denial> {
        let origin = &upstream[..Position::AfterPort];
        match tokio::time::timeout(self.timeout, self.open(upstream)).await {
            Ok(Ok(socket)) => Ok(Connection {
                socket,
                buffer: BytesMut::new(),
                response_started: false,
                read_size: SMALL_READ,
            }),
            Ok(Err(error)) => {
                Err(Denial::UpstreamFailed(format!("cannot connect to {origin}: {error}").into()))
            }
            Err(_) => {
                Err(Denial::UpstreamTimeout(format!("cannot connect to {origin} in time").into()))
            }
        }
    }

    async fn open(&self, upstream: &HttpUrl) -> io::Result<Socket> {
        let host = upstream.host_str().unwrap_or_default().trim_matches(['[', ']']);
        let tcp =
            TcpStream::connect((host, upstream.port_or_known_default().unwrap_or(80))).await?;
        tcp.set_nodelay(true)?;
        // A stream may be idle for hours, so TCP keepalive is the only way to detect a dead
        // upstream.
        socket2::SockRef::from(&tcp)
            .set_tcp_keepalive(&socket2::TcpKeepalive::new().with_time(Duration::from_secs(60)))?;
        if upstream.scheme() == "http" {
            return Ok(Socket(Rc::new(RefCell::new(tcp))));
        }
        let config = self.tls.load_full().ok_or_else(|| io::Error::other("TLS is not set up"))?;
        let name = ServerName::try_from(host.to_owned()).map_err(io::Error::other)?;
        Ok(Socket(Rc::new(RefCell::new(TlsConnector::from(config).connect(name, tcp).await?))))
    }
}

impl Connection {
    /// Reads into `buffer`. Returns zero at the end of the stream. The read size is large only
    /// while reads keep filling the buffer.
    pub(super) fn poll_read(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<usize>> {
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
