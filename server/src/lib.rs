//! Doorward decides who may pass, for HTTP, WebSocket and MCP traffic, and keeps deciding while a
//! connection is open.
//!
//! Load a [`Config`], start a [`Gate`], wrap an actix app in [`Gate::middleware`], and take
//! [`Identity`] in handlers. [`Gate`] has a whole example. The `doorward` binary is this same
//! middleware in front of a reverse proxy.
//!
//! A service behind that proxy gets the same [`Identity`] from a [`Receiver`]. With either, [`rls`]
//! keeps each caller to their own rows in Postgres.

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
