//! Connecting to Postgres, migrating it, and tools that all queries share.

pub(crate) mod connect;
pub(crate) mod db;
pub(crate) mod leases;
pub(crate) mod local;
pub(crate) mod migrate;
pub(crate) mod page;
pub(crate) mod schema;
pub(crate) mod write_behind;
