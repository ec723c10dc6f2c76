//! Connecting to Postgres, migrating it, and tools that all queries share.

pub(super) mod connect;
mod db;
pub(crate) mod leases;
mod local;
pub(super) mod migrate;
mod page;
pub(crate) mod schema;
mod write_behind;

pub(crate) use db::Db;
pub(super) use local::LocalPostgres;
pub(crate) use page::{Page, PageRequest, contains_pattern, newest_first};
pub(crate) use write_behind::WriteBehind;
