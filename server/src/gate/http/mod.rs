//! Connects the decision to actix: the middleware, extractors and error responses.

pub(crate) mod builtin_app;
pub(crate) mod cors;
pub(crate) mod extract;
pub(crate) mod middleware;
pub(crate) mod reserved_paths;
pub(crate) mod response;
