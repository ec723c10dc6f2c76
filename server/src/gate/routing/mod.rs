//! Finding the route that a request belongs to.

pub(crate) mod dispatch;
pub(crate) mod path;
pub(crate) mod routes;
