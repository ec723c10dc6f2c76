//! Each node's in-memory copy of what decisions need, and the feed that keeps it current.

pub(crate) mod feed;
pub(crate) mod state;
