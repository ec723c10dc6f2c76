//! Each node's in-memory copy of what decisions need, and the feed that keeps it current.

pub(super) mod feed;
mod state;
mod tables;

pub(crate) use state::Replica;
pub(crate) use tables::{BlockKinds, Tables};
