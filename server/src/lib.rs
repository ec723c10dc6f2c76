//! Doorward decides who may pass, for HTTP, WebSocket and MCP traffic, and keeps deciding while a
//! connection is open.
//!
//! Load a [`Config`], start a [`Gate`], wrap an actix app in [`Gate::middleware`], and take
//! [`Identity`] in handlers. [`Gate`] has a whole example. The `doorward` binary is this same
//! middleware in front of a reverse proxy.
//!
//! A service behind that proxy gets the same [`Identity`] from a [`Receiver`]. With either, [`rls`]
//! keeps each caller to their own rows in Postgres.
//!
//! Types of actix-web 4, chrono 0.4, diesel 2, serde 1 and uuid 1 appear in this API. What is hidden
//! from these pages is there for the binary and for actix, and may change.
#![cfg_attr(not(feature = "dashboard"), allow(dead_code, reason = "only the dashboard calls it"))]

mod accounts;
mod admin;
mod audit;
mod background;
#[doc(hidden)]
pub mod cli;
mod config;
mod domain;
#[cfg(fuzzing)]
pub mod fuzzing;
mod gate;
mod gateway;
mod headers;
mod limits;
mod live;
mod login;
mod mount;
mod providers;
mod receiver;
pub mod rls;
#[cfg(test)]
mod seeded;
mod store;

pub use config::{Config, ConfigBuilder};
pub use domain::{Error, Identity, KeyId, TenantId};
pub use gate::{Gate, GateMiddleware};
pub use receiver::Receiver;
