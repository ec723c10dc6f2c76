//! Whether this node can decide, and which of its dependencies are down.

use std::time::Instant;

use serde::Serialize;

use crate::{audit::Backlog, config::WhenFull, gate::Gate, limits::Counting};

/// The response of `/ready`.
#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
pub(crate) struct Readiness {
    pub ready: bool,
    /// `connected`; `disconnected`, while deciding from memory; or `stale`, past `max_stale`.
    pub store: &'static str,
    pub limits: Counting,
    pub audit: Backlog,
}

impl Gate {
    pub(crate) fn readiness(&self) -> Readiness {
        let (services, policy) = (self.services(), self.policy());
        let is_stale =
            services.store.replica.staleness(Instant::now()) > policy.settings.max_stale.0;
        let audit = services.audit.backlog();
        let is_refusing = audit.full && policy.settings.audit.when_full == WhenFull::Refuse;
        let store = match services.store.feed.health() {
            _ if is_stale => "stale",
            Ok(()) => "connected",
            Err(_) => "disconnected",
        };
        Readiness {
            ready: !is_stale && !is_refusing && !self.is_draining(),
            store,
            limits: services.limits.counting(),
            audit,
        }
    }
}
