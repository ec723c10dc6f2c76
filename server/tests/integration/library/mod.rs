//! Doorward as a library.

mod app;
mod connections;
mod example;
mod lifecycle;
mod middleware;
mod receiver;
pub mod row_security;
