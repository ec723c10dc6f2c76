//! Whether this node can decide, and what it is short of.

use std::{sync::atomic::Ordering::Relaxed, time::Instant};

use serde::Serialize;

use crate::{audit::Backlog, config::WhenFull, gate::Gate, limits::Counting};

/// The answer of `/ready`.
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
        let (parts, policy) = (&self.0, self.policy());
        let is_stale = parts.store.replica.staleness(Instant::now()) > policy.settings.max_stale.0;
        let audit = parts.audit.backlog();
        let is_refusing = audit.full && policy.settings.audit.when_full == WhenFull::Refuse;
        let store = match parts.store.feed.health() {
            _ if is_stale => "stale",
            Ok(()) => "connected",
            Err(_) => "disconnected",
        };
        Readiness {
            ready: !is_stale && !is_refusing && !parts.draining.load(Relaxed),
            store,
            limits: parts.limits.counting(),
            audit,
        }
    }
}
