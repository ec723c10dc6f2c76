//! What the pages pass to the [`Backend`](crate::Backend) beside the types of `doorward_api`.
//!
//! Searches are parsed straight from URLs and forms, so there an empty string means "any".
#![allow(missing_docs, reason = "fields and variants are documented where a name is not enough")]

mod audit;
mod keys;
mod time;

pub use audit::*;
pub use keys::*;
use serde::Deserialize;
pub(crate) use time::parse_time;

pub type Time = chrono::DateTime<chrono::Utc>;

/// Rows on one page of any list.
pub const PAGE_SIZE: u32 = 50;

/// A search box and a position in its results.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Search {
    pub q: String,
    pub cursor: String,
}

/// Whose connections to list or count.
#[derive(Debug, Clone, Copy)]
pub enum Subject<'a> {
    Everyone,
    Tenant(&'a str),
    Key(&'a str),
    /// By Doorward's id for the user, not the provider's.
    User(&'a str),
}

/// The names of the tenants and keys that a page's rows refer to. A deleted one has no entry.
pub(crate) type Names = std::collections::HashMap<uuid::Uuid, String>;
