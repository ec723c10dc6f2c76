//! Doorward as its users meet it: the real binary or library, on real Postgres and real sockets.

#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    reason = "a test fails by panicking"
)]

mod cli;
mod cluster;
mod dashboard;
mod gateway;
mod keys;
mod library;
mod providers;
mod support;
