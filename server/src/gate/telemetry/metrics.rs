//! Prometheus metrics. No label holds anything that a caller chooses.

use std::{
    sync::atomic::AtomicU64,
    time::{Duration, Instant},
};

use prometheus_client::{
    encoding::text::encode,
    metrics::{counter::Counter, family::Family, gauge::Gauge, histogram::Histogram},
    registry::Registry,
};

use crate::{domain::Denial, gate::Gate, limits::Counting};

const LATENCY_BUCKETS: [f64; 11] =
    [0.00001, 0.00005, 0.00025, 0.001, 0.005, 0.025, 0.05, 0.1, 0.25, 1.0, 5.0];

type Labels<const N: usize> = [(&'static str, String); N];

pub(crate) struct Metrics {
    attempts: Family<Labels<2>, Counter>,
    latency: Family<Labels<1>, Histogram>,
    denials: Family<[(&'static str, &'static str); 1], Counter>,
}

pub(crate) struct ProviderMeter {
    attempts: [Counter; 3],
    latency: Histogram,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Success,
    Unauthorized,
    Error,
}

impl Metrics {
    pub(crate) fn new() -> Self {
        let latency = Family::<_, _>::new_with_constructor(|| Histogram::new(LATENCY_BUCKETS));
        Self { attempts: Family::default(), latency, denials: Family::default() }
    }

    pub(crate) fn provider(&self, name: &str) -> ProviderMeter {
        let provider = || ("provider", name.to_owned());
        let counter = |result: &str| {
            self.attempts.get_or_create_owned(&[provider(), ("result", result.to_owned())])
        };
        ProviderMeter {
            attempts: ["success", "unauthorized", "error"].map(counter),
            latency: self.latency.get_or_create_owned(&[provider()]),
        }
    }

    pub(crate) fn count_denial(&self, denial: &Denial) {
        self.denials.get_or_create(&[("code", denial.code())]).inc();
    }
}

impl ProviderMeter {
    pub(super) fn observe(&self, outcome: Outcome, elapsed: Duration) {
        self.attempts[outcome as usize].inc();
        self.latency.observe(elapsed.as_secs_f64());
    }
}

impl Gate {
    /// In the OpenMetrics text format. Gauges are read now rather than kept up to date.
    pub(crate) fn render_metrics(&self) -> String {
        let (parts, mut registry) = (&self.0, Registry::with_prefix("doorward"));
        let Metrics { attempts, latency, denials } = &parts.metrics;
        registry.register(
            "auth_attempts",
            "Authentications by provider and result",
            attempts.clone(),
        );
        registry.register("auth_latency_seconds", "Time taken to decide", latency.clone());
        registry.register("denials", "Refused requests by code", denials.clone());

        let backlog = parts.audit.backlog();
        let dropped = Counter::<u64>::default();
        dropped.inc_by(backlog.dropped);
        registry.register(
            "audit_dropped",
            "Outcomes lost because the audit spool was full",
            dropped,
        );

        let (feed, lag) = (&parts.store.feed, parts.store.replica.staleness(Instant::now()));
        for (name, help, value) in [
            (
                "open_connections",
                "WebSockets and event streams on this node",
                parts.live.len() as f64,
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
                "1 while requests and guesses are counted across nodes",
                (parts.limits.counting() == Counting::Shared).into(),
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
