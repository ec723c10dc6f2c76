//! Connects the decision to actix: the middleware, extractors and error responses.

mod app_response;
mod builtin_app;
pub(crate) mod cors;
mod extract;
pub(super) mod middleware;
pub(crate) mod reserved_paths;
pub(super) mod response;
