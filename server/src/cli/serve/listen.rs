//! Listening sockets.

use std::{
    io::{self, ErrorKind},
    net::{SocketAddr, TcpListener, ToSocketAddrs},
    time::Duration,
};

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use socket2::{Domain, Socket, TcpKeepalive, Type};

use crate::domain::Error;

const BACKLOG: i32 = 4096;
/// How long a peer may acknowledge nothing, or read nothing, before the kernel drops it.
const STALL_TIMEOUT: Duration = Duration::from_secs(60);

pub(super) fn bind(address: &str, setting: &str) -> Result<TcpListener, Error> {
    let resolved =
        address.to_socket_addrs().ok().and_then(|all| all.min_by_key(SocketAddr::is_ipv6));
    let resolved = resolved.ok_or_else(|| {
        Error::new(format!(
            "cannot listen on {address:?}: give {setting} a host and port, such as 127.0.0.1:8080"
        ))
    })?;
    open(resolved).map_err(|error| {
        Error::new(match error.kind() {
            ErrorKind::AddrInUse => format!(
                "{address} is already in use: stop what is listening there, or change {setting}"
            ),
            _ => format!("cannot listen on {address} ({error}): change {setting}"),
        })
    })
}

pub(super) fn address(listener: &TcpListener) -> Result<SocketAddr, Error> {
    listener.local_addr().map_err(|error| Error::new(format!("cannot listen: {error}")))
}

/// Each connection uses a file descriptor, or two when proxied, and the usual soft limit is 1024.
pub(super) fn raise_file_limit() {
    let limit = getrlimit(Resource::Nofile);
    let _ = setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit });
}

/// Accepted sockets inherit these options.
fn open(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = Socket::new(Domain::for_address(address), Type::STREAM, None)?;
    socket.set_reuse_address(true)?;
    socket.set_tcp_keepalive(
        &TcpKeepalive::new().with_time(STALL_TIMEOUT).with_interval(Duration::from_secs(10)),
    )?;
    #[cfg(target_os = "linux")]
    socket.set_tcp_user_timeout(Some(STALL_TIMEOUT))?;
    socket.bind(&address.into())?;
    socket.listen(BACKLOG)?;
    Ok(socket.into())
}
