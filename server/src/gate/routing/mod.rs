//! Routes, and finding the one that a request belongs to.

pub(super) mod defaults;
pub(super) mod dispatch;
mod hosts;
pub(super) mod mcp;
pub(super) mod path;
pub(super) mod route;
pub(super) mod table;
pub(super) mod upstream;
