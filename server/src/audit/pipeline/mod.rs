//! How a row gets from a request to Postgres.

mod buffer;
mod segment;
mod spool;
mod writer;

pub(crate) use buffer::Folding;
pub(super) use writer::Writer;
