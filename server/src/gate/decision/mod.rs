//! Whether a request may pass. `stages.rs` lists the checks in order.

pub(super) mod address;
mod admin_token;
mod authenticate;
pub(super) mod authorize;
pub(super) mod context;
pub(super) mod credential;
pub(super) mod decide;
pub(super) mod explain;
pub(crate) mod origin;
pub(super) mod recheck;
pub(super) mod request;
mod stages;
mod steps;
mod validity;

use std::sync::Arc;

pub(crate) use admin_token::ADMIN_TOKEN_HEADER;

use super::Services;
use crate::{
    audit::Audit,
    limits::Limits,
    store::{Feed, Keyring, Replica},
};

/// The services that the stages read. None of them waits for Postgres.
pub(super) struct Decider {
    pub replica: Arc<Replica>,
    pub keyring: Arc<Keyring>,
    feed: Arc<Feed>,
    limits: Arc<Limits>,
    audit: Audit,
}

impl Decider {
    pub(super) fn new(services: &Services) -> Self {
        Self {
            replica: services.store.replica.clone(),
            keyring: services.store.keyring.clone(),
            feed: services.store.feed.clone(),
            limits: services.limits.clone(),
            audit: services.audit.clone(),
        }
    }
}
