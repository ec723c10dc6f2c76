//! The plain data that passes between the pages and the [`Backend`](crate::Backend).
//!
//! Queries are parsed straight from URLs and forms, so there an empty string means "any".
#![allow(missing_docs, reason = "fields and variants are documented where a name is not enough")]

mod access;
mod audit;
mod status;
mod time;

pub use access::*;
pub use audit::*;
use serde::Deserialize;
pub use status::*;
pub(crate) use time::parse_time;

pub type Time = chrono::DateTime<chrono::Utc>;

/// Rows on one page of any list.
pub const PAGE_SIZE: u32 = 50;

/// One page of a list.
#[derive(Debug)]
pub struct Listing<T> {
    pub items: Vec<T>,
    /// The cursor of the following page.
    pub next: Option<String>,
}

impl<T> Default for Listing<T> {
    fn default() -> Self {
        Self { items: Vec::new(), next: None }
    }
}

/// A search box and a position in its results.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Search {
    pub q: String,
    pub cursor: String,
}

/// A tenant or key that a row points to. It has no name once it is deleted.
#[derive(Debug, Clone)]
pub struct Named {
    pub id: String,
    pub name: Option<String>,
}

/// Whose connections or requests are meant.
#[derive(Debug, Clone, Copy)]
pub enum Subject<'a> {
    Everyone,
    Tenant(&'a str),
    Key(&'a str),
    /// By [`User::id`].
    User(&'a str),
    /// An address or range as the admin typed it; a wrong one is a fault in the field `cidr`.
    Addresses(&'a str),
}
