//! Doorward as a library.

mod app;
mod connections;
mod example;
mod lifecycle;
mod middleware;
mod receiver;
mod row_security;
