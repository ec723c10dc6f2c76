//! Doorward as its users meet it: the real binary or library, on real Postgres and real sockets.

#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    reason = "a test fails by panicking"
)]

mod admin_api;
mod admin_changes;
mod audit_log;
mod browsers;
mod cli;
mod cluster;
mod dashboard;
mod gateway;
mod key_sets;
mod keys;
mod library;
mod limits;
mod manual;
mod providers;
mod routes;
mod sockets;
mod source;
mod startup;
mod support;
mod surface;
mod tokens;
mod upgrade;
