//! The HTTP/1.1 client that talks to upstreams.

pub(crate) mod chunked;
pub(crate) mod download;
pub(crate) mod pool;
pub(crate) mod response;
pub(crate) mod upload;
