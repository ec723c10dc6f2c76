//! The HTTP/1.1 client that talks to upstreams.

pub(super) mod chunked;
mod dial;
mod download;
mod pool;
mod response;
mod upload;

pub(crate) use dial::Dialer;
pub(super) use download::{Download, Lease};
pub(super) use pool::Connection;
pub(in crate::gateway) use pool::Pool;
pub(super) use response::{Framing, Head, read_head, upstream_error};
pub(super) use upload::{Upload, buffer_if_small};
