//! How a row gets from a request to Postgres.

pub(crate) mod buffer;
pub(crate) mod segment;
pub(crate) mod spool;
pub(crate) mod writer;
