//! The `/metrics` page.

use std::{sync::atomic::AtomicU64, time::Instant};

use prometheus_client::{
    encoding::text::encode,
    metrics::{counter::Counter, gauge::Gauge},
    registry::Registry,
};

use crate::{gate::Services, limits::Counting};

impl Services {
    /// In the OpenMetrics text format. Gauges are computed on each call.
    pub(crate) fn render_metrics(&self) -> String {
        let mut registry = Registry::with_prefix("doorward");
        self.metrics.register(&mut registry);

        let backlog = self.audit.backlog();
        let dropped = Counter::<u64>::default();
        dropped.inc_by(backlog.dropped);
        registry.register(
            "audit_dropped",
            "Outcomes lost because the audit spool was full",
            dropped,
        );

        registry.register(
            "job_failures",
            "Failed runs of background jobs",
            self.store.jobs.failures.clone(),
        );

        let (feed, lag) = (&self.store.feed, self.store.replica.staleness(Instant::now()));
        let tables = self.store.replica.tables();
        for (name, help, value) in [
            ("replica_keys", "API keys in this node's memory", tables.key_count() as f64),
            (
                "replica_revocations",
                "Revocations in this node's memory",
                tables.revocation_count() as f64,
            ),
            (
                "open_connections",
                "WebSockets and event streams on this node",
                self.connections.len() as f64,
            ),
            ("audit_backlog", "Audit rows not yet in Postgres", backlog.rows as f64),
            (
                "audit_backlog_bytes",
                "Size of the audit rows not yet in Postgres",
                backlog.bytes as f64,
            ),
            ("audit_spool_full", "1 while the audit spool has no room", backlog.full.into()),
            (
                "change_feed_lag_seconds",
                "Time since Postgres confirmed this node's copy",
                lag.as_secs_f64(),
            ),
            (
                "change_feed_polling",
                "1 while notifications do not arrive",
                feed.is_polling().into(),
            ),
            ("store_connected", "1 while Postgres answers", feed.health().is_ok().into()),
            (
                "limits_shared",
                "1 while requests and failed attempts are counted across nodes",
                (self.limits.counting() == Counting::Shared).into(),
            ),
        ] {
            let gauge = Gauge::<f64, AtomicU64>::default();
            gauge.set(value);
            registry.register(name, help, gauge);
        }

        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = encode(&mut text, &registry);
        text
    }
}
