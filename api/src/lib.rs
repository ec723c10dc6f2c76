//! The requests and responses of Doorward's admin API, shared by its server, command line and
//! dashboard.
//!
//! Doc comments on these types become descriptions in the OpenAPI document. Diesel fills a
//! `Queryable` type by position, so its fields must keep the order of the server's column list.
//! A request refuses unknown fields, so a new optional field must be left out when it is `None`,
//! or older nodes would refuse every request of a newer command line.
//!
//! It is a part of the crate `doorward`, which pins its version. Any release may change any item.
#![allow(missing_docs, reason = "types and fields are documented where a name is not enough")]

mod accounts;
mod audit;
mod blocks;
mod common;
mod connections;
mod encoding;
mod explain;
mod import;
mod keys;
#[cfg(feature = "server")]
pub mod openapi;
mod revocations;
mod status;
mod tenants;
mod traffic;
mod users;

pub use accounts::*;
pub use audit::*;
pub use blocks::*;
pub use common::*;
pub use connections::*;
pub use explain::*;
pub use import::*;
pub use keys::*;
pub use revocations::*;
pub use status::*;
pub use tenants::*;
pub use traffic::*;
pub use users::*;
