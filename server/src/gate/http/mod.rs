//! Connects the decision to actix: the middleware, extractors and error responses.

pub(crate) mod answer;
pub(crate) mod cors;
pub(crate) mod extract;
pub(crate) mod middleware;
pub(crate) mod own_app;
pub(crate) mod own_paths;
