//! Whether this node can decide, and which of its dependencies are down.

use std::time::Instant;

use doorward_api::Readiness;

use crate::{config::WhenFull, gate::Gate};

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
            store: store.into(),
            limits: services.limits.counting(),
            audit,
        }
    }
}
